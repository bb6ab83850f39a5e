//! Managing promotions.

mod campaigns;
mod codes;
mod copies;
mod edit;
mod file;
mod import;
mod matching;
mod move_many;
mod read;
mod take_over;
mod warnings;
mod writer;

pub(crate) use codes::MAX_CODE_FILE_BYTES;
pub use codes::{
    CodeOrder, CodeProgress, CodeSource, CodesToDisable, FoundCode, ImportProgress,
    MAX_CODES_PER_CALL,
};
pub use edit::{Create, Update};
pub use file::{FileEntry, read_offline};
pub use import::{ImportOptions, ImportReport, ImportSummary, Imported};
pub use move_many::Moved;
pub use read::Export;
pub(crate) use read::{each_promotion, every_promotion, find};
pub use take_over::WriteOptions;
