//! The files as they would be after an edit.

use std::io::{self, Cursor};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::data::{Bytes, Files, tidy};
use crate::edit::FileEdit;

pub struct Overlay {
    pub files: Arc<dyn Files>,
    pub edit: FileEdit,
}

impl Overlay {
    fn is_edited(&self, path: &Path) -> bool {
        self.files.identity(path) == self.files.identity(&self.edit.path)
    }
}

impl Files for Overlay {
    fn permits(&self, path: &Path) -> io::Result<()> {
        self.files.permits(path)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.files.identity(path)
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Bytes>> {
        if !self.is_edited(path) {
            return self.files.open(path);
        }
        let text = self.edit.after.clone().ok_or(io::ErrorKind::NotFound)?;
        Ok(Box::new(Cursor::new(text)))
    }

    fn matching(&self, folder: &Path, pattern: &str) -> io::Result<Vec<PathBuf>> {
        let mut found = self.files.matching(folder, pattern)?;
        match (&self.edit.before, &self.edit.after) {
            (_, None) => found.retain(|path| !self.is_edited(path)),
            (None, _) if matches(folder, pattern, &self.edit.path) => {
                found.push(self.edit.path.clone());
                found.sort_by_key(|path| tidy(path));
            }
            _ => {}
        }
        Ok(found)
    }
}

fn matches(folder: &Path, pattern: &str, path: &Path) -> bool {
    let folder = glob::Pattern::escape(&folder.to_string_lossy());
    let whole = tidy(&Path::new(&folder).join(pattern));
    let options = glob::MatchOptions {
        require_literal_separator: true,
        ..glob::MatchOptions::new()
    };
    glob::Pattern::new(&whole.to_string_lossy())
        .is_ok_and(|whole| whole.matches_path_with(&tidy(path), options))
}
