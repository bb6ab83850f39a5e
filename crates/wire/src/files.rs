//! The API's JSON in files: promotions, quote requests, quotes and simulations.

use std::borrow::Cow;
use std::io;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use haggle_app::{FileEntry, QuoteRequest, Simulation};
use haggle_domain::pricing::Quote;
use haggle_domain::promotion::Promotion;
use haggle_domain::{Faults, Invalid};
use haggle_proto as pb;

use crate::writing::{Each, Json};
use crate::{convert, json};

/// Room for a merchant's live promotions and as many again that have ended.
const MAX_PROMOTIONS: usize = 500_000;

/// UTF-8 or UTF-16, with or without a byte-order mark.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Invalid> {
    // JSON starts with an ASCII character, so in UTF-16 one of its first two bytes is zero.
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [0, ..] => (UTF_16BE, 0),
        [_, 0, ..] => (UTF_16LE, 0),
        _ => (UTF_8, 0),
    });
    let bytes = &bytes[mark..];
    match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) if encoding == UTF_8 || !text.contains('\0') => Ok(text),
        _ if encoding == UTF_8 => {
            let good = &bytes[..Encoding::utf8_valid_up_to(bytes)];
            let line = good.split(|byte| *byte == b'\n').count();
            Err(Invalid::new(format!(
                "is in another encoding than UTF-8, as line {line} shows; save it as UTF-8"
            )))
        }
        _ => Err(Invalid::new("is in another encoding than UTF-8 or UTF-16; save it as UTF-8")),
    }
}

fn whole_file(cause: Invalid) -> Faults {
    Faults::one("", cause)
}

/// A JSON array of promotions, or one, or a saved reply of `ListPromotions` or `ExportPromotions`. Each entry carries
/// its own faults.
pub fn read_promotions(bytes: &[u8]) -> Result<Vec<FileEntry>, Faults> {
    let text = decode(bytes).map_err(whole_file)?;
    let mut root = json::parse(&text).map_err(whole_file)?;
    if let Ok(json::Entries(members)) = json::Entries::of(root) {
        if members.iter().any(|(key, value)| key == "unchanged" && value.get() == "true") {
            return Err(whole_file(Invalid::new(
                "only says that an export is unchanged; keep the earlier file",
            )));
        }
        root = members.iter().find(|(key, _)| key == "promotions").map_or(root, |(_, list)| list);
    }
    let raws = match root.get().bytes().next() {
        Some(b'[') => json::elements(root, MAX_PROMOTIONS).map_err(whole_file)?,
        _ => vec![root],
    };
    let read = |raw| {
        let (mut promotion, faults) = json::read_message::<pb::Promotion>(raw);
        let usage = promotion.usage.take().unwrap_or_default();
        let mut entry = convert::promotion::read(promotion, faults);
        entry.usage = convert::promotion::read_usage(&usage, &mut entry.definition);
        entry
    };
    Ok(raws.into_iter().map(read).collect())
}

pub fn write_promotions(promotions: &[Promotion]) -> io::Result<String> {
    pretty(&Json::sparse(&Each(promotions.iter().map(convert::promotion::write_exported))))
}

pub fn read_quote_request(bytes: &[u8]) -> Result<QuoteRequest, Faults> {
    let text = decode(bytes).map_err(whole_file)?;
    let (request, faults) = json::read_message(json::parse(&text).map_err(whole_file)?);
    convert::quote::read_request(&request, faults)
}

pub fn write_quote(quote: &Quote) -> io::Result<String> {
    pretty(&convert::quote::to_json(quote))
}

pub fn write_simulation(simulation: &Simulation) -> io::Result<String> {
    pretty(&Json::line(&convert::simulation::write(simulation), 0))
}

fn pretty(json: &[u8]) -> io::Result<String> {
    String::from_utf8(json::indent(json)).map_err(io::Error::other)
}
