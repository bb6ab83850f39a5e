//! Files are held in memory, so only some are read at once. The others wait, unread.

use std::time::Duration;

use haggle_domain::offer::Image;

use super::lane::{LaneSize, Turn};
use crate::promotions::MAX_CODE_FILE_BYTES;
use crate::{App, Caller, MAX_ORDER_FILE_BYTES, Permission, Result};

/// Each that waits also holds one of the server's places for requests.
pub(crate) const LANE: LaneSize =
    LaneSize { workers: 16, share: 4, waiting: 124, longest_wait: Duration::from_secs(600) };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    Image,
    Orders,
    Codes,
    Promotions,
}

impl FileKind {
    pub fn max_bytes(self) -> usize {
        match self {
            Self::Image => Image::MAX_BYTES,
            Self::Orders | Self::Promotions => MAX_ORDER_FILE_BYTES,
            Self::Codes => MAX_CODE_FILE_BYTES,
        }
    }

    fn permission(self) -> Permission {
        match self {
            Self::Image => Permission::OfferUpdate,
            Self::Orders => Permission::PromotionView,
            Self::Codes | Self::Promotions => Permission::PromotionUpdate,
        }
    }
}

/// Leave to hold one file in memory, until it is dropped.
pub struct UploadTurn {
    _turn: Turn,
}

impl App {
    /// Call it before reading a file. Whoever may not send that kind takes no turn from others.
    pub async fn upload_turn(&self, caller: &Caller, kind: FileKind) -> Result<UploadTurn> {
        let merchant = caller.require(kind.permission())?;
        Ok(UploadTurn { _turn: self.0.uploads.turn(Some(&merchant)).await? })
    }
}
