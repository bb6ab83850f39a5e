//! All promotions, by status.

use haggle_app::{PageRequest, Permission, PromotionFilter};
use haggle_domain::promotion::{Promotion, Status, Trigger};
use haggle_domain::{Code, Named};
use maud::{Markup, html};

use super::{actions, headline};
use crate::layout::{badge, empty, heading, url};
use crate::problem::Outcome;
use crate::visitor::Visitor;
use crate::words::{count, counted, label, money};

const TABS: [Status; 6] = [
    Status::Active,
    Status::Scheduled,
    Status::Paused,
    Status::Draft,
    Status::Expired,
    Status::Archived,
];

pub(super) async fn show(visitor: Visitor) -> Outcome {
    let (app, caller, query) = (&visitor.app, &visitor.caller, &visitor.query);
    let (status, words) = (query.choice::<Status>("status"), query.get("q"));
    let request = PageRequest { size: 25, token: query.get("page").into() };
    let filter = PromotionFilter { status, words: words.into(), ..Default::default() };
    let mut page = app.list_promotions(caller, filter.into(), &request).await?;
    // People search for a code as readily as for a name.
    if let (Ok(code), true) =
        (words.parse::<Code>(), page.items.is_empty() && request.token.is_empty())
    {
        page = app
            .list_promotions(
                caller,
                PromotionFilter { status, code: Some(code), ..Default::default() }.into(),
                &request,
            )
            .await?;
    }
    let counts = app.count_promotions(caller, "").await?;
    let count_of = |tab: Option<Status>| -> u64 {
        counts
            .iter()
            .filter(|(status, _)| tab.map_or(*status != Status::Archived, |tab| tab == *status))
            .map(|(_, n)| n)
            .sum()
    };

    let link = |tab: Option<Status>| {
        url("/promotions", [("status", tab.map_or("", Named::name)), ("q", words)])
    };
    let create = html! { @if visitor.may(Permission::PromotionCreate) { a.button.primary href="/promotions/new" { "Create promotion" } } };
    let body = html! {
        (heading(None, "Promotions", create.clone()))
        section.card.flush {
            div.toolbar {
                nav.tabs aria-label="Status" {
                    @for tab in [None].into_iter().chain(TABS.map(Some)) {
                        a href=(link(tab)) aria-current=[(tab == status).then_some("page")] {
                            (tab.map_or("All".into(), |tab| label(tab.name()))) " " span.count { (count(count_of(tab))) }
                        }
                    }
                }
                form.search role="search" {
                    (query.hidden("status"))
                    input type="search" name="q" value=(words) placeholder="Name or code" aria-label="Search by name or code";
                    button { "Search" }
                }
            }
            @if !page.items.is_empty() {
                table.listing {
                    thead { tr { th { "Promotion" } th { "Status" } th { "Used" } th { span.unseen { "Actions" } } } }
                    tbody { @for promotion in &page.items { (row(&visitor, promotion, &link(status))) } }
                }
            } @else if !words.is_empty() {
                (empty("Nothing matches that search", "Try fewer words, or another tab.", html! { a.button href="/promotions" { "Show all" } }))
            } @else if let Some(status) = status {
                (empty(&format!("No {} promotions", status.name().to_lowercase()), "The other tabs may have some.", html! {}))
            } @else {
                (empty("Create your first promotion", "Take a percentage or an amount off, give an item away, or make shipping free.", create))
            }
        }
        (visitor.pager(&["status", "q"], &page.next_token))
    };
    Ok(visitor.page("Promotions", body))
}

fn row(visitor: &Visitor, promotion: &Promotion, here: &str) -> Markup {
    let definition = &promotion.definition;
    html! {
        tr {
            td.main {
                a.name href={ "/promotions/" (promotion.id) } { (definition.name.preferred()) }
                @match (&definition.code, definition.trigger()) {
                    (Some(code), _) => { " " code { (code) } }
                    (None, Trigger::Code) => { " " code { "single-use codes" } }
                    (None, Trigger::Automatic) => {}
                }
                small { (headline(definition)) }
            }
            td { (badge(promotion.status(visitor.app.now()).name())) }
            td.usage { (usage(promotion)) }
            td.wide { div.actions { (actions::buttons(visitor, promotion, here, "quiet")) } }
        }
    }
}

/// Against its limits, where it has them.
pub(super) fn usage(promotion: &Promotion) -> Markup {
    let (limits, usage, currency) =
        (&promotion.definition.limits, promotion.usage, promotion.definition.currency());
    let budget = limits
        .budget
        .zip(currency)
        .and_then(|(budget, currency)| Some((currency.amount(budget).ok()?, currency)));
    html! {
        @match limits.total {
            Some(total) => label { (count(usage.count)) " of " (counted(total, "order")) progress value=(usage.count) max=(total) {} },
            None => span { (counted(usage.count, "order")) },
        }
        @if let Some((budget, currency)) = budget {
            label {
                (count(currency.format(usage.spent))) " of " (money(currency, budget))
                progress value=(usage.spent.minor()) max=(budget.minor()) {}
            }
        }
    }
}
