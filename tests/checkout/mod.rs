//! Quotes and orders.

pub(crate) mod amendments;
pub(crate) mod bundles;
pub(crate) mod concurrency;
pub(crate) mod customers;
pub(crate) mod freshness;
pub(crate) mod late_writes;
pub(crate) mod ledger_model;
pub(crate) mod quoting;
pub(crate) mod redemptions;
pub(crate) mod reports;
pub(crate) mod returns;
pub(crate) mod shelf_prices;
pub(crate) mod shoppers;
pub(crate) mod tills;
pub(crate) mod versions;
