//! The periods of pandas, which are stored as counts from 1970.

use crate::data::cell::month_named;
use crate::data::row::Stored;
use crate::reserving::YearEnd;

/// What a column of periods counts. Like Runoff, pandas names a fiscal year for the year in which
/// it ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Frequency {
    Years(YearEnd),
    Quarters(YearEnd),
    Months,
    /// Days or parts of them, so many to a day.
    Ticks(i64),
    /// Such as weeks, which may straddle the end of a month.
    Other,
}

impl Frequency {
    /// From the name and the metadata of an Arrow extension type, if that is one of periods.
    pub fn of_extension(name: &[u8], metadata: &[u8]) -> Option<Frequency> {
        (name == b"pandas.period").then(|| {
            let metadata: serde_json::Value = serde_json::from_slice(metadata).unwrap_or_default();
            let frequency = metadata["freq"].as_str().and_then(Frequency::named);
            frequency.unwrap_or(Frequency::Other)
        })
    }

    /// The capitals `A`, `H`, `T`, `S`, `L`, `U` and `N` are from before pandas 2.2.
    fn named(name: &str) -> Option<Frequency> {
        const SECONDS: i64 = 86_400;
        let (unit, last_month) = name.split_once('-').unwrap_or((name, "DEC"));
        let year_end = || YearEnd::new(month_named(last_month)?);
        Some(match unit {
            "Y" | "A" => Frequency::Years(year_end()?),
            "Q" => Frequency::Quarters(year_end()?),
            "M" => Frequency::Months,
            "D" => Frequency::Ticks(1),
            "h" | "H" => Frequency::Ticks(24),
            "min" | "T" => Frequency::Ticks(24 * 60),
            "s" | "S" => Frequency::Ticks(SECONDS),
            "ms" | "L" => Frequency::Ticks(SECONDS * 1_000),
            "us" | "U" => Frequency::Ticks(SECONDS * 1_000_000),
            "ns" | "N" => Frequency::Ticks(SECONDS * 1_000_000_000),
            _ => return None,
        })
    }

    /// The year end on which the periods' names depend.
    pub fn year_end(self) -> Option<YearEnd> {
        match self {
            Frequency::Years(year_end) | Frequency::Quarters(year_end) => Some(year_end),
            _ => None,
        }
    }

    /// A period as pandas writes it in a CSV file. One of any other kind is no date and no number.
    pub(super) fn cell(self, count: i128) -> Stored {
        let year_and_part = |parts: i128| {
            let year = count.div_euclid(parts).saturating_add(1970);
            (year, count.rem_euclid(parts) + 1)
        };
        let text = match self {
            // This is how pandas marks a period that is missing.
            _ if count == i128::from(i64::MIN) => String::new(),
            Frequency::Years(_) => return Stored::Number(year_and_part(1).0 as f64),
            Frequency::Quarters(_) => {
                let (year, quarter) = year_and_part(4);
                format!("{year}Q{quarter}")
            }
            Frequency::Months => {
                let (year, month) = year_and_part(12);
                format!("{year}-{month:02}")
            }
            Frequency::Ticks(_) | Frequency::Other => format!("pandas period {count}"),
        };
        Stored::Text(text.into())
    }
}
