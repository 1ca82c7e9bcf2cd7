"""Readies a Polars frame for the Arrow stream."""

from itertools import accumulate, pairwise
from typing import Any

from ._libraries import needed

# Each slice searches the chunks, so beyond this many it is quicker to let Polars join them.
MOST_CHUNKS = 5_000


def chunks_of(frame: Any) -> list[Any]:
    """Slices that share the frame's memory. Polars copies a frame of several chunks to export it."""
    polars = needed("polars", "A Polars frame")
    if isinstance(frame, polars.LazyFrame):
        frame = frame.collect()
    frame = polars.DataFrame([_exportable(polars, column) for column in frame.get_columns()])
    ends = {end for column in frame.get_columns() for end in accumulate(column.chunk_lengths())}
    if not 1 < len(ends) <= MOST_CHUNKS:
        return [frame]
    return [frame.slice(start, end - start) for start, end in pairwise(sorted({0, *ends}))]


def _exportable(polars: Any, column: Any) -> Any:
    """Some of Polars' types are not Arrow's, or are exported as no other library reads them."""
    if column.dtype == polars.Null:
        return column.cast(polars.String)
    if str(column.dtype) in ("Int128", "UInt128"):
        return column.cast(polars.String)
    if column.dtype == polars.Object or column.dtype.is_nested():
        # The engine refuses a column of any nested type, but only if the script reads it.
        return column.is_null().alias("null").to_frame().to_struct(column.name)
    return column
