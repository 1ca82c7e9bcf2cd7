//! Tells that a file on the disk has changed, without reading it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

#[derive(PartialEq)]
pub struct Stamp {
    pub modified: SystemTime,
    length: u64,
}

/// `None` for a file that is not there.
pub type Stamps = BTreeMap<PathBuf, Option<Stamp>>;

pub fn stamps(paths: BTreeSet<PathBuf>) -> Stamps {
    let stamped = |path: PathBuf| (path.clone(), stamp(&path));
    paths.into_iter().map(stamped).collect()
}

fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = path.metadata().ok()?;
    Some(Stamp {
        modified: metadata.modified().ok()?,
        length: metadata.len(),
    })
}
