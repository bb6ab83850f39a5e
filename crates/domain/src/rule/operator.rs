//! How a rule compares, and in which type.

use crate::named_enum;

named_enum! {
    pub enum Operator {
        Eq = "EQ",
        Ne = "NE",
        Gt = "GT",
        Gte = "GTE",
        Lt = "LT",
        Lte = "LTE",
        Between = "BETWEEN",
        In = "IN",
        NotIn = "NOT_IN",
        Exists = "EXISTS",
        NotExists = "NOT_EXISTS",
    }
}

named_enum! {
    pub enum DataType {
        Text = "TEXT",
        Number = "NUMBER",
        Boolean = "BOOLEAN",
        Timestamp = "TIMESTAMP",
    }
}

impl Operator {
    /// Completes "the attribute must be …".
    pub fn phrase(self) -> &'static str {
        match self {
            Self::Eq => "equal to",
            Self::Ne => "other than",
            Self::Gt => "over",
            Self::Gte => "at least",
            Self::Lt => "under",
            Self::Lte => "at most",
            Self::Between => "between",
            Self::In => "one of",
            Self::NotIn => "none of",
            Self::Exists => "present",
            Self::NotExists => "absent",
        }
    }
}
