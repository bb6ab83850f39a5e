//! Promotions as rows of a table.

use haggle_app::Permission;

use haggle_domain::promotion::{Definition, Promotion, Trigger};
use jiff::Timestamp;
use maud::{Markup, html};

use super::headline::headline;
use super::standing::{Standings, campaign_among, campaigns_of, usage};

use crate::promotions::actions;
use crate::range::last_day;
use crate::visitor::Visitor;
use crate::words::{day, zone_name};

/// With each one's buttons, and a box that ticks it for the form `bulk`.
pub(crate) async fn table(
    visitor: &Visitor,
    promotions: &[Promotion],
) -> haggle_app::Result<Markup> {
    let (standings, campaigns) =
        (Standings::of(visitor, promotions).await?, campaigns_of(visitor, promotions).await?);
    let (here, may_tick) = (visitor.link_with(&[]), visitor.may(Permission::PromotionUpdate));
    Ok(html! {
        table.listing.ticked[may_tick] {
            thead {
                tr {
                    @if may_tick { th.tick { label { input type="checkbox" data-tick-all hidden; span { "Select all on this page" } } } }
                    th { "Promotion" } th { "Status" } th { "Dates" } th { "Used" } th { span.unseen { "Actions" } }
                }
            }
            tbody {
                @for promotion in promotions {
                    tr {
                        @if may_tick {
                            td.tick { input type="checkbox" form="bulk" name="id" value=(promotion.id) aria-label={ "Select " (promotion.definition.name.preferred()) }; }
                        }
                        (cells(&standings, promotion, campaign_among(&campaigns, promotion)))
                        td.dates { (dates(&promotion.definition, visitor.app.now())) }
                        td.usage { (usage(promotion)) }
                        td.wide { (first_and_menu(promotion, &actions::buttons(visitor, promotion, &here, "quiet"))) }
                    }
                }
            }
        }
    })
}

fn first_and_menu(promotion: &Promotion, buttons: &[Markup]) -> Markup {
    html! {
        div.actions {
            @if let Some((first, others)) = buttons.split_first() {
                (first)
                @if !others.is_empty() {
                    details.menu {
                        summary aria-label={ "More for " (promotion.definition.name.preferred()) } { "More" }
                        div.stack { @for button in others { (button) } }
                    }
                }
            }
        }
    }
}

pub(crate) async fn brief_table(
    visitor: &Visitor,
    promotions: &[Promotion],
) -> haggle_app::Result<Markup> {
    let standings = Standings::of(visitor, promotions).await?;
    Ok(html! {
        table.listing {
            thead { tr { th { "Promotion" } th { "Status" } th { "Used" } } }
            tbody { @for promotion in promotions { tr { (cells(&standings, promotion, None)) td.usage { (usage(promotion)) } } } }
        }
    })
}

/// Its name and its status.
fn cells(standings: &Standings, promotion: &Promotion, campaign: Option<&Promotion>) -> Markup {
    let definition = &promotion.definition;
    html! {
        td.main {
            a.name href={ "/promotions/" (promotion.id) } { (definition.name.preferred()) }
            @match (&definition.code, definition.trigger()) {
                (Some(code), _) => { " " code { (code) } }
                (None, Trigger::Code) => { " " code { "single-use codes" } }
                (None, Trigger::Automatic) => {}
            }
            small { (headline(definition)) @if let Some(campaign) = campaign { " · In " (campaign.definition.name.preferred()) } }
        }
        td { (standings.noted_badge(promotion)) }
    }
}

fn dates(Definition { schedule, campaign_id, .. }: &Definition, now: Timestamp) -> Markup {
    let no_end = if campaign_id.is_some() { "Ends with its campaign" } else { "No end date" };
    let zone = schedule.zone();
    let last = |end| last_day(end, &zone).unwrap_or_else(|| zone.to_datetime(end).date());
    html! {
        div title={ "In " (zone_name(&zone)) } {
            @if let Some(start) = schedule.starts_at { span { "From " (day(zone.to_datetime(start).date())) } " " }
            span { @match schedule.ends_at { Some(end) => { (if schedule.has_ended(now) { "Ended " } else { "Ends " }) (day(last(end))) }, None => (no_end) } }
        }
    }
}
