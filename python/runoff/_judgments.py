"""The register of a review's judgments."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Any

from . import _tables
from ._display import styled

if TYPE_CHECKING:
    import pandas
    import polars


@dataclass(frozen=True)
class Judgment:
    """One choice that a script makes."""

    file: str
    line: int
    kind: str
    name: str
    text: str
    reason: str | None
    effects: Mapping[str, float | None]
    """For each result, by its title: that result less what the mechanical choice would give."""


class Judgments(tuple[Judgment, ...]):
    """A review's judgments, in the script's order."""

    @classmethod
    def _of(cls, register: Mapping[str, Any]) -> Judgments:
        titles: list[str] = []
        for result in register.get("results", []):
            title = result["title"]
            titles.append(f"{title} ({len(titles) + 1})" if title in titles else title)
        return cls(
            Judgment(
                **{key: entry[key] for key in ("file", "line", "kind", "name", "text", "reason")},
                effects=dict(zip(titles, entry.get("effects", []), strict=True)),
            )
            for entry in register["judgments"]
        )

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each judgment, and a column for its effect on each result."""
        return _tables.to_pandas(self._columns().items())

    def to_polars(self) -> polars.DataFrame:
        """A row for each judgment, and a column for its effect on each result."""
        return _tables.to_polars(self._columns().items())

    def _columns(self) -> dict[str, list[_tables.Cell]]:
        columns: dict[str, list[_tables.Cell]] = {
            "File": [judgment.file for judgment in self],
            "Line": [judgment.line for judgment in self],
            "Kind": [judgment.kind for judgment in self],
            "Name": [judgment.name for judgment in self],
            "Judgment": [judgment.text for judgment in self],
            "Reason": [judgment.reason for judgment in self],
        }
        for title in self[0].effects if self else ():
            columns[f"Effect on {title}"] = [judgment.effects[title] for judgment in self]
        return columns

    def _repr_html_(self) -> str:
        columns = self._columns()
        head = "".join(f"<th class=words>{escape(heading)}</th>" for heading in columns)
        rows = zip(*columns.values(), strict=True)
        body = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in rows)
        table = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
        return styled(f"<h3>Judgments</h3><div class=scroll>{table}</div>")


def _cell(cell: _tables.Cell) -> str:
    if isinstance(cell, float):
        return f"<td>{cell:,.0f}</td>" if abs(cell) >= 100 else f"<td>{cell:.3g}</td>"
    return f"<td class=words>{'' if cell is None else escape(str(cell))}</td>"
