//! Reports as single HTML files, which load nothing from elsewhere.

mod bridge;
mod explanations;
#[cfg(feature = "python")]
mod fragment;
mod markup;
mod prose;
mod review;
mod segments;
pub mod tables;

pub use bridge::{bridge_sections, bridges};
pub use explanations::{Numbering, explanation};
#[cfg(feature = "python")]
pub use fragment::fragment;
pub use markup::{STYLE_SHEET, escape};
pub use review::review;
