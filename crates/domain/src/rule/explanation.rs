//! What a rule that failed needs, in a shopper's words.

use super::comparison::SHOWN;
use super::condition::narrowed;
use super::{Condition, Facts, Junction};
use crate::text::{list, one_line};

/// The verb of a test that must hold, and of one that must not.
type Verbs = [&'static str; 2];

const NEEDED: Verbs = ["to be", "not to be"];
const STATED: Verbs = ["is", "is not"];

impl Condition {
    /// `customer.groupId to be one of "staff" or "vip"; this cart has "new"`.
    pub(crate) fn explain(&self, facts: &Facts<'_>) -> String {
        self.explain_that(true, facts)
    }

    /// For a rule whose verdict had to be `must_hold`, and was not.
    fn explain_that(&self, must_hold: bool, facts: &Facts<'_>) -> String {
        let mut had = Vec::new();
        match self {
            Self::Test(test) => drop(facts.any(&test.fact, |raw| {
                had.push(raw);
                had.len() == SHOWN
            })),
            Self::OnLines(test, lines) => had.extend(narrowed(test, lines, facts)),
            Self::Group(junction, rules) => {
                let (each, all) = demand(*junction, must_hold);
                return match rules.iter().find(|rule| all && rule.holds(facts) != each) {
                    Some(culprit) => culprit.explain_that(each, facts),
                    None => self.describe(must_hold, NEEDED),
                };
            }
        }
        let had = if had.is_empty() { "none".to_owned() } else { list(had, "and") };
        format!("{}; this cart has {had}", self.describe(must_hold, NEEDED))
    }

    fn describe(&self, must_hold: bool, verbs: Verbs) -> String {
        let verb = verbs[usize::from(!must_hold)];
        match self {
            Self::Test(test) => format!("{} {verb} {}", one_line(test.fact.name()), test.wanted()),
            Self::OnLines(test, lines) => {
                let (name, lines) = (test.fact.name(), describe_all(lines, true, STATED, "and"));
                format!("{name} of the lines where {lines} {verb} {}", test.wanted())
            }
            Self::Group(junction, rules) => {
                let (each, all) = demand(*junction, must_hold);
                describe_all(rules, each, verbs, if all { "and" } else { "or" })
            }
        }
    }
}

/// The verdict that a group asks of its rules, and whether of all of them or of any.
fn demand(junction: Junction, must_hold: bool) -> (bool, bool) {
    match junction {
        Junction::Any => (must_hold, !must_hold),
        Junction::All => (must_hold, must_hold),
        Junction::None => (!must_hold, must_hold),
    }
}

fn describe_all(rules: &[Condition], must_hold: bool, verbs: Verbs, joint: &str) -> String {
    let describe = |rule: &Condition| match rule {
        Condition::Group(_, inner) if inner.len() > 1 => {
            format!("({})", rule.describe(must_hold, verbs))
        }
        _ => rule.describe(must_hold, verbs),
    };
    let more = (rules.len() > SHOWN).then(|| format!("{} more", rules.len() - SHOWN));
    let parts: Vec<_> = rules.iter().take(SHOWN).map(describe).chain(more).collect();
    parts.join(&format!(", {joint} "))
}
