//! A posted form as a promotion, or as an edit of one.

use haggle_domain::promotion::{
    Allocation, ClockTime, Day, Definition, Edit, Hours, Kind, Limits, Method, MethodType, Minimum,
    Schedule, Target, Trigger, ValueType,
};
use haggle_domain::rule::{DataType, Operator, Rule, RuleSet};
use haggle_domain::text::Localized;
use haggle_domain::time::parse_time_zone;
use haggle_domain::{Invalid, Named, Unchecked};
use jiff::Timestamp;
use jiff::civil::Time;
use jiff::tz::TimeZone;
use rust_decimal::Decimal;

use super::form_values::{self, PICKED, picker};
use super::kept;
use crate::form::{Form, Reader, split_list};

/// Which control shows the faults of each path that is not itself a control's name.
#[derive(Default)]
pub(super) struct Homes(Vec<(String, String)>);

impl Homes {
    fn add(&mut self, path: impl ToString, control: impl ToString) {
        self.0.push((path.to_string(), control.to_string()));
    }

    pub(super) fn control(&self, path: &str) -> String {
        let holds = |own: &str| {
            path.strip_prefix(own)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
        };
        let closest = self.0.iter().filter(|(own, _)| holds(own)).max_by_key(|(own, _)| own.len());
        closest.map_or(path, |(_, control)| control).to_owned()
    }
}

struct Reading<'a> {
    reader: Reader<'a>,
    homes: Homes,
    /// Whether it may be left unfinished.
    is_draft: bool,
}

pub(super) fn read(form: &Form, is_draft: bool) -> (Unchecked<Definition>, Homes) {
    let mut reading = Reading { reader: Reader::new(form), homes: Homes::default(), is_draft };
    let value = reading.definition();
    (Unchecked { value, faults: reading.reader.faults }, reading.homes)
}

/// Only what differs from the form as it was shown. So whatever the form cannot show exactly, or at
/// all, stays as the API set it.
pub(super) fn read_edit(
    form: &Form,
    stored: &Definition,
    is_draft: bool,
) -> (Unchecked<Edit>, Homes) {
    let (Unchecked { value: mut values, faults }, homes) = read(form, is_draft);
    let shown = read(&form_values::write(stored, false), true).0.value;
    let mask = Edit::mask_between(&shown, &values);
    for set in RuleSet::ALL.iter().copied() {
        let entries = values.rules_mut(set);
        for entry in entries.iter_mut() {
            match stored.rules(set).iter().find(|rule| rule.id == entry.id) {
                Some(rule) if shown.rules(set).contains(entry) => entry.clone_from(rule),
                Some(rule) => entry.priority = rule.priority,
                // It is new, or was moved here from another set.
                None => entry.id = None,
            }
        }
        let gone = stored
            .rules(set)
            .iter()
            .filter(|rule| rule.is_plain())
            .filter_map(|rule| rule.id)
            .filter(|id| entries.iter().all(|e| e.id != Some(*id)));
        entries.extend(gone.map(Rule::removal).collect::<Vec<_>>());
    }
    let allow_all_items = form.get("target.scope") == "all" || form.flag("allow_all_items");
    (Unchecked { value: Edit { values, mask, clear: Vec::new(), allow_all_items }, faults }, homes)
}

impl Reading<'_> {
    fn definition(&mut self) -> Definition {
        let form = self.reader.form;
        let (kind, trigger) = (form.choice("type").unwrap_or_default(), form.choice("trigger"));
        let (name, description) = self.names();
        let channels =
            form.all("channels").map(String::from).chain(split_list(form.get("channels.other")));
        self.homes.add("channels", "channels");
        let mut definition = Definition {
            name,
            description,
            kind,
            trigger,
            code: form.text("code").filter(|_| trigger == Some(Trigger::Code)),
            stackable: form.flag("stackable"),
            priority: self.reader.whole("priority").unwrap_or_default(),
            tax_inclusive: form.flag("tax_inclusive"),
            location_id: form.text("location_id"),
            channels: channels.collect(),
            schedule: self.schedule(),
            limits: Limits {
                total: self.reader.whole("limits.total"),
                per_customer: self.reader.whole("limits.per_customer"),
                per_customer_period: form.choice("limits.per_customer_period"),
                budget: self.reader.decimal("limits.budget"),
                currency: self.reader.parse("limits.currency"),
            },
            minimum: Minimum {
                amount: self.reader.decimal("minimum.amount"),
                quantity: self.reader.decimal("minimum.quantity"),
                after_discounts: form.flag("minimum.after_discounts"),
            },
            method: self.method(kind),
            ..Definition::default()
        };
        for set in RuleSet::ALL.iter().copied() {
            *definition.rules_mut(set) =
                self.rules(set, picker(set, kind, definition.method.target));
        }
        definition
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
        if self.is_draft && names.iter().all(|(_, name)| name.is_empty()) {
            names = vec![("en", "Untitled promotion")];
        }
        (names.into_iter().collect(), descriptions.into_iter().collect())
    }

    fn method(&mut self, kind: Kind) -> Method {
        let (form, reader) = (self.reader.form, &mut self.reader);
        let (target, free) = (form.choice("method.target"), form.get("method.type") == "FREE");
        let measure = (kind == Kind::BuyGet).then(|| form.get("source.measure"));
        if measure == Some("amount") {
            self.homes.add("method.source_quantity", "method.source_amount");
        }
        Method {
            value_type: if free { Some(ValueType::Percentage) } else { form.choice("method.type") },
            is_price: form.choice("method.type") == Some(MethodType::Price),
            value: if free { Some(Decimal::ONE_HUNDRED) } else { reader.decimal("method.value") },
            currency: reader.parse("method.currency"),
            target,
            allocation: form
                .choice::<Allocation>("method.allocation")
                .filter(|_| target.is_some_and(|t| t != Target::Order)),
            max_quantity: reader.decimal("method.max_quantity"),
            max_quantity_per_item: reader.decimal("method.max_quantity_per_item"),
            max_amount: reader.decimal("method.max_amount"),
            source_quantity: (measure == Some("quantity"))
                .then(|| reader.decimal("method.source_quantity"))
                .flatten(),
            source_amount: (measure == Some("amount"))
                .then(|| reader.decimal("method.source_amount"))
                .flatten(),
            target_quantity: reader.decimal("method.target_quantity"),
            max_sets: reader.whole("method.max_sets"),
            ..Method::default()
        }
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

    fn rules(&mut self, set: RuleSet, picker: Option<&str>) -> Vec<Rule> {
        let form = self.reader.form;
        let is_ours = |row: &String| {
            let field = |name| form.get(&format!("{row}.{name}"));
            field("set") == set.name()
                && !(field("attribute").is_empty() && field("values").is_empty())
        };
        let rows: Vec<_> = form.rows("rule").into_iter().filter(is_ours).collect();
        let has_other_rules = !rows.is_empty() || kept::has_rules(form, set);
        let mut rules: Vec<_> =
            picker.and_then(|name| self.picked(set, name, has_other_rules)).into_iter().collect();
        if picker.is_none() && set == RuleSet::Target {
            self.homes.add(set.field(), "allow_all_items");
        }
        for row in rows {
            let field = |name| format!("{row}.{name}");
            for name in ["attribute", "operator", "data_type", "values"] {
                self.homes
                    .add(format_args!("{}[{}].{name}", set.field(), rules.len()), field(name));
            }
            let operator = form.choice(&field("operator"));
            let takes_values = !matches!(operator, Some(Operator::Exists | Operator::NotExists));
            let mut rule = Rule {
                id: form.get(&field("id")).parse().ok(),
                attribute: form.get(&field("attribute")).into(),
                operator,
                data_type: form.choice(&field("data_type")),
                values: if takes_values {
                    split_list(form.get(&field("values")))
                } else {
                    Vec::new()
                },
                ..Rule::default()
            };
            rule.data_type = rule.data_type.or(Some(rule.likely_type()));
            rules.push(rule);
        }
        rules
    }

    /// The rule that an item picker stands for. No rule means everything, so that must be chosen.
    fn picked(&mut self, set: RuleSet, name: &str, has_other_rules: bool) -> Option<Rule> {
        let form = self.reader.form;
        let [scope, values, id] = ["scope", "values", "id"].map(|field| format!("{name}.{field}"));
        self.homes.add(set.field(), &scope);
        let attribute = PICKED
            .iter()
            .find(|(choice, _)| *choice == form.get(&scope))
            .map(|(_, attribute)| *attribute);
        let listed = split_list(form.get(&values));
        let (control, cause) = match (form.get(&scope), attribute) {
            (_, Some(attribute)) if !listed.is_empty() => {
                self.homes.add(format_args!("{}[0]", set.field()), &values);
                return Some(Rule {
                    id: form.get(&id).parse().ok(),
                    attribute: attribute.into(),
                    operator: Some(Operator::In),
                    data_type: Some(DataType::Text),
                    values: listed,
                    ..Rule::default()
                });
            }
            (_, Some(_)) => (&values, "enter at least one, or choose all items"),
            ("all", _) if has_other_rules => {
                (&scope, "rules under Advanced narrow this; remove them, or choose By rules")
            }
            ("rules", _) if !has_other_rules => {
                (&scope, "add a rule for these items under Advanced")
            }
            ("all" | "rules", _) => return None,
            _ => (&scope, "choose which items"),
        };
        if !self.is_draft {
            self.reader.faults.add(control, cause);
        }
        None
    }
}
