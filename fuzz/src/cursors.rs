//! Page tokens and the cursors of events, through every list of a small shop and into its SQL.
//!
//! An input is a token before its base64. Under `cfg(fuzzing)` a token's check always passes, as it
//! does for whoever has read how it is made.

use std::sync::LazyLock;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use haggle_api::files;
use haggle_app::{
    App, AvailableRequest, Caller, CodeOrder, Error, EventQuery, NewWebhook, PageRequest,
    RedeemRequest, Settings, WebhookId,
};
use haggle_domain::PromotionId;
use haggle_domain::pricing::Visit;
use haggle_store::Store;
use tokio::runtime::Runtime;

struct Shop {
    app: App,
    owner: Caller,
    promotion: PromotionId,
    webhook: WebhookId,
    _folder: tempfile::TempDir,
}

static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| Runtime::new().expect("threads can start"));
static SHOP: LazyLock<Shop> =
    LazyLock::new(|| RUNTIME.block_on(Shop::open()).expect("the shop opens"));

impl Shop {
    async fn open() -> anyhow::Result<Self> {
        let folder = tempfile::tempdir()?;
        let store =
            Store::open(&format!("sqlite://{}/shop.db", folder.path().display()).parse()?, 8)?;
        store.migrate()?;
        let mut settings = Settings::default();
        settings.webhook_networks.push("127.0.0.1/32".parse()?);
        settings.stale_quotes_for = std::time::Duration::MAX;
        let (app, owner) = (App::new(store, settings)?, Caller::operator("shop".parse()?));
        // No job is started, so nothing is ever sent to it.
        let webhook = app
            .create_webhook(&owner, &NewWebhook::new("http://127.0.0.1/", Vec::new()))
            .await?
            .0
            .id;
        app.import_promotions(
            &owner,
            files::read_promotions(crate::PROMOTIONS)?,
            Default::default(),
        )
        .await?;

        let promotions = app.export_promotions(&owner).await?;
        let coded = promotions.iter().find(|promotion| promotion.definition.code.is_some());
        let promotion = coded.map(|promotion| promotion.id).ok_or(Error::NotFound("promotion"))?;
        let codes = CodeOrder { count: 3, prefix: String::new(), length: 0 };
        let mut progress = app.generate_codes(&owner, promotion, &codes).await?;
        while progress.recv().await.transpose()?.is_some() {}

        let mut request = files::read_quote_request(crate::CART)?;
        request.at = None;
        for order in ["1", "2"] {
            let quote = app.quote(&owner, Ok(request.clone())).await?;
            let order = RedeemRequest {
                order_id: order.parse()?,
                cart: request.cart.clone(),
                expected_discount: quote.currency.to_decimal(quote.discount()),
                hold_seconds: 0,
                on_conflict: request.on_conflict,
            };
            app.redeem(&owner, Ok(order)).await?;
        }
        Ok(Self { app, owner, promotion, webhook, _folder: folder })
    }

    /// The next token of each list that takes this one.
    async fn turn_pages(&self, token: &str) -> Vec<String> {
        let Self { app, owner, promotion, webhook, .. } = self;
        let page = PageRequest { size: 1, token: token.into() };
        let mut events = EventQuery::default();
        (events.after, events.page_size) = (token.into(), 1);
        let available = Visit::new(Default::default(), None, app.now())
            .map(|visit| AvailableRequest { visit, include_coded: true, page: page.clone() });
        let answers = [
            app.list_events(owner, &events).await.map(|it| it.cursor),
            app.list_available(owner, available).await.map(|it| it.next_token),
            app.list_promotions(owner, Default::default(), &page).await.map(|it| it.next_token),
            app.promotion_history(owner, *promotion, &page).await.map(|it| it.next_token),
            app.filter_codes(owner, *promotion, Default::default(), &page)
                .await
                .map(|it| it.next_token),
            app.list_redemptions(owner, Ok(Default::default()), &page)
                .await
                .map(|it| it.next_token),
            app.list_offers(owner, Default::default(), &page).await.map(|it| it.next_token),
            app.list_deliveries(owner, *webhook, None, &page).await.map(|it| it.next_token),
        ];
        for answer in &answers {
            let is_our_fault = matches!(answer, Err(Error::Internal(_) | Error::Unavailable(_)));
            assert!(!is_our_fault, "{answer:?}");
        }
        answers.into_iter().flatten().filter(|next| !next.is_empty()).collect()
    }
}

pub(crate) fn every_list(input: &[u8]) -> Option<()> {
    let shop = &*SHOP;
    RUNTIME.block_on(shop.turn_pages(&String::from_utf8_lossy(input)));
    let next = RUNTIME.block_on(shop.turn_pages(&URL_SAFE_NO_PAD.encode(input)));
    (!next.is_empty()).then_some(())
}

pub(crate) fn given_by_lists() -> Vec<Vec<u8>> {
    let shop = &*SHOP;
    let tokens = RUNTIME.block_on(shop.turn_pages(""));
    tokens.iter().filter_map(|token| URL_SAFE_NO_PAD.decode(token).ok()).collect()
}
