//! A second core changes nothing but the time.

use crate::read::*;

const HEADER: &str = "Order,Date,Item,Qty,Unit Price,Line Total,Customer,Coupon,Colour,Note";
const ROWS: usize = 600;

/// Four rows to an order, and long enough to be halved. `change` may rewrite any row's cells.
fn file(change: impl Fn(usize, &mut [String; 10])) -> String {
    let row = |number: usize| {
        let (order, price) = (number / 4, 1 + number % 50);
        let cells = format!(
            "{order},2026-03-14,p{price},2,{price},{},c{order},K{order},red{number},",
            2 * price
        );
        let mut cells: [String; 10] =
            cells.split(',').map(Into::into).collect::<Vec<_>>().try_into().unwrap();
        cells[9] = "x".repeat(200);
        change(number, &mut cells);
        cells.join(",") + "\n"
    };
    format!("{HEADER}\n{}", (0..ROWS).map(row).collect::<String>())
}

/// Each cell is a row, a column and its text.
fn with(cells: &[(usize, usize, &str)]) -> String {
    file(|number, row| {
        cells.iter().filter(|cell| cell.0 == number).for_each(|cell| row[cell.1] = cell.2.into());
    })
}

#[test]
fn the_halves_come_to_what_one_reader_reads() {
    let (early, late) = (10, ROWS - 10);
    let files = [
        with(&[]),
        with(&[(early, 3, "-1"), (late, 3, "-1"), (late + 1, 4, "free"), (late + 2, 5, "1")]),
        with(&[(late, 0, "1")]),
        with(&[(early, 1, "03/04/2026"), (late, 1, "03/14/2026")]),
        with(&[(early, 1, "03/14/2026"), (late, 1, "03/04/2026")]),
        with(&[(early, 1, "03/14/2026"), (late, 1, "14/03/2026"), (late + 1, 1, "03/04/2026")]),
        with(&[(early, 4, "1.5"), (late, 5, "\"1,234\"")]),
        with(&[(late, 9, "\"open")]),
        with(&[(ROWS / 2, 9, &format!("\"{}\"", "7,2026-03-14,p\n8,2026-03-14,q\n".repeat(200)))]),
        with(&[(late, 9, &format!("x\n{HEADER}"))]),
        file(|number, row| (0..2).filter(|_| number % 4 > 0).for_each(|at| row[at].clear())),
    ];
    for (number, file) in files.iter().enumerate() {
        let [one, two] = [false, true].map(|on_two_cores| {
            let mut options = options(&[]);
            options.on_two_cores = on_two_cores;
            format!("{:?}", try_read(file, &options))
        });
        assert!(one == two, "file {number}");
        assert_eq!(one.starts_with("Ok"), ![5, 7].contains(&number), "{number}: {one:.200}");
    }
}
