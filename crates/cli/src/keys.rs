use anyhow::Result;
use clap::{Args, Subcommand};
use haggle_app::{KeyInfo, NewKey, Permission};
use haggle_domain::MerchantId;
use haggle_domain::text::one_line;

use crate::database::Database;
use crate::output::{print, refusal, table};

#[derive(Args)]
pub(crate) struct Keys {
    #[command(subcommand)]
    command: KeysCommand,
    #[command(flatten)]
    database: Database,
}

#[derive(Subcommand)]
enum KeysCommand {
    /// Prints a new key as id:secret. The secret is not stored, and cannot be shown again
    Create {
        /// Any text of 1 to 64 characters. Repeat it for a key that serves several merchants
        #[arg(long, value_name = "ID", required = true)]
        merchant: Vec<MerchantId>,
        /// Such as quote:create,redemption:write [default: all]
        #[arg(long, value_name = "A,B", value_delimiter = ',')]
        permissions: Option<Vec<Permission>>,
        /// What it is for
        #[arg(long, default_value = "")]
        name: String,
    },
    /// Lists the keys, without their secrets
    List {
        /// Only this merchant's
        #[arg(long, value_name = "ID")]
        merchant: Option<MerchantId>,
    },
    /// Stops a key within a second, on every server
    Revoke {
        /// The part before the colon
        id: String,
    },
}

impl Keys {
    pub(crate) async fn run(self) -> Result<()> {
        match self.command {
            KeysCommand::Create { merchant: mut merchants, permissions, name } => {
                merchants.sort();
                merchants.dedup();
                let key =
                    self.database.app()?.create_key(NewKey { name, merchants, permissions }).await;
                print(&format!("{}\n", key.map_err(refusal)?))
            }
            KeysCommand::List { merchant } => {
                let mut keys = self.database.existing_app()?.list_keys().await.map_err(refusal)?;
                keys.retain(|key| {
                    merchant.as_ref().is_none_or(|merchant| key.merchants.contains(merchant))
                });
                let head = ["ID", "STATUS", "CREATED", "MERCHANTS", "NAME", "PERMISSIONS"]
                    .map(String::from)
                    .to_vec();
                print(&table("<<<<<<", &[vec![head], keys.into_iter().map(row).collect()].concat()))
            }
            KeysCommand::Revoke { id } => {
                let id = id.split(':').next().unwrap_or_default();
                self.database.existing_app()?.revoke_key(id).await.map_err(refusal)?;
                print(&format!("revoked {id}\n"))
            }
        }
    }
}

fn row(key: KeyInfo) -> Vec<String> {
    vec![
        key.id,
        if key.revoked_at.is_some() { "revoked" } else { "active" }.to_owned(),
        key.created_at.strftime("%F").to_string(),
        key.merchants.iter().map(MerchantId::as_str).collect::<Vec<_>>().join(","),
        one_line(&key.name),
        key.permissions.map_or_else(|| "all".to_owned(), |names| names.join(",")),
    ]
}
