//! What was typed into a form, kept as text so that it can be shown again with its errors.

mod numbers;
mod reader;

use std::collections::BTreeMap;

use axum::body::Bytes;
use axum::extract::{FromRequest, Multipart, Request};
use axum::http::{StatusCode, header};
use haggle_app::{Error, MAX_ORDER_FILE_BYTES};
use haggle_domain::{Faults, Named};
pub(crate) use numbers::looks_like_thousands;
pub(crate) use reader::Reader;
use rust_decimal::Decimal;

use crate::problem::Problem;

pub(crate) const MAX_UPLOAD_BYTES: usize = MAX_ORDER_FILE_BYTES;
pub(crate) const MAX_FIELD_BYTES: usize = 4 * 1024 * 1024;
/// Room for a promotion with as many rules as it may have.
const MAX_FIELDS: usize = 10_000;

#[derive(Clone, Default)]
pub(crate) struct Form {
    /// Each name's values, after how many fields came before its first.
    fields: BTreeMap<String, (usize, Vec<String>)>,
    field_count: usize,
    /// By their names.
    pub files: Vec<(String, Bytes)>,
    /// By the name of the control that each stands at.
    pub faults: Faults,
    /// What went wrong that is no one field's fault.
    pub trouble: Option<String>,
}

impl Form {
    pub(crate) fn from_urlencoded(text: &[u8]) -> Self {
        let mut form = Self::default();
        form_urlencoded::parse(text)
            .take(MAX_FIELDS + 1)
            .for_each(|(name, value)| form.set(name, value));
        form
    }

    pub(crate) async fn read(request: Request) -> Result<Self, Problem> {
        let content_type = request.headers().get(header::CONTENT_TYPE);
        if !content_type.is_some_and(|value| value.as_bytes().starts_with(b"multipart/")) {
            return Self::read_fields(request, MAX_FIELD_BYTES).await;
        }
        let form = Self::from_multipart(request).await.map_err(|status| match status {
            StatusCode::PAYLOAD_TOO_LARGE => Error::TooLarge("the upload", MAX_UPLOAD_BYTES).into(),
            _ => {
                Problem::new(StatusCode::BAD_REQUEST, "The upload was cut off. Nothing was saved.")
            }
        });
        form?.within_limit()
    }

    /// A form that brings no file.
    pub(crate) async fn read_fields(request: Request, limit: usize) -> Result<Self, Problem> {
        let body = axum::body::to_bytes(request.into_body(), limit).await;
        Self::from_urlencoded(&body.map_err(|_| Error::TooLarge("the form", limit))?).within_limit()
    }

    fn within_limit(self) -> Result<Self, Problem> {
        if self.field_count + self.files.len() > MAX_FIELDS {
            return Err(Problem::new(
                StatusCode::PAYLOAD_TOO_LARGE,
                format!("A form has a limit of {MAX_FIELDS} fields."),
            ));
        }
        Ok(self)
    }

    async fn from_multipart(request: Request) -> Result<Self, StatusCode> {
        let mut parts =
            Multipart::from_request(request, &()).await.map_err(|refused| refused.status())?;
        let mut form = Self::default();
        for _ in 0..=MAX_FIELDS {
            let Some(part) = parts.next_field().await.map_err(|error| error.status())? else {
                break;
            };
            let (name, file_name) =
                (part.name().unwrap_or_default().to_owned(), part.file_name().map(str::to_owned));
            let bytes = part.bytes().await.map_err(|error| error.status())?;
            match file_name {
                // A file input that was left empty is sent as a file without a name.
                Some(file_name) => {
                    form.files.extend((!file_name.is_empty()).then_some((file_name, bytes)))
                }
                None => form.set(name, String::from_utf8_lossy(&bytes)),
            }
        }
        Ok(form)
    }

    /// Adds a value, with its line breaks as a browser sends them back.
    pub(crate) fn set(&mut self, name: impl ToString, value: impl ToString) {
        let (_, values) =
            self.fields.entry(name.to_string()).or_insert((self.field_count, Vec::new()));
        values.push(value.to_string().replace("\r\n", "\n").replace('\r', "\n"));
        self.field_count += 1;
    }

    /// Takes the other form's values in place of its own of the same names.
    pub(crate) fn overlay(&mut self, other: Self) {
        let own_count = self.field_count;
        self.field_count += other.field_count;
        for (name, (place, values)) in other.fields {
            self.fields.entry(name).or_insert((own_count + place, Vec::new())).1 = values;
        }
    }

    pub(crate) fn set_some(&mut self, name: &str, value: Option<impl ToString>) {
        value.into_iter().for_each(|value| self.set(name, value));
    }

    /// In a spelling that a [`Reader`] takes back.
    pub(crate) fn set_decimal(&mut self, name: &str, value: Option<Decimal>) {
        self.set_some(name, value.map(|value| unmistakable(value.to_string())));
    }

    pub(crate) fn set_flag(&mut self, name: &str, on: bool) {
        self.set_some(name, on.then_some("on"));
    }

    pub(crate) fn all(&self, name: &str) -> impl Iterator<Item = &str> {
        self.fields.get(name).into_iter().flat_map(|(_, values)| values).map(|value| value.trim())
    }

    /// Each name with each of its values, untrimmed and in the order in which the names came.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        let mut fields = Vec::from_iter(&self.fields);
        fields.sort_by_key(|(_, (place, _))| *place);
        fields
            .into_iter()
            .flat_map(|(name, (_, values))| values.iter().map(move |it| (&**name, &**it)))
    }

    pub(crate) fn to_urlencoded(&self) -> String {
        form_urlencoded::Serializer::new(String::new()).extend_pairs(self.pairs()).finish()
    }

    pub(crate) fn remove(&mut self, name: &str) {
        self.fields.remove(name);
    }

    /// Trimmed, and empty if it was not sent.
    pub(crate) fn get(&self, name: &str) -> &str {
        let first = self.fields.get(name).and_then(|(_, values)| values.first());
        first.map_or("", |value| value.trim())
    }

    pub(crate) fn text(&self, name: &str) -> Option<String> {
        Some(self.get(name)).filter(|text| !text.is_empty()).map(Into::into)
    }

    pub(crate) fn flag(&self, name: &str) -> bool {
        !self.get(name).is_empty()
    }

    pub(crate) fn choice<T: Named>(&self, name: &str) -> Option<T> {
        T::from_name(self.get(name))
    }

    /// The prefixes of a repeated group's rows, in order: `hours.0`, `hours.7`.
    pub(crate) fn rows(&self, group: &str) -> Vec<String> {
        let (start, mut places) = (format!("{group}."), BTreeMap::new());
        for (name, (place, _)) in self.fields.range(start.clone()..) {
            let Some(rest) = name.strip_prefix(&start) else { break };
            if let Some((key, _)) = rest.split_once('.')
                && key.bytes().all(|byte| byte.is_ascii_digit())
            {
                places.entry(key).or_insert(*place);
            }
        }
        let mut rows = Vec::from_iter(places);
        rows.sort_by_key(|(_, place)| *place);
        rows.into_iter().map(|(key, _)| format!("{start}{key}")).collect()
    }

    /// Puts an error's faults at their controls, and gives back one that is not about the form.
    pub(crate) fn refuse(
        &mut self,
        error: Error,
        control: impl Fn(&str) -> String,
    ) -> Result<StatusCode, Problem> {
        let (faults, stale) = (error.faults(), matches!(error, Error::StaleEtag));
        faults.causes().for_each(|(field, cause)| self.faults.note(control(field), cause.clone()));
        let problem = Problem::from(error);
        match problem.status {
            StatusCode::FORBIDDEN | StatusCode::NOT_FOUND => return Err(problem),
            _ if stale => self.trouble = Some(STALE.into()),
            _ if faults.is_empty() => self.trouble = Some(problem.message),
            _ => {}
        }
        Ok(problem.status)
    }
}

/// `1.250` gets a fourth decimal, so that it cannot be taken for a thousand and a quarter.
pub(crate) fn unmistakable(number: String) -> String {
    if looks_like_thousands(&number) { number + "0" } else { number }
}

pub(crate) const DELETED: &str = "Someone deleted this while you were editing. What you entered is \
still below, and saving it makes a new one.";

const STALE: &str = "Someone else changed this while you were editing, so your changes were not saved. \
    They are still below. Open this page in a new tab to see the current version, and make them there.";

/// `burgers, "fish, chips"`: by commas or lines, with quotes around a value that holds either.
pub(crate) fn split_list(text: &str) -> Vec<String> {
    let (mut values, mut rest) = (Vec::new(), text);
    let is_gap = |c: char| c == ',' || c.is_whitespace();
    while let Some(start) = Some(rest.trim_start_matches(is_gap)).filter(|start| !start.is_empty())
    {
        let mut quoted = false;
        let ends = |c: char| {
            quoted ^= c == '"' && start.starts_with('"');
            !quoted && matches!(c, ',' | '\n')
        };
        let (value, after) = start.split_at(start.find(ends).unwrap_or(start.len()));
        let inside = value.trim_end().strip_prefix('"').and_then(|value| value.strip_suffix('"'));
        values.push(
            inside
                .map_or_else(|| value.trim_end().to_owned(), |inside| inside.replace("\"\"", "\"")),
        );
        rest = after;
    }
    values
}

pub(crate) fn join_list(values: &[String]) -> String {
    let write = |value: &String| match value.is_empty()
        || value.trim() != value
        || value.starts_with('"')
        || value.contains([',', '\n'])
    {
        true => format!("\"{}\"", value.replace('"', "\"\"")),
        false => value.clone(),
    };
    values.iter().map(write).collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_list_of_values_survives_its_text_box() {
        let values = ["burgers", "fish, chips", "12\" pizza", "\"x\"", " pad ", "", "a\nb"]
            .map(String::from);
        assert_eq!(split_list(&join_list(&values)), values);
        assert_eq!(split_list(" a b ,,c\nd, "), ["a b", "c", "d"]);
    }
}
