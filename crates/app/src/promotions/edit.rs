//! Creating, changing and deleting one promotion.

use haggle_domain::promotion::{Action, Definition, Edit, Event, Promotion, Stage, Status};
use haggle_domain::{PromotionId, Unchecked};

use super::WriteOptions;

use crate::{App, Caller, Duplicate, Permission, Result, random};

const NOT_WITH_A_CODE: &str = "cannot be given together with generate_code";

#[derive(Clone, Debug, Default)]
pub struct Create {
    /// Default: a new one.
    pub id: Option<PromotionId>,
    /// `Draft`, the default, or `Active`.
    pub status: Option<Status>,
    pub definition: Unchecked<Definition>,
    pub generate_code: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Update {
    /// Empty: whatever the promotion has.
    pub etag: String,
    pub edit: Unchecked<Edit>,
    /// The status that was sent along, which must be the one that it has.
    pub status: Option<Status>,
    pub generate_code: bool,
    /// Also activate it, in the same transaction.
    pub activate: bool,
}

impl App {
    pub async fn create_promotion(&self, caller: &Caller, create: Create) -> Result<Promotion> {
        self.create_promotion_with(caller, create, WriteOptions::default()).await
    }

    pub async fn create_promotion_with(
        &self,
        caller: &Caller,
        create: Create,
        options: WriteOptions,
    ) -> Result<Promotion> {
        let merchant = caller.require(Permission::PromotionCreate)?;
        if options.take_over_code {
            caller.require(Permission::PromotionUpdate)?;
        }
        let Create { id, status, mut definition, generate_code } = create;
        let stage = match status {
            None | Some(Status::Draft) => Stage::Draft,
            Some(Status::Active) => Stage::Published,
            Some(_) => {
                definition.faults.add("status", "must be DRAFT or ACTIVE when creating");
                Stage::Draft
            }
        };
        if generate_code && definition.value.code.is_some() {
            definition.faults.add("code", NOT_WITH_A_CODE);
        }
        self.write_promotions(&self.office(&merchant), caller, merchant, move |writer| {
            let mut definition = definition.clone();
            if generate_code {
                definition.value.code = Some(writer.unused_code()?);
            }
            let new_id = id.unwrap_or_else(random::promotion_id);
            let promotion = Promotion::new(new_id, definition, stage, writer.now, random::rule_id)?;
            if id.is_some() && !writer.session.taken_ids(writer.merchant, &[new_id])?.is_empty() {
                return Err(Duplicate::Id.into());
            }
            writer.make_way_for(&promotion, options)?;
            writer.save(None, promotion, Event::Created)
        })
        .await
    }

    pub async fn update_promotion(
        &self,
        caller: &Caller,
        id: PromotionId,
        update: Update,
    ) -> Result<Promotion> {
        self.update_promotion_with(caller, id, update, WriteOptions::default()).await
    }

    pub async fn update_promotion_with(
        &self,
        caller: &Caller,
        id: PromotionId,
        update: Update,
        options: WriteOptions,
    ) -> Result<Promotion> {
        let merchant = caller.require(Permission::PromotionUpdate)?;
        self.write_promotions(&self.office(&merchant), caller, merchant, move |writer| {
            let (before, mut edit) = (writer.load(id, &update.etag)?, update.edit.clone());
            if update.status.is_some_and(|status| status != before.status(writer.now)) {
                edit.faults
                    .add("status", "is changed by activate, pause, expire, archive and unarchive");
            }
            if update.generate_code {
                if edit.value.values.code.replace(writer.unused_code()?).is_some() {
                    edit.faults.add("code", NOT_WITH_A_CODE);
                }
                edit.value.mask.push("code".into());
            }
            let mut after = before.edited(edit, writer.now, random::rule_id)?;
            if update.activate {
                after = after.after(Action::Activate, writer.now)?;
            }
            writer.make_way_for(&after, options)?;
            writer.save(
                Some(before),
                after,
                if update.activate { Event::Activated } else { Event::Updated },
            )
        })
        .await
    }

    /// Moves a promotion through its lifecycle.
    pub async fn move_promotion(
        &self,
        caller: &Caller,
        id: PromotionId,
        action: Action,
        etag: String,
    ) -> Result<Promotion> {
        let merchant = caller.require(Permission::PromotionUpdate)?;
        self.write_promotions(&self.office(&merchant), caller, merchant, move |writer| {
            let before = writer.load(id, &etag)?;
            let after = before.after(action, writer.now)?;
            writer.save(Some(before), after, action.into())
        })
        .await
    }

    pub async fn delete_promotion(
        &self,
        caller: &Caller,
        id: PromotionId,
        etag: String,
    ) -> Result<()> {
        let merchant = caller.require(Permission::PromotionDelete)?;
        // It may have a million codes to free.
        self.write_promotions(&self.office(&merchant).patient(), caller, merchant, move |writer| {
            // One that cannot be read can still be deleted, which is how to be rid of it.
            let (_, unreadable) = writer.session.readable_promotions(writer.merchant, &[id])?;
            if unreadable.is_empty() || !etag.is_empty() {
                writer.load(id, &etag)?;
            }
            writer.check_has_no_members(id)?;
            let history = writer.history(Event::Deleted);
            Ok(writer.session.delete_promotion(writer.merchant, id, writer.revision, &history)?)
        })
        .await
    }

    /// A code for a form to propose. It is not reserved.
    pub fn suggest_code(&self) -> String {
        random::code(random::CODE_LENGTH)
    }
}
