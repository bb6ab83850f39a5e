//! A workbook is a zip archive, and a small one can unpack to any size. It is measured first.

use std::io::{self, Cursor, Read};

use haggle_domain::Invalid;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

const MIB: usize = 1 << 20;
const MAX_PARTS: usize = 10_000;
const MAX_SHEETS: usize = 1_000;
/// Each sheet gets its own copy of the link to its part.
const MAX_LINK_BYTES: usize = 32 << 10;
/// XML takes about this many times the room of the same rows as CSV.
const UNPACKED_PER_BYTE: usize = 4;
/// Real sheets pack to a tenth or a twentieth, and bombs to a thousandth.
const MAX_RATIO: usize = 200;
/// Of a part that is held in memory whole, other than the shared texts.
const MAX_HELD_BYTES: usize = 16 * MIB;

/// The most text that a workbook may hold. Its cells can all repeat one long shared text, which
/// costs nothing in the file, packed or unpacked.
pub(super) fn text_limit(file: &[u8], max_bytes: usize) -> usize {
    file.len().saturating_mul(MAX_RATIO).max(4 * MIB).min(max_bytes)
}

pub(super) fn size(bytes: usize) -> String {
    match bytes {
        ..MIB => format!("{bytes} bytes"),
        _ if bytes.is_multiple_of(1024 * MIB) => format!("{} GiB", bytes >> 30),
        _ => format!("{} MiB", bytes >> 20),
    }
}

pub(super) fn damaged<E>(_: E) -> Invalid {
    Invalid::new("is damaged, or an archive that is no .xlsx workbook; save the sheet as CSV")
}

pub(super) fn too_large(limit: usize) -> Invalid {
    let limit = size(limit);
    Invalid::new(format!("is a workbook that unpacks to over {limit}; save the sheet as CSV"))
}

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// Refuses a workbook that would take far more time or memory than a CSV of `max_bytes`.
pub(super) fn check(file: &[u8], max_bytes: usize) -> Result<(), Invalid> {
    let mut archive = ZipArchive::new(Cursor::new(file)).map_err(damaged)?;
    let parts = declared_parts(&mut archive)?;
    let by_ratio = file.len().saturating_mul(MAX_RATIO).max(MAX_HELD_BYTES);
    let limit = max_bytes.saturating_mul(UNPACKED_PER_BYTE).min(by_ratio);
    if parts.iter().fold(0_usize, |sum, (_, size)| sum.saturating_add(*size)) > limit {
        return Err(too_large(limit));
    }
    let (mut package, mut sheets) = (Vec::new(), 0);
    for (index, (name, size)) in parts.iter().enumerate() {
        let is_held = [".rels", "styles.xml", "theme1.xml"].iter().any(|end| name.ends_with(end));
        if is_held && *size > MAX_HELD_BYTES {
            return Err(too_large(MAX_HELD_BYTES));
        } else if name.ends_with("sharedstrings.xml") && *size > max_bytes {
            return Err(too_large(max_bytes));
        } else if name.ends_with("styles.xml") {
            let mut styles = Vec::new();
            unpack(&mut archive, index, *size, &mut styles)?;
            check_styles(&styles)?;
        } else if *size <= MAX_HELD_BYTES {
            let mut part = Vec::new();
            unpack(&mut archive, index, *size, &mut part)?;
            sheets = sheets.max(
                elements(&part).filter(|element| element.local_name().as_ref() == "sheet").count(),
            );
            if name.ends_with(".rels")
                && elements(&part).any(|element| element.len() > MAX_LINK_BYTES)
            {
                return Err(damaged(()));
            }
            if name.ends_with("_rels/.rels") {
                package.extend(part);
            }
        } else {
            unpack(&mut archive, index, *size, &mut io::sink())?;
        }
    }
    if sheets > MAX_SHEETS {
        return Err(Invalid::new(format!(
            "is a workbook of over {MAX_SHEETS} sheets; save the sheet as CSV"
        )));
    }
    // Every sheet may name the largest part.
    let largest = parts.iter().map(|(_, size)| *size).max().unwrap_or_default();
    if largest.saturating_mul(sheets) / 8 > limit {
        return Err(Invalid::new(
            "is a workbook with too many sheets for its size; save the sheet as CSV",
        ));
    }
    check_named_parts(&String::from_utf8_lossy(&package).to_lowercase(), &parts)
}

/// As far as it is XML.
fn elements(part: &[u8]) -> impl Iterator<Item = BytesStart<'_>> {
    let mut reader = quick_xml::Reader::from_reader(part);
    reader.config_mut().check_end_names = false;
    reader.config_mut().allow_unmatched_ends = true;
    std::iter::from_fn(move || {
        loop {
            match reader.read_event().ok()? {
                Event::Start(element) | Event::Empty(element) => return Some(element),
                Event::Eof => return None,
                _ => {}
            }
        }
    })
}

/// Each part's name and size.
fn declared_parts(archive: &mut Archive<'_>) -> Result<Vec<(String, usize)>, Invalid> {
    let count = archive.len();
    if count > MAX_PARTS {
        return Err(damaged(()));
    }
    let declared = |index| {
        let part = archive.by_index_raw(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(part.name_raw()).to_lowercase().replace('\\', "/");
        Ok((name, usize::try_from(part.size()).unwrap_or(usize::MAX)))
    };
    (0..count).map(declared).collect()
}

/// The declared size may be a lie.
fn unpack(
    archive: &mut Archive<'_>,
    index: usize,
    declared: usize,
    into: &mut impl io::Write,
) -> Result<(), Invalid> {
    let mut part = archive.by_index(index).map_err(damaged)?.take(declared as u64 + 1);
    let unpacked = io::copy(&mut part, into).map_err(damaged)?;
    if unpacked == declared as u64 { Ok(()) } else { Err(damaged(())) }
}

/// The package names the part that lists the sheets, which is held whole and may be called anything.
fn check_named_parts(package: &str, parts: &[(String, usize)]) -> Result<(), Invalid> {
    let is_named = |name: &str| {
        let file = name.rsplit('/').next().unwrap_or(name);
        file == "workbook.xml" || package.contains('&') || package.contains(file)
    };
    match parts.iter().any(|(name, size)| *size > MAX_HELD_BYTES && is_named(name)) {
        true => Err(too_large(MAX_HELD_BYTES)),
        false => Ok(()),
    }
}

/// Each cell format gets its own copy of a font and a number format, so a few bytes can cost many.
fn check_styles(xml: &[u8]) -> Result<(), Invalid> {
    let mut reader = quick_xml::Reader::from_reader(xml);
    let (mut elements, mut formats, mut longest) = (0, 0_usize, 0);
    loop {
        match reader.read_event().map_err(damaged)? {
            Event::Start(element) | Event::Empty(element) => {
                elements += 1;
                formats += usize::from(element.local_name().as_ref() == "xf");
                longest = longest.max(element.len());
            }
            Event::Eof => break,
            _ => {}
        }
    }
    if elements > 500_000 || formats.saturating_mul(longest + 256) > 128 * MIB {
        return Err(Invalid::new("is a workbook with too many styles; save the sheet as CSV"));
    }
    Ok(())
}
