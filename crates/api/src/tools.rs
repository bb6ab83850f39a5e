//! The agents' tools, defined once for `CallTool` and for MCP. Their arguments are messages in the
//! protos, which give both their schemas and their reading.

use haggle_app::{App, Caller, Error, OfferKey, Permission};
use haggle_domain::offer::Offer;
use haggle_domain::{Faults, Named, named_enum};
use haggle_proto as pb;
use haggle_wire::json::schema::message_schema;
use haggle_wire::writing::{Each, Json};
use haggle_wire::{convert, json};
use prost::{Message, Name};
use prost_reflect::MessageDescriptor;
use serde_json::{Map, Value, json};

use crate::error::Failure;

/// Past this many reasons, a model is given only those that it can act on.
const MAX_REASONS: usize = 50;

named_enum! {
    pub(crate) enum Tool {
        GetActiveOffers = "get_active_offers",
        GetOfferDetails = "get_offer_details",
        QuoteCart = "quote_cart",
    }
}

impl Tool {
    pub(crate) fn find(name: &str) -> Result<Self, Error> {
        Self::from_name(name).ok_or(Error::NotFound("tool"))
    }

    pub(crate) fn allowed(caller: &Caller) -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(|tool| caller.may(tool.permission()))
    }

    fn permission(self) -> Permission {
        match self {
            Self::GetActiveOffers | Self::GetOfferDetails => Permission::OfferList,
            Self::QuoteCart => Permission::QuoteCreate,
        }
    }

    pub(crate) fn description(self, spoken: bool) -> String {
        let what = match self {
            Self::GetActiveOffers => {
                "Lists up to five offers that customers can have today. Mention no others."
            }
            Self::GetOfferDetails => {
                "Gives one current offer in full, with who may have it and its terms, by id or exact name."
            }
            Self::QuoteCart => {
                "Gives the real price of a cart: every discount, why each other promotion or code did not apply, \
                 and hints of what to add for a better deal or a free gift. \
                 Use it instead of working out a discount. It changes nothing."
            }
        };
        let how = " You are speaking: answer in a sentence or two, spell codes out, and never read out ids or links.";
        [what, if spoken { how } else { "" }].concat()
    }

    /// With no references, which many model APIs do not follow.
    pub(crate) fn input_schema(self) -> Map<String, Value> {
        fn inline(message: &MessageDescriptor) -> Value {
            let mut schema = message_schema(message, inline);
            let properties = schema["properties"].as_object().into_iter().flatten();
            let is_required = |field: &Value| {
                field["description"].as_str().is_some_and(|text| text.starts_with("Required"))
            };
            schema["required"] = properties
                .filter(|(_, field)| is_required(field))
                .map(|(name, _)| name.as_str())
                .collect();
            schema
        }
        object(inline(&match self {
            Self::GetActiveOffers => json::descriptor::<pb::GetActiveOffersArguments>(),
            Self::GetOfferDetails => json::descriptor::<pb::GetOfferDetailsArguments>(),
            Self::QuoteCart => json::descriptor::<pb::QuoteRequest>(),
        }))
    }

    pub(crate) async fn call(
        self,
        app: &App,
        caller: &Caller,
        arguments: Map<String, Value>,
    ) -> Result<Map<String, Value>, Failure> {
        caller.require(self.permission())?;
        let result = match self {
            Self::GetActiveOffers => {
                let pb::GetActiveOffersArguments { contact_tags } = read(&arguments)?;
                let offers = app.offers_for_agents(caller, contact_tags).await?;
                serde_json::from_slice(&Json::sparse(&Each(offers.iter().map(summary))))
                    .map(|offers: Value| json!({ "offers": offers }))
            }
            Self::GetOfferDetails => {
                let offer = app.offer_for_agents(caller, offer_key(read(&arguments)?)?).await?;
                let offer = pb::Offer {
                    created_by: String::new(),
                    etag: String::new(),
                    ..convert::offer::write(&offer)
                };
                serde_json::from_slice(&Json::line(&offer, 0))
            }
            Self::QuoteCart => {
                let request = pb::QuoteRequest { explain: true, ..read(&arguments)? };
                let mut quote = app
                    .quote(caller, convert::quote::read_request(&request, Faults::default()))
                    .await?;
                if quote.rejected.len() > MAX_REASONS {
                    quote.rejected.sort_by_key(|rejected| {
                        (rejected.code.is_none(), !rejected.reason.is_near_miss())
                    });
                    quote.rejected.truncate(MAX_REASONS);
                }
                serde_json::from_slice(&convert::quote::to_json(&quote))
            }
        };
        result.map(object).map_err(Failure::internal)
    }
}

fn object(value: Value) -> Map<String, Value> {
    if let Value::Object(object) = value { object } else { Map::new() }
}

fn read<M: Message + Name + Default + 'static>(
    arguments: &Map<String, Value>,
) -> Result<M, Failure> {
    let raw = serde_json::value::to_raw_value(arguments).map_err(Failure::internal)?;
    let (message, faults) = json::read_message(&raw);
    Ok(faults.or(message)?)
}

fn offer_key(arguments: pb::GetOfferDetailsArguments) -> Result<OfferKey, Faults> {
    match (arguments.id.trim(), arguments.name.trim()) {
        ("", "") => Err(Faults::one("id", "is required, or else name")),
        ("", name) => Ok(OfferKey::Name(name.into())),
        (id, _) => convert::required("id", id).map(OfferKey::Id),
    }
}

fn summary(offer: &Offer) -> pb::Offer {
    let pb::Offer { id, name, offer_type, value, promo_code, valid_until, .. } =
        convert::offer::write(offer);
    pb::Offer { id, name, offer_type, value, promo_code, valid_until, ..Default::default() }
}
