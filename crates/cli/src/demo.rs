//! A small restaurant with a month of history, to have something to try.

use anyhow::Result;
use haggle_api::files;
use haggle_app::{App, Caller, Clock, ImportOptions, NewKey, RedeemRequest, Settings};
use haggle_domain::MerchantId;
use haggle_domain::offer::{Details, OfferStatus, OfferType, day_of};
use haggle_domain::pricing::OnConflict;
use haggle_store::Store;
use jiff::{SignedDuration, Timestamp, ToSpan};
use serde_json::json;

const PROMOTIONS: &str = include_str!("../../../examples/promotions.json");

/// A meal deal that competes with a sale, tiers, and a campaign with its members.
const DEALS: &str = include_str!("../demo/deals.json");

const CART: &str = r#"{"cart":{"currency":"EUR","customer_id":"guest-1","codes":["WELCOME5"],"lines":[{"id":"1","product_id":"cheeseburger","group_ids":["burgers"],"quantity":"2","unit_price":"12.50"},{"id":"2","product_id":"fries","group_ids":["sides"],"quantity":"2","unit_price":"4.00"}]}}"#;

const MENU: [(&str, &str, &str); 8] = [
    ("cheeseburger", "burgers", "12.50"),
    ("fries", "sides", "4.00"),
    ("margherita", "pizzas", "11.00"),
    ("lemonade", "drinks", "3.50"),
    ("falafel-wrap", "wraps", "8.00"),
    ("tomato-soup", "soups", "4.50"),
    ("orange-juice", "juices", "3.00"),
    ("brownie", "cakes", "3.50"),
];

const DAYS: i64 = 28;

/// Loads the data unless it was loaded before, and says how to try it.
pub(crate) async fn load(store: Store, mut settings: Settings, address: &str) -> Result<String> {
    // The history is made by the real use cases, on a clock that is set back.
    let (now, merchant) = (Timestamp::now(), "demo".parse::<MerchantId>()?);
    let clock = Clock::stopped_at(now - SignedDuration::from_hours(24 * (DAYS + 1)));
    (settings.clock, settings.stale_quotes_for) = (clock.clone(), std::time::Duration::MAX);
    let (app, owner) = (App::new(store, settings)?, Caller::operator(merchant.clone()));
    if !app.has_ever_had_promotions(&owner).await? {
        for file in [PROMOTIONS, DEALS] {
            let promotions = files::read_promotions(file.as_bytes())?;
            app.import_promotions(&owner, promotions, ImportOptions::default()).await?;
        }
        add_orders(&app, &owner, &clock, now).await?;
        add_offers(&app, &owner).await?;
    }
    clock.set(now);
    // A secret is never stored, so each start makes a key of its own.
    let key = app
        .create_key(NewKey { name: "demo".into(), merchants: vec![merchant], permissions: None })
        .await?;
    let address = address.replace("0.0.0.0", "127.0.0.1").replace("[::]", "[::1]");
    Ok(format!(
        "\nAPI key      {key}\nBack office  {address}/login\n\nPrice a cart:\n\n\
         curl -u {key} {address}/api/quotes -H 'content-type: application/json' -d '{CART}'\n\n"
    ))
}

async fn add_orders(app: &App, owner: &Caller, clock: &Clock, now: Timestamp) -> Result<()> {
    // A few a day, and more of late.
    let times = (1..=DAYS).flat_map(|day| {
        (0..2 + day / 7 + day * 5 % 3).map(move |turn| 24 * (DAYS - day) + 23 - 3 * turn)
    });
    for (number, hours_ago) in (1001_usize..).zip(times) {
        clock.set(now - SignedDuration::from_hours(hours_ago));
        let ordered = MENU.iter().enumerate().filter(|(dish, _)| (number * 7 / (dish + 2)) % 3 > 0);
        let lines = ordered.map(|(dish, (product, group, price))| {
            json!({"id": product, "product_id": product, "group_ids": [group], "quantity": 1 + (number + dish) % 3, "unit_price": price})
        });
        let cart = json!({"cart": {
            "currency": "EUR",
            "customer_id": format!("customer-{}", number * 13 % 97),
            "channel": (["Online Ordering", "Kiosk", "POS"][number % 5 % 3]),
            "location_id": if number % 4 == 0 { "station" } else { "old-town" },
            "attributes": {"customer.tier": if number * 13 % 97 % 4 == 0 { "gold" } else { "regular" }},
            "codes": match number % 9 { 0 | 3 | 6 => vec!["WELCOME5"], 1 => vec!["STUDENTS"], _ => vec![] },
            "lines": lines.collect::<Vec<_>>(),
            "shipping": [{"id": "delivery", "method": "bike", "price": "3.00"}],
        }});
        let request = files::read_quote_request(cart.to_string().as_bytes())?;
        let quote = app.quote(owner, Ok(request.clone())).await?;
        let order = RedeemRequest {
            order_id: format!("demo-{number}").parse()?,
            cart: request.cart,
            expected_discount: quote.currency.to_decimal(quote.discount()),
            hold_seconds: 0,
            on_conflict: OnConflict::BestDeal,
        };
        app.redeem(owner, Ok(order)).await?;
    }
    Ok(())
}

async fn add_offers(app: &App, owner: &Caller) -> Result<()> {
    let promotions = app.export_promotions(owner).await?;
    let named = |name| {
        promotions.iter().find(|p| p.definition.name.preferred().starts_with(name)).map(|p| p.id)
    };
    let offer = |name: &str, value: &str, description: &str, offer_type| Details {
        name: name.into(),
        value: value.into(),
        description: description.into(),
        offer_type,
        status: OfferStatus::Active,
        ..Details::default()
    };
    let party = offer(
        "Office lunch",
        "A free round of lemonade for groups of ten",
        "For teams that book a day ahead.",
        OfferType::Bonus,
    );
    let pizza = offer(
        "Pizza weekend",
        "The third pizza at half price",
        "Every Saturday and Sunday. The cheapest of three is halved.",
        OfferType::Bundle,
    );
    let welcome = offer(
        "Welcome gift",
        "5 euros off your first order",
        "For a first order of 20 euros or more.",
        OfferType::Discount,
    );
    let offers: [(Details, &[u8]); 3] = [
        (
            Details { status: OfferStatus::Draft, target_tags: vec!["business".into()], ..party },
            include_bytes!("../demo/lemonade.png"),
        ),
        (
            Details {
                promotion_id: named("Weekend"),
                valid_until: Some(day_of(app.now()) + 60.days()),
                ..pizza
            },
            include_bytes!("../demo/pizza.png"),
        ),
        (
            Details { promotion_id: named("Welcome"), promo_code: "WELCOME5".into(), ..welcome },
            include_bytes!("../demo/burger.png"),
        ),
    ];
    for (details, image) in offers {
        let offer = app.create_offer(owner, details.into()).await?;
        app.upload_image(owner, offer.id, "menu.png", image.into()).await?;
    }
    Ok(())
}
