//! What becomes of a row. Besides these, a row may be `later` than the valuation, left `out` by
//! `where`, or `unused` because it is empty and comes before its origin.

/// A sum is `nil` in place of this, or `later nil`, if each of its rows is zero.
pub const KEPT: &str = "kept";

/// A state for which a pull is refused. It is followed by a colon and the column at fault.
pub struct Fault {
    pub name: &'static str,
    pub message: &'static str,
    pub help: &'static str,
}

macro_rules! faults {
    ($($constant:ident = $name:literal, $message:literal, $help:literal;)+) => {
        $(pub const $constant: &str = $name;)+
        pub const FAULTS: &[Fault] = &[$(Fault { name: $name, message: $message, help: $help }),+];
    };
}

faults! {
    UNTESTED = "untested", "`where` cannot compare a cell with its value",
        "Compare numbers with a number, dates with a date, and all else with text in quotes.";
    NOT_A_NUMBER = "not a number", "a cell is not a plain number",
        "Correct the cell. If the column holds text such as 1,234 or 12%, or is of the type `money`, cast it to `numeric` in a view.";
    PART_EMPTY = "part empty", "`value` needs a figure in a cell that is empty",
        "Fill it in, or say what an empty cell means, with `absent: \"zero\"` or `absent: \"missing\"`.";
    NO_RESULT = "no result", "`value` divides by zero or is too large to be a figure",
        "Correct the row, or leave it out with `where`.";
    EARLY = "early", "a date is earlier than the row's own start",
        "Correct one of the two dates, or leave such rows out with `where`.";
    NO_AMOUNT = "no amount", "a transaction has no amount",
        "Fill it in, or add `absent: \"zero\"` if an empty cell means zero.";
    NO_CLAIM = "no claim", "a row has no claim number",
        "Fill it in, or leave such rows out with `where`.";
    NOT_A_DAY = "not a day", "a claim's row is not dated to the day",
        "Fill it in, or give the column as dates in a view.";
    NO_STATUS = "no status", "a cell does not say open or closed",
        "Write Open, Reopened, Closed or Settled.";
    TWO_ORIGINS = "two origins", "a claim has another origin in another row",
        "Give all of a claim's rows one origin, or give separate claims separate numbers.";
    TWO_CURRENCIES = "two currencies", "a claim has another currency in another row",
        "Keep each claim's balances in one currency.";
    TWO_BALANCES = "two balances", "a claim has two balances at one time, and a table's rows have no order",
        "Name a column with times as `valuation`, or add `repeats: \"sum\"` if the rows add up.";
    TWO_STATUSES = "two statuses", "a claim is open and closed at one time, and a table's rows have no order",
        "Name a column with times as `valuation`, or keep each claim's last row of the day in a view.";
    SETTLED_EARLY = "settled early", "a claim was settled before it was reported",
        "Correct one of the dates.";
}
