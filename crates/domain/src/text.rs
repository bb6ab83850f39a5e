//! How people's text is compared, bounded and quoted.

use std::collections::HashSet;
use std::fmt::Display;
use std::sync::Arc;

use compact_str::CompactString;
use unicode_normalization::UnicodeNormalization;

pub use crate::excerpt::Excerpt;
use crate::{Faults, Invalid};

/// The form in which codes, channels and names compare: NFKC, trimmed and upper-cased.
pub fn fold(text: &str) -> CompactString {
    if text.is_ascii() {
        let mut folded = CompactString::new(text.trim());
        folded.make_ascii_uppercase();
        return folded;
    }
    text.nfkc().collect::<String>().trim().chars().flat_map(char::to_uppercase).collect()
}

/// Free text: anything that both databases can hold.
pub fn check_prose(text: &str, max_chars: usize) -> Result<(), Invalid> {
    if text.len() > max_chars && text.chars().nth(max_chars).is_some() {
        Err(Invalid::new(format!("is longer than the limit of {max_chars} characters")))
    } else if text.contains('\0') {
        Err(Invalid::new("holds a NUL character"))
    } else {
        Ok(())
    }
}

/// Text that names something: not blank, and on one line.
pub(crate) fn check_label(text: &str, max_chars: usize) -> Result<(), Invalid> {
    check_prose(text, max_chars)?;
    if text.trim().is_empty() {
        Err(Invalid::new("must not be blank"))
    } else if text.contains(char::is_control) {
        Err(Invalid::new("holds a line break or another control character"))
    } else {
        Ok(())
    }
}

/// The text on one line, with nothing in it that could steer a terminal or start a paragraph.
pub fn one_line(text: &str) -> String {
    let is_gap = |c: char| c.is_whitespace() || c.is_control();
    text.split(is_gap).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// "a", "a or b", "a, b or c".
pub fn list(items: impl IntoIterator<Item = impl Display>, conjunction: &str) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    match items.as_slice() {
        [] => String::new(),
        [only] => only.clone(),
        [first @ .., last] => format!("{} {conjunction} {last}", first.join(", ")),
    }
}

/// Text by language tag, in ascending order of tag. Cheap to clone.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Localized(Texts);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Texts {
    /// Held in place. Every quote clones the names of its promotions, and cores that count the
    /// clones of one name wait for each other.
    OneShort([(CompactString, CompactString); 1]),
    Shared(Arc<[(CompactString, CompactString)]>),
}

impl Default for Localized {
    fn default() -> Self {
        Self(Texts::Shared(Arc::default()))
    }
}

impl Localized {
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        let texts: &[_] = match &self.0 {
            Texts::OneShort(one) => one,
            Texts::Shared(any) => any,
        };
        texts.iter().map(|(language, text)| (language.as_str(), text.as_str()))
    }

    pub fn is_empty(&self) -> bool {
        self.iter().next().is_none()
    }

    /// The English text if there is one, else the first.
    pub fn preferred(&self) -> &str {
        let english = self.iter().find(|(tag, _)| tag.split('-').next() == Some("en"));
        english.or_else(|| self.iter().next()).map_or("", |(_, text)| text)
    }

    /// With these languages as `other` has them, or gone if it has not.
    pub(crate) fn with<'a>(&self, other: &Self, languages: impl Iterator<Item = &'a str>) -> Self {
        let languages: HashSet<_> = languages.collect();
        let kept = self.iter().filter(|(tag, _)| !languages.contains(tag));
        kept.chain(other.iter().filter(|(tag, _)| languages.contains(tag))).collect()
    }

    pub fn check_language(tag: &str) -> Result<(), Invalid> {
        if is_language_tag(tag) {
            Ok(())
        } else {
            Err(Invalid::value(tag, "is not a language tag like en or pt-BR"))
        }
    }

    pub(crate) fn check(&self, field: &str, max_chars: usize, faults: &mut Faults) {
        for (language, text) in self.iter() {
            if faults.check(field, Self::check_language(language)).is_some() {
                faults.check(format_args!("{field}.{language}"), check_prose(text, max_chars));
            }
        }
    }
}

/// Trims each text, and leaves out the languages whose text is blank.
impl<L: AsRef<str>, T: AsRef<str>> FromIterator<(L, T)> for Localized {
    fn from_iter<I: IntoIterator<Item = (L, T)>>(texts: I) -> Self {
        let mut texts: Vec<(CompactString, CompactString)> = texts
            .into_iter()
            .map(|(language, text)| (language.as_ref().into(), text.as_ref().trim().into()))
            .collect();
        texts.retain(|(_, text)| !text.is_empty());
        texts.sort_by(|a, b| a.0.cmp(&b.0));
        texts.dedup_by(|a, b| a.0 == b.0);
        Self(match &texts[..] {
            [one] if !one.0.is_heap_allocated() && !one.1.is_heap_allocated() => {
                Texts::OneShort([one.clone()])
            }
            _ => Texts::Shared(texts.into()),
        })
    }
}

fn is_language_tag(tag: &str) -> bool {
    let is_subtag = |part: &str| {
        (1..=8).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_alphanumeric())
    };
    (2..=35).contains(&tag.len())
        && tag.starts_with(|c: char| c.is_ascii_alphabetic())
        && tag.split(['-', '_']).all(is_subtag)
}

/// "a, b, c, d or 3 more".
pub fn some_of(values: &[String], conjunction: &str) -> String {
    const SHOWN: usize = 4;
    let more = values.len().saturating_sub(SHOWN);
    let shown =
        values.iter().take(SHOWN).cloned().chain((more > 0).then(|| format!("{more} more")));
    if values.is_empty() { "…".into() } else { list(shown, conjunction) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folding_ignores_width_case_and_outer_space() {
        assert_eq!(fold(" ｓａｖｅ１０\u{a0}"), "SAVE10");
        assert_eq!(fold("cafe\u{301}"), fold("CAFÉ"));
        assert_eq!(fold(" Table qr "), "TABLE QR");
    }

    #[test]
    fn an_excerpt_is_short_and_on_one_line() {
        assert_eq!(Excerpt("a\n\u{1b}b").to_string(), r#""a\n\u{1b}b""#);
        assert_eq!(Excerpt(&"é".repeat(1000)).to_string().chars().count(), 67);
    }
}
