//! The data files and books that the kept results rest on.

use std::sync::Arc;
use std::time::SystemTime;

use crate::data::{Files, Logged};
use crate::embed::stamp::{Stamps, stamps};

pub struct DataFiles {
    pub files: Arc<Logged>,
    /// Each as it was when it was first read.
    seen: Stamps,
}

impl DataFiles {
    pub fn new(files: &Arc<dyn Files>) -> DataFiles {
        DataFiles {
            files: Arc::new(Logged::new(files.clone())),
            seen: Stamps::new(),
        }
    }

    /// Does some work that reads through `files`.
    pub fn reading<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let (started, sought) = (SystemTime::now(), self.files.sought());
        let result = work();
        let during_work = started..=SystemTime::now();
        for (path, stamp) in stamps(&self.files.sought() - &sought) {
            // One that changed while it was being read must be read again.
            let stamp = stamp.filter(|stamp| !during_work.contains(&stamp.modified));
            self.seen.entry(path).or_insert(stamp);
        }
        result
    }

    pub fn have_changed(&self) -> bool {
        stamps(self.files.sought()) != self.seen
    }
}
