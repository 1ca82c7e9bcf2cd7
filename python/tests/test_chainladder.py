"""Triangles to and from the real chainladder-python."""

import chainladder as cl
import numpy as np
import pandas as pd
import pytest

import runoff


def declaration(form, value, more=""):
    options = f'origin: "Origin", valuation: "Valuation", value: "{value}", {more}'
    return f'declare triangle t {form} from "t.csv" {{ {options} }}\n'


def assert_alike(ours, theirs):
    for fact in ("origin_grain", "development_grain", "is_cumulative", "valuation_date"):
        assert getattr(ours, fact) == getattr(theirs, fact)
    assert list(ours.origin) == list(theirs.origin)
    assert list(ours.development) == list(theirs.development)
    figures = (np.nan_to_num(it.set_backend("numpy").values) for it in (ours, theirs))
    np.testing.assert_allclose(*figures, rtol=1e-12)


def made_of(starts, valuations, cumulative=True):
    rows = [(start, end) for start in starts for end in valuations if start <= end]
    frame = pd.DataFrame(rows, columns=["start", "end"]).assign(paid=range(1, len(rows) + 1))
    return cl.Triangle(frame, "start", "end", "paid", cumulative=cumulative)


def regular(first, count, months):
    starts = pd.date_range(first, periods=count, freq=f"{months}MS")
    return made_of(starts, starts + pd.offsets.MonthEnd(months))


def test_both_find_macks_reserve_for_the_raa_triangle(run):
    script = (
        declaration("cumulative", "values")
        + "select factors dev from t { all: volume, tail: 1 }\nlet e = chain_ladder(t, dev)"
    )
    review = run(script, files={"t.csv": cl.load_sample("raa")})
    # Mack (1994), "Measuring the variability of chain ladder reserve estimates".
    assert round(float(review["total(e.emerging)"])) == 52_135
    assert round(cl.Chainladder().fit(review["t"].to_chainladder()).ibnr_.sum()) == 52_135


@pytest.mark.parametrize(
    ("triangle", "more"),
    [
        (lambda: cl.load_sample("raa"), ""),
        (lambda: cl.load_sample("raa").cum_to_incr(), ""),
        (lambda: cl.load_sample("quarterly")["paid"], ""),
        (lambda: regular("2022-04-01", 6, 3), ""),
        (lambda: regular("2022-01-01", 5, 6), ""),
        (lambda: regular("2022-11-01", 5, 1), ""),
        (lambda: regular("2020-07-01", 4, 12), "year_end: 6"),
    ],
)
@pytest.mark.parametrize("by_valuation", [False, True])
def test_a_triangle_comes_back_as_it_went(run, triangle, more, by_valuation):
    theirs = triangle()
    form = "cumulative" if theirs.is_cumulative else "incremental"
    given = theirs.dev_to_val() if by_valuation else theirs
    review = run(declaration(form, theirs.columns[0], more), files={"t.csv": given})
    assert_alike(review["t"].to_chainladder(), theirs)


def test_segments_are_the_index(run):
    theirs = cl.load_sample("clrd")["CumPaidLoss"].iloc[:12]
    more = 'segments: ["GRNAME", "LOB"], absent: "zero"'
    review = run(declaration("cumulative", "CumPaidLoss", more), files={"t.csv": theirs})
    ours = review["t"].to_chainladder()
    assert ours.index.to_dict("list") == theirs.index.to_dict("list")
    assert_alike(ours, theirs)
    assert_alike(ours.groupby("LOB").sum(), theirs.groupby("LOB").sum())


def test_fiscal_years_need_their_year_end(run):
    with pytest.raises(runoff.RunoffError, match="end in month 6"):
        run(declaration("cumulative", "paid"), files={"t.csv": regular("2020-07-01", 4, 12)})


def test_the_declaration_must_have_the_form_of_the_triangle(run):
    cumulative = cl.load_sample("raa")
    incremental = cumulative.cum_to_incr()
    for script, triangle in [
        (declaration("incremental", "values"), cumulative),
        (declaration("cumulative", "values", "movements: true"), cumulative),
        (declaration("cumulative", "values"), incremental),
    ]:
        with pytest.raises(runoff.RunoffError, match="holds (cumulative|incremental) figures"):
            run(script, files={"t.csv": triangle})
    added = run(
        declaration("cumulative", "values", "movements: true"), files={"t.csv": incremental}
    )
    assert_alike(added["t"].to_chainladder(), cumulative)


def with_a_zero(cumulative, paid=(1, 2, 3, 0, 5, 7)):
    origins, valuations = [2022, 2022, 2022, 2023, 2023, 2024], [2022, 2023, 2024, 2023, 2024, 2024]
    rows = pd.DataFrame({"o": map(str, origins), "v": map(str, valuations), "paid": paid})
    return cl.Triangle(rows, "o", "v", "paid", cumulative=cumulative)


def test_a_last_diagonal_with_nothing_on_it_gets_a_warning(run):
    closed = with_a_zero(True, paid=(4, 5, 0, 1, 0, 0))
    with pytest.warns(runoff.RunoffWarning, match="nothing on its last diagonal"):
        run(declaration("outstanding", "paid"), files={"t.csv": closed})


def test_an_empty_movement_is_zero(run):
    review = run(declaration("incremental", "paid"), files={"t.csv": with_a_zero(False)})
    assert review["t"].to_python()["2023"] == {"12": 0, "24": 5}


def test_an_empty_total_is_missing_until_the_script_says_that_it_is_zero(run):
    files = {"t.csv": with_a_zero(True)}
    with pytest.warns(runoff.RunoffWarning):
        unsettled = run(declaration("cumulative", "paid"), files=files)
    assert unsettled["t"].to_python()["2023"] == {"12": None, "24": 5}
    with pytest.raises(runoff.RunoffError, match="missing a figure at 12 months"):
        unsettled["t"].to_chainladder()
    settled = run(declaration("cumulative", "paid", 'absent: "zero"'), files=files)
    assert settled["t"].to_python()["2023"] == {"12": 0, "24": 5}
    assert_alike(settled["t"].to_chainladder(), files["t.csv"])


def test_a_short_last_diagonal_is_refused(run):
    rows = {
        "Origin": [2022, 2022, 2022, 2023, 2023, 2024],
        "Valuation": ["2022", "2023", "2024-06-30", "2023", "2024-06-30", "2024-06-30"],
        "paid": [1, 2, 3, 4, 5, 6],
    }
    frame = pd.DataFrame(rows).replace({"2022": "2022-12-31", "2023": "2023-12-31"})
    review = run(declaration("cumulative", "paid"), files={"t.csv": frame})
    with pytest.raises(runoff.RunoffError, match="same origins and ages"):
        review["t"].to_chainladder()


def test_only_triangles_of_data_convert(run):
    raa = cl.load_sample("raa")
    model = cl.Chainladder().fit(raa)
    for other in (model.ldf_, model.ultimate_, model.full_triangle_, raa.link_ratio):
        with pytest.raises(runoff.RunoffError, match="factors or ultimates"):
            run(declaration("cumulative", "values"), files={"t.csv": other})
    with pytest.raises(runoff.RunoffError, match="not a triangle"):
        run(declaration("cumulative", "values"), files={"t.csv": raa})["latest(t)"].to_chainladder()
