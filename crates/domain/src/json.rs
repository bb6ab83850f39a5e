//! Values as JSON, spelt as in the API, for the parts of a promotion that have no column.
//!
//! Reading is strict: a name that this release does not know is an error, since a promotion
//! without one of its conditions would give too much away.

use std::collections::BTreeMap;

use jiff::Timestamp;
use rust_decimal::Decimal;
use serde_json::{Map, Value};

use crate::money::{Currency, parse_decimal};
use crate::text::Localized;
use crate::{Invalid, Named, PromotionId, RuleId};

pub(crate) trait Json: Sized {
    fn to_json(&self) -> Value;
    fn from_json(json: &Value) -> Result<Self, Invalid>;
}

pub(crate) fn unknown(name: &str) -> Invalid {
    Invalid::value(name, "is not known to this release of haggle")
}

fn expect<T>(read: Option<T>, what: &str) -> Result<T, Invalid> {
    read.ok_or_else(|| Invalid::new(format!("a value is not {what}")))
}

pub(crate) fn text(json: &Value) -> Result<&str, Invalid> {
    expect(json.as_str(), "text")
}

pub(crate) fn object(json: &Value) -> Result<&Map<String, Value>, Invalid> {
    expect(json.as_object(), "an object")
}

/// For types that are written as they display.
macro_rules! json_as_text {
    ($($type:ty => $parse:expr),+ $(,)?) => {
        $(impl $crate::json::Json for $type {
            fn to_json(&self) -> serde_json::Value {
                self.to_string().into()
            }

            fn from_json(json: &serde_json::Value) -> Result<Self, $crate::Invalid> {
                $parse($crate::json::text(json)?)
            }
        })+
    };
}
pub(crate) use json_as_text;

/// For a struct, as an object of the fields that are set. Leaving one out does not compile.
macro_rules! json_as_object {
    ($type:ident { $($field:ident),+ $(,)? }) => {
        impl $crate::json::Json for $type {
            fn to_json(&self) -> serde_json::Value {
                let (Self { $($field),+ }, unset) = (self, Self::default());
                let mut object = serde_json::Map::new();
                $(if *$field != unset.$field {
                    object.insert(stringify!($field).into(), $crate::json::Json::to_json($field));
                })+
                object.into()
            }

            fn from_json(json: &serde_json::Value) -> Result<Self, $crate::Invalid> {
                let mut read = Self::default();
                for (name, value) in $crate::json::object(json)? {
                    match name.as_str() {
                        $(stringify!($field) => read.$field = $crate::json::Json::from_json(value)?,)+
                        _ => return Err($crate::json::unknown(name)),
                    }
                }
                Ok(read)
            }
        }
    };
}
pub(crate) use json_as_object;

json_as_text! {
    String => |text: &str| Ok(text.to_owned()),
    Decimal => parse_decimal,
    Currency => str::parse,
    PromotionId => str::parse,
    RuleId => str::parse,
    Timestamp => |text: &str| text.parse().map_err(|_| Invalid::value(text, "is not an instant")),
}

impl<T: Named> Json for T {
    fn to_json(&self) -> Value {
        self.name().into()
    }

    fn from_json(json: &Value) -> Result<Self, Invalid> {
        let name = text(json)?;
        Self::from_name(name).ok_or_else(|| unknown(name))
    }
}

impl Json for bool {
    fn to_json(&self) -> Value {
        (*self).into()
    }

    fn from_json(json: &Value) -> Result<Self, Invalid> {
        expect(json.as_bool(), "true or false")
    }
}

impl Json for i32 {
    fn to_json(&self) -> Value {
        (*self).into()
    }

    fn from_json(json: &Value) -> Result<Self, Invalid> {
        expect(json.as_i64().and_then(|number| number.try_into().ok()), "a whole number")
    }
}

impl<T: Json> Json for Option<T> {
    fn to_json(&self) -> Value {
        self.as_ref().map(T::to_json).into()
    }

    fn from_json(json: &Value) -> Result<Self, Invalid> {
        (!json.is_null()).then(|| T::from_json(json)).transpose()
    }
}

impl<T: Json> Json for Vec<T> {
    fn to_json(&self) -> Value {
        self.iter().map(T::to_json).collect()
    }

    fn from_json(json: &Value) -> Result<Self, Invalid> {
        expect(json.as_array(), "a list")?.iter().map(T::from_json).collect()
    }
}

impl Json for BTreeMap<String, String> {
    fn to_json(&self) -> Value {
        self.iter().map(|(key, value)| (key, value.as_str())).collect()
    }

    fn from_json(json: &Value) -> Result<Self, Invalid> {
        object(json)?.iter().map(|(key, value)| Ok((key.clone(), text(value)?.into()))).collect()
    }
}

impl Json for Localized {
    fn to_json(&self) -> Value {
        self.iter().collect()
    }

    fn from_json(json: &Value) -> Result<Self, Invalid> {
        object(json)?.iter().map(|(language, wording)| Ok((language, text(wording)?))).collect()
    }
}
