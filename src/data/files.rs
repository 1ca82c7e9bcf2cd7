//! Where scripts and data are read from.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::source::SharedFrame;
use super::walk::{Folders, walk};

/// The contents of a file, such as a `File` or a `Cursor<Vec<u8>>`.
pub trait Bytes: Read + Seek + Send {}

impl<T: Read + Seek + Send> Bytes for T {}

/// Where scripts and data come from, such as the disk, a git revision or memory.
pub trait Files: Send + Sync {
    /// Whether a path may be read or written at all.
    fn permits(&self, _: &Path) -> io::Result<()> {
        Ok(())
    }

    /// The contents of a file. An error of kind `NotFound` says that there is none.
    fn open(&self, path: &Path) -> io::Result<Box<dyn Bytes>>;

    /// As `open`, for a file that may turn out to have no bearing on the run.
    #[doc(hidden)]
    fn peek(&self, path: &Path) -> io::Result<Box<dyn Bytes>> {
        self.open(path)
    }

    /// The data frame that stands in for a file, if one does.
    #[doc(hidden)]
    fn frame(&self, _: &Path) -> Option<SharedFrame> {
        None
    }

    /// One name for all the paths that lead to a file, so that it is included only once.
    fn identity(&self, path: &Path) -> PathBuf {
        tidy(path)
    }

    /// The files that a pattern with `*`, `?` or `[…]` matches below `folder`, in order of name.
    /// Runoff's own sources match in upper or lower case.
    fn matching(&self, folder: &Path, pattern: &str) -> io::Result<Vec<PathBuf>>;
}

/// The machine's own files.
pub struct Disk;

impl Files for Disk {
    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| tidy(path))
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Bytes>> {
        // A pipe or a device could block for ever, and would not give the same figures twice.
        if !path.metadata()?.is_file() {
            return Err(io::Error::other("it is not an ordinary file"));
        }
        Ok(Box::new(File::open(path)?))
    }

    fn matching(&self, folder: &Path, pattern: &str) -> io::Result<Vec<PathBuf>> {
        walk(self, folder, pattern)
    }
}

impl Folders for Disk {
    fn names_in(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        let folder = Path::new(".").join(folder);
        if !folder.is_dir() {
            return Ok(Vec::new());
        }
        let entries = folder.read_dir()?;
        entries.map(|entry| Ok(entry?.file_name())).collect()
    }

    fn real_folder(&self, path: &Path) -> io::Result<Option<PathBuf>> {
        let path = Path::new(".").join(path);
        Ok(path.is_dir().then(|| self.identity(&path)))
    }

    fn has(&self, path: &Path) -> io::Result<bool> {
        Ok(path.symlink_metadata().is_ok())
    }
}

/// A path without its `.` and `..` steps, as far as that can be done without the disk.
pub fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if tidy.file_name().is_some() => {
                tidy.pop();
            }
            part => tidy.push(part),
        }
    }
    tidy
}

/// With links followed, for a file or a folder that may not be there yet.
pub fn real_path(path: &Path) -> PathBuf {
    let whole = std::path::absolute(Path::new(".").join(path)).unwrap_or_else(|_| path.into());
    let from_existing = whole.ancestors().find_map(|above| {
        let real = above.canonicalize().ok()?;
        Some(real.join(whole.strip_prefix(above).ok()?))
    });
    tidy(&from_existing.unwrap_or(whole))
}

/// The disk within one folder.
pub struct Confined {
    root: PathBuf,
}

impl Confined {
    pub fn to(root: &Path) -> io::Result<Confined> {
        root.read_dir()?;
        Ok(Confined {
            root: root.canonicalize()?,
        })
    }

    /// Whether a path stays within the root. `None` if this ancestor of it does not exist.
    fn holds(&self, path: &Path, ancestor: &Path) -> Option<bool> {
        let real = ancestor.canonicalize().ok()?;
        let rest = path.strip_prefix(ancestor).ok()?;
        let next_step = rest.iter().next();
        let is_broken_link = next_step.is_some_and(|next| real.join(next).is_symlink());
        let ends_inside = tidy(&real.join(rest)).starts_with(&self.root);
        Some(real.starts_with(&self.root) && !is_broken_link && ends_inside)
    }
}

impl Files for Confined {
    /// The answer for a path outside is the same whether or not anything is there.
    fn permits(&self, path: &Path) -> io::Result<()> {
        let whole = std::path::absolute(Path::new(".").join(path))?;
        let is_inside = whole
            .ancestors()
            .find_map(|ancestor| self.holds(&whole, ancestor));
        if is_inside == Some(true) {
            return Ok(());
        }
        Err(io::Error::new(
            io::ErrorKind::PermissionDenied,
            "it lies outside the folder that `--root` allows",
        ))
    }

    fn identity(&self, path: &Path) -> PathBuf {
        Disk.identity(path)
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Bytes>> {
        self.permits(path).and_then(|()| Disk.open(path))
    }

    fn matching(&self, folder: &Path, pattern: &str) -> io::Result<Vec<PathBuf>> {
        self.permits(&folder.join(pattern))?;
        walk(self, folder, pattern)
    }
}

/// No link is followed out to be searched.
impl Folders for Confined {
    fn names_in(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        self.permits(folder).and_then(|()| Disk.names_in(folder))
    }

    fn real_folder(&self, path: &Path) -> io::Result<Option<PathBuf>> {
        self.permits(path).map_err(|error| {
            io::Error::new(error.kind(), format!("{}: {error}", path.display()))
        })?;
        Disk.real_folder(path)
    }

    fn has(&self, path: &Path) -> io::Result<bool> {
        self.permits(path).and_then(|()| Disk.has(path))
    }
}

/// Remembers which files were read.
pub struct Logged {
    inner: Arc<dyn Files>,
    log: Mutex<Log>,
}

#[derive(Clone, Default)]
struct Log {
    opened: BTreeSet<PathBuf>,
    missed: BTreeSet<PathBuf>,
    patterns: BTreeSet<(PathBuf, String)>,
}

impl Logged {
    pub fn new(inner: Arc<dyn Files>) -> Logged {
        Logged {
            inner,
            log: Mutex::default(),
        }
    }

    pub fn opened(&self) -> Vec<PathBuf> {
        self.log().opened.iter().cloned().collect()
    }

    /// Every file that a run would read if it were there now.
    pub fn sought(&self) -> BTreeSet<PathBuf> {
        let Log {
            opened,
            missed,
            patterns,
        } = self.log().clone();
        let matched = patterns
            .iter()
            .flat_map(|(folder, pattern)| self.inner.matching(folder, pattern).unwrap_or_default());
        opened.into_iter().chain(missed).chain(matched).collect()
    }

    fn log(&self) -> std::sync::MutexGuard<'_, Log> {
        self.log.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Files for Logged {
    fn permits(&self, path: &Path) -> io::Result<()> {
        self.inner.permits(path)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.inner.identity(path)
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Bytes>> {
        let file = self.inner.open(path);
        if file.is_ok() {
            self.log().opened.insert(path.into());
        } else {
            self.log().missed.insert(path.into());
        }
        file
    }

    fn peek(&self, path: &Path) -> io::Result<Box<dyn Bytes>> {
        self.inner.peek(path)
    }

    fn frame(&self, path: &Path) -> Option<SharedFrame> {
        let frame = self.inner.frame(path)?;
        self.log().opened.insert(path.into());
        Some(frame)
    }

    fn matching(&self, folder: &Path, pattern: &str) -> io::Result<Vec<PathBuf>> {
        self.log().patterns.insert((folder.into(), pattern.into()));
        self.inner.matching(folder, pattern)
    }
}
