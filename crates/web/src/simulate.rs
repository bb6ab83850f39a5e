//! Uploading past orders, to see what promotions would have cost.

use std::ops::Range;

use axum::response::IntoResponse;
use haggle_app::{Permission, Simulation, SimulationOptions};
use haggle_domain::simulation::Assumptions;
use haggle_domain::time::parse_time_zone;
use haggle_domain::{Faults, PromotionId};
use jiff::Timestamp;
use jiff::tz::TimeZone;
use maud::{Markup, html};

use crate::controls::time_zones;
use crate::form::{Form, Reader, split_list};
use crate::layout::{card, empty, heading};
use crate::posted::Asked;
use crate::problem::Outcome;
use crate::promotions::form::choices::Choices;
use crate::range::read_period;
use crate::simulation_report::report;
use crate::suggestions::vocabulary;
use crate::visitor::Visitor;

/// The choice of `orders` that needs no file.
const KEPT: &str = "kept";

pub(crate) async fn show(visitor: Visitor) -> Outcome {
    visitor.caller.require(Permission::PromotionView)?;
    page(&visitor, &visitor.query, None).await
}

pub(crate) async fn run(Asked(visitor, mut form): Asked) -> Outcome {
    let (app, caller) = (&visitor.app, &visitor.caller);
    let simulated = match form.files.first().filter(|_| form.get("orders") != KEPT) {
        Some((_, file)) => {
            app.simulate(caller, read(&form).map(|(ids, options, _)| (ids, options)), file).await
        }
        None => app.simulate_kept(caller, read(&form)).await,
    };
    match simulated {
        Ok(simulation) => page(&visitor, &form, Some(&simulation)).await,
        Err(error) => Ok((form.refuse(error, str::to_owned)?, page(&visitor, &form, None).await?)
            .into_response()),
    }
}

fn read(form: &Form) -> Result<(Vec<PromotionId>, SimulationOptions, Range<Timestamp>), Faults> {
    let mut reader = Reader::new(form);
    let ids: Vec<_> = form.all("promotions").filter_map(|id| id.parse().ok()).collect();
    let replays_kept = form.get("orders") == KEPT;
    if form.files.is_empty() && !replays_kept {
        reader.faults.add("file", "choose a file");
    }
    if ids.is_empty() {
        reader.faults.add("promotions", "tick at least one promotion");
    }
    let zone = reader.with("time_zone", parse_time_zone).unwrap_or(TimeZone::UTC);
    let period =
        if replays_kept { read_period(&mut reader, &zone) } else { Timestamp::MIN..Timestamp::MAX };
    let currency = reader.faults.required("currency", form.get("currency"));
    let options = SimulationOptions {
        currency: reader.faults.or_some(currency)?,
        assumptions: Assumptions {
            ignore_dates: form.flag("ignore_dates"),
            assume_codes: form.flag("assume_codes"),
        },
        zone,
        columns: split_list(form.get("columns")),
        date_order: form.choice("date_order"),
        decimal_separator: form.choice("decimal_separator"),
    };
    Ok((ids, options, period))
}

async fn page(visitor: &Visitor, form: &Form, result: Option<&Simulation>) -> Outcome {
    let chosen = form.all("promotions").filter_map(|id| id.parse().ok()).collect();
    let choices = Choices::load(visitor, chosen, "").await?;
    // These count only where the form has no value of its own.
    let mut form = form.clone();
    if !form.flag("currency") {
        let of_promotions =
            choices.promotions.iter().find_map(|promotion| promotion.definition.currency());
        form.set_some("currency", vocabulary(visitor).await.currency.or(of_promotions));
    }
    form.set_some("orders", (!form.flag("orders")).then_some("file"));

    let was_warned = result.is_some_and(|result| !result.warnings.is_empty());
    let controls = html! { div.columns.even { (card("Past orders", orders(&form, was_warned))) (card("Promotions to try", picker(&form, &choices))) } };
    let body = html! {
        (heading(None, "Simulate", html! {}))
        div.stack {
            @match result {
                Some(result) => div.stack data-news { (report(result)) h2 { "Try again" } },
                None => p.lead { "See what a promotion would have cost on your real orders, before it goes live. Nothing is changed or kept." },
            }
            form.stack method="post" action="/simulate" enctype="multipart/form-data" data-keeps-file {
                (visitor.form_tokens()) (form.with_notice(controls))
                div.buttons { button.primary data-busy="Simulating…" { "Simulate" } }
            }
        }
    };
    Ok(visitor.page("Simulate", body))
}

/// A warning may have asked for a column to be named.
fn orders(form: &Form, was_warned: bool) -> Markup {
    let is_asked = |name: &&str| form.faults.has(name) || form.flag(name);
    let needs_help =
        was_warned || ["columns", "date_order", "decimal_separator"].iter().any(is_asked);
    html! {
        (form.choices("radio", "orders", "Replay", &[("file", "A file of orders"), (KEPT, "Orders kept here")]))
        div data-when="orders file" {
            (form.field("file", "Order file (CSV or Excel)").of_type("file")
                .hint("One row for each order line, as your shop, marketplace or till exports it."))
        }
        div.grid.pairs data-when="orders kept" {
            (form.field("from", "From").of_type("date").hint("Leave both empty for all that are kept."))
            (form.field("until", "Through").of_type("date"))
        }
        div.grid.pairs data-local-zone {
            (form.field("currency", "Currency of its prices").placeholder("e.g. EUR"))
            (form.field("time_zone", "Time zone of its times").suggest("time-zones").placeholder("UTC"))
        }
        (time_zones())
        details open[needs_help] data-when="orders file" {
            summary { "If the file is not understood" }
            div.stack {
                (form.field("columns", "Columns").placeholder("e.g. order=Bon, line_total=Sum").hint("Name the header for order, time, quantity, price (of one unit) or line_total, product, group, customer, channel or code."))
                div.grid.pairs {
                    (form.field("date_order", "03/04/2026 is").options([("", "As the file shows"), ("DMY", "3 April (DMY)"), ("MDY", "4 March (MDY)"), ("YMD", "The year comes first (YMD)")]))
                    (form.field("decimal_separator", "Decimals come after").options([("", "As the file shows"), ("POINT", "A point"), ("COMMA", "A comma")]))
                }
            }
        }
    }
}

fn picker(form: &Form, choices: &Choices) -> Markup {
    html! {
        @if choices.promotions.is_empty() {
            (empty("No promotions to try yet", "A draft is enough.", html! { a.button href="/promotions/new" { "Create promotion" } }))
        } @else {
            (choices.finder("choices", "boxes"))
            fieldset.picks #choices { legend.unseen { "Promotions to try" } (choices.boxes()) }
        }
        (form.error("promotions"))
        (form.check("ignore_dates", "Ignore their start and end dates", "To try next month's sale on last year."))
        (form.check("assume_codes", "Assume that everyone entered the codes", ""))
    }
}
