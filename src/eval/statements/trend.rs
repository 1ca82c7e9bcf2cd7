//! `trend loss ratio`

use super::Block;
use super::keyed::Labels;
use crate::library::methods::expected_loss::check_loss_ratio;
use crate::library::prelude::*;
use crate::reserving::YearEnd;
use crate::reserving::adjustments::trend::Trend;

pub static TREND: Block = Block {
    name: "trend loss ratio",
    summary: "An expected loss ratio for each origin, from a base and its movement or from a fit. An origin key overrides the trend.",
    example: "trend loss ratio elr over premium { base: 87% in 2004, step: +1%, 2006: 92% }\nassert elr == [84%, 85%, 86%, 87%, 88%, 92%]",
    head: Some(required(
        "origins",
        &[Want::Range, Want::ByOrigin, Want::Triangle],
        "the origins, such as `2001..2006`",
    )),
    words: &[
        optional("base", &[Want::Rule(RuleKind::Base), Want::Number], "the ratio in one origin, such as `87% in 2004`"),
        optional("step", &[Want::Number], "the points added each year, such as `+1%`"),
        optional("growth", &[Want::Number], "the compound growth each year, such as `+3%`"),
        optional("fit", &[Want::Rule(RuleKind::Fit)], "`linear(series)` or `exponential(series)`"),
    ],
    keyed: Some(required("loss ratio", &[Want::Number, Want::ByOrigin], "a loss ratio, such as `85%`")),
    gives,
    run,
};

fn gives(kinds: &Kinds) -> Outcome<Kind> {
    for (first, second) in [("step", "growth"), ("base", "fit"), ("fit", "step"), ("fit", "growth")] {
        kinds.not_both(first, second)?;
    }
    let dated = kinds.all("base").all(|base| base.1.shape != Shape::Number) && kinds.has("base");
    if let Some(movement) = ["step", "growth"].into_iter().find(|&name| kinds.has(name) && !dated) {
        return Err(kinds
            .error(movement, format!("`{movement}` needs a base ratio and its origin to start from"))
            .help("Write it as in `base: 87% in 2004`."));
    }
    let all = kinds
        .all("loss ratio")
        .filter_map(|given| given.0.entry)
        .find(|entry| entry.key == crate::syntax::ast::Key::All && entry.segment.is_empty());
    if let (Some(all), true) = (all, kinds.has("base") || kinds.has("fit")) {
        return Err(Problem::error("`all` would override the trend in every origin")
            .at(all.key_span)
            .help("Name the origins to override, or take the trend out."));
    }
    Ok(Shape::BY_ORIGIN.of(kinds.nature("origins").beside(Unit::Ratio)))
}

type Path = Box<dyn Fn(Period) -> Option<Formula> + Send + Sync>;

fn run(call: &Call) -> Outcome<Value> {
    let origins: Arc<[Period]> = call.need("origins", |over| match over {
        Value::Range(keys) => Ok(keys.periods()?.into()),
        _ => over
            .figures()?
            .triangle()
            .map(|triangle| triangle.origins())
            .or(over.figures()?.by_origin().map(Series::labels))
            .cloned(),
    })?;
    let year_end = call.nature.year_end.unwrap_or(YearEnd::DECEMBER);
    let labels = Labels { noun: "origin", labels: &origins, covers: &|keys, origin| keys.covers(origin, year_end) };
    let trend = trend(call, &origins)?;
    let keyed = match trend {
        Some(_) => labels.assign(call, "loss ratio")?,
        None => labels.cover(call, "loss ratio", "85%")?.into_iter().map(Some).collect(),
    };
    let mut overrides = Vec::new();
    for (&origin, given) in origins.iter().zip(keyed) {
        overrides.push(match given {
            Some((slot, value)) => {
                check_loss_ratio(call, slot, value.figures()?)?;
                for_origins(value.figures()?, &[origin].into(), "Loss ratio")
                    .map_err(|problem| problem.at(slot.expr.span))?;
                Some(value.figures()?.at(origin).noted(slot.note.clone()))
            }
            None => None,
        });
    }
    let overridden = |origin: Period| overrides.get(origins.binary_search(&origin).ok()?)?.as_ref();
    let ratios = Series::over(origins.clone(), |origin| match overridden(origin) {
        Some(typed) => typed.now(),
        None => trend.as_ref().map(|trend| trend.0.at(origin)),
    });
    if let Some((origin, _)) = ratios.iter().find(|ratio| ratio.1 < Some(0.0)) {
        return Err(Problem::error(format!("the trend takes the loss ratio below zero in {origin}"))
            .at(call.span)
            .help("Use a smaller step, or give that origin its own ratio."));
    }
    let path = working!([origins], |at| overrides
        .get(origins.binary_search(&at.period()?).ok()?)?
        .clone()
        .or_else(|| trend.as_ref()?.1(at.period()?)));
    Ok(Figures::new("Loss ratio", call.nature, ratios, path).into())
}

fn trend(call: &Call, origins: &[Period]) -> Outcome<Option<(Trend, Path)>> {
    let Some(&(slot, value)) = call.all("fit").chain(call.all("base")).next() else { return Ok(None) };
    let Some(&first) = origins.first() else { return Ok(None) };
    let (trend, path) = match value.rule() {
        Some(Rule::Fit(trend, seen)) => {
            check_loss_ratio(call, slot, seen)?;
            (*trend, fitted(*trend, seen.clone(), slot.note.clone()))
        }
        Some(Rule::Base(base, origin)) => moving(call, slot, base, *origin)?,
        _ => moving(call, slot, value.figures()?, first)?,
    };
    if trend.origin().grain() != first.grain() {
        let problem = Problem::error(format!(
            "{} is a {}, but each origin is a {}",
            trend.origin(),
            trend.origin().grain().name(),
            first.grain().name()
        ));
        return Err(problem.at(slot.expr.span).help(format!("Use periods like {first}.")));
    }
    Ok(Some((trend, path)))
}

fn fitted(trend: Trend, seen: Figures, note: Arc<Note>) -> Path {
    let exponential = matches!(trend, Trend::Growth { .. });
    Box::new(move |origin| {
        let point = |&period: &Period| {
            (
                period.years_since(origin),
                if exponential { seen.at(period).call(Operation::Ln) } else { seen.at(period) },
            )
        };
        let line = Formula::Line(seen.by_origin().ok()?.labels().iter().map(point).collect());
        Some(if exponential { line.call(Operation::Exp) } else { line }.noted(note.clone()))
    })
}

fn moving(call: &Call, slot: &Slot, base: &Figures, origin: Period) -> Outcome<(Trend, Path)> {
    check_loss_ratio(call, slot, base)?;
    let start = call.about("base", base.number())?;
    let base = base.at(At::Whole).noted(slot.note.clone());
    let Some(&(slot, movement)) = call.all("step").chain(call.all("growth")).next() else {
        return Ok((Trend::Step { base: start, origin, points: 0.0 }, Box::new(move |_| Some(base.clone()))));
    };
    let (rate, figures) = (call.about(slot.parameter.name, movement.number())?, movement.figures()?);
    call.warn_if_not_percent(slot, figures, 0.5);
    let movement = figures.at(At::Whole).noted(slot.note.clone());
    if call.has("step") {
        let path = move |period: Period| Some(base.clone() + movement.clone() * period.years_since(origin));
        return Ok((Trend::Step { base: start, origin, points: rate }, Box::new(path)));
    }
    if rate <= -1.0 {
        return Err(call
            .error("growth", "a loss ratio cannot fall by 100% or more a year")
            .help("Write the growth as a percentage, such as `-2%`."));
    }
    let path = move |period: Period| Some(base.clone() * (1.0 + movement.clone()).pow(period.years_since(origin)));
    Ok((Trend::Growth { base: start, origin, rate }, Box::new(path)))
}
