//! What a file of promotions would do, with whatever gives more discount first.

use haggle_app::{ImportReport, ImportSummary, Imported};
use haggle_domain::Named;
use haggle_domain::promotion::{Change, Status};
use haggle_domain::text::list;
use jiff::tz::TimeZone;
use maud::{Markup, html};

use super::describing::history::{change_in_words, field_name};
use super::describing::warnings::of_widening;
use crate::layout::{self, badge, figures};
use crate::words::{count, counted};

const LISTED: usize = 200;

pub(super) fn card(report: &ImportReport, mark: &str, is_outdated: bool) -> Markup {
    let ImportSummary { created, drafts, updated, unchanged } = report.summary;
    let mut entries: Vec<_> = report.promotions.iter().map(|it| (cautions(it), it)).collect();
    entries.sort_by_key(|(cautions, it)| {
        (!it.makes_every_item_free, cautions.is_empty(), it.status_before.is_none())
    });
    let unlisted = entries.split_off(entries.len().min(LISTED));
    let unlisted_cautions = unlisted.iter().filter(|(cautions, _)| !cautions.is_empty()).count();
    let body = html! {
        @if is_outdated { p.notice.caution { "The file or your promotions have changed since the check, so nothing was imported. This is what it would do now." } }
        (figures(&[("New", count(created)), ("Changed", count(updated)), ("Unchanged", count(unchanged))]))
        @if entries.is_empty() { p { "Your promotions already say what this file says." } } @else {
            p.hint {
                "Nothing has been saved yet. "
                @if created > drafts { "Of the new ones, " (count(created - drafts)) " will have the file's status at once, and not be a draft. " }
                "An import brings no single-use codes and no usage: a new promotion starts with none of its limits or budget used."
            }
            ul.entries.picks tabindex="0" aria-label="Promotions that would change" {
                @for (cautions, promotion) in &entries { (entry(promotion, cautions)) }
            }
            @if !unlisted.is_empty() {
                p.hint { "And " (count(unlisted.len())) " more." @if unlisted_cautions > 0 { " Of those, " (count(unlisted_cautions)) " would give more discount." } }
            }
            noscript { p.hint { "Choose the same file again to import it." } }
            div.buttons { button.primary name="rehearsed" value=(mark) data-busy="Importing…" { "Import " (counted(created + updated, "promotion")) } }
        }
    };
    html! { div data-news { (layout::card("What this file would do", body)) } }
}

fn entry(promotion: &Imported, cautions: &[String]) -> Markup {
    let fields =
        list(promotion.changed_fields.iter().map(|it| field_name(it).to_lowercase()), "and");
    html! {
        li {
            strong { (promotion.name) } " " (badge(promotion.status.name()))
            small {
                @match promotion.status_before {
                    None => "New",
                    Some(_) if fields.is_empty() => "Changes its status",
                    Some(_) => { "Changes: " (fields) }
                }
            }
            @for [field, before, after] in promotion.discount_changes.iter().cloned() {
                small { (change_in_words(&Change { field, before, after }, &TimeZone::UTC)) }
            }
            @for caution in cautions { small.warning { (caution) } }
        }
    }
}

fn cautions(promotion: &Imported) -> Vec<String> {
    let is_live = |status| matches!(status, Status::Active | Status::Scheduled);
    let revival = match promotion.status_before {
        None if promotion.was_deleted => Some("It was deleted, and would come back.".into()),
        Some(before) if !is_live(before) && is_live(promotion.status) => {
            let state = if before == Status::Draft {
                "a draft".into()
            } else {
                before.name().to_lowercase()
            };
            Some(format!("It is {state} now, and would give discounts."))
        }
        None if is_live(promotion.status) => Some("It is new, and would give discounts.".into()),
        _ => None,
    };
    let is_free = promotion.makes_every_item_free && is_live(promotion.status);
    revival
        .into_iter()
        .chain(is_free.then(|| "Whoever gets it pays nothing for any of their items.".into()))
        .chain(promotion.name_before.iter().map(|name| format!("It replaces “{name}”.")))
        .chain(promotion.widenings.iter().map(|it| of_widening(*it).into()))
        .collect()
}
