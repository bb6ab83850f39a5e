//! Why a member got no units: others had them, or it could have saved nothing anyway.

use smallvec::SmallVec;

use super::{Group, Member};
use crate::effort::Effort;
use crate::pricing::Reason;
use crate::pricing::discount::basket::Basket;
use crate::pricing::discount::bundle::planning::set_incomplete;
use crate::pricing::division::{self, Steps};
use crate::pricing::rejection::{Miss, Winners};

/// To learn whether any set saves. They are its own, so that a reason never changes an amount.
const STEPS: usize = 20_000;

impl<'a> Group<'a, '_> {
    /// Gives a reason to those that have no units and may be asked why.
    pub(crate) fn explain_losers(&mut self, basket: &Basket<'_>) {
        let needs_reason = |member: &Member<'a>| {
            let is_asked =
                self.calculation.may_report(member.promotion.candidate, Reason::SetIncomplete);
            is_asked && member.miss.is_none() && member.plan.picks.is_empty()
        };
        let losers: Vec<_> =
            (0..self.members.len()).filter(|&at| needs_reason(&self.members[at])).collect();
        if losers.is_empty() {
            return;
        }
        self.supply.lots.iter_mut().for_each(|lot| lot.otherwise = 0);
        let mut owners = vec![SmallVec::<[usize; 2]>::new(); basket.len()];
        for (index, member) in self.members.iter().enumerate() {
            member.plan.picks.iter().for_each(|pick| owners[pick.line].push(index));
        }
        for loser in losers.into_iter().take_while(|_| !self.calculation.effort().ran_out()) {
            let miss = self.wanted_lots(&self.members[loser], basket).map(|lots| {
                let lines = lots.into_iter().map(|lot| self.supply.portions[lot].line);
                self.outbid_by(lines.flat_map(|line| owners[line].iter().copied()).collect())
            });
            self.members[loser].miss = Some(miss.unwrap_or_else(|miss| miss));
        }
    }

    /// The lots with which it could have saved something, had it been alone.
    fn wanted_lots(
        &self,
        member: &Member<'a>,
        basket: &Basket<'_>,
    ) -> Result<Vec<usize>, Miss<'a>> {
        let (mut wanted, effort) = (Vec::new(), self.calculation.effort());
        effort.spend(Effort::PORTION * member.plan.targets.len());
        let Some(bundle) = member.bundle.map(|bundle| &self.bundles[bundle]) else {
            member.each_saving(&self.supply, basket, |lot, saving| {
                wanted.extend((saving > 0).then_some(lot))
            });
            return if wanted.is_empty() { Err(Miss::NothingToDiscount) } else { Ok(wanted) };
        };
        let (lots, steps) = (&self.supply.lots, Steps::new(STEPS));
        let sample = self.supply.sample(bundle, effort);
        if sample.missing() > 0 {
            return Err(set_incomplete(self.calculation, &member.promotion, basket));
        }
        let saves = sample.saving(bundle, lots) > 0
            || !division::divide(lots, std::slice::from_ref(bundle), &steps).sets.is_empty();
        effort.spend(STEPS - steps.left());
        if saves {
            Ok(bundle.fits.iter().map(|fit| fit.lot).collect())
        } else {
            Err(Miss::NothingToDiscount)
        }
    }

    fn outbid_by(&self, mut winners: Vec<usize>) -> Miss<'a> {
        winners.sort_unstable();
        winners.dedup();
        let name =
            |nth: usize| Some(&self.members[*winners.get(nth)?].promotion.candidate.listing.name);
        match name(0) {
            Some(first) => Miss::Outbid(Winners { first, second: name(1), count: winners.len() }),
            None => Miss::NothingToDiscount,
        }
    }
}
