//! Whether the amounts are units' prices or lines' totals, by their header and by the rows.

use haggle_domain::Faults;
use haggle_domain::money::Quantity;
use haggle_domain::text::Excerpt;

use super::evidence::{self, Proof, Verdict};
use super::fine::fine;
use crate::orders::header::Header;
use crate::orders::header::amounts::Per;
use crate::orders::table::Table;
use crate::sheet::line_number;

/// A header that is clear is only spot-checked.
const SPOT_CHECK_ROWS: usize = 2_000;
/// Going against a header on fewer rows than this is worth a warning.
const CONVINCING: usize = 3;

pub(super) struct Decision {
    pub are_totals: bool,
    pub proof: Option<String>,
    pub warning: Option<String>,
}

pub(super) fn decide(
    table: &Table,
    header: &Header,
    text: &str,
    minor_unit: i128,
) -> Result<Decision, Faults> {
    let (per, by_header) = (header.price.per, header.price.is_total());
    let is_clear = matches!(per, Per::Unit | Per::Line);
    let mut rows = table.orders.iter().flat_map(|order| table.rows_of(order));
    let several = rows.find(|row| row.quantity != Quantity::ONE && fine(row.price) > 0);
    let max_rows = if is_clear { SPOT_CHECK_ROWS } else { usize::MAX };
    let verdict = several.and_then(|_| evidence::weigh(table, header, minor_unit, max_rows));
    refuse_order_totals(table, header, text, verdict.as_ref())?;

    let title = header.title(header.price.column);
    let name = Excerpt(&title);
    let choice = format!(
        "price={title} if it is the price of one unit, or line_total={title} if it is the whole line's"
    );
    let Some(verdict) = verdict else {
        if let Some(row) = several.filter(|_| per == Per::Either) {
            let (line, quantity) = (line_number(text, row.start()), row.quantity);
            let cause = format_args!(
                "must say what {name} is: {choice}. Line {line} has a quantity of {quantity}, and nothing in the file settles it"
            );
            return Err(Faults::one("columns", cause));
        }
        let warning = several.filter(|_| per == Per::LikelyUnit).map(|_| {
            format!("{name} is taken as the price of one unit, though nothing in the file bears that out. Name the column: {choice}.")
        });
        return Ok(Decision { are_totals: by_header, proof: None, warning });
    };

    let is_open = matches!(per, Per::Either | Per::LikelyUnit);
    let are_totals = if is_open { verdict.are_totals } else { by_header };
    let shown = proof(&verdict, header, text);
    let is_thin = per == Per::LikelyUnit && are_totals && verdict.times < CONVINCING;
    let warning = (verdict.are_totals != are_totals || is_thin).then(|| {
        let (looks, taken) = (what(verdict.are_totals), what(are_totals));
        format!("{name} looks like {looks}, {shown}, and is taken as {taken}. Name the column: {choice}.")
    });
    let proof = (!is_clear && verdict.are_totals == are_totals).then_some(shown);
    Ok(Decision { are_totals, proof, warning })
}

/// An order's total on each of its rows would count the order once for every row.
fn refuse_order_totals(
    table: &Table,
    header: &Header,
    text: &str,
    verdict: Option<&Verdict>,
) -> Result<(), Faults> {
    let may_be_orders = match header.price.per {
        Per::LineOrOrder | Per::Order => true,
        Per::Either => verdict.is_none_or(|verdict| verdict.are_totals),
        Per::Unit | Per::LikelyUnit | Per::Line => false,
    };
    let Some(start) = may_be_orders.then(|| evidence::repeats_order_totals(table)).flatten() else {
        return Ok(());
    };
    let (title, line) = (header.title(header.price.column), line_number(text, start));
    let name = Excerpt(&title);
    let cause = format_args!(
        "must name the header for the price of one unit (price=HEADER) or of a whole line (line_total=HEADER): {name} is the same on each row of an order, as on line {line}, and so looks like the order's total"
    );
    Err(Faults::one("columns", cause))
}

fn what(are_totals: bool) -> &'static str {
    if are_totals { "a line's total" } else { "the price of one unit" }
}

fn proof(verdict: &Verdict, header: &Header, text: &str) -> String {
    let line = |start| line_number(text, start);
    match verdict.proof {
        Proof::Rows(a, b) => format!("as lines {} and {} show", line(a.min(b)), line(a.max(b))),
        Proof::Column(column, start) => {
            format!("as {} shows on line {}", Excerpt(&header.title(column)), line(start))
        }
    }
}
