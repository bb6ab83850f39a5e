//! The resources that merchants share, of which each may have only a part.

pub(crate) mod admission;
pub(crate) mod database;
pub(crate) mod fair_pool;
pub(crate) mod lane;
pub(crate) mod uploads;
