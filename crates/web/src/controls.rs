//! Labelled form controls, each with its hint and its error.

use haggle_domain::Named;
use maud::{Markup, Render, html};

use crate::causes::in_words;
use crate::form::Form;
use crate::words::{capitalize, label};

/// Stands for a row's number in the template from which the script makes new rows.
pub(crate) const NEW_ROW: &str = "__row__";

enum Kind {
    Input(&'static str),
    Number,
    Area,
    Select(Vec<(String, String)>),
}

pub(crate) struct Control<'a> {
    form: &'a Form,
    name: String,
    label: &'a str,
    kind: Kind,
    hint: &'a str,
    placeholder: Option<&'a str>,
    suggestions: Option<&'a str>,
    values_of: Option<String>,
    /// Another control's name, a value of it, and the label while it has that value.
    other_label: Option<[&'a str; 3]>,
}

impl<'a> Control<'a> {
    pub(crate) fn hint(self, hint: &'a str) -> Self {
        Self { hint, ..self }
    }

    pub(crate) fn placeholder(self, text: &'a str) -> Self {
        Self { placeholder: Some(text), ..self }
    }

    /// The id of a `datalist`.
    pub(crate) fn suggest(self, list: &'a str) -> Self {
        Self { suggestions: Some(list), ..self }
    }

    /// Offers the known values of an attribute: the one named, or the one that the named control says.
    pub(crate) fn values_of(self, attribute: impl ToString) -> Self {
        Self { values_of: Some(attribute.to_string()), ..self }
    }

    pub(crate) fn label_when(self, control: &'a str, value: &'a str, label: &'a str) -> Self {
        Self { other_label: Some([control, value, label]), ..self }
    }

    /// Such as `date`.
    pub(crate) fn of_type(self, input_type: &'static str) -> Self {
        Self { kind: Kind::Input(input_type), ..self }
    }

    /// Text with a numeric keyboard: `type=number` would throw away what it cannot read.
    pub(crate) fn number(self) -> Self {
        Self { kind: Kind::Number, ..self }
    }

    pub(crate) fn area(self) -> Self {
        Self { kind: Kind::Area, ..self }
    }

    pub(crate) fn options(
        self,
        options: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
    ) -> Self {
        Self {
            kind: Kind::Select(
                options.into_iter().map(|(value, text)| (value.into(), text.into())).collect(),
            ),
            ..self
        }
    }
}

/// Every variant as an option, after one that stands for none if `none` has its text.
pub(crate) fn named_options<T: Named>(none: Option<&str>) -> Vec<(&'static str, String)> {
    let named = T::ALL.iter().map(|variant| (variant.name(), label(variant.name())));
    none.map(|text| ("", text.to_owned())).into_iter().chain(named).collect()
}

impl Render for Control<'_> {
    fn render(&self) -> Markup {
        let (name, value, placeholder) = (&self.name, self.form.get(&self.name), self.placeholder);
        let invalid = self.form.faults.has(name).then_some("true");
        let described = match (invalid, self.hint) {
            (Some(_), _) => Some(format!("{name}-error")),
            (None, "") => None,
            (None, _) => Some(format!("{name}-hint")),
        };
        html! {
            div.field {
                @match self.other_label {
                    Some([control, value, other]) => label for=(name) data-label-when={ (control) " " (value) }
                        data-label=(other) data-otherwise=(self.label) {
                        (if self.form.get(control) == value { other } else { self.label })
                    },
                    None => label for=(name) { (self.label) },
                }
                @match &self.kind {
                    Kind::Area => textarea id=(name) name=(name) rows="2" placeholder=[placeholder] data-values-of=[&self.values_of]
                        aria-invalid=[invalid] aria-describedby=[described] { (value) },
                    Kind::Select(options) => select id=(name) name=(name) aria-invalid=[invalid] aria-describedby=[described] {
                        @for (option, text) in options { option value=(option) selected[option == value] { (text) } }
                    },
                    kind => {
                        @let input_type = if let Kind::Input(input_type) = kind { input_type } else { "text" };
                        input id=(name) name=(name) type=(input_type) value=(value) list=[self.suggestions] data-values-of=[&self.values_of]
                            inputmode=[matches!(kind, Kind::Number).then_some("decimal")] placeholder=[placeholder]
                            autocomplete="off" aria-invalid=[invalid] aria-describedby=[described];
                    }
                }
                (self.form.error(name))
                @if !self.hint.is_empty() { p.hint id={ (name) "-hint" } { (self.hint) } }
            }
        }
    }
}

impl Form {
    pub(crate) fn field<'a>(&'a self, name: impl ToString, label: &'a str) -> Control<'a> {
        let name = name.to_string();
        Control {
            form: self,
            name,
            label,
            kind: Kind::Input("text"),
            hint: "",
            placeholder: None,
            suggestions: None,
            values_of: None,
            other_label: None,
        }
    }

    pub(crate) fn hidden(&self, name: &str) -> Markup {
        html! { input type="hidden" name=(name) value=(self.get(name)); }
    }

    pub(crate) fn check(&self, name: &str, label: &str, hint: &str) -> Markup {
        html! {
            label.choice {
                input type="checkbox" name=(name) checked[self.flag(name)];
                span { (label) @if !hint.is_empty() { small { (hint) } } }
            }
            (self.error(name))
        }
    }

    /// Radio buttons or checkboxes, as `input_type` says.
    pub(crate) fn choices(
        &self,
        input_type: &str,
        name: &str,
        legend: &str,
        options: &[(&str, &str)],
    ) -> Markup {
        html! {
            fieldset.field id=(name) {
                legend { (legend) }
                div.pills {
                    @for (value, text) in options {
                        label.pill {
                            input type=(input_type) name=(name) value=(value) checked[self.all(name).any(|sent| sent == *value)];
                            span { (text) }
                        }
                    }
                }
                (self.error(name))
            }
        }
    }

    /// A group's rows, each with a button that removes it, and a button that adds one.
    pub(crate) fn repeat(&self, group: &str, add: &str, row: impl Fn(&str) -> Markup) -> Markup {
        let framed = |prefix: &str| {
            html! {
                div.repeated data-row {
                    (row(prefix))
                    button.icon type="button" data-remove-row aria-label="Remove this row" title="Remove" { "×" }
                }
            }
        };
        html! {
            div.rows data-rows=(group) {
                @for prefix in self.rows(group) { (framed(&prefix)) }
                template { (framed(&format!("{group}.{NEW_ROW}"))) }
                button.link type="button" data-add-row { "+ " (add) }
            }
        }
    }

    pub(crate) fn error(&self, name: &str) -> Markup {
        html! {
            @for (_, cause) in self.faults.causes().filter(|(field, _)| *field == name) {
                p.error id={ (name) "-error" } { (sentence(&in_words(cause))) }
            }
        }
    }

    /// The controls, below a notice that says what went wrong. A fault that none of them shows is
    /// spelt out there.
    pub(crate) fn with_notice(&self, controls: Markup) -> Markup {
        let is_shown =
            |name: &str| controls.0.contains(&format!("<p class=\"error\" id=\"{name}-error\">"));
        let (shown, homeless): (Vec<_>, Vec<_>) =
            self.faults.causes().partition(|(field, _)| is_shown(field));
        html! {
            @if self.trouble.is_some() || !self.faults.is_empty() {
                div.notice.bad role="alert" {
                    @if let Some(trouble) = &self.trouble { p { (trouble) } }
                    @match shown.len() {
                        0 => {}
                        1 => p { "One field needs your attention." },
                        count => p { (count) " fields need your attention." },
                    }
                    @for (field, cause) in homeless { p { (label(field)) " " (in_words(cause)) "." } }
                }
            }
            (controls)
        }
    }
}

/// A cause is worded to follow a field's name: "must be over 0" reads "This must be over 0."
fn sentence(cause: &str) -> String {
    let first = cause.split(' ').next().unwrap_or_default();
    let needs_subject =
        ["is", "has", "must", "cannot", "would", "needs", "holds", "may", "with", "differs"]
            .contains(&first);
    if needs_subject { format!("This {cause}.") } else { format!("{}.", capitalize(cause)) }
}

/// A card that starts closed, unless it is in use or holds an error.
pub(crate) fn folded_card(title: &str, in_use: bool, body: Markup) -> Markup {
    let is_open = in_use || body.0.contains("<p class=\"error\"");
    html! { details.card open[is_open] { summary { h2 { (title) } } (body) } }
}

pub(crate) fn datalist(id: &str, values: impl IntoIterator<Item = impl Render>) -> Markup {
    html! { datalist id=(id) { @for value in values { option value=(value) {} } } }
}

pub(crate) fn time_zones() -> Markup {
    let zones = jiff::tz::db().available().map(|zone| zone.as_str().to_owned());
    datalist(
        "time-zones",
        zones.filter(|zone| zone == "UTC" || (zone.contains('/') && !zone.starts_with("Etc/"))),
    )
}
