//! The pages about orders and their customers.

mod customer;
mod list;
mod receipt;
mod show;

use axum::Router;
use axum::routing::{get, post};
use haggle_app::App;
use haggle_domain::{CustomerId, OrderId};
pub(crate) use list::{status_badge, table};

use crate::layout::url;

/// A checkout's ids are any text, such as `..`, so they go in the query and not in the path.
pub(crate) fn routes() -> Router<App> {
    Router::new()
        .route("/orders", get(list::show))
        .route("/orders/view", get(show::show))
        .route("/customers/view", get(customer::show))
        .route("/customers/erase", post(customer::erase))
}

pub(crate) fn link(id: &OrderId) -> String {
    url("/orders/view", [("id", id.as_str())])
}

pub(crate) fn customer_link(id: &CustomerId) -> String {
    url("/customers/view", [("id", id.as_str())])
}
