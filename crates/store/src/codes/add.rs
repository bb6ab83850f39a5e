//! Adding a chunk of codes to an open batch.

use diesel::prelude::*;
use diesel::sql_types::{Array, Bool, Nullable, Text};
use haggle_domain::{Code, CodeTerms, CustomerId, MerchantId, PromotionId};
use jiff::Timestamp;
use serde::{Serialize, Serializer};

use super::{BatchId, loose_column};
use crate::columns::{Id, Instant, sql, to_json};
use crate::connection::{Connection, on_backend};
use crate::schema::code_batches;
use crate::statement::{Statement, values};
use crate::{Error, Session, Store};

const INSERT_WHOLE_ROWS: &str = "INSERT INTO codes \
    (merchant_id, promotion_id, batch_id, code, loose, customer_id, expires_at, disabled)";

impl Store {
    /// Whether a write makes every other wait, as on SQLite.
    pub fn has_one_writer(&self) -> bool {
        self.url.sqlite_file().is_some()
    }
}

impl Session<'_> {
    /// Stores the codes that are not taken yet, and counts them. None if the batch is no longer
    /// open, because its promotion was deleted or it was taken for abandoned.
    pub fn add_codes_with_terms(
        &mut self,
        merchant: &MerchantId,
        id: PromotionId,
        batch: BatchId,
        codes: &[(&Code, &CodeTerms)],
        now: Timestamp,
    ) -> Result<Option<usize>, Error> {
        if !self.touch_batch(merchant, batch, now)? {
            return Ok(None);
        }
        if codes.iter().all(|(_, terms)| terms.is_unrestricted()) {
            return insert_plain(self.conn, merchant, id, batch, codes).map(Some);
        }
        diesel::update(code_batches::table.find((merchant.as_str(), Id(batch.0))))
            .set(code_batches::has_terms.eq(true))
            .execute(self.conn)?;
        Ok(Some(match self.conn {
            Connection::Postgres(conn) => insert_arrays(conn, merchant, id, batch, codes)?,
            Connection::Sqlite(conn) => insert_json(conn, merchant, id, batch, codes)?,
        }))
    }

    /// [`Self::add_codes_with_terms`] for codes of letters, digits, `-` and `_` that anyone may use.
    pub fn add_codes(
        &mut self,
        merchant: &MerchantId,
        id: PromotionId,
        batch: BatchId,
        new_codes: &[impl Serialize],
        now: Timestamp,
    ) -> Result<Option<usize>, Error> {
        if !self.touch_batch(merchant, batch, now)? {
            return Ok(None);
        }
        let sql = format!(
            "INSERT INTO codes (merchant_id, code, promotion_id, batch_id) \
             SELECT $1, value, $3, $4 FROM {} WHERE true ON CONFLICT DO NOTHING",
            self.listed()
        );
        let insert =
            Statement::<()>::new(&sql, values![merchant, to_json(&new_codes)?, id, Id(batch.0)]);
        Ok(Some(on_backend!(self.conn, conn => insert.execute(conn))?))
    }
}

/// As one JSON object from each code to its loose form, which takes less reading than rows do.
fn insert_plain(
    conn: &mut Connection,
    merchant: &MerchantId,
    id: PromotionId,
    batch: BatchId,
    codes: &[(&Code, &CodeTerms)],
) -> Result<usize, Error> {
    let pairs = match conn {
        Connection::Postgres(_) => "json_each_text(CAST($4 AS json))",
        Connection::Sqlite(_) => "json_each($4)",
    };
    let sql = format!(
        "INSERT INTO codes (merchant_id, promotion_id, batch_id, code, loose) \
         SELECT $1, $2, $3, key, value FROM {pairs} WHERE true ON CONFLICT DO NOTHING"
    );
    let insert = Statement::<()>::new(
        &sql,
        values![merchant, id, Id(batch.0), to_json(&LooseForms(codes))?],
    );
    Ok(on_backend!(conn, conn => insert.execute(conn))?)
}

struct LooseForms<'a>(&'a [(&'a Code, &'a CodeTerms)]);

impl Serialize for LooseForms<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(code, _)| (code.as_str(), loose_column(code))))
    }
}

fn customer(terms: &CodeTerms) -> Option<&str> {
    terms.customer_id.as_ref().map(CustomerId::as_str)
}

fn insert_arrays(
    conn: &mut PgConnection,
    merchant: &MerchantId,
    id: PromotionId,
    batch: BatchId,
    codes: &[(&Code, &CodeTerms)],
) -> Result<usize, Error> {
    let (texts, terms) = (codes.iter().map(|code| code.0), codes.iter().map(|code| code.1));
    let insert = format!(
        "{INSERT_WHOLE_ROWS} SELECT $1, $2, $3, * FROM unnest($4, $5, $6, $7, $8) ON CONFLICT DO NOTHING"
    );
    let insert = diesel::sql_query(insert)
        .bind::<Text, _>(merchant.as_str())
        .bind::<sql::Id, _>(Id(id.0))
        .bind::<sql::Id, _>(Id(batch.0))
        .bind::<Array<Text>, Vec<_>>(texts.clone().map(Code::as_str).collect())
        .bind::<Array<Text>, Vec<_>>(texts.map(loose_column).collect())
        .bind::<Array<Nullable<Text>>, Vec<_>>(terms.clone().map(customer).collect())
        .bind::<Array<Nullable<sql::Instant>>, Vec<_>>(
            terms.clone().map(|terms| terms.expires_at.map(Instant)).collect(),
        )
        .bind::<Array<Bool>, Vec<_>>(terms.map(|terms| terms.disabled).collect());
    Ok(insert.execute(conn)?)
}

fn insert_json(
    conn: &mut SqliteConnection,
    merchant: &MerchantId,
    id: PromotionId,
    batch: BatchId,
    codes: &[(&Code, &CodeTerms)],
) -> Result<usize, Error> {
    let rows = codes.iter().map(|(code, terms)| {
        let expiry = terms.expires_at.map(Timestamp::as_microsecond);
        (code.as_str(), loose_column(code), customer(terms), expiry, terms.disabled)
    });
    let sql = format!(
        "{INSERT_WHOLE_ROWS} SELECT $1, $2, $3, value ->> 0, value ->> 1, value ->> 2, value ->> 3, \
         value ->> 4 FROM json_each($4) WHERE true ON CONFLICT DO NOTHING"
    );
    let values = values![merchant, id, Id(batch.0), to_json(&rows.collect::<Vec<_>>())?];
    Ok(Statement::<()>::new(&sql, values).execute(conn)?)
}
