//! What can be the value of a field: the types of generated messages, and the domain's.

use std::collections::BTreeMap;

use bytes::Bytes;
use haggle_domain::PromotionId;
use haggle_domain::money::Digits;
use haggle_domain::text::Localized;
use prost_types::{Struct, Timestamp};
use uuid::Uuid;

use super::{Build, Field, Format, Message, Write};

/// A repeated field of a view, made as it is written.
pub struct Each<I>(pub I);

/// Each row is a type, and how a value of it is written.
macro_rules! write_as {
    ($($type:ty => |$value:ident, $field:ident, $out:ident| $write:expr;)+) => {
        $(impl Write for $type {
            #[inline]
            fn write(&self, $field: Field, $out: &mut impl Format) {
                let $value = self;
                $write
            }
        })+
    };
}

write_as! {
    &str => |text, field, out| out.text(field, text);
    String => |text, field, out| out.text(field, text);
    Digits => |digits, field, out| out.digits(field, digits);
    PromotionId => |id, field, out| {
        out.ascii(field, id.0.hyphenated().encode_lower(&mut Uuid::encode_buffer()).as_bytes())
    };
    Bytes => |bytes, field, out| out.bytes(field, bytes);
    bool => |flag, field, out| out.flag(field, *flag);
    i32 => |number, field, out| out.integer(field, (*number).into());
    i64 => |number, field, out| out.integer(field, *number);
    Timestamp => |time, field, out| out.time(field, time);
    Struct => |object, field, out| out.object(field, object);
    &Localized => |texts, field, out| out.map(field, texts.iter());
    BTreeMap<String, String> => |map, field, out| {
        out.map(field, map.iter().map(|(key, text)| (key.as_str(), text.as_str())))
    };
}

impl<M: Message> Write for M {
    #[inline]
    fn write(&self, field: Field, out: &mut impl Format) {
        out.message(field, self);
    }
}

impl<T: Write> Write for Option<T> {
    #[inline]
    fn write(&self, field: Field, out: &mut impl Format) {
        if let Some(value) = self {
            value.write(field.explicit(), out);
        }
    }
}

impl<T: Write> Write for Vec<T> {
    fn write(&self, field: Field, out: &mut impl Format) {
        out.list(field, self.iter().map(Borrowed));
    }
}

impl<I: Iterator<Item: Write> + Clone> Write for Each<I> {
    fn write(&self, field: Field, out: &mut impl Format) {
        out.list(field, self.0.clone());
    }
}

struct Borrowed<'a, T>(&'a T);

impl<T: Write> Write for Borrowed<'_, T> {
    fn write(&self, field: Field, out: &mut impl Format) {
        self.0.write(field, out);
    }
}

/// `google.protobuf.Empty`.
impl Message for () {
    fn write_fields(&self, _: &mut impl Format) {}
}

/// Each row is a type, what it stands for, and how it becomes that.
macro_rules! build_as {
    ($($type:ty => $built:ty, $build:expr;)+) => {
        $(impl Build<$built> for $type {
            fn build(self) -> $built {
                $build(self)
            }
        })+
    };
}

build_as! {
    &str => String, String::from;
    String => String, String::from;
    Digits => String, String::from;
    PromotionId => String, |id: Self| id.to_string();
    bool => bool, bool::from;
    i32 => i32, i32::from;
    i64 => i64, i64::from;
    Timestamp => Timestamp, Timestamp::from;
    &Localized => BTreeMap<String, String>, |texts: Self| {
        texts.iter().map(|(language, text)| (language.into(), text.into())).collect()
    };
}

/// Text that is absent is empty.
impl<V: Build<String>> Build<String> for Option<V> {
    fn build(self) -> String {
        self.map(V::build).unwrap_or_default()
    }
}

impl<T, V: Build<T>> Build<Option<T>> for Option<V> {
    fn build(self) -> Option<T> {
        self.map(V::build)
    }
}

impl<T, I: Iterator<Item: Build<T>>> Build<Vec<T>> for Each<I> {
    fn build(self) -> Vec<T> {
        self.0.map(Build::build).collect()
    }
}
