//! A small restaurant, to have something to try.

use anyhow::Result;
use haggle_api::files;
use haggle_app::{App, Caller, ImportOptions, NewKey};
use haggle_domain::MerchantId;

const PROMOTIONS: &str = include_str!("../../../examples/promotions.json");

const CART: &str = r#"{"cart":{"currency":"EUR","customer_id":"guest-1","codes":["WELCOME5"],"lines":[{"id":"1","product_id":"cheeseburger","group_ids":["burgers"],"quantity":"2","unit_price":"12.50"},{"id":"2","product_id":"fries","group_ids":["sides"],"quantity":"2","unit_price":"4.00"}]}}"#;

/// Loads the data unless it was loaded before, and says how to try it.
pub(crate) async fn load(app: &App, address: &str) -> Result<String> {
    let merchant: MerchantId = "demo".parse()?;
    let owner = Caller::operator(merchant.clone());
    if !app.has_ever_had_promotions(&owner).await? {
        let promotions = files::read_promotions(PROMOTIONS.as_bytes())?;
        app.import_promotions(&owner, promotions, ImportOptions::default()).await?;
    }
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
