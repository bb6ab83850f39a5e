//! The back office's forms that have been sent, each with the answer that it got.

use diesel::prelude::*;
use jiff::Timestamp;

use crate::columns::Instant;
use crate::schema::sent_forms;
use crate::statement::values;
use crate::{Error, Session};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SentForm {
    pub sent_at: Timestamp,
    pub answered_at: Option<Timestamp>,
    pub answer: Option<Vec<u8>>,
}

impl Session<'_> {
    /// False if it was sent before.
    pub fn add_sent_form(&mut self, fingerprint: &[u8], now: Timestamp) -> Result<bool, Error> {
        let sql =
            "INSERT INTO sent_forms (fingerprint, sent_at) VALUES ($1, $2) ON CONFLICT DO NOTHING";
        Ok(self.execute(sql, values![fingerprint, now])? == 1)
    }

    pub fn sent_form(&mut self, fingerprint: &[u8]) -> Result<Option<SentForm>, Error> {
        let columns = (sent_forms::sent_at, sent_forms::answered_at, sent_forms::answer);
        let row = sent_forms::table.find(fingerprint).select(columns);
        let row = row.get_result::<(Instant, Option<Instant>, _)>(self.conn).optional()?;
        Ok(row.map(|(sent_at, answered_at, answer)| SentForm {
            sent_at: sent_at.0,
            answered_at: answered_at.map(|at| at.0),
            answer,
        }))
    }

    pub fn answer_sent_form(
        &mut self,
        fingerprint: &[u8],
        answer: &[u8],
        now: Timestamp,
    ) -> Result<(), Error> {
        let answered = (sent_forms::answered_at.eq(Instant(now)), sent_forms::answer.eq(answer));
        diesel::update(sent_forms::table.find(fingerprint)).set(answered).execute(self.conn)?;
        Ok(())
    }

    pub fn delete_sent_form(&mut self, fingerprint: &[u8]) -> Result<(), Error> {
        diesel::delete(sent_forms::table.find(fingerprint)).execute(self.conn)?;
        Ok(())
    }

    /// Drops the answers from before one instant, and the forms from before another.
    pub fn forget_sent_forms(&mut self, answers: Timestamp, forms: Timestamp) -> Result<(), Error> {
        let sql =
            "UPDATE sent_forms SET answer = NULL WHERE answer IS NOT NULL AND answered_at < $1";
        self.execute(sql, values![answers])?;
        self.execute("DELETE FROM sent_forms WHERE sent_at < $1", values![forms]).map(drop)
    }
}
