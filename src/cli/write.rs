//! Writes a file whole or not at all.

use std::io::{self, Write};
use std::path::Path;

use crate::embed::{Error, Session};

/// What to do if the file is already there.
#[derive(Clone, Copy, PartialEq)]
pub enum Existing {
    Keep,
    Replace,
}

/// The folder that holds a file, which is `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// If the folder cannot be made, writing the file says why.
pub fn make_folder_of(session: &Session, path: &Path) {
    if session.permits(path).is_ok() {
        let _ = std::fs::create_dir_all(folder_of(path));
    }
}

pub fn write_whole(
    session: &Session,
    path: &Path,
    content: &[u8],
    existing: Existing,
) -> Result<(), Error> {
    let refusal = |cause: String| {
        Error::cannot_write(format!("{} cannot be written: {cause}", path.display()))
    };
    session
        .permits(path)
        .map_err(|error| refusal(error.to_string()))?;
    write(path, content, existing).map_err(|error| {
        let help = match error.kind() {
            io::ErrorKind::NotFound => "Make its folder first, or choose another.",
            io::ErrorKind::AlreadyExists => "Choose another name.",
            _ => {
                "Check that you may write there and that no other program has it open, or choose \
                 another name."
            }
        };
        refusal(error.kind().to_string()).help(help)
    })
}

pub fn delete(session: &Session, path: &Path) -> Result<(), Error> {
    let deleted = session
        .permits(path)
        .and_then(|()| std::fs::remove_file(path));
    deleted.map_err(|error| {
        let message = format!("{} cannot be deleted: {}", path.display(), error.kind());
        Error::cannot_write(message).help("Check that no other program has it open.")
    })
}

fn write(path: &Path, content: &[u8], existing: Existing) -> io::Result<()> {
    // A link stays a link, and the file that it leads to is replaced.
    let path = path.canonicalize().unwrap_or_else(|_| path.into());
    let mut builder = tempfile::Builder::new();
    // A temporary file is private, but this one is to be like any other that the user makes.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut file = builder.tempfile_in(folder_of(&path))?;
    if let (Existing::Replace, Ok(old)) = (existing, path.metadata()) {
        if old.is_dir() {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        if !old.is_file() || old.permissions().readonly() {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        file.as_file().set_permissions(old.permissions())?;
    }
    file.write_all(content)?;
    file.as_file().sync_all()?;
    match existing {
        Existing::Keep => file.persist_noclobber(&path)?,
        Existing::Replace => file.persist(&path)?,
    };
    Ok(())
}
