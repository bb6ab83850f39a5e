//! What one option came to.

use crate::money::Amount;
use crate::pricing::Applied;
use crate::pricing::discount::attempt::Note;

#[derive(Default)]
pub(crate) struct Run<'a> {
    pub applied: Vec<Applied>,
    pub notes: Vec<Note<'a>>,
    pub total: Amount,
}
