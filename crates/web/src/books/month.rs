//! The month that a page of the books is about.

use haggle_app::JournalQuery;
use haggle_domain::Invalid;
use haggle_domain::time::{parse_date, parse_time_zone};
use jiff::SignedDuration;
use jiff::civil::Date;
use jiff::tz::TimeZone;
use maud::{Markup, html};

use crate::controls::time_zones;
use crate::form::{Form, Reader};
use crate::layout::{heading, url};
use crate::range::end_of;
use crate::visitor::Visitor;
use crate::words::zone_name;

pub(super) struct Month {
    first: Date,
    zone: TimeZone,
    /// With the values that were used, and what was wrong with those that were asked for.
    pub form: Form,
}

impl Month {
    /// This one, unless the address says another.
    pub(super) fn asked(visitor: &Visitor) -> Self {
        let mut reader = Reader::new(&visitor.query);
        let zone = reader.with("time_zone", parse_time_zone).unwrap_or(visitor.zone.clone());
        let month = |text: &str| {
            parse_date(&format!("{text}-01"))
                .map_err(|_| Invalid::value(text, "is not a month like 2026-11"))
        };
        let first = reader
            .with("month", month)
            .unwrap_or(zone.to_datetime(visitor.app.now()).date().first_of_month());
        let mut form = visitor.query.clone();
        for (name, value) in
            [("month", first.strftime("%Y-%m").to_string()), ("time_zone", zone_name(&zone).into())]
        {
            if !form.flag(name) {
                form.remove(name);
                form.set(name, value);
            }
        }
        form.faults = reader.faults;
        Self { first, zone, form }
    }

    pub(super) fn query(&self) -> JournalQuery {
        let mut query = JournalQuery::default();
        query.from = self.zone.to_timestamp(self.first.into()).ok();
        (query.until, query.zone) =
            (end_of(self.first.last_of_month(), &self.zone), Some(self.zone.clone()));
        query
    }

    pub(super) fn is_closed(&self, visitor: &Visitor) -> bool {
        let since = |end| visitor.app.now().duration_since(end);
        self.query().until.is_some_and(|end| since(end) >= SignedDuration::from_mins(1))
    }

    /// The form alone if it has faults, since any figures would be of another period.
    pub(super) fn refusal(&self, visitor: &Visitor, more: &Markup) -> Option<Markup> {
        (!self.form.faults.is_empty()).then(|| {
            html! {
                (heading(None, "Books", html! {}))
                section.card.flush { (self.controls(visitor, more.clone())) }
            }
        })
    }

    pub(super) fn zone_name(&self) -> &str {
        zone_name(&self.zone)
    }

    /// `2026-11`.
    pub(super) fn key(&self) -> String {
        self.first.strftime("%Y-%m").to_string()
    }

    pub(super) fn in_words(&self) -> String {
        format!("{}, {}", self.first.strftime("%B %Y"), zone_name(&self.zone))
    }

    pub(super) fn link(&self, path: &str) -> String {
        let more = ["key", "value"].map(|name| (name, self.form.get(name)));
        url(
            path,
            [("month", &*self.key()), ("time_zone", zone_name(&self.zone))].into_iter().chain(more),
        )
    }

    /// The tabs, and the form with any `more` fields.
    pub(super) fn controls(&self, visitor: &Visitor, more: Markup) -> Markup {
        let form = html! {
            form.refine {
                (more)
                (self.form.field("month", "Month").of_type("month").placeholder("2026-11"))
                (self.form.field("time_zone", "Time zone").suggest("time-zones"))
                button { "Show" }
            }
        };
        html! {
            div.toolbar {
                nav.tabs aria-label="Books" {
                    @for (path, name) in [("/books", "Month's close"), ("/books/claim", "Supplier's claim")] {
                        a href=(self.link(path)) aria-current=[(visitor.path == path).then_some("page")] { (name) }
                    }
                }
            }
            (self.form.with_notice(form)) (time_zones())
        }
    }
}
