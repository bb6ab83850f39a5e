//! A merchant's promotions, ready to price with.

use std::cmp::Reverse;
use std::sync::Arc;

use compact_str::CompactString;
use foldhash::fast::RandomState;
use imbl::GenericHashMap;
use imbl::shared_ptr::DefaultSharedPtr;
use rust_decimal::Decimal;

use super::index::{Filing, Index};
use crate::money::Currency;
use crate::promotion::{Definition, Kind, Promotion, Stage, Target, Terms, Trigger, ValueType};
use crate::text::Localized;
use crate::{Code, Faults, PromotionId};

/// A map whose copies share what they have in common.
pub(super) type SharedMap<K, V> = GenericHashMap<K, V, RandomState, DefaultSharedPtr>;

/// What the calculator keeps of one promotion.
#[derive(Clone, Debug)]
pub struct Listing {
    pub(super) rank: Rank,
    pub(super) name: Localized,
    /// As its merchant typed it.
    pub(super) code: Option<CompactString>,
    pub(super) automatic: bool,
    /// None for a draft, paused or archived promotion.
    pub(super) terms: Option<Terms>,
    pub(super) filing: Filing,
}

/// The order of application.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    /// An incomplete draft comes last.
    incomplete: bool,
    target: Target,
    priority: Reverse<i32>,
    kind: Kind,
    value_type: ValueType,
    value: Reverse<u64>,
    id: u128,
}

impl Rank {
    fn of(id: PromotionId, definition: &Definition) -> Self {
        let method = &definition.method;
        let ten_thousandths = |value: Decimal| {
            let scaled = value.checked_mul(Decimal::from(10_000))?;
            u64::try_from(scaled).ok()
        };
        Self {
            incomplete: method.target.is_none(),
            target: method.target.unwrap_or(Target::Items),
            priority: Reverse(definition.priority),
            kind: definition.kind,
            value_type: method.value_type.unwrap_or(ValueType::Fixed),
            value: Reverse(method.value.and_then(ten_thousandths).unwrap_or_default()),
            id: id.0.as_u128(),
        }
    }
}

impl Listing {
    pub fn new(promotion: &Promotion) -> Result<Self, Faults> {
        let definition = &promotion.definition;
        let live = promotion.stage == Stage::Published && !promotion.archived;
        Ok(Self {
            rank: Rank::of(promotion.id, definition),
            name: definition.name.clone(),
            code: definition.code.as_deref().map(Into::into),
            automatic: definition.trigger() == Trigger::Automatic,
            terms: live.then(|| definition.terms()).transpose()?,
            filing: Filing::default(),
        })
    }

    pub fn id(&self) -> PromotionId {
        PromotionId(uuid::Uuid::from_u128(self.rank.id))
    }

    pub fn name(&self) -> &Localized {
        &self.name
    }

    pub fn currency(&self) -> Option<Currency> {
        self.terms.as_ref()?.currency
    }

    pub fn per_customer_limit(&self) -> Option<u32> {
        self.terms.as_ref()?.per_customer_limit
    }

    fn folded_code(&self) -> Option<Code> {
        self.code.as_deref().and_then(Code::entered)
    }
}

/// An immutable, indexed set of promotions. A changed copy shares nearly all of its memory with
/// the original, so an edit costs the same among ten promotions as among a hundred thousand.
#[derive(Clone, Debug, Default)]
pub struct Catalog {
    pub(super) listings: SharedMap<PromotionId, Arc<Listing>>,
    pub(super) codes: SharedMap<Code, PromotionId>,
    pub(super) index: Index,
}

impl Catalog {
    pub fn new(listings: impl IntoIterator<Item = Listing>) -> Self {
        Self::default().with(listings, [])
    }

    /// A copy with some promotions added or replaced, and others removed.
    #[must_use]
    pub fn with(
        &self,
        changed: impl IntoIterator<Item = Listing>,
        removed: impl IntoIterator<Item = PromotionId>,
    ) -> Self {
        let (mut listings, mut codes) = (self.listings.clone(), self.codes.clone());
        let mut index = self.index.edit();
        let removed = removed.into_iter().map(|id| (id, None));
        for (id, listing) in removed.chain(changed.into_iter().map(|new| (new.id(), Some(new)))) {
            if let Some(old) = listings.remove(&id) {
                // Another promotion of this batch may have taken the code over already.
                if let Some(code) = old.folded_code().filter(|code| codes.get(code) == Some(&id)) {
                    codes.remove(&code);
                }
                index.remove(&old);
            }
            if let Some(listing) = listing {
                codes.extend(listing.folded_code().map(|code| (code, id)));
                listings.insert(id, index.add(listing));
            }
        }
        Self { listings, codes, index: index.finish() }
    }

    pub fn get(&self, id: PromotionId) -> Option<&Listing> {
        self.listings.get(&id).map(Arc::as_ref)
    }

    pub fn len(&self) -> usize {
        self.listings.len()
    }

    pub fn is_empty(&self) -> bool {
        self.listings.is_empty()
    }

    /// Whether the code is a promotion's own, as opposed to a single-use or an unknown one.
    pub fn holds_code(&self, code: &Code) -> bool {
        self.codes.contains_key(code)
    }
}
