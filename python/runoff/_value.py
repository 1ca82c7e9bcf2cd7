"""One value of a script."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from . import _chainladder, _native, _tables
from ._display import Text, styled
from ._problems import Problem, RunoffError, warn

if TYPE_CHECKING:
    import pandas
    import polars

MOST_NAMED = 10


class LeftOut(NamedTuple):
    """A segment that `where_possible` left out."""

    segment: tuple[str, ...]
    reason: str


def warn_of(left_out: Iterable[LeftOut]) -> None:
    names = list(dict.fromkeys(" / ".join(omission.segment) for omission in left_out))
    if not names:
        return
    listed = ", ".join(names[:MOST_NAMED])
    if len(names) > MOST_NAMED:
        listed += f" and {len(names) - MOST_NAMED} more"
    message = f"these figures lack what `where_possible` left out: {listed}"
    help = "A value's `left_out` gives the reasons. To take the rest, pass `partial=True`."
    warn(Problem("warning", "segment_left_out", message, help))


class Value:
    """What an expression or a `show` gave. A notebook shows it as tables and charts.

    Each way of taking its figures warns if they lack segments, unless `partial` is true.
    """

    def __init__(self, native: _native.Value) -> None:
        self._native = native

    @property
    def title(self) -> str:
        """The title given with `as`, or else the expression."""
        return self._native.title()

    @property
    def left_out(self) -> list[LeftOut]:
        """The segments that these figures lack."""
        return [LeftOut(tuple(key), reason) for key, reason in self._native.left_out()]

    def to_pandas(self, *, partial: bool = False) -> pandas.DataFrame:
        """The rows and columns that `runoff export` writes."""
        self._mind_left_out(partial)
        return _tables.to_pandas(self._native.columns())

    def to_polars(self, *, partial: bool = False) -> polars.DataFrame:
        """The rows and columns that `runoff export` writes."""
        self._mind_left_out(partial)
        return _tables.to_polars(self._native.columns())

    def to_python(self, *, partial: bool = False) -> Any:
        """Numbers, texts and dictionaries, as `runoff eval --format json` gives them."""
        self._mind_left_out(partial)
        answer = json.loads(self._native.json())
        return answer["value"] if self.left_out else answer

    def to_chainladder(self, *, partial: bool = False) -> Any:
        """A triangle as chainladder-python's `Triangle`, with its segments for an index."""
        self._mind_left_out(partial)
        return _chainladder.triangle_of(self._native)

    def explain(self, depth: int | Literal["all"] | None = None) -> str:
        """Traces the value to its formulas, script lines and cells, as `runoff explain` does."""
        if depth == "all":
            depth = sys.maxsize
        if depth is not None and depth < 1:
            raise ValueError('`depth` is a number of levels from 1, or "all"')
        return Text(self._native.explain(depth))

    def __float__(self) -> float:
        return float(self._one_figure())

    def __bool__(self) -> bool:
        """So that `if review["x > 0"]` tests the figure, and is not always true."""
        return bool(self._one_figure())

    def __eq__(self, other: object) -> bool:
        if isinstance(other, (int, float)):
            return self._one_figure() == other
        return NotImplemented

    __hash__ = object.__hash__

    def __repr__(self) -> str:
        return self._native.text().rstrip("\n")

    def _repr_html_(self) -> str:
        return styled(self._native.html())

    def _one_figure(self) -> float:
        figure = self.to_python()
        if figure is None:
            message = f"`{self.title}` is missing"
            raise RunoffError.of("no_result", message, "Its `explain()` says why.")
        if not isinstance(figure, (int, float)):
            help = "Use `to_pandas()`, or choose a figure in the expression, as `total(…)` does."
            raise RunoffError.of("wrong_kind", f"`{self.title}` is not one figure", help)
        return figure

    def _mind_left_out(self, partial: bool) -> None:
        if not partial:
            warn_of(self.left_out)
