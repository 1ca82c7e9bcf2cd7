//! `:save`, which replaces a file only on request, or if the file is the REPL's own work.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::write::{Existing, folder_of, write_whole};
use crate::embed::prompt::Prompt;
use crate::embed::{Error, Session};

/// What has been saved to each file.
#[derive(Default)]
pub struct Saved {
    written: HashMap<PathBuf, String>,
}

impl Saved {
    /// Gives notes on the script.
    pub fn save(
        &mut self,
        session: &Session,
        prompt: &mut Prompt,
        path: &Path,
        mut existing: Existing,
    ) -> Result<Vec<String>, Error> {
        let name = path.display();
        prompt.require_work()?;
        let target = in_real_folder(path)?;
        let saved_before = self.written.get(&target);
        let is_as_saved =
            |saved: &String| fs::read(&target).is_ok_and(|found| found == saved.as_bytes());
        if saved_before.is_some_and(is_as_saved) {
            existing = Existing::Replace;
        }
        if existing == Existing::Keep && target.symlink_metadata().is_ok() {
            let obstacle = match saved_before {
                Some(_) => "has changed since you saved it",
                None => "is already there",
            };
            let message = format!("{name} {obstacle}, so nothing was saved");
            let help = format!("Choose another name, or replace it with `:save! {name}`.");
            return Err(Error::cannot_write(message).help(help));
        }

        let script = prompt.to_script(&target)?;
        write_whole(session, path, script.text.as_bytes(), existing)?;
        self.written.insert(target, script.text);
        prompt.mark_saved();
        Ok(script.notes)
    }
}

/// The path of a file, with no links or `..` in the folder part.
fn in_real_folder(path: &Path) -> Result<PathBuf, Error> {
    let Some(file_name) = path.file_name().filter(|_| !path.is_dir()) else {
        let message = format!("{} is a folder", path.display());
        let help = "Add a file's name, such as `review.runoff`.";
        return Err(Error::cannot_write(message).help(help));
    };
    let folder = folder_of(path);
    let Ok(real_folder) = folder.canonicalize() else {
        let message = format!("there is no folder {}", folder.display());
        return Err(Error::cannot_write(message).help("Make it first, or choose another."));
    };
    Ok(real_folder.join(file_name))
}
