use haggle_app::{
    CodeFilter, CodeProgress, CodeSource, CodesToDisable, FoundCode, ImportProgress, StoredCode,
};
use haggle_domain::time::parse_time_zone;
use haggle_domain::{Code, CodeTerms, Faults, Named, Unchecked};
use haggle_proto as pb;
use jiff::Timestamp;
use pb::code_info::Status;
use pb::import_codes_request::Entry;
use pb::simulate_request::DateOrder;

use super::{read_enum, read_time, write_count, write_enum, write_text, write_time};

pub fn read_terms(
    customer_id: &str,
    expires_at: Option<prost_types::Timestamp>,
) -> Unchecked<CodeTerms> {
    let mut faults = Faults::default();
    let customer_id = faults.optional("customer_id", customer_id);
    let value = CodeTerms::new(customer_id, read_time(&mut faults, "expires_at", expires_at));
    Unchecked { value, faults }
}

/// It takes the list out of the request, so that a million codes are not held twice.
pub fn read_import(request: &mut pb::ImportCodesRequest) -> Result<CodeSource<'_>, Faults> {
    let (entries, mut faults) = (std::mem::take(&mut request.codes), Faults::default());
    let zone = Some(&request.time_zone).filter(|name| !name.is_empty());
    let zone = zone.and_then(|name| faults.check("time_zone", parse_time_zone(name)));
    let date_order = read_enum::<DateOrder, _>(&mut faults, "date_order", request.date_order);
    if !request.file.is_empty() {
        if !entries.is_empty() {
            faults.add("codes", "cannot be given with a file");
        }
        return faults.or(CodeSource::File { content: &request.file, zone, date_order });
    }
    let codes = entries.into_iter().enumerate().filter_map(|(index, entry)| {
        read_entry(&entry).map_err(|wrong| faults.nest(format_args!("codes[{index}]"), wrong)).ok()
    });
    let codes = CodeSource::List(codes.collect());
    faults.or(codes)
}

fn read_entry(entry: &Entry) -> Result<(Code, CodeTerms), Faults> {
    let Unchecked { value: terms, mut faults } = read_terms(&entry.customer_id, entry.expires_at);
    // Folding can make text much longer, so what is far too long is cut first.
    let text = entry.code.trim();
    let code = faults.required("code", &text[..text.floor_char_boundary(16 * Code::MAX_CHARS)]);
    Ok((faults.or_some(code)?, terms))
}

pub fn read_disable(request: &pb::DisableCodesRequest) -> Result<CodesToDisable, Faults> {
    let mut faults = Faults::default();
    let batch = faults.optional("batch_id", &request.batch_id);
    match (request.codes.is_empty(), request.batch_id.trim().is_empty()) {
        (true, true) => faults.add("codes", "is required, or else a batch_id"),
        (false, false) => faults.add("codes", "cannot be given with a batch_id"),
        _ => {}
    }
    let mut codes = Vec::new();
    for (index, text) in request.codes.iter().enumerate() {
        match Code::entered(text) {
            Some(code) => codes.push(code),
            None => faults.add(format_args!("codes[{index}]"), "must not be blank"),
        }
    }
    faults.or(batch.map_or(CodesToDisable::Codes(codes), CodesToDisable::Batch))
}

pub fn read_filter(batch_id: &str, status: i32) -> Result<CodeFilter, Faults> {
    let mut faults = Faults::default();
    let batch_id = faults.optional("batch_id", batch_id);
    let status = read_enum::<Status, _>(&mut faults, "status", status);
    faults.or(CodeFilter::new(batch_id, status))
}

pub fn write_generated(progress: CodeProgress) -> pb::GenerateCodesProgress {
    pb::GenerateCodesProgress {
        batch_id: progress.batch_id.to_string(),
        count: write_count(progress.count),
        generated: write_count(progress.generated),
        done: progress.done,
    }
}

pub fn write_imported(progress: ImportProgress) -> pb::ImportCodesProgress {
    pb::ImportCodesProgress {
        batch_id: write_text(progress.batch_id),
        count: write_count(progress.count),
        imported: write_count(progress.imported),
        done: progress.done,
        unchanged: write_count(progress.unchanged),
        disabled: write_count(progress.disabled),
    }
}

pub fn write_single_use(code: &StoredCode, now: Timestamp) -> pb::SingleUseCode {
    pb::SingleUseCode {
        code: code.code.to_string(),
        used: code.order_id.is_some(),
        order_id: write_text(code.order_id.as_ref()),
        batch_id: write_text(code.batch_id),
        status: write_enum::<Status>(code.status(now).name()),
        customer_id: write_text(code.terms.customer_id.as_ref()),
        expires_at: code.terms.expires_at.map(write_time),
    }
}

pub fn write_found(found: &FoundCode, now: Timestamp) -> pb::CodeInfo {
    let pb::SingleUseCode { code, order_id, batch_id, status, customer_id, expires_at, .. } =
        write_single_use(&found.code, now);
    pb::CodeInfo {
        code,
        promotion_id: found.promotion.id.to_string(),
        status,
        order_id,
        customer_id,
        expires_at,
        single_use: found.code.is_single_use(),
        batch_id,
        promotion_status: write_enum::<pb::promotion::Status>(found.promotion.status(now).name()),
    }
}
