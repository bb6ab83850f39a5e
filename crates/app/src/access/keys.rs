//! API keys. A secret is 238 random bits, so a fast hash is as safe for it as a slow one.

use std::net::IpAddr;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use compact_str::format_compact;
use foldhash::HashMap;
use haggle_domain::text::check_prose;
use haggle_domain::{Faults, MerchantId, Named};
use haggle_store::ApiKey;
use jiff::Timestamp;
use parking_lot::RwLock;
use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;

use super::caller::Permissions;
use super::{Caller, Grant, Permission};
use crate::{App, Error, Result, random};

const ID_PREFIX: &str = "hg_";
const WRONG_KEY: Error = Error::Unauthenticated("the API key is unknown or revoked");

#[derive(Clone, Debug)]
pub struct NewKey {
    pub name: String,
    pub merchants: Vec<MerchantId>,
    /// None: every permission that this release has.
    pub permissions: Option<Vec<Permission>>,
}

/// All that can be shown of a key.
#[derive(Clone, Debug)]
pub struct KeyInfo {
    pub id: String,
    pub name: String,
    pub merchants: Vec<MerchantId>,
    /// None if it has them all.
    pub permissions: Option<Vec<String>>,
    pub created_at: Timestamp,
    pub revoked_at: Option<Timestamp>,
}

#[derive(Clone)]
pub(crate) struct LiveKey {
    pub secret_hash: [u8; 32],
    pub grant: Arc<Grant>,
}

/// The keys that this server has seen. A revoked one stays as None, so that a read that began
/// before the revocation cannot bring it back.
#[derive(Default)]
pub(crate) struct KeyCache {
    keys: RwLock<HashMap<String, Option<LiveKey>>>,
    /// How often all of them were forgotten.
    era: AtomicU64,
}

impl KeyCache {
    pub(crate) fn revoke(&self, id: String) {
        self.keys.write().insert(id, None);
    }

    /// For when the database may have lost writes.
    pub(crate) fn forget_all(&self) {
        let mut keys = self.keys.write();
        self.era.fetch_add(1, Ordering::AcqRel);
        keys.clear();
    }

    fn get(&self, id: &str) -> Option<Option<LiveKey>> {
        self.keys.read().get(id).cloned()
    }

    /// `era` is from before the key was read.
    fn remember(&self, key: ApiKey, era: u64) -> Option<LiveKey> {
        let permissions = key.permissions.as_ref().map_or(Permissions::OF_UNLISTED, |names| {
            Permissions::named(names.iter().map(String::as_str))
        });
        let grant = Grant {
            actor: format_compact!("key:{}", key.id),
            merchants: key.merchants,
            permissions,
            last_second: None,
        };
        let hash = key.secret_hash.try_into().ok().filter(|_| key.revoked_at.is_none());
        let live = hash.map(|secret_hash| LiveKey { secret_hash, grant: Arc::new(grant) });
        let mut keys = self.keys.write();
        if era == self.era.load(Ordering::Acquire) {
            keys.entry(key.id).or_insert(live).clone()
        } else {
            live
        }
    }
}

impl App {
    /// Gives `id:secret`. The secret is not kept, and cannot be shown again.
    pub async fn create_key(&self, new: NewKey) -> Result<String> {
        check_prose(&new.name, 200).map_err(|cause| Faults::one("name", cause))?;
        let (id, secret) = (format!("{ID_PREFIX}{}", random::token(16)), random::token(40));
        let key = ApiKey {
            id: id.clone(),
            secret_hash: Sha256::digest(&secret).to_vec(),
            name: new.name,
            merchants: new.merchants,
            permissions: Some(new.permissions.map_or_else(
                || Permissions::ALL.names(),
                |some| some.iter().map(|one| one.name().to_owned()).collect(),
            )),
            created_at: self.now(),
            revoked_at: None,
        };
        self.0.office.clone().write(move |session| Ok(session.insert_key(&key)?)).await?;
        Ok(format!("{id}:{secret}"))
    }

    pub async fn list_keys(&self) -> Result<Vec<KeyInfo>> {
        let keys = self.0.office.clone().query(|session| Ok(session.keys()?)).await?;
        let info = |ApiKey { id, name, merchants, permissions, created_at, revoked_at, .. }| {
            let names = permissions.unwrap_or_else(|| Permissions::OF_UNLISTED.names());
            let permissions = Some(names).filter(|names| *names != Permissions::ALL.names());
            KeyInfo { id, name, merchants, permissions, created_at, revoked_at }
        };
        Ok(keys.into_iter().map(info).collect())
    }

    pub async fn revoke_key(&self, id: &str) -> Result<()> {
        let (key_id, now) = (id.to_owned(), self.now());
        let revoke = self.0.office.clone().write(move |session| {
            session.key(&key_id)?.ok_or(Error::NotFound("key"))?;
            Ok(session.revoke_key(&key_id, now)?)
        });
        revoke.await?;
        self.0.access.keys.revoke(id.to_owned());
        Ok(())
    }

    pub(crate) async fn check_key(&self, key: &str, peer: Option<IpAddr>) -> Result<Arc<Grant>> {
        let failures = &self.0.access.failures;
        let (id, secret) = key.split_once(':').unwrap_or_default();
        if self.0.access.keys.get(id).is_none() {
            failures.may_try(peer, key, WRONG_KEY)?;
        }
        let presented = Sha256::digest(secret);
        match self.live_key(id).await? {
            Some(live) if bool::from(live.secret_hash.ct_eq(&presented)) => Ok(live.grant),
            _ => Err(failures.note(peer, key, WRONG_KEY)),
        }
    }

    /// For a call that lasts: fails once its key has been revoked, or its token has expired.
    pub(crate) async fn check_again(&self, caller: &Caller) -> Result<()> {
        if caller.last_second.is_some_and(|last| Timestamp::now().as_second() > last) {
            return Err(Error::Unauthenticated("the token has expired"));
        }
        match caller.actor().strip_prefix("key:") {
            Some(id) => self.live_key(id).await?.map(drop).ok_or(WRONG_KEY),
            None => Ok(()),
        }
    }

    /// From memory if it was seen before, so that a new key works at once and a known one is free.
    pub(crate) async fn live_key(&self, id: &str) -> Result<Option<LiveKey>> {
        if let Some(known) = self.0.access.keys.get(id) {
            // Too long without word from the database, and it may have been revoked.
            self.0.caches.check_fresh()?;
            return Ok(known);
        }
        let is_ours =
            |rest: &str| rest.len() <= 64 && rest.bytes().all(|byte| byte.is_ascii_alphanumeric());
        if !id.strip_prefix(ID_PREFIX).is_some_and(is_ours) {
            return Ok(None);
        }
        let (id, era) = (id.to_owned(), self.0.access.keys.era.load(Ordering::Acquire));
        let stored = self.0.checkout.clone().query(move |session| Ok(session.key(&id)?)).await?;
        Ok(stored.and_then(|key| self.0.access.keys.remember(key, era)))
    }
}
