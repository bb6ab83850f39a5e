//! An offer's images, as its page shows them.

use haggle_app::Permission;
use haggle_domain::offer::{Gallery, Image, Offer};
use maud::{Markup, html};

use crate::visitor::Visitor;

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
                    (visitor.form_tokens())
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
                    (visitor.form_tokens())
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
