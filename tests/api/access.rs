//! Who may do what. The table is checked against the descriptors and the routes, so a new RPC
//! fails here until it has a row.

use std::collections::BTreeSet;

use haggle_app::Permission;
use haggle_domain::Named;
use jsonwebtoken::{Algorithm, EncodingKey, Header};
use prost::Message;
use prost_reflect::{DescriptorPool, DynamicMessage, MethodDescriptor};
use reqwest::Method;

use crate::harness::*;

on_both_databases!(every_rpc_and_route_is_guarded);

const SECRET: &str = "thirty-two bytes of test secret!";
pub(crate) const JWT_FLAGS: [&str; 6] =
    ["--jwt-secret", SECRET, "--jwt-issuer", "https://id.example", "--jwt-audience", "haggle"];

fn claims(changes: Value) -> Value {
    let permissions: Vec<_> = Permission::ALL.iter().map(|permission| permission.name()).collect();
    let exp = jiff::Timestamp::now().as_second() + 3600;
    let all = json!({"iss": "https://id.example", "aud": "haggle", "sub": "ann", "exp": exp, "merchants": ["shop"], "permissions": permissions});
    let mut claims = with(all, changes);
    claims.as_object_mut().unwrap().retain(|_, claim| !claim.is_null());
    claims
}

fn signed(algorithm: Algorithm, secret: &str, changes: Value) -> String {
    let key = EncodingKey::from_secret(secret.as_bytes()).unwrap();
    jsonwebtoken::encode(&Header::new(algorithm), &claims(changes), &key).unwrap()
}

pub(crate) fn token(changes: Value) -> String {
    signed(Algorithm::HS256, SECRET, changes)
}

struct Row {
    rpc: &'static str,
    needs: &'static [&'static str],
    /// A sound request. If it names something of the merchant's, another merchant must not find it.
    request: Value,
    names_ours: bool,
}

async fn rows(shop: &Client) -> Vec<Row> {
    let id =
        id_of(&shop.create(ten_off(json!({"code": "A", "holdout_percent": 10}))).await).to_owned();
    shop.redeem("o1", &cart(&["1"]), "0").await.ok();
    shop.redeem("o3", &cart(&["1"]), "0").await.ok();
    let offer = crate::offers::create(shop, json!({})).await;
    let image = crate::offers::images::upload(shop, &offer, crate::offers::images::PNG).await.ok()
        ["id"]
        .take();
    let (offer, edit_offer) = (id_of(&offer), &["offer:update"][..]);
    let base64 =
        |bytes: &[u8]| base64::Engine::encode(&base64::engine::general_purpose::STANDARD, bytes);
    // Nothing here is used up, so nothing is sent.
    let hook = json!({"url": "https://hooks.example/", "types": ["promotion.used_up"]});
    let webhook = json!({"id": shop.post("/api/webhooks", hook.clone()).await.ok()["id"]});
    let manage = &["webhook:manage"][..];
    let general = |rpc, needs, request| Row { rpc, needs, request, names_ours: false };
    let ours = |rpc, needs, request| Row { rpc, needs, request, names_ours: true };
    let (promotion, order) = (|| json!({"id": id}), || json!({"order_id": "o1"}));
    let (view, update, write) =
        (&["promotion:view"][..], &["promotion:update"][..], &["redemption:write"][..]);
    vec![
        general("QuoteCart", &["quote:create"], json!({"cart": cart(&["1"])})),
        general("PriceProducts", &["quote:create"], json!({"currency": "EUR"})),
        general("ListAvailablePromotions", &["quote:create"], json!({})),
        general(
            "CreatePromotion",
            &["promotion:create"],
            json!({"promotion": {"name": {"en": "B"}}}),
        ),
        general("ListPromotions", &["promotion:list"], json!({})),
        ours(
            "Simulate",
            view,
            json!({"promotion_ids": [id], "currency": "EUR", "file": base64(b"order,date,qty,price")}),
        ),
        ours("GetPromotion", view, promotion()),
        ours("UpdatePromotion", update, json!({"promotion": {"id": id, "priority": 1}})),
        ours("ClonePromotion", &["promotion:view", "promotion:create"], promotion()),
        ours("GenerateCodes", update, json!({"id": id, "count": 1})),
        ours("ImportCodes", update, json!({"id": id, "codes": [{"code": "OLD-1"}]})),
        ours("DisableCodes", update, json!({"id": id, "codes": ["OLD-1"]})),
        ours("GetCode", view, json!({"code": "OLD-1"})),
        ours("ListCodes", view, promotion()),
        ours("ExportCodes", view, promotion()),
        ours("GetPromotionReport", view, promotion()),
        ours("GetPromotionLift", view, promotion()),
        ours("ListPromotionHistory", view, promotion()),
        ours("PausePromotion", update, promotion()),
        ours("ActivatePromotion", update, promotion()),
        ours("ArchivePromotion", update, promotion()),
        ours("UnarchivePromotion", update, promotion()),
        ours("ExpirePromotion", update, promotion()),
        ours("DeletePromotion", &["promotion:delete"], promotion()),
        general(
            "Redeem",
            write,
            json!({"order_id": "o2", "cart": cart(&["1"]), "expected_discount": "0"}),
        ),
        general("ListRedemptions", &["redemption:view"], json!({})),
        ours("GetRedemption", &["redemption:view"], order()),
        ours("Commit", write, order()),
        ours(
            "Amend",
            write,
            json!({"order_id": "o1", "amendment_id": "a", "cart": cart(&["2"]), "expected_discount": "0"}),
        ),
        general("EraseCustomer", write, json!({"customer_id": "ann"})),
        general("GetReport", view, json!({})),
        general("ListJournal", &["redemption:view"], json!({})),
        general("ExportJournal", &["redemption:view"], json!({})),
        general("SummarizeJournal", &["redemption:view"], json!({})),
        ours(
            "Refund",
            write,
            json!({"order_id": "o1", "refund_id": "r", "lines": [{"line_id": "l0", "quantity": "1"}]}),
        ),
        ours(
            "Return",
            write,
            json!({"order_id": "o3", "return_id": "r", "lines": [{"line_id": "l0", "quantity": "1"}]}),
        ),
        general(
            "RecordSale",
            &["sale:record"],
            json!({"order_id": "o4", "cart": cart(&["1"]), "sold_at": "2026-01-01T00:00:00Z"}),
        ),
        general("ExportPromotions", &["promotion:list", "promotion:view"], json!({})),
        general(
            "ImportPromotions",
            &["promotion:create", "promotion:update"],
            json!({"promotions": [{"name": {"en": "Imported"}}]}),
        ),
        ours("Release", write, order()),
        general("ListOffers", &["offer:list"], json!({})),
        general(
            "CreateOffer",
            &["offer:create"],
            json!({"offer": {"name": "A", "description": "B", "value": "C"}}),
        ),
        ours("GetOffer", &["offer:view"], json!({"id": offer})),
        ours("UpdateOffer", edit_offer, json!({"offer": {"id": offer, "value": "D"}})),
        ours("GetImage", &["offer:view"], json!({"id": offer, "image_id": image})),
        ours("SetPrimaryImage", edit_offer, json!({"id": offer, "image_id": image})),
        ours("ReorderImages", edit_offer, json!({"id": offer, "image_ids": [image]})),
        ours(
            "UploadImage",
            edit_offer,
            json!({"id": offer, "file": base64(crate::offers::images::PNG)}),
        ),
        ours("DeleteImage", edit_offer, json!({"id": offer, "image_id": image})),
        ours(
            "CallTool",
            &["offer:list"],
            json!({"name": "get_offer_details", "arguments": {"id": offer}}),
        ),
        general("ListEvents", &["event:view"], json!({})),
        general("WatchEvents", &["event:view"], json!({})),
        general("CreateWebhook", manage, hook),
        general("ListWebhooks", manage, json!({})),
        ours("GetWebhook", manage, webhook.clone()),
        ours("ListDeliveries", manage, webhook.clone()),
        ours("RetryDeliveries", manage, webhook.clone()),
        ours("DeleteWebhook", manage, webhook),
        general("GetAgentContext", &["offer:list"], json!({})),
        ours("DeleteOffer", &["offer:delete"], json!({"id": offer})),
    ]
}

/// Calls an RPC as gRPC would on the wire, and gives the error's reason or `OK`.
async fn over_grpc(client: &Client, rpc: &MethodDescriptor, request: &Value) -> String {
    let message = DynamicMessage::deserialize(rpc.input(), request).unwrap().encode_to_vec();
    let frame = [&[0][..], &u32::try_from(message.len()).unwrap().to_be_bytes(), &message].concat();
    let path = format!("/{}/{}", rpc.parent_service().full_name(), rpc.name());
    let call = client.request(Method::POST, &path).header("content-type", "application/grpc");
    let response = call.body(frame).send().await.unwrap();
    let header =
        |name| response.headers().get(name).map(|value| value.to_str().unwrap().to_owned());
    let outcome = header("haggle-reason").or(header("grpc-status")).unwrap_or("OK".into());
    if rpc.name() != "WatchEvents" {
        response.bytes().await.unwrap();
    }
    outcome
}

/// The same through its route, with the path filled in from the request.
async fn over_http(client: &Client, (method, path): &(Method, String), request: &Value) -> String {
    let resource = ["promotion", "offer"].into_iter().find_map(|name| request.get(name));
    let body = resource.unwrap_or(request);
    let fill = |path: String, (name, value): (&String, &Value)| {
        path.replace(&format!("{{{name}}}"), value.as_str().unwrap_or_default())
    };
    let call =
        client.request(method.clone(), &body.as_object().unwrap().iter().fold(path.clone(), fill));
    if path.ends_with("/watch") {
        let reason = call.send().await.unwrap().headers().get("haggle-reason").cloned();
        return reason.map_or("OK".into(), |reason| reason.to_str().unwrap().into());
    }
    Reply::of(call.json(body)).await.outcome().to_owned()
}

async fn every_rpc_and_route_is_guarded(database: Database) {
    let shop = Shop::with(database, &JWT_FLAGS);
    let pool = DescriptorPool::decode(haggle_proto::DESCRIPTORS).unwrap();
    let rpcs: Vec<_> =
        pool.services().flat_map(|service| service.methods().collect::<Vec<_>>()).collect();
    let openapi = shop.get("/api/openapi.json").await.ok();
    let operations = openapi["paths"].as_object().unwrap().iter().flat_map(|(path, methods)| {
        methods.as_object().unwrap().iter().map(move |(method, operation)| {
            (
                text(&operation["operationId"]),
                (method.to_uppercase().parse().unwrap(), path.clone()),
            )
        })
    });
    let routes: std::collections::BTreeMap<_, _> = operations.collect();
    let rows = rows(&shop).await;
    let covered: BTreeSet<_> = rows.iter().map(|row| row.rpc).collect();
    assert_eq!(
        rpcs.iter().map(MethodDescriptor::name).collect::<BTreeSet<_>>(),
        covered,
        "every RPC needs a row"
    );
    assert_eq!(routes.keys().copied().collect::<BTreeSet<_>>(), covered, "every RPC needs a route");

    let revoked = shop.client(&["--merchant", "shop"]);
    shop.database.run(&["keys", "revoke", &revoked.key]).ok();
    let with_key = |key: &str| Client { key: key.into(), ..shop.api.clone() };
    let strangers = [
        with_key(""),
        revoked,
        with_key(&format!("{}x", shop.key)),
        with_key(&token(json!({"exp": 1_000}))),
    ];
    let neighbour = shop.client(&["--merchant", "other"]);
    let intruder = Client { merchant: Some("shop".into()), ..neighbour.clone() };

    for Row { rpc: name, needs, request, names_ours } in &rows {
        let rpc = rpcs.iter().find(|rpc| rpc.name() == *name).unwrap();
        let both = async |client: &Client| {
            [over_grpc(client, rpc, request).await, over_http(client, &routes[name], request).await]
        };
        for stranger in &strangers {
            assert_eq!(both(stranger).await, ["UNAUTHENTICATED"; 2], "{name}");
        }
        assert_eq!(both(&intruder).await, ["MERCHANT_DENIED"; 2], "{name}");
        if *names_ours {
            assert_eq!(both(&neighbour).await, ["NOT_FOUND"; 2], "{name}");
        }
        for missing in *needs {
            // A key that can only price carts does get a context, with that one tool.
            let withheld = |other: &&str| {
                other == missing || (*name, *other) == ("GetAgentContext", "quote:create")
            };
            let others: Vec<_> =
                Permission::ALL.iter().map(|p| p.name()).filter(|p| !withheld(p)).collect();
            assert_eq!(
                both(&with_key(&token(json!({"permissions": others})))).await,
                ["PERMISSION_DENIED"; 2],
                "{name} without {missing}"
            );
        }
        // The first call may have moved or deleted what the second names, but neither is denied.
        let [grpc, http] = both(&with_key(&token(json!({"permissions": needs})))).await;
        assert!(
            grpc == "OK" && ["OK", "WRONG_STATUS", "NOT_FOUND"].contains(&&*http),
            "{name}: {grpc}, {http}"
        );
    }
}

#[tokio::test]
async fn a_key_has_only_its_permissions_and_merchants() {
    let shop = Shop::open(Database::sqlite());
    shop.create(ten_off(json!({}))).await;
    let mut chain = shop.client(&[
        "--merchant",
        "shop",
        "--merchant",
        "Bäckerei 1",
        "--permissions",
        "quote:create",
    ]);
    assert_eq!(chain.post("/api/quotes", json!({})).await.bad_fields(), ["x-merchant-id"]);
    for (merchant, discount) in [("shop", "10.00"), ("Bäckerei 1", "0.00")] {
        chain.merchant = Some(merchant.into());
        assert_eq!(chain.discount(&cart(&["100"])).await, discount);
    }
    chain.get("/api/promotions").await.refused(403, "PERMISSION_DENIED");
    chain.get("/metrics").await.refused(403, "PERMISSION_DENIED");
}

#[tokio::test]
async fn a_token_is_checked_for_algorithm_time_issuer_and_audience() {
    use base64::Engine;
    let shop = Shop::with(Database::sqlite(), &JWT_FLAGS);
    let encode =
        |json: Value| base64::engine::general_purpose::URL_SAFE_NO_PAD.encode(json.to_string());
    let bad = [
        format!("{}.{}.", encode(json!({"alg": "none"})), encode(claims(json!({})))),
        signed(Algorithm::HS384, SECRET, json!({})),
        signed(Algorithm::HS256, "another secret of thirty-two bytes", json!({})),
        token(json!({"exp": null})),
        token(json!({"nbf": 9_000_000_000_u64})),
        token(json!({"iss": "https://other.example"})),
        token(json!({"iss": null})),
        token(json!({"aud": "billing"})),
        token(json!({"aud": null})),
    ];
    for token in bad {
        shop.server.client(&token).get("/api/promotions").await.refused(401, "UNAUTHENTICATED");
    }
    shop.server
        .client(&token(json!({"merchants": null})))
        .get("/api/promotions")
        .await
        .refused(403, "MERCHANT_DENIED");
    for n in 0..40 {
        shop.server
            .client(&token(json!({"exp": n})))
            .get("/api/promotions")
            .await
            .refused(401, "UNAUTHENTICATED");
    }
    shop.server
        .client(&token(json!({"merchants": 42, "permissions": null, "scope": ["promotion:list"]})))
        .get("/api/promotions")
        .await
        .ok();
    let scoped = token(
        json!({"merchants": null, "merchant_id": "shop", "permissions": null, "scope": "openid promotion:create"}),
    );
    let path = shop.server.client(&scoped).create(ten_off(json!({}))).await;
    assert_eq!(shop.get(&format!("{path}/history")).await.ok()["entries"][0]["actor"], "jwt:ann");
}

#[tokio::test]
async fn a_jwks_file_is_trusted_for_its_own_algorithm_only() {
    use aws_lc_rs::signature::{ECDSA_P256_SHA256_FIXED_SIGNING, EcdsaKeyPair};
    let new_key = || {
        let pair = EcdsaKeyPair::generate(&ECDSA_P256_SHA256_FIXED_SIGNING).unwrap();
        EncodingKey::from_ec_der(pair.to_pkcs8v1().unwrap().as_ref())
    };
    let (ours, theirs, database) = (new_key(), new_key(), Database::sqlite());
    let jwks = json!({"keys": [jsonwebtoken::jwk::Jwk::from_encoding_key(&ours, Algorithm::ES256).unwrap()]}).to_string();
    database.file("jwks.json", &jwks);
    let server = database.serve(&[&["--jwks-file", "jwks.json"], &JWT_FLAGS[2..]].concat());
    let sign = |key| {
        jsonwebtoken::encode(&Header::new(Algorithm::ES256), &claims(json!({})), key).unwrap()
    };
    for (token, status) in [
        (sign(&ours), 200),
        (sign(&theirs), 401),
        (signed(Algorithm::HS256, &jwks, json!({})), 401),
    ] {
        assert_eq!(server.client(&token).get("/api/promotions").await.status, status);
    }
}
