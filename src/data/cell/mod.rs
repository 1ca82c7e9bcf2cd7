//! What the text of a cell means.

mod age;
mod convention;
mod date;
mod date_column;
mod date_parts;
mod month_labels;
mod number;
mod number_column;
mod r_names;
mod spelling;
mod words;
mod zone;

pub use age::AgeColumn;
pub use convention::Notation;
pub use date::{DateOrPeriod, Day};
pub use date_column::{DateColumn, is_date_or_period};
pub use month_labels::{LabelMeaning, MonthLabels};
pub use number_column::{LARGEST, NumberColumn, is_number, number_in};
pub use r_names::{has_r_prefix, starts_with_r_year};
pub use spelling::{SERIAL_DATES, YEARS, iso, month_named, time_of_day};
pub use words::{
    CLOSED_WORDS, FALSE_WORDS, MISSING_WORDS, OPEN_WORDS, TRUE_WORDS, is_closed, is_error,
    is_missing, is_only_total, is_total, names_a_sum, refuse_error, simplified, truth,
};
pub use zone::{is_time_in_utc, zone_warning};
