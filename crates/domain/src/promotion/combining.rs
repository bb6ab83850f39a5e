//! Which other promotions one goes with.

use compact_str::CompactString;

use super::{Definition, Target};

/// A set of targets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Targets(u8);

impl Targets {
    pub(crate) const ALL: Self = Self(0b111);

    pub(crate) fn has(self, target: Target) -> bool {
        self.0 & 1 << target as u8 != 0
    }

    pub(crate) fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Combining {
    pub stackable: bool,
    /// The targets of the promotions that it goes with.
    pub allows: Targets,
    names: Option<Box<Names>>,
}

#[derive(Clone, Debug)]
struct Names {
    one_per_order: Vec<CompactString>,
    one_per_unit: Option<CompactString>,
}

impl Combining {
    pub(super) fn of(definition: &Definition) -> Self {
        let Definition { stackable, combines_with, one_per_order, one_per_unit, .. } = definition;
        let listed = combines_with.iter().fold(0, |bits, target| bits | 1 << *target as u8);
        let names = (!one_per_order.is_empty() || one_per_unit.is_some()).then(|| {
            let mut one_per_order: Vec<_> = one_per_order.iter().map(Into::into).collect();
            one_per_order.sort_unstable();
            one_per_order.dedup();
            Box::new(Names { one_per_order, one_per_unit: one_per_unit.as_ref().map(Into::into) })
        });
        let allows = if *stackable { Targets::ALL } else { Targets(listed) };
        Self { stackable: *stackable, allows, names }
    }

    /// Stackable, with no name that ties it to others.
    pub(crate) fn is_free(&self) -> bool {
        self.stackable && self.names.is_none()
    }

    pub(crate) fn stands_alone(&self) -> bool {
        self.allows == Targets(0)
    }

    pub(crate) fn one_per_unit(&self) -> Option<&str> {
        self.names.as_ref()?.one_per_unit.as_deref()
    }

    /// Ascending and distinct.
    pub(crate) fn one_per_order(&self) -> &[CompactString] {
        self.names.as_ref().map_or(&[], |names| &names.one_per_order)
    }
}
