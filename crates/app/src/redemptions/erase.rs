//! Forgetting a customer.

use std::collections::BTreeSet;
use std::sync::Arc;

use haggle_domain::redemption::Allowance;
use haggle_domain::{CustomerId, Faults, MerchantId, OrderId, PromotionId};
use haggle_store::{CustomerOrders, OrderWrite, Session};
use jiff::Timestamp;

use crate::{App, Caller, Permission, Result};

/// Orders in one transaction.
const BATCH: usize = 20;
/// With more, the id is likely one that many shoppers share, such as a shop's own phone number.
const MAX_ALIASES: usize = 100;
const MAX_LISTED: usize = 1_000;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Erasure {
    /// How many had an erased id.
    pub orders: usize,
    /// The other ids on the customer's orders.
    pub linked_ids: Vec<CustomerId>,
    pub rules: Vec<RuleMention>,
}

/// A promotion's rule that still names an erased id.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RuleMention {
    pub promotion_id: PromotionId,
    /// The rule's set.
    pub field: &'static str,
    pub attribute: String,
    pub customer_id: CustomerId,
}

impl App {
    /// [`Self::erase`] for one id, which gives only the count of orders.
    pub async fn erase_customer(
        &self,
        caller: &Caller,
        customer: Result<CustomerId, Faults>,
    ) -> Result<usize> {
        Ok(self.erase(caller, customer, false).await?.orders)
    }

    /// Takes the id, and with `with_aliases` its linked ids, off all that is stored, and drops their
    /// orders' carts. If it fails partway, repeating it does the rest.
    pub async fn erase(
        &self,
        caller: &Caller,
        customer: Result<CustomerId, Faults>,
        with_aliases: bool,
    ) -> Result<Erasure> {
        let (merchant, customer) = (caller.require(Permission::RedemptionWrite)?, customer?);
        let CustomerOrders { orders: linking, linked_ids, .. } =
            self.orders_of(&merchant, &customer).await?;
        if with_aliases && linked_ids.len() > MAX_ALIASES {
            let cause = format_args!(
                "would erase {} other ids, and the limit is {MAX_ALIASES}; do many shoppers share this id?",
                linked_ids.len()
            );
            return Err(Faults::one("with_aliases", cause).into());
        }
        let aliases = linked_ids.iter().filter(|_| with_aliases);
        let ids: Arc<[_]> = aliases.clone().chain([&customer]).cloned().collect();

        // The orders that link the ids go last, so that a repeat still finds every alias.
        let mut erased = BTreeSet::new();
        for alias in aliases {
            self.erase_id(&merchant, alias, &ids, &linking, &mut erased).await?;
        }
        for id in ids.iter().rev() {
            self.erase_id(&merchant, id, &ids, &BTreeSet::new(), &mut erased).await?;
        }
        let finish = self.office(&merchant).patient().run(move |store| {
            if !store.overwrite_deleted_data()? {
                tracing::warn!(
                    "a long read keeps an erased id in SQLite's log until that is reused"
                );
            }
            store.snapshot(|session| rules_that_name(session, &merchant, &ids))
        });
        let linked_ids = linked_ids.into_iter().take(MAX_LISTED).collect();
        Ok(Erasure { orders: erased.len(), linked_ids, rules: finish.await? })
    }

    /// The other ids on the customer's orders, for whoever is about to erase them.
    pub async fn linked_ids(&self, caller: &Caller, id: &CustomerId) -> Result<Vec<CustomerId>> {
        let merchant = caller.require(Permission::RedemptionWrite)?;
        Ok(self.orders_of(&merchant, id).await?.linked_ids.into_iter().take(MAX_LISTED).collect())
    }

    async fn orders_of(&self, merchant: &MerchantId, id: &CustomerId) -> Result<CustomerOrders> {
        let (merchant, id) = (merchant.clone(), id.clone());
        let database = self.office(&merchant).patient();
        database.query(move |session| Ok(session.orders_of_customer(&merchant, &id)?)).await
    }

    /// Erases `id` from all but the orders to `spare`. Each of its orders loses all of `ids`.
    async fn erase_id(
        &self,
        merchant: &MerchantId,
        id: &CustomerId,
        ids: &Arc<[CustomerId]>,
        spare: &BTreeSet<OrderId>,
        erased: &mut BTreeSet<OrderId>,
    ) -> Result<()> {
        let orders = Vec::from_iter(&self.orders_of(merchant, id).await?.orders - spare);
        for batch in orders.chunks(BATCH) {
            let (owner, ids, batch, now) =
                (merchant.clone(), ids.clone(), batch.to_vec(), self.now());
            let write =
                move |session: &mut Session<'_>| erase_orders(session, &owner, &batch, &ids, now);
            self.office(merchant).write(write).await?;
        }
        erased.extend(orders);
        // In a transaction of its own: a checkout locks a code first, and a customer's counter after.
        let (owner, id) = (merchant.clone(), id.clone());
        self.office(merchant).write(move |session| Ok(session.erase_customer(&owner, &id)?)).await
    }
}

fn erase_orders(
    session: &mut Session<'_>,
    merchant: &MerchantId,
    orders: &[OrderId],
    ids: &[CustomerId],
    now: Timestamp,
) -> Result<()> {
    let mut changes = Vec::new();
    for order in orders {
        let Some(before) = session.redemption(merchant, order)? else { continue };
        let aliases: Vec<_> =
            before.aliases().iter().filter(|id| !ids.contains(id)).cloned().collect();
        let after = ids.iter().fold(before.redemption.clone(), |order, id| order.erased(id));
        changes.push((after, aliases, before.history().erased(), before));
    }
    let writes = changes.iter().map(|(after, aliases, history, before)| {
        OrderWrite::new(Some(before), after, now).with_cart(aliases, None).with_history(history)
    });
    session.write_orders(merchant, &writes.collect::<Vec<_>>(), |_, _| Allowance::default())?;
    orders.iter().try_for_each(|order| session.erase_amendments(merchant, order))?;
    Ok(ids.iter().try_for_each(|id| session.drop_unused_counters(merchant, id))?)
}

fn rules_that_name(
    session: &mut Session<'_>,
    merchant: &MerchantId,
    ids: &[CustomerId],
) -> Result<Vec<RuleMention>> {
    let mut mentions = Vec::new();
    for id in ids {
        let suspects = session.promotions_that_may_name(merchant, id)?;
        for suspects in suspects.chunks(100) {
            for promotion in session.readable_promotions(merchant, suspects)?.0 {
                promotion.definition.each_test(|field, rule, on_lines| {
                    let is_id =
                        |value: &String| value.parse().is_ok_and(|named: CustomerId| named == *id);
                    // A product may well have the number that a customer has.
                    if !(on_lines && rule.attribute.starts_with("item."))
                        && mentions.len() < MAX_LISTED
                        && rule.values.iter().any(is_id)
                    {
                        let (attribute, customer_id) = (rule.attribute.clone(), id.clone());
                        mentions.push(RuleMention {
                            promotion_id: promotion.id,
                            field,
                            attribute,
                            customer_id,
                        });
                    }
                });
            }
        }
    }
    Ok(mentions)
}
