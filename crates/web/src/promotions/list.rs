//! All promotions: by status, searched, filtered and sorted.

use haggle_app::{Permission, PromotionOrder};
use haggle_domain::Named;
use haggle_domain::promotion::{Kind, Status, Trigger};

use maud::{Markup, html};

use super::bulk;
use super::describing::rows;

use crate::controls::named_options;
use crate::form::{Form, Reader};
use crate::layout::{empty, heading};
use crate::problem::Outcome;

use crate::visitor::Visitor;
use crate::words::{count, label};

const PAGE_SIZE: u16 = 25;
/// Those that are folded away until they are used.
const FILTERS: [&str; 7] = ["type", "trigger", "from", "until", "ends_from", "ends_until", "low"];
const TABS: [Status; 6] = [
    Status::Active,
    Status::Scheduled,
    Status::Paused,
    Status::Draft,
    Status::Expired,
    Status::Archived,
];

pub(super) async fn show(visitor: Visitor) -> Outcome {
    let (app, caller, mut query) = (&visitor.app, &visitor.caller, visitor.query.clone());
    let mut reader = Reader::new(&visitor.query);
    let asked = super::query::read(&mut reader, &visitor.zone);
    query.faults = reader.faults;
    let (counts, search) =
        (app.count_queried_promotions(caller, asked.clone()).await?, &asked.search);
    let count_of = |tab: Option<Status>| -> u64 {
        let is_in = |status| tab.map_or(status != Status::Archived, |tab| tab == status);
        counts.iter().filter(|(status, _)| is_in(*status)).map(|(_, found)| found).sum()
    };
    let pages = Pages::new(query.get("page"), count_of(search.status));
    let found = app.query_promotions(caller, asked.clone(), pages.skipped(), PAGE_SIZE).await?;

    let is_narrowed = query.flag("q") || FILTERS.iter().any(|name| query.flag(name));
    let body = html! {
        (heading(None, "Promotions", buttons(&visitor)))
        section.card.flush.with-menus {
            div.toolbar {
                nav.tabs aria-label="Status" {
                    @for tab in [None].into_iter().chain(TABS.map(Some)) {
                        a href=(visitor.link_with(&[("status", tab.map_or("", Named::name)), ("page", "")])) aria-current=[(tab == search.status).then_some("page")] {
                            (tab.map_or("All".into(), |tab| label(tab.name()))) " " span.count { (count(count_of(tab))) }
                        }
                    }
                }
            }
            (finder(&query))
            @if !found.is_empty() {
                (rows::table(&visitor, &found).await?)
            } @else if is_narrowed {
                (empty("Nothing matches that search", "Try fewer words or filters, or another tab.", html! { a.button href="/promotions" { "Show all" } }))
            } @else if let Some(status) = search.status {
                (empty(&format!("No {} promotions", status.name().to_lowercase()), "The other tabs may have some.", html! {}))
            } @else {
                (first_promotion(&visitor))
            }
        }
        @if !found.is_empty() { (bulk::bar(&visitor, search.status, pages.rows, found.len())) }
        (pages.links(&visitor))
    };
    Ok(visitor.page("Promotions", body))
}

pub(crate) fn first_promotion(visitor: &Visitor) -> Markup {
    let advice = "Take a percentage or an amount off, give an item away, or make shipping free.";
    empty("Create your first promotion", advice, create(visitor))
}

fn create(visitor: &Visitor) -> Markup {
    html! { @if visitor.may(Permission::PromotionCreate) { a.button.primary href="/promotions/new" { "Create promotion" } } }
}

fn buttons(visitor: &Visitor) -> Markup {
    html! {
        @if visitor.may(Permission::PromotionView) { a.button href="/promotions/export" download { "Export" } }
        @if visitor.may(Permission::PromotionCreate) && visitor.may(Permission::PromotionUpdate) { a.button href="/promotions/import" { "Import" } }
        (create(visitor))
    }
}

fn finder(query: &Form) -> Markup {
    let kinds = [
        ("", "Any"),
        (Kind::Standard.name(), "Discount"),
        (Kind::BuyGet.name(), "Buy X get Y"),
        (Kind::Bundle.name(), "Bundle"),
        (Kind::Campaign.name(), "Campaign"),
    ];
    let triggers = [
        ("", "Either way"),
        (Trigger::Automatic.name(), "Automatically"),
        (Trigger::Code.name(), "With a code"),
    ];
    html! {
        form.finder role="search" aria-label="Promotions" {
            (query.hidden("status"))
            input type="search" name="q" value=(query.get("q")) maxlength="200" placeholder="Name or code" aria-label="Search by name or code";
            select name="sort" aria-label="Sort by" data-submits {
                @for (order, text) in named_options::<PromotionOrder>(None) {
                    option value=(order) selected[order == query.get("sort")] { "Sort: " (text) }
                }
            }
            button { "Search" }
            details open[FILTERS.iter().any(|name| query.flag(name))] {
                summary { "Filters" }
                div.refine {
                    (query.field("type", "Type").options(kinds))
                    (query.field("trigger", "Applies").options(triggers))
                    (query.field("from", "Runs between").of_type("date"))
                    (query.field("until", "And").of_type("date"))
                    (query.field("ends_from", "Ends between").of_type("date"))
                    (query.field("ends_until", "And by").of_type("date"))
                    (query.check("low", "Running low", ""))
                    button { "Filter" }
                }
            }
        }
    }
}

/// Numbered, since the list can be in any order.
struct Pages {
    /// From 1. One past the end, as after archiving the last row, is read as the last.
    current: u64,
    rows: u64,
}

impl Pages {
    const SIZE: u64 = PAGE_SIZE as u64;

    fn new(asked: &str, rows: u64) -> Self {
        Self {
            current: asked.parse().unwrap_or(1).clamp(1, rows.div_ceil(Self::SIZE).max(1)),
            rows,
        }
    }

    fn skipped(&self) -> u32 {
        ((self.current - 1) * Self::SIZE).try_into().unwrap_or(u32::MAX)
    }

    fn links(&self, visitor: &Visitor) -> Markup {
        let link = |page: u64| visitor.link_with(&[("page", &page.to_string())]);
        let last_row = self.rows.min(self.current * Self::SIZE);
        html! {
            @if self.rows > Self::SIZE {
                nav.pager aria-label="Pages" {
                    span.hint { (count(u64::from(self.skipped()) + 1)) " to " (count(last_row)) " of " (count(self.rows)) }
                    @if self.current > 1 { a.button rel="prev" href=(link(self.current - 1)) { "Previous page" } }
                    @if last_row < self.rows { a.button rel="next" href=(link(self.current + 1)) { "Next page" } }
                }
            }
        }
    }
}
