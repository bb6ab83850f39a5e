//! Rules as merchants write them, and the conditions that they compile to.

mod built_in;
mod condition;
mod fact;
mod operator;
mod value;
mod written;

pub use built_in::BuiltIn;
pub(crate) use condition::Condition;
pub(crate) use fact::{Fact, Facts};
pub use operator::{DataType, Operator};
pub(crate) use value::{Raw, Value};
pub use written::{MAX_RULES, MAX_VALUES, Rule, RuleSet};
