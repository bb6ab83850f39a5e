//! Why a promotion was refused, in the form's words instead of the API's.

use haggle_domain::Faults;

const WORDS: [(&str, &str); 23] = [
    ("is required, except in a draft", "is required"),
    ("is required, or else from_quantity", "is required"),
    ("is required, or else one or more rules in any_of, all_of or none_of", "is required"),
    (
        "is required, or on ITEMS max_quantity, or any cart would be sold at this PRICE",
        "is needed, or a cart of any size would be sold at this price",
    ),
    ("free is a PERCENTAGE of 100", "to give it away, choose Free"),
    (
        "needs max_quantity, max_quantity_per_item or the allocation ONCE",
        "needs a limit on the items per order, or of each product",
    ),
    ("needs minimum.amount, or tiers by amount", "needs a minimum amount, or tiers by amount"),
    ("needs limits.per_customer, such as 1", "needs a number of orders per customer"),
    ("needs stackable, or ITEMS in combines_with", "needs it to combine with discounts on items"),
    (
        "is not for PRICE, BUNDLE or one_per_unit; give the value as the cart gives its prices",
        "is not for prices, sets or deals that compete for items",
    ),
    ("cannot be given together with one_per_unit", "is not for a deal that competes for items"),
    (
        "cannot be given together with same_product",
        "is not possible when each product counts alone",
    ),
    ("cannot cap the units together with", "cannot limit the items with"),
    ("must be EACH with", "must be taken off each item with"),
    ("with one_per_unit", "while it competes for items"),
    ("with same_product", "while each product counts alone"),
    ("is for tiers on ITEMS and for BUNDLE only", "needs tiers"),
    (
        r#"are required for a BUNDLE, such as [{"quantity": 3}] for any three items"#,
        "add at least one part",
    ),
    ("need one that is not paid, to take the discount", "one part must not be at full price"),
    (
        "is a fact of a line, and an eligibility rule sees only the cart; use a target rule, or test order.quantity with on_lines",
        "is about one item; add a rule on what the cart holds instead",
    ),
    ("a campaign with a code has only AUTOMATIC members", "its campaign has one already"),
    ("must be TEXT for", "must be Text for"),
    ("is only for comparing TEXT with values", "is only for text"),
];

pub(super) fn in_words(faults: &Faults) -> Faults {
    let mut plain = Faults::default();
    for fault in faults.iter() {
        let replace = |cause: String, (jargon, words): &(&str, &str)| cause.replace(jargon, words);
        plain.add(&fault.field, WORDS.iter().fold(fault.cause.clone(), replace));
    }
    plain
}
