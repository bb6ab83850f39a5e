//! Comparing each order with the sum of its journal entries.

use std::collections::BTreeMap;

use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::Bool;
use haggle_domain::journal::Figures;
use haggle_domain::{MerchantId, PromotionId};
use uuid::Uuid;

use super::Discrepancy;
use crate::redemption::RedemptionRow;
use crate::schema::redemptions;
use crate::{Error, Session};

const PAGE: i64 = 500;
/// The others are still to be entered.
const IS_ENTERED: &str = "history_version = version AND NOT EXISTS (SELECT 1 FROM journal_queue q
    WHERE q.merchant_id = redemptions.merchant_id AND q.order_id = redemptions.order_id)";

/// Each number by its promotion, if it has one, and its name.
fn numbers(figures: &Figures) -> BTreeMap<(Uuid, String), i64> {
    let mut numbers = BTreeMap::<_, i64>::new();
    let mut add =
        |promotion, name: String, number| *numbers.entry((promotion, name)).or_default() += number;
    add(Uuid::nil(), "minor units paid".into(), figures.paid);
    add(Uuid::nil(), "minor units waived".into(), figures.waived);
    for (item, line) in &figures.lines {
        add(Uuid::nil(), format!("ten-thousandths of line {}", item.line_id), line.quantity);
        add(Uuid::nil(), format!("minor units of line {}", item.line_id), line.subtotal);
        for (source, share) in &line.shares {
            add(
                source.promotion_id.0,
                format!("minor units off line {}", item.line_id),
                share.amount,
            );
        }
    }
    numbers
}

impl Session<'_> {
    pub(super) fn wrong_journals(&mut self) -> Result<Vec<Discrepancy>, Error> {
        let mut found = Vec::new();
        for merchant in redemptions::table
            .select(redemptions::merchant_id)
            .distinct()
            .load::<String>(self.conn)?
        {
            let (merchant, mut after) = (MerchantId::from_stored(&merchant), Some(String::new()));
            while let Some(last) = after {
                after = self.compare_page(&merchant, &last, &mut found)?;
            }
        }
        Ok(found)
    }

    fn compare_page(
        &mut self,
        merchant: &MerchantId,
        after: &str,
        found: &mut Vec<Discrepancy>,
    ) -> Result<Option<String>, Error> {
        use redemptions::{merchant_id, order_id};
        let page =
            redemptions::table.filter(merchant_id.eq(merchant.as_str()).and(order_id.gt(after)));
        let page = page.filter(sql::<Bool>(IS_ENTERED)).order(order_id).limit(PAGE);
        let rows = page.select(RedemptionRow::as_select()).load(self.conn)?;
        let sums =
            self.journal_sums(merchant, &Vec::from_iter(rows.iter().map(|row| &*row.order_id)))?;
        let last = rows.last().map(|row| row.order_id.clone());
        for row in rows {
            let order = match self.read_order(merchant, row) {
                Err(Error::Undecodable(_)) => continue,
                order => order?.into_record(),
            };
            let id = order.redemption.order_id.as_str();
            let entered = sums.get(id).map(|(_, sum)| numbers(sum)).unwrap_or_default();
            let mut both: BTreeMap<_, _> =
                entered.into_iter().map(|(key, stored)| (key, (stored, 0))).collect();
            for (key, actual) in numbers(&Figures::of(&order.redemption, &order.history, None)) {
                both.entry(key).or_default().1 = actual;
            }
            let wrong = both.into_iter().filter(|(_, (stored, actual))| stored != actual);
            found.extend(wrong.map(|((promotion, name), (stored, actual))| Discrepancy {
                merchant_id: merchant.clone(),
                promotion_id: PromotionId(promotion),
                counter: format!("{name} in the journal of order {id}"),
                stored,
                actual,
            }));
        }
        Ok(last)
    }
}
