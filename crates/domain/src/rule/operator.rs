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
        StartsWith = "STARTS_WITH",
        EndsWith = "ENDS_WITH",
        Contains = "CONTAINS",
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

named_enum! {
    /// How a group's rules make one, by the name of the field that holds them.
    pub(crate) enum Junction {
        Any = "any_of",
        All = "all_of",
        None = "none_of",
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
            Self::StartsWith => "text that starts with",
            Self::EndsWith => "text that ends with",
            Self::Contains => "text that contains",
        }
    }

    /// Whether it looks for a part of a text.
    pub(crate) fn searches_text(self) -> bool {
        matches!(self, Self::StartsWith | Self::EndsWith | Self::Contains)
    }
}
