//! What a reviewer or an auditor asks of a script. `report` lays the answers out.

pub mod bridge;
pub mod explain;
mod git;
pub mod judgments;
pub mod record;
pub mod revision;
pub mod sensitivity;
mod snapshot;
pub mod strict;
pub mod target;
#[cfg(test)]
mod tests;
pub mod trial;
