//! The extension module `runoff._native`, on which the package in `python/runoff/` is built.
//! `python/runoff/_native.pyi` gives its types.

mod frames;
mod problems;
mod prompt;
mod review;
mod value;
mod warehouse;
mod work;

use std::ffi::OsString;

use pyo3::prelude::*;

// As in the binary. It serves this library alone, and not the rest of the process.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Runs the `runoff` command, and gives its exit status.
#[pyfunction]
fn command(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| crate::cli::run_command(arguments))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_class::<frames::Frames>()?;
    module.add_class::<prompt::Prompt>()?;
    module.add_class::<warehouse::Queries>()?;
    module.add_class::<review::Review>()?;
    module.add_class::<value::Value>()
}
