//! Step 3: choosing among the sets of promotions that may go together.

pub(super) mod choice;
mod combinations;
mod competing;
mod in_turn;
mod options;
pub(super) mod run;
mod solo;
