//! Parts of the reserve, and provisions beside it.

pub mod expense;
pub mod late_claims;
pub mod reopened;
pub mod split;
