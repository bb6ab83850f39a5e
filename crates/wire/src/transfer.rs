//! The messages of `ExportPromotions` and `ImportPromotions`.

use haggle_app::{Export, FileEntry, ImportOptions, ImportReport, ImportSummary, WriteOptions};
use haggle_domain::Faults;
use haggle_proto as pb;
use prost::Message;

use crate::convert::{promotion, write_count};
use crate::files;

/// A message ends once it has so many, well within what a gRPC client takes.
const PART_BYTES: usize = 256 * 1024;

/// At least one message, for the etag.
pub fn write_export(export: Export) -> impl Iterator<Item = pb::ExportPromotionsResponse> {
    let (etag, unchanged) = (export.etag, export.promotions.is_none());
    let (mut rest, mut is_first) = (export.promotions.unwrap_or_default().into_iter(), true);
    std::iter::from_fn(move || {
        let (mut promotions, mut bytes) = (Vec::new(), 0);
        while bytes < PART_BYTES
            && let Some(next) = rest.next()
        {
            let next = promotion::write_exported(&next);
            bytes += next.encoded_len();
            promotions.push(next);
        }
        (std::mem::take(&mut is_first) || !promotions.is_empty())
            .then(|| pb::ExportPromotionsResponse { promotions, etag: etag.clone(), unchanged })
    })
}

pub fn read_import(
    request: pb::ImportPromotionsRequest,
) -> Result<(Vec<FileEntry>, ImportOptions, WriteOptions), Faults> {
    let pb::ImportPromotionsRequest { promotions, file, dry_run, allow_all_items, take_over_code } =
        request;
    let entries = match (promotions.is_empty(), file.is_empty()) {
        (true, true) => return Err(Faults::one("promotions", "is required, or else a file")),
        (false, false) => {
            return Err(Faults::one("file", "cannot be given together with promotions"));
        }
        (false, true) => {
            promotions.into_iter().map(|it| promotion::read(it, Faults::default())).collect()
        }
        (true, false) => files::read_promotions(&file).map_err(|wrong| {
            let mut faults = Faults::default();
            faults.nest("file", wrong);
            faults
        })?,
    };
    let writing = WriteOptions::default().take_over_code(take_over_code);
    Ok((entries, ImportOptions { dry_run, allow_all_items }, writing))
}

pub fn write_import(report: &ImportReport) -> pb::ImportPromotionsResponse {
    let ImportSummary { created, drafts, updated, unchanged } = report.summary;
    let [created, drafts, updated, unchanged] =
        [created, drafts, updated, unchanged].map(write_count);
    pb::ImportPromotionsResponse { created, drafts, updated, unchanged }
}
