//! Every code in use: the promotions' own, and their pools of single-use ones.

mod add;
mod batch_list;
mod batches;
mod disable;
mod find;
mod list;
mod loose;

pub use batch_list::Batch;
use diesel::RunQueryDsl;
use diesel::sql_types::{Bool, Nullable, Text};
use haggle_domain::{Code, CodeStatus, CodeTerms, CustomerId, OrderId, PromotionId, uuid_id};
use jiff::Timestamp;
pub use list::CodeFilter;
pub(crate) use loose::loose_column;

use crate::columns::{Id, Instant, sql};
use crate::connection::{Connection, on_backend};
use crate::statement::Statement;
use crate::{Error, Session};

uuid_id!(
    /// The codes of one `GenerateCodes` or `ImportCodes` call.
    BatchId
);

/// The part of a [`StoredCode`] that every single-use code has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PoolCode {
    pub code: Code,
    pub promotion_id: PromotionId,
    pub batch_id: BatchId,
    /// The held or committed order that has it.
    pub order_id: Option<OrderId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StoredCode {
    pub code: Code,
    pub promotion_id: PromotionId,
    /// None for a promotion's own code.
    pub batch_id: Option<BatchId>,
    /// The held or committed order that has it.
    pub order_id: Option<OrderId>,
    /// It is disabled also if its batch is.
    pub terms: CodeTerms,
    /// Its batch is not finished, so it is taken but does not work.
    pub is_pending: bool,
}

impl StoredCode {
    pub fn is_single_use(&self) -> bool {
        self.batch_id.is_some()
    }

    pub fn status(&self, at: Timestamp) -> CodeStatus {
        self.terms.status(self.order_id.is_some(), at)
    }

    pub fn into_pool_code(self) -> Option<PoolCode> {
        let Self { code, promotion_id, batch_id, order_id, .. } = self;
        Some(PoolCode { code, promotion_id, batch_id: batch_id?, order_id })
    }
}

/// Of the code `c`. Null unless it has a batch, and that is finished.
const BATCH_IS_DISABLED: &str = "(SELECT b.disabled FROM code_batches b \
    WHERE b.merchant_id = c.merchant_id AND b.id = c.batch_id AND b.state = 'FINISHED')";

type Columns = (
    Text,
    sql::Id,
    Nullable<sql::Id>,
    Nullable<Text>,
    Nullable<Text>,
    Nullable<sql::Instant>,
    Bool,
    Nullable<Bool>,
);
type Row =
    (String, Id, Option<Id>, Option<String>, Option<String>, Option<Instant>, bool, Option<bool>);

fn read_row(
    (code, promotion, batch, order, customer, expiry, disabled, batch_disabled): Row,
) -> StoredCode {
    let terms =
        CodeTerms::new(customer.as_deref().map(CustomerId::from_stored), expiry.map(|at| at.0));
    StoredCode {
        code: Code::from_stored(&code),
        promotion_id: PromotionId(promotion.0),
        batch_id: batch.map(|id| BatchId(id.0)),
        order_id: order.as_deref().map(OrderId::from_stored),
        terms: terms.disabled_if(disabled || batch_disabled == Some(true)),
        is_pending: batch.is_some() && batch_disabled.is_none(),
    }
}

/// `from` is the rest of the query, in which the codes are called `c`.
fn select_from(from: &str) -> String {
    format!(
        "SELECT c.code, c.promotion_id, c.batch_id, c.order_id, c.customer_id, c.expires_at, \
         c.disabled, {BATCH_IS_DISABLED} FROM {from}"
    )
}

impl Session<'_> {
    fn load_codes(&mut self, select: Statement<'_, Columns>) -> Result<Vec<StoredCode>, Error> {
        let rows: Vec<Row> = on_backend!(self.conn, conn => select.load(conn))?;
        Ok(rows.into_iter().map(read_row).collect())
    }

    /// The table as `c`. SQLite keeps no statistics, and so is told which index to use.
    fn codes_through(&self, index: &str) -> String {
        match *self.conn {
            Connection::Postgres(_) => "codes c".to_owned(),
            Connection::Sqlite(_) => format!("codes c INDEXED BY {index}"),
        }
    }
}
