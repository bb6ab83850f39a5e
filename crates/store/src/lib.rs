//! The only place with SQL: one set of queries for SQLite and PostgreSQL.
//!
//! Everything here blocks. Queries are methods of [`Session`], and each takes its merchant, except
//! for the keys and the housekeeping that spans merchants.

// Linked for their bundled C libraries.
use {libsqlite3_sys as _, pq_sys as _};

mod audit;
mod backlog;
mod cancellation;
mod changes;
mod codes;
mod columns;
mod connection;
mod customers;
mod error;
mod event;
mod facts;
mod journal;
mod keyed;
mod keys;
mod lookup;
mod migrations;
mod move_to_postgres;
mod offer;
mod outbox;
mod overwrite;
mod pool;
mod pooler;
mod promotion;
mod redemption;
mod sales;
mod schema;
mod sent_forms;
mod sign_ins;
mod statement;
mod taken;
mod url;
mod usage;
mod version_schema;
mod webhook;

pub use audit::{Discrepancy, Excess};
pub use backlog::Backlog;
pub use cancellation::Cancellation;
pub use changes::{Changes, Horizon, Life, Listener, Revision};
pub use codes::{Batch, BatchId, CodeFilter, PoolCode, StoredCode};
pub use customers::CustomerOrders;
pub use error::Error;
pub use event::{Event, EventMark, EventSpan};
pub use facts::StoredFacts;
pub use haggle_domain::redemption::Amendment;
pub use journal::JournalPlace;
pub use keys::ApiKey;
pub use migrations::MigrationStatus;
pub use move_to_postgres::CopyError;
pub use offer::OfferFilter;
pub use pool::{Session, Store};
pub use promotion::{
    MetadataFilter, PromotionFilter, PromotionOrder, PromotionQuery, PromotionSearch,
    PromotionWrite, Revised, Unreadable,
};
pub use redemption::{
    OrderChange, OrderKey, OrderQuery, OrderWrite, Priced, Recorded, RedemptionFilter,
};
pub use sent_forms::SentForm;
pub use taken::Taken;
pub use url::DatabaseUrl;
pub use usage::Counter;
pub use webhook::{
    Delivery, DeliveryStatus, DueWebhook, EventSubject, Health, Lease, Webhook, WebhookId,
    WebhookStatus,
};
