//! Turns a book back into values. Its figures are inputs, and nothing is worked out again.

use std::collections::BTreeMap;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};

use super::format::{self, LeftOut, MethodResult, Segment, Share, Stored, Values};
use super::labels::{self, Parsed};
use super::opened::Opened;
use super::text::damaged;
use super::translate::{BookedPart, at_todays_rates, todays_rate};
use crate::diagnostic::{Code, Problem, Result};
use crate::library::methods::reserves::RESERVES_TYPE;
use crate::reserving::figures::{ExchangeRate, Place};
use crate::reserving::{Age, Citation, Grain, Month, Period, YearEnd, listed};
use crate::value::{
    At, Axis, Binding, Cover, Data, Development, ESTIMATE, Earned, Earning, Fields, Figures,
    Formula, FromBook, Name, Nature, Note, Record, RecordType, SegmentKey, Segmented, TABULATION,
    Unit, Value,
};

/// How one `declare review` reads books.
pub struct Reader {
    /// The name that it declares.
    pub review: Arc<str>,
    pub citation: Citation,
    pub today: Month,
    pub rates: Vec<ExchangeRate>,
}

impl Reader {
    /// The book's names, and a warning if some of its amounts cannot be brought to today's rates.
    pub fn read(&self, opened: &Opened) -> Result<(Fields, Option<Problem>)> {
        let mut reading = Reading {
            reader: self,
            opened,
            without_rate: IndexSet::new(),
        };
        let fields = reading.fields(&opened.book.values, &Path::default());
        let fields = fields.map_err(|cause| damaged(&opened.file, &cause))?;
        let warning = (!reading.without_rate.is_empty()).then(|| {
            let message = format!(
                "{} has amounts in {}, for which there is no rate today, so they stay at the \
                 booked rate",
                opened.file,
                listed(&reading.without_rate)
            );
            Problem::warning(Code::NoRate, message).help(
                "Keep the currency in the table that `rates` names. At the prompt, declare the \
                 review after the claims.",
            )
        });
        Ok((fields, warning))
    }
}

/// Where a value stands in a book.
#[derive(Clone, Default)]
struct Path {
    /// With points between its parts.
    name: String,
    segment: Option<SegmentKey>,
    field: Option<&'static str>,
}

impl Path {
    fn within(&self, name: &str) -> Path {
        let parts = [&*self.name, self.field.unwrap_or_default(), name];
        let parts: Vec<&str> = parts.into_iter().filter(|part| !part.is_empty()).collect();
        Path {
            name: parts.join("."),
            segment: self.segment.clone(),
            field: None,
        }
    }

    fn field(&self, field: &'static str) -> Path {
        Path {
            field: Some(field),
            ..self.within("")
        }
    }
}

/// The same amounts at two rates of exchange.
struct Restored {
    as_booked: Figures,
    today: Figures,
}

struct Reading<'a> {
    reader: &'a Reader,
    opened: &'a Opened,
    without_rate: IndexSet<String>,
}

impl Reading<'_> {
    fn fields(&mut self, stored: &Values, path: &Path) -> Parsed<Fields> {
        self.fields_at(stored, path, |name| path.within(name))
    }

    fn fields_at(
        &mut self,
        stored: &Values,
        owner: &Path,
        path_of: impl Fn(&str) -> Path,
    ) -> Parsed<Fields> {
        let file = &self.opened.file;
        let mut book = FromBook {
            owner: match &*owner.name {
                "" => format!("the book {file}"),
                name => format!("`{name}` in the book {file}"),
            },
            rates: self.opened.moved_rates(&self.reader.rates),
            ..FromBook::default()
        };
        let mut values = IndexMap::new();
        for (name, mut stored) in stored {
            let (path, name) = (path_of(name), Arc::from(&**name));
            if let Stored::Partial { without, value } = stored {
                book.cautions
                    .insert(Arc::clone(&name), partial(&path, without));
                stored = value;
            }
            if let Stored::LeftOut(what) = stored {
                book.left_out.insert(name, left_out(&path, *what));
            } else {
                values.insert(name, self.value(stored, &path)?);
            }
        }
        let book = Some(Arc::new(book));
        Ok(Fields { values, book })
    }

    fn value(&mut self, stored: &Stored, path: &Path) -> Parsed<Value> {
        Ok(match stored {
            Stored::Figures(figures) => self.figures(figures, path)?.today.into(),
            Stored::Factors(factors) => self.factors(factors, path)?.into(),
            Stored::Estimate(estimate) => self.result(&ESTIMATE, estimate, path)?.into(),
            Stored::Reserves(reserves) => self.reserves(reserves, path)?.into(),
            Stored::Tabulation(columns) => self.tabulation(columns, path)?.into(),
            Stored::Fields(fields) => self.fields(fields, path)?.into(),
            Stored::Segments { columns, parts } => self.segments(columns, parts, path)?,
            Stored::List(items) => {
                let item = |item| Ok(self.figures(item, path)?.today.into());
                Value::List(items.iter().map(item).collect::<Parsed<_>>()?)
            }
            Stored::Text(text) => Value::Text((**text).into()),
            Stored::Date(text) => Value::Date(
                text.parse()
                    .map_err(|_| format!("{text:?} is not a date"))?,
            ),
            Stored::Period(text) => Value::Period(labels::period(text)?),
            Stored::Partial { .. } | Stored::LeftOut(_) => return Err(misshapen(path)),
        })
    }

    fn segments(&mut self, columns: &[String], parts: &[Segment], path: &Path) -> Parsed<Value> {
        let shared = |texts: &[String]| Vec::from_iter(texts.iter().map(|text| Arc::from(&**text)));
        let mut values = IndexMap::new();
        for Segment { name, value } in parts {
            if name.len() != columns.len() || path.segment.is_some() {
                return Err(misshapen(path));
            }
            let key = SegmentKey::from(shared(name));
            let path = Path {
                segment: Some(key.clone()),
                ..path.clone()
            };
            values.insert(key, self.value(value, &path)?);
        }
        let whole = Segmented::gather(shared(columns), values);
        let whole = whole.as_ref().and_then(Value::segmented);
        Ok(whole.ok_or_else(|| misshapen(path))?.of_earlier_review())
    }

    fn result(
        &mut self,
        of: &'static RecordType,
        stored: &MethodResult,
        path: &Path,
    ) -> Parsed<Record> {
        let own_name = |name: &str| Some(of.fields.iter().find(|field| field.name == name)?.name);
        let path_of =
            |name: &str| own_name(name).map_or_else(|| path.within(name), |name| path.field(name));
        let booked = self.fields_at(&stored.fields, path, path_of)?;
        let origins = booked.get("ultimate").and_then(|ultimate| {
            let series = ultimate.figures().ok()?.by_origin().ok()?;
            Some(series.labels().clone())
        });
        let origins = origins.ok_or_else(|| misshapen(path))?;
        let title = format!("{}, as booked at {}", stored.method, self.opened.date);
        let mut nature = self.at_today(stored.meaning.nature()?, &origins);
        // Typed or held ultimates rest on no data, but were signed off at the book's date.
        nature.valuation.get_or_insert(Month::of(self.opened.date));
        let mut record = Record::new(of, title, nature);
        for (name, value) in booked.iter() {
            record
                .fields
                .extend(own_name(name).map(|name| (name, Ok(value.clone()))));
        }
        let is_column =
            |figures: &&Figures| figures.by_origin().is_ok_and(|it| it.is_over(&origins));
        let columns = COLUMNS.iter().flat_map(|name| record.figures(name));
        record.columns = columns.filter(is_column).cloned().collect();
        record.booked = Some(booked);
        Ok(record)
    }

    fn reserves(&mut self, stored: &MethodResult, path: &Path) -> Parsed<Record> {
        let mut record = self.result(&RESERVES_TYPE, stored, path)?;
        let Some(Stored::Figures(reserve)) = stored.fields.get("reserve") else {
            return Err(misshapen(path));
        };
        let as_booked = self.figures(reserve, &path.field("reserve"))?.as_booked;
        let today = record.figures("reserve").map_err(|_| misshapen(path))?;
        let nature = today.nature().undated().covering(None);
        let exchange = Figures::compute("Exchange", nature, today.data(), today - &as_booked);
        self.name(&exchange, &path.field("exchange"));
        if self.opened.has_rates() {
            record = record.columns([&exchange]).note(AT_TODAYS_RATES);
        }
        record.fields.retain(|field| field.0 != "exchange");
        Ok(record.with("exchange", exchange))
    }

    fn tabulation(&mut self, stored: &[format::Figures], path: &Path) -> Parsed<Record> {
        let mut table = Record::new(&TABULATION, "Table", Nature::default());
        for column in stored {
            table.columns.push(self.figures(column, path)?.today);
        }
        Ok(table)
    }

    fn factors(&mut self, stored: &format::Factors, path: &Path) -> Parsed<Development> {
        let mut field = |name, figures| self.figures(figures, &path.field(name));
        let ldf = field("ldf", &stored.ldf)?.as_booked;
        let cdf = field("cdf", &stored.cdf)?.as_booked;
        let developed = field("developed", &stored.developed)?.as_booked;
        let tail = field("tail", &stored.tail)?.as_booked;
        let at_close = stored.developed_at_close.as_ref();
        let at_close = at_close
            .map(|shares| field("developed", shares))
            .transpose()?;
        let ages_of = |figures: &Figures| match figures.data() {
            Data::ByAge(series) => Some(series.labels().clone()),
            Data::Triangle(triangle) => Some(triangle.ages().clone()),
            _ => None,
        };
        let ages = stored
            .ages
            .iter()
            .map(|&age| labels::months(age).map(Age::new));
        let ages: Arc<[Age]> = ages.collect::<Parsed<_>>()?;
        let has_ages = |figures, wanted: &[Age]| {
            ages_of(figures).is_some_and(|own| wanted.iter().all(|age| own.contains(age)))
        };
        let starts = ages.split_last().map(|(_, starts)| starts);
        let fits = starts.is_some_and(|starts| has_ages(&ldf, starts))
            && ages.is_sorted_by(|one, next| one < next)
            && has_ages(&cdf, &ages)
            && has_ages(&developed, &ages)
            && tail.number().is_ok_and(|tail| tail > 0.0);
        if !fits {
            return Err(misshapen(path));
        }
        let mut booked_origins = BTreeMap::new();
        for (&age, origins) in &stored.origins {
            let origins = origins.iter().map(|origin| labels::period(origin));
            booked_origins.insert(Age::new(age), origins.collect::<Parsed<_>>()?);
        }
        Ok(Development {
            booked_origins,
            ages,
            grain: Grain::named(&stored.grain).ok_or_else(|| misshapen(path))?,
            nature: stored.meaning.nature()?,
            tail_stated: stored.tail_stated,
            ldf,
            cdf,
            developed,
            tail,
            selection: None,
            fitted: None,
            booked_close: at_close.map(|shares| shares.as_booked),
        })
    }

    fn figures(&mut self, stored: &format::Figures, path: &Path) -> Parsed<Restored> {
        let nature = stored.meaning.nature()?;
        let data = stored.cells.data(nature)?;
        let origins = Vec::from_iter(data.places().filter_map(At::period));
        let nature = self.at_today(nature, &origins);
        let name = Name {
            binding: self.binding(path.name.clone()),
            segment: path.segment.clone(),
            field: path.field,
        };
        let as_booked = self.input(stored.title.clone(), nature, data, name.to_string());
        let mut parts = Vec::new();
        for (table, shares) in &stored.currencies {
            for (currency, share) in shares {
                let amounts = match share {
                    Share::All => as_booked.clone(),
                    Share::Part(cells) => {
                        let part = format!("the part of {name} in {currency}");
                        self.input(format!("In {currency}"), nature, cells.data(nature)?, part)
                    }
                };
                parts.push(self.part(amounts, self.opened.rate(table, currency)?));
            }
        }
        let today = at_todays_rates(&as_booked, &parts);
        if !today.is_finite() {
            return Err(format!("`{}` is too large at today's rates", path.name));
        }
        self.name(&today, path);
        let today = self.with_costs(stored, &as_booked, today)?;
        Ok(Restored { as_booked, today })
    }

    fn part(&mut self, amounts: Figures, booked: ExchangeRate) -> BookedPart {
        let currency = &booked.currency;
        let today = todays_rate(&booked, &self.reader.rates).cloned();
        if today.is_none() {
            self.without_rate.insert(currency.to_string());
        }
        let (title, name) = (
            format!("{currency} as booked"),
            format!("the rate of {currency}"),
        );
        BookedPart {
            amounts,
            then: self.input(title, Unit::Factor.into(), booked.worth.into(), name),
            today: today.unwrap_or(booked),
        }
    }

    /// Lets `reserves` earn held ultimates as their own method would have.
    fn with_costs(
        &self,
        stored: &format::Figures,
        as_booked: &Figures,
        today: Figures,
    ) -> Parsed<Figures> {
        if stored.cost_of_exposure.is_empty() {
            return Ok(today);
        }
        let mut costs = Vec::new();
        for (origin, &cost) in &stored.cost_of_exposure {
            let at = At::Period(labels::period(origin)?);
            let name = format!("the cost of exposure in {origin}");
            let mut cost = self
                .input(String::new(), Unit::Amount.into(), cost.into(), name)
                .at(at);
            if let Some((now, then)) = today.get(at).zip(as_booked.get(at))
                && now != then
                && then != 0.0
            {
                cost = cost * Formula::from(now / then).noted(Note::saying("to today's rates"));
            }
            costs.push((at, cost));
        }
        Ok(today.earned_by(Earning::Booked(Figures::listing(
            "",
            Unit::Amount,
            Axis::Origin,
            costs,
        ))))
    }

    /// Cover as it now stands. A period that was running may have ended, and one that the script
    /// earned by hand was earned to the book's date.
    fn at_today(&self, nature: Nature, origins: &[Period]) -> Nature {
        let year_end = nature.year_end.unwrap_or(YearEnd::DECEMBER);
        let then = Month::of(self.opened.date);
        let was_running = origins
            .iter()
            .find(|&&origin| year_end.last_month(origin) > then);
        let dated = |earned: Earned| match (earned.to, was_running) {
            (None, Some(&running)) if running.grain() == earned.from.grain() => Earned {
                from: earned.from.max(running),
                to: Some(then),
            },
            _ => earned,
        };
        nature.covering(nature.cover.map(|cover| match cover {
            Cover::Running(origin) if year_end.last_month(origin) <= self.reader.today => {
                Cover::Whole
            }
            Cover::Earned(earned) => Cover::Earned(dated(earned)),
            Cover::Mixed(earned) => Cover::Mixed(dated(earned)),
            cover => cover,
        }))
    }

    fn input(&self, title: String, nature: Nature, data: Data, name: String) -> Figures {
        let place = Place::Booked {
            file: self.opened.file.clone(),
            date: self.opened.date,
            name: name.into(),
        };
        let figures = Figures::new(title, nature, data, Formula::Input(place));
        figures.cite(self.reader.citation);
        figures
    }

    fn binding(&self, name: String) -> Arc<Binding> {
        Arc::new(Binding {
            name: name.into(),
            citation: self.reader.citation,
            reason: None,
        })
    }

    /// Names figures as a script would write them.
    fn name(&self, figures: &Figures, path: &Path) {
        figures.cite(self.reader.citation);
        figures.name_once(|| Name {
            binding: self.binding(format!("{}.{}", self.reader.review, path.name)),
            segment: path.segment.clone(),
            field: path.field,
        });
    }
}

/// The fields that the exhibit of a booked result shows, left to right.
const COLUMNS: [&str; 8] = [
    "latest",
    "paid",
    "case",
    "ultimate",
    "reserve",
    "ibnr",
    "premium",
    "loss_ratio",
];
const AT_TODAYS_RATES: &str =
    "Amounts are at today's rates. Exchange is the reserve less the reserve as booked.";

fn misshapen(path: &Path) -> String {
    format!("the parts of `{}` do not fit together", path.name)
}

fn partial(path: &Path, without: &[String]) -> Problem {
    let message = format!("`{}` was booked without {}", path.name, listed(without));
    Problem::warning(Code::SegmentLeftOut, message)
        .help("`where_possible` left that out of it, or of something that it rests on.")
}

fn left_out(path: &Path, what: LeftOut) -> Problem {
    let (what, help) = match what {
        LeftOut::Rows => (
            "rows of a table",
            "Name their totals in the script that is booked, or declare the table again.",
        ),
        LeftOut::Distribution => (
            "distributions",
            "Name the figures that you need in the script that is booked, as in `let high = \
             quantile(simulated.total, 75%)`.",
        ),
        LeftOut::Rule => (
            "rules, such as an average or a range",
            "Write it again in this script. The book has the figures that it gave.",
        ),
        LeftOut::Review => (
            "earlier reviews",
            "`history` gives a value from every book.",
        ),
    };
    let name = path.within("").name;
    let message = format!("`{name}` was not booked, because a book holds no {what}");
    Problem::error(Code::UnknownName, message).help(help)
}
