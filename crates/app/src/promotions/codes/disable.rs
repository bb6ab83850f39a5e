//! Stopping single-use codes that have leaked.

use std::collections::{BTreeMap, BTreeSet};

use haggle_domain::promotion::{Change, Event, HistoryEntry};
use haggle_domain::text::{Excerpt, list};
use haggle_domain::{Code, Faults, PromotionId};
use haggle_store::BatchId;

use crate::promotions::writer::Writer;
use crate::{App, Caller, Error, Permission, Result};

/// The history counts the rest.
const CODES_NAMED: usize = 10;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum CodesToDisable {
    /// In any spelling that a quote would take.
    Codes(Vec<Code>),
    Batch(BatchId),
}

impl App {
    /// All or none, and for good. Counts the codes that were not disabled before.
    ///
    /// It is an edit like any other, so no order that was priced before it can land after it.
    pub async fn disable_codes(
        &self,
        caller: &Caller,
        id: PromotionId,
        which: Result<CodesToDisable, Faults>,
    ) -> Result<u64> {
        let (merchant, which) = (caller.require(Permission::PromotionUpdate)?, which?);
        let database = self.office(&merchant);
        let disable = self.write_promotions(&database, caller, merchant, move |writer| {
            writer.load(id, "")?;
            let (count, after) = match &which {
                CodesToDisable::Codes(entered) => disable_listed(writer, id, entered)?,
                CodesToDisable::Batch(batch) => {
                    let count = writer.session.disable_batch(writer.merchant, id, *batch)?;
                    let count = count.ok_or(Error::NotFound("batch"))?;
                    (count, format!("{count} of the batch {batch}"))
                }
            };
            if count == 0 {
                writer.session.roll_back_at_end();
                return Ok(0);
            }
            let changes =
                vec![Change { field: "disabled codes".into(), before: String::new(), after }];
            let entry = HistoryEntry { changes, ..writer.history(Event::CodesDisabled) };
            writer.session.add_history(writer.merchant, id, writer.revision, &entry)?;
            Ok(count)
        });
        disable.await
    }
}

/// How many it has disabled, and which, in words.
fn disable_listed(
    writer: &mut Writer<'_, '_>,
    id: PromotionId,
    entered: &[Code],
) -> Result<(u64, String)> {
    let working = Vec::from_iter(working_codes(writer, id, entered)?);
    writer.session.disable_codes(writer.merchant, &working)?;
    let rest = working.len().saturating_sub(CODES_NAMED);
    let named = working.iter().take(CODES_NAMED).map(Code::to_string);
    Ok((working.len() as u64, list(named.chain((rest > 0).then(|| format!("{rest} more"))), "and")))
}

/// The codes that are meant and not disabled yet, if every one is of this promotion's pool.
fn working_codes(
    writer: &mut Writer<'_, '_>,
    id: PromotionId,
    entered: &[Code],
) -> Result<BTreeSet<Code>> {
    let exact = writer
        .session
        .taken_codes(writer.merchant, entered.iter().filter(|code| code.is_well_formed()))?;
    let exact: BTreeMap<_, _> =
        exact.iter().filter(|found| !found.is_pending).map(|found| (&found.code, found)).collect();
    let (mut working, mut faults) = (BTreeSet::new(), Faults::default());
    for (index, code) in entered.iter().enumerate() {
        let found = match exact.get(code) {
            Some(found) => Some((*found).clone()),
            None => writer.session.code_meant(writer.merchant, code)?,
        };
        let cause = match found {
            None => "is not in this promotion's pool".to_owned(),
            Some(found) if found.promotion_id != id => {
                format!("belongs to the promotion {}", found.promotion_id)
            }
            Some(found) if !found.is_single_use() => {
                "is the promotion's own code; change it, or pause the promotion".to_owned()
            }
            Some(found) => {
                working.extend((!found.terms.disabled).then_some(found.code));
                continue;
            }
        };
        faults.add(
            format_args!("codes[{index}]"),
            format_args!("{} {cause}", Excerpt(code.as_str())),
        );
    }
    Ok(faults.or(working)?)
}
