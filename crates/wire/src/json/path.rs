use std::fmt::{self, Display};

/// Where a value stands. It becomes text only for a fault or a mask.
pub(super) enum Path<'a> {
    Root,
    Field(&'a Path<'a>, &'a str),
    Element(&'a Path<'a>, usize),
}

impl Path<'_> {
    pub(super) fn depth(&self) -> usize {
        match self {
            Self::Root => 0,
            Self::Field(parent, _) => parent.depth() + 1,
            Self::Element(parent, _) => parent.depth(),
        }
    }

    pub(super) fn is_in_list(&self) -> bool {
        match self {
            Self::Root => false,
            Self::Field(parent, _) => parent.is_in_list(),
            Self::Element(..) => true,
        }
    }
}

impl Display for Path<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Root => Ok(()),
            Self::Field(Self::Root, name) => f.write_str(name),
            Self::Field(parent, name) => write!(f, "{parent}.{name}"),
            Self::Element(parent, index) => write!(f, "{parent}[{index}]"),
        }
    }
}
