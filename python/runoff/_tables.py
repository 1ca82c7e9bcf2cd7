"""Makes data frames from plain columns."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import TYPE_CHECKING, cast

from ._libraries import needed

if TYPE_CHECKING:
    import pandas
    import polars

Cell = str | int | float | bool | date | None
Columns = Iterable[tuple[str, Sequence[Cell]]]


def to_pandas(columns: Columns) -> pandas.DataFrame:
    library = needed("pandas", "`to_pandas`")
    series = {}
    for heading, cells, kind in _typed(columns):
        whole, truth = ("Int64", "boolean") if None in cells else ("int64", "bool")
        types = {str: None, int: whole, float: "float64", bool: truth, date: "datetime64[ms]"}
        series[heading] = library.Series(cells, dtype=types[kind])
    return cast("pandas.DataFrame", library.DataFrame(series))


def to_polars(columns: Columns) -> polars.DataFrame:
    library = needed("polars", "`to_polars`")
    series = [library.Series(heading, cells, kind) for heading, cells, kind in _typed(columns)]
    return cast("polars.DataFrame", library.DataFrame(series))


def _typed(columns: Columns) -> Iterator[tuple[str, Sequence[Cell], type]]:
    """A column with no cells is of numbers. One with years and quarters too is of texts."""
    for heading, cells in columns:
        kinds = {type(cell) for cell in cells if cell is not None}
        if len(kinds) > 1:
            yield heading, [cell if cell is None else str(cell) for cell in cells], str
        else:
            yield heading, cells, kinds.pop() if kinds else float
