use haggle_app::{Simulation, SimulationOptions};
use haggle_domain::simulation::{ASSUMPTION, Assumptions, PromotionOutcome};
use haggle_domain::time::parse_time_zone;
use haggle_domain::{Faults, PromotionId};
use haggle_proto as pb;
use jiff::tz::TimeZone;
use pb::simulate_request::{DateOrder, DecimalSeparator};

use super::{read_enum, write_count, write_text, write_texts};

pub(crate) fn read(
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

pub(crate) fn write(simulation: &Simulation) -> pb::Simulation {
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
