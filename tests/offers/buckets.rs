//! Buckets as compatible stores have them, played by a mock on loopback.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::Router;
use axum::body::{Body, Bytes};
use axum::http::{HeaderMap, Method, StatusCode, Uri};
use axum::response::IntoResponse;
use futures_util::{StreamExt, stream};

use super::create;
use super::images::{PNG, upload};
use crate::harness::*;

type Objects = Arc<Mutex<HashMap<String, Bytes>>>;

/// A store that has no bulk delete, knows no session token, and pauses before each byte it sends.
async fn plain_store(pause: Duration) -> (String, Objects) {
    let objects = Objects::default();
    let kept = objects.clone();
    let answer = async move |method: Method, uri: Uri, headers: HeaderMap, body: Bytes| {
        let (mut objects, key) = (kept.lock().unwrap(), uri.path().to_owned());
        match method {
            _ if headers.contains_key("x-amz-security-token") => {
                StatusCode::FORBIDDEN.into_response()
            }
            Method::PUT => {
                objects.insert(key, body);
                [("etag", "1")].into_response()
            }
            Method::DELETE => {
                objects.remove(&key);
                StatusCode::NO_CONTENT.into_response()
            }
            Method::GET => {
                let bytes = objects[&key].to_vec();
                let head = [
                    ("content-length", bytes.len().to_string()),
                    ("last-modified", "Mon, 01 Jun 2026 12:00:00 GMT".into()),
                ];
                let slowly = stream::iter(bytes).then(move |byte| async move {
                    tokio::time::sleep(pause).await;
                    std::io::Result::Ok(vec![byte])
                });
                (head, Body::from_stream(slowly)).into_response()
            }
            _ => StatusCode::METHOD_NOT_ALLOWED.into_response(),
        }
    };
    (mock(Router::new().fallback(answer)).await, objects)
}

fn shop_on(endpoint: &str, variables: &[(&str, &str)]) -> Shop {
    let database = Database::sqlite();
    let mut serve = database.command(&["serve", "--images", "s3://pictures"]);
    serve.args(["--s3-endpoint", endpoint, "--s3-access-key-id", "test"]);
    serve.args(["--s3-secret-access-key", "test"]).envs(variables.iter().copied());
    let server = Server::start(serve, database.folder.path());
    Shop { api: server.client(&database.key(&["--merchant", "shop"])), server, database }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn flags_beat_the_aws_variables() {
    let (named, objects) = plain_store(Duration::ZERO).await;
    let (other, strays) = plain_store(Duration::ZERO).await;
    for variable in [("AWS_ENDPOINT_URL_S3", &*other), ("AWS_SESSION_TOKEN", "of other keys")] {
        let shop = shop_on(&named, &[variable]);
        upload(&shop, &create(&shop, json!({})).await, PNG).await.ok();
    }
    assert_eq!([objects, strays].map(|objects| objects.lock().unwrap().len()), [2, 0]);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn an_image_leaves_a_store_that_has_no_bulk_delete() {
    let (endpoint, objects) = plain_store(Duration::ZERO).await;
    let shop = shop_on(&endpoint, &[]);
    let offer = create(&shop, json!({})).await;
    upload(&shop, &offer, PNG).await.ok();
    assert_eq!(objects.lock().unwrap().len(), 1);
    shop.delete(&offer).await.ok();
    assert_eq!(objects.lock().unwrap().len(), 0);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "waits for over half a minute; run `cargo xtask test`"]
async fn a_slow_download_is_not_cut() {
    let (endpoint, _) = plain_store(Duration::from_secs(4)).await;
    let shop = shop_on(&endpoint, &[]);
    let image = upload(&shop, &create(&shop, json!({})).await, PNG).await.ok();
    let download = shop.request(Method::GET, text(&image["url"])).send().await.unwrap();
    assert_eq!(download.bytes().await.unwrap(), PNG);
}
