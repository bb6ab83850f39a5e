use futures_util::{StreamExt, stream};
use haggle_app::{
    Caller, CodeOrder, Create, Error, FileEntry, PromotionFilter, Update, WriteOptions,
};
use haggle_domain::promotion::{Action, Definition, Edit, Promotion};
use haggle_domain::time::parse_date;
use haggle_domain::{Faults, Invalid, PromotionId, Unchecked};
use haggle_proto as pb;
use haggle_proto::promotion_service_server::PromotionService;
use haggle_wire::convert::{non_empty, read_enum, read_time, write_count};
use haggle_wire::{convert, transfer};
use tokio::sync::mpsc::UnboundedReceiver;
use tonic::{Request, Response, Status};

use super::{Reply, Stream, open, open_with_faults};
use crate::error::OrStatus;
use crate::{Api, offload_if};

/// What a client that reads, changes and sends back a promotion will have in its mask.
const OUTPUT_ONLY: [&str; 11] = [
    "id",
    "status",
    "usage",
    "etag",
    "warnings",
    "version",
    "created_at",
    "updated_at",
    "eligibility_rules_count",
    "method.source_rules_count",
    "method.target_rules_count",
];

fn id(text: &str) -> Result<PromotionId, Status> {
    convert::required("id", text).or_status()
}

/// The messages of a long call, which ends if they are dropped.
fn progress<T: Send + 'static, M: 'static>(
    mut steps: UnboundedReceiver<haggle_app::Result<T>>,
    write: fn(T) -> M,
) -> Response<Stream<M>> {
    let steps = stream::poll_fn(move |context| steps.poll_recv(context));
    Response::new(steps.map(move |step| step.map(write).or_status()).boxed())
}

impl Api {
    async fn promotion(
        &self,
        caller: &Caller,
        result: haggle_app::Result<Promotion>,
    ) -> Reply<pb::Promotion> {
        Ok(Response::new(self.with_warnings(caller, &[result.or_status()?]).await.remove(0)))
    }

    async fn with_warnings(&self, caller: &Caller, promotions: &[Promotion]) -> Vec<pb::Promotion> {
        let (warnings, now) =
            (self.app.promotion_warnings(caller, promotions).await, self.app.now());
        // A write that has landed must not read as a failure for want of its number.
        let versions = self.app.version_numbers(caller, promotions).await.inspect_err(Error::log);
        let versions = versions.unwrap_or_default().into_iter().chain(std::iter::repeat(0));
        let write = |((promotion, warnings), version): (_, u64)| pb::Promotion {
            warnings,
            version: write_count(version),
            ..convert::promotion::write(promotion, now)
        };
        promotions.iter().zip(warnings).zip(versions).map(write).collect()
    }

    /// For a write that may want a code that is in use.
    async fn saved(
        &self,
        caller: &Caller,
        result: haggle_app::Result<Promotion>,
    ) -> Reply<pb::Promotion> {
        match result {
            Ok(promotion) => self.promotion(caller, Ok(promotion)).await,
            Err(error) => Err(self.app.naming_code_owner(caller, error).await).or_status(),
        }
    }

    async fn act(
        &self,
        caller: &Caller,
        promotion: &str,
        action: Action,
        etag: String,
    ) -> Reply<pb::Promotion> {
        self.promotion(caller, self.app.move_promotion(caller, id(promotion)?, action, etag).await)
            .await
    }
}

#[tonic::async_trait]
impl PromotionService for Api {
    type GenerateCodesStream = Stream<pb::GenerateCodesProgress>;
    type ImportCodesStream = Stream<pb::ImportCodesProgress>;
    type ExportPromotionsStream = Stream<pb::ExportPromotionsResponse>;
    type ExportCodesStream = Stream<pb::ExportCodesChunk>;

    async fn create_promotion(
        &self,
        request: Request<pb::CreatePromotionRequest>,
    ) -> Reply<pb::Promotion> {
        let (caller, request, faults) = open_with_faults(request)?;
        let FileEntry { id, status, definition, .. } =
            convert::promotion::read(request.promotion.unwrap_or_default(), faults);
        let create = Create { id, status, definition, generate_code: request.generate_code };
        let options = WriteOptions::default().take_over_code(request.take_over_code);
        self.saved(&caller, self.app.create_promotion_with(&caller, create, options).await).await
    }

    async fn get_promotion(
        &self,
        request: Request<pb::GetPromotionRequest>,
    ) -> Reply<pb::Promotion> {
        let (caller, request) = open(request)?;
        let promotion = match (id(&request.id)?, u64::try_from(request.version)) {
            (id, Ok(0)) => self.app.get_promotion(&caller, id).await,
            (id, Ok(number)) => self.app.get_promotion_version(&caller, id, number).await,
            (_, Err(_)) => Err(Faults::one("version", "must be 1 or more").into()),
        };
        self.promotion(&caller, promotion).await
    }

    async fn list_promotions(
        &self,
        request: Request<pb::ListPromotionsRequest>,
    ) -> Reply<pb::ListPromotionsResponse> {
        let (caller, request) = open(request)?;
        let mut faults = Faults::default();
        let value = PromotionFilter {
            status: read_enum::<pb::promotion::Status, _>(&mut faults, "status", request.status),
            kind: read_enum::<pb::promotion::Type, _>(&mut faults, "type", request.r#type),
            trigger: read_enum::<pb::promotion::Trigger, _>(
                &mut faults,
                "trigger",
                request.trigger,
            ),
            code: faults.optional("code", &request.code),
            location_id: non_empty(request.location_id),
            live_at: read_time(&mut faults, "live_at", request.live_at),
            words: request.query,
        };
        let page = convert::page(request.page_size, request.page_token);
        let metadata = convert::journal::read_metadata(&mut faults, &request.metadata);
        let page = self
            .app
            .list_promotions_with(&caller, Unchecked { value, faults }, metadata, &page)
            .await
            .or_status()?;
        Ok(Response::new(pb::ListPromotionsResponse {
            promotions: self.with_warnings(&caller, &page.items).await,
            next_page_token: page.next_token,
        }))
    }

    async fn update_promotion(
        &self,
        request: Request<pb::UpdatePromotionRequest>,
    ) -> Reply<pb::Promotion> {
        let (caller, request, faults) = open_with_faults(request)?;
        let id = id(request.promotion.as_ref().map_or("", |promotion| &promotion.id))?;
        let options = WriteOptions::default().take_over_code(request.take_over_code);
        let update = read_update(request, faults);
        self.saved(&caller, self.app.update_promotion_with(&caller, id, update, options).await)
            .await
    }

    async fn delete_promotion(&self, request: Request<pb::DeletePromotionRequest>) -> Reply<()> {
        let (caller, request) = open(request)?;
        self.app
            .delete_promotion(&caller, id(&request.id)?, request.etag)
            .await
            .map(Response::new)
            .or_status()
    }

    async fn activate_promotion(
        &self,
        request: Request<pb::ActivatePromotionRequest>,
    ) -> Reply<pb::Promotion> {
        let (caller, request) = open(request)?;
        self.act(&caller, &request.id, Action::Activate, request.etag).await
    }

    async fn pause_promotion(
        &self,
        request: Request<pb::PausePromotionRequest>,
    ) -> Reply<pb::Promotion> {
        let (caller, request) = open(request)?;
        self.act(&caller, &request.id, Action::Pause, request.etag).await
    }

    async fn expire_promotion(
        &self,
        request: Request<pb::ExpirePromotionRequest>,
    ) -> Reply<pb::Promotion> {
        let (caller, request) = open(request)?;
        self.act(&caller, &request.id, Action::Expire, request.etag).await
    }

    async fn archive_promotion(
        &self,
        request: Request<pb::ArchivePromotionRequest>,
    ) -> Reply<pb::Promotion> {
        let (caller, request) = open(request)?;
        self.act(&caller, &request.id, Action::Archive, request.etag).await
    }

    async fn unarchive_promotion(
        &self,
        request: Request<pb::UnarchivePromotionRequest>,
    ) -> Reply<pb::Promotion> {
        let (caller, request) = open(request)?;
        self.act(&caller, &request.id, Action::Unarchive, request.etag).await
    }

    async fn clone_promotion(
        &self,
        request: Request<pb::ClonePromotionRequest>,
    ) -> Reply<pb::Promotion> {
        let (caller, request) = open(request)?;
        self.promotion(&caller, self.app.clone_promotion(&caller, id(&request.id)?).await).await
    }

    async fn generate_codes(
        &self,
        request: Request<pb::GenerateCodesRequest>,
    ) -> Reply<Self::GenerateCodesStream> {
        let (caller, request) = open(request)?;
        let order =
            CodeOrder { count: request.count, prefix: request.prefix, length: request.length };
        let terms = convert::code::read_terms(&request.customer_id, request.expires_at);
        let steps =
            self.app.generate_codes_with_terms(&caller, id(&request.id)?, &order, terms).await;
        Ok(progress(steps.or_status()?, convert::code::write_generated))
    }

    async fn import_codes(
        &self,
        request: Request<pb::ImportCodesRequest>,
    ) -> Reply<Self::ImportCodesStream> {
        let (caller, mut request) = open(request)?;
        let (id, request) = (id(&request.id)?, &mut request);
        let source =
            offload_if(request.codes.len() > 1_000, move || convert::code::read_import(request));
        let steps = self.app.import_codes(&caller, id, source).await;
        Ok(progress(steps.or_status()?, convert::code::write_imported))
    }

    async fn disable_codes(
        &self,
        request: Request<pb::DisableCodesRequest>,
    ) -> Reply<pb::DisableCodesResponse> {
        let (caller, request) = open(request)?;
        let (id, which) = (id(&request.id)?, convert::code::read_disable(&request));
        let disabled = self.app.disable_codes(&caller, id, which).await.or_status()?;
        Ok(Response::new(pb::DisableCodesResponse { disabled: write_count(disabled) }))
    }

    async fn get_code(&self, request: Request<pb::GetCodeRequest>) -> Reply<pb::CodeInfo> {
        let (caller, request) = open(request)?;
        let found = self.app.get_code(&caller, &request.code).await.or_status()?;
        Ok(Response::new(convert::code::write_found(&found, self.app.now())))
    }

    async fn list_codes(
        &self,
        request: Request<pb::ListCodesRequest>,
    ) -> Reply<pb::ListCodesResponse> {
        let (caller, request) = open(request)?;
        let id = id(&request.id)?;
        let filter = convert::code::read_filter(&request.batch_id, request.status).or_status()?;
        let page = convert::page(request.page_size, request.page_token);
        let page = self.app.filter_codes(&caller, id, filter, &page).await.or_status()?;
        let now = self.app.now();
        let codes = page.items.iter().map(|code| convert::code::write_single_use(code, now));
        Ok(Response::new(pb::ListCodesResponse {
            codes: codes.collect(),
            next_page_token: page.next_token,
        }))
    }

    async fn export_codes(
        &self,
        request: Request<pb::ExportCodesRequest>,
    ) -> Reply<Self::ExportCodesStream> {
        let (caller, request) = open(request)?;
        let id = id(&request.id)?;
        let filter = convert::code::read_filter(&request.batch_id, request.status).or_status()?;
        let chunks = self
            .app
            .export_filtered_codes(&caller, id, filter, request.all_columns)
            .await
            .or_status()?;
        Ok(Response::new(
            chunks.map(|csv| Ok(pb::ExportCodesChunk { csv: csv.or_status()? })).boxed(),
        ))
    }

    async fn get_promotion_report(
        &self,
        request: Request<pb::GetPromotionReportRequest>,
    ) -> Reply<pb::PromotionReport> {
        let (caller, request) = open(request)?;
        let (id, mut faults) = (id(&request.id)?, Faults::default());
        let [from, until] =
            [("from", request.from), ("until", request.until)].map(|(field, day)| {
                non_empty(day).and_then(|day| faults.check(field, parse_date(&day)))
            });
        faults.or(()).or_status()?;
        let report = self.app.promotion_report(&caller, id, from, until).await.or_status()?;
        Ok(Response::new(convert::report::write_for_promotion(id, &report)))
    }

    async fn get_promotion_lift(
        &self,
        request: Request<pb::GetPromotionLiftRequest>,
    ) -> Reply<pb::PromotionLift> {
        let (caller, request) = open(request)?;
        let id = id(&request.id)?;
        let (percent, lifts) = self.app.promotion_lift(&caller, id).await.or_status()?;
        Ok(Response::new(convert::lift::write(id, percent, &lifts)))
    }

    async fn get_report(&self, request: Request<pb::GetReportRequest>) -> Reply<pb::Report> {
        let (caller, request) = open(request)?;
        let report =
            self.app.report(&caller, convert::report::read_request(&request)).await.or_status()?;
        Ok(Response::new(convert::report::write(&report)))
    }

    async fn export_promotions(
        &self,
        request: Request<pb::ExportPromotionsRequest>,
    ) -> Reply<Self::ExportPromotionsStream> {
        let (caller, request) = open(request)?;
        let export = self.app.export_unless(&caller, request.etag).await.or_status()?;
        Ok(Response::new(stream::iter(transfer::write_export(export).map(Ok)).boxed()))
    }

    async fn import_promotions(
        &self,
        request: Request<pb::ImportPromotionsRequest>,
    ) -> Reply<pb::ImportPromotionsResponse> {
        let (caller, request) = open(request)?;
        let (entries, options, writing) =
            offload_if(true, || transfer::read_import(request)).or_status()?;
        let report = self.app.import_promotions_with(&caller, entries, options, writing).await;
        Ok(Response::new(transfer::write_import(&report.or_status()?)))
    }

    async fn list_promotion_history(
        &self,
        request: Request<pb::ListPromotionHistoryRequest>,
    ) -> Reply<pb::ListPromotionHistoryResponse> {
        let (caller, request) = open(request)?;
        let page = convert::page(request.page_size, request.page_token);
        let page =
            self.app.history_with_versions(&caller, id(&request.id)?, &page).await.or_status()?;
        Ok(Response::new(pb::ListPromotionHistoryResponse {
            entries: page.items.into_iter().map(convert::promotion::write_history).collect(),
            next_page_token: page.next_token,
        }))
    }
}

fn read_update(request: pb::UpdatePromotionRequest, faults: Faults) -> Update {
    let mut promotion = request.promotion.unwrap_or_default();
    let etag = std::mem::take(&mut promotion.etag);
    let FileEntry { status, definition: Unchecked { value: values, mut faults }, .. } =
        convert::promotion::read(promotion, faults);

    let (mask, clear) = (
        request.update_mask.unwrap_or_default().paths,
        request.clear_mask.unwrap_or_default().paths,
    );
    let status = status.filter(|_| mask.is_empty() || mask.iter().any(|path| path == "status"));
    let mask =
        if mask.is_empty() { Edit::mask_between(&Definition::default(), &values) } else { mask };
    let [mask, clear] = [("update_mask", mask), ("clear_mask", clear)].map(|(field, mut paths)| {
        paths.retain(|path| !OUTPUT_ONLY.contains(&path.as_str()) && !path.starts_with("usage."));
        paths.sort_unstable();
        paths.dedup();
        for unknown in paths.extract_if(.., |path| !Edit::knows(path)) {
            faults.add(field, Invalid::value(&unknown, "is not a field of a promotion"));
        }
        paths
    });
    let value = Edit { values, mask, clear, allow_all_items: request.allow_all_items };
    Update {
        etag,
        edit: Unchecked { value, faults },
        status,
        generate_code: request.generate_code,
        activate: false,
    }
}
