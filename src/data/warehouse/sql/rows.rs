//! Gives each row of the table its state, its keys and its amount, as `long/parse.rs` does.

use super::amount::{self, Amount, says};
use super::cell::{Cells, key_of_day};
use super::condition::Writer;
use super::state::{EARLY, NO_AMOUNT, NO_CLAIM, NO_STATUS, NOT_A_DAY, SETTLED_EARLY};
use super::steps::{Named, Steps, case, flag, named, when_else};
use crate::data::cell::{CLOSED_WORDS, OPEN_WORDS};
use crate::data::long::{Plan, Repeats};
use crate::data::warehouse::dialect::Dialect;
use crate::data::warehouse::query::{Key, Query, Sign};
use crate::diagnostic::Result;

/// The names of the columns for a query's signs.
pub fn sign_names(query: &Query) -> Vec<String> {
    let numbers = 1..=query.signs().len();
    numbers.map(|number| format!("sign_{number}")).collect()
}

pub fn steps(query: &Query, dialect: Dialect) -> Result<Steps> {
    let mut rows = Rows {
        query,
        plan: &query.plan,
        cells: Cells::new(dialect),
        steps: Steps::from_table(query.table, dialect),
    };
    let amount = amount::of(rows.plan, &mut rows.cells, &rows.steps);
    let at_where = |problem| query.request.at_option("where", problem);
    let state = rows.state(&amount).map_err(at_where)?;
    let columns = rows.columns().map_err(at_where)?;
    let mut steps = rows.steps;
    rows.cells.write(&mut steps);
    steps.add("figures", vec![named("figure", amount.figure)]);
    steps.add("states", vec![named("state", state)]);
    steps.select("rows", columns);
    Ok(steps)
}

struct Rows<'a> {
    query: &'a Query<'a>,
    plan: &'a Plan,
    cells: Cells,
    steps: Steps,
}

impl Rows<'_> {
    /// The day that a key holds, unless its date comes in parts.
    fn day(&mut self, name: &str) -> Option<String> {
        let keys = self.query.keys();
        let key = keys.iter().find(|key| key.name == name)?;
        let has_parts = keys.iter().any(|key| key.name == format!("{name}_part"));
        (!has_parts).then(|| self.cells.day(&key.column.name))
    }

    /// Where the dates are not both days, the reader makes this check on the sums.
    fn is_early(&mut self) -> Option<String> {
        self.plan.form?;
        Some(format!(
            "{} < {}",
            self.day("valuation")?,
            self.day("origin")?
        ))
    }

    fn writer(&mut self) -> Option<Writer<'_>> {
        Some(Writer {
            condition: self.plan.condition.as_ref()?,
            year_end: self.plan.settings.year_end,
            cells: &mut self.cells,
        })
    }

    fn state(&mut self, amount: &Amount) -> Result<String> {
        let (plan, roles) = (self.plan, &self.plan.roles);
        let (mut untested, mut branches) = (Vec::new(), Vec::new());
        if let Some(mut writer) = self.writer() {
            let outcome = writer.test(&writer.condition.test)?;
            untested = outcome.faults;
            branches.push((format!("NOT {}", outcome.passes), "'out'".into()));
        }
        branches.extend(amount.faults.iter().cloned());
        if let (Some(is_early), Some(valuation)) = (self.is_early(), &roles.valuation) {
            let is_unused = format!("{is_early} AND {}", amount.is_empty);
            branches.push((is_unused, "'unused'".into()));
            branches.push((is_early, self.steps.fault(EARLY, valuation)));
        }
        let dating = match roles.valuation {
            None if plan.form.is_none() && plan.adds_up() => "origin",
            _ => "valuation",
        };
        if let (Some(as_at), Some(day)) = (plan.settings.as_at, self.day(dating)) {
            branches.push((format!("{day} > '{}'", as_at.last_day()), "'later'".into()));
        }
        branches.extend(self.claim_faults(amount));
        let state = case(&branches, "'kept'");
        Ok(match &untested[..] {
            [] => state,
            _ => format!("COALESCE({},\n    {state})", untested.join(",\n    ")),
        })
    }

    fn claim_faults(&mut self, amount: &Amount) -> Vec<(String, String)> {
        let roles = &self.plan.roles;
        let (reported, settled) = (self.day("valuation"), self.day("settled"));
        let mut faults = Vec::new();
        let Some(claim) = &roles.claim else {
            if let (Some(reported), Some(settled), Some(column)) =
                (reported, settled, &roles.settled)
            {
                let fault = self.steps.fault(SETTLED_EARLY, column);
                faults.push((format!("{settled} < {reported}"), fault));
            }
            return faults;
        };
        if let (Some(day), Some(column)) = (reported, &roles.valuation) {
            faults.push((
                format!("{day} IS NULL"),
                self.steps.fault(NOT_A_DAY, column),
            ));
        }
        if let (Some(day), Some(column)) = (settled, &roles.settled) {
            let is_missing = self.cells.is_missing(&column.name);
            let is_unreadable = format!("{day} IS NULL AND NOT {is_missing}");
            faults.push((is_unreadable, self.steps.fault(NOT_A_DAY, column)));
        }
        if let Some(column) = &roles.status {
            let words = [&OPEN_WORDS[..], &CLOSED_WORDS].concat();
            let is_known = says(&column.name, &words, &mut self.cells);
            faults.push((
                format!("NOT ({is_known})"),
                self.steps.fault(NO_STATUS, column),
            ));
        }
        let has_no_number = self.cells.is_missing(&claim.name);
        faults.push((has_no_number, self.steps.fault(NO_CLAIM, claim)));
        if let Some(value) = roles
            .value
            .as_ref()
            .filter(|_| !self.plan.settings.says_zero())
        {
            faults.push((amount.is_empty.clone(), self.steps.fault(NO_AMOUNT, value)));
        }
        faults
    }

    fn columns(&mut self) -> Result<Vec<Named>> {
        let (plan, keys) = (self.plan, self.query.keys());
        let mut columns = vec![named("state", "state")];
        for key in &keys {
            columns.push(named(&key.name, self.key(key)));
        }
        let figure = match plan.settings.says_zero() {
            true => "COALESCE(figure, 0)",
            false => "figure",
        };
        let if_kept = |then: &str, otherwise| when_else("state = 'kept'", then, otherwise);
        columns.extend([
            named("row_count", "1"),
            named("amount", if_kept(figure, "0")),
            named(
                "is_empty",
                flag(&format!("state = 'kept' AND {figure} IS NULL")),
            ),
            named(
                "moves",
                flag(if plan.count.is_some() {
                    "TRUE"
                } else {
                    "figure <> 0"
                }),
            ),
        ]);
        if let Some(claim) = &plan.roles.claim {
            columns.push(named("claim", if_kept(&self.cells.text(&claim.name), "''")));
            columns.push(named("moment", if_kept(&self.moment(), "''")));
        }
        for ((sign, _), name) in self.query.signs().into_iter().zip(sign_names(self.query)) {
            columns.push((name, flag(&self.sign(sign, &keys)?)));
        }
        Ok(columns)
    }

    /// A row that gives no figure keeps only the keys that the reader would look at.
    fn key(&mut self, key: &Key) -> String {
        let (plan, name) = (self.plan, &key.column.name);
        let text = match key.is_date() {
            true => self.cells.plain(name),
            false => self.cells.text(name),
        };
        let day = key.is_date().then(|| self.day(&key.name)).flatten();
        let cell = match &day {
            Some(day) => format!("COALESCE({}, {text})", key_of_day(day)),
            None if key.name == "currency" => self.cells.dialect.upper_case(&text),
            None => text,
        };
        let is_segment = key.name.starts_with("segment");
        let blank_if = match (&*key.name, day) {
            _ if is_segment && plan.others_are_zero => "state IN ('later', 'unused')".into(),
            _ if is_segment => "state IN ('later', 'unused', 'out')".into(),
            ("currency" | "settled" | "settled_part", _) => "state <> 'kept'".into(),
            ("valuation", _) if plan.others_are_zero => match self.is_early() {
                Some(is_early) => format!("state = 'out' AND {is_early}"),
                None => return cell,
            },
            _ if plan.others_are_zero => return cell,
            // The rows that are left out may show how far the table runs.
            ("valuation", _) if plan.settings.says_zero() => return cell,
            ("origin", _) if plan.settings.says_zero() && plan.roles.age.is_some() => return cell,
            // Labels such as `2024-03` take their meaning from every row, but days need none.
            (_, Some(day)) => format!("state = 'out' AND {day} IS NOT NULL"),
            (_, None) => return cell,
        };
        when_else(&blank_if, "''", &cell)
    }

    /// What puts a claim's rows in order.
    fn moment(&mut self) -> String {
        let plan = self.plan;
        let (Some(day), Some(column)) = (self.day("valuation"), &plan.roles.valuation) else {
            return "''".into();
        };
        if plan.balances && plan.repeats == Repeats::Sum {
            day
        } else if plan.balances || plan.roles.status.is_some() {
            format!("{day} || substr({}, 12)", self.cells.plain(&column.name))
        } else {
            key_of_day(&day)
        }
    }

    fn sign(&mut self, sign: Sign, keys: &[Key]) -> Result<String> {
        if let Sign::Utc(place) = sign {
            let is_near = self.cells.is_utc_near_month_end(&keys[place].column.name);
            return Ok(format!("state <> 'out' AND {is_near}"));
        }
        let Some(mut writer) = self.writer() else {
            return Ok("FALSE".into());
        };
        let condition = writer.condition;
        let name = |column: usize| &condition.columns[column].name;
        match sign {
            Sign::Label(place) if let Some((column, text)) = condition.labels().nth(place) => {
                writer.text(name(column), "=", text)
            }
            Sign::MissingWord(column) => Ok(format!("{} = 'NA'", writer.cells.text(name(column)))),
            _ => Ok("FALSE".into()),
        }
    }
}
