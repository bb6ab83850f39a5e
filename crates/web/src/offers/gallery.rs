//! An offer's images: showing, adding, ordering and deleting them.

use axum::body::Body;
use axum::extract::Path;
use axum::http::StatusCode;
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE};
use axum::response::{IntoResponse, Redirect};
use haggle_app::{Error, ImageContent, Permission};
use haggle_domain::offer::{Gallery, Image, ImageId, Offer, OfferId};
use maud::{Markup, html};

use super::editor::stored_page;
use crate::problem::{Outcome, Problem, path_id};
use crate::visitor::{Posted, Visitor};

/// The words behind the image show when there is none, or when the browser cannot draw its type.
pub(super) fn picture(offer: &Offer, image: Option<&Image>) -> Markup {
    html! {
        div.picture {
            @match image {
                None => span { "No image" },
                Some(image) => {
                    span { (image.content_type.trim_start_matches("image/").to_uppercase()) " image" small { "This browser cannot show it" } }
                    img src={ "/sales/offers/" (offer.id) "/images/" (image.id) } alt="" loading="lazy" draggable="false";
                }
            }
        }
    }
}

pub(super) fn section(visitor: &Visitor, offer: &Offer, errors: &[String]) -> Markup {
    let (images, may_change) = (offer.gallery.images(), visitor.may(Permission::OfferUpdate));
    html! {
        section.card #gallery tabindex="-1" {
            div.card-head { h2 { "Images" } span.hint role="status" { (images.len()) " of " (Gallery::MAX_IMAGES) } }
            @for error in errors { p.notice.bad role="alert" { (error) } }
            @if !images.is_empty() {
                ol.images { @for (place, image) in images.iter().enumerate() { (tile(visitor, offer, place, image)) } }
            }
            @if may_change && images.len() < Gallery::MAX_IMAGES {
                form.drop method="post" action={ "/sales/offers/" (offer.id) "/images/upload" } enctype="multipart/form-data" {
                    (visitor.csrf())
                    label for="images" { strong { "Drop images here, or choose them" } small { "JPEG, PNG, WebP, GIF, HEIC or HEIF, up to 10 MiB each" } }
                    input #images type="file" name="file" multiple accept="image/jpeg,image/png,image/webp,image/gif,image/heic,image/heif,.heic,.heif";
                    noscript { button { "Upload" } }
                }
            } @else if images.is_empty() {
                p.hint { "This offer has no images." }
            }
        }
    }
}

fn tile(visitor: &Visitor, offer: &Offer, place: usize, image: &Image) -> Markup {
    let (may_change, name) = (visitor.may(Permission::OfferUpdate), &image.file_name);
    let id = |button: &str| format!("{button}-{}", image.id);
    html! {
        li draggable=[may_change.then_some("true")] data-place=(place) {
            (picture(offer, Some(image)))
            @if image.is_primary { span.badge.active { "Primary" } }
            small title=(name) { (name) }
            @if may_change {
                form method="post" action={ "/sales/offers/" (offer.id) "/images/" (image.id) } {
                    (visitor.csrf())
                    button.icon id=(id("earlier")) name="to" value=(place.saturating_sub(1)) disabled[place == 0]
                        aria-label={ "Move " (name) " earlier" } title="Move earlier" { "←" }
                    button.icon id=(id("later")) name="to" value=(place + 1) disabled[place + 1 == offer.gallery.images().len()]
                        aria-label={ "Move " (name) " later" } title="Move later" { "→" }
                    button.icon id=(id("primary")) name="do" value="primary" disabled[image.is_primary]
                        aria-label={ "Make " (name) " primary" } title="Make primary" { "★" }
                    button.icon id=(id("delete")) name="do" value="delete" data-confirm="Delete this image?"
                        aria-label={ "Delete " (name) } title="Delete" { "×" }
                }
            }
        }
    }
}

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
    let mut errors = Vec::new();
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
    done(&visitor, &id, &errors).await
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
