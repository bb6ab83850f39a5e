//! An `.xlsx` workbook's sheets as tab-separated text, with row 7 on line 7.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::iter::repeat_n;
use std::panic::catch_unwind;

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};
use haggle_domain::Invalid;
use jiff::SignedDuration;
use jiff::civil::{Date, Time};

use super::archive::{self, damaged};

/// The name and text of each sheet that is neither hidden nor empty.
pub(super) fn read(file: &[u8], max_bytes: usize) -> Result<Vec<(String, String)>, Invalid> {
    // These are other people's parsers on anybody's bytes.
    let read = catch_unwind(|| {
        archive::check(file, max_bytes)?;
        sheets(file, archive::text_limit(file, max_bytes))
    });
    read.map_err(damaged)?
}

fn sheets(file: &[u8], max_bytes: usize) -> Result<Vec<(String, String)>, Invalid> {
    let file = Metered { allowance: 3 * file.len() + (1 << 17), bytes: Cursor::new(file) };
    let mut workbook = Xlsx::new(file).map_err(damaged)?;
    let shown = workbook.sheets_metadata().iter().filter(|sheet| {
        sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible
    });
    let names: Vec<_> = shown.map(|sheet| sheet.name.clone()).collect();
    let (mut sheets, mut room) = (Vec::new(), max_bytes);
    for name in names {
        // Cell by cell: a range would be as large as its farthest cell is far.
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        let (mut text, mut last) = (String::new(), (0, 0));
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            if *cell.get_value() != DataRef::Empty {
                move_to(cell.get_position(), &mut last, &mut text)?;
                write(cell.get_value(), &mut text);
            }
            if text.len() > room {
                return Err(archive::too_large(max_bytes));
            }
        }
        room -= text.len();
        sheets.extend((!text.trim().is_empty()).then_some((name, text)));
    }
    Ok(sheets)
}

fn move_to(cell: (u32, u32), last: &mut (u32, u32), text: &mut String) -> Result<(), Invalid> {
    let is_on_the_grid = cell.0 < 1 << 20 && cell.1 < 1 << 14;
    if !is_on_the_grid || (cell <= *last && !text.is_empty()) {
        return Err(damaged(()));
    }
    let column = if cell.0 == last.0 { last.1 } else { 0 };
    text.extend(repeat_n('\n', cell.0.saturating_sub(last.0) as usize));
    text.extend(repeat_n('\t', cell.1.saturating_sub(column) as usize));
    *last = cell;
    Ok(())
}

fn write(value: &DataRef<'_>, text: &mut String) {
    match value {
        DataRef::SharedString(cell) => write_text(cell, text),
        DataRef::String(cell) | DataRef::DateTimeIso(cell) | DataRef::DurationIso(cell) => {
            write_text(cell, text);
        }
        DataRef::Float(number) => text.push_str(&digits(*number)),
        DataRef::Int(number) => text.push_str(&number.to_string()),
        DataRef::Bool(flag) => text.push_str(if *flag { "TRUE" } else { "FALSE" }),
        DataRef::DateTime(moment) => text.push_str(&date(moment).unwrap_or("#DATE".into())),
        DataRef::Error(error) => write_text(&error.to_string(), text),
        DataRef::Empty => {}
    }
}

fn write_text(cell: &str, text: &mut String) {
    let cell = cell.replace(['\t', '\r', '\n'], " ");
    if cell.starts_with('"') {
        text.extend(["\"", &cell.replace('"', "\"\""), "\""]);
    } else {
        text.push_str(&cell);
    }
}

/// A workbook holds numbers as floats. This gives the shortest digits that mean the same one.
fn digits(number: f64) -> String {
    if number.abs() >= 1e15 {
        // Past 15 digits a spreadsheet has rounded it, and this spelling says so.
        return format!("{number:E}").replace('E', "E+");
    }
    let digits = number.to_string();
    // 1.234 could be taken for a thousand and more, and 1.2340 cannot.
    let has_three_decimals = digits.split_once('.').is_some_and(|(_, tail)| tail.len() == 3);
    if has_three_decimals { digits + "0" } else { digits }
}

/// A date, a time of day, or both.
fn date(moment: &ExcelDateTime) -> Option<String> {
    let (year, month, day, hour, minute, second, milli) = moment.to_ymd_hms_milli();
    let seconds = i64::from(hour) * 3600 + i64::from(minute) * 60 + i64::from(second);
    let time = SignedDuration::from_secs(seconds + i64::from(milli >= 500));
    if moment.as_f64() < 1.0 {
        return Some(Time::midnight().saturating_add(time).strftime("%T").to_string());
    }
    let date = Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?);
    let wall = date.ok()?.to_datetime(Time::midnight()).checked_add(time).ok()?;
    Some(if time.is_zero() { wall.date().to_string() } else { wall.to_string() })
}

/// A thousand sheets may all name one part, which would then be unpacked a thousand times.
struct Metered<'a> {
    bytes: Cursor<&'a [u8]>,
    allowance: usize,
}

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.bytes.read(buffer)?;
        self.allowance = self.allowance.checked_sub(read).ok_or(io::ErrorKind::QuotaExceeded)?;
        Ok(read)
    }
}

impl Seek for Metered<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.bytes.seek(to)
    }
}
