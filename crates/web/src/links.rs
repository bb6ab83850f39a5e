//! The addresses of the pages that others link to.

use haggle_domain::{CustomerId, OrderId};

use crate::layout::url;

pub(crate) fn code(code: &str) -> String {
    url("/codes/view", [("code", code)])
}

pub(crate) fn order(id: &OrderId) -> String {
    url("/orders/view", [("id", id.as_str())])
}

pub(crate) fn customer(id: &CustomerId) -> String {
    url("/customers/view", [("id", id.as_str())])
}
