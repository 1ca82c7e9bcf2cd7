//! The workings that open from a report's figures. Each is stored once, and refers to others by
//! number.

use indexmap::IndexMap;
use serde_json::{Value as Json, json};

use crate::audit::explain::step;
use crate::diagnostic::Sources;
use crate::report::audit::explain::Description;
use crate::value::{At, Figures};

/// About 4 MB of workings. A portfolio has more, and keeps those that come first.
const MAX_BYTES: usize = 4_000_000;
const MAX_FIGURES: usize = 60_000;

/// Gives each figure of a page the number under which its explanation is found.
pub trait Numbering {
    /// `None` if there is no room for it.
    fn number_for(&mut self, figures: &Figures, at: At) -> Option<usize>;
}

/// A figure's heading, its lines, and the numbers of its terms.
pub fn explanation(
    figures: &Figures,
    at: At,
    sources: &Sources,
    numbering: &mut dyn Numbering,
) -> Json {
    let (node, terms) = step(figures, at);
    let description = Description::of(&node, sources, true);
    let number = |(figures, at): &(Figures, At)| json!(numbering.number_for(figures, *at));
    let terms: Json = terms.iter().map(number).collect();
    json!([description.heading, description.lines, terms])
}

pub struct Explanations<'a> {
    sources: &'a Sources,
    /// Keyed by their `id` and place. A figure's number is its position here.
    figures: IndexMap<(usize, At), Figures>,
    /// The explanation of each figure so far, in JSON.
    entries: Vec<String>,
    bytes: usize,
    /// Whether some figure has gone without its working, for lack of room.
    pub is_full: bool,
}

impl<'a> Explanations<'a> {
    pub fn new(sources: &'a Sources) -> Explanations<'a> {
        Explanations {
            sources,
            figures: IndexMap::new(),
            entries: Vec::new(),
            bytes: 0,
            is_full: false,
        }
    }

    /// It explains nothing.
    #[cfg(feature = "python")]
    pub fn without_room(sources: &'a Sources) -> Explanations<'a> {
        Explanations {
            bytes: usize::MAX,
            ..Explanations::new(sources)
        }
    }

    /// Explains the figures numbered so far, and all that they rest on, the nearest first.
    pub fn write_pending(&mut self) {
        while let Some((&(_, at), figures)) = self.figures.get_index(self.entries.len()) {
            if self.bytes > MAX_BYTES {
                self.is_full = true;
                return;
            }
            let entry = explanation(&figures.clone(), at, self.sources, self);
            // With no `<` in it, no text can end the element that holds it.
            let entry = entry.to_string().replace('<', "\\u003c");
            self.bytes += entry.len();
            self.entries.push(entry);
        }
    }

    pub fn html(&self) -> String {
        format!(
            "<dialog id=why aria-label=Explanation>\
            <form method=dialog><button>Close</button></form><div></div></dialog>\n\
            <script type=application/json id=workings>[{}]</script>\n<script>\n{}</script>",
            self.entries.join(",\n"),
            include_str!("report.js")
        )
    }
}

impl Numbering for Explanations<'_> {
    fn number_for(&mut self, figures: &Figures, at: At) -> Option<usize> {
        let key = (figures.id(), at);
        if self.bytes > MAX_BYTES || self.figures.len() > MAX_FIGURES {
            let known = self
                .figures
                .get_index_of(&key)
                .filter(|&number| number < self.entries.len());
            self.is_full |= known.is_none();
            return known;
        }
        let (number, _) = self.figures.insert_full(key, figures.clone());
        Some(number)
    }
}
