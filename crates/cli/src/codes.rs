//! `haggle codes`.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use clap::{Args, Subcommand};
use haggle_app::{App, Caller, CodeSource, DateOrder, Error, ImportProgress};
use haggle_domain::time::parse_time_zone;
use haggle_domain::{Fault, MerchantId, PromotionId};
use indicatif::{ProgressBar, ProgressStyle};
use jiff::tz::TimeZone;

use crate::database::Database;
use crate::output::{print, read, refusal};
use crate::simulate::named;

#[derive(Args)]
pub(crate) struct Codes {
    #[command(subcommand)]
    command: CodesCommand,
    #[command(flatten)]
    database: Database,
}

#[derive(Subcommand)]
enum CodesCommand {
    /// Adds a file's codes to a promotion's pool, all or nothing. Repeating it changes nothing
    Import(Import),
}

#[derive(Args)]
struct Import {
    /// Whose codes they are
    #[arg(long, value_name = "ID")]
    merchant: MerchantId,
    /// The promotion that they unlock
    #[arg(long, value_name = "ID")]
    promotion: PromotionId,
    /// The IANA zone of the file's dates [default: the promotion's]
    #[arg(long, value_name = "ZONE", value_parser = parse_time_zone)]
    time_zone: Option<TimeZone>,
    /// How to read 03/04/2026, if the file does not settle it
    #[arg(long, value_name = "dmy|mdy|ymd", value_parser = named::<DateOrder>)]
    date_order: Option<DateOrder>,
    /// A code on each line, or CSV or .xlsx with a column "code"; - for standard input
    file: PathBuf,
}

impl Codes {
    pub(crate) async fn run(self) -> Result<()> {
        let CodesCommand::Import(import) = self.command;
        let (content, app) = (read(&import.file)?, self.database.existing_app()?);
        // It draws nothing unless standard error is a terminal.
        let bar = ProgressBar::new(1)
            .with_style(ProgressStyle::with_template("{wide_bar} {percent:>3}%")?);
        let imported = import.run(&app, &content, &bar).await;
        bar.finish_and_clear();
        print(&summary(imported.map_err(|error| import.explain(error))?))
    }
}

impl Import {
    async fn run(
        &self,
        app: &App,
        content: &[u8],
        bar: &ProgressBar,
    ) -> Result<ImportProgress, Error> {
        let file =
            CodeSource::File { content, zone: self.time_zone.clone(), date_order: self.date_order };
        let caller = Caller::operator(self.merchant.clone());
        let mut steps = app.import_codes(&caller, self.promotion, Ok(file)).await?;
        while let Some(step) = steps.recv().await.transpose()? {
            if step.done {
                return Ok(step);
            }
            bar.set_length(step.count as u64);
            bar.set_position((step.unchanged + step.imported) as u64);
        }
        Err(Error::Internal("the import ended without a word".into()))
    }

    /// One fault to a line, each by its line of the file or the flag that settles it.
    fn explain(&self, error: Error) -> anyhow::Error {
        let line = |Fault { field, cause }: &Fault| match field.as_str() {
            "file" => format!("\n  the file {cause}"),
            "date_order" => format!("\n  --date-order {cause}"),
            line => format!("\n  {line}: {cause}"),
        };
        match error.faults().iter().map(line).collect::<String>() {
            lines if lines.is_empty() => refusal(error),
            lines => anyhow!("{} in {}:{lines}", haggle_api::reason(&error), self.file.display()),
        }
    }
}

fn summary(
    ImportProgress { batch_id, imported, unchanged, disabled, .. }: ImportProgress,
) -> String {
    let disabled = if disabled > 0 { format!(" ({disabled} disabled)") } else { String::new() };
    let batch = batch_id.filter(|_| imported > 0).map(|id| format!("; the batch is {id}"));
    format!("{imported} imported{disabled}, {unchanged} unchanged{}\n", batch.unwrap_or_default())
}
