//! The use cases. Who may do what is decided here, once, for every way into the service.
//!
//! Each use case is a method of [`App`] that takes a [`Caller`], and can only learn the caller's
//! merchant by naming the permission that it needs.

mod access;
mod cache;
mod checkout;
mod clock;
mod desk;
mod error;
mod events;
mod jobs;
mod journal;
mod offers;
mod paging;
mod promotions;
mod random;
mod redemptions;
mod released;
mod sharing;
mod simulation;
mod spreadsheet;
mod webhooks;

use std::sync::atomic::AtomicU64;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

pub use access::{
    Caller, Credentials, FormClaim, IssuerKeys, JwtSettings, JwtSource, KeyInfo, NewKey,
    Permission, Sending, SignIn, TokenIssuer,
};
pub use cache::CacheSize;
pub use checkout::{AmendRequest, AvailableRequest, QuoteRequest, RedeemRequest};
pub use clock::Clock;
pub use desk::vocabulary::{KnownProduct, KnownValues, Vocabulary};
pub use desk::{Matches, OrderStory};
pub use error::{Duplicate, Error};
pub use events::{EventPage, EventQuery};
use haggle_domain::MerchantId;
pub use haggle_domain::checkout::{OfflineSale, OrderReturn, Trial};
pub use haggle_store::{
    Batch, BatchId, CodeFilter, Delivery, DeliveryStatus, Discrepancy, Event, EventSubject, Excess,
    Health, MetadataFilter, OfferFilter, OrderChange, OrderQuery, PoolCode, PromotionFilter,
    PromotionOrder, PromotionQuery, PromotionSearch, RedemptionFilter, StoredCode, Webhook,
    WebhookId, WebhookStatus,
};
use haggle_store::{Session, Store};
pub use journal::JournalQuery;
pub use offers::{Bucket, Download, ImageContent, ImageStore, OfferKey, OfferUpdate};
pub use paging::sizes::ListItem;
pub use paging::{Page, PageRequest};
pub use promotions::{
    CodeOrder, CodeProgress, CodeSource, CodesToDisable, Create, Export, FileEntry, FoundCode,
    ImportOptions, ImportProgress, ImportReport, ImportSummary, Imported, MAX_CODES_PER_CALL,
    Moved, Update, WriteOptions, read_offline,
};
pub use redemptions::reports::{MerchantReport, ReportRequest};
pub use redemptions::{Erasure, RefundRequest, RuleMention};
pub use sharing::admission::{Admission, Place};
pub use sharing::uploads::{FileKind, UploadTurn};
pub use simulation::{
    DateOrder, DecimalSeparator, MAX_ORDER_FILE_BYTES, PricedOrder, Simulation, SimulationOptions,
    Skipped, Step, UsedColumn, simulate,
};
pub use spreadsheet::csv_row;
pub use webhooks::{Network, NewWebhook, WebhookSecret};

use crate::access::Access;
use crate::cache::Caches;
use crate::checkout::{FactReader, OrderWriter};
use crate::events::Watchers;
use crate::sharing::database::Database;
use crate::sharing::fair_pool::FairPool;
use crate::sharing::lane::{Lane, LaneSize};
use crate::webhooks::Sender;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// How long quotes go on from memory while the database is away.
    pub stale_quotes_for: Duration,
    /// How long the promotions of a merchant that makes no calls stay in memory.
    pub forget_idle_after: Duration,
    /// How long an order keeps its cart. Zero keeps none.
    pub keep_carts_for: Duration,
    pub keep_events_for: Duration,
    /// Where webhooks may lead besides public addresses.
    pub webhook_networks: Vec<Network>,
    /// How long a request may wait for the database before it is told to try again.
    pub deadline: Duration,
    pub jwt: Option<JwtSettings>,
    /// Takes the place of `jwt`, for an issuer that needs more said about it.
    pub token_issuer: Option<TokenIssuer>,
    /// Without one, images can be neither uploaded nor served.
    pub images: Option<ImageStore>,
    pub clock: Clock,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            stale_quotes_for: Duration::from_secs(300),
            forget_idle_after: Duration::from_secs(3600),
            keep_carts_for: Duration::from_hours(400 * 24),
            keep_events_for: Duration::from_hours(30 * 24),
            webhook_networks: Vec::new(),
            deadline: Duration::from_secs(10),
            jwt: None,
            token_issuer: None,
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
    /// Reports and lists of orders cost the database most, so they get half of a merchant's share.
    ledger_reads: Lane,
    /// Connections that requests cannot take: for polling, for catching caches up, and for jobs.
    polling: Database,
    refreshing: Database,
    background: Database,
    /// Work that is too long for a thread that serves other requests.
    heavy_quotes: Lane,
    simulations: Lane,
    /// Each import or generation holds all of its codes in memory.
    code_batches: Lane,
    code_exports: Arc<FairPool>,
    journal_exports: Arc<FairPool>,
    uploads: Lane,
    images: Option<ImageStore>,
    access: Access,
    caches: Caches,
    fact_reader: FactReader,
    order_writer: OrderWriter,
    unproven_quotes: AtomicU64,
    bytes_of: OnceLock<fn(ListItem<'_>) -> usize>,
    keep_carts_for: Duration,
    keep_events_for: Duration,
    watchers: Watchers,
    sender: Sender,
}

impl App {
    /// The fewest connections with which a server can both serve and keep its caches fresh.
    pub const MIN_CONNECTIONS: u32 = 6;

    /// The store must be migrated. A server goes on to call [`Self::start_jobs`].
    pub fn new(store: Store, settings: Settings) -> Result<Self> {
        // Of 20 connections: 1 polls, 2 refresh, 3 run jobs, 4 serve the office and 10 checkouts.
        let connections = store.max_connections() as usize;
        let (for_jobs, for_office) = ((connections / 6).max(1), (connections / 5).max(1));
        let for_checkout = connections.saturating_sub(3 + for_jobs + for_office);
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let size = |workers: usize, share: usize, waiting| LaneSize {
            workers: workers.max(1),
            share: share.max(1),
            waiting,
            longest_wait: settings.deadline,
        };
        let database = |size| Database::new(store.clone(), size);
        // On few cores there are more workers than fit, since sharing a core is better than waiting
        // for another merchant's work to end.
        let computing = |workers: usize, waiting| {
            let share = (workers / 2).max(1);
            size(workers.max(share + 3), share, waiting)
        };
        let simulations = computing(cores / 4, 8);
        Ok(Self(Arc::new(Services {
            access: Access::new(settings.token_issuer.or(settings.jwt.map(Into::into)))?,
            clock: settings.clock,
            checkout: database(size(for_checkout, for_checkout * 4 / 5, 512)),
            office: database(size(for_office, for_office / 2, 256)),
            edits: Lane::new(size(usize::from(u16::MAX), 1, 256)),
            ledger_reads: Database::lane(size(for_office, for_office / 4, 256)),
            polling: database(size(1, 1, 1)),
            refreshing: database(size(2, 1, 8)),
            background: database(size(for_jobs, for_jobs / 2, 512)),
            heavy_quotes: Lane::new(computing(cores / 2, 32)),
            simulations: Lane::new(LaneSize {
                longest_wait: Duration::from_secs(300),
                ..simulations
            }),
            code_exports: FairPool::new(64, 1),
            journal_exports: FairPool::new(16, 1),
            code_batches: Lane::new(LaneSize {
                longest_wait: Duration::from_secs(300),
                ..size(4, 1, 8)
            }),
            fact_reader: FactReader::default(),
            order_writer: OrderWriter::default(),
            unproven_quotes: AtomicU64::new(0),
            bytes_of: OnceLock::new(),
            images: settings.images,
            keep_carts_for: settings.keep_carts_for,
            keep_events_for: settings.keep_events_for,
            watchers: Watchers::default(),
            sender: Sender::new(settings.webhook_networks),
            uploads: Lane::new(sharing::uploads::LANE),
            caches: Caches::new(settings.stale_quotes_for, settings.forget_idle_after),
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

    async fn read_ledger<T: Send + 'static>(
        &self,
        merchant: MerchantId,
        read: impl FnOnce(&mut Session<'_>, MerchantId) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let database = self.office(&merchant);
        let _turn = database.in_time(self.0.ledger_reads.turn(Some(&merchant))).await??;
        database.snapshot(move |session| read(session, merchant)).await
    }

    /// How many database connections are in use, and how many there may be.
    pub fn connections(&self) -> (u32, u32) {
        let store = &self.0.office.store;
        (store.connections_in_use(), store.max_connections())
    }

    /// Compares every counter with the ledger, for all merchants.
    pub async fn audit(&self) -> Result<Vec<Discrepancy>> {
        self.0.office.clone().patient().snapshot(|session| Ok(session.audit()?)).await
    }

    /// The limits that recorded sales have passed, for all merchants.
    pub async fn excesses(&self) -> Result<Vec<Excess>> {
        self.0.office.clone().patient().query(|session| Ok(session.excesses()?)).await
    }
}
