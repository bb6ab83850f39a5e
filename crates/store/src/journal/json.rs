//! The stored form of figures and states: lists without names, since every order has some.

use haggle_domain::journal::{Figures, Item, Line, Share, Source, State};
use haggle_domain::{Named, PromotionId};
use jiff::Timestamp;
use uuid::Uuid;

use crate::Error;
use crate::columns::{from_json, from_name, from_text, to_json};

/// Currency, location, channel, whether prices include tax, paid, waived and lines.
type StoredFigures<T> = (T, T, T, bool, i64, i64, Vec<StoredLine<T>>);
/// Id, product, variant, tax rate, whether it is shipping, quantity, subtotal and shares.
type StoredLine<T> = (T, T, T, T, bool, i64, i64, Vec<StoredShare<T>>);
/// Promotion, version, campaign, code, quantity and amount.
type StoredShare<T> = (Uuid, u64, Option<Uuid>, T, i64, i64);
/// Kind, change id, microsecond, whether it had a cart, revision, whether it is late, and figures.
type StoredState<T> = (T, T, i64, bool, u64, bool, StoredFigures<T>);

fn stored<'a>(figures: &'a Figures) -> StoredFigures<&'a str> {
    let share = |(it, share): (&'a Source, &Share)| {
        (
            it.promotion_id.0,
            it.version,
            it.campaign_id.map(|id| id.0),
            &*it.code,
            share.quantity,
            share.amount,
        )
    };
    let line = |(it, line): (&'a Item, &'a Line)| {
        let shares = line.shares.iter().map(share).collect();
        (
            &*it.line_id,
            &*it.product_id,
            &*it.variant_id,
            &*it.tax_rate,
            it.is_shipping,
            line.quantity,
            line.subtotal,
            shares,
        )
    };
    let Figures { currency, location_id, channel, prices_include_tax, paid, waived, lines, .. } =
        figures;
    (
        currency.code(),
        location_id,
        channel,
        *prices_include_tax,
        *paid,
        *waived,
        lines.iter().map(line).collect(),
    )
}

fn figures(
    (currency, location, channel, include_tax, paid, waived, lines): StoredFigures<String>,
) -> Result<Figures, Error> {
    let mut read = Figures::zero(from_text(&currency)?);
    (read.location_id, read.channel, read.prices_include_tax) =
        (location.into(), channel.into(), include_tax);
    (read.paid, read.waived, read.lines) = (paid, waived, lines.into_iter().map(line).collect());
    Ok(read)
}

fn line(
    (id, product, variant, tax_rate, is_shipping, quantity, subtotal, shares): StoredLine<String>,
) -> (Item, Line) {
    let (mut item, mut line) = (Item::default(), Line::default());
    [item.line_id, item.product_id, item.variant_id, item.tax_rate] =
        [id, product, variant, tax_rate].map(Into::into);
    (item.is_shipping, line.quantity, line.subtotal) = (is_shipping, quantity, subtotal);
    for (promotion, version, campaign, code, quantity, amount) in shares {
        let (mut source, mut share) = (Source::new(PromotionId(promotion)), Share::default());
        (source.version, source.campaign_id, source.code) =
            (version, campaign.map(PromotionId), code.into());
        (share.quantity, share.amount) = (quantity, amount);
        line.shares.insert(source, share);
    }
    (item, line)
}

pub(super) fn write_figures(figures: &Figures) -> Result<String, Error> {
    to_json(&stored(figures))
}

pub(super) fn read_figures(json: &str) -> Result<Figures, Error> {
    figures(from_json(json)?)
}

pub(crate) fn write_states(states: &[State]) -> Result<String, Error> {
    let states = states.iter().map(|it| -> StoredState<&str> {
        (
            it.kind.name(),
            &it.change_id,
            it.occurred_at.as_microsecond(),
            it.had_cart,
            it.revision,
            it.is_late,
            stored(&it.figures),
        )
    });
    to_json(&Vec::from_iter(states))
}

pub(super) fn read_states(json: &str) -> Result<Vec<State>, Error> {
    let read = |(kind, change_id, at, had_cart, revision, is_late, stored): StoredState<String>| {
        let at = Timestamp::from_microsecond(at).map_err(Error::unexpected)?;
        let mut state = State::new(from_name(&kind)?, at, figures(stored)?);
        (state.change_id, state.had_cart, state.revision, state.is_late) =
            (change_id, had_cart, revision, is_late);
        Ok(state)
    };
    from_json::<Vec<_>>(json)?.into_iter().map(read).collect()
}
