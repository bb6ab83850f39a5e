use crate::read::*;

const GOODS: &str = "Item,Qty,Unit Price";

#[test]
fn a_flag_that_says_no_cancels_nothing() {
    for header in ["Cancelled", "Canceled At", "is_cancelled", "Void?", "Voided"] {
        let file =
            |cell| dated(&format!("{GOODS},{header}"), &format!("1,mug,1,8,; 2,pot,1,17,{cell}"));
        for no in ["False", "FALSE", "No", "n", "0", "0.0", "NULL", "\\N", "0000-00-00", "FALSCH"] {
            read(file(no)).comes_to("25.00");
        }
        for yes in ["True", "Yes", "1", "x", "2026-03-15 10:00"] {
            read(file(yes)).comes_to("8.00");
        }
    }
}

#[test]
fn a_cancelled_row_takes_its_order_along_unless_the_others_say_otherwise() {
    let file = |header, rows| dated(&format!("{GOODS},{header}"), &format!("9,pan,1,30,; {rows}"));
    read(file("Status", "1,mug,1,8,Cancelled; 1,pot,1,17,")).comes_to("30.00");
    read(file("Status", "1,mug,1,8,Void; 1,pot,1,17,Closed")).comes_to("47.00");
    read(file("Cancelled", "1,pot,1,17,no; 1,mug,1,8,yes")).comes_to("47.00");
    read(file("Void", "1,mug,1,8,yes; 1,pot,1,17,")).comes_to("47.00");
    read(file("Status", "1,mug,1,8,Refunded")).comes_to("38.00").warns(&["marked as refunded"]);
}

#[test]
fn refunds_payments_and_totals_are_counted_and_left_out() {
    let rows = "1,mug,1,8,Item; 1,mug,1,8,Refund; 1,cash,1,8,Payment; 1,,1,1,Tax; 1,Total,1,9,";
    let read = read(dated(&format!("{GOODS},Line Type"), rows));
    assert_eq!(
        read.comes_to("8.00").skipped,
        [
            "a payment, a fee or another row that is no sale: lines 4 and 5",
            "a refund: line 3",
            "a summary of other rows: line 6",
        ]
    );
}

#[test]
fn a_row_with_no_product_that_adds_up_the_others_is_a_summary() {
    let with_sums = read(dated(GOODS, "1,,3,33; 1,mug,2,8; 1,pot,1,17; 2,,1,17; 2,pot,1,17"));
    assert_eq!(with_sums.orders, ["2 mug 8, 1 pot 17", "1 pot 17"]);
    assert_eq!(with_sums.warns(&[]).skipped, ["a summary of other rows: lines 2 and 5"]);
    read(dated("Item,Qty,Line Total", "1,mug,2,16; 1,pot,1,17; 1,,3,37.50")).comes_to("33.00");

    read(dated(GOODS, "1,,1,5; 1,mug,2,8; 1,pot,1,17")).comes_to("38.00").warns(&[]);
    read(dated(GOODS, "2,,1,17; 2,pot,1,17")).comes_to("34.00").warns(&["Line 2 has no product"]);
}

#[test]
fn rows_with_no_order_and_no_date_continue_the_order_above() {
    let read = read(format!(
        "Order,Date,{GOODS}\n1,2026-03-14,mug,2,8\n,,pot,1,17\n,,Total,3,33\n,,pan,1,30"
    ));
    assert_eq!(read.orders, ["2 mug 8, 1 pot 17"]);
    read.warns(&["Line 3 has no order id and no date"]);
}

#[test]
fn a_file_with_no_usable_row_is_refused_by_its_first_bad_cell() {
    assert_eq!(
        refusal(dated(GOODS, "1,mug,-1,8; 2,mug,1,8 bucks; 3,mug,one,8")),
        "file: has no row that can be used; line 3 has \"8 bucks\" under \"Unit Price\": the price is missing or unreadable"
    );
    assert!(refusal("Order,Date,Qty,Price\n1,14 mars 2026,1,8").contains("\"14 mars 2026\" under"));
    assert!(
        refusal(dated("Qty,Price,Currency", "1,1,8,EUR")).contains("\"EUR\" under \"Currency\"")
    );
    assert!(refusal(dated("Qty,Price,Status", "1,1,8,failed")).contains("line 2: the order was"));
    assert!(read("Order,Date,Qty,Price\n").orders.is_empty());
}
