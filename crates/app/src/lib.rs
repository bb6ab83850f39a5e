//! The use cases. Who may do what is decided here, once, for every way into the service.
//!
//! Each use case is a method of [`App`] that takes a [`Caller`], and can only learn the caller's
//! merchant by naming the permission that it needs.

mod access;
mod books;
mod clock;
mod copy;
mod database;
mod error;
mod jobs;
mod lane;
mod offers;
mod paging;
mod promotions;
mod quotes;
mod random;
mod redemptions;
mod simulation;
mod spreadsheet;

use std::sync::Arc;
use std::time::Duration;

pub use access::{
    Caller, Credentials, JwtSettings, JwtSource, KeyInfo, NewKey, Permission, SignIn,
};
pub use clock::Clock;
pub use error::{Duplicate, Error};
use haggle_domain::MerchantId;
use haggle_store::Store;
pub use haggle_store::{
    BatchId, Discrepancy, OfferFilter, PoolCode, PromotionFilter, RedemptionFilter,
};
pub use offers::{Bucket, Download, ImageContent, ImageStore, OfferKey, OfferUpdate};
pub use paging::{Page, PageRequest};
pub use promotions::{
    CodeOrder, CodeProgress, Create, FileEntry, ImportOptions, ImportSummary, Update, read_offline,
};
pub use quotes::{AvailableRequest, QuoteRequest};
pub use redemptions::RedeemRequest;
pub use simulation::{
    DateOrder, DecimalSeparator, MAX_ORDER_FILE_BYTES, PricedOrder, Simulation, SimulationOptions,
    Skipped, Step, simulate,
};
pub use spreadsheet::csv_row;

use crate::access::Access;
use crate::copy::Copies;
use crate::database::Database;
use crate::lane::{Lane, LaneSize};

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// How long quotes go on from memory while the database is away.
    pub stale_quotes_for: Duration,
    /// How long a request may wait for the database before it is told to try again.
    pub deadline: Duration,
    pub jwt: Option<JwtSettings>,
    /// Without one, images can be neither uploaded nor served.
    pub images: Option<ImageStore>,
    pub clock: Clock,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            stale_quotes_for: Duration::from_secs(300),
            deadline: Duration::from_secs(10),
            jwt: None,
            images: None,
            clock: Clock::default(),
        }
    }
}

/// The service. Cheap to clone. It needs Tokio's multi-threaded runtime.
#[derive(Clone)]
pub struct App(Arc<Services>);

struct Services {
    clock: Clock,
    /// For quotes, orders and the keys that they come with.
    checkout: Database,
    /// For every other request: lists, reports, edits and imports.
    office: Database,
    /// A merchant's edits run one by one, so they queue here and not on a connection each.
    edits: Lane,
    /// Connections that requests cannot take: for polling and jobs, and for catching copies up.
    background: Database,
    refreshing: Database,
    /// Work that is too long for a thread that serves other requests.
    heavy_quotes: Lane,
    simulations: Lane,
    images: Option<ImageStore>,
    access: Access,
    copies: Copies,
}

impl App {
    /// The fewest connections with which a server can both serve and keep its copies fresh.
    pub const MIN_CONNECTIONS: u32 = Self::BACKGROUND_CONNECTIONS + 2;
    const BACKGROUND_CONNECTIONS: u32 = 4;

    /// The store must be migrated. A server goes on to call [`Self::start_jobs`].
    pub fn new(store: Store, settings: Settings) -> Result<Self> {
        let for_requests =
            store.max_connections().saturating_sub(Self::BACKGROUND_CONNECTIONS) as usize;
        let for_office = (for_requests * 3 / 8).max(1);
        let for_checkout = for_requests.saturating_sub(for_office).max(1);
        let for_background = Self::BACKGROUND_CONNECTIONS as usize / 2;
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let size = |workers: usize, share: usize, waiting| LaneSize {
            workers: workers.max(1),
            share: share.max(1),
            waiting,
            longest_wait: settings.deadline,
        };
        let database = |size| Database::new(store.clone(), size);
        let simulations = size(cores / 4, cores / 8, 8);
        Ok(Self(Arc::new(Services {
            access: Access::new(settings.jwt)?,
            clock: settings.clock,
            checkout: database(size(for_checkout, for_checkout * 4 / 5, 512)),
            office: database(size(for_office, for_office / 2, 256)),
            edits: Lane::new(size(usize::from(u16::MAX), 1, 256)),
            background: database(size(for_background, for_background, 512)),
            refreshing: database(size(for_background, 1, 512)),
            heavy_quotes: Lane::new(size(cores / 2, cores / 4, 32)),
            simulations: Lane::new(LaneSize {
                longest_wait: Duration::from_secs(300),
                ..simulations
            }),
            images: settings.images,
            copies: Copies::new(settings.stale_quotes_for),
        })))
    }

    pub fn now(&self) -> jiff::Timestamp {
        self.0.clock.now()
    }

    fn checkout(&self, merchant: &MerchantId) -> Database {
        self.0.checkout.of(merchant)
    }

    fn office(&self, merchant: &MerchantId) -> Database {
        self.0.office.of(merchant)
    }

    /// How many database connections are in use, and how many there may be.
    pub fn connections(&self) -> (u32, u32) {
        let store = &self.0.office.store;
        (store.connections_in_use(), store.max_connections())
    }

    /// Compares every counter with the ledger, for all merchants.
    pub async fn audit(&self) -> Result<Vec<Discrepancy>> {
        self.0.office.clone().patient().query(|session| Ok(session.audit()?)).await
    }
}
