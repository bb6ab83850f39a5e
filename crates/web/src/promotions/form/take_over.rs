//! Taking the code of a promotion that is over.

use haggle_app::WriteOptions;
use haggle_domain::Cause;
use maud::{Markup, html};

use crate::form::Form;

const NAME: &str = "take_over_code";

/// A box to tick, once a code has been refused that could be taken over.
pub(crate) fn offer(form: &Form) -> Markup {
    let can_be_taken =
        |(_, cause): (_, &Cause)| matches!(cause, Cause::CodeInUse { is_over: true, .. });
    html! {
        @for (_, cause) in form.faults.causes() {
            @if let Cause::CodeInUse { id, name: Some(name), .. } = cause {
                p.notice { "That code belongs to " a href={ "/promotions/" (id) } target="_blank" { (name) } "." }
            }
        }
        @if form.flag(NAME) || form.faults.causes().any(can_be_taken) {
            (form.check(NAME, "Take the code over", "The promotion that has it is over. It keeps its orders and its report."))
        }
    }
}

pub(crate) fn write_options(form: &Form) -> WriteOptions {
    WriteOptions::default().take_over_code(form.flag(NAME))
}
