//! Uploading past orders, to see what promotions would have cost.

use axum::response::IntoResponse;
use haggle_app::{PageRequest, Permission, Simulation, SimulationOptions};
use haggle_domain::promotion::Promotion;
use haggle_domain::simulation::Assumptions;
use haggle_domain::time::parse_time_zone;
use haggle_domain::{Faults, Named, PromotionId};
use jiff::tz::TimeZone;
use maud::{Markup, html};

use crate::controls::time_zones;
use crate::form::{Form, Reader, split_list};
use crate::layout::{badge, card, empty, heading};
use crate::problem::Outcome;
use crate::promotions::headline;
use crate::simulation_report::report;
use crate::visitor::{Posted, Visitor};

pub(crate) async fn show(visitor: Visitor) -> Outcome {
    visitor.caller.require(Permission::PromotionView)?;
    page(&visitor, &visitor.query, None).await
}

pub(crate) async fn run(Posted(visitor, mut form): Posted) -> Outcome {
    let file = form.files.first().map(|(_, bytes)| bytes.clone()).unwrap_or_default();
    match visitor.app.simulate(&visitor.caller, read(&form), &file).await {
        Ok(simulation) => page(&visitor, &form, Some(&simulation)).await,
        Err(error) => Ok((form.refuse(error, str::to_owned)?, page(&visitor, &form, None).await?)
            .into_response()),
    }
}

fn read(form: &Form) -> Result<(Vec<PromotionId>, SimulationOptions), Faults> {
    let mut reader = Reader::new(form);
    let ids: Vec<_> = form.all("promotions").filter_map(|id| id.parse().ok()).collect();
    if form.files.is_empty() {
        reader.faults.add("file", "choose a file");
    }
    if ids.is_empty() {
        reader.faults.add("promotions", "tick at least one promotion");
    }
    let zone = reader.with("time_zone", parse_time_zone).unwrap_or(TimeZone::UTC);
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
    Ok((ids, options))
}

async fn page(visitor: &Visitor, form: &Form, result: Option<&Simulation>) -> Outcome {
    let (app, caller) = (&visitor.app, &visitor.caller);
    let mut promotions = Vec::new();
    if visitor.may(Permission::PromotionList) {
        promotions =
            app.list_promotions(caller, Default::default(), &PageRequest::first(200)).await?.items;
    }
    // One that was linked to may be older than the newest two hundred.
    let asked = form
        .all("promotions")
        .filter_map(|id| id.parse().ok())
        .filter(|id| promotions.iter().all(|p| p.id != *id));
    promotions.extend(app.get_promotions(caller, asked.collect()).await?);
    let mut form = form.clone();
    form.set_some(
        "currency",
        promotions.iter().find_map(|promotion| promotion.definition.method.currency),
    );

    let was_warned = result.is_some_and(|result| !result.warnings.is_empty());
    let controls = html! { div.columns.even { (card("Past orders", orders(&form, was_warned))) (card("Promotions to try", choices(visitor, &form, &promotions))) } };
    let body = html! {
        (heading(None, "Simulate", html! {}))
        div.stack {
            @match result {
                Some(result) => { (report(result)) h2 { "Try again" } }
                None => p.lead { "See what a promotion would have cost on your real orders, before it goes live. Nothing is changed or kept." },
            }
            form.stack method="post" action="/simulate" enctype="multipart/form-data" {
                (visitor.csrf()) (form.with_notice(controls))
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
        (form.field("file", "Order file (CSV or Excel)").of_type("file")
            .hint("One row for each order line, as your shop, marketplace or till exports it."))
        div.grid.pairs data-local-zone {
            (form.field("currency", "Currency of its prices").placeholder("e.g. EUR"))
            (form.field("time_zone", "Time zone of its times").suggest("time-zones").placeholder("UTC"))
        }
        (time_zones())
        details open[needs_help] {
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

fn choices(visitor: &Visitor, form: &Form, promotions: &[Promotion]) -> Markup {
    html! {
        @if promotions.is_empty() {
            (empty("No promotions to try yet", "A draft is enough.", html! { a.button href="/promotions/new" { "Create promotion" } }))
        } @else {
            fieldset.picks {
                legend.unseen { "Promotions to try" }
                @for promotion in promotions {
                    @let id = promotion.id.to_string();
                    label.choice {
                        input type="checkbox" name="promotions" value=(id) checked[form.all("promotions").any(|own| own == id)];
                        span {
                            (promotion.definition.name.preferred()) " " (badge(promotion.status(visitor.app.now()).name()))
                            small { (headline(&promotion.definition)) }
                        }
                    }
                }
            }
        }
        (form.error("promotions"))
        (form.check("ignore_dates", "Ignore their start and end dates", "To try next month's sale on last year."))
        (form.check("assume_codes", "Assume that everyone entered the codes", ""))
    }
}
