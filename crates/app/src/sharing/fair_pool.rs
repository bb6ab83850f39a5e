//! A resource that merchants take parts of, and for which nobody waits.
//!
//! A merchant gets more only while it holds less than `ratio` times what is free. With a ratio of 4
//! and 100 places, one merchant can have 80. Ten that flood together have about 10 each, and still
//! leave 2 for anyone else. A fixed share would be used up by the second.

use std::sync::Arc;

use foldhash::HashMap;
use haggle_domain::MerchantId;
use parking_lot::Mutex;

/// None stands for all who have not signed in.
pub(crate) type Holder = Option<MerchantId>;

pub(crate) struct FairPool {
    size: usize,
    ratio: usize,
    taken: Mutex<Taken>,
}

#[derive(Default)]
struct Taken {
    in_all: usize,
    by: HashMap<Holder, usize>,
}

/// It goes back to its pool when it is dropped.
pub(crate) struct Part {
    pool: Arc<FairPool>,
    holder: Holder,
    amount: usize,
}

impl FairPool {
    pub(crate) fn new(size: usize, ratio: usize) -> Arc<Self> {
        Arc::new(Self { size, ratio, taken: Mutex::default() })
    }

    /// None if the holder has its share already.
    pub(crate) fn try_take(self: &Arc<Self>, holder: &Holder, amount: usize) -> Option<Part> {
        let mut taken = self.taken.lock();
        self.has_room(&taken, holder).then(|| self.add(&mut taken, holder, amount))
    }

    /// For what exists already, and can only be counted.
    pub(crate) fn take(self: &Arc<Self>, holder: &Holder, amount: usize) -> Part {
        self.add(&mut self.taken.lock(), holder, amount)
    }

    /// Never of one that holds nothing.
    pub(crate) fn has_had_its_share(&self, holder: &Holder) -> bool {
        let taken = self.taken.lock();
        taken.by.contains_key(holder) && !self.has_room(&taken, holder)
    }

    fn has_room(&self, taken: &Taken, holder: &Holder) -> bool {
        let free = self.size.saturating_sub(taken.in_all);
        taken.by.get(holder).copied().unwrap_or_default() < free.saturating_mul(self.ratio)
    }

    fn add(self: &Arc<Self>, taken: &mut Taken, holder: &Holder, amount: usize) -> Part {
        taken.in_all += amount;
        *taken.by.entry(holder.clone()).or_default() += amount;
        Part { pool: self.clone(), holder: holder.clone(), amount }
    }
}

impl Drop for Part {
    fn drop(&mut self) {
        let mut taken = self.pool.taken.lock();
        taken.in_all -= self.amount;
        match taken.by.get_mut(&self.holder) {
            Some(held) if *held > self.amount => *held -= self.amount,
            _ => drop(taken.by.remove(&self.holder)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn flood(pool: &Arc<FairPool>, merchants: usize) -> Vec<Part> {
        let holders = (0..merchants).map(|n| Some(MerchantId::from_stored(&n.to_string())));
        holders.cycle().take(1_000).filter_map(|holder| pool.try_take(&holder, 1)).collect()
    }

    #[test]
    fn merchants_that_flood_leave_room_for_one_more() {
        let pool = FairPool::new(100, 4);
        assert_eq!(flood(&pool, 1).len(), 80);
        let ten = flood(&pool, 10);
        assert_eq!(ten.len(), 98);
        assert!(pool.try_take(&None, 1).is_some());
        drop(ten);
        assert!(pool.taken.lock().by.is_empty());
    }
}
