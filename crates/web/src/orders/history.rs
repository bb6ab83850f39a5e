//! What has happened to an order, newest first.

use haggle_app::OrderStory;
use haggle_domain::redemption::{Change, ChangeKind, ChangedLine, RedemptionStatus};
use haggle_domain::text::list;
use maud::{Markup, html};
use rust_decimal::Decimal;

use crate::actors::Actors;
use crate::receipt::{Receipt, goods_name};
use crate::visitor::Visitor;
use crate::words::{count, money, zoned};

const NAMED_LINES: usize = 10;

pub(super) async fn timeline(
    visitor: &Visitor,
    story: &OrderStory,
    receipt: &Receipt<'_>,
) -> haggle_app::Result<Markup> {
    let (order, changes) = (&story.order, &story.history.changes);
    let actors =
        Actors::named(visitor, changes.iter().map(|change| &change.actor).collect()).await?;
    let entry = |at, title: &str, actor: &str, details: String| {
        let who = Some(actor).filter(|actor| !actor.is_empty()).map(|actor| actors.name(actor));
        let markup = html! {
            li {
                strong { (title) } small { (zoned(at, &visitor.zone)) @if let Some(who) = who { " · " (who) } }
                @if !details.is_empty() { p { (details) } }
            }
        };
        (at, markup)
    };
    let mut entries = Vec::new();
    let mut redeemed = vec![(story.first_redeemed_at, "Held"), (order.redeemed_at, "Held anew")];
    redeemed.dedup_by_key(|(at, _)| *at);
    // One that was committed at once says so itself.
    redeemed
        .retain(|(at, _)| !changes.iter().any(|it| it.kind == ChangeKind::Commit && it.at == *at));
    // Of an order that an earlier release wrote and released, it is not known whether it was a hold.
    if changes.iter().any(|it| it.actor.is_empty()) {
        redeemed.iter_mut().for_each(|(_, title)| *title = "Redeemed");
    }
    entries.extend(redeemed.into_iter().map(|(at, title)| entry(at, title, "", String::new())));
    entries
        .extend(changes.iter().map(|it| entry(it.at, &title(it), &it.actor, details(it, receipt))));
    let lapsed = order.expires_at.filter(|_| order.status == RedemptionStatus::Expired);
    entries.extend(lapsed.map(|at| entry(at, "Hold ran out", "", String::new())));
    entries.sort_by_key(|(at, _)| *at);
    Ok(html! { ol.timeline { @for (_, entry) in entries.iter().rev() { (entry) } } })
}

fn amount(change: &Change, signed: Decimal) -> String {
    money(change.currency, change.currency.sum(signed.abs()).unwrap_or_default())
}

fn title(change: &Change) -> String {
    let paid = change.paid.map(|paid| amount(change, paid));
    match (change.kind, paid) {
        (ChangeKind::Commit, Some(paid)) => format!("Committed at {paid}"),
        (ChangeKind::Commit, None) => "Committed".into(),
        (ChangeKind::Refund, paid) => format!("Refunded {}", paid.unwrap_or_default()),
        (ChangeKind::Return, paid) => {
            let is_exchange = change.lines.iter().any(|line| line.quantity > Decimal::ZERO);
            let money = match (change.paid.unwrap_or_default(), paid.unwrap_or_default()) {
                (difference, _) if difference.is_zero() => "no money changed hands".into(),
                (difference, paid) if difference > Decimal::ZERO => {
                    format!("the shopper paid {paid}")
                }
                (_, paid) => format!("{paid} paid back"),
            };
            format!("{}, {money}", if is_exchange { "Exchanged" } else { "Returned" })
        }
        (ChangeKind::Release, _) => "Released".into(),
        _ => "Amended".into(),
    }
}

fn details(change: &Change, receipt: &Receipt<'_>) -> String {
    let lines = |is_wanted: fn(&Decimal) -> bool| {
        let wanted = change.lines.iter().filter(|line| is_wanted(&line.quantity));
        Some(some_lines(&wanted.collect::<Vec<_>>(), receipt)).filter(|words| !words.is_empty())
    };
    let gone = lines(|units| *units < Decimal::ZERO);
    let mut sentences = Vec::new();
    if change.kind == ChangeKind::Amendment {
        sentences.extend(gone.map(|lines| format!("Removed {lines}.")));
        sentences
            .extend(lines(|units| *units > Decimal::ZERO).map(|lines| format!("Added {lines}.")));
        sentences
            .extend(lines(Decimal::is_zero).map(|lines| format!("Changed the price of {lines}.")));
        if sentences.is_empty() && change.paid.is_some() {
            sentences.push("Its quantities and prices stayed as they were.".into());
        }
        sentences.extend(change.paid.filter(|paid| !paid.is_zero()).map(|paid| {
            let way = if paid > Decimal::ZERO { "rose" } else { "fell" };
            format!("The total {way} by {}.", amount(change, paid))
        }));
        sentences.extend(change.discounts.map(|(before, after)| {
            match [before, after].map(|discount| money(change.currency, discount)) {
                [before, after] if before == after => format!("The discount stayed {after}."),
                [before, after] => format!("The discount went from {before} to {after}."),
            }
        }));
    } else {
        sentences.extend(gone.map(|lines| format!("{lines}.")));
        sentences.extend(
            lines(|units| *units > Decimal::ZERO).map(|lines| format!("Took {lines} instead.")),
        );
    }
    sentences.extend((!change.id.is_empty()).then(|| format!("Reference: {}", change.id)));
    sentences.join(" ")
}

/// A line that an amendment removed goes by its id.
fn some_lines(lines: &[&ChangedLine], receipt: &Receipt<'_>) -> String {
    let named = lines.iter().take(NAMED_LINES).map(|line| {
        let index = receipt.quote.lines.iter().position(|priced| priced.id == line.line_id);
        let name = match (&line.goods, index) {
            ([product, variant], _) if !product.is_empty() => goods_name(product, variant),
            (_, Some(index)) => receipt.line_name(index),
            _ => format!("line {}", line.line_id),
        };
        if line.quantity.is_zero() { name } else { format!("{} × {name}", line.quantity.abs()) }
    });
    let more = lines.len().checked_sub(NAMED_LINES).filter(|more| *more > 0);
    list(named.chain(more.map(|more| format!("{} more", count(more)))), "and")
}
