//! Works on batches in parallel, and takes in the results in file order.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::{Batch, Source};
use crate::diagnostic::{Outcome, Problem};

/// A smaller file is read before threads could earn their keep.
pub const LARGE: u64 = 1 << 20;

struct Turn<M> {
    merge: M,
    next: usize,
    stopped: bool,
    problem: Option<Problem>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// `merge` also hears how far into the file the batch was, and returns false to stop.
/// Each thread holds one batch at a time, so memory does not grow with the file.
pub fn in_order<T>(
    source: &mut Source,
    parse: impl Fn(Batch) -> T + Sync,
    merge: impl FnMut(T, u64) -> bool + Send,
) -> Outcome<()> {
    let threads = if source.size < LARGE { 1 } else { rayon::current_num_threads().min(8) };
    let supply = Mutex::new((source, 0));
    let turn = Mutex::new(Turn { merge, next: 0, stopped: false, problem: None });
    let turned = Condvar::new();
    let work = || {
        loop {
            let (batch, position, index) = {
                let (source, count) = &mut *lock(&supply);
                *count += 1;
                (source.next(), source.position(), *count - 1)
            };
            let parsed = batch.map(|batch| batch.map(&parse));
            let waiting = turned.wait_while(lock(&turn), |turn| turn.next != index && !turn.stopped);
            let mut turn = waiting.unwrap_or_else(PoisonError::into_inner);
            if !turn.stopped {
                turn.stopped = match parsed {
                    Ok(parsed) => parsed.is_none_or(|parsed| !(turn.merge)(parsed, position)),
                    Err(problem) => {
                        turn.problem = Some(problem);
                        true
                    }
                };
            }
            turn.next += 1;
            turned.notify_all();
            if turn.stopped {
                return;
            }
        }
    };
    if threads == 1 {
        work()
    } else {
        rayon::in_place_scope(|scope| {
            (1..threads).for_each(|_| scope.spawn(|_| work()));
            work();
        });
    }
    lock(&turn).problem.take().map_or(Ok(()), Err)
}
