//! Reading the orders that are to be replayed.

use haggle_api::files;
use haggle_app::{SimulationOptions, read_offline};
use rand::prelude::*;

use super::{CLEAN, promotions, result, simulate};
use crate::harness::*;
use crate::offers::images::{multipart, post_form};
use crate::operations::cli::SAVINGS;

on_both_databases!(a_workbook_is_simulated_as_its_csv_is);

/// The result, without what it says of the file's own headers.
#[track_caller]
fn figures(promotions: &Value, orders: impl AsRef<[u8]>, flags: &[&str]) -> Value {
    let mut result = result(promotions, orders, flags);
    result.as_object_mut().unwrap().retain(|name, _| name != "columns" && name != "read_as");
    result
}

#[test]
fn a_file_as_people_save_it_gives_the_clean_result() {
    let clean = figures(&promotions(), CLEAN, &[]);
    let second = json!({"orders": 1, "cost": "10.00", "near_misses": 1, "reasons": [{"reason": "MINIMUM_NOT_MET", "orders": 1}, {"reason": "CUSTOMER_LIMIT_REACHED", "orders": 1}]});
    let want = json!({
        "orders": 3, "orders_discounted": 2, "subtotal": "2618.96", "discount": "269.60", "skipped_rows": 0, "near_misses": 1,
        "promotions": [{"orders": 2, "cost": "259.60"}, second],
        "days": [{"date": "2026-03-04", "orders": 1, "discount": "260.10"}, {"date": "2026-03-13", "orders": 2, "discount": "9.50"}],
    });
    assert!(covers(&clean, &want), "{clean}");

    let (header, rows) = CLEAN.split_once('\n').unwrap();
    let dates = |first, second| CLEAN.replace("2026-03-04", first).replace("2026-03-13", second);
    let texts = [
        CLEAN.replace(',', "\t"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(',', " , "),
        CLEAN.replace(',', ";").replace('.', ",").replace("1250", "1.250"),
        CLEAN.replace("1250.50", "\"€1,250.50\"").replace("95.00", "95 EUR"),
        format!("{}\n{rows}", header.to_uppercase().replace('_', " ")),
        format!("Orders, March 2026\n\n,,,,,,\n{header}\n\n{rows},,,,,,\n{header}\n"),
        format!("sep=;\n{}", CLEAN.replace(',', ";")),
        dates("04/03/2026", "13/03/2026"),
        dates("3/4/26", "3/13/26"),
        dates("04.03.2026", "13.03.2026"),
        dates("4-Mar-2026", "13 March 2026"),
        CLEAN.replace("date,", "date,time,").replace("04 ", "04,").replace("13 ", "13,"),
    ];
    let windows_1252 =
        CLEAN.replace("95.00", "\u{80}95.00").chars().map(|c| u8::try_from(c).unwrap()).collect();
    for file in texts
        .map(Vec::from)
        .into_iter()
        .chain(SAVINGS.map(|save| save(CLEAN)))
        .chain([windows_1252])
    {
        assert_eq!(figures(&promotions(), &file, &[]), clean, "{}", String::from_utf8_lossy(&file));
    }
}

#[test]
fn an_ambiguous_file_stops_and_names_the_flag_that_settles_it() {
    let stops = |orders: &str| simulate(&promotions(), orders, &[]).refusal();
    let dates = "order,date,qty,price\n1,03/04/2026,1,5\n2,05/04/2026,1,5\n";
    assert!(
        stops(dates)
            .contains("--date-order must be given as DMY, MDY or YMD: line 2 has \"03/04/2026\"")
    );
    assert!(stops(&format!("{dates}3,13/04/2026,1,5\n4,04/13/2026,1,5")).contains("--date-order"));
    assert_eq!(
        result(&promotions(), dates, &["--date-order", "mdy"])["days"][1]["date"],
        "2026-05-04"
    );

    let short = "order,date,qty,price\n1,26-03-14,1,5\n";
    assert!(stops(short).contains("--date-order"));
    assert_eq!(
        result(&promotions(), short, &["--date-order", "ymd"])["days"][0]["date"],
        "2026-03-14"
    );
    assert_eq!(
        result(&promotions(), dates.replace('/', "."), &["--date-order", "mdy"])["days"][1]["date"],
        "2026-05-04"
    );

    let numbers = "order;date;qty;price\n1;2026-01-01;1;1,234\n";
    assert!(stops(numbers).contains("--decimal-separator"));
    assert_eq!(
        result(&promotions(), numbers, &["--decimal-separator", "point"])["subtotal"],
        "1234.00"
    );
    assert_eq!(
        result(&promotions(), format!("{numbers}2;2026-01-01;1;0,5"), &[])["subtotal"],
        "1.73"
    );

    let foreign = "Bon,Datum,Menge,Preis\n1,2026-01-01,2,5\n";
    assert!(
        stops(foreign)
            .contains("--column must name the header for the order, quantity, price and time")
    );
    let mapping = ["order=Bon", "time=datum", "quantity=Menge", "price=Preis"]
        .map(|entry| ["--column", entry])
        .concat();
    assert_eq!(result(&promotions(), foreign, &mapping)["subtotal"], "10.00");
    assert!(
        stops(&CLEAN.replace(",p2,Other,1", ",\"p2,Other,1")).contains("quotation mark on line 3")
    );
    assert!(
        stops(
            &CLEAN
                .replace(",p2,Other,1", ",\"p2,Other,1")
                .replace(",p2,Other,3", ",\"p2\",Other,3")
        )
        .contains("on line 3")
    );
    assert!(
        stops("").contains("has no header")
            && stops("PK\u{3}\u{4}").contains("save the sheet as CSV")
    );
}

#[test]
fn unusable_rows_are_counted_by_cause_with_their_lines() {
    let orders = "Sales\r\norder,date,qty,price,currency\r\n\r\n1,2026-01-01,-1,5,\r\n1,,1,5,\r\n2,2026-01-01,(2),5,\r\n,2026-01-01,1,5,\r\n\
        3,2026-02-30,1,5,\r\n4,,1,5,\r\n5,2026-01-01,1,free,\r\n6,2026-01-01,1,5,USD\r\n7,2026-01-01,1,5,EUR,x\r\n8,2026-01-01,0,5,\r\n";
    let result = result(&promotions(), orders, &[]);
    let lines = |cause: &str| {
        result["skipped"]
            .as_array()
            .unwrap()
            .iter()
            .find(|s| text(&s["cause"]).contains(cause))
            .map(|s| s["first_rows"].clone())
    };
    let want = [
        ("return", json!([4, 6])),
        ("no order id", json!([7])),
        ("unreadable date", json!([8])),
        ("has no date", json!([9])),
        ("price is", json!([10])),
        ("currency", json!([11])),
        ("more cells", json!([12])),
        ("zero", json!([13])),
    ];
    for (cause, want) in want {
        assert_eq!(lines(cause), Some(want), "{cause}");
    }
    assert!(
        covers(&result, &json!({"orders": 1, "subtotal": "5.00", "skipped_rows": 9})),
        "{result}"
    );
}

#[test]
fn what_could_mislead_is_read_with_care_or_warned_of() {
    let heavy = json!({"attribute": "product.weight", "operator": "GT", "data_type": "NUMBER", "values": [1]});
    let evening = json!({"hours": [{"from": "17:00", "until": "18:00"}]});
    let promotions = json!([
        ten_off(json!({"code": "A", "schedule": evening})),
        ten_off(json!({"code": "B", "method": {"target_rules": [heavy]}})),
        ten_off(
            json!({"name": {"en": "Others"}, "channels": ["web"], "eligibility_rules": [rule("tier", &["vip"])]})
        ),
    ]);
    let orders = "Order;Transaction Date;Transaction Time;Qty;Price;Weight;Coupon;Status;Note\n\
        1;2026-03-01 00:00:00;17:30;1;8,333333;0,5;A;paid;\"two\nlines\"\n1;2026-03-09;17:30;1;$50;1,5;B;paid;\n2;2026-03-01;17:30;1;50;2;A;Cancelled;\n";
    let result = result(&promotions, orders, &[]);
    let want = json!({"subtotal": "58.33", "discount": "20.00", "skipped": [{"cause": "the order was cancelled or failed", "first_rows": [5]}]});
    assert!(covers(&result, &want), "{result}");
    let warnings = [
        "Line 4 is a day or more",
        "Line 4 has a price that is marked",
        "Line 2 has a price with over 4",
        "\"Others\" depends on \"tier\" and the channel",
    ];
    assert_eq!(result["warnings"].as_array().unwrap().len(), warnings.len(), "{result}");
    assert!(
        warnings
            .iter()
            .enumerate()
            .all(|(at, start)| text(&result["warnings"][at]).starts_with(start)),
        "{result}"
    );
}

#[test]
fn shopify_and_woocommerce_exports_need_no_mapping() {
    let free_shipping = json!({"type": "PERCENTAGE", "value": 100, "target": "SHIPPING"});
    let promotions = json!([
        ten_off(
            json!({"code": "TEN", "limits": {"per_customer": 1}, "method": {"target_rules": [rule("item.product_id", &["Mug"])]}})
        ),
        ten_off(
            json!({"eligibility_rules": [rule("shipping_country", &["NL"])], "method": free_shipping})
        ),
    ]);
    let shopify = "Name,Email,Paid at,Currency,Subtotal,Shipping,Discount Code,Created at,Lineitem quantity,Lineitem name,Lineitem price,Lineitem sku,Shipping Country,Id,Source
#1001,a@example.com,2026-03-05 09:00:00 +0100,EUR,50.00,4.00,ten,2026-03-04 23:30:00 -0100,1,Tea,20.00,T-1,NL,55,web
#1001,a@example.com,,,,,,2026-03-04 23:30:00 -0100,2,Mug,15.00,,,,
#1002,A@example.com,,EUR,15.00,4.00,TEN,2026-03-06 10:00:00 +0100,1,Mug,15.00,,DE,56,pos\n";
    let woocommerce = "Order Number,Order Date,Customer User Id,Email (Billing),Shipping Country,Order Shipping Amount,SKU,Item #,Item Name,Quantity (- Refund),Item Cost Before Discount,Coupon Code
1001,2026-03-05 00:30,0,a@example.com,NL,4,T-1,1,Tea,1,20,ten
1001,2026-03-05 00:30,0,a@example.com,NL,4,,2,Mug,2,15,ten
1002,2026-03-06 09:00,0,a@example.com,DE,4,,1,Mug,1,15,ten\n";
    let result = [shopify, woocommerce].map(|orders| figures(&promotions, orders, &[]));
    assert!(
        covers(
            &result[0],
            &json!({"orders": 2, "subtotal": "65.00", "discount": "14.00", "days": [{"date": "2026-03-05"}, {}]})
        ),
        "{}",
        result[0]
    );
    assert_eq!(result[0], result[1]);
}

const SQUARE: &str = "Date,Item,Qty,Price Point Name,Gross Sales,Transaction ID,Loyalty <No>,Color
2026-03-14,Latte,3,Regular,$12.00,T1,7,red
2026-03-14,Bun,1,Regular,on the house,T1,7,red\n";

#[test]
fn every_format_says_which_column_served_each_role() {
    let total = json!({"role": "line_total", "header": "Gross Sales", "note": "of the whole line"});
    let order = json!({"role": "order", "header": "Transaction ID"});
    let bad_cell = "\"on the house\" under \"Gross Sales\"";
    let want = json!({
        "subtotal": "12.00", "read_as": "Square's sales", "skipped": [{"first_cell": bad_cell}],
        "columns": [order, {}, total, {}, {}, {}],
    });
    let result = result(&ten_off(json!({})), SQUARE, &[]);
    assert!(covers(&result, &want), "{result}");

    let printed = |flags| simulate(&ten_off(json!({})), SQUARE, flags);
    for said in [printed(&[]).stdout, printed(&["--csv"]).stderr] {
        assert!(said.contains("Read as Square's sales.") && said.contains(bad_cell), "{said}");
        assert!(said.contains("line_total  Gross Sales       of the whole line"), "{said}");
    }
    let page = printed(&["--html", "--column", "customer=Loyalty <No>"]).ok();
    assert!(page.contains("<code>customer</code></td><td>Loyalty &lt;No&gt;"), "{page}");
}

#[test]
fn a_warning_offers_the_column_that_a_promotion_may_need() {
    let red = json!({"type": "PERCENTAGE", "target": "ITEMS", "target_rules": [rule("product.colour", &["red"])]});
    let promotion = ten_off(json!({"limits": {"per_customer": 1}, "method": red}));
    let unnamed = result(&promotion, SQUARE, &[]);
    let warning = unnamed["warnings"].to_string();
    assert!(warning.contains("name the column product.colour=Color."), "{warning}");
    assert!(warning.contains("name the column customer=Loyalty <No>."), "{warning}");
    assert_eq!(unnamed["discount"], "0.00");

    let named = ["--column", "product.colour=Color", "--column", "customer=Loyalty <No>"];
    let named = result(&promotion, SQUARE, &named);
    assert!(covers(&named, &json!({"discount": "1.20"})) && !named.to_string().contains("depends"));
}

#[test]
fn a_file_with_no_usable_row_fails_and_shows_a_cell() {
    let refusal = simulate(&promotions(), SQUARE.replace("$12.00", "12 bucks"), &[]).refusal();
    let want =
        "orders.csv has no row that can be used; line 2 has \"12 bucks\" under \"Gross Sales\"";
    assert!(refusal.contains(want), "{refusal}");
}

async fn a_workbook_is_simulated_as_its_csv_is(database: Database) {
    let shop = Shop::open(database);
    shop.create(ten_off(json!({}))).await;
    let simulate = async |name: &str| {
        let file = std::fs::read(root().join("examples").join(name)).unwrap();
        post_form(&shop, "/api/simulations?currency=EUR", multipart(name, &file)).await.ok()
    };
    let (csv, workbook) = (simulate("orders.csv").await, simulate("orders.xlsx").await);
    assert!(covers(&workbook, &json!({"orders": 6, "subtotal": "190.00"})), "{workbook}");
    assert_eq!(workbook, with(csv, json!({"read_as": "the sheet \"Orders\""})));
}

/// A bounded, seeded fuzz: whatever the file, every row is either used or counted.
#[test]
fn a_mangled_file_is_read_or_refused() {
    let promotions =
        read_offline(files::read_promotions(promotions().to_string().as_bytes()).unwrap()).unwrap();
    let scraps: [&[u8]; 14] = [
        b",",
        b"-",
        b".",
        b"/",
        b":",
        b"9999999999",
        b"\xff",
        "é€".as_bytes(),
        b" ",
        b"e9",
        b"(",
        b"+",
        b"T",
        b"0",
    ];
    let (mut rng, start) = (StdRng::seed_from_u64(5), CLEAN.find('\n').unwrap() + 1);
    for _ in 0..5_000 {
        let mut file = CLEAN.as_bytes().to_vec();
        for _ in 0..rng.random_range(1..6) {
            let at = rng.random_range(start..file.len());
            let end = at + usize::from(file[at] != b'\n' && rng.random());
            file.splice(at..end, scraps.choose(&mut rng).unwrap().iter().copied());
        }
        let mut used = 0;
        let count = |step: haggle_app::Step<'_>| {
            used += if let haggle_app::Step::Priced(order) = step {
                order.cart.lines().len()
            } else {
                0
            }
        };
        if let Ok(simulation) = haggle_app::simulate(
            &promotions,
            &file,
            &SimulationOptions::new("EUR".parse().unwrap()),
            count,
        ) {
            assert_eq!(
                used as u64 + simulation.skipped_rows(),
                4,
                "{}",
                String::from_utf8_lossy(&file)
            );
        }
    }
}

#[test]
fn a_column_is_read_for_a_rule_however_deep_it_is() {
    let orders = "order_id,date,brand,quantity,unit_price\n1,2026-03-04,Acme,3,10\n";
    let acme = rule("brand", &["Acme"]);
    let on_items = |rules| json!({"method": {"type": "PERCENTAGE", "target": "ITEMS", "target_rules": [rules]}});
    let of_lines = json!({"attribute": "order.subtotal", "operator": "GTE", "data_type": "NUMBER", "values": ["30"], "on_lines": [acme]});
    let bundle = json!({"type": "PERCENTAGE", "target": "ITEMS", "parts": [{"quantity": 3, "rules": [acme]}]});
    for (changes, discount) in [
        (on_items(json!({"any_of": [acme]})), "3.00"),
        (on_items(json!({"none_of": [acme]})), "0.00"),
        (json!({"eligibility_rules": [of_lines]}), "10.00"),
        (json!({"type": "BUNDLE", "method": bundle}), "3.00"),
    ] {
        let json = simulate(&ten_off(changes), orders, &["--json"]).ok();
        let simulation: Value = serde_json::from_str(&json).unwrap();
        assert_eq!(
            (text(&simulation["discount"]), &simulation["warnings"]),
            (discount, &json!([]))
        );
    }
}
