//! The list's filters, as its address has them.

use haggle_app::{PromotionQuery, PromotionSearch};
use jiff::Timestamp;
use jiff::tz::TimeZone;

use crate::form::Reader;
use crate::range::read_days;

pub(super) fn read(reader: &mut Reader<'_>, zone: &TimeZone) -> PromotionQuery {
    let form = reader.form;
    let mut bounds = |names| {
        let period = read_days(reader, names, zone);
        let start = Some(period.start).filter(|at| *at > Timestamp::UNIX_EPOCH);
        (start, Some(period.end).filter(|at| *at < Timestamp::MAX))
    };
    let (runs_after, runs_before) = bounds(["from", "until"]);
    let mut query = PromotionQuery::from(PromotionSearch {
        status: form.choice("status"),
        kind: form.choice("type"),
        trigger: form.choice("trigger"),
        text: form.get("q").into(),
        runs_after,
        runs_before,
        is_running_low: form.flag("low"),
        order: form.choice("sort").unwrap_or_default(),
    });
    (query.ends_after, query.ends_by) = bounds(["ends_from", "ends_until"]);
    query
}
