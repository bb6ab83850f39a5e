//! Making things on a second core, a little ahead of whoever uses them in order.

use std::sync::mpsc::{channel, sync_channel};
use std::thread;

/// Batches made and not yet used. More would only take memory.
const BATCHES_AHEAD: usize = 4;

/// `next_batch` gives an empty one at the end.
pub(super) fn work_ahead<T: Send>(
    mut next_batch: impl FnMut() -> Vec<T> + Send,
    mut visit: impl FnMut(&T),
) {
    let was_spawned = thread::scope(|scope| {
        let ((made, to_use), (used, to_free)) = (sync_channel(BATCHES_AHEAD), channel());
        let next_batch = &mut next_batch;
        let maker = thread::Builder::new().spawn_scoped(scope, move || {
            let batches = std::iter::repeat_with(next_batch).take_while(|it| !it.is_empty());
            // Freeing a cart costs a fair part of making it, so that is done here too.
            let _ = batches.map(|batch| made.send(batch)).try_for_each(|sent| {
                to_free.try_iter().for_each(drop::<Vec<T>>);
                sent
            });
        });
        for batch in to_use {
            batch.iter().for_each(&mut visit);
            let _ = used.send(batch);
        }
        maker.is_ok()
    });
    if !was_spawned {
        let batches = std::iter::repeat_with(next_batch).take_while(|it| !it.is_empty());
        batches.flatten().for_each(|made| visit(&made));
    }
}
