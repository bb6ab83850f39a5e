//! Writes small workbooks, sound or not.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

const RELATION: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// Cells are parted by `|`. A number is a number, `@46095.5` a date, and the rest is text.
pub(crate) fn rows(lines: &str) -> String {
    let cell = |cell: &str| match cell.strip_prefix('@') {
        Some(days) => format!("<c s=\"1\"><v>{days}</v></c>"),
        None if cell.is_empty() => "<c/>".into(),
        None if cell.parse::<f64>().is_ok() => format!("<c><v>{cell}</v></c>"),
        None => format!("<c t=\"inlineStr\"><is><t>{cell}</t></is></c>"),
    };
    let row = |line: &str| format!("<row>{}</row>", line.split('|').map(cell).collect::<String>());
    lines.lines().map(row).collect()
}

/// Each sheet is a name, with any more attributes, and its rows.
pub(crate) fn parts(sheets: &[(&str, &str)]) -> Vec<(String, String)> {
    let relation = |id: &str, kind: &str, target: &str| {
        format!("<Relationship Id=\"{id}\" Type=\"{RELATION}/{kind}\" Target=\"{target}\"/>")
    };
    let (mut listed, mut related, mut parts) = (String::new(), String::new(), Vec::new());
    for (index, (name, rows)) in sheets.iter().enumerate() {
        let path = format!("worksheets/sheet{index}.xml");
        listed += &format!("<sheet name=\"{name}\" sheetId=\"{index}\" r:id=\"r{index}\"/>");
        related += &relation(&format!("r{index}"), "worksheet", &path);
        let sheet = format!("<worksheet><sheetData>{rows}</sheetData></worksheet>");
        parts.push((format!("xl/{path}"), sheet));
    }
    let package = relation("w", "officeDocument", "xl/workbook.xml");
    let formats = "<cellXfs><xf numFmtId=\"0\"/><xf numFmtId=\"22\"/></cellXfs>";
    let workbook = format!("<workbook xmlns:r=\"{RELATION}\"><sheets>{listed}</sheets></workbook>");
    parts.extend([
        ("_rels/.rels".into(), format!("<Relationships>{package}</Relationships>")),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{related}</Relationships>")),
        ("xl/workbook.xml".into(), workbook),
        ("xl/styles.xml".into(), format!("<styleSheet>{formats}</styleSheet>")),
    ]);
    parts
}

pub(crate) fn pack(parts: &[(String, String)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::DEFLATE);
    for (name, text) in parts {
        archive.start_file(name, options.compression_level(Some(2))).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub(crate) fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    pack(&parts(sheets))
}
