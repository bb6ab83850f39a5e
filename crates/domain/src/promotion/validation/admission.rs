//! For whom, where and how often a promotion runs.

use super::check::Check;
use crate::Cause;
use crate::promotion::{Definition, Kind, Limits, Terms};
use crate::rule::RuleSet;
use crate::text::fold;

impl Check<'_> {
    pub(super) fn terms(&mut self) -> Option<Terms> {
        let Definition { kind, limits, schedule, location_id, channels, .. } = self.definition;
        let Limits { total, per_customer, per_customer_period, budget, currency: _ } = *limits;
        self.refuse(
            "limits.per_customer_period",
            per_customer_period.is_some() && per_customer.is_none(),
            Cause::NeedsPerCustomerLimit,
        );
        let holdout = self.definition.holdout_percent;
        if holdout.is_some_and(|percent| !(1..=50).contains(&percent)) {
            self.faults.add("holdout_percent", "must be from 1 to 50");
        }
        Some(Terms {
            holdout_percent: holdout.and_then(|percent| percent.try_into().ok()).unwrap_or(0),
            starts_at: schedule.starts_at,
            ends_at: schedule.ends_at,
            calendar: schedule.calendar().map(Box::new),
            total_limit: self.count("limits.total", total),
            per_customer_limit: self.count("limits.per_customer", per_customer),
            period: per_customer_period.map(|period| Box::new((period, schedule.zone()))),
            budget: self.amount("limits.budget", budget),
            location_id: location_id.as_deref().map(Into::into),
            channels: channels.iter().map(|channel| fold(channel)).collect(),
            currency: self.definition.currency(),
            eligibility: self.conditions(RuleSet::Eligibility),
            deal: if *kind == Kind::Campaign { None } else { Some(self.deal()?) },
        })
    }
}
