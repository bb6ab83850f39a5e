//! Doing what a form asks once, however often it is sent and whichever servers get it.
//!
//! The first request claims the form in the database. A repeat waits for that one's answer, and gets
//! the same. An answer may hold a secret, so it is stored encrypted and only for a minute.

use std::time::Duration;

use aws_lc_rs::aead::{AES_256_GCM, Aad, NONCE_LEN, Nonce, RandomizedNonceKey};
use aws_lc_rs::digest::{Context, SHA256};
use haggle_store::SentForm;
use jiff::{SignedDuration, Timestamp};
use tokio::time::{Instant, sleep};

use super::sign_in::LIFE;
use crate::sharing::database::Database;
use crate::{App, Caller, Error, Result, SignIn, random};

/// After this an answer may no longer be true.
const REPEAT_ANSWER_FOR: SignedDuration = SignedDuration::from_mins(1);
const POLL: Duration = Duration::from_millis(50);

#[non_exhaustive]
pub enum Sending {
    First(FormClaim),
    /// With what the first was answered.
    Repeat(Vec<u8>),
    /// The first was sent at this time, and its answer is gone or never came.
    Late(Timestamp),
    StillWorking,
}

/// The right to act on a form. One that is dropped leaves its repeats without an answer.
pub struct FormClaim {
    app: App,
    database: Database,
    fingerprint: Vec<u8>,
    sign_in: SignIn,
}

impl SignIn {
    /// Tells one showing of a form from the next.
    pub fn new_form_id(&self) -> String {
        random::token(16)
    }

    fn answer_key(&self) -> Option<RandomizedNonceKey> {
        RandomizedNonceKey::new(&AES_256_GCM, &self.hash("answer:")).ok()
    }

    fn encrypt(&self, mut answer: Vec<u8>) -> Option<Vec<u8>> {
        let nonce = self.answer_key()?.seal_in_place_append_tag(Aad::empty(), &mut answer).ok()?;
        answer.extend(nonce.as_ref());
        Some(answer)
    }

    fn decrypt(&self, mut stored: Vec<u8>) -> Option<Vec<u8>> {
        let (answer, nonce) = stored.split_last_chunk_mut::<NONCE_LEN>()?;
        let nonce = Nonce::assume_unique_for_key(*nonce);
        Some(self.answer_key()?.open_in_place(nonce, Aad::empty(), answer).ok()?.to_vec())
    }
}

impl App {
    /// `content` is the form's id, its address and all that it holds.
    pub async fn claim_form(
        &self,
        caller: &Caller,
        sign_in: &SignIn,
        content: &[&[u8]],
    ) -> Result<Sending> {
        let mut digest = Context::new(&SHA256);
        digest.update(&sign_in.hash("form:"));
        for part in content {
            digest.update(&(part.len() as u64).to_be_bytes());
            digest.update(part);
        }
        let (fingerprint, database) =
            (digest.finish().as_ref().to_vec(), self.office(&caller.merchant));
        let give_up_at = Instant::now() + database.deadline() * 4 / 5;
        loop {
            let (key, now) = (fingerprint.clone(), self.now());
            let claim = database.clone().run(move |store| {
                let earlier = store.query(|session| session.sent_form(&key))?;
                Ok((
                    earlier.is_none() && store.write(|session| session.add_sent_form(&key, now))?,
                    earlier,
                ))
            });
            match claim.await? {
                (true, _) => {
                    let (app, sign_in) = (self.clone(), sign_in.clone());
                    return Ok(Sending::First(FormClaim { app, database, fingerprint, sign_in }));
                }
                (_, Some(SentForm { sent_at, answered_at: Some(at), answer, .. })) => {
                    let answer = answer.filter(|_| now.duration_since(at) < REPEAT_ANSWER_FOR);
                    let answer = answer.and_then(|answer| sign_in.decrypt(answer));
                    return Ok(answer.map_or(Sending::Late(sent_at), Sending::Repeat));
                }
                // No request runs that long, so its server has stopped.
                (_, Some(first)) if now.duration_since(first.sent_at).as_hours() > 0 => {
                    return Ok(Sending::Late(first.sent_at));
                }
                _ if Instant::now() >= give_up_at => return Ok(Sending::StillWorking),
                _ => sleep(POLL).await,
            }
        }
    }

    pub(crate) async fn forget_old_forms(&self) -> Result<()> {
        let (answers, forms) = (self.now() - REPEAT_ANSWER_FOR, self.now() - LIFE);
        let database = self.0.background.clone();
        database.write(move |session| Ok(session.forget_sent_forms(answers, forms)?)).await
    }
}

impl FormClaim {
    /// Repeats get this from now on.
    pub async fn answer(self, answer: Vec<u8>) -> Result<()> {
        let Self { app, database, fingerprint, sign_in } = self;
        let answer = sign_in.encrypt(answer).ok_or(Error::Internal("encrypting failed".into()))?;
        database
            .write(move |session| Ok(session.answer_sent_form(&fingerprint, &answer, app.now())?))
            .await
    }

    /// For a form that was refused and changed nothing, so that it can be sent again.
    pub async fn give_up(self) -> Result<()> {
        let Self { database, fingerprint, .. } = self;
        database.write(move |session| Ok(session.delete_sent_form(&fingerprint)?)).await
    }
}
