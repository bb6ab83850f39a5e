//! Replaying the merchant's own committed orders, from the carts that they keep.

use std::collections::HashSet;
use std::ops::Range;

use haggle_domain::cart::Cart;
use haggle_domain::pricing::PricingError;
use haggle_domain::simulation::Replay;
use haggle_domain::{Code, Faults, MerchantId, OrderId, PromotionId};
use haggle_store::OrderKey;
use jiff::Timestamp;
use tokio::runtime::Handle;

use super::{MAX_TRIALS, Simulation, SimulationOptions, as_if_live, begin};
use crate::{App, Caller, Permission, Result};

/// Carts in memory at a time.
const PAGE: u16 = 200;

/// A replay, and what it has left out so far.
struct Progress {
    replay: Replay,
    /// Those that were looked for among the single-use codes.
    known_codes: HashSet<Code>,
    lines: usize,
    in_other_currencies: u64,
    not_priced: u64,
}

impl App {
    /// As [`Self::simulate`], on the orders that were priced within a period.
    pub async fn simulate_kept(
        &self,
        caller: &Caller,
        request: Result<(Vec<PromotionId>, SimulationOptions, Range<Timestamp>), Faults>,
    ) -> Result<Simulation> {
        let merchant = caller.require(Permission::PromotionView)?;
        let (ids, options, period) = request?;
        let owner = merchant.clone();
        let promotions = self
            .office(&merchant)
            .snapshot(move |session| as_if_live(session, &owner, ids))
            .await?;
        let (app, owner) = (self.clone(), merchant.clone());
        let run = self.0.simulations.compute_while_wanted(&merchant, move |wanted| {
            let mut progress = Progress {
                replay: begin(&promotions, &options)?,
                known_codes: HashSet::new(),
                lines: 0,
                in_other_currencies: 0,
                not_priced: 0,
            };
            let mut after =
                Some((period.start.max(app.oldest_kept_cart()), OrderId::from_stored("")));
            while let Some(last) = after {
                let read = app.next_carts(&owner, last, period.end, &mut progress);
                let page = Handle::current().block_on(read)?;
                for ((at, _), cart) in &page {
                    wanted.check()?;
                    progress.price(*at, cart.as_ref(), &options);
                }
                if progress.lines.saturating_mul(promotions.len()) > MAX_TRIALS {
                    return Err(PricingError::TooMuchWork.into());
                }
                after = page.get(usize::from(PAGE) - 1).map(|(key, _)| key.clone());
            }
            Ok(progress.finish())
        });
        run.await
    }

    /// The replay also learns of the single-use codes among theirs.
    async fn next_carts(
        &self,
        merchant: &MerchantId,
        after: OrderKey,
        until: Timestamp,
        progress: &mut Progress,
    ) -> Result<Vec<(OrderKey, Option<Cart>)>> {
        let owner = merchant.clone();
        let read = self
            .office(merchant)
            .query(move |session| Ok(session.kept_carts(&owner, &after, until, PAGE)?));
        let page = read.await?;
        let entered = page.iter().filter_map(|(_, cart)| cart.as_ref()).flat_map(Cart::codes);
        let new = entered.filter(|code| progress.known_codes.insert((*code).clone()));
        let (new, owner): (Vec<_>, _) = (new.cloned().collect(), merchant.clone());
        let found = self
            .office(merchant)
            .query(move |session| Ok(session.codes_like_any(&owner, &new)?))
            .await?;
        super::add_pool(&mut progress.replay, found);
        Ok(page)
    }
}

impl Progress {
    fn price(&mut self, at: Timestamp, cart: Option<&Cart>, options: &SimulationOptions) {
        self.lines += cart.map_or(0, |cart| cart.lines().len());
        match cart {
            Some(cart) if cart.currency() != options.currency => self.in_other_currencies += 1,
            Some(cart) if self.replay.order(cart, at).is_ok() => {}
            _ => self.not_priced += 1,
        }
    }

    fn finish(self) -> Simulation {
        let outcome = self.replay.finish();
        let left_out = [
            (self.in_other_currencies, format!("in another currency than {}", outcome.currency)),
            (self.not_priced, "that could not be priced".into()),
        ];
        let left_out = left_out.into_iter().filter(|(orders, _)| *orders > 0);
        let mut warnings: Vec<_> = left_out
            .map(|(orders, which)| format!("Orders {which} are left out: {orders}."))
            .collect();
        if outcome.total.orders == 0 && warnings.is_empty() {
            warnings.push(
                "No file was given, and no committed order of this period has kept its cart."
                    .into(),
            );
        }
        Simulation {
            outcome,
            skipped: Vec::new(),
            warnings,
            columns: Vec::new(),
            read_as: String::new(),
        }
    }
}
