//! What has changed since the last commit: the scripts' lines, and the reserve.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::state::{Refusal, Workbench};
use super::version::{Texts, texts_of};
use crate::data::tidy;
use crate::embed::comparison::{Comparison, OldVersion, open_commit};
use crate::embed::session::Session;
use crate::eval;
use crate::report::workbench::file_diff;

const LAST_COMMIT: &str = "HEAD";
const CONTEXT_LINES: usize = 2;

/// It holds nothing of the workbench, so that its slow work delays no click.
pub struct Changes {
    session: Session,
    path: PathBuf,
    of: Option<String>,
    texts: Texts,
}

/// A file's name from the folder of a script.
pub fn name_beside(script: &Path, file: &Path) -> String {
    let (folder, file) = (tidy(script.parent().unwrap_or(script)), tidy(file));
    let name = pathdiff::diff_paths(&file, folder).unwrap_or(file);
    name.to_string_lossy().replace('\\', "/")
}

impl Workbench {
    pub fn changes(&self) -> Changes {
        Changes {
            session: self.session.clone(),
            path: self.path.clone(),
            of: self.current.measured_as.clone(),
            texts: self.current.texts(),
        }
    }
}

impl Changes {
    /// In HTML. Empty if no script has changed.
    pub fn diff(&self) -> Result<String, Refusal> {
        let help = "Commit the scripts to git, and this panel will show what changes after that.";
        let committed = open_commit(&self.session, &self.path, LAST_COMMIT);
        let (revision, old_path) = committed.map_err(|error| error.help(help))?;
        let mut session = eval::Session::new(Arc::new(revision));
        let old_script = session.load(&old_path);
        let old = texts_of(&old_script, &session.sources);

        let mut files = BTreeMap::<String, [&str; 2]>::new();
        for (side, (script, texts)) in [(&old_path, &old), (&self.path, &self.texts)]
            .into_iter()
            .enumerate()
        {
            for (path, text) in texts {
                files.entry(name_beside(script, path)).or_default()[side] = text;
            }
        }
        let diffs = files
            .iter()
            .map(|(name, [before, after])| file_diff(name, before, after, CONTEXT_LINES));
        Ok(diffs.collect())
    }

    /// In HTML, as `runoff diff --base HEAD` has it.
    pub fn bridge(&self) -> Result<String, Refusal> {
        let old = OldVersion::Commit(LAST_COMMIT);
        Ok(Comparison::new(&self.session, old, &self.path, self.of.as_deref())?.html_sections()?)
    }
}
