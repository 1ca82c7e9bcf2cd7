"""Each type of column that a library exports, and the cells that it gives."""

from datetime import date, datetime, timedelta, timezone
from decimal import Decimal

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import runoff

NAN = float("nan")
BY_PERIOD = 'declare series s from "s.csv" {{ origin: "When", value: "Paid", {} }}'


@pytest.fixture
def read(run):
    """The cells of a frame's column `x`, as a table holds them."""

    def read(frame):
        return run('declare table t from "t.csv"', files={"t.csv": frame})["t"].to_python()["x"]

    return read


@pytest.mark.parametrize(
    ("cells", "kind", "expected"),
    [
        *[([7, None], kind, [7, None]) for kind in (pl.Int8, pl.UInt16, pl.Int32, pl.Int128)],
        ([2**63 + 1, 2**63 + 2], pl.UInt64, None),
        ([0.1, NAN], pl.Float32, [0.1, None]),
        ([0.1, NAN], pl.Float64, [0.1, None]),
        ([Decimal("-12.34"), None], pl.Decimal(9, 2), [-12.34, None]),
        ([True, None], pl.Boolean, ["true", None]),
        ([None, None], pl.Null, [None, None]),
        ([" a ", None], pl.String, ["a", None]),
        ([None, "b"], pl.Enum(["a", "b"]), [None, "b"]),
        ([None, None], pl.Categorical, [None, None]),
        ([b"a", None], pl.Binary, ["a", None]),
        ([date(1969, 12, 31), None], pl.Date, ["1969-12-31", None]),
    ],
)
def test_polars(read, cells, kind, expected):
    found = read(pl.DataFrame({"k": [1, 2], "x": pl.Series(cells, dtype=kind)}))
    assert found == (expected or [str(cell) for cell in cells])


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        (pa.array(["a", None], pa.string()), ["a", None]),
        (pa.array(["a", None], pa.large_string()), ["a", None]),
        (pa.array([Decimal("-1.5"), None], pa.decimal256(40, 1)), [-1.5, None]),
        (pa.array([Decimal("-1.5"), None], pa.decimal32(5, 1)), [-1.5, None]),
        (pa.array([date(2024, 2, 29), None], pa.date64()), ["2024-02-29", None]),
        (pa.array([86_399, None], pa.timestamp("s")), ["1970-01-01", None]),
        (pa.DictionaryArray.from_arrays([1, 0], [None, 2.5]), [2.5, None]),
    ],
)
def test_arrow(read, column, expected):
    assert read(pa.table({"k": [1, 2], "x": column})) == expected


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        (pd.array([1, None], "Int64"), [1, None]),
        (pd.to_datetime(["2024-03-31 23:59", None]), ["2024-03-31", None]),
        (pd.arrays.SparseArray([0, 5]), [0, 5]),
        ([Decimal("1.5"), 2.125], [1.5, 2.125]),
        (["A7", 8], ["A7", "8"]),
        (pd.cut([1, 9], [0, 5, 10]), ["(0, 5]", "(5, 10]"]),
        (pd.Series([pd.Period("2024Q1"), None], dtype=object), ["2024Q1", None]),
    ],
)
def test_pandas(read, column, expected):
    assert read(pd.DataFrame({"k": [1, 2], "x": column})) == expected


def test_a_spreadsheets_number_among_dates_is_not_taken_for_1970(read):
    found = read(pd.DataFrame({"x": [pd.Timestamp("2024-01-01"), 45000]}))
    assert "1970" not in str(found)


@pytest.mark.parametrize("cells", [[[1]], [[None]], [{"a": 1}], [timedelta(1)], [object()]])
def test_a_column_of_other_things_is_refused_only_if_it_is_read(run, read, cells):
    frame = pl.DataFrame({"When": [2024], "Paid": [5], "x": pl.Series(cells)})
    assert run(BY_PERIOD.format(""), files={"s.csv": frame})["s[2024]"] == 5
    with pytest.raises(runoff.RunoffError, match='column "x" holds'):
        run(BY_PERIOD.format('segments: "x"'), files={"s.csv": frame})
    with pytest.raises(runoff.RunoffError, match='column "x" holds'):
        read(frame)


LATE_IN_2023 = datetime(2023, 12, 31, 23, 30, tzinfo=timezone.utc)


@pytest.mark.parametrize("library", [lambda frame: frame, pl.DataFrame.to_pandas])
@pytest.mark.parametrize(("zone", "year"), [("Europe/Berlin", "2024"), ("America/Lima", "2023")])
def test_a_time_counts_on_its_local_date(run, library, zone, year):
    when = pl.Series([LATE_IN_2023]).dt.convert_time_zone(zone)
    frame = library(pl.DataFrame({"When": when, "Paid": [5]}))
    review = run(BY_PERIOD.format('origin_grain: "year"'), files={"s.csv": frame})
    assert review["s"].to_python() == {year: 5}


def test_a_time_in_utc_near_a_months_end_gets_a_warning(run):
    frame = pl.DataFrame({"When": [LATE_IN_2023], "Paid": [5]})
    with pytest.warns(runoff.RunoffWarning, match="read in UTC"):
        run(BY_PERIOD.format('origin_grain: "year"'), files={"s.csv": frame})


@pytest.mark.parametrize("is_categorical", [False, True])
@pytest.mark.parametrize(("frequency", "label"), [("Y", "2024"), ("Q", "2024Q3"), ("M", "2024M08")])
def test_periods(run, is_categorical, frequency, label):
    when = pd.Series([pd.Period("2024-08-15", frequency)])
    frame = pd.DataFrame({"When": when.astype("category") if is_categorical else when, "Paid": 5})
    assert run(BY_PERIOD.format(""), files={"s.csv": frame})[f"s[{label}]"] == 5


def test_fiscal_periods_need_their_year_end(run):
    frame = pd.DataFrame({"When": [pd.Period("2024-08-15", "Y-JUN")], "Paid": 5})
    assert run(BY_PERIOD.format("year_end: 6"), files={"s.csv": frame})["s[2025]"] == 5
    with pytest.raises(runoff.RunoffError, match="end in month 6"):
        run(BY_PERIOD.format(""), files={"s.csv": frame})


@pytest.mark.parametrize(
    "frame",
    [
        pl.DataFrame(),
        pl.DataFrame(schema={"When": pl.Date, "Paid": pl.Float64}),
        pl.DataFrame({"When": [2024], "Paid": [float("inf")]}),
        pl.DataFrame({"When": pl.Series([2**31 - 1]).cast(pl.Date), "Paid": [1]}),
        pl.Series([1, 2]),
        pd.DataFrame([[2024, 1, 2]], columns=["When", "Paid", "Paid"]),
        pd.DataFrame({("When", "a"): [2024], ("Paid", "a"): [1]}),
    ],
)
def test_a_frame_that_gives_no_figures_is_an_error(run, frame):
    with pytest.raises(runoff.RunoffError):
        run(BY_PERIOD.format(""), files={"s.csv": frame})
