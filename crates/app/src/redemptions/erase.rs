//! Forgetting a customer.

use haggle_domain::redemption::Allowance;
use haggle_domain::{CustomerId, Faults, MerchantId};
use haggle_store::{OrderWrite, RedemptionFilter, Session};
use jiff::Timestamp;

use crate::{App, Caller, Permission, Result};

/// Orders in one transaction.
const BATCH: u16 = 20;

impl App {
    /// Takes the id and the carts off the customer's orders, and counts those. If it fails partway,
    /// repeating it does the rest.
    pub async fn erase_customer(
        &self,
        caller: &Caller,
        customer: Result<CustomerId, Faults>,
    ) -> Result<usize> {
        let (merchant, customer) = (caller.require(Permission::RedemptionWrite)?, customer?);
        let mut orders = 0;
        loop {
            let (database, owner, customer, now) =
                (self.office(&merchant), merchant.clone(), customer.clone(), self.now());
            let erased =
                database.write(move |session| erase_some(session, &owner, &customer, now)).await?;
            orders += erased;
            if erased < BATCH.into() {
                self.0.caches.peek(&merchant).inspect(|own| own.shoppers.forget_all());
                return Ok(orders);
            }
        }
    }
}

fn erase_some(
    session: &mut Session<'_>,
    merchant: &MerchantId,
    customer: &CustomerId,
    now: Timestamp,
) -> Result<usize> {
    let filter = RedemptionFilter { customer_id: Some(customer.clone()), ..Default::default() };
    let (keys, mut orders) = (session.order_keys(merchant, &filter, now, None, BATCH)?, Vec::new());
    for (_, id) in &keys {
        let Some(before) = session.redemption(merchant, id)? else { continue };
        let aliases: Vec<_> =
            before.aliases().iter().filter(|alias| *alias != customer).cloned().collect();
        orders.push((before.redemption.erased(customer), aliases, before));
    }
    let writes = orders.iter().map(|(after, aliases, before)| {
        OrderWrite::new(Some(before), after, now).with_cart(aliases, None)
    });
    session.write_orders(merchant, &writes.collect::<Vec<_>>(), |_, _| Allowance::default())?;
    keys.iter().try_for_each(|(_, id)| session.erase_amendments(merchant, id))?;
    if keys.len() < BATCH.into() {
        session.erase_customer(merchant, customer)?;
    }
    Ok(keys.len())
}
