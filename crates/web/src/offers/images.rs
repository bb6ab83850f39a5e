//! Serving, adding, ordering and deleting an offer's images.

use axum::body::Body;
use axum::extract::Path;
use axum::http::StatusCode;
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE};
use axum::response::{IntoResponse, Redirect};
use haggle_app::{Error, ImageContent};
use haggle_domain::offer::{ImageId, OfferId};

use super::editor::stored_page;
use crate::posted::Posted;
use crate::problem::{Outcome, Problem, path_id};
use crate::visitor::Visitor;

pub(super) async fn serve(visitor: Visitor, Path((id, image)): Path<(String, String)>) -> Outcome {
    let download =
        visitor.app.download_image(&visitor.caller, path_id(&id)?, path_id(&image)?, false).await?;
    let content_type = download.offer.gallery.images()[download.position].content_type.clone();
    Ok(match download.content {
        ImageContent::SignedUrl(url) => Redirect::temporary(&url).into_response(),
        ImageContent::Bytes(bytes) => (
            [(CONTENT_TYPE, content_type), (CACHE_CONTROL, "private, max-age=3600".into())],
            Body::from_stream(bytes),
        )
            .into_response(),
    })
}

/// Each file stands or falls by itself.
pub(super) async fn upload(Path(id): Path<String>, Posted(visitor, form): Posted) -> Outcome {
    let (mut errors, files) = (Vec::new(), form.files.len());
    for (name, bytes) in form.files {
        match visitor.app.upload_image(&visitor.caller, path_id(&id)?, &name, bytes).await {
            Ok(_) => {}
            Err(Error::Invalid(faults)) => {
                errors.extend(faults.iter().map(|fault| format!("{name} {}.", fault.cause)))
            }
            Err(error) => {
                errors.push(format!("{name} was not added. {}", Problem::from(error).message))
            }
        }
    }
    let mut page = done(&visitor, &id, &errors).await?;
    // It was not refused if some were added, and must not be acted on again.
    if (1..files).contains(&errors.len()) {
        *page.status_mut() = StatusCode::OK;
    }
    Ok(page)
}

pub(super) async fn change(
    Path((id, image)): Path<(String, String)>,
    Posted(visitor, form): Posted,
) -> Outcome {
    let (app, caller, offer, image) =
        (&visitor.app, &visitor.caller, path_id(&id)?, path_id(&image)?);
    let changed = match (form.get("do"), form.get("to").parse()) {
        ("primary", _) => app.set_primary_image(caller, offer, image).await.map(drop),
        ("delete", _) => app.delete_image(caller, offer, image).await,
        (_, Ok(place)) => move_to(&visitor, offer, image, place).await,
        _ => Err(Error::NotFound("action")),
    };
    done(&visitor, &id, changed.err().map(|error| Problem::from(error).message).as_slice()).await
}

async fn move_to(
    visitor: &Visitor,
    offer: OfferId,
    image: ImageId,
    place: usize,
) -> haggle_app::Result<()> {
    let gallery = visitor.app.get_offer(&visitor.caller, offer).await?.gallery;
    let mut ids: Vec<_> = gallery.images().iter().map(|other| other.id).collect();
    ids.remove(gallery.position(image)?);
    ids.insert(place.min(ids.len()), image);
    visitor.app.reorder_images(&visitor.caller, offer, ids).await.map(drop)
}

async fn done(visitor: &Visitor, id: &str, errors: &[String]) -> Outcome {
    if errors.is_empty() {
        return Ok(Redirect::to(&format!("/sales/offers/{}#gallery", path_id::<OfferId>(id)?))
            .into_response());
    }
    Ok((StatusCode::BAD_REQUEST, stored_page(visitor, id, errors).await?).into_response())
}
