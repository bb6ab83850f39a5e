//! Finding whatever a customer has read out.

use haggle_domain::redemption::{OrderRecord, Redemption};
use haggle_domain::{Code, CustomerId, MerchantId};
use haggle_store::{Session, StoredCode};

use super::promotions::check_text;
use crate::redemptions::readable_order;
use crate::{App, Caller, Permission, Result};

const MAX_CUSTOMER_CODES: u16 = 50;

/// Of each kind, an exact match first.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Matches {
    pub orders: Vec<Redemption>,
    /// The same orders, with their histories.
    pub records: Vec<OrderRecord>,
    pub customers: Vec<CustomerId>,
    pub codes: Vec<StoredCode>,
}

impl Matches {
    /// Of each kind.
    pub const MAX: usize = 8;
}

impl App {
    /// What has an id that starts with the text, of the kinds that the caller may view.
    pub async fn look_up(&self, caller: &Caller, text: &str) -> Result<Matches> {
        check_text(text)?;
        let (mut matches, text) = (Matches::default(), text.trim());
        if text.is_empty() {
            return Ok(matches);
        }
        if let Ok(merchant) = caller.require(Permission::RedemptionView) {
            let text = text.to_owned();
            let read = self.office(&merchant).snapshot(move |session| {
                Ok((orders(session, &merchant, &text)?, customers(session, &merchant, &text)?))
            });
            (matches.records, matches.customers) = read.await?;
            matches.orders = matches.records.iter().map(|it| it.redemption.clone()).collect();
        }
        let code = Code::entered(text).filter(Code::is_well_formed);
        if let (Ok(merchant), Some(code)) = (caller.require(Permission::PromotionView), code) {
            let read = self.office(&merchant).snapshot(move |session| {
                let mut codes = Vec::from_iter(session.code_meant(&merchant, &code)?);
                add_new(&mut codes, session.codes_starting_with(&merchant, &code, Matches::MAX)?);
                Ok(codes)
            });
            matches.codes = read.await?;
        }
        Ok(matches)
    }

    /// Up to fifty of the codes that only this customer may use.
    pub async fn customer_codes(
        &self,
        caller: &Caller,
        customer: CustomerId,
    ) -> Result<Vec<StoredCode>> {
        let merchant = caller.require(Permission::PromotionView)?;
        let read = self.office(&merchant).snapshot(move |session| {
            Ok(session.customer_codes(&merchant, &customer, MAX_CUSTOMER_CODES)?)
        });
        read.await
    }
}

/// Shops print `#1001`, and people type it with or without the sign.
fn orders(
    session: &mut Session<'_>,
    merchant: &MerchantId,
    text: &str,
) -> Result<Vec<OrderRecord>> {
    let other = text.strip_prefix('#').map_or_else(|| format!("#{text}"), str::to_owned);
    let mut ids = Vec::new();
    for start in [text, &other, &text.to_uppercase(), &text.to_lowercase()] {
        if !start.is_empty() {
            ids.extend(session.orders_starting_with(merchant, start, Matches::MAX)?);
        }
    }
    ids.sort_by_key(|id| id.as_str().len());
    let (mut distinct, mut orders) = (Vec::new(), Vec::new());
    add_new(&mut distinct, ids);
    for id in &distinct {
        orders.extend(readable_order(session, merchant, id)?.map(|found| found.into_record()));
    }
    Ok(orders)
}

/// An e-mail address is stored in lower case, and half of one does not look like one yet.
fn customers(
    session: &mut Session<'_>,
    merchant: &MerchantId,
    text: &str,
) -> Result<Vec<CustomerId>> {
    let mut ids = Vec::new();
    for start in [text, &text.to_lowercase()] {
        add_new(&mut ids, session.customers_starting_with(merchant, start, Matches::MAX)?);
    }
    Ok(ids)
}

fn add_new<T: PartialEq>(found: &mut Vec<T>, more: Vec<T>) {
    for one in more {
        if found.len() < Matches::MAX && !found.contains(&one) {
            found.push(one);
        }
    }
}
