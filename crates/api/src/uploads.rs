//! The calls that bring a file, over either transport.

use axum::http::Extensions;
use haggle_app::{App, Error, FileKind, UploadTurn};

use crate::error::Failure;

/// By the RPC's name. The file is its request's field `file`.
pub(crate) fn file_of(rpc: &str) -> Option<FileKind> {
    match rpc {
        "Simulate" => Some(FileKind::Orders),
        "ImportCodes" => Some(FileKind::Codes),
        "ImportPromotions" => Some(FileKind::Promotions),
        "UploadImage" => Some(FileKind::Image),
        _ => None,
    }
}

/// To be held from before the body is read until the call is answered.
pub(crate) async fn turn(
    app: &App,
    request: &Extensions,
    file: Option<FileKind>,
) -> Result<Option<UploadTurn>, Failure> {
    let Some(kind) = file else { return Ok(None) };
    let caller = request.get().ok_or(Error::Unauthenticated("a credential is required"))?;
    Ok(Some(Box::pin(app.upload_turn(caller, kind)).await?))
}
