//! `haggle journal`.

use anyhow::Result;
use clap::Args;
use futures_util::TryStreamExt;
use haggle_app::{Caller, Error, JournalQuery, MetadataFilter};
use haggle_domain::time::{parse_end, parse_start, parse_time_zone};
use haggle_domain::{Faults, MerchantId, PromotionId};
use indicatif::{ProgressBar, ProgressStyle};
use jiff::tz::TimeZone;

use crate::database::Database;
use crate::output::{print, refusal};

#[derive(Args)]
pub(crate) struct Journal {
    /// Whose journal it is
    #[arg(long, value_name = "ID")]
    merchant: MerchantId,
    /// The first day, or an RFC 3339 instant
    #[arg(long, value_name = "DAY")]
    from: Option<String>,
    /// The last day, or the first instant that is left out
    #[arg(long, value_name = "DAY")]
    until: Option<String>,
    /// The IANA zone of days
    #[arg(long, value_name = "ZONE", value_parser = parse_time_zone, default_value = "UTC")]
    time_zone: TimeZone,
    /// Only this promotion's or campaign's shares
    #[arg(long, value_name = "ID")]
    promotion: Option<PromotionId>,
    /// Only this location's entries
    #[arg(long, value_name = "ID")]
    location: Option<String>,
    /// Only the shares of promotions with this metadata
    #[arg(long, value_name = "KEY=VALUE")]
    metadata: Vec<MetadataFilter>,
    #[command(flatten)]
    database: Database,
}

impl Journal {
    fn query(&self) -> Result<JournalQuery, Faults> {
        let (mut query, mut faults, zone) =
            (JournalQuery::default(), Faults::default(), &self.time_zone);
        query.from = self.from.as_ref().and_then(|it| faults.check("from", parse_start(it, zone)));
        query.until = self.until.as_ref().and_then(|it| faults.check("until", parse_end(it, zone)));
        (query.zone, query.promotion_id) = (Some(zone.clone()), self.promotion);
        (query.location_id, query.metadata) = (self.location.clone(), self.metadata.clone());
        faults.or(query)
    }

    pub(crate) async fn run(self) -> Result<()> {
        let (app, caller) =
            (self.database.existing_app()?, Caller::operator(self.merchant.clone()));
        // It draws nothing unless standard error is a terminal.
        let bar = ProgressBar::no_length()
            .with_style(ProgressStyle::with_template("{spinner} {bytes} {msg}")?);
        let mut chunks = loop {
            match app.export_journal(&caller, self.query()).await {
                // Each try enters more of them.
                Err(Error::JournalNotReady) => {
                    bar.set_message("entering orders from before the upgrade")
                }
                chunks => break chunks.map_err(refusal)?,
            }
        };
        while let Some((rows, booked_at)) = chunks.try_next().await.map_err(refusal)? {
            bar.suspend(|| print(&rows))?;
            bar.inc(rows.len() as u64);
            bar.set_message(
                booked_at
                    .map(|at| format!("up to {}", self.time_zone.to_datetime(at).date()))
                    .unwrap_or_default(),
            );
        }
        bar.finish_and_clear();
        Ok(())
    }
}
