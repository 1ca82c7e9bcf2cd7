//! `programme`, and the arguments that bring claims to one.

use super::SOURCE;
use super::layers::LAYER_TYPE;
use super::steps::{AFTER_CLAIMS, AFTER_RETAINED, STEPS, check_steps, steps};
use crate::diagnostic::did_you_mean;
use crate::library::prelude::*;
use crate::reserving::reinsurance::layer::Layer;
use crate::reserving::reinsurance::programme::{Arrival, Programme};

static PROGRAMME_TYPE: RecordType = RecordType {
    name: "a programme",
    fields: &[],
    is_estimate: false,
};

pub static COVERS: &[Want] = &[Want::Record(&PROGRAMME_TYPE), Want::Record(&LAYER_TYPE)];
pub const DATES: Parameter = optional(
    "dates",
    &[Want::List],
    "each claim's date of loss; the claims are in date order already if absent",
);
pub const AREAS: Parameter = optional(
    "areas",
    &[Want::List],
    "each claim's area, if the programme has areas",
);

/// The call's `programme`, which may be one layer, or absent.
pub fn programme_of(call: &Call) -> Result<Programme> {
    match call.get("programme").and_then(|cover| cover.record()) {
        Some(layer) if *layer.of == LAYER_TYPE => {
            let programme = Programme::of(vec![layer.model::<Layer>()?.clone()]);
            call.about("programme", programme.check_layer_areas())?;
            Ok(programme)
        }
        Some(programme) => programme.model().cloned(),
        None => Ok(Programme::of(Vec::new())),
    }
}

/// The call's `count` claims in the order of its `dates`, each with its area.
pub fn arrivals(call: &Call, programme: &Programme, count: usize) -> Result<Vec<Arrival>> {
    refuse_years_under_one_aggregate(call, programme)?;
    let programme_has_areas = !programme.areas.is_empty();
    if count > 0 && call.has("areas") != programme_has_areas {
        let message = "the programme and the claims must both have `areas`, or neither";
        let help = "Name the areas in `programme`, and give each claim's here.";
        return Err(Problem::error(Code::WrongArguments, message).help(help));
    }
    let position = |name: &Value| area_position(programme, name.text()?);
    let areas = call.read("areas", |names| {
        names.items().iter().map(position).collect()
    })?;
    let areas = areas.unwrap_or_else(|| vec![0; count]);
    let dates = call.one_each("dates", call.dates("dates")?, count, "claim")?;
    let areas = call.one_each("areas", areas, count, "claim")?;
    Ok(programme.in_date_order(&areas, &dates, &call.doubts()))
}

/// A series by period may hold one treaty's years, or the years of a cover that renews.
fn refuse_years_under_one_aggregate(call: &Call, programme: &Programme) -> Result<()> {
    let Some(Value::Figures(claims)) = call.get("claims") else {
        return Ok(());
    };
    let periods = claims.data().places().filter_map(At::period);
    let mut years = periods.map(Period::year_number);
    let Some((first, last)) = years.next().zip(years.last()) else {
        return Ok(());
    };
    if first == last || !programme.has_aggregates() {
        return Ok(());
    }
    let message = format!(
        "the years from {first} to {last} would share one set of aggregates and reinstatements"
    );
    let help = "For cover that renews each year, use `declare treaty`. If the years do share one \
        limit, give the amounts as a list.";
    Err(call
        .error(Code::SharedAggregate, "claims", message)
        .help(help))
}

/// A quota share takes what the layers before it leave. Only a layer that is placed beside the
/// first, at an excess of its own, has a clear meaning after one.
fn refuse_layers_after_a_quota_share(call: &Call, programme: &Programme) -> Result<()> {
    let misplaced_in = |area: usize| {
        let given = call.all("layers").zip(&programme.layers);
        let own: Vec<_> = given
            .filter(|(_, layer)| programme.covers(layer, area))
            .collect();
        let quota = own.iter().position(|(_, layer)| layer.is_quota_share())?;
        let mut later = own[quota + 1..].iter();
        let ((slot, _), _) = later.find(|(_, layer)| quota > 0 || layer.is_stacked)?;
        Some(*slot)
    };
    let Some(slot) = (0..programme.deductibles.len()).find_map(misplaced_in) else {
        return Ok(());
    };
    let help = "Put the quota share last. For treaties in any other order, use `declare treaty` \
        and `inuring`.";
    Err(
        Problem::error(Code::BadValue, "this layer follows a quota share")
            .at(slot.expr.span)
            .help(help),
    )
}

fn area_position(programme: &Programme, name: &str) -> Result<usize> {
    let names = || programme.areas.iter().map(|area| &**area);
    names().position(|area| area == name).ok_or_else(|| {
        let message = format!("the programme has no area \"{name}\"");
        Problem::error(Code::UnknownName, message).help(did_you_mean(name, names()))
    })
}

pub static PROGRAMME: Function = Function {
    name: "programme",
    summary: "Layers above deductibles, for one year's claims.",
    details: "Each claim loses its deductible, and then whatever is left of the aggregate \
        deductible. The layers apply to the rest.",
    source: SOURCE,
    example: indoc! {"
        let tower = programme(layer(100, reinstatements: 0), layer(200), deductible: 50)
        assert cede([200, 200], tower).by_layer == [100, 200]
    "},
    parameters: &[
        many(
            "layers",
            &[Want::Record(&LAYER_TYPE)],
            "the layers, from the lowest up",
        ),
        optional(
            "areas",
            &[Want::List],
            "the names of areas that have their own limits",
        ),
        optional(
            "deductible",
            &[Want::Number, Want::List],
            "for each claim: one figure, or one for each area",
        ),
        optional(
            "aggregate_deductible",
            &[Want::Number],
            "for all areas together",
        ),
        STEPS,
        AFTER_CLAIMS,
        AFTER_RETAINED,
    ],
    is_judgment: true,
    spans_segments: false,
    gives: |kinds| check_steps(kinds).map(|()| Shape::Record(&PROGRAMME_TYPE).into()),
    run,
};

fn run(call: &Call) -> Result<Value> {
    let records = call.all("layers").filter_map(|(_, layer)| layer.record());
    let layers = records.map(|layer| layer.model::<Layer>().cloned());
    let mut programme = Programme::of(layers.collect::<Result<_>>()?);
    programme.areas = area_names(call)?;
    programme.deductibles = deductibles(call, programme.areas.len().max(1))?;
    programme.steps = steps(call)?;
    call.about("areas", programme.check_layer_areas())?;
    programme.aggregate_deductible =
        call.number("aggregate_deductible", 0.0, Bound::NotNegative)?;
    programme.inputs.extend(call.figures_given());
    refuse_layers_after_a_quota_share(call, &programme)?;
    programme.warn_if_retained_twice(&call.doubts());
    if let Some(position) = programme.overplaced_layer()
        && let Some((slot, _)) = call.all("layers").nth(position)
    {
        let message = "this layer overlaps another, so part of a claim would be recovered twice";
        let help = "Check the excesses, or give shares that make no more than 100%.";
        return Err(Problem::error(Code::BadValue, message)
            .at(slot.expr.span)
            .help(help));
    }

    let title = format!("A programme of {} layers", programme.layers.len());
    let mut record = Record::new(&PROGRAMME_TYPE, title, Nature::default());
    for &(_, layer) in call.all("layers") {
        record = record.annex("Layer", layer.clone());
    }
    record.model = Some(Arc::new(programme));
    Ok(record.into())
}

fn area_names(call: &Call) -> Result<Vec<Arc<str>>> {
    let name = |item: &Value| item.text().map(Arc::from);
    let names = call.read("areas", |list| list.items().iter().map(name).collect())?;
    Ok(names.unwrap_or_default())
}

fn deductibles(call: &Call, areas: usize) -> Result<Vec<f64>> {
    if !call.has("deductible") {
        return Ok(vec![0.0; areas]);
    }
    let stated = values_of(&call.terms("deductible", Bound::NotNegative)?);
    call.one_each("deductible", stated, areas, "area")
}
