//! The codes and names that a promotion holds, which no other may.
//!
//! Writers of one merchant take turns, so a clash is found by looking, and can be named. The
//! primary keys stand behind that. All the looking comes before any insert: a planner that still takes a
//! table for empty would read all of the new rows again for each chunk.

use std::collections::HashSet;

use diesel::dsl::exists;
use diesel::prelude::*;
use haggle_domain::promotion::{Definition, Promotion};
use haggle_domain::{MerchantId, PromotionId};

use super::PromotionWrite;
use crate::codes::loose_column;
use crate::columns::Id;
use crate::connection::{CHUNK, insert_all};
use crate::schema::{codes, promotion_names};
use crate::{Error, Session};

#[derive(Insertable)]
#[diesel(table_name = codes, treat_none_as_default_value = false)]
struct OwnCodeRow<'a> {
    merchant_id: &'a str,
    code: String,
    loose: String,
    promotion_id: Id,
}

#[derive(Insertable)]
#[diesel(table_name = promotion_names, treat_none_as_default_value = false)]
struct NameRow<'a> {
    merchant_id: &'a str,
    name: String,
    location_id: &'a str,
    language: &'a str,
    promotion_id: Id,
}

impl Session<'_> {
    pub fn is_code_taken(&mut self, merchant: &MerchantId, folded: &str) -> Result<bool, Error> {
        Ok(diesel::select(exists(codes::table.find((merchant.as_str(), folded))))
            .get_result(self.conn)?)
    }

    /// Whether a promotion at its location has one of its names.
    pub fn is_name_taken(
        &mut self,
        merchant: &MerchantId,
        definition: &Definition,
    ) -> Result<bool, Error> {
        let Some(location_id) = &definition.location_id else { return Ok(false) };
        for (language, name) in definition.folded_names() {
            let holder =
                promotion_names::table.find((merchant.as_str(), name, location_id, language));
            if diesel::select(exists(holder)).get_result(self.conn)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Frees first and reserves after, so that promotions of one write can swap codes.
    pub(super) fn reserve_codes_and_names(
        &mut self,
        merchant: &MerchantId,
        writes: &[PromotionWrite],
    ) -> Result<(), Error> {
        let (mut new_codes, mut new_names) = (Vec::new(), Vec::new());
        for PromotionWrite { before, after, .. } in writes {
            let (old, new) = (before.as_ref().map(|before| &before.definition), &after.definition);
            let old_code = old.and_then(|old| old.folded_code());
            if old_code != new.folded_code() {
                if let Some(code) = old_code {
                    diesel::delete(codes::table.find((merchant.as_str(), code.as_str())))
                        .execute(self.conn)?;
                }
                new_codes.push(after);
            }
            if old.is_none_or(|old| (&old.name, &old.location_id) != (&new.name, &new.location_id))
            {
                if old.is_some_and(|old| old.location_id.is_some()) {
                    self.free_names(merchant, after.id)?;
                }
                new_names.push(after);
            }
        }
        self.reserve_codes(merchant, &new_codes)?;
        self.reserve_names(merchant, &new_names)
    }

    pub(super) fn free_names(
        &mut self,
        merchant: &MerchantId,
        id: PromotionId,
    ) -> Result<(), Error> {
        let of_promotion = promotion_names::table
            .filter(promotion_names::merchant_id.eq(merchant.as_str()))
            .filter(promotion_names::promotion_id.eq(Id(id.0)));
        diesel::delete(of_promotion).execute(self.conn)?;
        Ok(())
    }

    fn reserve_codes(
        &mut self,
        merchant: &MerchantId,
        promotions: &[&Promotion],
    ) -> Result<(), Error> {
        let wanted: Vec<_> =
            promotions.iter().filter_map(|p| Some((p.id, p.definition.folded_code()?))).collect();
        let mut taken = HashSet::new();
        for some in wanted.chunks(CHUNK) {
            let found = codes::table
                .filter(codes::merchant_id.eq(merchant.as_str()))
                .filter(codes::code.eq_any(some.iter().map(|(_, code)| code.as_str())));
            taken.extend(found.select(codes::code).load::<String>(self.conn)?);
        }
        if let Some((id, code)) = wanted.iter().find(|(_, code)| !taken.insert(code.to_string())) {
            return Err(Error::CodeTaken { promotion_id: *id, code: code.clone() });
        }
        let row = |(id, code): &(PromotionId, _)| OwnCodeRow {
            merchant_id: merchant.as_str(),
            code: ToString::to_string(code),
            loose: loose_column(code),
            promotion_id: Id(id.0),
        };
        insert_all!(self.conn, codes::table, wanted.iter().map(row).collect::<Vec<_>>());
        Ok(())
    }

    fn reserve_names(
        &mut self,
        merchant: &MerchantId,
        promotions: &[&Promotion],
    ) -> Result<(), Error> {
        let mut rows = Vec::new();
        for promotion in promotions {
            let Some(location_id) = promotion.definition.location_id.as_deref() else { continue };
            rows.extend(promotion.definition.folded_names().map(|(language, name)| NameRow {
                merchant_id: merchant.as_str(),
                name,
                location_id,
                language,
                promotion_id: Id(promotion.id.0),
            }));
        }
        let mut taken = HashSet::<(String, String, String)>::new();
        for rows in rows.chunks(CHUNK) {
            use promotion_names::{language, location_id, merchant_id, name};
            let found = promotion_names::table
                .filter(merchant_id.eq(merchant.as_str()))
                .filter(name.eq_any(rows.iter().map(|row| &row.name).collect::<HashSet<_>>()))
                .filter(
                    location_id
                        .eq_any(rows.iter().map(|row| row.location_id).collect::<HashSet<_>>()),
                )
                .select((name, location_id, language));
            taken.extend(found.load::<(String, String, String)>(self.conn)?);
        }
        let key =
            |row: &NameRow<'_>| (row.name.clone(), row.location_id.into(), row.language.into());
        if let Some(row) = rows.iter().find(|row| !taken.insert(key(row))) {
            let promotion_id = PromotionId(row.promotion_id.0);
            return Err(Error::NameTaken { promotion_id, language: row.language.into() });
        }
        insert_all!(self.conn, promotion_names::table, rows);
        Ok(())
    }
}
