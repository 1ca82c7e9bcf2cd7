//! Some files as they would be if one of them held another text.

use std::io::{self, Cursor};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::files::{Bytes, Files};
use super::source::SharedFrame;

pub struct Replaced {
    files: Arc<dyn Files>,
    identity: PathBuf,
    text: String,
}

impl Replaced {
    pub fn new(files: Arc<dyn Files>, path: &Path, text: &str) -> Replaced {
        Replaced {
            identity: files.identity(path),
            files,
            text: text.into(),
        }
    }
}

impl Files for Replaced {
    fn identity(&self, path: &Path) -> PathBuf {
        self.files.identity(path)
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Bytes>> {
        if self.identity(path) == self.identity {
            return Ok(Box::new(Cursor::new(self.text.clone())));
        }
        self.files.open(path)
    }

    fn frame(&self, path: &Path) -> Option<SharedFrame> {
        self.files.frame(path)
    }

    fn matching(&self, folder: &Path, pattern: &str) -> io::Result<Vec<PathBuf>> {
        self.files.matching(folder, pattern)
    }
}
