"""Running a script, and asking about its results."""

import json
import pickle
import zipfile
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import runoff

SCRIPT = """
declare triangle paid cumulative {
         12   24
  2023  100  150
  2024  200
}
assume tail = 1.1  because "<b>Benchmark</b>"
select factors dev from paid { all: volume, tail: tail }
let booked = chain_ladder(paid, dev)
show reserves(booked, paid) as "Reserves"
"""

PORTFOLIO = """
declare triangle paid cumulative from "paid.csv" {
  origin: "Year", valuation: "Valued", value: "Paid", segments: "Line"
}
declare table rows from "paid.csv"
"""
ROWS = """Line,Year,Valued,Paid
home,2023,2023-12-31,0
home,2023,2024-12-31,30
home,2024,2024-12-31,10
motor,2023,2023-12-31,100
motor,2023,2024-12-31,150
motor,2024,2024-12-31,200
"""


@pytest.fixture
def portfolio(run):
    Path("paid.csv").write_text(ROWS)
    return run(PORTFOLIO)


def test_an_expression_uses_the_names_of_the_script(run):
    review = run(SCRIPT)
    assert float(review["booked.ultimate[2024]"]) == pytest.approx(200 * 1.5 * 1.1)
    assert review["latest(paid)"].to_python() == {"2023": 150, "2024": 200}
    assert [exhibit.title for exhibit in review.exhibits] == ["Reserves"]


def test_a_figure_compares_and_tests_as_itself(run):
    review = run(SCRIPT)
    assert review["total(latest(paid))"] == 350
    assert review["tail > 1"]
    assert not review["tail > 2"]
    with pytest.raises(runoff.RunoffError, match="not one figure"):
        float(review["paid"])


@pytest.mark.parametrize(
    ("given", "tail"),
    [(1.25, 1.25), (2, 2), (np.float64(1.5), 1.5), (np.int64(3), 3), ("1 + 5%", 1.05)],
)
def test_an_assumption_can_be_set(run, given, tail):
    assert float(run(SCRIPT, set={"tail": given})["booked.ultimate[2023]"]) == 150 * tail


@pytest.mark.parametrize("number", [1e-7, -0.1, 1 / 3, 1e15 / 7])
def test_a_number_that_is_set_keeps_every_digit(run, number):
    assert float(run("assume a = 1", set={"a": number})["a"]) == number


@pytest.mark.parametrize("given", [{"tail": float("nan")}, {"tale": 1}, {"tail": "[1, 2]"}])
def test_what_cannot_be_set_is_refused(run, given):
    with pytest.raises(runoff.RunoffError):
        run(SCRIPT, set=given)


@pytest.mark.parametrize("day", [2023, "2023-12-31", date(2023, 12, 31), pd.Timestamp("20231231")])
def test_as_at_leaves_out_later_data(run, day):
    Path("paid.csv").write_text(ROWS)
    review = run(PORTFOLIO.partition("declare table")[0], as_at=day)
    assert review['latest(paid["motor"])'].to_python() == {"2023": 100}


def test_strict_asks_for_reasons(run):
    with pytest.raises(runoff.RunoffError, match="reason"):
        run("assume a = 1", strict=True)


def test_an_error_has_the_code_and_the_words_of_the_command(run, command):
    with pytest.raises(runoff.RunoffError) as raised:
        run("let paid = 1\nshow piad")
    error = raised.value
    assert (error.code, error.file, error.line) == ("unknown_name", "review.runoff", 2)
    assert error.help == "Did you mean `paid`?"
    assert str(error).strip() == command("run", "review.runoff").stderr.strip()
    assert pickle.loads(pickle.dumps(error)).problems == error.problems


def test_a_script_that_is_not_there_is_an_error():
    with pytest.raises(runoff.RunoffError) as raised:
        runoff.run("absent.runoff")
    assert raised.value.code == "cannot_read"


def test_a_failed_assertion_raises_and_still_gives_the_review(run):
    with pytest.raises(runoff.CheckFailed) as raised:
        run(SCRIPT + "assert tail > 2")
    assert raised.value.review["tail"] == 1.1
    assert pickle.loads(pickle.dumps(raised.value)).line == raised.value.line


def test_a_warning_is_pythons_and_points_at_the_caller(run):
    Path("paid.csv").write_text(ROWS.replace("motor,2023,2024-12-31,150\n", ""))
    with pytest.warns(runoff.RunoffWarning) as caught:
        review = run(PORTFOLIO)
    assert [warning.message.code for warning in caught] == [it.code for it in review.problems]
    assert Path(caught[0].filename).name == "conftest.py"


@pytest.mark.parametrize(
    "expression",
    ["paid", "latest(paid)", "latest(paid) > 20", "link_ratios(paid)", "rows", "1 + 1"],
)
def test_frames_have_the_shape_of_an_export(portfolio, command, expression):
    assert command("export", "review.runoff", expression, "-o", "out.parquet").returncode == 0
    exported = pl.read_parquet("out.parquet")
    assert_frame_equal(portfolio[expression].to_polars(), exported, check_exact=True)
    as_pandas = portfolio[expression].to_pandas()
    pd.testing.assert_frame_equal(as_pandas, exported.to_pandas(), check_exact=True)


def test_a_triangle_has_a_row_for_each_cell(portfolio):
    assert portfolio['paid["motor"]'].to_polars().rows() == [
        (2023, 12, 100),
        (2023, 24, 150),
        (2024, 12, 200),
    ]


@pytest.mark.parametrize("method", ["to_pandas", "to_polars", "to_python"])
def test_figures_that_lack_segments_say_so(run, method):
    Path("paid.csv").write_text(ROWS)
    script = PORTFOLIO + (
        "let some = where_possible(chain_ladder(paid))\n"
        'accept no_tail  because "A first look"\n'
        'accept segment_left_out  because "Home is new"'
    )
    value = run(script)["some.ultimate"]
    assert [omission.segment for omission in value.left_out] == [("home",)]
    with pytest.warns(runoff.RunoffWarning, match="left out: home"):
        getattr(value, method)()
    getattr(value, method)(partial=True)


def test_an_explanation_is_that_of_the_command(run, command):
    explained = run(SCRIPT)["booked.ultimate[2024]"].explain("all")
    printed = command("explain", "review.runoff", "booked.ultimate[2024]", "--depth", "all")
    assert explained == printed.stdout


def test_judgments_have_reasons_and_effects(run):
    judgments = run(SCRIPT).judgments
    assert "<b>Benchmark</b>" in [judgment.reason for judgment in judgments]
    [tail] = [judgment for judgment in judgments if judgment.text == "tail: tail"]
    assert tail.effects == {"Reserves": pytest.approx((150 + 300) * 0.1)}
    assert judgments.to_pandas()["Effect on Reserves"].max() == pytest.approx(45)
    assert judgments.to_polars()["Line"].to_list() == [judgment.line for judgment in judgments]
    assert "&lt;b&gt;Benchmark" in judgments._repr_html_()
    on_one = run(SCRIPT).judgments_on("booked.ultimate[2023]").to_pandas()
    assert on_one.iloc[:, -1].max() == pytest.approx(15)


def test_a_notebook_shows_tables_and_charts_and_keeps_text_as_text(run):
    review = run(SCRIPT + 'show paid as "<script>"')
    html = review["booked"]._repr_html_()
    assert "<td>330" in html
    assert "<svg" in html
    assert "&lt;script&gt;" in review._repr_html_()
    assert "<script>" not in review._repr_html_()


def test_reports_are_those_of_the_command(run, command):
    review = run(SCRIPT)
    review.report("ours.html")
    review.report(Path("ours.xlsx"))
    command("report", "review.runoff", "-o", "theirs.html")
    assert Path("ours.html").read_bytes() == Path("theirs.html").read_bytes()
    assert "xl/workbook.xml" in zipfile.ZipFile("ours.xlsx").namelist()
    with pytest.raises(runoff.RunoffError, match="neither a page nor a workbook"):
        review.report("ours.pdf")


def test_a_book_holds_the_hash_of_a_frame_and_replaces_nothing(run):
    review = run("valuation 2024-12-31" + PORTFOLIO, files={"paid.csv": pl.read_csv(ROWS.encode())})
    review.book("booked/2024.json")
    assert json.loads(Path("booked/2024.json").read_text())["files"] == review.hashes
    with pytest.raises(runoff.RunoffError, match="already there"):
        review.book("booked/2024.json")
