//! `haggle simulate`, and its table and rows.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use clap::Args;
use haggle_app::{
    DateOrder, DecimalSeparator, Error, PricedOrder, Simulation, SimulationOptions, Step, csv_row,
};
use haggle_domain::money::{Amount, Currency};
use haggle_domain::simulation::{ASSUMPTION, Assumptions};
use haggle_domain::text::{list, one_line};
use haggle_domain::time::parse_time_zone;
use haggle_domain::{Fault, Named};
use indicatif::{ProgressBar, ProgressStyle};
use jiff::tz::TimeZone;

use crate::output::{print, read, refusal, table};
use crate::quote::read_promotions;

#[derive(Args)]
pub(crate) struct Simulate {
    /// A JSON array of promotions, or one. Drafts, and those without a status, are tried as active
    #[arg(long, value_name = "FILE")]
    promotions: PathBuf,
    /// The ISO 4217 currency of the file's prices
    #[arg(long, value_name = "CUR")]
    currency: Currency,
    /// A CSV file or an .xlsx workbook with one row for each order line; - for standard input
    #[arg(value_name = "ORDERS.csv")]
    orders: PathBuf,

    /// Print the result as JSON
    #[arg(long, group = "format")]
    json: bool,
    /// Print a row for each order, safe to open in a spreadsheet
    #[arg(long, group = "format")]
    csv: bool,
    /// Print one self-contained page with charts
    #[arg(long, group = "format")]
    html: bool,

    /// Ignore the promotions' start and end, to try next month's sale on last year
    #[arg(long)]
    ignore_dates: bool,
    /// Assume that every shopper entered the promotions' codes
    #[arg(long)]
    assume_codes: bool,
    /// The IANA zone of the file's times, and of the days in the result
    #[arg(long, value_name = "ZONE", default_value = "UTC", value_parser = parse_time_zone)]
    time_zone: TimeZone,
    /// Say what a column is, as in order=Bon, price=Each or line_total=Sum. May be repeated
    #[arg(long, value_name = "ROLE=HEADER")]
    column: Vec<String>,
    /// How to read 03/04/2026, if the file does not settle it
    #[arg(long, value_name = "dmy|mdy|ymd", value_parser = named::<DateOrder>)]
    date_order: Option<DateOrder>,
    /// How to read 1,234, if the file does not settle it
    #[arg(long, value_name = "point|comma", value_parser = named::<DecimalSeparator>)]
    decimal_separator: Option<DecimalSeparator>,
}

pub(crate) fn named<T: Named>(name: &str) -> Result<T> {
    let names = T::ALL.iter().map(|choice| choice.name().to_lowercase());
    T::from_name(&name.to_uppercase()).ok_or_else(|| anyhow!("it must be {}", list(names, "or")))
}

impl Simulate {
    pub(crate) fn run(self) -> Result<()> {
        let (promotions, file) = (read_promotions(&self.promotions)?, read(&self.orders)?);
        let options = SimulationOptions {
            currency: self.currency,
            assumptions: Assumptions {
                ignore_dates: self.ignore_dates,
                assume_codes: self.assume_codes,
            },
            zone: self.time_zone.clone(),
            columns: self.column.clone(),
            date_order: self.date_order,
            decimal_separator: self.decimal_separator,
        };
        // It draws nothing unless standard error is a terminal.
        let bar = ProgressBar::new(2 * HALF)
            .with_style(ProgressStyle::with_template("{wide_bar} {percent:>3}%")?);
        let mut rows = csv_row([
            "order_id",
            "time",
            "customer_id",
            "subtotal",
            "shipping",
            "discount",
            "total",
            "promotions",
            "best_deal_unproven",
        ]);
        let simulation = haggle_app::simulate(&promotions, &file, &options, |step| match step {
            Step::Read(done, all) => bar.set_position(part(done, all)),
            Step::Priced(order) => {
                bar.set_position(HALF + part(order.progress.0, order.progress.1));
                rows.extend(self.csv.then(|| order_row(&order, &options.zone)));
            }
        });
        bar.finish_and_clear();
        let simulation = simulation.map_err(|error| self.explain(error))?;

        if self.csv {
            eprintln!("{}{}{ASSUMPTION}", understood(&simulation), remarks(&simulation));
        }
        print(&match self {
            Self { json: true, .. } => haggle_api::files::write_simulation(&simulation)?,
            Self { html: true, .. } => haggle_web::simulation_page(&simulation),
            // The mark makes Excel read it as UTF-8.
            Self { csv: true, .. } if !rows.is_ascii() => format!("\u{feff}{rows}"),
            Self { csv: true, .. } => rows,
            _ => report(&simulation),
        })
    }

    /// Names the flag that settles each fault.
    fn explain(&self, error: Error) -> anyhow::Error {
        let Error::Invalid(faults) = error else { return refusal(error) };
        let line = |Fault { field, cause }: &Fault| match field.as_str() {
            "file" => format!("{} {cause}", self.orders.display()),
            "columns" => format!("--column {cause}"),
            field => format!("--{} {cause}", field.replace('_', "-")),
        };
        anyhow!(faults.iter().map(line).collect::<Vec<_>>().join("\n       "))
    }
}

/// Reading fills one half of the bar, and pricing the other.
const HALF: u64 = 100;

fn part(done: usize, all: usize) -> u64 {
    done as u64 * HALF / all.max(1) as u64
}

fn order_row(order: &PricedOrder<'_>, zone: &TimeZone) -> String {
    let (cart, discount) =
        (order.cart, order.applied.iter().map(|applied| applied.amount).sum::<Amount>());
    let total = cart.subtotal() + cart.shipping_subtotal() - discount;
    let [subtotal, shipping, discount, total] =
        [cart.subtotal(), cart.shipping_subtotal(), discount, total]
            .map(|amount| cart.currency().format(amount));
    let time = zone.to_datetime(order.at).strftime("%F %T").to_string();
    let names: Vec<_> = order.applied.iter().map(|applied| applied.name.preferred()).collect();
    let customer = cart.customer_id().map_or("", |id| id.as_str());
    csv_row([
        order.id,
        &time,
        customer,
        &subtotal,
        &shipping,
        &discount,
        &total,
        &names.join(" + "),
        &order.best_deal_unproven.to_string(),
    ])
}

fn report(simulation: &Simulation) -> String {
    let outcome = &simulation.outcome;
    let (total, money) = (outcome.total, |amount| outcome.currency.format(amount));
    let cells =
        |cells: &[&dyn ToString]| cells.iter().map(|cell| cell.to_string()).collect::<Vec<_>>();
    let summary = [
        cells(&[&"Orders", &total.orders]),
        cells(&[&"Orders discounted", &total.orders_discounted]),
        cells(&[&"Near misses", &outcome.near_misses]),
        cells(&[&"Subtotal", &money(total.subtotal), &outcome.currency]),
        cells(&[&"Discount", &money(total.discount), &outcome.currency]),
        cells(&[&"Skipped rows", &simulation.skipped_rows()]),
    ];
    let mut promotions =
        vec![cells(&[&"PROMOTION", &"ORDERS", &"COST", &"RAN OUT", &"NEAR MISSES", &"WHY NOT"])];
    promotions.extend(outcome.promotions.iter().map(|promotion| {
        let reasons: Vec<_> = promotion
            .reasons
            .iter()
            .take(2)
            .map(|(reason, count)| format!("{reason} {count}"))
            .collect();
        let ran_out = promotion.ran_out_on.map_or("-".into(), |day| day.to_string());
        let name = one_line(promotion.name.preferred());
        cells(&[
            &name,
            &promotion.orders,
            &money(promotion.cost),
            &ran_out,
            &promotion.near_misses,
            &reasons.join(", "),
        ])
    }));
    let mut days = vec![cells(&[&"DAY", &"ORDERS", &"DISCOUNTED", &"SUBTOTAL", &"DISCOUNT"])];
    days.extend(outcome.days.iter().map(|(date, day)| {
        cells(&[
            date,
            &day.orders,
            &day.orders_discounted,
            &money(day.subtotal),
            &money(day.discount),
        ])
    }));
    let tables = [table("<><", &summary), table("<>><><", &promotions), table("<>>>>", &days)];
    format!(
        "{}\n{}{}{ASSUMPTION}\n",
        tables.join("\n"),
        understood(simulation),
        remarks(simulation)
    )
}

/// Which column served each role.
fn understood(simulation: &Simulation) -> String {
    if simulation.columns.is_empty() {
        return String::new();
    }
    let mut rows = vec![vec!["ROLE".into(), "COLUMN".into()]];
    rows.extend(
        simulation
            .columns
            .iter()
            .map(|column| vec![one_line(&column.role), column.header.clone(), column.note.clone()]),
    );
    let read_as = Some(&simulation.read_as).filter(|read_as| !read_as.is_empty());
    let read_as = read_as.map(|read_as| format!("Read as {read_as}.\n")).unwrap_or_default();
    format!("{read_as}{}\n", table("<<<", &rows))
}

fn remarks(simulation: &Simulation) -> String {
    let lines = simulation.skipped.iter().map(|skipped| {
        format!("Skipped {}: {}, as on {}\n", skipped.rows, skipped.cause, skipped.examples())
    });
    lines.chain(simulation.warnings.iter().map(|warning| format!("Warning: {warning}\n"))).collect()
}
