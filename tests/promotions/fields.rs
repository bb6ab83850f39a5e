//! No field of a promotion can be forgotten: the samples must set every one that the protos have,
//! and each sample must come whole through every way in and out.

use std::collections::BTreeSet;

use prost_reflect::{DescriptorPool, MessageDescriptor};
use reqwest::Method;

use crate::back_office::Tab;
use crate::harness::*;

on_both_databases! {
    every_field_is_stored_told_in_history_and_cloned,
    every_field_is_set_by_its_mask,
    every_field_is_exported_and_imported,
    members_are_found_by_their_campaign,
    a_field_from_a_later_release_is_never_read_as_absent,
}

/// What the server sets.
const OUTPUT_ONLY: [&str; 12] = [
    "Promotion.id",
    "Promotion.status",
    "Promotion.usage",
    "Promotion.etag",
    "Promotion.warnings",
    "Promotion.version",
    "Promotion.created_at",
    "Promotion.updated_at",
    "Promotion.eligibility_rules_count",
    "Method.source_rules_count",
    "Method.target_rules_count",
    "Rule.id",
];

pub(crate) fn samples() -> Vec<Value> {
    serde_json::from_str(include_str!("../data/every-field.json")).unwrap()
}

fn promotion_message() -> MessageDescriptor {
    let pool = DescriptorPool::decode(haggle_proto::DESCRIPTORS).unwrap();
    pool.get_message_by_name("haggle.v1.Promotion").unwrap()
}

/// Notes the fields of a message and of those inside it: all of them, or those that `json` sets.
fn note_fields(message: &MessageDescriptor, json: Option<&Value>, noted: &mut BTreeSet<String>) {
    for field in message.fields() {
        let name = format!("{}.{}", message.name(), field.name());
        let value = json.map(|json| &json[field.name()]);
        if OUTPUT_ONLY.contains(&name.as_str()) || value.is_some_and(Value::is_null) {
            continue;
        }
        let (is_new, kind) = (noted.insert(name), field.kind());
        let ours = kind.as_message().filter(|m| m.package_name() == "haggle.v1" && !field.is_map());
        match (ours, value) {
            (Some(inner), Some(Value::Array(list))) => {
                list.iter().for_each(|value| note_fields(inner, Some(value), noted));
            }
            (Some(inner), value) if is_new || value.is_some() => note_fields(inner, value, noted),
            _ => {}
        }
    }
}

/// The paths that a mask names a sample's fields by.
fn paths(sample: &Value) -> Vec<String> {
    let mut paths = Vec::new();
    for (name, value) in sample.as_object().unwrap().iter().filter(|(name, _)| *name != "id") {
        match value.as_object() {
            Some(inner) if !promotion_message().get_field_by_name(name).unwrap().is_map() => {
                paths.extend(inner.keys().map(|key| format!("{name}.{key}")));
            }
            _ => paths.push(name.clone()),
        }
    }
    paths
}

#[track_caller]
fn assert_whole(got: &Value, sample: &Value) {
    for path in paths(sample) {
        let pointer = format!("/{}", path.replace('.', "/"));
        let (got, want) = (got.pointer(&pointer), sample.pointer(&pointer).unwrap());
        assert!(got.is_some_and(|got| covers(got, want)), "{path} is {got:?}, not {want}");
    }
}

#[test]
fn the_samples_set_every_field() {
    let (mut all, mut set) = Default::default();
    note_fields(&promotion_message(), None, &mut all);
    samples().iter().for_each(|sample| note_fields(&promotion_message(), Some(sample), &mut set));
    let unset: Vec<_> = all.difference(&set).collect();
    assert!(all.len() > 40 && unset.is_empty(), "set {unset:?} in tests/data/every-field.json");
}

async fn every_field_is_stored_told_in_history_and_cloned(database: Database) {
    let shop = Shop::open(database);
    for mut sample in samples() {
        let path = shop.create(sample.clone()).await;
        assert_whole(&shop.get(&path).await.ok(), &sample);
        let history = shop.get(&format!("{path}/history")).await.ok();
        let told = each(&history["entries"][0]["changes"], "field");
        for field in &paths(&sample) {
            assert!(told.contains(&field.as_str()), "history does not tell {field}");
        }
        let unique = ["id", "name", "code"];
        sample.as_object_mut().unwrap().retain(|name, _| !unique.contains(&name.as_str()));
        assert_whole(&shop.act(&path, "clone").await.ok(), &sample);
    }
}

async fn every_field_is_set_by_its_mask(database: Database) {
    let shop = Shop::open(database);
    for sample in samples() {
        let path = shop.create(json!({"id": sample["id"], "name": {"en": "Blank"}})).await;
        let mask = paths(&sample).join(",");
        shop.patch(&format!("{path}?update_mask={mask}"), sample.clone()).await.ok();
        assert_whole(&shop.get(&path).await.ok(), &sample);
    }
}

async fn every_field_is_exported_and_imported(database: Database) {
    database.file("samples.json", Value::from(samples()).to_string());
    database.run(&["import", "--merchant", "shop", "samples.json"]).ok();
    let export = database.run(&["export", "--merchant", "shop"]).ok();
    let export: Vec<Value> = serde_json::from_str(&export).unwrap();
    for sample in samples() {
        assert_whole(export.iter().find(|one| one["name"] == sample["name"]).unwrap(), &sample);
    }
}

async fn members_are_found_by_their_campaign(database: Database) {
    let (shop, merchant) = (Shop::open(database), "shop".parse().unwrap());
    let campaign = shop.create(json!({"name": {"en": "Summer"}, "type": "CAMPAIGN"})).await;
    let member = ten_off(json!({"campaign_id": id_of(&campaign)}));
    let (kept, gone) = (shop.create(member.clone()).await, shop.create(member).await);
    shop.create(ten_off(json!({"one_per_order": [id_of(&campaign)]}))).await;
    shop.delete(&gone).await.ok();
    let (store, id) = (shop.database.store(), id_of(&campaign).parse().unwrap());
    let members = store.query(|session| session.campaign_members(&merchant, id)).unwrap();
    assert_eq!(members, [id_of(&kept).parse().unwrap()]);
}

async fn a_field_from_a_later_release_is_never_read_as_absent(database: Database) {
    let (shop, merchant) = (Shop::open(database), "shop".parse().unwrap());
    let id = id_of(&shop.create(samples().remove(0)).await).parse().unwrap();
    let (database, store) = (&shop.database, shop.database.store());
    let later = [
        ("promotions", r#"{"limits.per_household": 1}"#, "limits.per_household"),
        ("promotions", r#"{"limits.per_customer_period": "HOUR"}"#, "HOUR"),
        ("promotion_rules", r#"{"ignore_accents": true}"#, "ignore_accents"),
    ];
    for (table, additions, newer) in later {
        database.sql(&format!("UPDATE {table} SET additions = '{additions}'"));
        let error = store.snapshot(|session| session.promotion(&merchant, id)).unwrap_err();
        assert!(format!("{error:?}").contains(newer), "{error:?}");
        database.sql(&format!("UPDATE {table} SET additions = NULL"));
    }
}

/// What a browser would post for a page's controls, as they stand.
fn controls(page: &str) -> Vec<(String, String)> {
    let unescape = |text: &str| {
        let entities = [("&quot;", "\""), ("&lt;", "<"), ("&gt;", ">"), ("&amp;", "&")];
        entities.iter().fold(text.to_owned(), |text, (entity, c)| text.replace(entity, c))
    };
    let (mut controls, mut in_template, mut in_select) = (Vec::new(), false, None);
    for (tag, content) in page.split('<').filter_map(|element| element.split_once('>')) {
        let attribute = |name: &str| {
            let value = tag.split_once(&format!(" {name}=\"")).map(|(_, rest)| rest);
            unescape(value.and_then(|rest| rest.split('"').next()).unwrap_or_default())
        };
        let is_off = ["radio", "checkbox"].contains(&attribute("type").as_str())
            && !tag.ends_with(" checked");
        match tag.split(' ').next().unwrap() {
            name @ ("template" | "/template") => in_template = name == "template",
            _ if in_template || is_off => {}
            "input" if !tag.contains(" value=") => controls.push((attribute("name"), "on".into())),
            "input" => controls.push((attribute("name"), attribute("value"))),
            "textarea" => controls.push((attribute("name"), unescape(content))),
            "select" => in_select = Some((attribute("name"), controls.len())),
            "/select" => in_select = None,
            "option" => match &in_select {
                Some((name, at)) if controls.len() == *at || tag.ends_with(" selected") => {
                    controls.truncate(*at);
                    controls.push((name.clone(), attribute("value")));
                }
                _ => {}
            },
            _ => {}
        }
    }
    controls
}

#[tokio::test]
async fn every_field_comes_through_an_edit_in_the_back_office() {
    let shop = Shop::open(Database::sqlite());
    let tab = Tab::sign_in(&shop, "").await.0;
    for mut sample in samples() {
        let path = shop.create(with(sample.clone(), json!({"status": "ACTIVE"}))).await;
        let page = format!("{}{}/edit", shop.address, path.replace("/api", ""));
        let visit = |method| shop.http.request(method, &page).header("cookie", &tab.0);
        let mut controls = controls(text(&Reply::of(visit(Method::GET)).await.ok()));
        // A new rule makes the form send the whole set, with those that it cannot show.
        let added =
            [("set", "ELIGIBILITY"), ("attribute", "a"), ("operator", "IN"), ("values", "b")];
        controls.extend(added.map(|(name, value)| (format!("rule.900.{name}"), value.into())));
        let mut query = reqwest::Url::parse(&page).unwrap();
        query.query_pairs_mut().extend_pairs(controls);
        let reply = Reply::of(visit(Method::POST).body(query.query().unwrap().to_owned())).await;
        assert_eq!(reply.status, 303, "{sample}\n{}", reply.body);

        let rules = sample["eligibility_rules"].as_array().cloned().unwrap_or_default();
        sample["eligibility_rules"] = rules.into_iter().chain([rule("a", &["b"])]).collect();
        assert_whole(&shop.get(&path).await.ok(), &sample);
    }
}
