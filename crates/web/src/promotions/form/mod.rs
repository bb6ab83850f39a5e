//! A promotion's form. `values` fills it in, `view` shows it, `reading` reads it back, and `editor`
//! handles its requests.

pub(crate) mod choices;
mod discount_reading;
mod discount_view;
pub(crate) mod editor;
mod page;
mod reading;
mod rule_reading;
mod rule_values;
mod rule_view;
pub(crate) mod take_over;
pub(crate) mod templates;
pub(crate) mod values;
mod view;
