//! What a promotion with a holdout has added.

use haggle_domain::lift::{Lift, Spending};
use haggle_domain::{Faults, OrderId, PromotionId};
use jiff::SignedDuration;

use crate::promotions::find;
use crate::{App, Caller, Permission, Result};

impl App {
    /// With the percentage that is held out. It reads every order from while the promotion ran, a page
    /// in each turn, so that the merchant's other work goes on.
    pub async fn promotion_lift(
        &self,
        caller: &Caller,
        id: PromotionId,
    ) -> Result<(u32, Vec<Lift>)> {
        let (merchant, now) = (
            caller.require(Permission::PromotionView)?,
            self.now() + SignedDuration::from_micros(1),
        );
        let read = self.read_ledger(merchant.clone(), move |session, merchant| {
            let promotion = find(session, &merchant, id)?;
            Ok((
                promotion.definition.holdout_percent,
                session.times_live(&merchant, &promotion, now)?,
            ))
        });
        let (percent, times) = read.await?;
        let percent = percent
            .ok_or_else(|| Faults::one("id", "names a promotion that has no holdout_percent"))?;
        let mut spending = Spending::default();
        for (period, were_repriced) in
            times.into_iter().flat_map(|it| [(it.clone(), false), (it, true)])
        {
            let mut next = Some((period.start, OrderId::from_stored("")));
            while let Some(after) = next {
                let page = self.read_ledger(merchant.clone(), move |session, merchant| {
                    let next = session.add_spending(
                        &merchant,
                        (&after, period.end),
                        were_repriced,
                        &mut spending,
                    )?;
                    Ok((next, spending))
                });
                (next, spending) = page.await?;
            }
        }
        let percent = percent.unsigned_abs();
        Ok((percent, tokio::task::block_in_place(move || spending.lift(id, percent))))
    }
}
