//! Made-up rows under the headers of real exports. Each needs nothing but its currency.

use rand::prelude::*;

use crate::read::*;

fn export(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/exports/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// The same two sales, among whatever else each system writes: its name, and the first's shipping.
const SYSTEMS: [(&str, &str, &str); 12] = [
    ("shopify.csv", "Shopify", ", shipping 4"),
    ("woocommerce-one-row.csv", "WooCommerce", ", shipping 4"),
    ("amazon-orders.txt", "Amazon's orders", ", shipping 4"),
    ("amazon-payments.csv", "Amazon's payments", ", shipping 4"),
    ("ebay.csv", "eBay", ", shipping 4"),
    ("etsy.csv", "Etsy", ", shipping 4"),
    ("square.csv", "Square", ""),
    ("toast.csv", "Toast", ""),
    ("magento-items.csv", "Magento", ", shipping 4"),
    ("bigcommerce.csv", "BigCommerce", ", shipping 4"),
    ("lightspeed-x.csv", "Lightspeed X", ""),
    ("lightspeed-r.csv", "Lightspeed R", ""),
];

#[test]
fn every_system_gives_the_same_two_sales() {
    for (file, system, shipping) in SYSTEMS {
        let read = read(export(file));
        let by_sku = |order: &String| {
            order.replace(" 5 ", " MUG ").replace(" 6 ", " POT ").replace(", shipping 0", "")
        };
        let orders: Vec<_> = read.orders.iter().map(by_sku).collect();
        assert_eq!(orders, [format!("2 MUG 8, 1 POT 17{shipping}"), "3 MUG 8".into()], "{file}");
        assert!(read.read_as.starts_with(system), "{file}: {}", read.read_as);
        assert!(read.warnings.is_empty(), "{file}: {:?}", read.warnings);
        assert!(read.days.iter().all(|day| day.starts_with("2026-03")), "{file}");
    }
}

#[test]
fn customers_codes_and_groups_come_with_them() {
    let shoppers = |file| {
        let carts = read(export(file)).carts;
        let shopper = |cart: &haggle_domain::cart::Cart| {
            let codes = cart.codes().iter().map(|code| format!(" with {code}"));
            cart.customer_id().map_or("-", |id| id.as_str()).to_owned() + &codes.collect::<String>()
        };
        carts.iter().map(shopper).collect::<Vec<_>>().join(", ")
    };
    assert_eq!(shoppers("woocommerce-one-row.csv"), "ann@example.com with TEN, 9");
    assert_eq!(shoppers("magento-items.csv"), "ann@example.com with TEN, bob@example.com");
    assert_eq!(shoppers("etsy.csv"), "Ann (ann) with TEN, Bob (bob)");
    assert_eq!(shoppers("lightspeed-x.csv"), "ann-1, -");
    assert_eq!(shoppers("bigcommerce.csv"), "4, bob@example.com");
    assert!(format!("{:?}", read(export("toast.csv")).carts[1]).contains("\"Cups\", \"Retail\"]"));
}

#[test]
fn lines_are_unpacked_from_labelled_cells_too() {
    let labelled = export("woocommerce-one-row.csv").replace("Product Item", "Other");
    read(labelled).comes_to("57.00").warns(&[]);
    read(export("bigcommerce.csv").replace("Product ", "Product\u{a0}").replace(", ", ",\u{a0}"))
        .comes_to("57.00")
        .warns(&[]);
    let by_sku = read_naming(export("bigcommerce.csv"), &["product=Product Name"]);
    assert!(by_sku.orders[0].starts_with("2 Mug, large | blue 8, 1 Pot 17"), "{:?}", by_sku.orders);
}

#[test]
fn an_export_with_no_lines_counts_each_order_as_one_and_says_so() {
    let read = read(export("magento-orders.csv"));
    read.comes_to("57.00").warns(&["each row counts as one unit at its \"Subtotal\""]);
    assert_eq!(read.skipped, ["the order was cancelled or failed: line 5"]);
}

#[test]
fn a_systems_order_of_day_and_month_yields_to_the_files() {
    let etsy = export("etsy.csv");
    read(&etsy).used("time=Sale Date (month first, as this export has it)");
    assert_eq!(read(etsy.replace("03/05/26", "13/04/26")).days, ["2026-04-03", "2026-04-13"]);
    let mut pounds = options(&[]);
    pounds.currency = "GBP".parse().unwrap();
    assert!(try_read(export("square.csv"), &pounds).unwrap_err().starts_with("date_order"));
}

#[test]
fn totals_voids_summaries_and_coupons_do_not_mislead() {
    for (file, orders, subtotal, warnings) in [
        ("amazon-line-total.tsv", 3, "66.00", &[][..]),
        ("square-line-total.csv", 2, "23.00", &[]),
        ("toast-void.csv", 2, "21.00", &[]),
        ("ebay-summary-row.csv", 2, "42.00", &[]),
        ("woo-item-cost.csv", 2, "90.00", &[]),
        (
            "capped-unit-price.csv",
            2,
            "540.00",
            &[
                "Line 3 has 3 at 100.00, which is 300.00, but its \"SALES\" is 420.00. Such totals disagree on 2 of 3 lines",
            ],
        ),
    ] {
        assert_eq!(read(export(file)).comes_to(subtotal).warns(warnings).orders.len(), orders);
    }
    read_naming(export("capped-unit-price.csv"), &["line_total=SALES"])
        .comes_to("690.00")
        .warns(&[]);
    read_naming(export("amazon-line-total.tsv"), &["price=item-price"])
        .warns(&["\"item-price\" looks like a line's total, as lines 2 and 3 show"]);
}

#[test]
fn a_mangled_export_is_read_or_refused() {
    let scraps = [",", "\"", "\n", "-", ".", "|", "0", "9999999999999999", "0.0001", "é€", "%", ""];
    let mut rng = StdRng::seed_from_u64(19);
    let mut read = 0;
    for (file, ..) in SYSTEMS.repeat(40) {
        let mut text = export(file);
        for _ in 0..rng.random_range(1..8) {
            let at = text.floor_char_boundary(rng.random_range(0..text.len()));
            let end = text.ceil_char_boundary(at + rng.random_range(0..3));
            text.replace_range(at..end, scraps.choose(&mut rng).unwrap());
        }
        read += usize::from(try_read(text, &options(&[])).is_ok());
    }
    assert!(read > 100, "only {read} got past the header");
}
