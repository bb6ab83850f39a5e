//! Looking codes up by how they are spelt.

use std::collections::HashSet;

use haggle_domain::{Code, MerchantId, PromotionId};

use super::loose::LOOSE_FORM;
use super::{BATCH_IS_DISABLED, PoolCode, StoredCode, select_from};
use crate::columns::to_json;
use crate::statement::{Statement, values};
use crate::{Error, Session};

/// So few codes are likely a checkout's, which cannot wait for a new plan.
const MAX_FOR_QUOTES: usize = 64;

impl Session<'_> {
    /// In one round trip: the code that is spelt as entered, if any, and those that have its loose
    /// form. Of many such it gives at least two.
    pub fn codes_like(
        &mut self,
        merchant: &MerchantId,
        entered: &Code,
    ) -> Result<Vec<StoredCode>, Error> {
        let exact = Some(entered).filter(|code| code.is_well_formed());
        let loose = entered.loose().filter(Code::is_well_formed);
        let Some(either) = exact.or(loose.as_ref()) else { return Ok(Vec::new()) };
        // As a range in order, or PostgreSQL might hope to meet two matches sooner by a scan.
        let from = format!(
            "(SELECT * FROM codes WHERE merchant_id = $1 AND code = $2 \
              UNION ALL SELECT * FROM codes WHERE merchant_id = $1 AND code = $3 AND code <> $2 \
              UNION ALL SELECT * FROM (SELECT * FROM {} WHERE merchant_id = $1 AND nullif({LOOSE_FORM}, '') <> code \
                  AND {LOOSE_FORM} BETWEEN $3 AND $3 AND code <> $2 \
                  AND (batch_id IS NULL OR {BATCH_IS_DISABLED} IS NOT NULL) \
                  ORDER BY {LOOSE_FORM} LIMIT 2) AS alike \
             ) AS c",
            self.codes_through("codes_by_loose_form")
        );
        let values = values![merchant, either, loose.as_ref().unwrap_or(either)];
        let mut found = self.load_codes(Statement::new(&select_from(&from), values))?;
        found.retain(|code| !code.is_pending);
        Ok(found)
    }

    /// [`Self::codes_like`] for each of many, of which most are spelt as they are stored.
    pub fn codes_like_any(
        &mut self,
        merchant: &MerchantId,
        entered: &[Code],
    ) -> Result<Vec<StoredCode>, Error> {
        let mut found = Vec::new();
        for entered in entered.chunks(10_000) {
            let mut exact =
                self.taken_codes(merchant, entered.iter().filter(|code| code.is_well_formed()))?;
            exact.retain(|code| !code.is_pending);
            let known: HashSet<_> = exact.iter().map(|code| &code.code).collect();
            for mistyped in entered.iter().filter(|code| !known.contains(code)) {
                found.extend(self.codes_like(merchant, mistyped)?);
            }
            found.extend(exact);
        }
        Ok(found)
    }

    /// The code that a quote would take this for.
    pub fn code_meant(
        &mut self,
        merchant: &MerchantId,
        entered: &Code,
    ) -> Result<Option<StoredCode>, Error> {
        let found = self.codes_like(merchant, entered)?;
        let is_sole = found.len() == 1;
        Ok(found.into_iter().find(|found| is_sole || found.code == *entered))
    }

    /// Those of the codes that are taken, spelt exactly so, and also by a batch that is not finished.
    pub fn taken_codes<'c>(
        &mut self,
        merchant: &MerchantId,
        codes: impl IntoIterator<Item = &'c Code>,
    ) -> Result<Vec<StoredCode>, Error> {
        let codes: Vec<_> = codes.into_iter().map(Code::as_str).collect();
        if codes.is_empty() {
            return Ok(Vec::new());
        }
        let text = select_from(&self.each_listed("codes", "code"));
        let select = Statement::new(&text, values![merchant, to_json(&codes)?]);
        self.load_codes(if codes.len() > MAX_FOR_QUOTES { select.planned_afresh() } else { select })
    }

    /// Those of the entered codes that are single-use codes, spelt exactly so.
    pub fn find_pool_codes(
        &mut self,
        merchant: &MerchantId,
        entered: &[Code],
    ) -> Result<Vec<PoolCode>, Error> {
        let working =
            self.taken_codes(merchant, entered)?.into_iter().filter(|code| !code.is_pending);
        Ok(working.filter_map(StoredCode::into_pool_code).collect())
    }

    /// The promotion that has this code, as its own or in its pool.
    pub fn code_owner(
        &mut self,
        merchant: &MerchantId,
        code: &Code,
    ) -> Result<Option<PromotionId>, Error> {
        Ok(self.taken_codes(merchant, [code])?.pop().map(|taken| taken.promotion_id))
    }
}
