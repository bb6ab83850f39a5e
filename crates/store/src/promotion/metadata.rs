//! Finding promotions by their metadata.

use std::collections::BTreeSet;
use std::str::FromStr;

use diesel::dsl::AsExprOf;
use diesel::prelude::*;
use diesel::sql_types::Bool;
use haggle_domain::text::check_prose;
use haggle_domain::{Invalid, MerchantId, PromotionId};

use super::PromotionWrite;
use crate::columns::Id;
use crate::schema::promotion_metadata::{self, merchant_id, name, promotion_id, value};
use crate::statement::{insert_rows, values};
use crate::{Error, Session};

/// `supplier=Acme`, or `supplier` for any value. Letter case matters.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MetadataFilter {
    key: String,
    text: Option<String>,
}

impl FromStr for MetadataFilter {
    type Err = Invalid;

    fn from_str(pair: &str) -> Result<Self, Invalid> {
        check_prose(pair, 600)?;
        match pair.split_once('=').map_or((pair, None), |(key, text)| (key, Some(text))) {
            ("", _) => {
                Err(Invalid::value(pair, "is not a key, or a key and a value like supplier=Acme"))
            }
            (key, text) => Ok(Self { key: key.into(), text: text.map(Into::into) }),
        }
    }
}

impl MetadataFilter {
    #[diesel::dsl::auto_type(no_type_alias)]
    pub(super) fn ids<'a>(&'a self, merchant: &'a MerchantId) -> _ {
        let (owner, key, text): (&'a str, &'a str, &'a str) =
            (merchant.as_str(), &self.key, self.text.as_deref().unwrap_or_default());
        let is_any: AsExprOf<bool, Bool> = self.text.is_none().into_sql::<Bool>();
        promotion_metadata::table
            .filter(merchant_id.eq(owner).and(name.eq(key)).and(value.eq(text).or(is_any)))
            .select(promotion_id)
    }
}

impl Session<'_> {
    /// Deleted ones too.
    pub fn promotions_with(
        &mut self,
        merchant: &MerchantId,
        filter: &MetadataFilter,
    ) -> Result<BTreeSet<PromotionId>, Error> {
        Ok(filter
            .ids(merchant)
            .load::<Id>(self.conn)?
            .into_iter()
            .map(|id| PromotionId(id.0))
            .collect())
    }

    /// `is_new` says which have never had rows.
    pub(super) fn copy_metadata(
        &mut self,
        merchant: &MerchantId,
        writes: &[PromotionWrite],
        is_new: impl Fn(PromotionId) -> bool,
    ) -> Result<(), Error> {
        let mut rows = Vec::new();
        for PromotionWrite { before, after, .. } in writes {
            let metadata = &after.definition.metadata;
            if before.as_ref().is_some_and(|before| before.definition.metadata == *metadata) {
                continue;
            }
            if !is_new(after.id) {
                let old = merchant_id.eq(merchant.as_str()).and(promotion_id.eq(Id(after.id.0)));
                diesel::delete(promotion_metadata::table.filter(old)).execute(self.conn)?;
            }
            rows.extend(
                metadata.iter().map(|(key, text)| values![merchant, after.id, &**key, &**text]),
            );
        }
        Ok(insert_rows(self.conn, "INSERT INTO promotion_metadata", &rows, "")?)
    }
}
