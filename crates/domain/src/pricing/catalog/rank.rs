//! The order of application.

use rust_decimal::Decimal;
use uuid::Uuid;

use crate::PromotionId;
use crate::promotion::{Definition, Kind, MethodType};

/// Every quote sorts its candidates, so all the keys before the id are packed into one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank {
    precedence: u128,
    id: u128,
}

impl Rank {
    pub(crate) fn of(id: PromotionId, definition: &Definition) -> Self {
        let method = &definition.method;
        let method_type = method.method_type().unwrap_or(MethodType::Fixed);
        let scaled = method.top_value().and_then(|value| value.checked_mul(Decimal::from(10_000)));
        let value = scaled.and_then(|value| u64::try_from(value).ok()).unwrap_or_default();
        let kind = match definition.kind {
            Kind::Bundle => 0,
            Kind::BuyGet => 1,
            Kind::Standard | Kind::Campaign => 2,
        };
        // With how many bits each takes. Lower comes first.
        let keys = [
            // A campaign, or a draft without a target, comes last.
            (2, method.target.map_or(3, |target| target as u64)),
            (32, i32::MAX.abs_diff(definition.priority).into()),
            (2, kind),
            (2, method_type as u64),
            (64, if method_type == MethodType::Price { value } else { u64::MAX - value }),
        ];
        let precedence = keys.into_iter().fold(0, |all, (bits, key)| all << bits | u128::from(key));
        Self { precedence, id: id.0.as_u128() }
    }

    pub(crate) fn id(self) -> PromotionId {
        PromotionId(Uuid::from_u128(self.id))
    }
}
