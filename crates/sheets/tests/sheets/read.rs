//! Reads an order file in dollars, and puts what came of it in words.

use haggle_domain::cart::{Cart, Goods, Line};
use haggle_domain::money::Amount;
use haggle_sheets::orders::{Options, OrderFile, WantedAttribute};

#[derive(Debug, Default)]
pub(crate) struct Read {
    /// For each order: `2 MUG 8, 1 POT 17, shipping 4`.
    pub orders: Vec<String>,
    pub carts: Vec<Cart>,
    pub days: Vec<String>,
    pub subtotal: String,
    /// `a refund: line 5`.
    pub skipped: Vec<String>,
    pub warnings: Vec<String>,
    /// `price=Price (of one unit)`.
    pub columns: Vec<String>,
    pub read_as: String,
}

pub(crate) fn options(columns: &[&str]) -> Options {
    let mut options = Options::new("USD".parse().unwrap());
    options.columns = columns.iter().map(ToString::to_string).collect();
    options
}

pub(crate) fn try_read(file: impl AsRef<[u8]>, options: &Options) -> Result<Read, String> {
    let colour =
        WantedAttribute { name: "colour".into(), data_type: None, on_cart: true, on_lines: true };
    let file = OrderFile::read(file.as_ref(), options, vec![colour], |_, _| {});
    let file = file.map_err(|faults| faults.to_string())?;
    let mut read =
        Read { warnings: file.doubts().collect(), read_as: file.read_as(), ..Read::default() };
    file.for_each_order(|_, _, at, cart| {
        read.days.push(at.strftime("%F").to_string());
        read.carts.extend(cart.cloned());
    });
    let words = |cart: &Cart| cart.lines().iter().map(line).collect::<Vec<_>>().join(", ");
    read.orders = read.carts.iter().map(words).collect();
    read.subtotal = options.currency.format(read.carts.iter().map(Cart::subtotal).sum::<Amount>());
    for column in file.columns() {
        let note = if column.note.is_empty() { "".into() } else { format!(" ({})", column.note) };
        read.columns.push(format!("{}={}{note}", column.role, column.header));
    }
    let skipped = file.into_skipped().map_err(|faults| faults.to_string())?;
    read.skipped = skipped.iter().map(|it| format!("{}: {}", it.cause, it.examples())).collect();
    Ok(read)
}

fn line(line: &Line) -> String {
    let price = line.unit_price.to_decimal().normalize();
    match &line.goods {
        Goods::Item { product_id, .. } => format!("{} {product_id} {price}", line.quantity),
        Goods::Shipping { .. } => format!("shipping {price}"),
    }
}

#[track_caller]
pub(crate) fn read(file: impl AsRef<[u8]>) -> Read {
    try_read(file, &options(&[])).unwrap()
}

#[track_caller]
pub(crate) fn read_naming(file: impl AsRef<[u8]>, columns: &[&str]) -> Read {
    try_read(file, &options(columns)).unwrap()
}

#[track_caller]
pub(crate) fn refusal(file: impl AsRef<[u8]>) -> String {
    try_read(file, &options(&[])).unwrap_err()
}

/// Each row is `order,cells…`, and is given a date.
pub(crate) fn dated(header: &str, rows: &str) -> String {
    let rows = rows.split(';').map(|row| format!("2026-03-14,{}\n", row.trim()));
    format!("Date,Order,{header}\n{}", rows.collect::<String>())
}

impl Read {
    /// It has these warnings and no others, each known by a part of it.
    #[track_caller]
    pub(crate) fn warns(&self, parts: &[&str]) -> &Self {
        let has_each =
            self.warnings.iter().zip(parts).all(|(warning, part)| warning.contains(part));
        assert!(has_each && self.warnings.len() == parts.len(), "{:#?}", self.warnings);
        self
    }

    #[track_caller]
    pub(crate) fn comes_to(&self, subtotal: &str) -> &Self {
        assert_eq!(self.subtotal, subtotal, "{:#?} {:#?}", self.orders, self.columns);
        self
    }

    #[track_caller]
    pub(crate) fn used(&self, column: &str) -> &Self {
        assert!(self.columns.iter().any(|name| name == column), "{:#?}", self.columns);
        self
    }
}
