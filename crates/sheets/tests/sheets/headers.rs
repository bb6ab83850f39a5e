use haggle_sheets::orders::{OrderFile, Role};

use crate::read::*;

#[test]
fn everyday_headers_for_a_ticket_or_a_sale_need_no_naming() {
    for header in [
        "Ticket,Sale Date,Qty Sold,Unit Price",
        "ticket_number,date,Quantity,unit_price",
        "Sale #,Date Sold,Units Sold,Unit Price (USD)",
        "Sale ID,Purchase Date,Order Qty,Price Each incl. VAT",
        "Check No.,Business Date,Qty,Unit Price ($)",
        "BillNo,Day,transaction_qty,Price per unit",
    ] {
        read(format!("{header}\n1,2026-03-14,2,8\n")).comes_to("16.00").warns(&[]);
    }
}

#[test]
fn a_missing_price_is_asked_for_as_a_units_or_a_lines() {
    assert_eq!(
        refusal("Till Ref,Date,Qty,Betrag\n1,2026-03-14,2,16"),
        "columns: must name the header for the order and price, perhaps order=Till Ref; price=HEADER is for the price of one unit, and line_total=HEADER for that of a whole line; the file has \"Till Ref\", \"Date\", \"Qty\" and \"Betrag\""
    );
}

#[test]
fn a_role_can_be_left_without_a_column() {
    let file = dated("Qty,Unit Price,Status", "1,1,8,Draft; 2,1,17,Final");
    read(&file).comes_to("17.00").used("status=Status");
    read_naming(&file, &["status="]).comes_to("25.00");
    let units = dated("Price", "1,8; 1,8");
    assert!(refusal(&units).contains("or quantity= if each row is one unit"));
    read_naming(&units, &["quantity="]).comes_to("16.00");
}

#[test]
fn a_column_that_may_be_the_one_is_offered() {
    let file =
        dated("Qty,Price,Loyalty No,Shipping City,Item Color,Colur,Type", "1,1,8,7,Ely,red,red,a");
    let file = OrderFile::read(file.as_bytes(), &options(&[]), Vec::new(), |_, _| {}).unwrap();
    assert_eq!(file.likely_for_role(Role::Customer).unwrap(), "Loyalty No");
    assert_eq!(file.likely_for_role(Role::Group).unwrap(), "Type");
    assert_eq!(file.likely_for_role(Role::Shipping), None);
    assert_eq!(file.likely_for_attribute("product.color").unwrap(), "Item Color");
    assert_eq!(file.likely_for_attribute("product.colour").unwrap(), "Colur");
    assert_eq!(file.likely_for_attribute("brand"), None);
}

#[test]
fn columns_that_could_be_mixed_up_are_not_read_in_silence() {
    let joined = dated("Qty,Unit Price", "1,2,8") + &dated("Unit Price,Qty", "2,8,3");
    assert_eq!(refusal(joined), "file: has another header on line 3, with other columns");
    read(dated("Qty,Unit Price", "1,2,8; 2,1,8").repeat(2)).warns(&["Line 5 adds to an order"]);
    read(dated("Qty,Unit Price,Unit Price", "1,2,8,9")).warns(&["Two columns are called"]);
    read(dated("Qty,Unit Price,Store", "1,2,8,Ely; 1,1,8,York")).warns(&["another location"]);
    read_naming(dated("Qty,price_cents", "1,2,800"), &["price=price_cents"])
        .warns(&["minor units"]);
}

#[test]
fn a_stray_nul_is_named_by_its_line() {
    assert!(
        refusal(dated("Qty,Price,Item", "1,1,8,a; 2,1,8,b\0")).contains("NUL character on line 3")
    );
}

#[test]
fn a_short_year_with_dashes_follows_the_files_other_dates() {
    let file = "Order,Date,Qty,Price\n1,03-04-26,1,8\n2,03-14-26,1,8";
    assert_eq!(read(file).days, ["2026-03-04", "2026-03-14"]);
}
