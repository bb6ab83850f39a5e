//! Bar charts by day. The bars are SVG and stretch; their labels are HTML and do not.

use jiff::ToSpan;
use jiff::civil::Date;
use maud::{Markup, html};

use crate::words::day;

const MAX_BARS: i32 = 120;
const HEIGHT: u64 = 100;

/// Days that `values` leaves out are zero. A long period gets bars of several days.
pub(crate) fn by_day(
    title: &str,
    period: (Date, Date),
    values: &[(Date, u64)],
    show: impl Fn(u64) -> String,
) -> Markup {
    let (first, last) = period;
    let days = (last - first).get_days().max(0) + 1;
    let per_bar = (days + MAX_BARS - 1) / MAX_BARS;
    let starts = (0..days)
        .step_by(per_bar.unsigned_abs() as usize)
        .map(|offset| first.saturating_add(offset.days()));
    let mut bars: Vec<_> = starts.map(|start| (start, 0_u64)).collect();
    for (date, value) in values {
        if let Some(bar) = usize::try_from((*date - first).get_days() / per_bar)
            .ok()
            .and_then(|at| bars.get_mut(at))
        {
            bar.1 = bar.1.saturating_add(*value);
        }
    }
    let highest = bars.iter().map(|bar| bar.1).max().unwrap_or_default();
    let height =
        |value: u64| (u128::from(value) * u128::from(HEIGHT)).div_ceil(highest.max(1).into());
    let per = if per_bar == 1 { "day".to_owned() } else { format!("{per_bar} days") };
    html! {
        figure.chart {
            figcaption { (title) " per " (per) }
            div.axis { span { (show(highest)) } }
            svg viewBox={ "0 0 " (bars.len() * 10) " " (HEIGHT) } preserveAspectRatio="none" role="img"
                aria-label={ (title) " per " (per) " from " (day(first)) " to " (day(last)) ", at most " (show(highest)) } {
                @for (at, (start, value)) in bars.iter().enumerate().filter(|(_, bar)| bar.1 > 0) {
                    rect x=(at * 10 + 1) y=(u128::from(HEIGHT) - height(*value)) width="8" height=(height(*value)) {
                        title { (day(*start)) ": " (show(*value)) }
                    }
                }
            }
            div.axis { span { (day(first)) } @if last > first { span { (day(last)) } } }
        }
    }
}
