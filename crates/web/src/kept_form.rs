//! A form that could not be acted on, kept in the page so that no work is lost.

use maud::{Markup, html};

use crate::form::Form;
use crate::visitor::Visitor;

/// With `as_new`, it is acted on even if it was sent before.
pub(crate) fn button(
    visitor: &Visitor,
    action: &str,
    form: &Form,
    text: &str,
    as_new: bool,
) -> Markup {
    let is_renewed = |name: &str| as_new && matches!(name, "csrf" | "form_id");
    html! {
        form method="post" action=(action) {
            @if as_new { (visitor.form_tokens()) }
            @for (name, value) in form.pairs().filter(|(name, _)| !is_renewed(name)) {
                input type="hidden" name=(name) value=(value);
            }
            button.primary { (text) }
        }
    }
}
