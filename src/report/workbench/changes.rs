//! What an edit does to a file, line by line.

use similar::{ChangeTag, TextDiff};

use crate::report::html::escape;

/// Empty if the texts are the same. `context` is the number of unchanged lines round each change.
pub fn file_diff(name: &str, before: &str, after: &str, context: usize) -> String {
    // Git may store other line ends than it checks out.
    let [before, after] = [before, after].map(|text| Vec::from_iter(text.lines()));
    let diff = TextDiff::from_slices(&before, &after);
    let mut groups = Vec::new();
    for group in diff.grouped_ops(context) {
        let mut lines = String::new();
        for change in group
            .iter()
            .flat_map(|operation| diff.iter_changes(operation))
        {
            let tag = match change.tag() {
                ChangeTag::Delete => "del",
                ChangeTag::Insert => "ins",
                ChangeTag::Equal => "samp",
            };
            lines += &format!("<{tag}>{}\n</{tag}>", escape(change.value()));
        }
        groups.push(format!("<pre>{lines}</pre>"));
    }
    if groups.is_empty() {
        return String::new();
    }
    format!(
        "<div class=diff><h4>{}</h4>{}</div>",
        escape(name),
        groups.concat()
    )
}
