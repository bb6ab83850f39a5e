//! Entries as CSV. Each number is in one kind of row, so every column can be summed as it is.

use std::collections::BTreeSet;
use std::fmt::{self, Write};

use haggle_domain::journal::{Entry, Figures};
use haggle_domain::{Named, PromotionId};
use jiff::tz::TimeZone;

use crate::spreadsheet::add_cells;

pub(super) const HEADER: &str = "row_type,entry,day,booked_at,occurred_at,kind,currency,prices_include_tax,\
    order_id,change_id,location_id,channel,line_id,product_id,variant_id,tax_rate,shipping,\
    promotion_id,version,campaign_id,code,paid,waived,quantity,subtotal,discounted_quantity,discount\r\n";

/// With `promotions`, only the rows of their shares.
pub(super) fn add_rows(
    out: &mut String,
    entry: &Entry,
    zone: &TimeZone,
    promotions: Option<&BTreeSet<PromotionId>>,
) -> fmt::Result {
    let Entry { number, booked_at, occurred_at, figures, .. } = entry;
    let (day, kind, money) =
        (zone.to_datetime(*booked_at).date(), entry.kind.name(), |minor| figures.money(minor));
    let Figures { currency, prices_include_tax, .. } = figures;
    let mut of_entry = format!(
        "{number},{day},{booked_at:.6},{occurred_at:.6},{kind},{currency},{prices_include_tax},"
    );
    add_cells(
        &mut of_entry,
        [entry.order_id.as_str(), &entry.change_id, &figures.location_id, &figures.channel],
    );
    if promotions.is_none() {
        write!(
            out,
            "ENTRY,{of_entry},,,,,,,,,,{},{},,,,\r\n",
            money(figures.paid),
            money(figures.waived)
        )?;
    }
    for (item, line) in &figures.lines {
        let mut of_line = String::new();
        add_cells(
            &mut of_line,
            [&*item.line_id, &item.product_id, &item.variant_id, &item.tax_rate],
        );
        write!(of_line, ",{}", item.is_shipping)?;
        if promotions.is_none() {
            write!(
                out,
                "LINE,{of_entry},{of_line},,,,,,,{},{},,\r\n",
                Figures::units(line.quantity),
                money(line.subtotal)
            )?;
        }
        for (source, share) in
            line.shares.iter().filter(|(it, _)| promotions.is_none_or(|ids| it.is_among(ids)))
        {
            let campaign = source.campaign_id.map(|id| id.to_string()).unwrap_or_default();
            write!(
                out,
                "SHARE,{of_entry},{of_line},{},{},{campaign},",
                source.promotion_id, source.version
            )?;
            add_cells(out, [&*source.code]);
            write!(out, ",,,,,{},{}\r\n", Figures::units(share.quantity), money(share.amount))?;
        }
    }
    Ok(())
}
