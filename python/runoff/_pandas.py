"""Readies a pandas frame for the Arrow stream."""

import warnings
from typing import Any

from ._libraries import needed
from ._problems import RunoffError

# What pandas calls the columns of objects that pyarrow refuses or misreads. Among dates, it takes
# a spreadsheet's 45000 for a moment in 1970.
READ_AS_TEXT = ("mixed", "mixed-integer", "interval", "complex", "unknown-array")


def guarded(frame: Any) -> Any:
    """A frame that later edits to the caller's do not reach, for as long as it is kept.

    The engine reads the arrays where they lie. pandas 3 copies an array before it edits one that
    two frames share, but earlier releases edit it in place.
    """
    pandas = needed("pandas", "A pandas frame")
    copies_on_write = int(pandas.__version__.split(".")[0]) >= 3
    return pandas.DataFrame(frame).copy(deep=not copies_on_write)


def table_of(frame: Any, name: str) -> Any:
    pandas = needed("pandas", "A pandas frame")
    pyarrow = needed("pyarrow", "Reading a pandas frame")
    if frame.columns.nlevels > 1:
        message = f"the data frame for {name} has several rows of headings"
        raise RunoffError.of("cannot_read", message, "Keep one, as with `droplevel(0, axis=1)`.")
    try:
        with warnings.catch_warnings():
            # Headings such as "Year", 12, 24 become texts, which is what is wanted.
            warnings.filterwarnings("ignore", "The DataFrame has (column names of mixed|non-str)")
            return pyarrow.Table.from_pandas(_exportable(pandas, frame))
    except (ValueError, TypeError, OverflowError, NotImplementedError) as error:
        why = "; ".join(map(str, error.args))
        message = f"cannot read the data frame for {name}: {why}"
        help = "Give each column its own heading, and one kind of value."
        raise RunoffError.of("cannot_read", message, help) from error


def _exportable(pandas: Any, frame: Any) -> Any:
    frame = frame.copy(deep=False)
    for position in range(frame.shape[1]):
        if (column := _converted(pandas, frame.iloc[:, position])) is not None:
            frame.isetitem(position, column.array)
    index = frame.index
    if not isinstance(index, pandas.RangeIndex):
        levels = [pandas.Series(index.get_level_values(at)) for at in range(index.nlevels)]
        converted = [_converted(pandas, level) for level in levels]
        if any(level is not None for level in converted):
            pairs = zip(levels, converted, strict=True)
            frame = frame.set_index([old if new is None else new for old, new in pairs])
    return frame


def _converted(pandas: Any, column: Any) -> Any:
    """`None` if pyarrow takes the column as it is."""
    kind = column.dtype
    if isinstance(kind, pandas.SparseDtype):
        return column.sparse.to_dense()
    if isinstance(kind, pandas.CategoricalDtype):
        if isinstance(kind.categories.dtype, pandas.PeriodDtype):
            # Arrow would pass these on as bare counts.
            return column.astype(kind.categories.dtype)
        held = pandas.api.types.infer_dtype(kind.categories)
    elif pandas.api.types.is_object_dtype(kind):
        held = pandas.api.types.infer_dtype(column, skipna=True)
    else:
        return None
    if held == "period":
        return column.infer_objects()
    if held in READ_AS_TEXT:
        return column.astype(object).map(_as_text, na_action="ignore")
    return None


def _as_text(cell: object) -> str:
    text = str(cell)
    # In much of Europe 1.234 is over a thousand, but 1.2340 is not.
    has_three_decimals = text[-4:-3] == "." and text[-3:].isdigit() and not isinstance(cell, str)
    return text + "0" if has_three_decimals else text
