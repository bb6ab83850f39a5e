//! Measures the release server against its targets. Run it as `cargo xtask bench`, on Linux.
//!
//! Every ratio has both of its sides measured in this run, in alternating slices, and every reply
//! that is timed is checked.
// These are measurements, and no money passes through them.
#![allow(clippy::float_arithmetic, clippy::cast_possible_truncation, clippy::cast_sign_loss)]

mod bundles;
mod calculator;
mod checkouts;
mod codes;
mod deals;
mod editing;
mod exchange;
mod floor;
mod heavy;
mod highs;
mod journal;
mod ledger;
mod lift;
mod load;
mod office;
mod quotes;
mod redeeming;
mod replay;
mod report;
mod returns;
mod server;
mod shelf_prices;
mod upgrade;
mod workload;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Parser, ValueEnum};
use report::Report;

// As in the product, so that the floor has no handicap.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[derive(Parser)]
#[command(bin_name = "cargo xtask bench")]
struct Args {
    /// Print the rows as JSON
    #[arg(long)]
    json: bool,
    /// Real order lines for the mixed workload and the simulation, with the columns of UCI's Online Retail
    #[arg(long, value_name = "CSV")]
    orders: Option<PathBuf>,
    /// Promotions that compete for the units of those orders, in place of the made-up ones
    #[arg(long, value_name = "JSON")]
    deals: Option<PathBuf>,
    /// The binary of an earlier release, to upgrade from under load
    #[arg(long, value_name = "PATH")]
    upgrade_from: Option<PathBuf>,
    /// Run only these parts
    #[arg(long, value_delimiter = ',')]
    only: Vec<Part>,
    /// Be the floor's server, with the replies in this file
    #[arg(long, hide = true)]
    floor: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Part {
    Quotes,
    Mixed,
    Scaling,
    Bundles,
    Prices,
    Editing,
    Heavy,
    Checkouts,
    Redeem,
    Returns,
    Journal,
    Lift,
    Office,
    Codes,
    Simulate,
    Upgrade,
}

fn main() -> Result<()> {
    let args = Args::parse();
    if let Some(replies) = &args.floor {
        return floor::serve(replies);
    }
    // One thread, so that the client leaves the other cores to the server.
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(run(&args))
}

async fn run(args: &Args) -> Result<()> {
    let mut report = Report::default();
    let orders = args
        .orders
        .as_ref()
        .map(std::fs::read_to_string)
        .transpose()?
        .unwrap_or_else(workload::made_up_orders);
    let postgres = std::env::var("HAGGLE_TEST_POSTGRES").ok();
    for part in Part::value_variants()
        .iter()
        .filter(|part| args.only.is_empty() || args.only.contains(part))
    {
        eprintln!("measuring: {part:?}");
        match (part, postgres.as_deref()) {
            (Part::Quotes, _) => quotes::against_the_floor(&mut report).await?,
            (Part::Mixed, _) => quotes::mixed(&mut report, &orders).await?,
            (Part::Scaling, _) => quotes::scaling(&mut report).await?,
            (Part::Bundles, _) => {
                let deals = args.deals.as_ref().map(std::fs::read).transpose()?;
                let deals = deals.map(|json| serde_json::from_slice(&json)).transpose()?;
                bundles::measure(&mut report, &orders, deals).await?
            }
            (Part::Prices, _) => shelf_prices::measure(&mut report).await?,
            (Part::Editing, _) => editing::measure(&mut report).await?,
            (Part::Heavy, _) => heavy::measure(&mut report).await?,
            (Part::Redeem, Some(server)) => redeeming::measure(&mut report, server).await?,
            (Part::Returns, Some(server)) => returns::measure(&mut report, server).await?,
            (Part::Journal, Some(server)) => journal::measure(&mut report, server).await?,
            (Part::Lift, _) => lift::measure(&mut report, &orders)?,
            (Part::Checkouts, Some(server)) => checkouts::measure(&mut report, server).await?,
            (Part::Office, Some(server)) => office::measure(&mut report, server).await?,
            (Part::Upgrade, Some(server)) => match &args.upgrade_from {
                Some(earlier) => upgrade::measure(&mut report, server, earlier).await?,
                None => eprintln!("skipped the upgrade, which needs --upgrade-from"),
            },
            (
                Part::Checkouts
                | Part::Redeem
                | Part::Returns
                | Part::Journal
                | Part::Office
                | Part::Upgrade,
                None,
            ) => {
                eprintln!("skipped the rows on PostgreSQL, which is not installed")
            }
            (Part::Codes, server) => codes::measure(&mut report, server).await?,
            (Part::Simulate, _) => replay::measure(&mut report, &orders)?,
        }
    }
    println!(
        "{}",
        if args.json { serde_json::to_string_pretty(&report)? } else { report.to_markdown() }
    );
    Ok(())
}
