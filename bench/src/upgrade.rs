//! An upgrade under load, with the real binary of an earlier release and a million orders.
//!
//! It fails if an order is lost, a limit is passed, or the report or `haggle check` disagrees.

use std::cell::{Cell, RefCell};
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use futures_util::future::try_join_all;
use haggle_proto as pb;
use haggle_proto::redemption_service_client::RedemptionServiceClient;
use serde_json::json;
use tokio::time::sleep;

use crate::ledger;
use crate::load::{AT_ONCE, Client};
use crate::redeeming::{PROMOTIONS, limited_promotions};
use crate::report::{Report, Target, time};
use crate::server::Database;
use crate::workload::{self, is};

const ORDERS: usize = 1_000_000;
/// The product whose promotion both servers race to use up, and its limit.
const SCARCE: usize = PROMOTIONS;
const LIMIT: usize = 200;

pub(crate) async fn measure(report: &mut Report, postgres: &str, earlier: &Path) -> Result<()> {
    let mut database = Database::new(Some(postgres))?;
    database.earlier_release = Some(earlier.canonicalize()?);
    let mut scarce = workload::ten_percent(SCARCE, &[is("item.product_id", SCARCE)], &[]);
    scarce["limits"] = json!({"total": LIMIT, "per_customer": 1});
    database.import("shop", &[limited_promotions(), vec![scarce]].concat())?;
    let (old_server, key) =
        (database.serve()?, database.run(&["keys", "create", "--merchant", "shop"])?);
    let old = Client::connect(&old_server.address, &key).await?;
    ledger::fill(&database, &old, ORDERS).await?;
    database.earlier_release = None;
    let (database, checkouts) = (Arc::new(database), Checkouts::default());

    let starting = database.clone();
    let migrate = async { tokio::task::spawn_blocking(move || starting.serve()).await? };
    let new_server = checkouts.order_from(&[&old], migrate).await?;
    let longest_wait = checkouts.longest_wait.get();
    let new = Client::connect(&new_server.address, &key).await?;
    checkouts.order_from(&[&old, &new], checkouts.use_up_the_scarce([&old, &new])).await?;
    drop(old_server);
    checkouts.order_from(&[&new], async { Ok(()) }).await?;

    let acknowledged = checkouts.acknowledged.take();
    for number in &acknowledged {
        let request = pb::GetRedemptionRequest { order_id: number.to_string() };
        RedemptionServiceClient::new(new.channel.clone())
            .get_redemption(new.signed(request))
            .await?;
    }
    let seconds = ledger::await_report(&new, ORDERS + acknowledged.len()).await?;
    database.run(&["check"])?;
    let detail = format!(
        "{} orders meanwhile, none lost; all in the report {} later",
        acknowledged.len(),
        time(seconds)
    );
    report.add(
        format!("The longest `Redeem` while a ledger of {ORDERS} is migrated"),
        (longest_wait, " s"),
        Target::None,
        detail,
    );
    Ok(())
}

#[derive(Default)]
struct Checkouts {
    begun: Cell<usize>,
    acknowledged: RefCell<Vec<usize>>,
    longest_wait: Cell<f64>,
}

impl Checkouts {
    fn next_number(&self) -> usize {
        PROMOTIONS + self.begun.replace(self.begun.get() + 1)
    }

    /// From a second before the event until a second after it. Every order must be granted.
    async fn order_from<T>(
        &self,
        servers: &[&Client],
        event: impl Future<Output = Result<T>>,
    ) -> Result<T> {
        let is_over = Cell::new(false);
        let checkout = async |_| {
            while !is_over.get() {
                let (number, started) = (self.next_number(), Instant::now());
                servers[number % servers.len()].redeem(number, number % PROMOTIONS).await?;
                self.acknowledged.borrow_mut().push(number);
                self.longest_wait.update(|longest| longest.max(started.elapsed().as_secs_f64()));
            }
            anyhow::Ok(())
        };
        let meanwhile = async {
            sleep(Duration::from_secs(1)).await;
            let outcome = event.await;
            sleep(Duration::from_secs(1)).await;
            is_over.set(true);
            outcome
        };
        Ok(tokio::try_join!(try_join_all((0..AT_ONCE).map(checkout)), meanwhile)?.1)
    }

    async fn use_up_the_scarce(&self, servers: [&Client; 2]) -> Result<()> {
        let racer = async |racer: usize| {
            let mut granted = 0;
            while granted <= LIMIT {
                let number = self.next_number();
                match servers[racer % 2].redeem(number, SCARCE).await {
                    Ok(()) => self.acknowledged.borrow_mut().push(number),
                    Err(error) if is_refusal(&error) => break,
                    Err(error) => return Err(error),
                }
                granted += 1;
            }
            Ok(granted)
        };
        let granted: usize = try_join_all((0..AT_ONCE).map(racer)).await?.iter().sum();
        ensure!(granted == LIMIT, "{granted} orders got a promotion that is limited to {LIMIT}");
        Ok(())
    }
}

fn is_refusal(error: &anyhow::Error) -> bool {
    let reason = error
        .downcast_ref::<tonic::Status>()
        .and_then(|status| status.metadata().get("haggle-reason"));
    reason.is_some_and(|reason| reason == "PRICE_CHANGED")
}
