//! Does the engine's work on other threads, while Python's waits and listens for Ctrl-C.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{PoisonError, RwLock};
use std::time::Duration;

use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError};
use pyo3::prelude::*;

use super::problems::raised;
use crate::embed::{Error, hooks, with_large_stack};

const BETWEEN_LOOKS: Duration = Duration::from_millis(50);

/// All work holds this for reading. A stop holds for the whole process, so it is lifted only when
/// none is left that could have been cut short by it.
static AT_WORK: RwLock<()> = RwLock::new(());

/// Other Python threads run meanwhile.
pub fn attempt<T: Send>(py: Python, work: impl FnOnce() -> Result<T, Error> + Send) -> PyResult<T> {
    perform(py, work)?.map_err(raised)
}

/// As `attempt`, for work that has no error of its own.
pub fn perform<T: Send>(py: Python, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    py.detach(|| {
        // A pool that was kept would have no threads in a child of `multiprocessing`.
        let pool = rayon::ThreadPoolBuilder::new().build();
        let pool = pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
        let (sender, receiver) = mpsc::channel();
        let outcome = pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(unless_stopped(work))));
            loop {
                match receiver.recv_timeout(BETWEEN_LOOKS) {
                    Err(RecvTimeoutError::Timeout) => {}
                    received => return Ok(received.ok().flatten()),
                }
                if let Err(signalled) = Python::attach(|py| py.check_signals()) {
                    stop_all_work();
                    return Err(signalled);
                }
            }
        });
        outcome?.ok_or_else(|| PyKeyboardInterrupt::new_err(()))
    })
}

fn unless_stopped<T>(work: impl FnOnce() -> T) -> Option<T> {
    let _at_work = AT_WORK.read().unwrap_or_else(PoisonError::into_inner);
    let result = with_large_stack(work);
    (!hooks::is_interrupted()).then_some(result)
}

fn stop_all_work() {
    hooks::set_interrupted(true);
    let _all_stopped = AT_WORK.write().unwrap_or_else(PoisonError::into_inner);
    hooks::set_interrupted(false);
}
