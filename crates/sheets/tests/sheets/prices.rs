//! A unit's price or a line's total, before discounts or after, and the file against itself.

use rand::prelude::*;

use crate::read::*;

#[test]
fn one_product_at_two_quantities_settles_a_header_that_could_be_either() {
    for header in ["Amount", "Gross Price", "Price", "Item Price"] {
        let columns = format!("Item,Qty,{header}");
        read(dated(&columns, "1,mug,1,8; 2,mug,3,24; 3,mug,2,16; 4,pot,2,34; 5,pot,1,17"))
            .comes_to("99.00")
            .warns(&[])
            .used(&format!("line_total={header} (of the whole line, as lines 2 and 3 show)"));
        read(dated(&columns, "1,mug,1,8; 2,mug,3,8; 3,pot,2,17")).comes_to("66.00").warns(&[]);
        read(dated(&columns, "1,mug,1,8; 2,pot,1,17")).comes_to("25.00").warns(&[]);
    }
    read(dated("Category,Qty,Price", "1,cups,1,8; 2,cups,3,24"))
        .comes_to("32.00")
        .warns(&["looks like a line's total, as lines 2 and 3 show, and is taken as a line's"]);
}

#[test]
fn another_column_settles_it_too() {
    read(dated("Qty,Price,Line Total", "1,2,8,16")).comes_to("16.00").warns(&[]);
    read(dated("Qty,Price,Amount", "1,2,8,16")).comes_to("16.00").warns(&[]);
    read(dated("Qty,Rate,Amount", "1,2,8,16")).comes_to("16.00").warns(&[]);
    read(dated("Qty,Amount,Tax,Total", "1,2,16,1,17")).comes_to("16.00").warns(&[]);
    read(dated("Qty,Amount,Order Total", "1,2,16,33; 1,1,17,33")).comes_to("33.00").warns(&[]);
    read(dated("Qty,Amount,Order Total", "1,2,8,33; 1,1,17,33"))
        .comes_to("33.00")
        .used("price=Amount (of one unit, as \"Order Total\" shows on line 2)");
}

#[test]
fn what_nothing_settles_is_asked_or_warned_of() {
    let file = dated("Item,Qty,Amount", "1,mug,1,8; 2,pot,2,34");
    let asked = refusal(&file);
    assert!(asked.contains("price=Amount if it is the price of one unit, or line_total=Amount"));
    assert!(asked.contains("Line 3 has a quantity of 2"), "{asked}");
    read_naming(&file, &["line_total=Amount"]).comes_to("42.00").warns(&[]);
    read_naming(&file, &["price=Amount"]).comes_to("76.00").warns(&[]);
    let torn = dated("Item,Qty,Amount", "1,mug,1,8; 2,mug,2,16; 3,pot,1,17; 4,pot,2,17");
    assert!(refusal(torn).contains("must say what \"Amount\" is"));

    let file = file.replace("Amount", "Price");
    read(&file).comes_to("76.00").warns(&["nothing in the file bears that out"]);
    read_naming(&file, &["price=Price"]).warns(&[]);
}

#[test]
fn an_orders_total_on_each_row_is_no_lines_total() {
    for header in ["Total", "Subtotal", "Amount", "Order Total"] {
        let file = dated(&format!("Item,Qty,{header}"), "1,mug,1,25; 1,pot,1,25; 2,pan,1,30");
        assert!(refusal(file).contains("as on line 3, and so looks like the order's total"));
    }
    read(dated("Item,Qty,Total", "1,mug,2,16; 1,pot,1,17")).comes_to("33.00").warns(&[]);
    read(dated("Qty,Order Subtotal", "1,3,33; 2,3,24")).comes_to("57.00").warns(&["one line"]);
}

#[test]
fn dividing_a_total_neither_gains_nor_loses_a_cent() {
    let third = read(dated("Item,Qty,Line Total", "1,mug,3,10.00; 2,nut,300,100.00"));
    assert_eq!(third.orders, ["3 mug 3.3333", "299 nut 0.3333, 1 nut 0.34"]);
    third.warns(&["Line 3 has a total that no price of 4 decimals gives"]);

    let mut rng = StdRng::seed_from_u64(3);
    let totals: Vec<u64> = (0..2_000).map(|_| rng.random_range(0..100_000)).collect();
    let rows = totals.iter().enumerate().map(|(order, cents)| {
        let (units, part) = (rng.random_range(0..3_000), [".25", ".5", "1"][order % 3]);
        format!("{order},{units}{part},{}.{:02}", cents / 100, cents % 100)
    });
    let read = read(dated("Qty,Line Total", &rows.collect::<Vec<_>>().join(";")));
    assert!(read.carts.iter().map(|cart| cart.subtotal().minor()).eq(totals));
}

#[test]
fn totals_that_discounts_tax_shipping_or_rounding_explain_are_no_disagreement() {
    for (columns, rows) in [
        ("Discount,Total", "1,2,10,3,17"),
        ("Discount,Total", "1,2,10,-3,14"),
        ("Discount,Total", "1,2,10,15%,17"),
        ("Discount,Total", "1,2,10,0.15,17"),
        ("Tax 5%,Total", "1,2,10,1,21"),
        ("Discount,Tax Rate,Line Total", "1,2,10,5,8,16.20"),
        ("Shipping,Total", "1,2,10,4,24"),
        ("Total", "1,2,10,25; 1,1,5,25"),
        ("Total", "1,2,10,25; 1,1,5,"),
        ("Line Total", "1,7,1.43,10"),
        ("Net Sales", "1,2,10,17"),
        ("Discount,Tax,Shipping,Order Total", "1,2,10,5,2,4,26; 1,1,5,5,2,4,26"),
        ("Coupon,Order Total", "1,2,10,TEN,18"),
        ("Order Total", "1,2,10,15; 1,-1,5,15"),
    ] {
        let read = read(dated(&format!("Qty,Unit Price,{columns}"), rows));
        assert!(read.warnings.is_empty(), "{columns} {rows}: {:?}", read.warnings);
    }
}

#[test]
fn totals_that_nothing_explains_are_warned_of_with_a_line() {
    read(dated("Qty,Unit Price,Discount,Line Total", "1,2,10,0,20; 2,2,10,1,12"))
        .warns(&["Line 3 has 2 at 10.00, which is 20.00, but its \"Line Total\" is 12.00"]);
    read(dated("Qty,Unit Price,Order Total", "1,1,10,10; 2,2,10,60; 2,1,5,60")).warns(&[
        "Line 3 starts the order \"2\", whose lines come to 25.00, but its \"Order Total\" is 60.00. Such totals disagree on 1 of 2 orders",
    ]);
}

#[test]
fn prices_before_discounts_are_preferred_and_those_after_are_warned_of() {
    for (columns, row) in [
        ("Net Sales,Gross Sales", "1,2,16,20"),
        ("Discounted Price,Original Price,Net Sales", "1,1,16,20,16"),
        ("Item Cost,Unit Price", "1,2,4,10"),
        ("Unit Price,Discount,Gross Sales", "1,2,8,4,20"),
        ("Net Sales,Discounts", "1,2,20,0.00"),
    ] {
        read(dated(&format!("Qty,{columns}"), row)).comes_to("20.00").warns(&[]);
    }
    for (columns, row) in [
        ("Net Sales", "1,2,16"),
        ("Sales,Discount", "1,2,16,0.2"),
        ("Total,Coupon", "1,2,16,TEN"),
        ("Item Cost,Discount Amount,Order Subtotal Amount", "1,2,8,4,20"),
    ] {
        read(dated(&format!("Qty,{columns}"), row)).comes_to("16.00").warns(&["after discounts"]);
    }
    read_naming(dated("Qty,Net Sales", "1,2,16"), &["line_total=Net Sales"])
        .warns(&["after discounts"]);
}

#[test]
fn a_mark_says_nothing_unless_it_is_another_currencys() {
    let file = dated("Qty,Unit Price", "1,1,\"R$ 1.234,50\"; 2,2,\"R$ 0,25\"");
    let mut reais = options(&[]);
    reais.currency = "BRL".parse().unwrap();
    try_read(&file, &reais).unwrap().comes_to("1235.00").warns(&[]);
    read(&file).warns(&["Line 2 has a price that is marked with another currency"]);
}
