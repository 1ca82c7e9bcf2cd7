//! Takes data frames from Python, through the Arrow C stream.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

use arrow_array::ffi_stream::{FFI_ArrowArrayStream, RecordBatchStreamReader};
use arrow_array::{RecordBatchIterator, RecordBatchReader};
use arrow_schema::ArrowError;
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

    /// Each capsule holds a stream of the frame's next rows.
    fn insert(
        &self,
        py: Python,
        folder: PathBuf,
        name: &str,
        capsules: Vec<Bound<PyCapsule>>,
    ) -> PyResult<()> {
        let streams: Vec<_> = capsules.iter().map(take_stream).collect::<PyResult<_>>()?;
        let unreadable = |why: &str| embed::Frames::unreadable(name, why);
        let insert = || match joined(streams) {
            Ok(reader) => self.0.insert(&folder, name, reader),
            Err(error) => Err(unreadable(&error.to_string())),
        };
        // The stream's maker may have threads of its own that call Python.
        let inserted = py.detach(|| {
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

fn take_stream(capsule: &Bound<PyCapsule>) -> PyResult<FFI_ArrowArrayStream> {
    let pointer = capsule.pointer_checked(Some(c"arrow_array_stream"))?;
    // SAFETY: by Arrow's PyCapsule interface, a capsule of this name holds a stream. This moves the
    // stream out, and leaves one that is marked as released.
    Ok(unsafe { FFI_ArrowArrayStream::from_raw(pointer.as_ptr().cast()) })
}

fn joined(streams: Vec<FFI_ArrowArrayStream>) -> Result<impl RecordBatchReader, ArrowError> {
    let readers = streams.into_iter().map(RecordBatchStreamReader::try_new);
    let readers: Vec<_> = readers.collect::<Result<_, _>>()?;
    let schema = readers.first().map(RecordBatchReader::schema);
    let is_shared = |schema: &_| readers.iter().all(|reader| reader.schema() == *schema);
    let unlike = || ArrowError::SchemaError("its chunks differ in their columns".into());
    let schema = schema.filter(is_shared).ok_or_else(unlike)?;
    Ok(RecordBatchIterator::new(
        readers.into_iter().flatten(),
        schema,
    ))
}
