//! What a promotion may do, and its merchant probably does not mean.

use std::collections::{BTreeMap, HashSet};

use haggle_app::{KnownValues, Vocabulary};
use haggle_domain::Named;
use haggle_domain::promotion::{Definition, Obstacle, Promotion, Warning, Widening};
use haggle_domain::rule::{BuiltIn, Operator};
use haggle_domain::text::{fold, one_line, some_of};

use super::standing;
use crate::visitor::Visitor;
use crate::words::{capitalize, counted};

const MAX_WARNINGS: usize = 10;

pub(crate) const NO_CODE: &str =
    "It needs a code and has none, so no cart can get it until you add single-use codes.";

pub(crate) fn in_words(warning: &Warning) -> String {
    match warning {
        Warning::GivesEverythingAway => "It is automatic, free and unlimited, so every cart gets \
            its items for nothing. Add a limit, a budget or a maximum per order."
            .into(),
        Warning::HasNoCode => NO_CODE.into(),
        Warning::SameNameAsLive(_) => {
            "A live promotion has the same name. If this one replaces it, end that one.".into()
        }
        Warning::MembersDoNotCombine(..) => {
            capitalize(&warning.words()) + ". To give both, let each combine with other promotions."
        }
        _ => capitalize(&warning.words()) + ".",
    }
}

pub(crate) fn of_widening(widening: Widening) -> &'static str {
    match widening {
        Widening::NeedsNoCode => {
            "It will no longer need a code, so every cart that fits will get it."
        }
        Widening::LeavesCampaign => {
            "It leaves its campaign, whose budget, limits, dates and rules will no longer hold it back."
        }
        Widening::GainsSharedCode => {
            "It had only single-use codes, and will have one that anyone can use again and again."
        }
        Widening::AllItems => "It was for some items, and will be for all of them.",
        Widening::MoreItems => "It may apply to items that it did not apply to before.",
        Widening::MoreShoppers => "It may reach customers or carts that it did not reach before.",
        Widening::MorePlaces => "It will apply in more channels or locations.",
        Widening::MoreTime => "It will run at times when it did not run before.",
        Widening::LessToBuy => "Shoppers may need to buy less to get it.",
        Widening::HigherLimits => "A limit or its budget is raised or removed.",
        Widening::CombinesMore => "It will combine with more promotions.",
        _ => "It may take more off a cart than before.",
    }
}

/// The API's, and how it goes with other promotions.
pub(crate) async fn of_stored(
    visitor: &Visitor,
    promotion: &Promotion,
) -> haggle_app::Result<Vec<Warning>> {
    let (app, caller) = (&visitor.app, &visitor.caller);
    let mut found = app.find_warnings(caller, std::slice::from_ref(promotion)).await.concat();
    // That is an obstacle, and is told as one.
    found.retain(|warning| !matches!(warning, Warning::OtherCurrencyThanCampaign { .. }));
    if promotion.check_editable(app.now()).is_ok() {
        found.extend(app.clashes(caller, promotion).await?);
    }
    Ok(found)
}

/// What would keep it from every cart once it is live, beyond its own start and hours.
pub(crate) async fn held_back(
    visitor: &Visitor,
    live: &Promotion,
) -> haggle_app::Result<Option<Obstacle>> {
    let obstacle = visitor.app.obstacles(&visitor.caller, std::slice::from_ref(live)).await?.pop();
    Ok(obstacle.flatten().filter(|obstacle| {
        !matches!(obstacle, Obstacle::NotStarted(..) | Obstacle::Ended(..))
            && !matches!(obstacle.root(), Obstacle::OutsideHours(..))
    }))
}

pub(crate) fn of_obstacle(obstacle: &Obstacle) -> String {
    format!("No cart will get it for now, because it {}.", standing::in_words(obstacle))
}

/// Its warnings, and then what it names that the merchant's carts have not had, but for the values
/// that were `live` already. Each is one line, so that it comes back from a form as it went.
pub(crate) fn of(
    definition: &Definition,
    live: Option<&Definition>,
    known: &Vocabulary,
) -> Vec<String> {
    let mut accepted = HashSet::new();
    for named in live.into_iter().flat_map(named_values) {
        accepted
            .extend(named.values.iter().map(|value| (named.attribute, named.ignore_case, value)));
    }
    let found = definition.find_warnings();
    let mut warnings: Vec<_> = found.iter().map(in_words).collect();
    if definition.makes_every_item_free() && !found.contains(&Warning::GivesEverythingAway) {
        warnings.push("Whoever gets it pays nothing for any of their items.".into());
    }
    for NamedValues { attribute, values, ignore_case } in named_values(definition) {
        let is_new = |value: &&String| !accepted.contains(&(attribute, ignore_case, *value));
        let warning = unheard_attribute(known, attribute).or_else(|| {
            unheard_values(known, attribute, values.iter().filter(is_new), ignore_case)
        });
        warnings.extend(warning.filter(|warning| !warnings.contains(warning)));
        if warnings.len() >= MAX_WARNINGS {
            break;
        }
    }
    warnings.iter().map(|warning| one_line(warning)).collect()
}

struct NamedValues<'a> {
    attribute: &'a str,
    /// None of a test that is not for equality.
    values: &'a [String],
    ignore_case: bool,
}

/// By its channels, its location and its rules.
fn named_values(definition: &Definition) -> Vec<NamedValues<'_>> {
    use Operator::{Eq, In, Ne, NotIn};
    let place =
        |fact: BuiltIn, values| NamedValues { attribute: fact.name(), values, ignore_case: false };
    let mut all = vec![
        place(BuiltIn::OrderChannel, &definition.channels[..]),
        place(BuiltIn::OrderLocation, definition.location_id.as_slice()),
    ];
    definition.each_test(|_, test, _| {
        all.extend(test.operator.map(|operator| NamedValues {
            attribute: &test.attribute,
            values: if matches!(operator, Eq | In | Ne | NotIn) { &test.values } else { &[] },
            ignore_case: test.ignore_case,
        }));
    });
    all
}

fn none_had(known: &Vocabulary) -> String {
    match known.carts {
        1 => "Your last order did not have".into(),
        carts => format!("None of your last {} had", counted(carts, "order")),
    }
}

fn unheard_attribute(known: &Vocabulary, name: &str) -> Option<String> {
    let is_sent = known.attributes.get(name).is_some_and(|values| values.is_sent);
    let can_tell = known.carts > 0 && !known.has_more_attributes;
    (can_tell && !is_sent && BuiltIn::from_name(name).is_none())
        .then(|| format!("{} the attribute “{name}”. Your checkout must send it.", none_had(known)))
}

fn unheard_values<'a>(
    known: &Vocabulary,
    attribute: &str,
    values: impl Iterator<Item = &'a String>,
    ignore_case: bool,
) -> Option<String> {
    let (none, fact) = (KnownValues::default(), BuiltIn::from_name(attribute));
    let seen = known.attributes.get(attribute).unwrap_or(&none);
    let (heard, whose) = match known.carts {
        0 => (&seen.in_promotions, "Your other promotions"),
        _ => (&seen.in_carts, "Your orders"),
    };
    let spellings: BTreeMap<_, _> = heard.iter().map(|value| (fold(value), value)).collect();
    let case_matters = !ignore_case && fact != Some(BuiltIn::OrderChannel);
    let mut unheard = Vec::new();
    for value in values.filter(|value| !heard.contains(*value)) {
        match spellings.get(&fold(value)) {
            Some(theirs) if case_matters => {
                return Some(format!(
                    "{whose} have “{theirs}”, not “{value}”. Letter case matters."
                ));
            }
            Some(_) => {}
            None => unheard.push(format!("“{value}”")),
        }
    }
    let noun = match fact? {
        BuiltIn::ItemProduct => "item",
        BuiltIn::ItemVariant => "variant",
        BuiltIn::ItemGroups => "group",
        BuiltIn::OrderChannel => "channel",
        BuiltIn::OrderLocation => "location",
        BuiltIn::ShippingMethod => "shipping method",
        _ => return None,
    };
    (known.carts > 0 && !seen.has_more && !unheard.is_empty())
        .then(|| format!("{} the {noun} {}.", none_had(known), some_of(&unheard, "or")))
}
