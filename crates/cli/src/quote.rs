use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use haggle_api::files;
use haggle_app::read_offline;
use haggle_domain::pricing::{Catalog, Effort, Explain, Listing, Request};
use haggle_domain::promotion::Promotion;
use haggle_domain::text::Excerpt;
use jiff::Timestamp;

use crate::output::{faults_in, print, read, refusal};
use crate::receipt;

#[derive(Args)]
pub(crate) struct Quote {
    /// A JSON array of promotions, or one. Those without a status are active
    #[arg(long, value_name = "FILE")]
    promotions: PathBuf,
    /// Print the Quote as JSON instead of a receipt
    #[arg(long)]
    json: bool,
    /// A QuoteRequest as JSON; - for standard input
    request_file: PathBuf,
}

pub(crate) fn read_promotions(path: &Path) -> Result<Vec<Promotion>> {
    files::read_promotions(&read(path)?)
        .and_then(read_offline)
        .map_err(|faults| faults_in(path, &faults))
}

impl Quote {
    pub(crate) fn run(self) -> Result<()> {
        let promotions = read_promotions(&self.promotions)?;
        let request = files::read_quote_request(&read(&self.request_file)?);
        let request = request.map_err(|faults| faults_in(&self.request_file, &faults))?;

        for Promotion { definition, .. } in promotions.iter().filter(|_| !self.json) {
            let name = Excerpt(definition.name.preferred());
            definition
                .warnings()
                .iter()
                .for_each(|warning| eprintln!("warning: {name}: {warning}"));
        }
        let catalog =
            Catalog::new(promotions.iter().map(Listing::new).collect::<Result<Vec<_>, _>>()?);
        let usage: HashMap<_, _> =
            promotions.iter().map(|promotion| (promotion.id, promotion.usage)).collect();
        let asked = Request {
            cart: &request.cart,
            at: request.at.unwrap_or_else(Timestamp::now),
            // A receipt is read to find out why, so it always explains.
            explain: if request.explain || !self.json {
                Explain::Everything
            } else {
                Explain::Nothing
            },
            on_conflict: request.on_conflict,
        };
        let quote = catalog
            .quote(&asked, &usage, &Effort::full())
            .map_err(|error| refusal(error.into()))?;
        print(&if self.json {
            files::write_quote(&quote)?
        } else {
            receipt::write(&request.cart, &quote)
        })
    }
}
