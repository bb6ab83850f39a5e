//! Generating single-use codes, and importing them from a file.

use axum::extract::Path;
use axum::response::{IntoResponse, Redirect};
use haggle_app::{CodeOrder, CodeSource, ImportProgress};
use haggle_domain::{CodeTerms, Faults, Unchecked};

use super::list;
use crate::form::Reader;
use crate::layout::url;
use crate::posted::Posted;
use crate::problem::{Outcome, path_id};
use crate::promotions::show::page as promotion_page;
use crate::range::end_of;

pub(super) async fn generate(Path(id): Path<String>, Posted(visitor, mut form): Posted) -> Outcome {
    let (app, caller, id) = (&visitor.app, &visitor.caller, path_id(&id)?);
    let mut reader = Reader::new(&form);
    let count = reader.whole("count").unwrap_or_default();
    let order = CodeOrder { count, prefix: form.get("prefix").into(), length: 0 };
    let expires_at = match reader.date("expires_at") {
        Some(day) => end_of(day, &app.get_promotion(caller, id).await?.definition.schedule.zone()),
        None => None,
    };
    let value = CodeTerms::new(reader.parse("customer_id"), expires_at);
    let terms = Unchecked { value, faults: reader.faults };
    let generate = async {
        let mut progress = app.generate_codes_with_terms(caller, id, &order, terms).await?;
        let mut batch = String::new();
        while let Some(step) = progress.recv().await.transpose()? {
            batch = step.batch_id.to_string();
        }
        Ok(batch)
    };

    let next = match generate.await {
        Ok(batch) => format!("/promotions/{id}/codes/list?batch={batch}&done=codes"),

        Err(error) => {
            let status = form.refuse(error, str::to_owned)?;
            return Ok((status, promotion_page(visitor, id, &form).await?).into_response());
        }
    };
    Ok(Redirect::to(&next).into_response())
}

pub(super) async fn import(Path(id): Path<String>, Posted(visitor, mut form): Posted) -> Outcome {
    let id = path_id(&id)?;
    let source = form.files.first().ok_or_else(|| Faults::one("file", "choose a file")).map(
        |(_, content)| CodeSource::File {
            content,
            zone: None,
            date_order: form.choice("date_order"),
        },
    );
    let import = async {
        let mut progress = visitor.app.import_codes(&visitor.caller, id, source).await?;
        let mut last = ImportProgress::default();
        while let Some(step) = progress.recv().await.transpose()? {
            last = step;
        }
        Ok(last)
    };
    match import.await {
        Ok(ImportProgress { imported, unchanged, .. }) => {
            let (changed, left) = (imported.to_string(), unchanged.to_string());
            let outcome = [("done", "import-codes"), ("changed", &changed), ("left", &left)];
            Ok(Redirect::to(&url(&format!("/promotions/{id}/codes/list"), outcome)).into_response())
        }
        Err(error) => {
            let status = form.refuse(error, str::to_owned)?;
            Ok((status, list::page(visitor, id, &form).await?).into_response())
        }
    }
}
