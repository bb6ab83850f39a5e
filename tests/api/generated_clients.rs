//! Clients that openapi-generator makes from the server's own document.

use crate::harness::*;

async fn tour(language: &str) {
    let shop = Shop::open(Database::sqlite());
    shop.database.file("openapi.json", shop.get("/api/openapi.json").await.ok().to_string());
    let mut run = program(Need::Generator, root().join("tests/outside/generated-clients/run"));
    run.arg(language).arg(shop.database.folder.path());
    Output::of(run.env("ADDRESS", &shop.address).env("KEY", &shop.key)).ok();
}

needs!(with_generator: java);
async fn java() {
    tour("java").await;
}

needs!(with_generator: python);
async fn python() {
    tour("python").await;
}

needs!(with_generator: typescript);
async fn typescript() {
    tour("typescript").await;
}
