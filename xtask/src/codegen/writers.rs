//! The code that writes replies, for `crates/wire/src/writing`. It is the only Rust that holds
//! the numbers and JSON names of their fields.

use std::collections::BTreeMap;
use std::fmt::Write;

use anyhow::{Context, Result, bail, ensure};
use heck::{ToSnakeCase, ToUpperCamelCase};
use protox::prost_reflect::{DescriptorPool, FieldDescriptor, Kind, MessageDescriptor};

/// Replies so frequent that they are written from the domain's values, through views.
const VIEWED: [&str; 2] = ["haggle.v1.Quote", "haggle.v1.PriceProductsResponse"];
/// A part of those that is built once, and written as it is.
const BUILT: &str = "haggle.v1.AvailablePromotion";

const HEADER: &str = "\
// Written by `cargo xtask codegen`.

use haggle_proto as pb;

use super::{Build, Field, Format, Message, Write};
";

pub(super) fn generate(pool: &DescriptorPool) -> Result<String> {
    let replies = pool.services().flat_map(|service| service.methods().collect::<Vec<_>>());
    let viewed = VIEWED.map(|name| pool.get_message_by_name(name).context(name));
    let mut code = HEADER.to_owned();
    for message in with_their_parts(replies.map(|rpc| rpc.output()).collect(), None) {
        writeln!(code, "\nimpl Message for {} {{", rust_path(message.full_name()))?;
        write_fields(&mut code, &message)?;
    }
    for message in with_their_parts(viewed.into_iter().collect::<Result<_>>()?, Some(BUILT)) {
        write_view(&mut code, &message)?;
    }
    Ok(code)
}

fn with_their_parts(
    mut waiting: Vec<MessageDescriptor>,
    but: Option<&str>,
) -> Vec<MessageDescriptor> {
    let mut found = BTreeMap::new();
    while let Some(message) = waiting.pop() {
        let is_ours = message.package_name() == "haggle.v1" && !message.is_map_entry();
        if is_ours
            && Some(message.full_name()) != but
            && found.insert(message.full_name().to_owned(), message.clone()).is_none()
        {
            waiting.extend(message.fields().filter_map(|field| field.kind().as_message().cloned()));
        }
    }
    found.into_values().collect()
}

/// The body of an `impl Message`.
fn write_fields(code: &mut String, message: &MessageDescriptor) -> Result<()> {
    writeln!(code, "    fn write_fields(&self, out: &mut impl Format) {{")?;
    for field in message.fields() {
        let is_in_oneof = field.containing_oneof().is_some_and(|oneof| !oneof.is_synthetic());
        ensure!(!is_in_oneof, "{} is in a oneof, which JSON cannot carry", field.full_name());
        let (name, number) = (field.name(), field.number());
        let names = field.kind().as_enum().map_or(String::new(), |values| {
            let values = rust_path(values.full_name());
            format!(".named(|n| Some({values}::try_from(n).ok()?.as_str_name()))")
        });
        let label = format!(r##"Field::new({number}, r#""{name}":"#){names}"##);
        writeln!(code, "        self.r#{name}.write({label}, out);")?;
    }
    Ok(writeln!(code, "    }}\n}}")?)
}

/// A struct with the message's fields, each of any type that can stand for it.
fn write_view(code: &mut String, message: &MessageDescriptor) -> Result<()> {
    let built = rust_path(message.full_name());
    let name = message.full_name().trim_start_matches("haggle.v1.").replace('.', "");
    let (mut types, mut writable, mut buildable) = (String::new(), String::new(), String::new());
    let (mut fields, mut values) = (String::new(), String::new());
    for field in message.fields() {
        let (name, number) = (field.name(), field.number());
        write!(types, "T{number}, ")?;
        write!(writable, "T{number}: Write, ")?;
        write!(buildable, "T{number}: Build<{}>, ", rust_type(&field)?)?;
        writeln!(fields, "    pub r#{name}: T{number},")?;
        writeln!(values, "            r#{name}: self.r#{name}.build(),")?;
    }
    writeln!(code, "\npub(crate) struct {name}<{types}> {{\n{fields}}}")?;
    writeln!(code, "\nimpl<{writable}> Message for {name}<{types}> {{")?;
    write_fields(code, message)?;
    writeln!(code, "\nimpl<{buildable}> Build<{built}> for {name}<{types}> {{")?;
    writeln!(code, "    fn build(self) -> {built} {{\n        {built} {{\n{values}        }}")?;
    Ok(writeln!(code, "    }}\n}}")?)
}

/// As prost gives it.
fn rust_type(field: &FieldDescriptor) -> Result<String> {
    let one = match field.kind() {
        _ if field.is_map() => return Ok("std::collections::BTreeMap<String, String>".into()),
        Kind::String => "String".into(),
        Kind::Bool => "bool".into(),
        Kind::Int32 | Kind::Enum(_) => "i32".into(),
        Kind::Int64 => "i64".into(),
        Kind::Message(message) => rust_path(message.full_name()),
        other => bail!("{} is a {other:?}, which a view cannot hold", field.full_name()),
    };
    Ok(match one {
        one if field.is_list() => format!("Vec<{one}>"),
        one if field.supports_presence() => format!("Option<{one}>"),
        one => one,
    })
}

/// `haggle.v1.Quote.Line` is `pb::quote::Line`.
fn rust_path(full_name: &str) -> String {
    let path = full_name.replace("haggle.v1", "pb").replace("google.protobuf", "prost_types");
    let (modules, name) = path.rsplit_once('.').unwrap_or_default();
    let modules: String = modules.split('.').map(|part| part.to_snake_case() + "::").collect();
    modules + &name.to_upper_camel_case()
}
