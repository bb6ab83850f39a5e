//! Finding the database, and the commands that look after it.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::{Args, ValueEnum};
use haggle_app::{App, Settings};
use haggle_domain::text::one_line;
use haggle_store::{DatabaseUrl, Store};

use crate::output::{print, refusal, table};

#[derive(Args)]
pub(crate) struct Database {
    /// sqlite://PATH or postgres://USER:PASSWORD@HOST/DATABASE
    // Read by us and not by clap, whose errors would repeat the password.
    #[arg(long, global = true, env = "HAGGLE_DATABASE_URL", hide_env_values = true)]
    #[arg(value_name = "URL", default_value = "sqlite://haggle.db")]
    database_url: String,
}

impl Database {
    pub(crate) fn url(&self) -> Result<DatabaseUrl> {
        self.database_url
            .parse()
            .map_err(|cause| anyhow!("--database-url (HAGGLE_DATABASE_URL) {cause}"))
    }

    fn connect(&self, connections: u32) -> Result<Store> {
        Store::open(&self.url()?, connections).context("check --database-url (HAGGLE_DATABASE_URL)")
    }

    /// Creates or migrates the database if it needs it.
    pub(crate) fn open(&self, connections: u32) -> Result<Store> {
        let store = self.connect(connections)?;
        for name in store.migrate().context("cannot migrate the database")? {
            tracing::info!(migration = name, "migrated");
        }
        Ok(store)
    }

    /// A command has no log, and whoever runs it may not expect an upgrade.
    fn open_for_command(&self) -> Result<Store> {
        let store = self.connect(App::MIN_CONNECTIONS)?;
        let migrated = store.migrate().context("cannot migrate the database")?;
        if !migrated.is_empty() && migrated.len() < store.migration_status()?.len() {
            eprintln!(
                "note: migrated the database to this release; for the earlier one, run `haggle migrate revert` once for each of {}",
                migrated.join(", ")
            );
        }
        Ok(store)
    }

    pub(crate) fn app(&self) -> Result<App> {
        Ok(App::new(self.open_for_command()?, Settings::default())?)
    }

    /// For a command that only reads, to which a mistyped path must not look like an empty shop.
    fn open_existing(&self) -> Result<Store> {
        let url = self.url()?;
        ensure!(
            url.sqlite_file().is_none_or(Path::exists),
            "there is no database at {url}; check --database-url (HAGGLE_DATABASE_URL)"
        );
        self.open_for_command()
    }

    pub(crate) fn existing_app(&self) -> Result<App> {
        Ok(App::new(self.open_existing()?, Settings::default())?)
    }
}

#[derive(Args)]
pub(crate) struct Check {
    #[command(flatten)]
    database: Database,
}

impl Check {
    pub(crate) async fn run(self) -> Result<()> {
        let app = self.database.existing_app()?;
        let (found, excesses) =
            (app.audit().await.map_err(refusal)?, app.excesses().await.map_err(refusal)?);
        for it in excesses.iter().filter(|it| it.over_limit <= it.recorded) {
            print(&format!(
                "Recorded sales have taken promotion {} of {} past its limit by {} {}.\n",
                it.promotion_id,
                one_line(it.merchant_id.as_str()),
                it.over_limit,
                it.counter
            ))?;
        }
        if found.is_empty() {
            return print("Every counter agrees with the ledger.\n");
        }
        let mut rows = vec![
            ["MERCHANT", "PROMOTION", "COUNTER", "STORED", "ACTUAL"].map(String::from).to_vec(),
        ];
        rows.extend(found.iter().map(|wrong| {
            let (merchant, promotion) =
                (wrong.merchant_id.to_string(), wrong.promotion_id.to_string());
            vec![
                merchant,
                promotion,
                one_line(&wrong.counter),
                wrong.stored.to_string(),
                wrong.actual.to_string(),
            ]
        }));
        print(&table("<<<>>", &rows))?;
        bail!("{} of the counters differ from what they count", found.len())
    }
}

#[derive(Args)]
pub(crate) struct Copy {
    /// postgres://USER:PASSWORD@HOST/DATABASE
    #[arg(long, env = "HAGGLE_COPY_TO", hide_env_values = true, value_name = "URL")]
    to: String,
    #[command(flatten)]
    database: Database,
}

impl Copy {
    pub(crate) fn run(self) -> Result<()> {
        let url: DatabaseUrl = self.to.parse().map_err(|cause| anyhow!("--to {cause}"))?;
        ensure!(url.sqlite_file().is_none(), "--to must be a PostgreSQL database");
        let source = self.database.open_existing()?;
        let target = Store::open(&url, 1).context("check --to")?;
        target.migrate().context("cannot migrate the database of --to")?;
        print(&format!("Copied {} rows to {url}.\n", source.copy_to(&target)?))
    }
}

#[derive(Args)]
pub(crate) struct Migrate {
    #[arg(default_value = "run")]
    action: MigrateAction,
    #[command(flatten)]
    database: Database,
}

#[derive(Clone, Copy, ValueEnum)]
enum MigrateAction {
    /// Apply every pending migration
    Run,
    /// Undo the last migration, and drop the data in its tables
    Revert,
    /// List the migrations, and whether each is applied
    Status,
}

impl Migrate {
    pub(crate) fn run(self) -> Result<()> {
        let store = self.database.connect(1)?;
        let lines: Vec<_> = match self.action {
            MigrateAction::Run => {
                store.migrate()?.iter().map(|name| format!("applied {name}\n")).collect()
            }
            MigrateAction::Revert => {
                store.revert_migration()?.iter().map(|name| format!("reverted {name}\n")).collect()
            }
            MigrateAction::Status => {
                let statuses = store.migration_status()?.into_iter();
                statuses
                    .map(|m| {
                        format!("{} {}\n", if m.applied { "applied" } else { "pending" }, m.name)
                    })
                    .collect()
            }
        };
        print(&if lines.is_empty() { "nothing to do\n".to_owned() } else { lines.concat() })
    }
}
