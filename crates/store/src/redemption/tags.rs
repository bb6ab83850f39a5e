//! The words under which `order_tags` lists an order.

use std::collections::BTreeSet;

use haggle_domain::Code;
use haggle_domain::redemption::{History, Redemption};

/// The audit's SQL spells it out.
const RECORDED_SALE: &str = "recorded";
pub(super) const HAS_FINDINGS: &str = "findings";

pub(super) fn of_location(id: &str) -> String {
    format!("location {id}")
}

/// A code is found as a shopper may type it.
pub(super) fn of_code(code: &Code) -> String {
    format!("code {}", code.loose().as_ref().unwrap_or(code))
}

pub(super) fn of_order(order: &Redemption, history: &History) -> BTreeSet<String> {
    let codes = order.quote.applied.iter().filter_map(|it| Code::entered(it.code.as_deref()?));
    let mut tags: BTreeSet<_> = codes.map(|code| of_code(&code)).collect();
    tags.extend((!history.location_id.is_empty()).then(|| of_location(&history.location_id)));
    if let Some(findings) = &history.findings {
        tags.insert(RECORDED_SALE.into());
        tags.extend((!findings.is_empty()).then(|| HAS_FINDINGS.into()));
    }
    tags
}
