//! The forms that add single-use codes.

use haggle_app::Permission;
use haggle_domain::promotion::{Promotion, Trigger};
use maud::{Markup, html};

use crate::form::Form;
use crate::visitor::Visitor;
use crate::words::zone_name;

pub(super) fn takes_codes(visitor: &Visitor, promotion: &Promotion) -> bool {
    promotion.definition.trigger() == Trigger::Code
        && promotion.check_editable(visitor.app.now()).is_ok()
}

/// Nothing, for a visitor or a promotion that cannot have more codes.
pub(crate) fn generator(visitor: &Visitor, promotion: &Promotion, form: &Form) -> Markup {
    let zone =
        format!("Included, and counted in {}.", zone_name(&promotion.definition.schedule.zone()));
    let controls = html! {
        div.grid.narrow {
            (form.field("count", "How many").number().placeholder("e.g. 100"))
            (form.field("prefix", "Prefix (optional)").placeholder("e.g. VIP-"))
        }
        details open[form.flag("customer_id") || form.flag("expires_at")] {
            summary { "For one customer, or until a date" }
            div.stack {
                (form.field("customer_id", "Only for the customer").placeholder("Their id or e-mail address"))
                (form.field("expires_at", "Last day").of_type("date").hint(&zone))
            }
        }
    };
    html! {
        @if visitor.may(Permission::PromotionUpdate) && takes_codes(visitor, promotion) {
            form.stack method="post" action={ "/promotions/" (promotion.id) "/codes" } {
                (visitor.form_tokens()) (form.with_notice(controls))
                button data-busy="Generating…" { "Generate codes" }
            }
        }
    }
}

pub(super) fn importer(visitor: &Visitor, promotion: &Promotion, form: &Form) -> Markup {
    let orders = [("", "As the file shows"), ("DMY", "3 April"), ("MDY", "4 March")];
    let controls = html! {
        (form.field("file", "File of codes").of_type("file")
            .hint("One code to a line, or CSV or Excel with the columns code, customer_id and expires_at. All are imported, or none."))
        @if form.flag("date_order") || form.faults.has("date_order") { (form.field("date_order", "03/04/2026 is").options(orders)) }
    };
    html! {
        form.stack #import method="post" action={ "/promotions/" (promotion.id) "/codes/import" } enctype="multipart/form-data" data-keeps-file {
            (visitor.form_tokens()) (form.with_notice(controls))
            button data-busy="Importing…" { "Import codes" }
        }
    }
}
