"""Converts triangles to and from those of chainladder-python.

It stores zero and missing alike, as NaN, and it guesses a triangle's grains from its dates.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from datetime import date
from typing import TYPE_CHECKING, Any

from . import _native
from ._libraries import needed
from ._problems import Problem, RunoffError, warn

if TYPE_CHECKING:
    from ._native import Triangle

MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
MONTHS_IN = {"Y": 12, "S": 6, "Q": 3, "M": 1}
AGE_OF_ULTIMATES = 9999


def _month(day: Any) -> int:
    """Counted from January of the year 0."""
    return int(day.year * 12 + day.month - 1)


def _first_day(month: int) -> date:
    return date(month // 12, month % 12 + 1, 1)


def _last_day(month: int) -> date:
    return date.fromordinal(_first_day(month + 1).toordinal() - 1)


def _places(triangle: Any) -> Iterator[tuple[int, int, int, int]]:
    """The row, column, first month of origin and month of valuation of each cell so far."""
    pandas = needed("pandas", "chainladder")
    latest = _month(triangle.valuation_date)
    if triangle.is_val_tri:
        valuations = [_month(day) for day in pandas.DatetimeIndex(triangle.ddims)]
    for row, start in enumerate(map(_month, pandas.DatetimeIndex(triangle.odims))):
        if not triangle.is_val_tri:
            valuations = [start + int(age) - 1 for age in triangle.ddims]
        for column, valuation in enumerate(valuations):
            if start <= valuation <= latest:
                yield row, column, start, valuation


def rows_of(triangle: Any, name: str) -> Any:
    """An Arrow table with the triangle's index, `Origin`, `Valuation` and its columns."""
    pandas = needed("pandas", "chainladder")
    pyarrow = needed("pyarrow", "Reading a chainladder triangle")
    _check_is_of_claims(triangle, name)
    index = triangle.index if triangle.key_labels != ["Total"] else pandas.DataFrame(index=[0])
    headings = [*map(str, index.columns), "Origin", "Valuation", *map(str, triangle.columns)]
    if len(set(headings)) < len(headings):
        message = f"the triangle for {name} would have two columns with one heading"
        raise RunoffError.of("cannot_read", message, f"Rename one of {', '.join(headings)}.")

    rows, columns, starts, valuations = zip(*_places(triangle), strict=True)
    cells = pandas.DataFrame(
        {
            "Origin": _origins(starts, MONTHS_IN[triangle.origin_grain]),
            "Valuation": [_last_day(month) for month in valuations],
        }
    )
    frame = index.merge(cells, how="cross")
    is_latest = frame["Valuation"] == _last_day(max(valuations))
    values = triangle.set_backend("numpy").values[:, :, rows, columns]
    for position, heading in enumerate(triangle.columns):
        figures = pandas.Series(values[:, position].ravel(), dtype="float64")
        if triangle.is_cumulative and figures[is_latest].isna().all():
            message = f'"{heading}" of the triangle for {name} has nothing on its last diagonal'
            help = 'It is read as at an earlier date, unless it is declared `absent: "zero"`.'
            warn(Problem("warning", "rows_absent", message, help))
        # No movement is a movement of zero. A total to date that is NaN may be zero or unknown.
        frame[str(heading)] = figures if triangle.is_cumulative else figures.fillna(0.0)
    table = pyarrow.Table.from_pandas(frame, preserve_index=False)
    form = "cumulative" if triangle.is_cumulative else "incremental"
    return table.replace_schema_metadata({"runoff.form": form})


def _check_is_of_claims(triangle: Any, name: str) -> None:
    has_ultimates = not triangle.is_val_tri and AGE_OF_ULTIMATES in triangle.ddims
    if triangle.is_pattern or triangle.is_ultimate or has_ultimates:
        message = f"the triangle for {name} holds factors or ultimates"
        help = "Give a triangle of data, or give its `to_frame()` and declare a series or a table."
        raise RunoffError.of("wrong_kind", message, help)
    if triangle.is_cumulative is None:
        message = f"the triangle for {name} does not say whether it is cumulative"
        raise RunoffError.of("wrong_kind", message, "Set its `is_cumulative`.")


def _origins(starts: tuple[int, ...], months: int) -> Any:
    """As periods, so that the engine holds the declaration to their year end."""
    pandas = needed("pandas", "chainladder")
    days = [_first_day(month) for month in starts]
    months_into_period = starts[0] % months
    year_end = MONTHS[months_into_period - 1]
    if months == 6:
        # pandas has no halves. Dates need `origin_grain`, which labels do not.
        return days if months_into_period else [f"{d.year}H{d.month // 6 + 1}" for d in days]
    frequency = {12: f"Y-{year_end}", 3: f"Q-{year_end}", 1: "M"}[months]
    return pandas.DatetimeIndex(days).to_period(frequency)


def triangle_of(value: _native.Value) -> Any:
    """A `chainladder.Triangle` with one column, which has the value's title."""
    chainladder = needed("chainladder", "`to_chainladder`")
    pandas = needed("pandas", "`to_chainladder`")
    key_columns, segments = value.triangles()
    rows = []
    for segment in segments:
        for origin, age, figure in segment["cells"]:
            start = _month(origin)
            if figure is None:
                place = " / ".join([*segment["key"], f"{origin:%B %Y}"])
                message = f"the origin that starts in {place} is missing a figure at {age} months"
                help = 'chainladder would take it for zero. If it is, declare `absent: "zero"`.'
                raise RunoffError.of("cannot_write", message, help)
            rows.append([*segment["key"], _first_day(start), _last_day(start + age - 1), figure])
    # chainladder has names of its own, such as "origin", which a segment column may share.
    keys = [f"key {number}" for number in range(len(key_columns))]
    frame = pandas.DataFrame(rows, columns=[*keys, "start", "valued", "figure"])
    frame = frame.astype({"start": "datetime64[ns]", "valued": "datetime64[ns]"})
    if frame.empty or len({segment["is_incremental"] for segment in segments}) > 1:
        raise _would_misread()
    triangle = chainladder.Triangle(
        frame,
        origin="start",
        development="valued",
        columns="figure",
        index=keys or None,
        cumulative=not segments[0]["is_incremental"],
        array_backend="numpy",
    )
    _check_agrees(triangle, segments)
    triangle.columns = [value.title()]
    if keys:
        triangle.index = triangle.index.set_axis(key_columns, axis=1)
    return triangle


def _check_agrees(triangle: Any, segments: list[Triangle]) -> None:
    """Refuses unless chainladder found each origin's own length, ages and figures."""
    values = triangle.set_backend("numpy").values
    places = list(_places(triangle))
    position_of = {tuple(key): position for position, key in enumerate(triangle.kdims)}
    for segment in segments:
        ours = {(_month(origin), age): figure for origin, age, figure in segment["cells"]}
        starts = {start for start, _ in ours}
        figures = values[position_of.get(tuple(segment["key"]), 0), 0]
        theirs = {
            (start, valuation - start + 1): _or_zero(figures[row, column])
            for row, column, start, valuation in places
            if start in starts
        }
        if theirs != ours or MONTHS_IN[triangle.origin_grain] != segment["origin_months"]:
            raise _would_misread()


def _or_zero(figure: float) -> float:
    return 0.0 if math.isnan(figure) else figure


def _would_misread() -> RunoffError:
    message = "chainladder would not give this triangle the same origins and ages"
    help = (
        "It needs evenly spaced valuations, and one date for every segment. "
        "Leave out a short last diagonal with `as_at`, or use `to_pandas()`."
    )
    return RunoffError.of("cannot_write", message, help)
