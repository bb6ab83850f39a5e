//! What a page says after an action has led to it. The words come from a fixed list, and only
//! numbers from the address, so that a link cannot put words in our mouth.

use maud::{Markup, html};

use crate::form::Form;
use crate::words::{count, counted};

/// The parameters that tell of an action, which no link carries on.
pub(crate) const PARAMETERS: [&str; 3] = ["done", "changed", "left"];

pub(crate) fn notice(query: &Form) -> Markup {
    let what = query.get("done");
    let [changed, left] = ["changed", "left"].map(|name| query.get(name).parse().unwrap_or(0));
    let words = done(what).map(String::from).or_else(|| done_to_many(what, changed, left));
    html! { @if let Some(words) = words { p.notice.good[what != "incomplete"] role="status" { (words) } } }
}

fn done(what: &str) -> Option<&'static str> {
    Some(match what {
        "saved" => "Saved.",
        "activate" => "Activated.",
        "pause" => "Paused. It gives no discounts until you activate it again.",
        "expire" => "Ended.",
        "archive" => "Archived. You will find it under Archived.",
        "unarchive" => "Unarchived.",
        "clone" => "This is the copy. It is a draft, without a code.",
        "delete" => "Deleted.",
        "incomplete" => {
            "Before this draft can go live, check its discount and choose its items. Then save and activate it."
        }
        "codes" => "The codes are ready to download.",

        "none-selected" => "Nothing was changed. Tick some promotions first.",
        _ => return None,
    })
}

fn done_to_many(what: &str, changed: u64, left: u64) -> Option<String> {
    let (verb, thing, rest) = match what {
        "pause-many" => ("Paused", "promotion", "Not running, and left alone"),
        "activate-many" => ("Resumed", "promotion", "Not paused, and left alone"),
        "archive-many" => ("Archived", "promotion", "Left alone"),
        "unarchive-many" => ("Unarchived", "promotion", "Left alone"),
        "import" => ("Imported", "promotion", "Unchanged"),
        "import-codes" => ("Imported", "code", "Already there"),
        "disable" => ("Disabled", "code", ""),
        "retry" => ("Queued", "event", ""),
        _ => return None,
    };
    let rest = if left > 0 { format!(" {rest}: {}.", count(left)) } else { String::new() };
    Some(format!("{verb} {}.{rest}", counted(changed, thing)))
}
