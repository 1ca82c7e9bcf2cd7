//! Long files, with one figure or one transaction in each row. They are streamed, never held.
//!
//! A `Plan` says what a declaration wants. Threads turn batches of rows into entries (`parse`), and
//! a `LongReader` adds them to a `Tally` in the order of the file. At the end, a `Survey` of the
//! tally gives the axes, and `triangle` or `series` lays the figures out.

mod amount;
mod blank_triangle;
mod cell_numbers;
mod claim;
mod claim_warnings;
mod claims;
mod closes;
mod conflicts;
mod entry;
mod file_layout;
mod finish;
mod frames;
mod held_rows;
mod histories;
mod keys;
mod known_dates;
mod known_keys;
mod labels;
mod outline;
mod padding;
mod parse;
mod particulars;
mod payments;
mod plan;
pub mod rates;
mod reader;
mod readers;
mod roles;
mod row_values;
mod series;
mod subtotals;
mod sums;
mod survey;
mod tally;
mod triangle;
mod worked_figure;

pub use conflicts::checked_plan;
pub use file_layout::names_valuations;
pub use parse::{BatchParser, ParsedBatch};
pub use plan::{Count, Plan, Repeats, is_long};
pub use reader::LongReader;
pub use roles::{DateParts, Roles};
pub use sums::Sums;
