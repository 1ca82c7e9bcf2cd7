//! Sums as a database gives them, which are exact to 15 places.

use std::fmt;

const PLACES: usize = 15;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Decimal(i128);

impl Decimal {
    /// Reads `-12.50`, or Spark's `0E-15`.
    pub fn parse(text: &str) -> Option<Decimal> {
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let units: i128 = format!("{whole}{fraction}").parse().ok()?;
        let power = i64::from(exponent.parse::<i16>().ok()?) + PLACES as i64;
        let power = u32::try_from(power - fraction.len() as i64).ok()?;
        units.checked_mul(10i128.checked_pow(power)?).map(Decimal)
    }

    pub fn plus(self, other: Decimal) -> Option<Decimal> {
        self.0.checked_add(other.0).map(Decimal)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let digits = format!("{:01$}", self.0.unsigned_abs(), PLACES + 1);
        let (whole, fraction) = digits.split_at(digits.len() - PLACES);
        let sign = if self.0 < 0 { "-" } else { "" };
        match fraction.trim_end_matches('0') {
            "" => write!(f, "{sign}{whole}"),
            fraction => write!(f, "{sign}{whole}.{fraction}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Decimal;

    #[test]
    fn each_database_s_spelling_is_written_one_way() {
        let written = |text| Decimal::parse(text).map(|decimal| decimal.to_string());
        assert_eq!(written("-0.500000000000000").as_deref(), Some("-0.5"));
        assert_eq!(written("0E-15").as_deref(), Some("0"));
        assert_eq!(written("1.20000000E-7").as_deref(), Some("0.00000012"));
        assert_eq!(written("1200").as_deref(), Some("1200"));
        assert_eq!(written("NaN"), None);
        assert_eq!(written("1e40"), None);
    }
}
