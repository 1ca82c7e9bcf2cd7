//! The texts of scripts, and places in them.

use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

use crate::reserving::Citation;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(u32);

/// A stretch of a script, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn to(self, last: Span) -> Span {
        Span {
            end: last.end,
            ..self
        }
    }

    pub fn contains(self, other: Span) -> bool {
        self.file == other.file && self.start <= other.start && other.end <= self.end
    }
}

/// A script is far shorter than 4 GB, so its places fit.
impl From<Span> for Citation {
    fn from(span: Span) -> Citation {
        Citation([span.file.0, span.start as u32, span.end as u32])
    }
}

impl From<Citation> for Span {
    fn from(Citation([file, start, end]): Citation) -> Span {
        Span {
            file: FileId(file),
            start: start as usize,
            end: end as usize,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Source {
    /// What messages call it.
    pub name: String,
    /// Where the paths that it names start from.
    pub folder: PathBuf,
    pub text: Arc<str>,
}

impl Source {
    /// For the text of a file.
    pub fn path(&self) -> PathBuf {
        self.folder
            .join(self.name.rsplit('/').next().unwrap_or_default())
    }
}

/// Every script text in play: files, lines typed at the prompt and command-line expressions.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    texts: Vec<Arc<Source>>,
    /// Stretches of an earlier version of the script, each with where it now stands.
    moves: Arc<[(Span, Span)]>,
}

impl Sources {
    pub fn add(&mut self, name: impl Into<String>, folder: PathBuf, text: &str) -> FileId {
        self.texts.push(Arc::new(Source {
            name: name.into(),
            folder,
            text: text.into(),
        }));
        FileId(self.texts.len() as u32 - 1)
    }

    /// The script that was loaded first, which includes the others.
    pub fn first(&self) -> Option<&Source> {
        self.texts.first().map(Arc::as_ref)
    }

    pub fn get(&self, file: FileId) -> &Source {
        // A run that was only tried may have named a figure that it shared with this one.
        static GONE: LazyLock<Source> = LazyLock::new(Source::default);
        self.texts.get(file.0 as usize).map_or(&GONE, |text| text)
    }

    /// Roughly, in bytes.
    pub fn size(&self) -> usize {
        let size = |source: &Arc<Source>| size_of::<Source>() + source.text.len();
        self.texts.iter().map(size).sum()
    }

    /// Results that are kept from an earlier version of the script point at its text.
    pub fn set_moves(&mut self, moves: Vec<(Span, Span)>) {
        self.moves = moves.into();
    }

    /// The same stretch in the latest version.
    pub fn current(&self, span: Span) -> Span {
        let Some((then, now)) = self.moves.iter().find(|(then, _)| then.contains(span)) else {
            return span;
        };
        Span {
            file: now.file,
            start: now.start + (span.start - then.start),
            end: now.start + (span.end - then.start),
        }
    }

    pub fn text(&self, span: Span) -> &str {
        let whole = &self.get(span.file).text;
        whole.get(span.start..span.end).unwrap_or_default()
    }

    /// The text with its layout squeezed out.
    pub fn one_line(&self, span: Span) -> String {
        let words: Vec<&str> = self.text(span).split_whitespace().collect();
        words.join(" ")
    }

    /// Counted from 1.
    pub fn line(&self, span: Span) -> usize {
        let span = self.current(span);
        let before = self.get(span.file).text.bytes().take(span.start);
        before.filter(|&byte| byte == b'\n').count() + 1
    }

    /// As `place`, without the folder.
    pub fn short_place(&self, span: Span) -> String {
        let path = &self.get(span.file).name;
        // A file from a git commit lies in a folder such as `@1a2b3c4`.
        let old = if path.starts_with('@') { "old " } else { "" };
        let name = path.rsplit('/').next().unwrap_or(path);
        format!("{old}{name}:{}", self.line(span))
    }

    /// `reviews/motor.runoff:12`
    pub fn place(&self, span: Span) -> String {
        format!("{}:{}", self.get(span.file).name, self.line(span))
    }
}
