//! Reading files, and writing for people at a terminal.

use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use haggle_app::Error;
use haggle_domain::Faults;
use unicode_width::UnicodeWidthStr;

/// `-` is standard input.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = match path.to_str() {
        Some("-") => io::stdin().read_to_end(&mut bytes),
        _ => std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes)),
    };
    read.map(|_| bytes).with_context(|| format!("cannot read {}", path.display()))
}

/// Unlike `print!`, it does not panic when the reader has seen enough, as `head` does.
pub(crate) fn print(text: &str) -> Result<()> {
    match io::stdout().lock().write_all(text.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(error).context("cannot write the output")
        }
        _ => Ok(()),
    }
}

/// One fault to a line, after the file that has them.
pub(crate) fn faults_in(path: &Path, faults: &Faults) -> anyhow::Error {
    let lines = faults.iter().map(|fault| match fault.field.as_str() {
        "" => format!("\n  the file {}", fault.cause),
        field => format!("\n  {field}: {}", fault.cause),
    });
    let name = if path == "-" { "standard input".into() } else { path.to_string_lossy() };
    anyhow!("INVALID_ARGUMENT in {name}:{}", lines.collect::<String>())
}

/// With the reason that the API would give, and the cause that it would keep to itself.
pub(crate) fn refusal(error: Error) -> anyhow::Error {
    let reason = haggle_api::reason(&error);
    anyhow::Error::new(error).context(reason)
}

/// Columns two spaces apart. `align` has `<` or `>` for each.
pub(crate) fn table(align: &str, rows: &[Vec<String>]) -> String {
    let width = |column| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell: &String| cell.width()).max()
    };
    let widths: Vec<usize> =
        (0..align.len()).map(|column| width(column).unwrap_or_default()).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).zip(align.chars()).map(|((cell, width), align)| {
            let padding = " ".repeat(width - cell.width());
            if align == '>' { padding + cell } else { format!("{cell}{padding}") }
        });
        format!("{}\n", cells.collect::<Vec<_>>().join("  ").trim_end())
    };
    rows.iter().map(line).collect()
}
