//! `analysis_of_change`.

use super::segments::{Turnover, labels_note, require_like_split, segments_note, split_of};
use crate::library::methods::reserves::RESERVES_TYPE;
use crate::library::prelude::*;
use crate::reserving::change::analysis::{Change, Position, analysis_of_change};
use crate::reserving::change::recoveries::correct_recoveries;
use crate::reserving::figures::BookedRates;
use crate::value::{Unavailable, Warnings, across_where_present, on_common_segments};

pub static CHANGE_TYPE: RecordType = RecordType {
    name: "an analysis of change",
    fields: &[
        Field::by_origin("opening", "the opening reserve, as it was booked"),
        Field::by_origin("paid", "claims paid since, which reduce the reserve"),
        Field::by_origin(
            "new_exposure",
            "new origins, and the further earning of a running one",
        ),
        Field::by_origin("exchange", "the opening reserve's move to today's rates"),
        Field::by_origin("experience", "what new data did to the ultimates"),
        Field::by_origin("assumptions", "what new judgments did to the ultimates"),
        Field::by_origin("closing", "the closing reserve"),
    ],
    is_estimate: false,
};

const RESERVES: &[Want] = &[Want::Record(&RESERVES_TYPE)];

pub static ANALYSIS_OF_CHANGE: Function = Function {
    name: "analysis_of_change",
    summary: "The steps from one valuation's reserve to the next.",
    details: "Opening − paid + new exposure + exchange + experience + assumptions = closing, for \
        every origin and segment. Experience runs from the opening ultimates to those of \
        `rolled`, and assumptions from there to the closing. Without `rolled`, `.experience` \
        holds both. An origin or a segment that is new comes in as new exposure, at its closing \
        ultimate, and one that has gone leaves by the same step.",
    source: "",
    example: indoc! {"
        let before = as_at(paid, 2005)
        let opening = reserves(expected_loss(premium[..2005], 80%), before)
        let rolled = reserves(expected_loss(premium, 80%), paid)
        let closing = reserves(expected_loss(premium, 85%), paid)
        let change = analysis_of_change(opening, closing, rolled: rolled)
        assert change.paid == [148, 422, 744, 1_007, 1_536, 1_889]
        assert total(change.new_exposure) == 85% * 8_502
        assert change.assumptions[..2005] == 5% * premium[..2005] within 1e-9
    "},
    parameters: &[
        required("opening", RESERVES, "the earlier `reserves`").role(Role::Amount),
        required("closing", RESERVES, "today's `reserves`").role(Role::Amount),
        optional(
            "rolled",
            RESERVES,
            "`reserves` from the earlier assumptions and today's data",
        )
        .role(Role::Amount),
    ],
    is_judgment: false,
    spans_segments: true,
    gives,
    run,
};

const NOT_ROLLED: Unavailable = Unavailable {
    because: "`rolled` was not given, so `.experience` includes any change of assumptions",
    help: "Add `rolled:`, the reserves from the last review's assumptions and today's data.",
};

fn gives(kinds: &Kinds) -> Result<Kind> {
    let mut nature = kinds.nature("closing");
    for name in ["opening", "rolled"] {
        let other = kinds.nature(name);
        nature = kinds.about(name, nature.sharing_origins(other))?;
        if let Some((one, other)) = nature.measure.zip(other.measure)
            && (one == Measure::Count) != (other == Measure::Count)
        {
            let message = "this mixes claim numbers with amounts of money";
            let help = "Give reserves of the same thing at both dates.";
            return Err(kinds.error(Code::WrongMeasure, name, message).help(help));
        }
    }
    Ok(Shape::Record(&CHANGE_TYPE).of(nature.at_ultimate().undated().covering(None)))
}

/// The figures of a `reserves` result that an analysis of change needs.
fn position(reserves: &Value) -> Result<Position> {
    let not_reserves = || reserves.kind().is_not(RESERVES_TYPE.name);
    let record = reserves.record().ok_or_else(not_reserves)?;
    Ok(Position {
        paid: record.figures("paid")?.clone(),
        case: record.figures("case").ok().cloned(),
        ultimate: record.figures("ultimate")?.clone(),
        reserve: record.figures("reserve")?.clone(),
        earned: record.figures("earned").ok().cloned(),
        exchange: record.figures("exchange").ok().cloned(),
        nature: record.nature,
    })
}

/// Where reserves were read from a book, and the rates of exchange have moved since.
fn booked_rates(reserves: &Value) -> Option<&BookedRates> {
    let book = reserves.record()?.booked.as_ref()?.book.as_ref()?;
    book.rates.as_ref()
}

fn run(call: &Call) -> Result<Value> {
    let names = ["opening", "closing", "rolled"].into_iter();
    let given: Vec<Value> = names
        .filter_map(|name| call.get(name).copied().cloned())
        .collect();
    let given = on_common_segments(&given);
    let (opening, closing, rolled) = (&given[0], &given[1], given.get(2));
    let turnover = call.about("opening", Turnover::between(opening, closing))?;
    let mut notes = vec![
        segments_note("New segments, counted as new exposure", &turnover.new),
        segments_note(
            "Segments that have gone, taken off new exposure",
            &turnover.gone,
        ),
    ];
    if let Some(rolled) = rolled {
        call.about("rolled", require_like_split(rolled, closing))?;
        let mut unrolled = Turnover::between(rolled, closing)?.new;
        unrolled.retain(|key| !turnover.new.contains(key));
        notes.push(segments_note(UNROLLED, &unrolled));
    }
    let exhibit = Exhibit {
        title: title(opening, closing),
        nature: call.nature,
        shows_exchange: has_exchange(opening, closing, call)?,
        is_rolled: rolled.is_some(),
        notes: notes.into_iter().flatten().collect(),
    };

    let record = |change| exhibit.record(change).into();
    each_change(
        [opening, closing],
        rolled,
        call.nature,
        call.warnings,
        record,
    )
}

/// Analyses each segment that either valuation has, and gives `result` of each analysis.
pub fn each_change(
    [opening, closing]: [&Value; 2],
    rolled: Option<&Value>,
    nature: Nature,
    warnings: &Warnings,
    result: impl Fn(Change) -> Value + Sync,
) -> Result<Value> {
    let gone = Turnover::between(opening, closing)?.gone;
    let split = split_of(closing).map(|split| split.and(&gone));
    let values = [Some(opening), rolled, Some(closing)];
    across_where_present(values, split.as_ref(), warnings, |parts, _| {
        let [opening, rolled, closing] = parts.map(|part| part.map(position).transpose());
        let (mut opening, rolled, closing) = (opening?, rolled?, closing?);
        if let (Some(opening), Some(closing), Some(rates)) =
            (&mut opening, &closing, parts[0].and_then(booked_rates))
        {
            correct_recoveries(opening, closing, rates)?;
        }
        let (opening, rolled, closing) = (opening.as_ref(), rolled.as_ref(), closing.as_ref());
        Ok(result(analysis_of_change(
            opening, rolled, closing, nature,
        )?))
    })
}

const GONE: &str = "Origins that have gone, taken off new exposure";
const UNROLLED: &str = "Not in `rolled`, so that experience includes assumptions";

fn title(opening: &Value, closing: &Value) -> String {
    let date = |value: &Value| value.kind().nature.valuation;
    match date(opening).zip(date(closing)) {
        Some((then, now)) => format!("Analysis of change, {then} to {now}"),
        None => "Analysis of change".into(),
    }
}

/// The same answer serves every segment, so that their columns line up.
fn has_exchange(opening: &Value, closing: &Value, call: &Call) -> Result<bool> {
    let parts = opening.parts();
    if parts.iter().all(|(_, part)| booked_rates(part).is_none()) {
        return Ok(false);
    }
    let unheard = Warnings::default();
    let steps = |change: Change| change.exchange.into();
    let exchange = each_change([opening, closing], None, call.nature, &unheard, steps)?;
    let parts = exchange.parts();
    let mut figures = parts.iter().filter_map(|(_, part)| part.figures().ok());
    Ok(figures.any(|exchange| exchange.data().values().any(|figure| figure != Some(0.0))))
}

/// What the records of all the segments share, so that they line up in a summary.
struct Exhibit {
    title: String,
    nature: Nature,
    shows_exchange: bool,
    is_rolled: bool,
    notes: Vec<String>,
}

impl Exhibit {
    fn record(&self, change: Change) -> Record {
        let experience = if self.is_rolled {
            change.experience
        } else {
            let both = change.experience;
            let (nature, places) = (both.nature(), both.data().clone());
            let working = working!([], |at| Some(both.formula(at)));
            Figures::new("Experience and assumptions", nature, places, working)
        };
        let mut record = Record::new(&CHANGE_TYPE, self.title.clone(), self.nature)
            .columns([&change.opening, &change.paid, &change.new_exposure])
            .columns(self.shows_exchange.then_some(&change.exchange))
            .columns([&experience])
            .columns(self.is_rolled.then_some(&change.assumptions))
            .columns([&change.closing])
            .with("opening", change.opening)
            .with("paid", change.paid)
            .with("new_exposure", change.new_exposure)
            .with("exchange", change.exchange)
            .with("experience", experience);
        record = if self.is_rolled {
            record.with("assumptions", change.assumptions)
        } else {
            record.without("assumptions", NOT_ROLLED)
        };
        record = record
            .with("closing", change.closing)
            .note("The opening reserve, less paid, plus the other steps, is the closing reserve.");
        let notes = self.notes.iter().cloned();
        notes
            .chain(labels_note(GONE, change.gone))
            .fold(record, Record::note)
    }
}
