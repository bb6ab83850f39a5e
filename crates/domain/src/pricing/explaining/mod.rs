//! Step 4: saying why the other promotions gave nothing, and what would earn more.

mod english;
mod hints;
pub(super) mod report;
