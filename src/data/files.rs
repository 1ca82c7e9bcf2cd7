//! The one door through which scripts and data are read.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

/// Where files come from: the disk, a confined folder or a git revision.
pub trait Files: Send + Sync {
    fn open(&self, path: &Path) -> io::Result<File>;

    /// The files that a pattern with `*`, `?` or `[…]` matches below `folder`, in order of name.
    fn matching(&self, folder: &Path, pattern: &str) -> io::Result<Vec<PathBuf>>;
}

pub struct Disk;

impl Files for Disk {
    fn open(&self, path: &Path) -> io::Result<File> {
        // A pipe or a device could block for ever, and would not give the same figures twice.
        if !path.metadata()?.is_file() {
            return Err(io::Error::other("it is not an ordinary file"));
        }
        File::open(path)
    }

    fn matching(&self, folder: &Path, pattern: &str) -> io::Result<Vec<PathBuf>> {
        let whole = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(pattern);
        let paths = glob::glob(&whole.to_string_lossy()).map_err(io::Error::other)?;
        paths.map(|path| path.map_err(io::Error::from)).collect()
    }
}
