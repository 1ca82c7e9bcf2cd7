//! Classes of business that a plain triangle cannot project.

pub mod latent;
pub mod policy_event;
pub mod warranties;
