//! Clients that openapi-generator makes from the server's own document.

use std::process::Command;

use crate::harness::*;

async fn tour(language: &str) {
    let shop = Shop::open(Database::sqlite());
    shop.database.file("openapi.json", shop.get("/api/openapi.json").await.ok().to_string());
    let mut run = Command::new(root().join("tests/outside/generated-clients/run"));
    run.arg(language).arg(shop.database.folder.path());
    Output::of(run.env("ADDRESS", &shop.address).env("KEY", &shop.key)).ok();
}

#[tokio::test]
#[ignore = "needs openapi-generator-cli; run `cargo xtask test`"]
async fn java() {
    tour("java").await;
}

#[tokio::test]
#[ignore = "needs openapi-generator-cli; run `cargo xtask test`"]
async fn python() {
    tour("python").await;
}

#[tokio::test]
#[ignore = "needs openapi-generator-cli; run `cargo xtask test`"]
async fn typescript() {
    tour("typescript").await;
}
