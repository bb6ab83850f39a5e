//! What a request's path says about it, before it is routed.

use crate::http::OPENAPI_PATH;

/// As opposed to the back office, and to what is there for operators.
pub(super) fn is_api(path: &str) -> bool {
    ["/haggle.", "/grpc.", "/api/"].iter().any(|start| path.starts_with(start)) || path == "/mcp"
}

pub(super) fn needs_credential(path: &str) -> bool {
    path.starts_with("/haggle.")
        || (path.starts_with("/api/") && path != OPENAPI_PATH)
        || matches!(path, "/mcp" | "/metrics")
}

pub(super) fn takes_long(path: &str) -> bool {
    brings_a_file(path)
        || [
            "/codes",
            "/customers/erase",
            "/EraseCustomer",
            "/api/promotions/export",
            "/ExportPromotions",
            "/journal/summary",
            "/SummarizeJournal",
            "/lift",
            "/GetPromotionLift",
            "/books",
            "/books/claim",
        ]
        .iter()
        .any(|end| path.ends_with(end))
}

pub(super) fn brings_a_file(path: &str) -> bool {
    [
        "/simulations",
        "/Simulate",
        "/simulate",
        "/upload",
        "/UploadImage",
        "/codes/import",
        "/ImportCodes",
        "/api/promotions/import",
        "/ImportPromotions",
    ]
    .iter()
    .any(|end| path.ends_with(end))
}

/// A watch has no end that a server which drains could wait for.
pub(super) fn is_watch(path: &str) -> bool {
    matches!(path, "/api/events/watch" | "/haggle.v1.EventService/WatchEvents")
}

pub(super) fn is_probe(path: &str) -> bool {
    matches!(path, "/healthz" | "/readyz" | "/readyz/quotes") || path.starts_with("/grpc.health.")
}
