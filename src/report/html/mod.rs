//! Reports as single HTML files, which load nothing from elsewhere.

mod bridge;
mod explanations;
#[cfg(feature = "python")]
mod fragment;
mod markup;
mod prose;
mod review;
mod segments;
mod tables;

pub use bridge::bridges;
#[cfg(feature = "python")]
pub use fragment::fragment;
pub use markup::escape;
pub use review::review;
