use std::collections::BTreeMap;

use futures_util::{StreamExt, stream};
use haggle_app::{Download, ImageContent, OfferFilter, OfferUpdate};
use haggle_domain::offer::{ImageId, Offer, OfferId};
use haggle_domain::{Faults, Unchecked};
use haggle_proto as pb;
use haggle_proto::offer_service_server::OfferService;
use haggle_wire::convert;
use haggle_wire::convert::{non_empty, read_enum};
use haggle_wire::writing::Json;
use serde::de::IgnoredAny;
use tonic::{Request, Response, Status};

use super::{FollowsRedirects, Reply, Stream, open, open_with_faults};
use crate::Api;
use crate::error::OrStatus;

/// What a client that reads, changes and sends back an offer will have in its mask.
const OUTPUT_ONLY: [&str; 6] = ["id", "created_by", "created_at", "updated_at", "images", "etag"];

/// Well under the 4 MiB that gRPC clients take by default.
const CHUNK_BYTES: usize = 256 * 1024;

fn id(text: &str) -> Result<OfferId, Status> {
    convert::required("id", text).or_status()
}

fn image_id(text: &str) -> Result<ImageId, Status> {
    convert::required("image_id", text).or_status()
}

fn reply(result: haggle_app::Result<Offer>) -> Reply<pb::Offer> {
    Ok(Response::new(convert::offer::write(&result.or_status()?)))
}

/// The names of the fields that are not at their default.
fn set_fields(offer: &pb::Offer) -> Vec<String> {
    let set = serde_json::from_slice::<BTreeMap<String, IgnoredAny>>(&Json::sparse(offer));
    set.unwrap_or_default().into_keys().collect()
}

#[tonic::async_trait]
impl OfferService for Api {
    type GetImageStream = Stream<pb::ImageChunk>;

    async fn list_offers(
        &self,
        request: Request<pb::ListOffersRequest>,
    ) -> Reply<pb::ListOffersResponse> {
        let (caller, request) = open(request)?;
        let mut faults = Faults::default();
        let value = OfferFilter {
            status: read_enum::<pb::offer::Status, _>(&mut faults, "status", request.status),
            offer_type: read_enum::<pb::offer::Type, _>(
                &mut faults,
                "offer_type",
                request.offer_type,
            ),
            tag: non_empty(request.tag),
            date_window: read_enum::<pb::list_offers_request::DateWindow, _>(
                &mut faults,
                "date_window",
                request.date_window,
            ),
            ..OfferFilter::default()
        };
        let page = convert::page(request.page_size, request.page_token);
        let page =
            self.app.list_offers(&caller, Unchecked { value, faults }, &page).await.or_status()?;
        let offers = page.items.iter().map(convert::offer::write).collect();
        Ok(Response::new(pb::ListOffersResponse { offers, next_page_token: page.next_token }))
    }

    async fn create_offer(&self, request: Request<pb::CreateOfferRequest>) -> Reply<pb::Offer> {
        let (caller, request, faults) = open_with_faults(request)?;
        reply(
            self.app
                .create_offer(
                    &caller,
                    convert::offer::read(request.offer.unwrap_or_default(), faults),
                )
                .await,
        )
    }

    async fn get_offer(&self, request: Request<pb::GetOfferRequest>) -> Reply<pb::Offer> {
        let (caller, request) = open(request)?;
        reply(self.app.get_offer(&caller, id(&request.id)?).await)
    }

    async fn update_offer(&self, request: Request<pb::UpdateOfferRequest>) -> Reply<pb::Offer> {
        let (caller, request, faults) = open_with_faults(request)?;
        let offer = request.offer.unwrap_or_default();
        let mask = request.update_mask.map(|mask| mask.paths).filter(|paths| !paths.is_empty());
        let mut mask = mask.unwrap_or_else(|| set_fields(&offer));
        mask.retain(|path| !OUTPUT_ONLY.contains(&path.as_str()));
        let (id, etag) = (id(&offer.id)?, offer.etag.clone());
        reply(
            self.app
                .update_offer(
                    &caller,
                    id,
                    OfferUpdate { etag, values: convert::offer::read(offer, faults), mask },
                )
                .await,
        )
    }

    async fn delete_offer(&self, request: Request<pb::DeleteOfferRequest>) -> Reply<()> {
        let (caller, request) = open(request)?;
        self.app.delete_offer(&caller, id(&request.id)?).await.map(Response::new).or_status()
    }

    async fn upload_image(&self, request: Request<pb::UploadImageRequest>) -> Reply<pb::Image> {
        let (caller, request) = open(request)?;
        let offer = self
            .app
            .upload_image(&caller, id(&request.id)?, &request.file_name, request.file)
            .await;
        Ok(reply(offer)?.map(|mut offer| offer.images.pop().unwrap_or_default()))
    }

    async fn get_image(
        &self,
        request: Request<pb::GetImageRequest>,
    ) -> Reply<Self::GetImageStream> {
        let may_redirect = request.extensions().get::<FollowsRedirects>().is_some();
        let (caller, request) = open(request)?;
        let download = self.app.download_image(
            &caller,
            id(&request.id)?,
            image_id(&request.image_id)?,
            may_redirect,
        );
        let Download { offer, position, content } = download.await.or_status()?;
        let (redirect_url, bytes) = match content {
            ImageContent::SignedUrl(url) => (url, stream::empty().boxed()),
            ImageContent::Bytes(bytes) => (String::new(), bytes),
        };
        let image = convert::offer::write(&offer).images.into_iter().nth(position);
        let first = pb::ImageChunk { image, redirect_url, ..Default::default() };
        let rest = bytes.flat_map(|read| {
            let chunk = |data| Ok(pb::ImageChunk { data, ..Default::default() });
            stream::iter(match read.or_status() {
                Ok(bytes) => {
                    bytes.chunks(CHUNK_BYTES).map(|part| chunk(bytes.slice_ref(part))).collect()
                }
                Err(status) => vec![Err(status)],
            })
        });
        Ok(Response::new(stream::iter([Ok(first)]).chain(rest).boxed()))
    }

    async fn delete_image(&self, request: Request<pb::DeleteImageRequest>) -> Reply<()> {
        let (caller, request) = open(request)?;
        self.app
            .delete_image(&caller, id(&request.id)?, image_id(&request.image_id)?)
            .await
            .map(Response::new)
            .or_status()
    }

    async fn set_primary_image(
        &self,
        request: Request<pb::SetPrimaryImageRequest>,
    ) -> Reply<pb::Offer> {
        let (caller, request) = open(request)?;
        reply(
            self.app
                .set_primary_image(&caller, id(&request.id)?, image_id(&request.image_id)?)
                .await,
        )
    }

    async fn reorder_images(&self, request: Request<pb::ReorderImagesRequest>) -> Reply<pb::Offer> {
        let (caller, request) = open(request)?;
        let mut faults = Faults::default();
        let ids = request.image_ids.iter().enumerate();
        let ids = ids
            .filter_map(|(index, id)| faults.required(format_args!("image_ids[{index}]"), id))
            .collect();
        reply(self.app.reorder_images(&caller, id(&request.id)?, faults.or(ids).or_status()?).await)
    }
}
