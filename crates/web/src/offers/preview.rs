//! What agents would be told of an offer, once its form is saved.

use haggle_domain::offer::{Details, Hidden, Offer, prompt_block};
use haggle_domain::text::list;
use maud::{Markup, html};

use super::standing::{Trouble, hidden};
use crate::visitor::Visitor;

/// `unchanged` is the stored offer, if saving would leave it as it is.
pub(super) async fn for_agents(
    visitor: &Visitor,
    mut details: Details,
    unchanged: Option<&Offer>,
) -> haggle_app::Result<Markup> {
    for text in [&mut details.name, &mut details.value].into_iter().filter(|text| text.is_empty()) {
        text.push('…');
    }
    let (hidden, trouble) =
        (hidden(visitor, &details).await?, Trouble::of(visitor, &details).await?);
    // One that is saved with a change becomes the most recent.
    let is_listed = match unchanged.filter(|_| hidden.is_none()) {
        Some(offer) => visitor.app.is_in_every_prompt(&visitor.caller, offer.id).await?,
        None => true,
    };
    let whom = match &details.target_tags[..] {
        [] => "anyone".into(),
        tags => format!("contacts tagged {}", list(tags, "or")),
    };
    Ok(html! {
        p.notice.good[hidden.is_none() && is_listed] {
            @match (hidden, &trouble.of_promotion) {
                (None, _) if is_listed => { "Agents can tell " (whom) " about this offer." }
                (None, _) => "Five offers were updated more recently, so agents' prompt can leave this one out. They still find it by its name. Saving a change puts it first.",
                (Some(Hidden::NotActive), _) => "Agents are not told until it is active.",
                (Some(Hidden::OutsideDates), _) => "Agents are not told today, which is outside its dates.",
                (Some(Hidden::PromotionStopped), Some(why)) => { "Agents are not told, because its promotion " (why) "." }
                (Some(Hidden::PromotionStopped), None) => "Agents are not told, because its promotion is not running.",
            }
        }
        @if let (None, Some(why)) = (hidden, &trouble.of_promotion) { p.notice.caution { "Its promotion " (why) "." } }
        @if let Some(trouble) = &trouble.of_code { p.notice.caution { (trouble) } }
        pre { (prompt_block([&details])) }
        p.hint { "Their prompt lists the five most recently updated offers. They can ask for the description and the terms." }
    })
}
