//! Names, codes and places.

use super::check::Check;
use crate::promotion::definition::MAX_NAME_CHARS;
use crate::promotion::{Definition, Trigger};
use crate::text::{check_label, check_prose};
use crate::{Cause, Code, Invalid};

const MAX_DESCRIPTION_CHARS: usize = 5_000;
const MAX_LABEL_CHARS: usize = 128;
const MAX_CHANNELS: usize = 100;
const MAX_ONE_PER_ORDER: usize = 20;
const MAX_METADATA: usize = 50;
const MAX_KEY_CHARS: usize = 64;
const MAX_VALUE_CHARS: usize = 500;

impl Check<'_> {
    pub(super) fn labels(&mut self) {
        let Definition { name, description, code, location_id, one_per_unit, .. } = self.definition;
        if name.is_empty() {
            self.faults.note("name", Cause::Required(r#", such as {"en": "Happy hour"}"#));
        }
        name.check("name", MAX_NAME_CHARS, self.faults);
        description.check("description", MAX_DESCRIPTION_CHARS, self.faults);
        if let Some(code) = code {
            let folds = check_label(code, Code::MAX_CHARS).and_then(|()| code.parse::<Code>());
            self.faults.check("code", folds);
            if self.definition.trigger() == Trigger::Automatic {
                self.faults.add("code", "would be ignored, because the trigger is AUTOMATIC");
            }
        }
        for (field, label) in [("location_id", location_id), ("one_per_unit", one_per_unit)] {
            if let Some(label) = label {
                self.faults.check(field, check_label(label, MAX_LABEL_CHARS));
            }
        }
        self.metadata();
        self.list_of_labels("channels", &self.definition.channels, MAX_CHANNELS);
        self.list_of_labels("one_per_order", &self.definition.one_per_order, MAX_ONE_PER_ORDER);
    }

    fn metadata(&mut self) {
        let metadata = &self.definition.metadata;
        if metadata.len() > MAX_METADATA {
            return self
                .faults
                .add("metadata", format_args!("is over the limit of {MAX_METADATA} pairs"));
        }
        for (key, value) in metadata {
            if check_label(key, MAX_KEY_CHARS).is_err() || key.contains('=') {
                let cause = format_args!(
                    "is not a key of 1 to {MAX_KEY_CHARS} characters on one line, without \"=\""
                );
                self.faults.add("metadata", Invalid::value(key, cause));
            } else {
                self.faults
                    .check(format_args!("metadata.{key}"), check_prose(value, MAX_VALUE_CHARS));
            }
        }
    }

    fn list_of_labels(&mut self, field: &str, labels: &[String], most: usize) {
        if labels.len() > most {
            self.faults.add(field, format_args!("is over the limit of {most}"));
        }
        for (index, label) in labels.iter().enumerate() {
            self.faults
                .check(format_args!("{field}[{index}]"), check_label(label, MAX_LABEL_CHARS));
        }
    }
}
