//! Saying how a file was read, so that its owner can tell if it was misread.

use haggle_domain::Named;
use haggle_domain::text::Excerpt;

use super::header::Header;
use super::options::WantedAttribute;
use super::prices::Prices;
use super::role::Role;
use super::table::Table;

/// A column that served a role.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UsedColumn {
    /// As in `order=Ticket`, or an attribute's name.
    pub role: String,
    pub header: String,
    /// How it was taken, where that is not plain. For people.
    pub note: String,
}

/// `Square's sales, on the sheet "March"`. Empty for an everyday CSV.
pub(super) fn read_as(header: &Header, sheet: Option<&str>) -> String {
    let sheet = sheet.map(|name| format!("the sheet {}", Excerpt(name)));
    match (header.system, sheet) {
        (Some(system), Some(sheet)) => format!("{}, on {sheet}", system.name),
        (Some(system), None) => system.name.into(),
        (None, sheet) => sheet.unwrap_or_default(),
    }
}

pub(super) fn columns(
    header: &Header,
    table: &Table,
    prices: &Prices,
    attributes: &[WantedAttribute],
) -> Vec<UsedColumn> {
    let used = |role: &str, column, note: &str| UsedColumn {
        role: role.into(),
        header: header.title(column),
        note: note.into(),
    };
    let mut columns = Vec::new();
    for &role in Role::ALL {
        for (rank, &column) in header.columns(role).iter().enumerate() {
            let note = match role {
                Role::Price => {
                    let (role, what) = match prices.are_totals {
                        true => (Role::LineTotal, "of the whole line"),
                        false => (Role::Price, "of one unit"),
                    };
                    let proof = prices.proof.iter().map(String::as_str);
                    let note = [what].into_iter().chain(proof).collect::<Vec<_>>().join(", ");
                    columns.push(used(role.name(), prices.column, &note));
                    continue;
                }
                Role::LineTotal if column == prices.column => continue,
                Role::LineTotal | Role::OrderTotal | Role::Discount | Role::Tax => {
                    "only to check the prices"
                }
                Role::Time if table.took_month_first => "month first, as this export has it",
                Role::Product | Role::Customer if rank > 0 => "where the one above is blank",
                _ => "",
            };
            columns.push(used(role.name(), column, note));
        }
    }
    let attributes = attributes.iter().zip(&header.attributes);
    columns.extend(attributes.map(|(wanted, (column, _))| used(&wanted.name, *column, "")));
    columns
}

/// Of two columns with one header the first is read, and the second may be the right one.
pub(super) fn twice_headed(header: &Header) -> Option<String> {
    let cells = &header.heading.cells;
    let mut used = Role::REQUIRED.iter().flat_map(|role| header.columns(*role));
    let column =
        used.find(|at| cells[**at + 1..].iter().any(|it| it.eq_ignore_ascii_case(&cells[**at])))?;
    Some(format!("Two columns are called {}; the first is read.", Excerpt(&header.title(*column))))
}
