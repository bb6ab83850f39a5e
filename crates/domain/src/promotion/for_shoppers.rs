//! The part of a promotion that anyone may see.

use super::Definition;
use crate::Code;
use crate::rule::Rule;
use crate::text::{Localized, fold};

impl Definition {
    /// What may be shown to anyone: no code, not even in its texts, and no rule about people.
    pub fn for_shoppers(&self) -> Self {
        let code = self.folded_code();
        let hide = |texts: &Localized| match &code {
            Some(code) => {
                texts.iter().map(|(language, text)| (language, without(text, code))).collect()
            }
            None => texts.clone(),
        };
        let mut method = self.method.clone();
        let of_parts = method.parts.iter_mut().map(|part| &mut part.rules);
        for rules in of_parts.chain([&mut method.source_rules, &mut method.target_rules]) {
            rules.retain(is_about_goods);
        }
        let (name, description) = (hide(&self.name), hide(&self.description));
        Self {
            name,
            description,
            code: None,
            eligibility_rules: Vec::new(),
            metadata: Default::default(),
            holdout_percent: None,
            method,
            ..self.clone()
        }
    }
}

fn is_about_goods(rule: &Rule) -> bool {
    let mut all_are = true;
    rule.each_test(&mut |test| {
        all_are &= ["item.", "product.", "shipping."].iter().any(|p| test.attribute.starts_with(p));
    });
    all_are
}

/// "Take 10% off with welcome10!" becomes "Take 10% off with •••!".
fn without(text: &str, code: &Code) -> String {
    let (mut kept, mut rest) = (String::new(), text);
    while let Some(first) = rest.chars().next() {
        let ends = rest.char_indices().map(|(at, c)| at + c.len_utf8()).take(2 * Code::MAX_CHARS);
        let mut leading = ends.map(|end| (end, fold(&rest[..end]))).take_while(|(_, start)| {
            !first.is_whitespace() && code.as_str().starts_with(start.as_str())
        });
        let end = leading.find(|(_, start)| start == code.as_str()).map(|(end, _)| end);
        kept.push_str(end.map_or(&rest[..first.len_utf8()], |_| "•••"));
        rest = &rest[end.unwrap_or(first.len_utf8())..];
    }
    kept
}
