//! `QuoteCart` against the floor, and how it grows.

use anyhow::{Result, ensure};
use haggle_proto as pb;
use serde_json::{Value, json};

use crate::calculator::Calculator;
use crate::floor;
use crate::load::{AT_ONCE, Client, interleaved};
use crate::report::{Report, Target, latency, time};
use crate::server::Database;
use crate::workload::{self, CARTS, is};

pub(crate) struct Comparison {
    floor_cpu: f64,
    peak_megabytes: f64,
    import_seconds: f64,
    calculator: Calculator,
}

pub(crate) async fn compare(
    report: &mut Report,
    name: String,
    target: Target,
    promotions: &[Value],
    carts: &[pb::QuoteRequest],
) -> Result<Comparison> {
    let database = Database::new(None)?;
    let import_seconds = database.import("shop", promotions)?;
    let server = database.serve()?;
    let client = database.client(&server, "shop").await?;
    let (quotes, calculator) =
        (client.quote_all(carts).await?, Calculator::new(promotions, carts)?);
    calculator.check(&quotes)?;
    let floor = floor::start(&database, &quotes)?;
    let floor_client = Client::connect(&floor.address, &"k".repeat(60)).await?;

    let before = (server.cpu_seconds()?, floor.cpu_seconds()?);
    let ours = async |nth| client.checked_quote(nth, carts, &quotes).await;
    let (ours, bare) = interleaved(AT_ONCE, ours, async |nth| {
        floor_client.checked_quote(nth, carts, &quotes).await
    })
    .await?;
    let cpu = (server.cpu_seconds()? - before.0) / ours.seconds.len() as f64;
    let floor_cpu = (floor.cpu_seconds()? - before.1) / bare.seconds.len() as f64;
    let shares = quotes
        .iter()
        .flat_map(|quote| &quote.applied)
        .map(|applied| applied.shares.len())
        .sum::<usize>();
    let peak_megabytes = server.peak_megabytes()?;
    let detail = format!(
        "{:.0} calls/s against {:.0}; {}; CPU {} against {}; {:.1} shares; peak {peak_megabytes:.0} MB",
        ours.rate(),
        bare.rate(),
        latency(&ours.seconds),
        time(cpu),
        time(floor_cpu),
        shares as f64 / quotes.len() as f64,
    );
    report.add(name, (ours.rate_over(&bare), "×"), target, detail);
    Ok(Comparison { floor_cpu, peak_megabytes, import_seconds, calculator })
}

pub(crate) async fn against_the_floor(report: &mut Report) -> Result<()> {
    let (carts, mut found) = (workload::carts(CARTS, 20), Vec::new());
    let (most, less) = (Target::AtLeast(0.85), Target::AtLeast(0.75));
    for (count, target) in
        [(10, most), (100, most), (1_000, most), (10_000, less), (100_000, Target::None)]
    {
        found.push(
            compare(
                report,
                format!("`QuoteCart` over the floor, N = {count}"),
                target,
                &workload::promotions(count),
                &carts,
            )
            .await?,
        );
    }
    let ([alone], floor_cpu) = (Calculator::compare([&found[2].calculator])?, found[2].floor_cpu);
    let detail = format!("{} against {}", time(alone), time(floor_cpu));
    report.add(
        "The calculator alone over the floor's CPU, N = 1000",
        (alone / floor_cpu, "×"),
        Target::AtMost(0.25),
        detail,
    );

    let database = Database::new(None)?;
    let idle = database.serve()?;
    tokio::time::sleep(std::time::Duration::from_secs(1)).await;
    report.add(
        "Peak memory, idle",
        (idle.peak_megabytes()?, " MB"),
        Target::AtMost(50.0),
        String::new(),
    );
    report.add(
        "Peak memory, N = 100000",
        (found[4].peak_megabytes, " MB"),
        Target::AtMost(300.0),
        "loading and under load".into(),
    );
    let detail = format!("100000 take {}", time(found[4].import_seconds));
    report.add(
        "`haggle import` of 10000 into SQLite",
        (found[3].import_seconds, " s"),
        Target::None,
        detail,
    );
    Ok(())
}

pub(crate) async fn mixed(report: &mut Report, orders: &str) -> Result<()> {
    let (promotions, carts) = workload::mixed(orders)?;
    compare(
        report,
        "`QuoteCart` over the floor, mixed workload".into(),
        Target::AtLeast(0.75),
        &promotions,
        &carts,
    )
    .await
    .map(drop)
}

pub(crate) async fn scaling(report: &mut Report) -> Result<()> {
    let (promotions, carts) = (workload::promotions(1_000), workload::carts(CARTS, 20));
    let crowded = [promotions.clone(), workload::bystanders(100_000)].concat();
    let database = Database::new(None)?;
    database.import("plain", &promotions)?;
    database.import("crowded", &crowded)?;
    let server = database.serve()?;
    let (plain, crowd) =
        (database.client(&server, "plain").await?, database.client(&server, "crowded").await?);
    let quotes = plain.quote_all(&carts).await?;
    ensure!(crowd.quote_all(&carts).await? == quotes, "a bystander touched a cart");
    let few = async |nth| plain.checked_quote(nth, &carts, &quotes).await;
    let (few, many) =
        interleaved(AT_ONCE, few, async |nth| crowd.checked_quote(nth, &carts, &quotes).await)
            .await?;
    let [alone, among] = Calculator::compare([
        &Calculator::new(&promotions, &carts)?,
        &Calculator::new(&crowded, &carts)?,
    ])?;
    let detail = format!("{}; the calculator alone {:.2}×", latency(&many.seconds), among / alone);
    report.add(
        "Time with 100000 more that cannot touch the cart",
        (few.rate_over(&many), "×"),
        Target::AtMost(1.2),
        detail,
    );

    for (short, long) in [(20, 200), (200, 2_000)] {
        let (short_carts, long_carts) = (workload::carts(10, short), workload::carts(10, long));
        let (short_quotes, long_quotes) =
            (plain.quote_all(&short_carts).await?, plain.quote_all(&long_carts).await?);
        let calculators = [
            Calculator::new(&promotions, &short_carts)?,
            Calculator::new(&promotions, &long_carts)?,
        ];
        calculators[1].check(&long_quotes)?;
        let quick = async |nth| plain.checked_quote(nth, &short_carts, &short_quotes).await;
        let (quick, slow) = interleaved(1, quick, async |nth| {
            plain.checked_quote(nth, &long_carts, &long_quotes).await
        })
        .await?;
        let [less, more] = Calculator::compare(calculators.each_ref())?;
        let detail =
            format!("{}; the calculator alone {:.1}×", latency(&slow.seconds), more / less);
        report.add(
            format!("Time for {long} lines over {short}"),
            (quick.rate_over(&slow), "×"),
            Target::AtMost(12.0),
            detail,
        );
    }
    buy_get_quantity(report)
}

fn buy_get_quantity(report: &mut Report) -> Result<()> {
    let mut three_for_two = workload::ten_percent(0, &[is("item.product_id", "tea")], &[]);
    three_for_two["type"] = "BUY_GET".into();
    for (field, value) in [
        ("source_rules", json!([is("item.product_id", "tea")])),
        ("source_quantity", json!(2)),
        ("target_quantity", json!(1)),
    ] {
        three_for_two["method"][field] = value;
    }
    let with = |quantity| {
        Calculator::new(&[three_for_two.clone()], &[workload::cart_of("tea", 20, quantity)])
    };
    let [three, million] = Calculator::compare([&with(3)?, &with(1_000_000)?])?;
    let detail =
        format!("the calculator alone, 20 lines: {} against {}", time(million), time(three));
    report.add(
        "Time for quantity 1000000 over 3 in a buy-get",
        (million / three, "×"),
        Target::AtMost(2.0),
        detail,
    );
    Ok(())
}
