"""Hands data frames to the engine, as Arrow streams."""

from __future__ import annotations

import os
import warnings
from pathlib import Path
from typing import Any

from . import _native
from ._libraries import is_a, needed
from ._problems import RunoffError


def insert(frames: _native.Frames, folder: Path, name: str | os.PathLike[str], frame: Any) -> Any:
    """Puts a frame in the place of a file. Keep the result for as long as the frame is in use."""
    name = os.fspath(name)
    guard = None
    if is_a(frame, "chainladder", "Triangle"):
        from ._chainladder import rows_of

        frame = rows_of(frame, name)
    elif is_a(frame, "pandas", "DataFrame") or is_a(frame, "pandas", "Series"):
        guard = _guarded(frame)
        frame = _from_pandas(guard, name)
    elif is_a(frame, "polars", "DataFrame") or is_a(frame, "polars", "LazyFrame"):
        frame = _from_polars(frame)
    if not hasattr(frame, "__arrow_c_stream__"):
        raise TypeError(
            f"{name} was given {type(frame).__name__}, which is not a data frame. Give one from "
            "pandas or Polars, a chainladder Triangle, or anything with `__arrow_c_stream__`."
        )
    frames.insert(folder, name, frame.__arrow_c_stream__())
    return guard


def _guarded(frame: Any) -> Any:
    """A frame that later edits to the caller's do not reach, for as long as it is kept.

    The engine reads the arrays where they lie. pandas 3 copies an array before it edits one that
    two frames share, but earlier releases edit it in place.
    """
    pandas = needed("pandas", "A pandas frame")
    copies_on_write = int(pandas.__version__.split(".")[0]) >= 3
    return pandas.DataFrame(frame).copy(deep=not copies_on_write)


def _from_pandas(frame: Any, name: str) -> Any:
    pandas = needed("pandas", "A pandas frame")
    pyarrow = needed("pyarrow", "Reading a pandas frame")
    if frame.columns.nlevels > 1:
        message = f"the data frame for {name} has several rows of headings"
        raise RunoffError.of("cannot_read", message, "Keep one, as with `droplevel(0, axis=1)`.")
    frame = frame.copy(deep=False)
    for position, kind in enumerate(frame.dtypes):
        column = frame.iloc[:, position]
        if isinstance(kind, pandas.CategoricalDtype):
            # Arrow would pass these on as bare counts.
            if isinstance(kind.categories.dtype, pandas.PeriodDtype):
                frame.isetitem(position, column.astype(kind.categories.dtype))
        elif isinstance(kind, pandas.SparseDtype):
            frame.isetitem(position, column.sparse.to_dense())
        elif pandas.api.types.is_object_dtype(kind) and _is_mixed(column):
            frame.isetitem(position, column.map(_as_text, na_action="ignore"))
    try:
        with warnings.catch_warnings():
            # Headings such as "Year", 12, 24 become texts, which is what is wanted.
            warnings.filterwarnings("ignore", "The DataFrame has (column names of mixed|non-str)")
            return pyarrow.Table.from_pandas(frame)
    except (ValueError, TypeError, OverflowError, NotImplementedError) as error:
        why = "; ".join(map(str, error.args))
        message = f"cannot read the data frame for {name}: {why}"
        help = "Give each column its own heading, and one kind of value."
        raise RunoffError.of("cannot_read", message, help) from error


def _is_mixed(column: Any) -> bool:
    """Whether it holds texts among numbers or dates, as a column from a spreadsheet often does."""
    kind = needed("pandas", "A pandas frame").api.types.infer_dtype(column, skipna=True)
    return kind in ("mixed", "mixed-integer") and any(isinstance(cell, str) for cell in column)


def _as_text(cell: object) -> str:
    text = str(cell)
    # In much of Europe 1.234 is over a thousand, but 1.2340 is not.
    has_three_decimals = isinstance(cell, float) and text[-4:-3] == "." and "e" not in text
    return text + "0" if has_three_decimals else text


def _from_polars(frame: Any) -> Any:
    polars = needed("polars", "A Polars frame")
    return frame.collect() if isinstance(frame, polars.LazyFrame) else frame


def never_read(name: str, read: list[str]) -> RunoffError:
    """A frame that is passed over would leave the figures to an old file."""
    help = "Give the name as the script has it, from the script's folder."
    if read:
        help += f" It reads {', '.join(read)}."
    message = f"a data frame was given for {name}, but the script does not read that file"
    return RunoffError.of("bad_command", message, help)
