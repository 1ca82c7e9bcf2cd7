//! Takes data frames from Python, through the Arrow C stream.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

use arrow_array::ffi_stream::{FFI_ArrowArrayStream, RecordBatchStreamReader};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use super::problems::raised;
use crate::embed;

#[pyclass(frozen, module = "runoff._native")]
pub struct Frames(pub embed::Frames);

#[pymethods]
impl Frames {
    #[new]
    fn new() -> Frames {
        Frames(embed::Frames::default())
    }

    fn insert(&self, folder: PathBuf, name: &str, capsule: &Bound<PyCapsule>) -> PyResult<()> {
        let pointer = capsule.pointer_checked(Some(c"arrow_array_stream"))?;
        // SAFETY: by Arrow's PyCapsule interface, a capsule of this name holds a stream. This moves
        // the stream out, and leaves one that is marked as released.
        let stream = unsafe { FFI_ArrowArrayStream::from_raw(pointer.as_ptr().cast()) };
        let unreadable = |why: &str| embed::Frames::unreadable(name, why);
        let insert = || match RecordBatchStreamReader::try_new(stream) {
            Ok(reader) => self.0.insert(&folder, name, reader),
            Err(error) => Err(unreadable(&error.to_string())),
        };
        // The stream's maker may have threads of its own that call Python.
        let inserted = capsule.py().detach(|| {
            let outcome = catch_unwind(AssertUnwindSafe(insert));
            outcome.unwrap_or_else(|_| Err(unreadable("its arrays are not laid out as Arrow's")))
        });
        inserted.map_err(raised)
    }

    fn unread(&self) -> Vec<String> {
        self.0.unread()
    }

    fn snapshot(&self) -> Frames {
        Frames(self.0.snapshot())
    }

    fn restore(&self, snapshot: &Frames) {
        self.0.restore(&snapshot.0);
    }
}
