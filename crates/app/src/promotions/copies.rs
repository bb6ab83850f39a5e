//! New drafts from old promotions.

use haggle_domain::promotion::{Definition, Event, Promotion, Stage};
use haggle_domain::{Code, MerchantId, PromotionId};
use haggle_store::Session;

use super::find;
use super::writer::Writer;
use crate::{App, Caller, Duplicate, Error, Permission, Result, random};

const MAX_CLONES: u32 = 1000;

impl App {
    /// A campaign's clone gets a draft of each member that is not archived.
    pub async fn clone_promotion(&self, caller: &Caller, id: PromotionId) -> Result<Promotion> {
        self.copy(caller, id, |_, original, number| Ok(original.definition_for_clone(number))).await
    }

    /// A clone with the same name, and without the dates that have passed. It takes over the code,
    /// if the old promotion can give that up. While a draft that it made has the code, this gives that.
    pub async fn run_again(&self, caller: &Caller, id: PromotionId) -> Result<Promotion> {
        let merchant = caller.require(Permission::PromotionUpdate)?;
        caller.require(Permission::PromotionView)?;
        let earlier = self.office(&merchant).snapshot(move |session| {
            let original = find(session, &merchant, id)?;
            let given_up = code_given_up(session, &merchant, &original)?;
            let codes = Vec::from_iter(given_up.as_deref().and_then(Code::entered));
            let Some(code) = session.taken_codes(&merchant, &codes)?.pop() else { return Ok(None) };
            Ok(session
                .promotion(&merchant, code.promotion_id)?
                .filter(|it| it.stage == Stage::Draft && !it.archived))
        });
        if let Some(draft) = earlier.await? {
            return Ok(draft);
        }
        self.copy(caller, id, |writer, original, number| {
            let mut definition = original.definition_for_rerun(number, writer.now);
            if original.can_give_up_code(writer.now) {
                writer
                    .take_over_codes(&Vec::from_iter(original.definition.folded_code()), |_| {
                        false
                    })?;
                let given_up = code_given_up(writer.session, writer.merchant, original)?;
                if let Some(code) = original.definition.code.clone().or(given_up)
                    && !writer.session.is_code_taken(writer.merchant, &code)?
                {
                    definition.code = Some(code);
                }
            }
            Ok(definition)
        })
        .await
    }

    async fn copy(&self, caller: &Caller, id: PromotionId, define: Define) -> Result<Promotion> {
        caller.require(Permission::PromotionView)?;
        let merchant = caller.require(Permission::PromotionCreate)?;
        self.write_promotions(&self.office(&merchant), caller, merchant, move |writer| {
            let original = writer.load(id, "")?;
            let copy = draft_of(writer, &original, original.definition.campaign_id, define)?;
            for member in writer.members(id)?.iter().filter(|member| !member.archived) {
                draft_of(writer, member, Some(copy.id), define)?;
            }
            Ok(copy)
        })
        .await
    }
}

/// The code that its latest version lost.
fn code_given_up(
    session: &mut Session<'_>,
    merchant: &MerchantId,
    promotion: &Promotion,
) -> Result<Option<String>> {
    let number = session.version_numbers(merchant, &[(promotion.id, promotion.revision)])?.pop();
    let Some(number) = number.filter(|_| promotion.definition.code.is_none()) else {
        return Ok(None);
    };
    let before = session.promotion_version(merchant, promotion.id, number.saturating_sub(1))?;
    Ok(before
        .filter(|it| it.can_give_up_code(promotion.updated_at))
        .and_then(|it| it.definition.code))
}

/// Gives a copy's definition at the first, second or later try to find it a name.
type Define = fn(&mut Writer<'_, '_>, &Promotion, u32) -> Result<Definition>;

fn draft_of(
    writer: &mut Writer<'_, '_>,
    original: &Promotion,
    campaign_id: Option<PromotionId>,
    define: Define,
) -> Result<Promotion> {
    for number in 1..=MAX_CLONES {
        let definition = Definition { campaign_id, ..define(writer, original, number)? };
        if !writer.session.is_name_taken(writer.merchant, &definition)? {
            let id = random::promotion_id();
            let draft =
                Promotion::new(id, definition.into(), Stage::Draft, writer.now, random::rule_id)?;
            return writer.save(None, draft, Event::Created);
        }
    }
    Err(Error::from(Duplicate::Name("every numbered copy".into())))
}
