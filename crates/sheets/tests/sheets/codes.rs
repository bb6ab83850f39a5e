use haggle_sheets::DateOrder;
use haggle_sheets::codes::{self, CodeRow, CodeState, Options};
use jiff::tz::TimeZone;

use crate::xlsx;

fn options() -> Options {
    let mut options = Options::default();
    options.zone = TimeZone::get("Europe/Amsterdam").unwrap();
    options
}

fn read_with(file: impl AsRef<[u8]>, options: &Options) -> String {
    let shown = |row: &CodeRow| {
        let mut words = vec![row.line.to_string(), row.code.to_string()];
        words.extend(row.customer_id.as_ref().map(ToString::to_string));
        words.extend(row.expires_at.map(|at| at.to_string()));
        words.extend((row.state != CodeState::Available).then(|| format!("{:?}", row.state)));
        words.join(" ")
    };
    match codes::read(file.as_ref(), options) {
        Ok(rows) => rows.iter().map(shown).collect::<Vec<_>>().join("; "),
        Err(faults) => faults.to_string(),
    }
}

fn read(file: impl AsRef<[u8]>) -> String {
    read_with(file, &options())
}

#[test]
fn a_list_is_one_code_on_each_line() {
    assert_eq!(read("a-1\r\n\r\n B-2 \r\nVOUCHER\r\n007"), "1 A-1; 3 B-2; 4 VOUCHER; 5 007");
    assert_eq!(read("\u{feff}Coupon Code\nA1\ncoupon code\nB2\n\u{1a}"), "2 A1; 4 B2");
    assert_eq!(read("Spring codes 2026\n\ncode\nA1"), "4 A1");
    assert_eq!(read(";;\n;A1;\n;B2;"), "2 A1; 3 B2");
    let utf16: Vec<_> = "\u{feff}É1\nB2".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(read(utf16), "1 É1; 2 B2");
}

#[test]
fn a_stray_byte_does_not_garble_a_file_in_utf_8() {
    assert_eq!(read(b"\xc9T\xc9-1\nB2"), "1 ÉTÉ-1; 2 B2");
    let mixed = read(["ÉTÉ-1\nB2\n".as_bytes(), b"\xc93"].concat());
    assert!(mixed.starts_with("file: is in UTF-8, but line 3 has"), "{mixed}");
}

#[test]
fn what_may_not_be_a_code_is_not_taken_for_one() {
    let cases = [
        ("", "file: has no codes"),
        ("code\n", "file: has no codes"),
        ("Gutschein\nA1\nB2", "file: starts with \"Gutschein\""),
        ("Gutschein\nSS-1111", "file: starts with \"Gutschein\""),
        ("SPRING 2026\nA1\nB2", "file: starts with \"SPRING 2026\""),
        ("A1\ncode\nB2", "file: has a header on line 2"),
        ("```csv\ncode,used\nA1,no\n```", "line 4: the code \"```\" has no letter or digit"),
        ("A1,B2,C3", "file: has no column called \"code\""),
        ("A1\nB2,ann@example.com", "line 2: has several cells"),
        ("A1\nB2;ann@example.com", "line 2: the code \"B2;ann@example.com\" may be several"),
        ("A1\nB2\tann@example.com", "line 2: the code"),
        ("code\n1.23457E+15", "line 2: the code \"1.23457E+15\" is a number that a spreadsheet"),
        ("code\n\"A1\nB2\nC3", "file: has a quotation mark on line 2"),
    ];
    for (file, want) in cases {
        assert!(read(file).starts_with(want), "{file:?}: {}", read(file));
    }
}

#[test]
fn the_usual_exports_keep_their_customers_dates_and_states() {
    let exported = "code,used,order_id\r\n'-A1,false,\r\n'=B2,true,o-7\r\n'C3,false,\r\n";
    assert_eq!(read(exported), "2 -A1; 3 =B2 Used; 4 'C3");

    let shopify =
        "Name,Value,Value Type,Type,Times Used In Total,Usage Limit Per Code,Status,Start,End
A1,-10.0,percentage,Amount Off,0,1,Active,2026-01-01 00:00:00 +0000,2026-06-30 23:59:59 -0400
B2,-10.0,percentage,Amount Off,1,1,Active,2026-01-01 00:00:00 +0000,
C3,-10.0,percentage,Amount Off,40,,Active,2026-01-01 00:00:00 +0000,
D4,-10.0,percentage,Amount Off,0,,Expired,2026-01-01 00:00:00 +0000,";
    assert_eq!(read(shopify), "2 A1 2026-07-01T03:59:59Z; 3 B2 Used; 4 C3; 5 D4 Disabled");

    let woocommerce = "ID,post_title,post_status,discount_type,coupon_amount,usage_limit,usage_count,date_expires,customer_email
7,a1,publish,percent,10,1,0,2026-12-31,Ann@Example.com
8,b2,trash,percent,10,0,3,1798761600,";
    assert_eq!(
        read(woocommerce),
        "2 A1 ann@example.com 2026-12-31T23:00:00Z; 3 B2 2027-01-01T00:00:00Z Disabled"
    );

    let magento = "\"Coupon Code\",Created,Used,\"Times Used\"
A1,\"Mar 14, 2026, 9:00:00 AM\",No,0\nB2,\"Mar 14, 2026, 9:00:00 AM\",Yes,1";
    assert_eq!(read(magento), "2 A1; 3 B2 Used");

    let voucherify = "Code;Voucher Type;Active;Expiration Date;Redeemed Quantity;Redemption Limit
A1;DISCOUNT_VOUCHER;TRUE;2026-11-30T00:00:00.000Z;1;2\nB2;DISCOUNT_VOUCHER;FALSE;;0;1";
    assert_eq!(read(voucherify), "2 A1 2026-11-30T00:00:00Z; 3 B2 Disabled");
}

#[test]
fn a_date_alone_lasts_through_its_day() {
    // The clocks go forward on this day, so it has 23 hours.
    for day in ["2026-03-29", "29/03/2026", "29 Mar 2026", "20260329", "46110"] {
        assert_eq!(read(format!("code,expires\nA1,{day}")), "2 A1 2026-03-29T22:00:00Z", "{day}");
    }
    assert_eq!(read("code,expires\nA1,2026-03-29 00:00"), "2 A1 2026-03-28T23:00:00Z");
    assert_eq!(read("code,expires\nA1,never\nB2,9999-12-31\nC3,NULL"), "2 A1; 3 B2; 4 C3");

    let either = "code,expires\nA1,03/04/2026\n";
    assert!(read(either).starts_with("date_order: must be given as DMY, MDY or YMD: line 2"));
    assert!(read(format!("{either}B2,04/13/2026")).starts_with("2 A1 2026-03-04T23:00:00Z;"));
    let mut day_first = options();
    day_first.date_order = Some(DateOrder::DayFirst);
    assert_eq!(read_with(either, &day_first), "2 A1 2026-04-03T22:00:00Z");
}

#[test]
fn every_bad_row_is_named_by_its_line() {
    let long = "X".repeat(65);
    let file = format!(
        "code,email,expires,note\nA1,,,\"two\nlines\"\n,ann@example.com\n{long}\nB2,*@example.com\nC3,,soon\nD4,,,,x"
    );
    let faults = codes::read(file.as_bytes(), &options()).unwrap_err();
    let want = [
        ("line 4", "has no code"),
        ("line 5", "longer than the limit of 64"),
        ("line 6", "is several people"),
        ("line 7", "the expiry \"soon\" is not a date"),
        ("line 8", "more cells"),
    ];
    assert_eq!(faults.iter().len(), want.len(), "{faults}");
    for (fault, (field, cause)) in faults.iter().zip(want) {
        assert!(fault.field == field && fault.cause.contains(cause), "{fault:?}");
    }
}

#[test]
fn a_file_past_a_limit_is_refused() {
    let mut options = options();
    (options.max_codes, options.max_bytes) = (2, 20);
    assert_eq!(read_with("A1\nB2", &options), "1 A1; 2 B2");
    assert_eq!(read_with("A1\nB2\nC3", &options), "file: has more than the limit of 2 codes");
    assert_eq!(read_with("A".repeat(21), &options), "file: is over the limit of 20 bytes");
}

#[test]
fn a_workbook_gives_the_codes_of_its_one_sheet_that_has_them() {
    let codes = xlsx::rows("Spring codes\n\nCode|Valid until\nA1|@46110\n123456789012|@46110.5");
    let notes = xlsx::rows("Sent in March");
    assert_eq!(
        read(xlsx::workbook(&[("Notes", &notes), ("Codes", &codes)])),
        "4 A1 2026-03-29T22:00:00Z; 5 123456789012 2026-03-29T10:00:00Z"
    );
    let twice = xlsx::workbook(&[("March", &codes), ("April", &codes)]);
    assert!(read(twice).contains("has the sheets \"March\" and \"April\""));
    let long = xlsx::workbook(&[("Codes", &xlsx::rows("1234567890123456789"))]);
    assert!(read(long).contains("a spreadsheet has rounded"));
}
