//! Gathers an RPC's request from an HTTP request's path, query and body.

use axum::body::{Body, Bytes};
use axum::extract::{RawPathParams, Request};
use axum::http::Method;
use axum::http::header::{CONTENT_TYPE, IF_MATCH, IF_NONE_MATCH};
use axum::http::request::Parts;
use haggle_domain::{Faults, Invalid};
use haggle_wire::files;
use haggle_wire::json::{self, Entries, Paths, Reader, Shape};
use prost::encoding;
use prost_reflect::MessageDescriptor;
use prost_types::FieldMask;
use serde_json::value::{RawValue, to_raw_value};

use super::incoming::Incoming;
use super::route::{Answer, Route};
use super::upload::Upload;
use crate::body::read_body;
use crate::error::Failure;
use crate::{Api, LONG_BODY_BYTES, MAX_REQUEST_BYTES, offload_if, uploads};

/// A JSON body, or else a file with the fields that came beside it.
async fn read_content(route: &Route, head: &Parts, body: Body) -> Result<(Bytes, Upload), Failure> {
    let content_type = || {
        let given = head.headers.get(CONTENT_TYPE).and_then(|value| value.to_str().ok());
        given.unwrap_or_default().to_ascii_lowercase()
    };
    Ok(match route.file_limit() {
        _ if !route.takes_body() => Default::default(),
        None => (read_body(body, MAX_REQUEST_BYTES, 0).await?, Upload::default()),
        Some(limit) if content_type().starts_with("multipart/") => {
            let request = Request::from_parts(head.clone(), body);
            (Bytes::new(), Box::pin(Upload::from_multipart(request, limit)).await?)
        }
        // In JSON the file is base64, which is a third longer.
        Some(limit) if content_type().contains("json") => {
            match read_body(body, limit, Upload::body_limit(limit / 3)).await? {
                // No request is a list, so it is the file.
                file if file.trim_ascii_start().starts_with(b"[")
                    && route.rpc.name() == "ImportPromotions" =>
                {
                    (Bytes::new(), Upload { file, ..Upload::default() })
                }
                json => (json, Upload::default()),
            }
        }
        Some(limit) => {
            (Bytes::new(), Upload { file: read_body(body, limit, 0).await?, ..Upload::default() })
        }
    })
}

impl Route {
    pub(super) async fn answer(
        &self,
        api: Api,
        params: &RawPathParams,
        request: Request,
    ) -> Answer {
        let file = uploads::file_of(self.rpc.name());
        let _turn = uploads::turn(&api.app, request.extensions(), file).await?;
        (self.call)(api, Incoming::read(self, params, request).await?).await
    }
}

impl Incoming {
    async fn read(
        route: &Route,
        params: &RawPathParams,
        request: Request,
    ) -> Result<Self, Failure> {
        let (parts, body) = request.into_parts();
        let (body, upload) = read_content(route, &parts, body).await?;
        let input = route.rpc.input();
        let reports_all_faults = route.resource.is_some()
            || ["cart", "products"].iter().any(|name| input.get_field_by_name(name).is_some());
        let mut incoming = Self { parts, reader: Reader::default(), reports_all_faults };
        let wire = &mut incoming.reader.wire.0;
        if let Some(file) = route.file_limit().and_then(|_| input.get_field_by_name("file")) {
            encoding::bytes::encode(file.number(), &upload.file, wire);
        }
        if let Some(name) = upload.file_name
            && let Some(field) = input.get_field_by_name("file_name")
        {
            encoding::string::encode(field.number(), &name, wire);
        }

        let mut fields = upload.fields;
        fields.extend(
            form_urlencoded::parse(incoming.parts.uri.query().unwrap_or_default().as_bytes())
                .into_owned(),
        );
        let is_all_in_body = fields.is_empty()
            && params.iter().next().is_none()
            && route.resource.is_none()
            && !incoming.parts.headers.contains_key(IF_MATCH);
        let read = || match &*files::decode(&body)? {
            blank if blank.trim().is_empty() => {
                incoming.gather(route, params, fields, Entries::default())
            }
            json if is_all_in_body => incoming.reader.document(route.input, json),
            json => incoming.gather(route, params, fields, Entries::of(json::parse(json)?)?),
        };
        offload_if(body.len() > LONG_BODY_BYTES, read)
            .map_err(|cause| Faults::one("body", cause))?;
        Ok(incoming)
    }

    fn gather(
        &mut self,
        route: &Route,
        params: &RawPathParams,
        fields: Vec<(String, String)>,
        body: Entries<'_>,
    ) -> Result<(), Invalid> {
        let mut entries = body.0;
        let input = route.rpc.input();
        let fields = fields_as_json(fields, &input);
        entries.extend(fields.iter().map(|(key, raw)| (key.clone(), &**raw)));

        let condition = match route.method {
            Method::GET => {
                input.get_field_by_name("etag").and(self.parts.headers.get(IF_NONE_MATCH))
            }
            _ => self.parts.headers.get(IF_MATCH),
        };
        let etag = condition.and_then(|etag| etag.to_str().ok()).filter(|etag| *etag != "*");
        // A proxy that compresses a reply marks its etag as weak.
        let etag = etag
            .and_then(|etag| to_raw_value(etag.trim_start_matches("W/").trim_matches('"')).ok());
        if let Some(etag) = &etag {
            entries.retain(|(key, _)| key != "etag");
            entries.push(("etag".into(), etag));
        }

        let resource = route
            .resource
            .as_ref()
            .and_then(|field| Some((field.number(), field.kind().as_message()?.clone())));
        let params: Vec<_> = params
            .iter()
            .filter_map(|(key, value)| Some((key, to_raw_value(value).ok()?)))
            .collect();
        for (name, value) in &params {
            let is_same_field =
                |key: &str| key.replace('_', "").eq_ignore_ascii_case(&name.replace('_', ""));
            for (_, given) in entries.extract_if(.., |(key, _)| is_same_field(key)) {
                let text = |raw: &RawValue| json::text(raw).unwrap_or_default().into_owned();
                if !text(given).is_empty() && text(given) != text(value) {
                    self.reader.faults.add(name, "differs from the one in the path");
                }
            }
            entries.push(((*name).to_owned(), value));
        }

        if let Some((tag, message)) = resource {
            // What the request has beside its resource, such as `allow_all_items`, may stand among its fields.
            let is_option = |key: &str| {
                json::find_field(&input, key).is_some_and(|field| field.number() != tag)
            };
            let members = entries.extract_if(.., |(key, _)| !is_option(key)).collect();
            self.reader.paths = Some(Paths::default());
            let start = self.reader.wire.open(tag);
            self.reader.entries(Shape::of(&message), Entries(members))?;
            self.reader.wire.close(start);
            self.write_masks(&input, &entries);
        }
        self.reader.entries(route.input, Entries(entries))
    }

    /// Over HTTP an update changes the fields that are present, and clears those that are null. A
    /// mask that is given narrows that.
    fn write_masks(&mut self, input: &MessageDescriptor, options: &[(String, &RawValue)]) {
        let Paths { present, mut nulls } = self.reader.paths.take().unwrap_or_default();
        let wire = &mut self.reader.wire.0;
        let Some(update_mask) = input.get_field_by_name("update_mask") else { return };
        let given = options
            .iter()
            .find(|(key, _)| json::find_field(input, key).as_ref() == Some(&update_mask));
        match given
            .and_then(|(_, raw)| json::mask(raw, input).ok())
            .filter(|mask| !mask.paths.is_empty())
        {
            Some(mask) => nulls.retain(|null| {
                mask.paths.iter().any(|path| format!("{null}.").starts_with(&format!("{path}.")))
            }),
            None => {
                encoding::message::encode(update_mask.number(), &FieldMask { paths: present }, wire)
            }
        }
        let clear_mask = input.get_field_by_name("clear_mask").unwrap_or(update_mask);
        encoding::message::encode(clear_mask.number(), &FieldMask { paths: nulls }, wire);
    }
}

/// Each parameter as a JSON string, or as a list of them for a repeated field. An empty one is
/// left out, as forms send those.
fn fields_as_json(
    mut pairs: Vec<(String, String)>,
    input: &MessageDescriptor,
) -> Vec<(String, Box<RawValue>)> {
    pairs.retain(|(_, value)| !value.is_empty());
    pairs.sort_by(|a, b| a.0.cmp(&b.0));
    let mut entries = Vec::new();
    for same in pairs.chunk_by(|a, b| a.0 == b.0) {
        let (key, values) = (&same[0].0, same.iter().map(|(_, value)| value));
        let raws = match json::find_field(input, key) {
            // No name of an enum's value has a comma.
            Some(field) if field.is_list() && field.kind().as_enum().is_some() => {
                vec![to_raw_value(
                    &values.flat_map(|names| names.split(',')).map(str::trim).collect::<Vec<_>>(),
                )]
            }
            Some(field) if field.is_list() => vec![to_raw_value(&values.collect::<Vec<_>>())],
            _ => values.map(to_raw_value).collect(),
        };
        entries.extend(raws.into_iter().flatten().map(|raw| (key.clone(), raw)));
    }
    entries
}
