//! Two versions of a script, and the bridges from one's results to the other's.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::format::Format;
use super::problems::{Diagnostic, Error, Result};
use super::session::Session;
use crate::audit::bridge::{Bridge, PairedTargets, Versions, bridge, pair_targets};
use crate::audit::revision::Revision;
use crate::audit::target::Target;
use crate::diagnostic::{self, Code, Problem, Severity};
use crate::eval::{self, Run, Script};
use crate::report::formats::markdown;
use crate::report::{audit, html};

/// Where the old version is.
pub enum OldVersion<'a> {
    File(&'a Path),
    /// The same script and its data in a git branch, tag or commit.
    Commit(&'a str),
}

pub struct Comparison {
    /// Has loaded both scripts, and run neither.
    session: eval::Session,
    scripts: Versions<Script>,
    targets: Vec<Versions<Target>>,
    warnings: Vec<Problem>,
    /// The result to bridge. If absent, each `reserves` exhibit is bridged.
    of: Option<String>,
}

impl Comparison {
    /// Runs both versions. It is an error if either has one.
    pub fn new(
        session: &Session,
        old: OldVersion,
        new: &Path,
        of: Option<&str>,
    ) -> Result<Comparison> {
        let (revision, old) = match old {
            OldVersion::File(path) => (None, path.to_path_buf()),
            OldVersion::Commit(name) => {
                let (revision, path) = open_commit(session, new, name)?;
                (Some(Arc::new(revision)), path)
            }
        };
        let mut session = match &revision {
            Some(revision) => eval::Session::new(revision.clone()),
            None => session.interpreter(),
        };
        let scripts = Versions {
            old: reading_old(revision.as_deref(), || session.load_afresh(&old)),
            new: session.load_afresh(new),
        };
        let old_run = reading_old(revision.as_deref(), || session.clone().run(&scripts.old));
        let new_run = session.clone().run(&scripts.new);

        let mut problems = problems_to_report(&old_run, &new_run);
        if let Some(revision) = revision {
            problems.extend(revision.warnings());
        }
        if problems.iter().any(Problem::is_error) {
            return Err(Error::of_all(&problems, &session.sources));
        }

        let PairedTargets { in_both, in_one } = pair_targets(
            Target::shown(&scripts.old, &old_run),
            Target::shown(&scripts.new, &new_run),
        );
        if of.is_none() {
            problems.extend(in_one.iter().map(not_in_both));
        }
        Ok(Comparison {
            session,
            scripts,
            targets: in_both,
            warnings: problems,
            of: of.map(String::from),
        })
    }

    pub fn warnings(&self) -> Vec<Diagnostic> {
        Diagnostic::all(&self.warnings, &self.session.sources)
    }

    pub fn render(&mut self, format: Format) -> Result<String> {
        let bridges = self.bridges()?;
        let script = self.scripts.new.file();
        let sources = &self.session.sources;
        let lay_out = |bridge| audit::bridge::exhibit(bridge, script, sources, format.detail());
        let not_compared = self.not_compared();
        // A pull request's reader sees the Markdown and not the warnings.
        let caveats = audit::bridge::caveats(&not_compared).filter(|_| format == Format::MARKDOWN);
        Ok(format.write(
            || audit::bridge::json(&bridges, &not_compared, sources),
            || caveats.into_iter().chain(bridges.iter().map(lay_out)),
        ))
    }

    /// Why there is no bridge, for a reader who sees only the Markdown.
    pub fn failure_as_markdown(error: &Error) -> String {
        let reasons = error.problems().iter().map(Diagnostic::message).collect();
        markdown::exhibit(&audit::bridge::failure(reasons))
    }

    /// What the bridges cannot show.
    fn not_compared(&self) -> Vec<String> {
        let warnings = self.warnings.iter();
        let gaps = warnings.filter(|warning| warning.code == Code::NotCompared);
        gaps.map(|warning| warning.message.clone()).collect()
    }

    /// A page with a waterfall chart for each bridge. `versions` says what is compared.
    pub fn html(&mut self, versions: &str) -> Result<String> {
        let bridges = self.bridges()?;
        let script = self.scripts.new.file();
        Ok(html::bridges(
            &bridges,
            &self.not_compared(),
            versions,
            script,
            &self.session.sources,
        ))
    }

    /// As `html`, for a part of another page.
    pub fn html_sections(&mut self) -> Result<String> {
        let (bridges, script) = (self.bridges()?, self.scripts.new.file());
        Ok(html::bridge_sections(
            &bridges,
            &self.not_compared(),
            script,
            &self.session.sources,
        ))
    }

    fn bridges(&mut self) -> Result<Vec<Bridge>> {
        let bridges = self.try_bridges();
        bridges.map_err(|problem| Error::of(problem, &self.session.sources))
    }

    fn try_bridges(&mut self) -> diagnostic::Result<Vec<Bridge>> {
        if let Some(expression) = &self.of {
            // Each version needs a copy of its own, since a name is known by its place.
            self.targets = vec![Versions {
                old: Target::parse(&mut self.session, expression)?,
                new: Target::parse(&mut self.session, expression)?,
            }];
        }
        if self.targets.is_empty() {
            return Err(Target::none_shown(
                "name the result, as in `--of booked.ultimate`",
            ));
        }
        let bridge_of = |targets| bridge(&self.session, &self.scripts, targets);
        self.targets.iter().map(bridge_of).collect()
    }
}

/// The commit's files, and the path of the script among them.
pub(super) fn open_commit(
    session: &Session,
    script: &Path,
    commit: &str,
) -> Result<(Revision, PathBuf)> {
    if let Err(error) = session.permits(script) {
        let message = format!("{} cannot be read: {error}", script.display());
        return Err(Error::cannot_read(message));
    }
    Revision::open(session.files.clone(), script, commit).map_err(Error::unplaced)
}

fn reading_old<T>(revision: Option<&Revision>, read: impl FnOnce() -> T) -> T {
    match revision {
        Some(revision) => revision.reading_old(read),
        None => read(),
    }
}

/// The old version's warnings are past mending, and the assertions are for `runoff run` to report.
fn problems_to_report(old: &Run, new: &Run) -> Vec<Problem> {
    let is_no_failure = |problem: &&Problem| problem.severity != Severity::Failure;
    let of_old = old.problems.iter().filter(|problem| problem.is_error());
    let of_new = new.problems.iter().filter(is_no_failure);
    of_old.chain(of_new).cloned().collect()
}

fn not_in_both(target: &Target) -> Problem {
    let title = &target.title;
    let message = format!("only one version shows \"{title}\", so it has no bridge");
    Problem::warning(Code::NotCompared, message).at(target.expr.span)
}
