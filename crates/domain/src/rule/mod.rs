//! Rules as merchants write them, and the conditions that they compile to.

mod built_in;
mod comparison;
mod compile;
mod condition;
mod explanation;
mod fact;
mod operator;
mod phrase;
mod value;
mod written;

pub use built_in::BuiltIn;
pub(crate) use comparison::Comparison;
pub(crate) use compile::{Subject, check_size};
pub(crate) use condition::Condition;
pub(crate) use fact::{Fact, Facts};
pub(crate) use operator::Junction;
pub use operator::{DataType, Operator};
pub(crate) use phrase::bracketed;
pub use phrase::which_items;
pub(crate) use value::fold_case;
pub(crate) use value::{Raw, Reading, Value};
pub use written::{MAX_RULES, MAX_VALUES, Rule, RuleSet};
