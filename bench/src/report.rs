//! What was measured, beside its target.

use serde::Serialize;

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Target {
    AtLeast(f64),
    AtMost(f64),
    None,
}

#[derive(Serialize)]
struct Row {
    measure: String,
    measured: f64,
    unit: &'static str,
    target: Target,
    holds: Option<bool>,
    detail: String,
}

#[derive(Default, Serialize)]
pub(crate) struct Report {
    rows: Vec<Row>,
}

impl Report {
    pub(crate) fn add(
        &mut self,
        measure: impl Into<String>,
        (measured, unit): (f64, &'static str),
        target: Target,
        detail: String,
    ) {
        let holds = match target {
            Target::AtLeast(least) => Some(measured >= least),
            Target::AtMost(most) => Some(measured <= most),
            Target::None => None,
        };
        self.rows.push(Row { measure: measure.into(), measured, unit, target, holds, detail });
    }

    pub(crate) fn to_markdown(&self) -> String {
        let rows =
            self.rows.iter().map(|Row { measure, measured, unit, target, holds, detail }| {
                let target = match target {
                    Target::AtLeast(least) => format!("≥ {least}{unit}"),
                    Target::AtMost(most) => format!("≤ {most}{unit}"),
                    Target::None => String::new(),
                };
                let (decimals, verdict) = (
                    if *measured < 100.0 { 2 } else { 0 },
                    if *holds == Some(false) { " **missed**" } else { "" },
                );
                format!(
                    "\n| {measure} | {measured:.decimals$}{unit} | {target}{verdict} | {detail} |"
                )
            });
        format!(
            "| Measure | Measured | Target | Detail |\n|---|--:|--:|---|{}",
            rows.collect::<String>()
        )
    }
}

/// Seconds, in the unit that suits them.
pub(crate) fn time(seconds: f64) -> String {
    match seconds {
        ..1e-4 => format!("{:.1} µs", seconds * 1e6),
        ..1e-3 => format!("{:.0} µs", seconds * 1e6),
        ..1.0 => format!("{:.1} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}

/// `quantile(samples, 0.5)` is the median.
pub(crate) fn quantile(samples: &[f64], part: f64) -> f64 {
    let mut sorted = samples.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted.get((sorted.len() as f64 * part) as usize).copied().unwrap_or(f64::NAN)
}

pub(crate) fn latency(samples: &[f64]) -> String {
    format!("median {}, p99 {}", time(quantile(samples, 0.5)), time(quantile(samples, 0.99)))
}
