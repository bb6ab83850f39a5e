//! Promotions as rows of a table.

use haggle_app::Permission;
use haggle_domain::Named;
use haggle_domain::promotion::{Definition, Promotion, Status, Trigger};
use jiff::Timestamp;
use maud::{Markup, html};

use super::form_values::last_day;
use super::standing::{campaign_among, usage, why_stopped};
use super::{actions, headline};
use crate::layout::badge;
use crate::visitor::Visitor;
use crate::words::{day, zone_name};

/// With each one's buttons, and a box that ticks it for the form `bulk`.
pub(super) fn table(
    visitor: &Visitor,
    promotions: &[Promotion],
    campaigns: &[Promotion],
) -> Markup {
    let (here, may_tick) = (visitor.link_with(&[]), visitor.may(Permission::PromotionUpdate));
    html! {
        table.listing.ticked[may_tick] {
            thead {
                tr {
                    @if may_tick { th.tick { span.unseen { "Select" } input type="checkbox" data-tick-all aria-label="Select all on this page" hidden; } }
                    th { "Promotion" } th { "Status" } th { "Dates" } th { "Used" } th { span.unseen { "Actions" } }
                }
            }
            tbody {
                @for promotion in promotions {
                    tr {
                        @if may_tick {
                            td.tick { input type="checkbox" form="bulk" name="id" value=(promotion.id) aria-label={ "Select " (promotion.definition.name.preferred()) }; }
                        }
                        (cells(visitor, promotion, campaign_among(campaigns, promotion)))
                        td.dates { (dates(&promotion.definition, visitor.app.now())) }
                        td.usage { (usage(promotion)) }
                        td.wide { div.actions { (actions::buttons(visitor, promotion, &here, "quiet")) } }
                    }
                }
            }
        }
    }
}

pub(crate) fn brief_table(visitor: &Visitor, promotions: &[Promotion]) -> Markup {
    html! {
        table.listing {
            thead { tr { th { "Promotion" } th { "Status" } th { "Used" } } }
            tbody { @for promotion in promotions { tr { (cells(visitor, promotion, None)) td.usage { (usage(promotion)) } } } }
        }
    }
}

/// Its name and its status.
fn cells(visitor: &Visitor, promotion: &Promotion, campaign: Option<&Promotion>) -> Markup {
    let (definition, now) = (&promotion.definition, visitor.app.now());
    let status = promotion.status(now);
    let note = match why_stopped(promotion, None, now) {
        _ if status != Status::Active => None,
        Some(_) => Some("Budget spent"),
        None if campaign.is_some_and(|parent| {
            matches!(parent.status(now), Status::Draft | Status::Scheduled)
        }) =>
        {
            Some("Campaign not started")
        }
        None => why_stopped(promotion, campaign, now).map(|_| "Campaign stopped"),
    };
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
        td { (badge(status.name())) @if let Some(note) = note { small.warning.unbroken { (note) } } }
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
