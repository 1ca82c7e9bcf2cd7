//! A choice, as the page sends it.

use serde::Deserialize;

use crate::edit::Action;

#[derive(Clone, Deserialize)]
pub struct Choice {
    /// The version of the scripts that the page was showing.
    pub version: u64,
    pub class: Option<String>,
    pub block: String,
    pub action: Action,
    #[serde(default)]
    pub reason: String,
}

impl Choice {
    pub fn differs_only_in_reason(&self, other: &Choice) -> bool {
        (&self.class, &self.block, &self.action) == (&other.class, &other.block, &other.action)
    }
}
