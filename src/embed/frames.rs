//! The disk, with data frames in the place of some files.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use arrow_array::RecordBatchReader;

use super::problems::{Error, Result};
use crate::data::{ArrowFrame, Bytes, Disk, Files, Folders, SharedFrame, real_path, walk};

/// Its copies share their frames.
#[derive(Clone, Default)]
pub struct Frames {
    by_real_path: Arc<Mutex<BTreeMap<PathBuf, StandIn>>>,
}

#[derive(Clone)]
struct StandIn {
    name: String,
    frame: SharedFrame,
    is_read: bool,
}

impl Frames {
    /// Puts a frame in the place of the file that a script in `folder` calls `name`.
    pub fn insert(&self, folder: &Path, name: &str, stream: impl RecordBatchReader) -> Result<()> {
        let frame = ArrowFrame::read(stream).map_err(|why| Frames::unreadable(name, &why))?;
        let stand_in = StandIn {
            name: name.into(),
            frame: SharedFrame(Arc::new(frame)),
            is_read: false,
        };
        let path = real_path(&folder.join(name.replace('\\', "/")));
        // To free a frame may take a lock of its maker's, so that is not done under this one.
        let replaced = self.all().insert(path, stand_in);
        match replaced.filter(|other| other.name != name) {
            None => Ok(()),
            Some(other) => {
                let message = format!("{} and {name} are one file, with two frames", other.name);
                Err(Error::bad_command(message).help("Use one name for it."))
            }
        }
    }

    pub fn unreadable(name: &str, why: &str) -> Error {
        Error::cannot_read(format!("cannot read the data frame for {name}: {why}"))
    }

    /// The names of the frames that nothing has asked for.
    pub fn unread(&self) -> Vec<String> {
        let all = self.all();
        let unread = all.values().filter(|stand_in| !stand_in.is_read);
        unread.map(|stand_in| stand_in.name.clone()).collect()
    }

    /// The frames as they are now, which later changes do not reach.
    pub fn snapshot(&self) -> Frames {
        Frames {
            by_real_path: Arc::new(Mutex::new(self.all().clone())),
        }
    }

    pub fn restore(&self, snapshot: &Frames) {
        let frames = snapshot.all().clone();
        let replaced = std::mem::replace(&mut *self.all(), frames);
        drop(replaced);
    }

    fn all(&self) -> MutexGuard<'_, BTreeMap<PathBuf, StandIn>> {
        let all = self.by_real_path.lock();
        all.unwrap_or_else(PoisonError::into_inner)
    }

    fn is_frame(&self, path: &Path) -> bool {
        self.all().contains_key(&real_path(path))
    }

    /// The next step from a folder to each frame below it.
    fn steps_from(&self, folder: &Path) -> Vec<OsString> {
        let folder = real_path(folder);
        let step = |path: &PathBuf| Some(path.strip_prefix(&folder).ok()?.iter().next()?.into());
        self.all().keys().filter_map(step).collect()
    }
}

impl Files for Frames {
    fn identity(&self, path: &Path) -> PathBuf {
        Disk.identity(path)
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Bytes>> {
        if self.is_frame(path) {
            let why = "a data frame can stand in only for a file of data";
            return Err(io::Error::other(why));
        }
        Disk.open(path)
    }

    fn frame(&self, path: &Path) -> Option<SharedFrame> {
        let mut all = self.all();
        let stand_in = all.get_mut(&real_path(path))?;
        stand_in.is_read = true;
        Some(stand_in.frame.clone())
    }

    fn matching(&self, folder: &Path, pattern: &str) -> io::Result<Vec<PathBuf>> {
        walk(self, folder, pattern)
    }
}

impl Folders for Frames {
    fn names_in(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        let mut names = [Disk.names_in(folder)?, self.steps_from(folder)].concat();
        names.sort();
        names.dedup();
        Ok(names)
    }

    fn real_folder(&self, path: &Path) -> io::Result<Option<PathBuf>> {
        let of_frames = || (!self.steps_from(path).is_empty()).then(|| real_path(path));
        Ok(Disk.real_folder(path)?.or_else(of_frames))
    }

    fn has(&self, path: &Path) -> io::Result<bool> {
        Ok(Disk.has(path)? || self.is_frame(path) || !self.steps_from(path).is_empty())
    }
}
