//! Writing whole promotions. Call [`Session::next_revision`] first, in the same transaction.

use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use haggle_domain::money::Currency;
use haggle_domain::promotion::{HistoryEntry, Promotion};
use haggle_domain::rule::RuleSet;
use haggle_domain::{MerchantId, Named, PromotionId};
use jiff::Timestamp;

use super::history::HistoryRow;
use super::rows::{MethodRow, PromotionRow, RuleRow};
use super::versions::Latest;
use crate::columns::{Id, Instant, to_bigint, to_minor};
use crate::connection::{Connection, insert_all};
use crate::schema::{
    change_clock, merchants, promotion_history, promotion_methods, promotion_rules,
    promotion_usage, promotions,
};
use crate::{Error, Session};

/// So many new promotions outdate the planner's statistics.
const LARGE: usize = 2_000;

/// One promotion's change, with its line of history.
#[derive(Clone, Debug)]
pub struct PromotionWrite {
    /// None for a new promotion, or for a deleted one that comes back under its id.
    pub before: Option<Promotion>,
    pub after: Promotion,
    pub history: HistoryEntry,
}

/// The copies of a promotion's limits that stand beside its counters.
#[derive(PartialEq, Insertable, AsChangeset)]
#[diesel(table_name = promotion_usage, treat_none_as_default_value = false, treat_none_as_null = true)]
struct LimitsRow {
    currency: Option<&'static str>,
    total_limit: Option<i64>,
    budget: Option<i64>,
    stamp: Option<i64>,
}

#[derive(Insertable)]
#[diesel(table_name = promotion_usage, treat_none_as_default_value = false)]
struct UsageRow<'a> {
    merchant_id: &'a str,
    promotion_id: Id,
    uses: i64,
    spent: i64,
    version: i64,
    #[diesel(embed)]
    limits: LimitsRow,
}

impl LimitsRow {
    fn new(promotion: &Promotion, stamp: i64) -> Result<Self, Error> {
        let (limits, currency) = (&promotion.definition.limits, promotion.definition.currency());
        let budget = limits.budget.zip(currency).map(|(budget, currency)| currency.amount(budget));
        let budget = budget.transpose().map_err(Error::unexpected)?.map(to_minor);
        Ok(Self {
            currency: currency.map(Currency::code),
            total_limit: limits.total.map(Into::into),
            budget,
            stamp: (limits.total.is_some() || budget.is_some()).then_some(stamp),
        })
    }
}

/// The rows to insert, gathered so that ten thousand promotions take a few dozen statements.
#[derive(Default)]
struct NewRows<'a> {
    promotions: Vec<PromotionRow>,
    usage: Vec<UsageRow<'a>>,
    methods: Vec<MethodRow>,
    rules: Vec<RuleRow>,
    history: Vec<HistoryRow>,
}

impl Session<'_> {
    pub fn save_promotions(
        &mut self,
        merchant: &MerchantId,
        writes: &[PromotionWrite],
    ) -> Result<(), Error> {
        let stamp = change_clock::table.select(change_clock::stamp).get_result(self.conn)?;
        let latest =
            self.latest_versions(merchant, &Vec::from_iter(writes.iter().map(|w| w.after.id)))?;
        self.keep_versions(merchant, &latest, writes.first().map_or(0, |w| w.after.revision))?;
        let (mut rows, mut limits) = (NewRows::default(), Vec::new());
        let mut is_large = false;

        for PromotionWrite { before, after, history } in writes {
            let version = latest.get(&after.id).map_or(1, |latest| latest.number() + 1);
            let (row, new_limits) =
                (PromotionRow::new(merchant, after)?, LimitsRow::new(after, stamp)?);
            rows.history.push(HistoryRow::new(
                merchant,
                after.id,
                after.revision,
                version,
                history,
            )?);
            if before.is_none() && version == 1 {
                let (merchant_id, promotion_id) = (merchant.as_str(), row.id);
                rows.promotions.push(row);
                rows.usage.push(UsageRow {
                    merchant_id,
                    promotion_id,
                    uses: 0,
                    spent: 0,
                    version: 0,
                    limits: new_limits,
                });
                rows.methods.extend(MethodRow::new(merchant, after));
                rows.rules.extend(RuleRow::all(merchant, after)?);
                // In parts, since the rows take as much memory again as the promotions.
                if rows.promotions.len() == LARGE {
                    self.insert_rows(merchant, std::mem::take(&mut rows), !is_large)?;
                    is_large = true;
                }
                continue;
            }
            diesel::update(promotions::table.find((merchant.as_str(), row.id)))
                .set(&row)
                .execute(self.conn)?;
            self.number_version(merchant, after.id, version)?;
            self.clear_changed_parts(merchant, before.as_ref(), after, &mut rows)?;
            let old_limits =
                before.as_ref().map(|before| LimitsRow::new(before, stamp)).transpose()?;
            if old_limits.as_ref() != Some(&new_limits) {
                limits.push((after, old_limits, new_limits));
            }
        }
        self.insert_rows(merchant, rows, false)?;
        self.copy_metadata(merchant, writes, |id| !latest.contains_key(&id))?;
        self.reserve_codes_and_names(merchant, writes)?;
        self.announce_writes(merchant, writes)?;
        self.analyze_if(
            is_large,
            "promotions, promotion_usage, promotion_methods, promotion_rules, promotion_names, codes",
        )?;

        // Last and in id order, as redemptions lock them.
        limits.sort_by_key(|(promotion, ..)| promotion.id);
        limits
            .into_iter()
            .try_for_each(|(after, old, new)| self.change_limits(merchant, after, old, new))
    }

    /// A new limit must hold all that is used, also what recorded sales used beyond the old one.
    fn change_limits(
        &mut self,
        merchant: &MerchantId,
        promotion: &Promotion,
        old: Option<LimitsRow>,
        new: LimitsRow,
    ) -> Result<(), Error> {
        use promotion_usage::{excess_spent, excess_uses, low_since, spent, uses, version};
        let is_new = |differs: fn(&LimitsRow, &LimitsRow) -> bool| {
            old.as_ref().is_none_or(|old| differs(old, &new))
        };
        let has_new_total = is_new(|old, new| old.total_limit != new.total_limit);
        let has_new_budget = is_new(|old, new| old.budget != new.budget);
        let is_recounted = is_new(|old, new| old.currency != new.currency);
        diesel::update(promotion_usage::table.find((merchant.as_str(), Id(promotion.id.0))))
            .set((
                new,
                version.eq(version + 1),
                has_new_total.then(|| (uses.eq(uses + excess_uses), excess_uses.eq(0))),
                is_recounted.then(|| spent.eq(to_minor(promotion.usage.spent))),
                (has_new_budget && !is_recounted).then(|| spent.eq(spent + excess_spent)),
                (has_new_budget || is_recounted).then(|| excess_spent.eq(0)),
                // A new budget can run low in its turn.
                has_new_budget.then(|| low_since.eq(None::<i64>)),
            ))
            .execute(self.conn)?;
        Ok(())
    }

    fn insert_rows(
        &mut self,
        merchant: &MerchantId,
        rows: NewRows<'_>,
        outdates_plans: bool,
    ) -> Result<(), Error> {
        if !rows.promotions.is_empty() {
            let created = merchants::promotions_created + to_bigint(rows.promotions.len() as u64);
            diesel::update(merchants::table.find(merchant.as_str()))
                .set(merchants::promotions_created.eq(created))
                .execute(self.conn)?;
        }
        insert_all!(self.conn, promotions::table, rows.promotions);
        // Before the rows whose foreign keys look into it.
        self.analyze_if(outdates_plans, "promotions")?;
        insert_all!(self.conn, promotion_usage::table, rows.usage);
        insert_all!(self.conn, promotion_methods::table, rows.methods);
        insert_all!(self.conn, promotion_rules::table, rows.rules);
        insert_all!(self.conn, promotion_history::table, rows.history);
        Ok(())
    }

    /// Servers read an import at once, and PostgreSQL would plan that for the tables as they were.
    fn analyze_if(&mut self, is_large: bool, tables: &str) -> Result<(), Error> {
        if let (Connection::Postgres(conn), true) = (&mut *self.conn, is_large) {
            conn.batch_execute(&format!("ANALYZE (SKIP_LOCKED) {tables}"))?;
        }
        Ok(())
    }

    /// Makes room for the method and the rules, where they differ from what is stored.
    fn clear_changed_parts(
        &mut self,
        merchant: &MerchantId,
        before: Option<&Promotion>,
        after: &Promotion,
        rows: &mut NewRows<'_>,
    ) -> Result<(), Error> {
        let (old, new) = (before.map(|before| &before.definition), &after.definition);
        if old.is_none_or(|old| old.method != new.method) {
            diesel::delete(promotion_methods::table.find((merchant.as_str(), Id(after.id.0))))
                .execute(self.conn)?;
            rows.methods.extend(MethodRow::new(merchant, after));
        }
        if old.is_none_or(|old| RuleSet::ALL.iter().any(|set| old.rules(*set) != new.rules(*set))) {
            let rules = RuleRow::all(merchant, after)?;
            let rewritten = promotion_rules::table
                .filter(promotion_rules::merchant_id.eq(merchant.as_str()))
                .filter(promotion_rules::promotion_id.eq(Id(after.id.0)))
                .filter(promotion_rules::id.eq_any(rules.iter().map(|rule| rule.id)));
            diesel::delete(rewritten).execute(self.conn)?;
            self.retire_rules(merchant, after.id, after.updated_at)?;
            rows.rules.extend(rules);
        }
        Ok(())
    }

    fn retire_rules(
        &mut self,
        merchant: &MerchantId,
        id: PromotionId,
        now: Timestamp,
    ) -> Result<(), Error> {
        let live = promotion_rules::table
            .filter(promotion_rules::merchant_id.eq(merchant.as_str()))
            .filter(promotion_rules::promotion_id.eq(Id(id.0)))
            .filter(promotion_rules::deleted_at.is_null());
        diesel::update(live)
            .set(promotion_rules::deleted_at.eq(Instant(now)))
            .execute(self.conn)?;
        Ok(())
    }

    /// Softly, with its method and rules. Its codes and names are freed; its counters and
    /// redemptions stay.
    pub fn delete_promotion(
        &mut self,
        merchant: &MerchantId,
        id: PromotionId,
        revision: u64,
        history: &HistoryEntry,
    ) -> Result<(), Error> {
        self.announce_deletion(merchant, id, revision, history.at)?;
        let latest = self.latest_versions(merchant, &[id])?;
        self.keep_versions(merchant, &latest, revision)?;
        let (key, now) = ((merchant.as_str(), Id(id.0)), Instant(history.at));
        diesel::update(promotions::table.find(key))
            .set((promotions::deleted_at.eq(now), promotions::revision.eq(to_bigint(revision))))
            .execute(self.conn)?;
        self.number_version(merchant, id, latest.get(&id).map_or(1, Latest::number))?;
        diesel::update(promotion_methods::table.find(key))
            .set(promotion_methods::deleted_at.eq(now))
            .execute(self.conn)?;
        self.retire_rules(merchant, id, history.at)?;
        self.free_names(merchant, id)?;
        self.free_codes(merchant, id)?;
        self.add_history(merchant, id, revision, history)
    }
}
