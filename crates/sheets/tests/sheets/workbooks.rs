use crate::read::*;
use crate::xlsx::{pack, parts, rows, workbook};

const ORDERS: &str = "Sales, March\n\n|Order|Date|Item|Qty|Unit Price
|1001|@46095.4166666667|Mug, \"tall\"|2|8
|1001|@46095.4166666667|Tea|1.125|0.30000000000000004
|1002|@46096|Pot|1|1.234,50 $
|1003|@46096|Pan|1|free";

#[test]
fn a_workbook_reads_as_its_csv_would_with_its_own_row_numbers() {
    let (notes, orders) = (rows("Exported|today"), rows(ORDERS));
    let read =
        read(workbook(&[("Notes", &notes), ("Old\" state=\"hidden", &orders), ("March", &orders)]));
    assert_eq!(read.orders, ["2 Mug, \"tall\" 8, 1.125 Tea 0.3", "1 Pot 1234.5"]);
    assert_eq!(read.days, ["2026-03-14", "2026-03-15"]);
    assert_eq!(
        read.skipped,
        ["the price is missing or unreadable: line 7 (\"free\" under \"Unit Price\")"]
    );
    assert_eq!(read.warns(&[]).read_as, "the sheet \"March\"");
}

#[test]
fn a_second_sheet_of_orders_is_not_left_out_in_silence() {
    let orders = rows(ORDERS);
    read(workbook(&[("March", &orders), ("April", &orders)])).warns(&["orders on \"April\" too"]);
}

#[test]
fn a_workbook_that_would_cost_far_more_than_its_size_is_refused() {
    let mut small = options(&[]);
    small.max_bytes = 1 << 20;
    let refused = |file: Vec<u8>| try_read(file, &small).unwrap_err();
    let with = |name: &str, text: String| {
        let mut parts = parts(&[("Orders", &rows(ORDERS))]);
        parts.retain(|(part, _)| part != name);
        parts.push((name.into(), text));
        pack(&parts)
    };

    let bomb = workbook(&[("Orders", &(rows(ORDERS) + &" ".repeat(5 << 20)))]);
    assert!(refused(bomb.clone()).contains("unpacks to over 4 MiB"));
    assert!(refused(understated(bomb)).contains("is damaged"));

    let far_cells = (1..100).map(|row| format!("<row><c r=\"XFD{row}\"><v>1</v></c></row>"));
    assert!(refused(workbook(&[("Wide", &far_cells.collect::<String>())])).contains("over 1 MiB"));

    let mut one_text_often = parts(&[("Orders", &"<row><c t=\"s\"><v>0</v></c></row>".repeat(99))]);
    let texts = format!("<sst><si><t>{}</t></si></sst>", "x".repeat(30_000));
    one_text_often.push(("xl/sharedStrings.xml".into(), texts));
    assert!(refused(pack(&one_text_often)).contains("over 1 MiB"));
    one_text_often[0].1 = one_text_often[0]
        .1
        .replace("<c t", &format!("{}<c t", "<c t=\"s\"><v>0</v></c>".repeat(9)));
    assert!(refusal(pack(&one_text_often)).contains("over 4 MiB"), "whatever the limit on files");

    let font = format!("<fonts><font><name val=\"{}\"/></font></fonts>", "x".repeat(100_000));
    let formats = "<xf fontId=\"0\"/>".repeat(2_000);
    let styles = format!("<styleSheet>{font}<cellXfs>{formats}</cellXfs></styleSheet>");
    assert!(refused(with("xl/styles.xml", styles)).contains("too many styles"));

    let listing = |count| {
        let sheets = "<sheet name=\"Orders\" id=\"r0\"/>".repeat(count);
        format!("<workbook><sheets>{sheets}</sheets></workbook>")
    };
    assert!(refused(with("xl/workbook.xml", listing(1_001))).contains("over 1000 sheets"));
    let mut one_part_often =
        parts(&[("Orders", &format!("<row>{}</row>", "<c/>".repeat(100_000)))]);
    one_part_often.retain(|(name, _)| name != "xl/workbook.xml");
    one_part_often.push(("xl/workbook.xml".into(), listing(100)));
    assert!(refused(pack(&one_part_often)).contains("too many sheets for its size"));
    let link =
        format!("<Relationships><Relationship Target=\"{}\"/></Relationships>", "a".repeat(40_000));
    assert!(refused(with("xl/worksheets/_rels/sheet0.xml.rels", link)).contains("is damaged"));
}

/// Says in the archive's directory that its first part is small.
fn understated(mut archive: Vec<u8>) -> Vec<u8> {
    let entry = archive.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    archive[entry + 24..entry + 28].copy_from_slice(&1_000_u32.to_le_bytes());
    archive
}

#[test]
fn a_far_cell_costs_only_its_empty_lines() {
    let far = "<row r=\"1048576\"><c r=\"XFD1048576\"><v>1</v></c></row>";
    let read = read(workbook(&[("Orders", &(rows(ORDERS) + far))]));
    assert!(read.skipped.contains(&"more cells than the header has: line 1048576".into()));
}

#[test]
fn what_is_no_sound_workbook_says_what_to_do() {
    let whole = workbook(&[("Orders", &rows(ORDERS))]);
    let archive = pack(&[("orders.csv".into(), "Order,Date".into())]);
    for file in [&whole[..whole.len() / 2], &archive, b"\xd0\xcf\x11\xe0\xa1\xb1"] {
        assert!(refusal(file).contains("save the sheet as CSV"), "{}", refusal(file));
    }
    assert!(refusal(workbook(&[("Empty", "")])).contains("nothing on its sheets"));
}
