//! Pricing one option: each promotion in turn, on what the earlier ones left.

use foldhash::HashMap;

use super::competing::compete;
use super::run::Run;
use crate::pricing::candidates::calculation::Calculation;
use crate::pricing::candidates::eligible::{CampaignSpend, Eligible};
use crate::pricing::discount::attempt::{apply, attempt, note};
use crate::pricing::discount::basket::Basket;
use crate::pricing::discount::plan::Plan;
use crate::promotion::{Base, Discount, Target};

/// The promotions all combine, and are in order of application.
pub(crate) fn price_in_turn<'a>(
    calculation: &Calculation<'a>,
    promotions: &[Eligible<'a>],
) -> Run<'a> {
    let mut run = Run::default();
    if promotions.is_empty() {
        return run;
    }
    run.applied.reserve(promotions.len().min(1024));
    let mut basket = Basket::new(calculation.request.cart, calculation.effort());
    let (mut plan, mut campaign_spend) = (Plan::default(), CampaignSpend::default());
    let mut groups = groups(promotions);
    for turn in promotions.chunk_by(|a, b| a.deal.target == b.deal.target) {
        let adds_up = |promotion: &Eligible<'_>| {
            matches!(promotion.deal.discount, Discount::Percentage(_, Base::StartOfTurn))
        };
        if turn[0].deal.target == Target::Order && turn.iter().any(adds_up) {
            basket.begin_turn();
        }
        for promotion in turn.iter().take_while(|_| !calculation.effort().ran_out()) {
            if let Some(name) = promotion.deal.combining.one_per_unit() {
                // A group takes the turn of its first member.
                if let Some(members) = groups.remove(name) {
                    compete(calculation, &members, &mut basket, &mut campaign_spend, &mut run);
                }
                continue;
            }
            let outcome = attempt(calculation, promotion, &basket, &campaign_spend, &mut plan);
            if let Some(note) = note(calculation, promotion, outcome, &plan, &campaign_spend) {
                run.notes.push(note);
            }
            if outcome.is_ok() {
                run.total += plan.total;
                run.applied.push(apply(
                    calculation,
                    promotion,
                    &mut plan,
                    &mut basket,
                    &mut campaign_spend,
                ));
            }
        }
    }
    run
}

/// The promotions that share each `one_per_unit` name.
fn groups<'a>(promotions: &[Eligible<'a>]) -> HashMap<&'a str, Vec<Eligible<'a>>> {
    let mut groups = HashMap::<_, Vec<_>>::default();
    for promotion in promotions {
        if let Some(name) = promotion.deal.combining.one_per_unit() {
            groups.entry(name).or_default().push(*promotion);
        }
    }
    groups
}
