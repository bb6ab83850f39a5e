//! What a page says after an action has led to it. The words come from a fixed list, and only
//! numbers from the address, so that a link cannot put words in our mouth.

use maud::{Markup, html};

use crate::form::Form;
use crate::words::{count, counted};

/// The parameters that tell of an action, which no link carries on.
pub(crate) const PARAMETERS: [&str; 5] = ["done", "changed", "left", "ended", "deleted"];

pub(crate) fn notice(query: &Form) -> Markup {
    let what = query.get("done");

    let words = done(what).map(String::from).or_else(|| done_to_many(what, query));
    html! { @if let Some(words) = words { p.notice.good[what != "incomplete"] role="status" { (words) } } }
}

fn done(what: &str) -> Option<&'static str> {
    Some(match what {
        "saved" => "Saved.",
        "activate" => "Activated.",
        "pause" => "Paused. A paused promotion gives no discounts until you activate it again.",
        "expire" => "Ended.",
        "archive" => "Archived. You will find it under Archived.",
        "unarchive" => "Unarchived.",
        "clone" => "This is the copy. It is a draft, without a code.",
        "again" => {
            "This is a new draft, and the old promotion keeps its orders. Give it new dates, check its code, and activate it. Single-use codes stay with the old one, and a campaign's promotions are drafts too."
        }
        "return" => "The return is recorded.",
        "delete" => "Deleted.",
        "incomplete" => {
            "Before this draft can go live, check its discount and choose its items. Then save and activate it."
        }
        "codes" => "These are the new codes. The download has only this batch.",

        "none-selected" => "Nothing was changed. Tick some promotions first.",
        _ => return None,
    })
}

fn done_to_many(what: &str, query: &Form) -> Option<String> {
    let (verb, thing, rest) = match what {
        "pause-many" => ("Paused", "promotion", "Not running, and left alone"),
        "activate-many" => ("Resumed", "promotion", "Not paused, and left alone"),
        "archive-many" => ("Archived", "promotion", "Already archived"),
        "unarchive-many" => ("Unarchived", "promotion", "Not archived"),
        "import" => ("Imported", "promotion", "Unchanged"),
        "import-codes" => ("Imported", "code", "Already there"),
        "disable" => ("Disabled", "code", ""),
        "retry" => ("Sending", "event", ""),
        _ => return None,
    };
    let number = |name| query.get(name).parse::<u64>().unwrap_or(0);
    let others =
        [("left", rest), ("ended", "Over, and left alone"), ("deleted", "Deleted meanwhile")];
    let others = others.into_iter().filter(|(name, _)| number(name) > 0);
    let others: String =
        others.map(|(name, why)| format!(" {why}: {}.", count(number(name)))).collect();
    Some(format!("{verb} {}.{others}", counted(number("changed"), thing)))
}
