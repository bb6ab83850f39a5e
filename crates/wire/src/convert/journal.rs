//! The journal's queries, entries and sums.

use std::collections::BTreeSet;

use haggle_app::{JournalQuery, MetadataFilter};
use haggle_domain::journal::{Entry, Figures, Grouping, Item, Line, SummaryRow};
use haggle_domain::time::{parse_end, parse_start, parse_time_zone};
use haggle_domain::{Faults, Named};
use haggle_proto as pb;
use jiff::tz::TimeZone;

use super::{non_empty, read_enum, write_count, write_enum, write_text, write_time};

const MAX_METADATA: usize = 50;

pub fn read_metadata(faults: &mut Faults, pairs: &[String]) -> Vec<MetadataFilter> {
    if pairs.len() > MAX_METADATA {
        faults.add("metadata", format_args!("is over the limit of {MAX_METADATA} entries"));
        return Vec::new();
    }
    pairs.iter().filter_map(|pair| faults.check("metadata", pair.parse())).collect()
}

/// Every request of the journal has these filters.
pub fn read_query(filters: pb::ExportJournalRequest) -> Result<JournalQuery, Faults> {
    let (mut query, mut faults) = (JournalQuery::default(), Faults::default());
    query.zone = non_empty(filters.time_zone)
        .and_then(|name| faults.check("time_zone", parse_time_zone(&name)));
    let zone = query.zone.clone().unwrap_or(TimeZone::UTC);
    query.from =
        non_empty(filters.from).and_then(|it| faults.check("from", parse_start(&it, &zone)));
    query.until =
        non_empty(filters.until).and_then(|it| faults.check("until", parse_end(&it, &zone)));
    query.promotion_id = faults.optional("promotion_id", &filters.promotion_id);
    query.location_id = non_empty(filters.location_id);
    query.metadata = read_metadata(&mut faults, &filters.metadata);
    faults.or(query)
}

pub fn read_list(request: pb::ListJournalRequest) -> Result<JournalQuery, Faults> {
    let pb::ListJournalRequest {
        from, until, time_zone, promotion_id, location_id, metadata, ..
    } = request;
    read_query(pb::ExportJournalRequest {
        from,
        until,
        time_zone,
        promotion_id,
        location_id,
        metadata,
    })
}

pub fn read_summary(
    request: pb::SummarizeJournalRequest,
) -> Result<(JournalQuery, BTreeSet<Grouping>), Faults> {
    let pb::SummarizeJournalRequest {
        from,
        until,
        time_zone,
        promotion_id,
        location_id,
        metadata,
        group_by,
    } = request;
    let query = read_query(pb::ExportJournalRequest {
        from,
        until,
        time_zone,
        promotion_id,
        location_id,
        metadata,
    })?;
    let mut faults = Faults::default();
    if group_by.contains(&0) {
        faults.add("group_by", "must be DAY, PROMOTION, PRODUCT, LOCATION or CHANNEL");
    }
    let read = |number| {
        read_enum::<pb::summarize_journal_request::Group, _>(&mut faults, "group_by", number)
    };
    let groups = group_by.into_iter().filter_map(read).collect();
    faults.or((query, groups))
}

pub fn write_entry(entry: &Entry) -> pb::JournalEntry {
    let figures = &entry.figures;
    pb::JournalEntry {
        order_id: entry.order_id.to_string(),
        kind: write_enum::<pb::journal_entry::Kind>(entry.kind.name()),
        change_id: entry.change_id.clone(),
        booked_at: Some(write_time(entry.booked_at)),
        occurred_at: Some(write_time(entry.occurred_at)),
        currency: figures.currency.to_string(),
        location_id: figures.location_id.to_string(),
        channel: figures.channel.to_string(),
        prices_include_tax: figures.prices_include_tax,
        paid: figures.money(figures.paid).to_string(),
        waived: figures.money(figures.waived).to_string(),
        lines: figures.lines.iter().map(|(item, line)| write_line(figures, item, line)).collect(),
        number: entry.number,
    }
}

fn write_line(figures: &Figures, item: &Item, line: &Line) -> pb::journal_entry::Line {
    let shares = line.shares.iter().map(|(source, share)| pb::journal_entry::Share {
        promotion_id: source.promotion_id.to_string(),
        version: write_count(source.version),
        campaign_id: write_text(source.campaign_id),
        code: source.code.to_string(),
        quantity: Figures::units(share.quantity).to_string(),
        amount: figures.money(share.amount).to_string(),
    });
    pb::journal_entry::Line {
        line_id: item.line_id.to_string(),
        product_id: item.product_id.to_string(),
        variant_id: item.variant_id.to_string(),
        tax_rate: item.tax_rate.to_string(),
        quantity: Figures::units(line.quantity).to_string(),
        subtotal: figures.money(line.subtotal).to_string(),
        discount: figures.money(line.discount()).to_string(),
        shares: shares.collect(),
        shipping: item.is_shipping,
    }
}

pub fn write_row(row: &SummaryRow) -> pb::summarize_journal_response::Row {
    pb::summarize_journal_response::Row {
        day: write_text(row.key.day),
        promotion_id: write_text(row.key.promotion_id),
        product_id: row.key.product_id.to_string(),
        location_id: row.key.location_id.to_string(),
        channel: row.key.channel.to_string(),
        currency: row.key.currency.into(),
        quantity: row.quantity.to_string(),
        subtotal: write_text(row.subtotal),
        discount: row.discount.to_string(),
        paid: write_text(row.paid),
        waived: write_text(row.waived),
    }
}
