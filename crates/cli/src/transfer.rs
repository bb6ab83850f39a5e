//! Promotions as files.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use haggle_api::files;
use haggle_app::{Caller, Error, ImportOptions, ImportReport, ImportSummary, WriteOptions};
use haggle_domain::MerchantId;

use crate::database::Database;
use crate::output::{faults_in, print, read, refusal};

#[derive(Args)]
pub(crate) struct Export {
    /// Whose promotions they are
    #[arg(long, value_name = "ID")]
    merchant: MerchantId,
    #[command(flatten)]
    database: Database,
}

impl Export {
    pub(crate) async fn run(self) -> Result<()> {
        let app = self.database.existing_app()?;
        let promotions =
            app.export_promotions(&Caller::operator(self.merchant)).await.map_err(refusal)?;
        print(&files::write_promotions(&promotions)?)
    }
}

#[derive(Args)]
pub(crate) struct Import {
    /// Whose promotions they are
    #[arg(long, value_name = "ID")]
    merchant: MerchantId,
    /// Check everything and say what would change, but change nothing
    #[arg(long)]
    dry_run: bool,
    /// Let a promotion that is not a draft lose its last target rule
    #[arg(long)]
    allow_all_items: bool,
    /// Take a promotion's code from a stored one that has ended or is archived
    #[arg(long)]
    take_over_code: bool,
    /// A JSON array of promotions, or one; - for standard input
    file: PathBuf,
    #[command(flatten)]
    database: Database,
}

impl Import {
    pub(crate) async fn run(self) -> Result<()> {
        let entries = files::read_promotions(&read(&self.file)?)
            .map_err(|faults| faults_in(&self.file, &faults))?;
        let options =
            ImportOptions { dry_run: self.dry_run, allow_all_items: self.allow_all_items };
        let writing = WriteOptions::default().take_over_code(self.take_over_code);
        let imported = self
            .database
            .app()?
            .import_promotions_with(&Caller::operator(self.merchant), entries, options, writing)
            .await;
        let ImportReport { summary: ImportSummary { created, drafts, updated, unchanged }, .. } =
            imported.map_err(|error| match error {
                Error::Invalid(faults) => faults_in(&self.file, &faults),
                error => refusal(error),
            })?;
        let drafts = if drafts > 0 { format!(" ({drafts} in draft)") } else { String::new() };
        let rehearsal =
            if self.dry_run { "; nothing was written, as this was a dry run" } else { "" };
        print(&format!(
            "{created} created{drafts}, {updated} updated, {unchanged} unchanged{rehearsal}\n"
        ))
    }
}
