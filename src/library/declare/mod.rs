//! How a function is declared, checked and called.

mod call;
mod function;
mod want;

pub use call::{Arguments, Call, Kinds, Slot};
pub use function::{Function, Need, Parameter, bind, many, optional, required};
pub use want::Want;
