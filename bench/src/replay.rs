//! `haggle simulate`, against merely parsing the same CSV.

use std::hint::black_box;
use std::process::Stdio;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use haggle_app::{SimulationOptions, simulate};
use serde_json::{Value, json};

use crate::calculator::read_promotions;
use crate::report::{Report, Target, quantile, time};
use crate::server::{Database, haggle, peak_megabytes};
use crate::workload::rule;

const ROUNDS: usize = 15;

/// A percentage above a minimum, a limited amount off, and a three for two on some products.
fn promotions() -> Vec<Value> {
    let some =
        json!([rule("item.product_id", "IN", "TEXT", &(22_000..22_500).collect::<Vec<_>>())]);
    let off_the_order =
        |kind, value| json!({"type": kind, "value": value, "currency": "GBP", "target": "ORDER"});
    vec![
        json!({"name": {"en": "10% over 300"}, "stackable": true, "minimum": {"amount": 300}, "method": off_the_order("PERCENTAGE", 10)}),
        json!({"name": {"en": "Welcome"}, "stackable": true, "limits": {"per_customer": 1, "total": 500}, "method": off_the_order("FIXED", 5)}),
        json!({"name": {"en": "3 for 2"}, "type": "BUY_GET", "stackable": true, "method": {
            "type": "PERCENTAGE", "value": 100, "target": "ITEMS", "source_quantity": 2, "target_quantity": 1, "source_rules": some, "target_rules": some,
        }}),
    ]
}

fn seconds<T>(work: impl FnOnce() -> Result<T>) -> Result<f64> {
    let started = Instant::now();
    black_box(work()?);
    Ok(started.elapsed().as_secs_f64())
}

pub(crate) fn measure(report: &mut Report, orders: &str) -> Result<()> {
    let (header, rows) = orders.split_once('\n').context("the order file is empty")?;
    let copies = (0..10).flat_map(|copy| rows.lines().map(move |row| format!("{copy}-{row}\n")));
    let tenfold = format!("{header}\n{}", copies.collect::<String>());
    let (promotions, options) =
        (read_promotions(&promotions())?, SimulationOptions::new("GBP".parse()?));
    let replay =
        |file: &str| Ok(simulate(&promotions, file.as_bytes(), &options, |_| {})?.outcome.total);
    let once = replay(orders)?;
    ensure!(
        once.orders_discounted > 0 && replay(&tenfold)?.orders == 10 * once.orders,
        "the replay is wrong"
    );

    // One record, reused: the quickest way that the same library has to read it as text.
    let parse = || {
        let (mut reader, mut record, mut cells) =
            (csv::Reader::from_reader(orders.as_bytes()), csv::StringRecord::new(), 0);
        while reader.read_record(&mut record)? {
            cells += black_box(&record).len();
        }
        Ok(cells)
    };
    let mut samples = [const { Vec::new() }; 3];
    for _ in 0..ROUNDS {
        samples[0].push(seconds(parse)?);
        samples[1].push(seconds(|| replay(orders))?);
        samples[2].push(seconds(|| replay(&tenfold))?);
    }
    let ([parsing, small, large], count) =
        (samples.map(|samples| quantile(&samples, 0.5)), rows.lines().count());
    let detail =
        format!("{count} rows and 3 promotions: {} against {}", time(small), time(parsing));
    report.add(
        "Simulating over merely parsing, in rows a second",
        (parsing / small, "×"),
        Target::AtLeast(0.5),
        detail,
    );
    report.add(
        "Time to simulate ten times the rows",
        (large / small, "×"),
        Target::AtMost(12.0),
        time(large),
    );
    report.add(
        "Peak memory at ten times the rows",
        (peak_of_command(&tenfold)?, " MB"),
        Target::AtMost(300.0),
        String::new(),
    );
    Ok(())
}

fn peak_of_command(orders: &str) -> Result<f64> {
    let files = Database::new(None)?;
    let (promotions, orders) = (
        files.file("p.json", serde_json::to_vec(&promotions())?)?,
        files.file("orders.csv", orders)?,
    );
    let mut command = haggle()?;
    let mut child = command
        .args(["simulate", "--currency", "GBP", "--promotions"])
        .args([promotions, orders])
        .stdout(Stdio::null())
        .spawn()?;
    let mut peak = 0.0;
    // The kernel keeps the peak, but only while the process lives.
    while child.try_wait()?.is_none() {
        peak = peak_megabytes(child.id()).unwrap_or(peak);
        std::thread::sleep(Duration::from_millis(1));
    }
    ensure!(child.wait()?.success(), "haggle simulate failed");
    Ok(peak)
}
