//! What a promotion added.

use haggle_domain::lift::{Estimate, Lift};
use haggle_domain::{Named, PromotionId};
use haggle_proto as pb;

use super::{write_count, write_enum};

pub fn write(id: PromotionId, percent: u32, lifts: &[Lift]) -> pb::PromotionLift {
    let currencies = lifts.iter().map(|lift| pb::promotion_lift::Currency {
        currency: lift.currency.to_string(),
        offered_customers: write_count(lift.offered_customers),
        held_out_customers: write_count(lift.held_out_customers),
        revenue: Some(write_estimate(lift.revenue)),
        orders: Some(write_estimate(lift.orders)),
    });
    pb::PromotionLift {
        promotion_id: id.to_string(),
        holdout_percent: write_count(percent),
        currencies: currencies.collect(),
    }
}

fn write_estimate(estimate: Estimate) -> pb::promotion_lift::Estimate {
    pb::promotion_lift::Estimate {
        offered: estimate.offered.to_string(),
        held_out: estimate.held_out.to_string(),
        added: estimate.added.to_string(),
        margin: estimate.margin.to_string(),
        verdict: write_enum::<pb::promotion_lift::Verdict>(estimate.verdict.name()),
    }
}
