//! A posted form as a promotion, or as an edit of one.

use std::collections::BTreeMap;

use haggle_domain::promotion::{
    ClockTime, Day, Definition, Edit, Hours, Limits, Minimum, Schedule, Target, Trigger,
};
use haggle_domain::rule::{Rule, RuleSet};
use haggle_domain::text::Localized;
use haggle_domain::time::parse_time_zone;
use haggle_domain::{Invalid, Named, Unchecked};
use jiff::Timestamp;
use jiff::civil::Time;
use jiff::tz::TimeZone;

use super::values;
use crate::form::{Form, Reader, split_list};

/// Which control shows the faults of each path that is not itself a control's name.
#[derive(Default)]
pub(crate) struct Homes(Vec<(String, String)>);

impl Homes {
    pub(crate) fn add(&mut self, path: impl ToString, control: impl ToString) {
        self.0.push((path.to_string(), control.to_string()));
    }

    pub(crate) fn control(&self, path: &str) -> String {
        let holds = |prefix: &str| {
            path.strip_prefix(prefix)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
        };
        let closest = self
            .0
            .iter()
            .filter(|(prefix, _)| holds(prefix))
            .max_by_key(|(prefix, _)| prefix.len());
        closest.map_or(path, |(_, control)| control).to_owned()
    }
}

/// What becomes of a choice that has not been made.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rigour {
    /// It reads as a gap in the summary.
    Preview,
    /// It is left out, if it will be asked for again.
    Draft,
    /// It is a fault.
    Complete,
}

pub(crate) struct Reading<'a> {
    pub reader: Reader<'a>,
    pub homes: Homes,
    pub rigour: Rigour,
}

pub(crate) fn read(form: &Form, rigour: Rigour) -> (Unchecked<Definition>, Homes) {
    let mut reading = Reading { reader: Reader::new(form), homes: Homes::default(), rigour };
    let value = reading.definition();
    (Unchecked { value, faults: reading.reader.faults }, reading.homes)
}

/// Only what differs from the form as it was shown. So whatever the form cannot show exactly, or at
/// all, stays as the API set it.
pub(crate) fn read_edit(
    form: &Form,
    stored: &Definition,
    rigour: Rigour,
) -> (Unchecked<Edit>, Homes) {
    let (Unchecked { value: mut values, faults }, homes) = read(form, rigour);
    let shown = as_shown(stored);
    let mask = Edit::mask_between(&shown, &values);
    for set in RuleSet::ALL.iter().copied() {
        let entries = values.rules_mut(set);
        for entry in entries.iter_mut() {
            match stored.rules(set).iter().find(|rule| rule.id == entry.id) {
                Some(rule) if shown.rules(set).contains(entry) => entry.clone_from(rule),
                Some(rule) => entry.priority = rule.priority,
                // It is new, or someone else has removed it since.
                None => entry.id = None,
            }
        }
        let gone = stored
            .rules(set)
            .iter()
            .filter_map(|rule| rule.id)
            .filter(|id| entries.iter().all(|e| e.id != Some(*id)));
        entries.extend(gone.map(Rule::removal).collect::<Vec<_>>());
    }
    let allow_all_items = form.get("target.scope") == "all";
    (Unchecked { value: Edit { values, mask, clear: Vec::new(), allow_all_items }, faults }, homes)
}

/// What its form gives back untouched. Only what was edited differs from this.
pub(super) fn as_shown(stored: &Definition) -> Definition {
    read(&values::write(stored, false), Rigour::Draft).0.value
}

impl Reading<'_> {
    fn definition(&mut self) -> Definition {
        let form = self.reader.form;
        let (kind, trigger) = (form.choice("type").unwrap_or_default(), form.choice("trigger"));
        let (name, description) = self.names();
        let channels =
            form.all("channels").map(String::from).chain(split_list(form.get("channels.other")));
        for list in ["channels", "one_per_order"] {
            self.homes.add(list, list);
        }
        self.homes.add(RuleSet::Eligibility.field(), "rule");
        let stackable = form.flag("stackable");
        let is_ticked =
            |target: &Target| form.all("combines_with").any(|name| name == target.name());
        Definition {
            name,
            description,
            kind,
            trigger,
            code: form.text("code").filter(|_| trigger == Some(Trigger::Code)),
            campaign_id: self.reader.parse("campaign_id"),
            stackable,
            combines_with: Target::ALL
                .iter()
                .copied()
                .filter(|target| !stackable && is_ticked(target))
                .collect(),
            one_per_order: split_list(form.get("one_per_order")),
            one_per_unit: form.text("one_per_unit"),
            priority: self.reader.whole("priority").unwrap_or_default(),
            tax_inclusive: form.flag("tax_inclusive"),
            location_id: form.text("location_id"),
            channels: channels.collect(),
            schedule: self.schedule(),
            limits: Limits {
                total: self.reader.whole("limits.total"),
                per_customer: self.reader.whole("limits.per_customer"),
                per_customer_period: form.choice("limits.per_customer_period"),
                budget: self.reader.amount("limits.budget"),
                currency: self.reader.parse("limits.currency"),
            },
            minimum: Minimum {
                amount: self.reader.amount("minimum.amount"),
                quantity: self.reader.decimal("minimum.quantity"),
                after_discounts: form.flag("minimum.after_discounts"),
            },
            minimum_with_tax: form.flag("minimum.with_tax"),
            eligibility_rules: self.rules("rule", RuleSet::Eligibility.field(), 0),
            method: self.method(kind),
            holdout_percent: self.reader.whole("holdout_percent"),
            metadata: self.metadata(),
        }
    }

    fn metadata(&mut self) -> BTreeMap<String, String> {
        let (form, mut metadata) = (self.reader.form, BTreeMap::new());
        for row in form.rows("label") {
            let (name, value) = (format!("{row}.key"), form.get(&format!("{row}.value")));
            match form.text(&name) {
                None if value.is_empty() => {}
                None => self.reader.faults.add(name, "is required"),
                Some(key) if metadata.contains_key(&key) => {
                    self.reader.faults.add(name, "is repeated")
                }
                Some(key) => {
                    self.homes.add(format_args!("metadata.{key}"), format_args!("{row}.value"));
                    metadata.insert(key, value.into());
                }
            }
        }
        metadata
    }

    fn names(&mut self) -> (Localized, Localized) {
        let (form, mut names, mut descriptions) = (self.reader.form, Vec::new(), Vec::new());
        for (index, row) in form.rows("text").into_iter().enumerate() {
            let [language, name, description] = ["language", "name", "description"]
                .map(|field| form.get(&format!("{row}.{field}")));
            if index == 0 {
                self.homes.add("name", format_args!("{row}.name"));
            }
            let fault = match Localized::check_language(language) {
                _ if name.is_empty() && description.is_empty() => continue,
                Ok(()) if names.iter().any(|(taken, _)| *taken == language) => {
                    Err(Invalid::new("is given twice"))
                }
                checked => checked,
            };
            if self.reader.faults.check(format_args!("{row}.language"), fault).is_some() {
                self.homes.add(format_args!("name.{language}"), format_args!("{row}.name"));
                self.homes
                    .add(format_args!("description.{language}"), format_args!("{row}.description"));
                names.push((language, name));
                descriptions.push((language, description));
            }
        }
        (names.into_iter().collect(), descriptions.into_iter().collect())
    }

    fn schedule(&mut self) -> Schedule {
        let form = self.reader.form;
        let zone = self.reader.with("schedule.time_zone", parse_time_zone).unwrap_or(TimeZone::UTC);
        let mut hours = Vec::new();
        for row in form.rows("hours") {
            let names = ["from", "until"].map(|field| format!("{row}.{field}"));
            if names.iter().any(|name| form.flag(name)) {
                self.homes.add(format_args!("schedule.hours[{}]", hours.len()), &names[1]);
                let [from, until] = names
                    .map(|name| self.reader.faults.required::<ClockTime>(&name, form.get(&name)));
                let all_day = from == until && from == Some(Hours::ALL_DAY.from);
                hours.push(
                    from.zip(until)
                        .filter(|_| !all_day)
                        .map_or(Hours::ALL_DAY, |(from, until)| Hours { from, until }),
                );
            }
        }
        Schedule {
            starts_at: self.instant("schedule.starts_at", "starts.time", false, &zone),
            ends_at: self.instant("schedule.ends_at", "ends.time", true, &zone),
            time_zone: form.text("schedule.time_zone"),
            days: Day::ALL
                .iter()
                .copied()
                .filter(|day| form.all("days").any(|ticked| ticked == day.name()))
                .collect(),
            hours,
        }
    }

    /// Without a time it is the day's start or, for an end, the next day's.
    fn instant(
        &mut self,
        date: &str,
        time: &str,
        is_end: bool,
        zone: &TimeZone,
    ) -> Option<Timestamp> {
        let clock = self.reader.with(time, |text| {
            text.parse::<Time>().map_err(|_| Invalid::new("must be a time like 17:30"))
        });
        if clock.is_some() && !self.reader.form.flag(date) {
            self.reader.faults.add(date, "is required with a time");
        }
        let day = self.reader.date(date)?;
        let wall = match clock {
            None if is_end => day.tomorrow().unwrap_or(day).into(),
            clock => day.to_datetime(clock.unwrap_or_default()),
        };
        Some(zone.to_timestamp(wall).unwrap_or(Timestamp::MAX))
    }
}
