use futures_util::StreamExt;
use haggle_proto as pb;
use haggle_proto::journal_service_server::JournalService;
use haggle_wire::convert::{self, journal};
use tonic::{Request, Response};

use super::{Reply, Stream, open};
use crate::Api;
use crate::error::OrStatus;

#[tonic::async_trait]
impl JournalService for Api {
    type ExportJournalStream = Stream<pb::ExportJournalChunk>;

    async fn list_journal(
        &self,
        request: Request<pb::ListJournalRequest>,
    ) -> Reply<pb::ListJournalResponse> {
        let (caller, request) = open(request)?;
        let page = convert::page(request.page_size, request.page_token.clone());
        let page =
            self.app.list_journal(&caller, journal::read_list(request), &page).await.or_status()?;
        let entries = page.items.iter().map(journal::write_entry).collect();
        Ok(Response::new(pb::ListJournalResponse { entries, next_page_token: page.next_token }))
    }

    async fn export_journal(
        &self,
        request: Request<pb::ExportJournalRequest>,
    ) -> Reply<Self::ExportJournalStream> {
        let (caller, request) = open(request)?;
        let chunks =
            self.app.export_journal(&caller, journal::read_query(request)).await.or_status()?;
        Ok(Response::new(
            chunks.map(|chunk| Ok(pb::ExportJournalChunk { csv: chunk.or_status()?.0 })).boxed(),
        ))
    }

    async fn summarize_journal(
        &self,
        request: Request<pb::SummarizeJournalRequest>,
    ) -> Reply<pb::SummarizeJournalResponse> {
        let (caller, request) = open(request)?;
        let rows = self
            .app
            .summarize_journal(&caller, journal::read_summary(request))
            .await
            .or_status()?;
        Ok(Response::new(pb::SummarizeJournalResponse {
            rows: rows.iter().map(journal::write_row).collect(),
        }))
    }
}
