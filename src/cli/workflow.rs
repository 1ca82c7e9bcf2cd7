//! The GitHub workflow that `runoff init` writes.

use std::path::{Path, PathBuf};

use crate::embed::{real_path, tidy};

const TEMPLATE: &str = include_str!("../../examples/review.yml");
const FOLDER: &str = ".github/workflows";

pub struct Workflow {
    pub path: PathBuf,
    pub text: String,
    pub is_in_repository: bool,
}

impl Workflow {
    /// GitHub looks only at the top of a repository. Outside any, `folder` is taken for the top.
    pub fn for_review(folder: &Path, script: &str) -> Workflow {
        let real = real_path(folder);
        let top = real.ancestors().find(|above| above.join(".git").exists());
        let Some(top) = top.filter(|top| *top != real) else {
            return Workflow {
                path: tidy(&folder.join(FOLDER).join("review.yml")),
                text: TEMPLATE.into(),
                is_in_repository: top.is_some(),
            };
        };
        let below_top = real.iter().skip(top.iter().count());
        let steps: Vec<_> = below_top.map(|step| step.to_string_lossy()).collect();
        let inside = steps.join("/");
        // Each review in a repository has a workflow of its own.
        let file_name = inside.replace(|letter: char| !letter.is_alphanumeric(), "-");
        let path = top.join(FOLDER).join(format!("review-{file_name}.yml"));
        // A path that starts with a dash would be taken for a flag.
        let start = if inside.starts_with('-') { "./" } else { "" };
        let text = TEMPLATE
            .replacen(
                &quoted(script),
                &quoted(&format!("{start}{inside}/{script}")),
                1,
            )
            .replacen(
                &quoted("Review"),
                &quoted(&format!("Review {file_name}")),
                1,
            );
        Workflow {
            path: pathdiff::diff_paths(&path, real_path(Path::new("."))).unwrap_or(path),
            text,
            is_in_repository: true,
        }
    }
}

/// A JSON string is also one in YAML. GitHub would take `${{` in it for the start of an expression.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text.replace("${{", "${{ '${{' }}")).to_string()
}
