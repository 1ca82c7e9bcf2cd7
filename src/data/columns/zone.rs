//! The zone of a column of times. Parquet and Arrow store the times themselves in UTC.

use std::sync::atomic::{AtomicUsize, Ordering};

use chrono::{DateTime, Datelike, FixedOffset, NaiveTime, Offset, TimeDelta, TimeZone};
use chrono_tz::Tz;

use super::batch::Columns;
use super::column::{Column, Values};
use crate::data::fault::clipped;
use crate::data::row::Field;
use crate::diagnostic::{Code, Problem};

const SECONDS_A_DAY: i64 = 86_400;

#[derive(Clone, Copy)]
pub enum Zone {
    Named(Tz),
    Fixed(FixedOffset),
}

impl Zone {
    /// `None` for a name that is not known, and for UTC, which says nothing of local time.
    pub fn named(name: &str) -> Option<Zone> {
        const UTC: [&str; 6] = ["UTC", "UCT", "GMT", "Universal", "Zulu", "+00:00"];
        if UTC.contains(&name.trim_start_matches("Etc/")) {
            return None;
        }
        let named = name.parse().ok().map(Zone::Named);
        named.or_else(|| name.parse().ok().map(Zone::Fixed))
    }

    /// What clocks there showed, for a time that is counted from 1970 in so many ticks a day.
    pub fn local(self, count: i64, ticks: i64) -> i128 {
        let a_second = (ticks / SECONDS_A_DAY).max(1);
        let Some(moment) = DateTime::from_timestamp(count.div_euclid(a_second), 0) else {
            return count.into();
        };
        let offset = match self {
            Zone::Named(zone) => zone.offset_from_utc_datetime(&moment.naive_utc()).fix(),
            Zone::Fixed(offset) => offset,
        };
        i128::from(count) + i128::from(offset.local_minus_utc()) * i128::from(a_second)
    }
}

/// Looks out for times that are read in UTC, where local time could put them in another month.
pub struct ZoneWatch {
    /// The position of the first column that has any. It is past the last if none has.
    first: AtomicUsize,
}

impl Default for ZoneWatch {
    fn default() -> ZoneWatch {
        ZoneWatch {
            first: AtomicUsize::new(usize::MAX),
        }
    }
}

impl ZoneWatch {
    /// `in_utc` says of each column whether it is read in UTC, for want of a zone.
    pub fn note(&self, batch: &Columns, in_utc: impl Iterator<Item = bool>) {
        let is_in_doubt = |(is_in_utc, column): (bool, &Column)| {
            let has_times = match &column.values {
                Values::Dates { times, .. } => !times.is_empty(),
                _ => !column.is_left_out(),
            };
            let mut fields = (0..batch.row_count).map(|index| column.field(index));
            is_in_utc && has_times && fields.any(is_near_month_end)
        };
        let first_known = self.first.load(Ordering::Relaxed);
        let mut earlier = in_utc.zip(&batch.columns).take(first_known);
        if let Some(position) = earlier.position(is_in_doubt) {
            self.first.fetch_min(position, Ordering::Relaxed);
        }
    }

    pub fn warning<'a>(&self, mut names: impl Iterator<Item = &'a str>) -> Option<Problem> {
        let column = clipped(names.nth(self.first.load(Ordering::Relaxed))?);
        let message = format!(
            "column \"{column}\" is read in UTC, and some of its times are near a month's end"
        );
        let help = "In local time they may fall in another period. Export the column as dates, or \
            as times with no zone.";
        Some(Problem::warning(Code::TimeZone, message).help(help))
    }
}

/// Whether a moment in UTC falls in another month in some time zone. Midnight itself is taken for a
/// plain date.
fn is_near_month_end(field: Field) -> bool {
    let Field::Date(moment) = field else {
        return false;
    };
    let month_at = |hours| {
        moment
            .checked_add_signed(TimeDelta::hours(hours))
            .map(|there| there.month())
    };
    moment.time() != NaiveTime::MIN && month_at(-12) != month_at(14)
}
