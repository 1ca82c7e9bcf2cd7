//! The interpreter and its statements.

mod accept;
mod as_at;
mod assertion;
mod assumption;
mod block;
mod column_list;
mod coverage;
mod declare;
mod exchange;
mod execute;
mod expand;
mod expression;
mod history;
mod last_review;
mod load;
mod omissions;
mod pull;
mod reuse;
mod review;
mod run;
mod session;
mod set;
mod sums;
mod tabulate;
#[cfg(test)]
mod tests;

pub use exchange::rates_option;
pub use reuse::Results;
pub use run::{Accepted, Run, Shown};
pub use session::Session;

pub use crate::syntax::Script;
