//! What a page offers to pick from.

use std::collections::BTreeSet;

use haggle_app::Vocabulary;
use haggle_domain::Named;
use haggle_domain::rule::BuiltIn;
use haggle_domain::text::fold;
use maud::{Markup, html};

use crate::controls::datalist;
use crate::visitor::Visitor;

/// Offered until a shop has shown which it uses.
const USUAL_CHANNELS: [&str; 7] =
    ["Kiosk", "POS", "Online Ordering", "Table QR Ordering", "Uber Eats", "Takeaway", "Shopify"];

/// A form is still of use without suggestions, so a failure to read them does not fail its page.
pub(crate) async fn vocabulary(visitor: &Visitor) -> Vocabulary {
    let known = visitor.app.vocabulary(&visitor.caller).await;
    known.inspect_err(haggle_app::Error::log).unwrap_or_default()
}

/// Goes first in a page, so that nothing is drawn without its styles.
pub(crate) fn styles() -> Markup {
    html! { link rel="stylesheet" href="/assets/forms.css"; }
}

fn values(known: &Vocabulary, fact: BuiltIn) -> impl Iterator<Item = &str> {
    let seen = known.attributes.get(fact.name()).into_iter();
    seen.flat_map(|values| values.in_carts.union(&values.in_promotions)).map(String::as_str)
}

/// The shop's own first, each once whatever its letter case.
pub(crate) fn channels(known: &Vocabulary) -> Vec<&str> {
    let is_sent =
        known.attributes.get(BuiltIn::OrderChannel.name()).is_some_and(|values| values.is_sent);
    let usual = USUAL_CHANNELS.into_iter().filter(|_| !is_sent);
    let mut seen = BTreeSet::new();
    values(known, BuiltIn::OrderChannel)
        .chain(usual)
        .filter(|channel| seen.insert(fold(channel)))
        .collect()
}

/// A list for each attribute's values, which `forms.js` reads, and lists for one-line boxes.
pub(crate) fn lists(known: &Vocabulary) -> Markup {
    let product = |id: &str| known.products.get(id);
    html! {
        @for (name, values) in &known.attributes {
            // With every value of the carts at hand, the script can tell when one is new.
            datalist data-attribute=(name) data-orders=[(known.carts > 0 && values.is_sent && !values.has_more).then_some(known.carts)] {
                @for value in &values.in_carts { option value=(value) data-sent {} }
                @for value in values.in_promotions.difference(&values.in_carts) { option value=(value) {} }
            }
        }
        datalist #products {
            @for id in values(known, BuiltIn::ItemProduct) {
                option value=(id) data-groups=[product(id).map(|sold| crate::form::join_list(&sold.groups))]
                    data-price=[product(id).map(|sold| sold.price.to_decimal().to_string())] {}
            }
        }
        (datalist("channel-names", channels(known)))
        (datalist("locations", values(known, BuiltIn::OrderLocation)))
        (datalist("shipping-methods", values(known, BuiltIn::ShippingMethod)))
    }
}
