use std::ops::Range;

use haggle_app::{Simulation, SimulationOptions};
use haggle_domain::simulation::{ASSUMPTION, Assumptions, PromotionOutcome};
use haggle_domain::time::{parse_date, parse_time_zone};
use haggle_domain::{Faults, PromotionId};
use haggle_proto as pb;
use jiff::tz::TimeZone;
use jiff::{Timestamp, ToSpan};
use pb::simulate_request::{DateOrder, DecimalSeparator};

use super::{read_enum, write_count, write_text, write_texts};

pub fn read(
    request: &pb::SimulateRequest,
) -> Result<(Vec<PromotionId>, SimulationOptions), Faults> {
    let mut faults = Faults::default();
    let ids = request.promotion_ids.iter().enumerate();
    let ids = ids
        .filter_map(|(index, id)| faults.required(format_args!("promotion_ids[{index}]"), id))
        .collect();
    let zone = Some(&request.time_zone).filter(|name| !name.is_empty());
    let zone = zone
        .and_then(|name| faults.check("time_zone", parse_time_zone(name)))
        .unwrap_or(TimeZone::UTC);
    let date_order = read_enum::<DateOrder, _>(&mut faults, "date_order", request.date_order);
    let decimal_separator = read_enum::<DecimalSeparator, _>(
        &mut faults,
        "decimal_separator",
        request.decimal_separator,
    );
    let of_a_file = [
        ("columns", !request.columns.is_empty()),
        ("date_order", date_order.is_some()),
        ("decimal_separator", decimal_separator.is_some()),
    ];
    let of_kept_orders = [("from", !request.from.is_empty()), ("until", !request.until.is_empty())];
    let (ignored, cause) = match request.file.is_empty() {
        true => (&of_a_file[..], "would be ignored, because there is no file"),
        false => {
            (&of_kept_orders[..], "is for the merchant's own orders; send no file, or leave it out")
        }
    };
    ignored.iter().filter(|(_, is_set)| *is_set).for_each(|(field, _)| faults.add(field, cause));
    let currency = faults.required("currency", &request.currency);
    let options = SimulationOptions {
        currency: faults.or_some(currency)?,
        assumptions: Assumptions {
            ignore_dates: request.ignore_dates,
            assume_codes: request.assume_codes,
        },
        zone,
        columns: request.columns.clone(),
        date_order,
        decimal_separator,
    };
    Ok((ids, options))
}

pub fn read_kept(
    request: &pb::SimulateRequest,
) -> Result<(Vec<PromotionId>, SimulationOptions, Range<Timestamp>), Faults> {
    let ((ids, options), mut faults) = (read(request)?, Faults::default());
    let mut instant = |field, text: &str, days_later: i32| match text.trim() {
        "" => None,
        text => text.parse().ok().or_else(|| {
            let day = faults.check(field, parse_date(text))?.saturating_add(days_later.days());
            Some(options.zone.to_timestamp(day.into()).unwrap_or(Timestamp::MAX))
        }),
    };
    let (from, until) = (instant("from", &request.from, 0), instant("until", &request.until, 1));
    if from.zip(until).is_some_and(|(from, until)| until <= from) {
        faults.add("until", "must not be before from");
    }
    let [from, until] = [from.unwrap_or_default(), until.unwrap_or(Timestamp::MAX)];
    faults.or((ids, options, from..until.max(Timestamp::UNIX_EPOCH)))
}

pub fn write(simulation: &Simulation) -> pb::Simulation {
    let outcome = &simulation.outcome;
    let money = |amount| outcome.currency.format(amount);
    let promotion = |promotion: &PromotionOutcome| pb::simulation::PromotionResult {
        promotion_id: promotion.id.to_string(),
        name: write_texts(&promotion.name),
        code: promotion.code.clone().unwrap_or_default(),
        orders: write_count(promotion.orders),
        cost: money(promotion.cost),
        ran_out_on: write_text(promotion.ran_out_on),
        near_misses: write_count(promotion.near_misses),
        reasons: (promotion.reasons.iter())
            .map(|&(reason, orders)| pb::simulation::Reason {
                reason: reason.into(),
                orders: write_count(orders),
            })
            .collect(),
    };
    let days = outcome.days.iter().map(|(date, day)| pb::simulation::Day {
        date: date.to_string(),
        orders: write_count(day.orders),
        orders_discounted: write_count(day.orders_discounted),
        subtotal: money(day.subtotal),
        discount: money(day.discount),
    });
    let skipped = simulation.skipped.iter().map(|skipped| pb::simulation::Skipped {
        cause: skipped.cause.into(),
        rows: write_count(skipped.rows),
        first_rows: skipped.first_rows.iter().map(|row| write_count(*row)).collect(),
        first_cell: skipped.first_cell.clone().unwrap_or_default(),
    });
    let columns = simulation.columns.iter().map(|column| pb::simulation::Column {
        role: column.role.clone(),
        header: column.header.clone(),
        note: column.note.clone(),
    });
    pb::Simulation {
        currency: outcome.currency.to_string(),
        orders: write_count(outcome.total.orders),
        orders_discounted: write_count(outcome.total.orders_discounted),
        subtotal: money(outcome.total.subtotal),
        discount: money(outcome.total.discount),
        skipped_rows: write_count(simulation.skipped_rows()),
        near_misses: write_count(outcome.near_misses),
        promotions: outcome.promotions.iter().map(promotion).collect(),
        days: days.collect(),
        skipped: skipped.collect(),
        assumption: ASSUMPTION.into(),
        warnings: simulation.warnings.clone(),
        columns: columns.collect(),
        read_as: simulation.read_as.clone(),
    }
}
