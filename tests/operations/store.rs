//! The store on its own: one suite for both databases.

use haggle_api::files;
use haggle_app::read_offline;
use haggle_domain::MerchantId;
use haggle_domain::promotion::{Event, HistoryEntry, Promotion};
use haggle_store::{Error, PromotionWrite, Store};

use crate::harness::*;

on_both_databases! {
    every_field_comes_back_as_it_was_saved,
    thousands_are_saved_and_read_in_one_transaction,
    constraints_back_the_checks_of_the_code,
    changes_are_found_from_a_horizon,
    migrations_go_down_and_up_again,
}

fn merchant(name: &str) -> MerchantId {
    name.parse().unwrap()
}

fn save(store: &Store, merchant: &MerchantId, promotions: Value) -> Result<Vec<Promotion>, Error> {
    let promotions =
        read_offline(files::read_promotions(promotions.to_string().as_bytes()).unwrap()).unwrap();
    store.write(|session| {
        let revision = session.next_revision(merchant)?;
        let write = |promotion: Promotion| PromotionWrite {
            before: None,
            history: HistoryEntry {
                at: promotion.created_at,
                actor: "test".into(),
                event: Event::Created,
                changes: vec![],
            },
            after: Promotion { revision, ..promotion },
        };
        let writes: Vec<_> = promotions.into_iter().map(write).collect();
        session.save_promotions(merchant, &writes)?;
        Ok(writes.into_iter().map(|write| write.after).collect())
    })
}

/// A promotion that sets every field that one promotion can.
pub(crate) fn elaborate() -> Value {
    json!({
        "name": {"en": "Bikes; 'quoted' 100%", "vi": "Giảm giá 🚲"},
        "description": {"en": "Two\nlines"},
        "type": "BUY_GET", "status": "ACTIVE", "trigger": "CODE", "code": "Bike-1",
        "stackable": true, "priority": -3, "tax_inclusive": true,
        "location_id": "north", "channels": ["Kiosk", "Uber Eats"],
        "schedule": {
            "starts_at": "1969-12-31T23:59:59.999999Z", "ends_at": "9000-01-01T00:00:00Z", "time_zone": "Asia/Ho_Chi_Minh",
            "days": ["SUNDAY", "MONDAY"], "hours": [{"from": "22:00", "until": "02:00"}],
        },
        "limits": {"total": 2147483647, "per_customer": 2, "budget": "1000000000000.000"},
        "minimum": {"amount": "0.010", "quantity": "10000", "after_discounts": true},
        "eligibility_rules": [{"attribute": "customer.since", "operator": "LT", "data_type": "TIMESTAMP", "values": ["2026-01-01T00:00:00Z"], "priority": 7}],
        "method": {
            "type": "FIXED", "value": "0.0001", "currency": "KWD", "exchange_rate": "12345678.90123456789012345678",
            "target": "ITEMS", "allocation": "ACROSS", "max_quantity": "2.50", "max_amount": "100000000",
            "source_amount": "10.5", "target_quantity": "0.25", "max_sets": 3,
            "source_rules": [{"attribute": "item.group_ids", "operator": "NOT_IN", "data_type": "TEXT", "values": ["b", "a\"\\"], "priority": 0}],
            "target_rules": [{"attribute": "colour", "operator": "EXISTS", "data_type": "TEXT", "values": [], "priority": 0}],
        },
    })
}

async fn every_field_comes_back_as_it_was_saved(database: Database) {
    let (store, shop) = (database.store(), merchant("shop"));
    let saved = save(&store, &shop, elaborate()).unwrap().remove(0);
    let read = |merchant| store.snapshot(|session| session.promotion(merchant, saved.id)).unwrap();
    // As text, because 2.50 equals 2.5 as a decimal.
    assert_eq!(format!("{:?}", read(&shop)), format!("{:?}", Some(&saved)));
    assert_eq!(read(&merchant("other")), None);
}

async fn thousands_are_saved_and_read_in_one_transaction(database: Database) {
    let (store, shop) = (database.store(), merchant("shop"));
    let one = |n| {
        ten_off(
            json!({"code": format!("C{n}"), "location_id": n, "eligibility_rules": [rule("a", &["b"])]}),
        )
    };
    let saved = save(&store, &shop, (0..2_500).map(one).collect()).unwrap();
    let mut read = Vec::new();
    store
        .snapshot(|session| session.revised_since(&shop, 0, |page| read.extend(page.promotions)))
        .unwrap();
    assert!(read == saved);

    let late = ten_off(json!({"id": "11111111-1111-4111-8111-111111111111", "code": "c2499"}));
    assert!(matches!(save(&store, &shop, late), Err(Error::CodeTaken { .. })));
    assert_eq!(
        (
            database.count("promotions"),
            database.count(&format!("merchants WHERE revision = {}", saved[0].revision))
        ),
        (2_500, 1)
    );
}

async fn constraints_back_the_checks_of_the_code(database: Database) {
    save(&database.store(), &merchant("shop"), elaborate()).unwrap();
    let forbidden = [
        "UPDATE promotion_usage SET uses = total_limit + 1",
        "UPDATE promotion_usage SET spent = budget + 1",
        "UPDATE promotion_usage SET uses = -1",
        "UPDATE promotions SET ends_at = starts_at",
        "UPDATE promotions SET triggered_by = 'AUTOMATIC'",
        "UPDATE promotions SET total_limit = 0",
        "UPDATE promotion_methods SET value_type = 'PERCENTAGE', value = '100.5'",
        "UPDATE promotion_methods SET target = 'ORDER', allocation = 'EACH'",
        "UPDATE promotion_methods SET source_quantity = '1'",
        "UPDATE promotion_methods SET currency = NULL",
        "UPDATE promotion_rules SET operands = '[]'",
        "INSERT INTO codes SELECT * FROM codes",
        "INSERT INTO promotion_names SELECT * FROM promotion_names",
        "INSERT INTO customer_usage SELECT merchant_id, 'ann', id, 2, 1, NULL FROM promotions",
    ];
    for sql in forbidden {
        let error = database.try_sql(sql).expect_err(sql).to_string();
        assert!(error.contains("constraint"), "{sql}: {error}");
    }
}

async fn changes_are_found_from_a_horizon(database: Database) {
    let store = database.store();
    let before = store.query(|session| session.horizon()).unwrap();
    save(&store, &merchant("busy"), ten_off(json!({}))).unwrap();
    let changes = store.query(|session| session.changes_since(before)).unwrap();
    assert_eq!(changes.merchants, [merchant("busy")]);
    assert_eq!(
        store.query(|session| session.changes_since(changes.horizon)).unwrap().merchants,
        []
    );
}

needs!(with_postgres: an_open_transaction_on_postgres_repeats_no_change_and_is_not_missed);
async fn an_open_transaction_on_postgres_repeats_no_change_and_is_not_missed() {
    let database = Database::postgres();
    let store = database.store();
    let mut horizon = store.query(|session| session.horizon()).unwrap();
    let mut poll = || {
        let changes = store.query(|session| session.changes_since(horizon)).unwrap();
        horizon = changes.horizon;
        changes.merchants
    };
    let mut slow = database.leave_open(
        "INSERT INTO merchants (id, revision, stamp) VALUES ('slow', 1, txid_current())",
    );
    save(&store, &merchant("busy"), ten_off(json!({}))).unwrap();
    assert_eq!([poll(), poll()], [vec![merchant("busy")], vec![]]);
    slow.batch_execute("COMMIT").unwrap();
    assert_eq!([poll(), poll()], [vec![merchant("slow")], vec![]]);
}

async fn migrations_go_down_and_up_again(database: Database) {
    let migrate = |action| database.run(&["migrate", action]).ok();
    let pending = migrate("status");
    assert!(pending.starts_with("pending 0001_promotions\n"), "{pending}");
    assert_eq!(migrate("run"), pending.replace("pending", "applied"));
    assert_eq!(migrate("run"), "nothing to do\n");
    for line in pending.lines().rev() {
        assert_eq!(migrate("revert").trim(), line.replace("pending", "reverted"));
    }
    assert_eq!(migrate("status"), pending);
    assert_eq!(migrate("run"), pending.replace("pending", "applied"));

    let names = |folder: &str| {
        let entries = std::fs::read_dir(root().join("migrations").join(folder)).unwrap();
        entries.map(|entry| entry.unwrap().file_name()).collect::<std::collections::BTreeSet<_>>()
    };
    assert_eq!(names("sqlite"), names("postgres"));
}
