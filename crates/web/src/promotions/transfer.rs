//! Exporting promotions to a file, and importing one after a dry run.

use std::hash::{DefaultHasher, Hash, Hasher};

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use haggle_app::{Error, ImportOptions, ImportReport, ImportSummary, Permission, WriteOptions};
use haggle_domain::Faults;
use haggle_wire::files::{read_promotions, write_promotions};
use maud::{Markup, html};
use tokio::task::block_in_place;

use super::actions::lead_to;
use super::import_preview;
use crate::causes;
use crate::form::Form;
use crate::layout::{card, download, heading};
use crate::posted::Posted;
use crate::problem::Outcome;
use crate::visitor::Visitor;
use crate::words::capitalize;

pub(super) async fn export(visitor: Visitor) -> Outcome {
    let promotions = visitor.app.export_promotions(&visitor.caller).await?;
    let file = block_in_place(|| write_promotions(&promotions));
    Ok(download(
        "application/json",
        "promotions.json",
        file.map_err(|cause| Error::Internal(cause.into()))?,
    ))
}

pub(super) async fn show(visitor: Visitor) -> Outcome {
    visitor.caller.require(Permission::PromotionCreate)?;
    visitor.caller.require(Permission::PromotionUpdate)?;
    Ok(page(&visitor, &Form::default(), html! {}))
}

/// It is a dry run, unless the form confirms one that is still true.
pub(super) async fn import(Posted(visitor, mut form): Posted) -> Outcome {
    let error = match run(&visitor, &form).await {
        Ok((report, None)) => {
            let ImportSummary { created, updated, unchanged, .. } = report.summary;
            let next = if visitor.may(Permission::PromotionList) {
                "/promotions"
            } else {
                "/promotions/import"
            };
            return Ok(lead_to(
                next,
                &format!("import&changed={}&left={unchanged}", created + updated),
            ));
        }
        Ok((report, Some(mark))) => {
            let is_outdated = form.flag("rehearsed");
            return Ok(page(&visitor, &form, import_preview::card(&report, &mark, is_outdated)));
        }
        Err(error) => error,
    };
    let (status, result) = match error {
        Error::Invalid(faults) if !form.files.is_empty() => {
            (StatusCode::BAD_REQUEST, refusal(&faults))
        }
        error => (form.refuse(error, str::to_owned)?, html! {}),
    };
    Ok((status, page(&visitor, &form, result)).into_response())
}

/// A dry run comes with the mark of its file, its options and what it found.
async fn run(visitor: &Visitor, form: &Form) -> haggle_app::Result<(ImportReport, Option<String>)> {
    let (_, file) = form.files.first().ok_or_else(|| Faults::one("file", "choose a file"))?;
    let [allow_all_items, take_over_code] =
        ["allow_all_items", "take_over_code"].map(|it| form.flag(it));
    let import = async |dry_run| {
        let entries = block_in_place(|| read_promotions(file))?;
        let writing = WriteOptions::default().take_over_code(take_over_code);
        let options = ImportOptions { dry_run, allow_all_items };
        visitor.app.import_promotions_with(&visitor.caller, entries, options, writing).await
    };
    let (preview, mut hasher) = (import(true).await?, DefaultHasher::new());
    block_in_place(|| {
        (file, allow_all_items, take_over_code, &preview.promotions).hash(&mut hasher)
    });
    let mark = hasher.finish().to_string();
    Ok(if mark == form.get("rehearsed") {
        (import(false).await?, None)
    } else {
        (preview, Some(mark))
    })
}

/// Faults go by the file's own field names, since the file is what has to be mended.
fn refusal(faults: &Faults) -> Markup {
    html! {
        section.card role="alert" {
            h2.danger { "This file cannot be imported, and nothing was changed" }
            ul.entries {
                @for (field, cause) in faults.causes() {
                    li { @if field.is_empty() { "The file" } @else { strong { (capitalize(field)) } } " " (causes::of_file(cause)) }
                }
            }
        }
    }
}

fn page(visitor: &Visitor, form: &Form, result: Markup) -> Response {
    let controls = html! {
        (form.field("file", "File of promotions (JSON)").of_type("file")
            .hint("As Export gives it, from this shop or another. Promotions that it does not mention stay as they are."))
        (form.check("allow_all_items", "Let a live promotion lose its choice of items", "It would then discount everything, so this is refused unless you tick it."))
        (form.check("take_over_code", "Take over the codes of ended or archived promotions", "Those keep their orders and reports, and lose only the code."))
        div.buttons { button.primary[result.0.is_empty()] data-busy="Checking…" { "Check the file" } }
    };
    let body = html! {
        div.narrow-page {
            (heading(Some(("/promotions", "Promotions")), "Import promotions", html! {}))
            form.stack method="post" action="/promotions/import/upload" enctype="multipart/form-data" data-keeps-file {
                (visitor.form_tokens()) (card("Choose a file", form.with_notice(controls))) (result)
            }
        }
    };
    visitor.page("Import promotions", body)
}
