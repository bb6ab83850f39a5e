//! Code files and order files.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use haggle_api::files;
use haggle_app::{SimulationOptions, Step, read_offline, simulate};
use haggle_domain::promotion::Promotion;
use haggle_sheets::codes;

const WORKBOOK: &[u8] = include_bytes!("../../examples/orders.xlsx");

pub(crate) fn codes(input: &[u8]) -> Option<()> {
    let rows = codes::read(input, &codes::Options::default()).ok()?;
    assert!(!rows.is_empty() && rows.is_sorted_by_key(|row| row.line));
    assert!(rows.iter().all(|row| row.code.is_well_formed()), "{rows:?}");
    Some(())
}

pub(crate) fn code_files() -> Vec<Vec<u8>> {
    let texts = [
        "SPRING-1\nspring-2\n\n=\"007\"\n",
        "Code,Customer,Expires,Status\nA-1,ann@example.com,2027-01-31,active\nA-2,,never,used\n",
        "Spring codes\r\n\r\ncode;expiry date;times used\r\nB1;31.01.2027 23:59;0\r\n\"B;2\";1.2.2027;1\r\n",
        "sep=\t\ncoupon\tvalid until\tdisabled\nÉTÉ\tJan 31, 2027 5:00 PM\tyes\n",
    ];
    let utf16 = "\u{feff}".encode_utf16().chain(texts[1].encode_utf16()).flat_map(u16::to_le_bytes);
    texts.into_iter().map(Vec::from).chain([utf16.collect(), WORKBOOK.into()]).collect()
}

pub(crate) fn orders(input: &[u8]) -> Option<()> {
    static PROMOTIONS: LazyLock<Vec<Promotion>> = LazyLock::new(|| {
        files::read_promotions(crate::PROMOTIONS).and_then(read_offline).expect("they are valid")
    });
    let (options, mut times) = (SimulationOptions::new("EUR".parse().ok()?), Vec::new());
    let watch = |step: Step<'_>| {
        if let Step::Priced(order) = step {
            times.push(order.at);
        }
    };
    let simulation = simulate(&PROMOTIONS, input, &options, watch).ok()?;
    assert!(times.is_sorted());
    assert_eq!(simulation.outcome.total.orders, times.len() as u64);
    files::write_simulation(&simulation).expect("a simulation can be written");
    Some(())
}

pub(crate) fn order_files() -> Vec<Vec<u8>> {
    let exports = Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates/sheets/tests/exports");
    let exports = fs::read_dir(exports).expect("it runs in its checkout").flatten();
    let examples = [include_bytes!("../../examples/orders.csv"), WORKBOOK].map(Vec::from);
    exports.filter_map(|file| fs::read(file.path()).ok()).chain(examples).collect()
}
