//! The calculator alone, in this process.

use std::collections::HashMap;
use std::hint::black_box;
use std::time::Instant;

use anyhow::{Result, ensure};
use haggle_api::files;
use haggle_domain::cart::Cart;
use haggle_domain::pricing::{Catalog, Effort, Explain, Listing, OnConflict, Quote, Request};
use haggle_domain::promotion::Promotion;
use haggle_proto as pb;
use jiff::Timestamp;
use serde_json::Value;

use crate::load::{ROUNDS, SLICE};
use crate::report::quantile;

pub(crate) fn read_promotions(promotions: &[Value]) -> Result<Vec<Promotion>> {
    Ok(files::read_promotions(&serde_json::to_vec(promotions)?)
        .and_then(haggle_app::read_offline)?)
}

pub(crate) struct Calculator {
    catalog: Catalog,
    pub carts: Vec<Cart>,
    now: Timestamp,
}

impl Calculator {
    pub(crate) fn new(promotions: &[Value], requests: &[pb::QuoteRequest]) -> Result<Self> {
        let listings =
            read_promotions(promotions)?.iter().map(Listing::new).collect::<Result<Vec<_>, _>>()?;
        let carts = requests
            .iter()
            .map(|request| Ok(haggle_api::read_quote_request(request, Default::default())?.cart));
        Ok(Self {
            catalog: Catalog::new(listings),
            carts: carts.collect::<Result<_>>()?,
            now: Timestamp::now(),
        })
    }

    pub(crate) fn quote(&self, cart: &Cart, explain: Explain) -> Result<Quote> {
        let request = Request { cart, at: self.now, explain, on_conflict: OnConflict::BestDeal };
        Ok(self.catalog.quote(&request, &HashMap::new(), &Effort::full())?)
    }

    /// Holds a server's quotes to those that come from trying every promotion, without the index.
    pub(crate) fn check(&self, quotes: &[pb::Quote]) -> Result<()> {
        for (cart, got) in self.carts.iter().zip(quotes) {
            let want = self.quote(cart, Explain::NearMisses)?;
            ensure!(
                got.total == want.currency.format(want.total())
                    && got.applied.len() == want.applied.len(),
                "a quote is wrong"
            );
        }
        Ok(())
    }

    /// Seconds a cart, over one short slice.
    fn slice(&self) -> Result<f64> {
        let (started, mut count) = (Instant::now(), 0);
        while started.elapsed() < SLICE / 4 {
            for cart in &self.carts {
                black_box(self.quote(black_box(cart), Explain::Nothing)?);
            }
            count += self.carts.len();
        }
        Ok(started.elapsed().as_secs_f64() / count as f64)
    }

    /// Each one's median seconds a cart.
    pub(crate) fn compare<const N: usize>(calculators: [&Self; N]) -> Result<[f64; N]> {
        let mut slices = [const { Vec::new() }; N];
        for _ in 0..ROUNDS {
            for (calculator, slices) in calculators.iter().zip(&mut slices) {
                slices.push(calculator.slice()?);
            }
        }
        Ok(slices.map(|slices| quantile(&slices, 0.5)))
    }
}
