//! What is about to change by itself: budgets that run out, and dates that come up.

use haggle_app::{PromotionOrder, PromotionSearch};
use haggle_domain::promotion::{Promotion, Status};
use jiff::SignedDuration;
use maud::{Markup, html};

use crate::promotions::describing::standing::{share_used, usage};
use crate::visitor::Visitor;
use crate::words::zoned;

const SHOWN: u16 = 5;
/// Of those that run low, from which the lowest are shown.
const WEIGHED: u16 = 50;
const SOON: SignedDuration = SignedDuration::from_hours(14 * 24);

pub(super) async fn cards(visitor: &Visitor) -> haggle_app::Result<Markup> {
    let find = |status, order, is_running_low, limit| {
        let search =
            PromotionSearch { status: Some(status), order, is_running_low, ..Default::default() };
        visitor.app.search_promotions(&visitor.caller, search, 0, limit)
    };
    let mut low = find(Status::Active, PromotionOrder::MostUsed, true, WEIGHED).await?;
    low.sort_by_key(|promotion| std::cmp::Reverse(share_used(promotion)));
    low.truncate(SHOWN.into());
    let starting = find(Status::Scheduled, PromotionOrder::StartDate, false, SHOWN).await?;
    let ending = find(Status::Active, PromotionOrder::EndDate, false, SHOWN).await?;

    let now = visitor.app.now();
    let dated = |promotions: &[Promotion], starts: bool| -> Vec<_> {
        let entry = |promotion: &Promotion| {
            let schedule = &promotion.definition.schedule;
            let at = if starts { schedule.starts_at } else { schedule.ends_at };
            let at = at.filter(|at| at.duration_since(now) <= SOON)?;
            Some(entry(promotion, html! { small { (zoned(at, &schedule.zone())) } }))
        };
        promotions.iter().filter_map(entry).collect()
    };
    let low: Vec<_> = low
        .iter()
        .map(|promotion| entry(promotion, html! { div.usage { (usage(promotion)) } }))
        .collect();
    Ok(html! {
        (list("Running low", "status=ACTIVE&low=on", "No budget or limit is four fifths used.", &low))
        (list("Starting soon", "status=SCHEDULED&sort=START_DATE", "Nothing starts in the next two weeks.", &dated(&starting, true)))
        (list("Ending soon", "status=ACTIVE&sort=END_DATE", "Nothing ends in the next two weeks.", &dated(&ending, false)))
    })
}

fn entry(promotion: &Promotion, detail: Markup) -> Markup {
    html! { li { a.name href={ "/promotions/" (promotion.id) } { (promotion.definition.name.preferred()) } (detail) } }
}

fn list(title: &str, query: &str, none: &str, entries: &[Markup]) -> Markup {
    html! {
        section.card {
            div.card-head {
                h2 { (title) }
                @if entries.len() == usize::from(SHOWN) { a.more href={ "/promotions?" (query) } { "See all" span.unseen { ": " (title) } } }
            }
            @if entries.is_empty() { p.hint { (none) } } @else { ul.entries { @for entry in entries { (entry) } } }
        }
    }
}
