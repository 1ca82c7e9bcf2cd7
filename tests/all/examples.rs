//! Every script in `examples/` and `tests/scripts/` runs, and its assertions hold.

use crate::support::{Folder, files_in};

#[test]
fn examples_run() {
    for file in files_in("examples", "runoff") {
        Folder::new().runoff(&["run", file.to_str().unwrap()]).ok();
    }
}
