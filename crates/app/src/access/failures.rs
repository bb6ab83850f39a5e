//! The cap on failed sign-ins.
//!
//! It counts different wrong credentials, so one client that retries a revoked key does not lock
//! out its neighbours, and a credential that the server already knows to be good always passes.

use std::hash::{BuildHasher, RandomState};
use std::net::{IpAddr, Ipv6Addr};
use std::time::{Duration, Instant};

use foldhash::HashMap;
use parking_lot::Mutex;

use crate::{Error, Result};

const MAX_GUESSES: usize = 30;
const WINDOW: Duration = Duration::from_secs(60);
/// How often an unknown key is still looked up for addresses that are past the cap.
const SPARE_LOOKUP_EVERY: Duration = Duration::from_millis(20);
/// Past this, further addresses share one allowance.
const MAX_PEERS: usize = 10_000;

#[derive(Default)]
pub(super) struct Failures {
    window: Mutex<Option<Window>>,
    last_spare_lookup: Mutex<Option<Instant>>,
    hasher: RandomState,
}

struct Window {
    since: Instant,
    guesses: HashMap<Option<IpAddr>, Vec<u64>>,
}

impl Failures {
    /// Whether the database should be asked about this credential.
    pub(super) fn may_try(
        &self,
        peer: Option<IpAddr>,
        credential: &str,
        wrong: Error,
    ) -> Result<()> {
        self.with_guesses(peer, credential, |guesses, guess| match guesses.len() {
            _ if guesses.contains(&guess) => Err(wrong),
            MAX_GUESSES.. if !self.take_spare_lookup() => Err(Error::TooManyFailures),
            _ => Ok(()),
        })
    }

    /// Behind a load balancer everyone shares one address, and a new key must still get through.
    fn take_spare_lookup(&self) -> bool {
        let mut last = self.last_spare_lookup.lock();
        last.take_if(|last| last.elapsed() >= SPARE_LOOKUP_EVERY);
        last.is_none() && last.replace(Instant::now()).is_none()
    }

    /// Counts a failure, and gives the error to answer with.
    pub(super) fn note(&self, peer: Option<IpAddr>, credential: &str, wrong: Error) -> Error {
        self.with_guesses(peer, credential, |guesses, guess| match guesses.len() {
            _ if guesses.contains(&guess) => wrong,
            MAX_GUESSES.. => Error::TooManyFailures,
            _ => {
                guesses.push(guess);
                wrong
            }
        })
    }

    fn with_guesses<T>(
        &self,
        peer: Option<IpAddr>,
        credential: &str,
        judge: impl FnOnce(&mut Vec<u64>, u64) -> T,
    ) -> T {
        let guess = self.hasher.hash_one(credential);
        let mut window = self.window.lock();
        window.take_if(|window| window.since.elapsed() >= WINDOW);
        let window = window
            .get_or_insert_with(|| Window { since: Instant::now(), guesses: HashMap::default() });
        let has_room = |peer: &IpAddr| {
            window.guesses.len() < MAX_PEERS || window.guesses.contains_key(&Some(*peer))
        };
        let peer = peer.map(network).filter(has_room);
        judge(window.guesses.entry(peer).or_default(), guess)
    }
}

/// One IPv6 host commonly has a whole /64.
fn network(address: IpAddr) -> IpAddr {
    match address.to_canonical() {
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
        address => address,
    }
}
