//! A request that brings a file: as the multipart field `file`, or as the whole body.

use axum::body::Bytes;
use axum::extract::multipart::{Field, MultipartError};
use axum::extract::{FromRequest, Multipart, Request};
use axum::http::StatusCode;
use haggle_domain::Faults;

use crate::error::Failure;

/// For the form's other fields, together.
const MAX_FIELD_BYTES: usize = 512 * 1024;

#[derive(Default)]
pub(super) struct Upload {
    pub file: Bytes,
    pub file_name: Option<String>,
    pub fields: Vec<(String, String)>,
}

impl Upload {
    /// What a body may weigh around a file of this size.
    pub(super) fn body_limit(file_limit: usize) -> usize {
        file_limit + 2 * MAX_FIELD_BYTES
    }

    /// It stops reading as soon as the file passes its limit.
    pub(super) async fn from_multipart(request: Request, limit: usize) -> Result<Self, Failure> {
        let form = Multipart::from_request(request, &()).await;
        let mut form = form.map_err(|_| Faults::one("body", "is multipart without a boundary"))?;
        let (mut upload, mut has_file, mut room) = (Self::default(), false, MAX_FIELD_BYTES);
        while let Some(field) = form.next_field().await.map_err(|error| broken(&error, limit))? {
            let name = field.name().unwrap_or_default().to_owned();
            if name != "file" {
                let value = read(field, room, limit).await?;
                room = room.saturating_sub(name.len() + value.len());
                upload.fields.push((name, String::from_utf8_lossy(&value).into()));
            } else if std::mem::replace(&mut has_file, true) {
                return Err(Faults::one("file", "is given twice; send one file at a time").into());
            } else {
                upload.file_name = field.file_name().map(Into::into);
                upload.file = read(field, limit, limit).await?.into();
            }
        }
        if has_file { Ok(upload) } else { Err(Faults::one("file", "is required").into()) }
    }
}

async fn read(mut field: Field<'_>, room: usize, limit: usize) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    while let Some(chunk) = field.chunk().await.map_err(|error| broken(&error, limit))? {
        if bytes.len() + chunk.len() > room {
            return Err(Failure::too_large(limit));
        }
        bytes.extend_from_slice(&chunk);
    }
    Ok(bytes)
}

fn broken(error: &MultipartError, limit: usize) -> Failure {
    match error.status() {
        StatusCode::PAYLOAD_TOO_LARGE => Failure::too_large(limit),
        _ => {
            Faults::one("file", "was cut off, or is not in well-formed multipart/form-data").into()
        }
    }
}
