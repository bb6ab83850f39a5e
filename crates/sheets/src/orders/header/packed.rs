//! Exports that put all of an order's lines on one row.
//!
//! Their lines are unpacked into columns that follow the file's own, and are read as any others.

use haggle_domain::cart::MAX_LINES;

use crate::sheet::{Heading, Row};

/// One line's cells, under [`Packed::headers`].
pub(crate) type Unpacked<'a> = [&'a str; 6];

pub(crate) enum Packed {
    /// BigCommerce: `Product ID: 7, Product Qty: 2, …|Product ID: 8, …` in one cell.
    Details(usize),
    /// WooCommerce: `Product Item 1 Quantity`, `Product Item 2 Quantity` and so on.
    Numbered(Vec<[Option<usize>; 6]>),
    /// WooCommerce: `name:Mug|quantity:2|…` under `line_item_1`, `line_item_2` and so on.
    Labelled(Vec<usize>),
}

const DETAILS: Unpacked<'_> = [
    "Product ID",
    "Product SKU",
    "Product Name",
    "Product Qty",
    "Product Unit Price",
    "Product Total Price",
];
const NUMBERED: Unpacked<'_> = [
    "Product Item id",
    "Product Item SKU",
    "Product Item Name",
    "Product Item Quantity",
    "Product Item Subtotal",
    "Product Item Total",
];

impl Packed {
    pub(super) fn recognize(heading: &Heading) -> Option<Self> {
        let has = |name| heading.position(name).is_some();
        if ["quantity", "qty", "productqty", "itemquantity"].into_iter().any(has) {
            return None;
        }
        let numbered = (1..=MAX_LINES).map_while(|number| {
            let column = |part| heading.position(&format!("productitem{number}{part}"));
            let columns = ["id", "sku", "name", "quantity", "subtotal", "total"].map(column);
            columns[3].and(Some(columns))
        });
        let numbered: Vec<_> = numbered.collect();
        let labelled = (1..).map_while(|number| heading.position(&format!("lineitem{number}")));
        let labelled: Vec<_> = labelled.collect();
        match heading.position("productdetails") {
            _ if !numbered.is_empty() => Some(Self::Numbered(numbered)),
            _ if !labelled.is_empty() => Some(Self::Labelled(labelled)),
            details => details.filter(|_| has("orderid")).map(Self::Details),
        }
    }

    /// Empty for one that the file does not have.
    pub(super) fn headers(&self) -> Unpacked<'static> {
        match self {
            Self::Details(_) => DETAILS,
            Self::Labelled(_) => NUMBERED,
            Self::Numbered(lines) => {
                std::array::from_fn(|at| if lines[0][at].is_some() { NUMBERED[at] } else { "" })
            }
        }
    }

    /// At least one, so that a row with none is counted as unreadable.
    pub(crate) fn lines<'a>(&self, row: Row<'a>) -> Vec<Unpacked<'a>> {
        let mut lines: Vec<_> = match self {
            Self::Details(column) => details(row.cell(*column)),
            Self::Labelled(columns) => columns.iter().map(|at| labelled(row.cell(*at))).collect(),
            Self::Numbered(lines) => {
                let cell = |column: Option<usize>| column.map_or("", |column| row.cell(column));
                lines.iter().map(|columns| columns.map(cell)).collect()
            }
        };
        lines.retain(|line| line.iter().any(|cell| !cell.is_empty()));
        lines.resize(lines.len().max(1), [""; 6]);
        for line in &mut lines {
            // What was typed in at the till, or has since been deleted, has the id 0.
            line[0] = if line[0] == "0" { "" } else { line[0] };
        }
        lines
    }
}

/// A name may hold commas and bars, so a value ends only where the next label starts.
fn details(cell: &str) -> Vec<Unpacked<'_>> {
    let mut labels = cell.match_indices("Product").filter_map(|(at, _)| label(cell, at)).peekable();
    let mut lines = Vec::new();
    while let Some((_, part, from)) = labels.next().filter(|_| lines.len() <= MAX_LINES) {
        let value = &cell[from..labels.peek().map_or(cell.len(), |(next, ..)| from.max(*next))];
        let value = value.trim_matches(|c: char| c.is_whitespace() || c == ',' || c == '|');
        lines.extend((part == Some(0)).then_some([""; 6]));
        if let Some((line, part)) = lines.last_mut().zip(part) {
            // A label of the shop's own may follow a number.
            let number = value.split_once(", ").filter(|_| part >= 3);
            line[part] = number.map_or(value, |(number, _)| number);
        }
    }
    lines
}

/// If a label starts here: where, which of [`DETAILS`] it is, and where its value starts.
fn label(cell: &str, at: usize) -> Option<(usize, Option<usize>, usize)> {
    let length = cell[at..].bytes().take(32).position(|byte| byte == b':')?;
    let words = || cell[at..at + length].split_whitespace();
    if words().any(|word| word.contains([',', '|'])) {
        return None;
    }
    let part = DETAILS.iter().position(|header| words().eq(header.split(' ')));
    Some((at, part.or(words().eq(["Product", "Total"]).then_some(5)), at + length + 1))
}

fn labelled(cell: &str) -> Unpacked<'_> {
    let value = |label| cell.split('|').find_map(|part| part.strip_prefix(label));
    let labels = ["product_id:", "sku:", "name:", "quantity:", "sub_total:", "total:"];
    labels.map(|label| value(label).unwrap_or_default().trim())
}
