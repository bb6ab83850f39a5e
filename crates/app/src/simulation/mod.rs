//! What promotions would have cost on past orders.

mod attributes;
mod kept;
mod warnings;

use std::collections::HashSet;

use haggle_domain::cart::Cart;
use haggle_domain::money::Currency;
use haggle_domain::pricing::{Applied, Listing, PricingError};
use haggle_domain::promotion::{Kind, Promotion, Stage, Usage};
use haggle_domain::simulation::{Assumptions, Outcome, Replay};
use haggle_domain::text::Excerpt;
use haggle_domain::{Faults, MerchantId, PromotionId};
use haggle_sheets::orders::{self, OrderFile, Unusable};
pub use haggle_sheets::orders::{Skipped, UsedColumn};
pub use haggle_sheets::{DateOrder, DecimalSeparator};
use haggle_store::{Session, StoredCode};
use jiff::Timestamp;
use jiff::tz::TimeZone;
use tokio::runtime::Handle;

use crate::promotions::every_promotion;
use crate::{App, Caller, Error, Permission, Result};

/// The largest order file that a server takes.
pub const MAX_ORDER_FILE_BYTES: usize = 64 * 1024 * 1024;

/// Every promotion is tried on every row, so a server bounds their product: about a minute's work.
const MAX_TRIALS: usize = 1_000_000_000;

#[derive(Clone, Debug)]
pub struct SimulationOptions {
    pub currency: Currency,
    pub assumptions: Assumptions,
    /// Of the file's times, where they have no offset, and of the days in the result.
    pub zone: TimeZone,
    /// Such as `order=Ticket`.
    pub columns: Vec<String>,
    pub date_order: Option<DateOrder>,
    pub decimal_separator: Option<DecimalSeparator>,
}

impl SimulationOptions {
    pub fn new(currency: Currency) -> Self {
        let assumptions = Assumptions::default();
        Self {
            currency,
            assumptions,
            zone: TimeZone::UTC,
            columns: Vec::new(),
            date_order: None,
            decimal_separator: None,
        }
    }

    fn of_file(&self) -> orders::Options {
        let mut options = orders::Options::new(self.currency);

        (options.zone, options.columns) = (self.zone.clone(), self.columns.clone());
        (options.date_order, options.decimal_separator) = (self.date_order, self.decimal_separator);
        options
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Simulation {
    pub outcome: Outcome,
    /// Most common first.
    pub skipped: Vec<Skipped>,
    /// What may make the figures mislead.
    pub warnings: Vec<String>,
    /// Which column served each role.
    pub columns: Vec<UsedColumn>,
    /// The export that the file was recognised as, and a workbook's sheet. It may be empty.
    pub read_as: String,
}

impl Simulation {
    pub fn skipped_rows(&self) -> u64 {
        self.skipped.iter().map(|skipped| skipped.rows).sum()
    }
}

/// What a simulation tells whoever is watching it.
pub enum Step<'a> {
    /// Bytes so far, and in all.
    Read(usize, usize),
    Priced(PricedOrder<'a>),
}

pub struct PricedOrder<'a> {
    /// Orders so far, and in all.
    pub progress: (usize, usize),
    pub id: &'a str,
    pub at: Timestamp,
    pub cart: &'a Cart,
    pub applied: &'a [Applied],
    pub best_deal_unproven: bool,
}

/// Replays an order file. It needs no server and no database.
pub fn simulate(
    promotions: &[Promotion],
    file: &[u8],
    options: &SimulationOptions,
    watch: impl FnMut(Step<'_>),
) -> Result<Simulation> {
    let mut reading = options.of_file();
    reading.on_two_cores = std::thread::available_parallelism().is_ok_and(|cores| cores.get() > 1);
    replay(promotions, file, &reading, options, |_| Ok(Vec::new()), || Ok(()), watch)
}

fn begin(promotions: &[Promotion], options: &SimulationOptions) -> Result<Replay, Faults> {
    let replay =
        Replay::new(promotions, options.assumptions, options.currency, options.zone.clone());
    replay.map_err(|(id, faults)| {
        let incomplete = promotions.iter().find(|promotion| promotion.id == id);
        let name =
            Excerpt(incomplete.map_or("", |promotion| promotion.definition.name.preferred()));
        Faults::one("promotions", format_args!("{name} is not complete: {faults}"))
    })
}

fn add_pool(replay: &mut Replay, codes: Vec<StoredCode>) {
    for found in codes.into_iter().filter(StoredCode::is_single_use) {
        replay.add_pool([(found.code.clone(), found.promotion_id)]);
        replay.restrict_code(found.code, found.terms);
    }
}

/// `admit` may refuse the orders. If not, it picks out the single-use codes among theirs. Once
/// `go_on` fails, no more orders are priced.
fn replay(
    promotions: &[Promotion],
    file: &[u8],
    reading: &orders::Options,
    options: &SimulationOptions,
    admit: impl FnOnce(&OrderFile<'_>) -> Result<Vec<StoredCode>>,
    go_on: impl Fn() -> Result<()>,
    mut watch: impl FnMut(Step<'_>),
) -> Result<Simulation> {
    let mut replay = begin(promotions, options)?;
    let mut orders =
        OrderFile::read(file, reading, attributes::wanted(promotions), |done, all| {
            watch(Step::Read(done, all))
        })?;

    add_pool(&mut replay, admit(&orders)?);
    let warnings = warnings::about(promotions, &orders, options);
    let (count, mut past_limits) = (orders.order_count(), Vec::new());
    orders.for_each_order(|place, id, at, cart| {
        match cart
            .filter(|_| go_on().is_ok())
            .and_then(|cart| Some((replay.order(cart, at).ok()?, cart)))
        {
            Some((applied, cart)) => {
                watch(Step::Priced(PricedOrder {
                    progress: (place + 1, count),
                    id,
                    at,
                    cart,
                    applied: &applied,
                    best_deal_unproven: replay.best_deal_unproven(),
                }));
            }
            None => past_limits.push(place),
        }
    });
    go_on()?;
    past_limits.into_iter().for_each(|place| orders.skip_order(place, Unusable::PastLimits));
    let (columns, read_as) = (orders.columns().to_vec(), orders.read_as());
    let skipped = orders.into_skipped()?;
    Ok(Simulation { outcome: replay.finish(), skipped, warnings, columns, read_as })
}

impl App {
    /// Replays stored promotions as if they were live and unused, and changes nothing. With no
    /// ids, it takes all that are complete and not archived.
    pub async fn simulate(
        &self,
        caller: &Caller,
        request: Result<(Vec<PromotionId>, SimulationOptions), Faults>,
        file: &[u8],
    ) -> Result<Simulation> {
        let merchant = caller.require(Permission::PromotionView)?;
        let (ids, options) = request?;
        if file.len() > MAX_ORDER_FILE_BYTES {
            return Err(Error::TooLarge("the order file", MAX_ORDER_FILE_BYTES));
        }
        let owner = merchant.clone();
        let promotions = self
            .office(&merchant)
            .snapshot(move |session| as_if_live(session, &owner, ids))
            .await?;
        let (database, owner, file) = (self.office(&merchant), merchant.clone(), file.to_vec());
        let run = self.0.simulations.compute_while_wanted(&merchant, move |wanted| {
            let admit = |orders: &OrderFile<'_>| {
                if orders.line_count().saturating_mul(promotions.len()) > MAX_TRIALS {
                    return Err(PricingError::TooMuchWork.into());
                }
                let codes = orders.codes();
                let read = database
                    .patient()
                    .query(move |session| Ok(session.codes_like_any(&owner, &codes)?));
                Handle::current().block_on(read)
            };
            // One core only: the lane is what keeps the others for quotes.
            let mut reading = options.of_file();
            reading.max_bytes = MAX_ORDER_FILE_BYTES;
            replay(&promotions, &file, &reading, &options, admit, || wanted.check(), |_| {})
        });
        run.await
    }
}

fn as_if_live(
    session: &mut Session<'_>,
    merchant: &MerchantId,
    mut ids: Vec<PromotionId>,
) -> Result<Vec<Promotion>> {
    let live = |promotion| Promotion {
        stage: Stage::Published,
        archived: false,
        usage: Usage::default(),
        ..promotion
    };
    if ids.is_empty() {
        let current = every_promotion(session, merchant)?
            .0
            .into_iter()
            .filter(|promotion| !promotion.archived);
        return Ok(current.map(live).filter(|promotion| Listing::new(promotion).is_ok()).collect());
    }
    let mut seen = HashSet::new();
    ids.retain(|id| seen.insert(*id));
    let mut promotions = session.promotions(merchant, &ids)?;
    if promotions.len() < ids.len() {
        return Err(Error::NotFound("promotion"));
    }
    // A campaign is nothing without its members, and a member never applies without its campaign.
    let mut kin: Vec<_> =
        promotions.iter().filter_map(|promotion| promotion.definition.campaign_id).collect();
    for campaign in
        promotions.iter().filter(|promotion| promotion.definition.kind == Kind::Campaign)
    {
        kin.extend(session.campaign_members(merchant, campaign.id)?);
    }
    kin.retain(|id| seen.insert(*id));
    let takes_part = |promotion: &Promotion| {
        promotion.definition.kind == Kind::Campaign
            || (!promotion.archived && Listing::new(&live(promotion.clone())).is_ok())
    };
    promotions.extend(session.promotions(merchant, &kin)?.into_iter().filter(takes_part));
    Ok(promotions.into_iter().map(live).collect())
}
