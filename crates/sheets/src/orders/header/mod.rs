//! Finding the header, and what each column is.

pub(super) mod amounts;
mod likely;
mod named_columns;
pub(super) mod packed;
mod roles;
pub(super) mod systems;

use amounts::Amount;
use haggle_domain::Faults;
use haggle_domain::rule::DataType;
use haggle_domain::text::{list, one_line};
use named_columns::NamedColumns;
use packed::Packed;
use roles::Roles;
use systems::{Quirk, System};

use super::options::{Options, WantedAttribute};
use super::role::Role;
use crate::sheet::{Heading, squeeze};

pub(super) struct Header {
    /// With the columns of unpacked lines after the file's own.
    pub heading: Heading,
    pub packed: Option<Packed>,
    pub system: Option<&'static System>,
    /// What the lines are priced from, whether it is of a unit or a total. It is under `Price`.
    pub price: Amount,
    pub is_price_named: bool,
    /// What that is checked against. It is under `LineTotal`.
    pub check: Option<Amount>,
    /// By [`Role`], best first.
    columns: Vec<Vec<usize>>,
    /// Each wanted attribute's column, and the type that rules read it in.
    pub attributes: Vec<(usize, Option<DataType>)>,
}

impl Header {
    /// Takes the line and separator that make the most columns known.
    pub(super) fn find(
        text: &str,
        options: &Options,
        wanted: &[WantedAttribute],
    ) -> Result<Self, Faults> {
        let named = NamedColumns::read(&options.columns, wanted)?;
        let mut best: Option<(Heading, Option<Packed>, Roles)> = None;
        for readings in Heading::candidates(text) {
            for mut heading in readings.into_iter().filter(|heading| heading.width() > 1) {
                let packed = Packed::recognize(&heading);
                heading.append(packed.iter().flat_map(Packed::headers));
                let roles = Roles::assign(&heading, &named, options.currency);
                let score = (roles.known(), heading.width());
                if best.as_ref().is_none_or(|best| (best.2.known(), best.0.width()) < score) {
                    best = Some((heading, packed, roles));
                }
            }
            if best.as_ref().is_some_and(|(.., roles)| roles.missing().is_empty()) {
                break;
            }
        }
        let nothing = "has no header; it needs columns for the order, quantity, price and time";
        let (heading, packed, roles) = best.ok_or_else(|| Faults::one("file", nothing))?;
        named.check(&heading)?;
        match roles.price.filter(|_| roles.missing().is_empty()) {
            Some(price) => {
                let Roles { system, check, columns, .. } = roles;
                let is_price_named = named.taken(&heading).contains(&price.column);
                let attributes = Vec::new();
                Ok(Self {
                    heading,
                    packed,
                    system,
                    price,
                    is_price_named,
                    check,
                    columns,
                    attributes,
                })
            }
            None => Err(ask_for_missing(&heading, &roles)),
        }
    }

    /// Finds each attribute's column, and drops those that have none.
    pub(super) fn find_attributes(
        &mut self,
        options: &Options,
        wanted: &mut Vec<WantedAttribute>,
    ) -> Result<(), Faults> {
        let named = NamedColumns::read(&options.columns, wanted)?;
        wanted.retain_mut(|wanted| {
            // `product.colour` is the column of that name, or else the column "Colour".
            let spellings = [&wanted.name, wanted.name.rsplit('.').next().unwrap_or_default()];
            let by_name =
                || spellings.iter().find_map(|name| self.heading.position(&squeeze(name)));
            let column = named.of_attribute(&wanted.name, &self.heading).unwrap_or_else(by_name);
            if column.is_some_and(|column| self.is_on_first_line_only(column)) {
                (wanted.on_cart, wanted.on_lines) = (true, false);
            }
            self.attributes.extend(column.map(|column| (column, wanted.data_type)));
            column.is_some()
        });
        Ok(())
    }

    fn is_on_first_line_only(&self, column: usize) -> bool {
        let name = &self.heading.names[column];
        (self.packed.is_some() && column < self.heading.width())
            || (self.has(Quirk::OrderOnFirstRow)
                && !name.starts_with("lineitem")
                && name != "vendor")
    }

    #[inline]
    pub(super) fn columns(&self, role: Role) -> &[usize] {
        &self.columns[role as usize]
    }

    pub(super) fn quirks(&self) -> &'static [Quirk] {
        self.system.map_or(&[], |system| system.quirks)
    }

    pub(super) fn has(&self, quirk: Quirk) -> bool {
        self.quirks().contains(&quirk)
    }

    pub(super) fn title(&self, column: usize) -> String {
        title(&self.heading, column)
    }

    pub(super) fn likely_for_role(&self, role: Role) -> Option<String> {
        let column = likely::for_role(role, &free(&self.heading, &self.columns))?;
        Some(self.title(column))
    }

    pub(super) fn likely_for_attribute(&self, name: &str) -> Option<String> {
        // A column that has a role may be read as an attribute too.
        Some(self.title(likely::for_attribute(name, &free(&self.heading, &[]))?))
    }
}

/// A header as it is safe to show, and to type after `ROLE=`.
fn title(heading: &Heading, column: usize) -> String {
    one_line(&heading.cells[column]).chars().take(100).collect()
}

fn free<'a>(heading: &'a Heading, columns: &[Vec<usize>]) -> Vec<(usize, &'a str)> {
    // "Type" is looked at for refunds, and may well be something else.
    let used = columns.iter().enumerate().filter(|(role, _)| *role != Role::RowType as usize);
    let used: Vec<_> = used.flat_map(|(_, columns)| columns).collect();
    let names = heading.names.iter().map(String::as_str).enumerate();
    names.filter(|(column, name)| !name.is_empty() && !used.contains(&column)).collect()
}

fn ask_for_missing(heading: &Heading, roles: &Roles) -> Faults {
    let (missing, free) = (roles.missing(), free(heading, &roles.columns));
    let mut cause = format!("must name the header for the {}", list(&missing, "and"));
    if let Some(role) = missing.iter().find(|role| **role != Role::Price) {
        cause += &match likely::for_role(*role, &free) {
            Some(column) => format!(", perhaps {role}={}", title(heading, column)),
            None => format!(", as in {role}=HEADER"),
        };
    }
    if missing == [Role::Quantity] {
        cause += ", or quantity= if each row is one unit";
    }
    if missing.contains(&Role::Price) {
        cause += "; price=HEADER is for the price of one unit, and line_total=HEADER for that of a whole line";
    }
    Faults::one("columns", format_args!("{cause}; the file has {}", heading.listed()))
}
