//! Looking up one code, and listing or exporting a pool.

use futures_util::stream::{self, BoxStream, StreamExt};
use haggle_domain::promotion::Promotion;
use haggle_domain::{Code, CustomerId, Faults, MerchantId, Named, OrderId, PromotionId};
use haggle_store::{Batch, BatchId, CodeFilter, PoolCode, StoredCode};
use jiff::Timestamp;

use crate::paging::{Cursor, Pager};
use crate::promotions::read::find;
use crate::{App, Caller, Error, Page, PageRequest, Permission, Result, csv_row};

const EXPORT_PAGE: u16 = 5_000;
const COLUMNS: [&str; 6] = ["code", "used", "order_id", "status", "customer_id", "expires_at"];
/// Those that say all there is to say of a pool without terms.
const PLAIN_COLUMNS: usize = 3;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FoundCode {
    pub code: StoredCode,
    pub promotion: Promotion,
}

/// Some of a pool's codes, by their status at one instant.
#[derive(Clone)]
struct Selection {
    merchant: MerchantId,
    id: PromotionId,
    filter: CodeFilter,
    now: Timestamp,
}

impl App {
    /// A promotion's own code or a single-use one, in any spelling that a quote would take.
    pub async fn get_code(&self, caller: &Caller, entered: &str) -> Result<FoundCode> {
        let merchant = caller.require(Permission::PromotionView)?;
        let entered = Code::entered(entered).ok_or_else(|| Faults::one("code", "is required"))?;
        let read = self.office(&merchant).snapshot(move |session| {
            let code = session.code_meant(&merchant, &entered)?.ok_or(Error::NotFound("code"))?;
            Ok(FoundCode { promotion: find(session, &merchant, code.promotion_id)?, code })
        });
        read.await
    }

    /// In ascending order.
    pub async fn filter_codes(
        &self,
        caller: &Caller,
        id: PromotionId,
        filter: CodeFilter,
        page: &PageRequest,
    ) -> Result<Page<StoredCode>> {
        let merchant = caller.require(Permission::PromotionView)?;
        let scope = ("codes", &merchant, id, filter.batch_id);
        // Without a status, tokens stay good between servers of different releases.
        let pager = match filter.status {
            Some(status) => Pager::new(page, (scope, status))?,
            None => Pager::new(page, scope)?,
        };
        let after = pager
            .after(|cursor| Some(Code::from_stored(&cursor.text)).filter(Code::is_well_formed))?;
        let selection = Selection { merchant, id, filter, now: self.now() };
        let codes = self.codes_after(selection, after, pager.limit()).await?;
        Ok(pager.page(codes, |last| Cursor::of(&last.code)))
    }

    /// [`Self::filter_codes`] of any status, without their terms.
    pub async fn list_codes(
        &self,
        caller: &Caller,
        id: PromotionId,
        batch: Option<BatchId>,
        page: &PageRequest,
    ) -> Result<Page<PoolCode>> {
        let Page { items, next_token } =
            self.filter_codes(caller, id, CodeFilter::new(batch, None), page).await?;
        Ok(Page {
            items: items.into_iter().filter_map(StoredCode::into_pool_code).collect(),
            next_token,
        })
    }

    /// [`Self::export_filtered_codes`] of any status.
    pub async fn export_codes(
        &self,
        caller: &Caller,
        id: PromotionId,
        batch: Option<BatchId>,
    ) -> Result<BoxStream<'static, Result<String>>> {
        self.export_filtered_codes(caller, id, CodeFilter::new(batch, None), false).await
    }

    /// As CSV, a chunk of whole rows at a time. The columns for terms are left out of a pool that
    /// has none, unless `all_columns` asks for them.
    pub async fn export_filtered_codes(
        &self,
        caller: &Caller,
        id: PromotionId,
        filter: CodeFilter,
        all_columns: bool,
    ) -> Result<BoxStream<'static, Result<String>>> {
        let (app, merchant) = (self.clone(), caller.require(Permission::PromotionView)?);
        let selection = Selection { merchant: merchant.clone(), id, filter, now: self.now() };
        let export = self.0.code_exports.try_take(&caller.holder(), 1).ok_or(Error::Overloaded)?;
        let has_terms = self.office(&merchant).snapshot(move |session| {
            // Now, so that a missing promotion is an error and not an empty file.
            find(session, &merchant, id)?;
            Ok(session.pool_has_terms(&merchant, id)?)
        });
        let width = if all_columns || has_terms.await? { COLUMNS.len() } else { PLAIN_COLUMNS };
        let pages = stream::try_unfold((None, export), move |(after, export)| {
            let (app, selection) = (app.clone(), selection.clone());
            async move {
                let page = app.codes_after(selection.clone(), after, EXPORT_PAGE).await?;
                let Some(last) = page.last().map(|last| last.code.clone()) else { return Ok(None) };
                let rows = page.iter().map(|code| row(code, selection.now, width)).collect();
                Ok(Some((rows, (Some(last), export))))
            }
        });
        Ok(stream::iter([Ok(csv_row(COLUMNS.into_iter().take(width)))]).chain(pages).boxed())
    }

    /// At most `limit` of its batches, newest first, after the first `skip`.
    pub async fn code_batches(
        &self,
        caller: &Caller,
        id: PromotionId,
        skip: u32,
        limit: u16,
    ) -> Result<Vec<Batch>> {
        let merchant = caller.require(Permission::PromotionView)?;
        self.office(&merchant)
            .snapshot(move |session| Ok(session.batches(&merchant, id, skip, limit)?))
            .await
    }

    pub async fn count_codes(&self, caller: &Caller, id: PromotionId) -> Result<u64> {
        let merchant = caller.require(Permission::PromotionView)?;
        self.office(&merchant)
            .query(move |session| Ok(session.pool_size(&merchant, id, false)?))
            .await
    }

    async fn codes_after(
        &self,
        selection: Selection,
        after: Option<Code>,
        limit: u16,
    ) -> Result<Vec<StoredCode>> {
        let Selection { merchant, id, filter, now } = selection;
        let list = self.office(&merchant).snapshot(move |session| {
            find(session, &merchant, id)?;
            Ok(session.list_codes(&merchant, id, filter, now, after.as_ref(), limit)?)
        });
        list.await
    }
}

fn row(code: &StoredCode, now: Timestamp, width: usize) -> String {
    let expiry = code.terms.expires_at.map(|at| at.to_string());
    let cells = [
        code.code.as_str(),
        if code.order_id.is_some() { "true" } else { "false" },
        code.order_id.as_ref().map_or("", OrderId::as_str),
        code.status(now).name(),
        code.terms.customer_id.as_ref().map_or("", CustomerId::as_str),
        expiry.as_deref().unwrap_or_default(),
    ];
    csv_row(cells.into_iter().take(width))
}
