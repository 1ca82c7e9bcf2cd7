//! What a declaration asks of a table, whatever the dialect.

use std::cmp::Ordering;
use std::sync::Arc;

use crate::data::long::{Plan, Repeats, checked_plan, is_long};
use crate::data::request::{ColumnName, Filter, Request, Setting};
use crate::diagnostic::{Code, Problem, Result};
use crate::reserving::{Grain, Month};

/// Each is a column of the query's result.
const MOST_LABELS: usize = 500;

pub struct Query<'a> {
    pub request: &'a Request,
    pub table: &'a str,
    pub plan: Plan,
}

/// A column of the result that says which rows a sum is of.
pub struct Key {
    pub name: String,
    pub column: ColumnName,
}

impl Key {
    pub fn is_date(&self) -> bool {
        matches!(&*self.name, "origin" | "valuation" | "settled")
    }
}

/// Something that the query looks out for in every row, because a file would get a warning for it.
#[derive(Clone, Copy)]
pub enum Sign {
    /// By its place among the condition's labels.
    Label(usize),
    /// `NA`, by the place of its column among the condition's.
    MissingWord(usize),
    /// A time in UTC near a month's end, by the place of its column among the keys.
    Utc(usize),
}

/// Text as an extract has it, on one line.
pub fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

impl<'a> Query<'a> {
    pub fn of(request: &'a Request) -> Result<Query<'a>> {
        if !is_long(request) {
            let message = "a warehouse gives only triangles and series, from a figure in each row";
            let help = "Name the columns with `origin`, `valuation` and `value`. Keep a small table, \
                such as one of rates, in a file.";
            return Err(Problem::error(Code::BadOption, message).help(help));
        }
        refuse_options(request)?;
        let query = Query {
            request,
            table: request.table.as_deref().unwrap_or_default(),
            plan: checked_plan(request)?,
        };
        query.check_names()?;
        Ok(query)
    }

    fn check_names(&self) -> Result<()> {
        let parts: Vec<&str> = self.table.split('.').collect();
        if parts.len() > 3 || !parts.into_iter().all(can_be_quoted) {
            let help = "Write it as \"table\", \"schema.table\" or \"catalogue.schema.table\".";
            return Err(Problem::error(Code::BadOption, "this is not a table's name").help(help));
        }
        let mut columns = self.plan.roles.all();
        if let Some(column) = columns.find(|column| !can_be_quoted(&column.name)) {
            let message = format!("a query cannot name the column {}", quoted(&column.name));
            let problem = Problem::error(Code::BadOption, message);
            return Err(column.at(problem.help("Give the column another name in a view.")));
        }
        let labels = self.plan.condition.iter().flat_map(|it| it.labels());
        if labels.count() > MOST_LABELS {
            let message = format!("a query's `where` can name at most {MOST_LABELS} texts");
            let problem =
                Problem::error(Code::OverLimit, message).help("Choose the rows in a view.");
            return Err(self.request.at_option("where", problem));
        }
        Ok(())
    }

    pub fn is_capped(&self) -> bool {
        self.plan.cap.is_some() || self.plan.excess.is_some()
    }

    /// Otherwise the sums stay in their currencies, so that new rates need no new pull.
    pub fn converts(&self) -> bool {
        self.is_capped() && self.plan.roles.currency.is_some()
    }

    /// Whether dates may be gathered into quarters, at the end of any of which a run may then stop.
    pub fn suits_quarters(&self) -> bool {
        let settings = &self.plan.settings;
        let ends_quarter = |month: Month| month.since(settings.a_year_end()) % 3 == 0;
        let cutoff = settings.cutoff.filter(|_| self.plan.form.is_none());
        ![settings.grain, settings.development_grain].contains(&Some(Grain::Month))
            && settings.as_at.into_iter().chain(cutoff).all(ends_quarter)
    }

    pub fn keys(&self) -> Vec<Key> {
        let (roles, parts) = (&self.plan.roles, &self.plan.roles.date_parts);
        let named = [
            ("origin", Some(&roles.origin)),
            ("origin_part", parts.origin.first()),
            ("valuation", roles.valuation.as_ref()),
            ("valuation_part", parts.valuation.first()),
            ("age", roles.age.as_ref()),
            ("settled", roles.settled.as_ref()),
            ("settled_part", parts.settled.first()),
            ("currency", roles.currency.as_ref()),
        ];
        let named = named.into_iter();
        let named = named.filter_map(|(name, column)| Some((name.to_string(), column?)));
        let segments = (1..).zip(&roles.segments);
        let segments = segments.map(|(number, column)| (format!("segment_{number}"), column));
        let key = |(name, column): (String, &ColumnName)| Key {
            name,
            column: column.clone(),
        };
        named.chain(segments).map(key).collect()
    }

    /// The figures of each row of the result.
    pub fn measures(&self) -> Vec<&'static str> {
        let measures = [
            ("row_count", true),
            ("amount", true),
            // Rows that do not add up give their lowest as `amount`.
            ("highest", !self.plan.adds_up()),
            // What the amount would be if its claims had no other currency, for a book.
            ("alone", self.converts()),
            // How many claims have their last row here, and are left with a balance.
            ("standing", self.plan.balances),
        ];
        let used = measures.into_iter().filter(|measure| measure.1);
        used.map(|measure| measure.0).collect()
    }

    /// The columns of the result, but for its signs.
    pub fn headings(&self) -> Vec<String> {
        let mut headings = vec!["state".to_string()];
        headings.extend(self.keys().into_iter().map(|key| key.name));
        headings.extend(self.measures().into_iter().map(String::from));
        headings
    }

    /// Each with the words that an extract has for it.
    pub fn signs(&self) -> Vec<(Sign, String)> {
        let mut signs = Vec::new();
        if let Some(condition) = &self.plan.condition {
            let name = |column: usize| quoted(&condition.columns[column].name);
            for (place, (column, text)) in condition.labels().enumerate() {
                let words = format!("{} in {}", quoted(text), name(column));
                signs.push((Sign::Label(place), words));
            }
            for column in condition.compared_with_empty() {
                let words = format!("NA in {}", name(column));
                signs.push((Sign::MissingWord(column), words));
            }
        }
        for (place, key) in self.keys().iter().enumerate() {
            if key.is_date() {
                let words = format!("UTC near a month's end in {}", quoted(&key.column.name));
                signs.push((Sign::Utc(place), words));
            }
        }
        signs
    }

    /// All that decides the result but the valuation date, an option to a line. Extracts are matched
    /// by this and not by their SQL, so that the SQL can be improved.
    pub fn description(&self) -> Vec<String> {
        let (plan, roles, settings) = (&self.plan, &self.plan.roles, &self.plan.settings);
        let column = |column: &Option<ColumnName>| column.as_ref().map(|it| quoted(&it.name));
        let lower = |word: String| word.to_lowercase();
        let value = match &plan.formula {
            Some(formula) => Some(formula.with_columns(quoted).to_string()),
            None => column(&roles.value),
        };
        let rows = match plan.form {
            _ if plan.balances && plan.repeats == Repeats::Sum => "balances that add up in a day",
            _ if plan.balances => "balances",
            Some(_) if plan.holds_movements => "a triangle's movements",
            Some(_) if plan.adds_up() => "a triangle's figures, added up",
            Some(_) => "a triangle's figures",
            None if plan.adds_up() => "a series' figures, added up",
            None => "a series' figures",
        };
        let filter = match self.request.choice("where").map(|choice| &choice.setting) {
            Some(Setting::Filter(filter)) => Some(written(filter)),
            _ => None,
        };
        let mut rates = Vec::from_iter(self.rates().iter().map(|(currency, worth)| {
            format!("{} {worth}", quoted(&currency.to_ascii_uppercase()))
        }));
        rates.sort();
        // Which of a claim's settlement dates stands depends on the date itself.
        let dates = [settings.as_at, settings.cutoff].map(|it| it.map(Month::last_day));
        let dates = dates.map(|date| date.map_or("any date".into(), |date| date.to_string()));
        let picks_settlements = roles.claim.is_some() && roles.settled.is_some();
        let absent = |is_zero| if is_zero { "zero" } else { "missing" }.to_string();
        let options = [
            ("rows", Some(rows.to_string())),
            ("value", value),
            ("count", plan.count.map(|it| lower(format!("{it:?}")))),
            ("where", filter),
            ("others", plan.others_are_zero.then(|| "zero".into())),
            ("absent", settings.absent_is_zero.map(absent)),
            ("claim", column(&roles.claim)),
            ("status", column(&roles.status)),
            ("cap", plan.cap.map(|cap| cap.to_string())),
            ("excess", plan.excess.map(|excess| excess.to_string())),
            ("rates", self.converts().then(|| rates.join(", "))),
            ("origin_grain", settings.grain.map(|it| it.name().into())),
            ("year_end", Some(settings.year_end.month().to_string())),
            ("as_at", picks_settlements.then(|| dates.join(", "))),
        ];
        let keys = self.keys().into_iter();
        let keys = keys.map(|key| format!("{}: {}", key.name, quoted(&key.column.name)));
        let options = options.into_iter();
        keys.chain(options.filter_map(|(name, value)| Some(format!("{name}: {}", value?))))
            .collect()
    }

    /// As the script gives them, even where the request wants one currency alone.
    pub fn rates(&self) -> Vec<(Arc<str>, f64)> {
        let rates = crate::data::long::rates::of(self.request).unwrap_or_default();
        let pairs = rates.into_iter().map(|rate| (rate.currency, rate.worth));
        pairs.collect()
    }
}

/// Spark would fill in `${…}`, even within quotes.
fn can_be_quoted(name: &str) -> bool {
    !name.trim().is_empty() && !name.contains(char::is_control) && !name.contains("${")
}

fn refuse_options(request: &Request) -> Result<()> {
    let for_files = ["sheet", "range", "header_row", "delimiter", "encoding"];
    request.refuse_any(&for_files, "is only for a file", "Take it out.")?;
    let help = "Take it out. If the table holds numbers or dates as text, convert them in a view.";
    request.refuse_any(&["decimal", "date_order"], "is only for a file", help)?;
    request.refuse_any(
        &["event", "occurred", "inception", "sum_insured"],
        "needs each claim's rows, which an extract does not hold",
        "For treaties, export the large claims to a file, and declare them from that.",
    )?;
    for option in ["origin", "period", "valuation", "settled"] {
        let parts = request.date_columns(option)?.1.len();
        let dates_claims = request.has("claim") && matches!(option, "valuation" | "settled");
        if parts > 1 || parts > 0 && dates_claims {
            let help = "Join the parts into one column of dates, in a view.";
            request.refuse_any(&[option], "must be one column of the table here", help)?;
        }
    }
    Ok(())
}

fn written(filter: &Filter) -> String {
    let joined = |filters: &[Filter], word: &str| {
        let each: Vec<String> = filters.iter().map(written).collect();
        format!("({})", each.join(word))
    };
    match filter {
        Filter::All(filters) => joined(filters, " and "),
        Filter::Any(filters) => joined(filters, " or "),
        Filter::Not(filter) => format!("not {}", written(filter)),
        Filter::Compare {
            column,
            orders,
            setting,
        } => {
            let value = match setting {
                Setting::Text(text) => quoted(text),
                Setting::Number(number) => number.to_string(),
                Setting::Truth(truth) => truth.to_string(),
                Setting::Period(period) => period.to_string(),
                Setting::Date(date) => date.to_string(),
                _ => "?".into(),
            };
            format!("{} {} {value}", quoted(column), operator(orders))
        }
    }
}

/// As SQL writes it.
pub fn operator(orders: &[Ordering]) -> String {
    let marks = [
        (Ordering::Less, '<'),
        (Ordering::Greater, '>'),
        (Ordering::Equal, '='),
    ];
    let used = marks.into_iter().filter(|mark| orders.contains(&mark.0));
    used.map(|mark| mark.1).collect()
}
