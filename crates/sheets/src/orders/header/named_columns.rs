//! The columns that the user has named, as in `order=Ticket`.

use haggle_domain::text::list;
use haggle_domain::{Faults, Invalid, Named};

use crate::orders::options::WantedAttribute;
use crate::orders::role::Role;
use crate::sheet::{Heading, squeeze};

/// An empty header says that no column has the role.
#[derive(Default)]
pub(super) struct NamedColumns<'a> {
    roles: Vec<(Role, &'a str)>,
    attributes: Vec<(&'a str, &'a str)>,
}

impl<'a> NamedColumns<'a> {
    pub(super) fn read(entries: &'a [String], wanted: &[WantedAttribute]) -> Result<Self, Faults> {
        let mut named = Self::default();
        for entry in entries {
            let (name, header) = entry.split_once('=').unwrap_or_default();
            let (name, header) = (name.trim(), header.trim());
            if let Some(role) = role_called(name) {
                named.roles.retain(|(earlier, _)| *earlier != role);
                named.roles.push((role, header));
            } else if wanted.iter().any(|attribute| attribute.name == name) {
                named.attributes.retain(|(earlier, _)| *earlier != name);
                named.attributes.push((name, header));
            } else {
                let roles = list(Role::ALL, "or");
                let cause = format_args!(
                    "is not ROLE=HEADER, where ROLE is {roles}, or an attribute that a rule reads"
                );
                return Err(Faults::one("columns", Invalid::value(entry, cause)));
            }
        }
        Ok(named)
    }

    /// None if the role was not named; else its column, if the heading has that.
    pub(super) fn of_role(&self, role: Role, heading: &Heading) -> Option<Option<usize>> {
        let (_, header) = self.roles.iter().find(|(named, _)| *named == role)?;
        Some(position(header, heading))
    }

    pub(super) fn of_attribute(&self, name: &str, heading: &Heading) -> Option<Option<usize>> {
        let (_, header) = self.attributes.iter().find(|(named, _)| *named == name)?;
        Some(position(header, heading))
    }

    /// These serve no other role.
    pub(super) fn taken(&self, heading: &Heading) -> Vec<usize> {
        self.roles.iter().filter_map(|(_, header)| position(header, heading)).collect()
    }

    pub(super) fn check(&self, heading: &Heading) -> Result<(), Faults> {
        let roles = self.roles.iter().map(|(_, header)| header);
        let mut headers = roles.chain(self.attributes.iter().map(|(_, header)| header));
        match headers.find(|header| !header.is_empty() && position(header, heading).is_none()) {
            Some(header) => {
                let cause = format_args!("is not a header; the file has {}", heading.listed());
                Err(Faults::one("columns", Invalid::value(header, cause)))
            }
            None => Ok(()),
        }
    }
}

fn role_called(name: &str) -> Option<Role> {
    match squeeze(name).as_str() {
        "unitprice" => Some(Role::Price),
        "total" => Some(Role::LineTotal),
        "date" => Some(Role::Time),
        "void" => Some(Role::Voided),
        name => Role::ALL.iter().copied().find(|role| squeeze(role.name()) == name),
    }
}

/// As it is spelt first, since `Item` and `Item #` are otherwise one.
fn position(header: &str, heading: &Heading) -> Option<usize> {
    let exact = heading.cells.iter().position(|cell| cell == header && !cell.is_empty());
    exact.or_else(|| heading.position(&squeeze(header)))
}
