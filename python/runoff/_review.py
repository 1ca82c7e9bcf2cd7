"""Runs a script."""

from __future__ import annotations

import json
import numbers
import os
from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import Any

from . import _frames, _native
from ._display import styled
from ._judgments import Judgments
from ._problems import Problem, RunoffError, raise_errors, report
from ._value import LeftOut, Value, warn_of

StrPath = str | os.PathLike[str]


def run(
    path: StrPath,
    *,
    files: Mapping[str, Any] | None = None,
    set: Mapping[str, float | Decimal | date | str] | None = None,
    as_at: date | int | str | None = None,
    strict: bool = False,
) -> Review:
    """Runs a script, as `runoff run` does.

    `files` puts data frames in the place of files, by the names that the script gives them. `set`
    gives assumptions other values: numbers, dates, or Runoff expressions such as `"72%"`. `as_at`
    uses only the data known at a date, or at the end of a year. `strict` requires a reason for
    every judgment.

    An error raises `RunoffError`, and a failed assertion raises `CheckFailed`.
    """
    script = Path(path)
    assumptions = [(name, _expression(name, value)) for name, value in (set or {}).items()]
    frames = _native.Frames()
    guards = [_frames.insert(frames, script.parent, *file) for file in (files or {}).items()]
    known_at = None if as_at is None else str(_without_time(as_at))
    native = _native.Review(script, frames, assumptions, known_at, strict)
    raise_errors(native.problems())
    for name in frames.unread():
        data = (file for file in native.files_read() if file.suffix != ".runoff" and file != script)
        raise _frames.never_read(name, [_name_from(script.parent, file) for file in data])
    review = Review(native, guards)
    report(review.problems, review)
    return review


def _name_from(folder: Path, file: Path) -> str:
    return (file.relative_to(folder) if file.is_relative_to(folder) else file).as_posix()


def _without_time(value: object) -> object:
    return value.date() if isinstance(value, datetime) else value


def _expression(name: str, value: object) -> str:
    """A Python value as a script would write it."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, (str, date)):
        return str(_without_time(value))
    if not isinstance(value, (numbers.Real, Decimal)):
        kind = type(value).__name__
        raise TypeError(f"`set` gives `{name}` {kind}. Give a number, a date or an expression.")
    number = Decimal(str(value if isinstance(value, (numbers.Integral, Decimal)) else float(value)))
    if not number.is_finite():
        raise RunoffError.of("bad_command", f"`set` gives `{name}` {value}, which is no figure")
    return f"{number:f}"


class Review:
    """A script that has been run. `review["EXPR"]` works out an expression with its names."""

    def __init__(self, native: _native.Review, guards: object) -> None:
        self._native = native
        self._guards = guards

    def __getitem__(self, expression: str) -> Value:
        native = self._native.evaluate(expression)
        report(native.problems(), self)
        return Value(native)

    # Python would otherwise try `review[0]`, `review[1]` and so on.
    __iter__ = None

    @property
    def exhibits(self) -> list[Value]:
        """The value of each `show`, in order."""
        return [Value(native) for native in self._native.exhibits()]

    @property
    def problems(self) -> list[Problem]:
        """The failed checks, warnings and notes, in the order met."""
        return self._native.problems()

    @cached_property
    def judgments(self) -> Judgments:
        """The judgments, with their reasons and their effects on each `reserves` exhibit."""
        try:
            return self._measure(None)
        except RunoffError:
            # A result with a hole has no total to measure effects on.
            return Judgments._of(json.loads(self._native.json()))

    def judgments_on(self, expression: str) -> Judgments:
        """The judgments, with their effects on an expression."""
        return self._measure(expression)

    @property
    def hashes(self) -> dict[str, str]:
        """The SHA-256 of each file and data frame that was read, as a report lists them."""
        return dict(self._native.hashes())

    def report(self, path: StrPath) -> None:
        """Writes the page (`.html`) or the workbook (`.xlsx`) that `runoff report` writes."""
        self._native.write_report(Path(path))

    def book(self, path: StrPath) -> None:
        """Freezes the review for the next close, as `runoff book` does. It replaces no file."""
        self._native.write_book(Path(path))

    def __repr__(self) -> str:
        return self._native.text().rstrip("\n") or "A review with no `show`"

    def _repr_html_(self) -> str | None:
        html = "".join(native.html() for native in self._native.exhibits())
        return styled(html) if html else None

    def _measure(self, expression: str | None) -> Judgments:
        register = json.loads(self._native.judgments_json(expression))
        warn_of(
            LeftOut(tuple(omission["segment"]), omission["reason"])
            for result in register["results"]
            for omission in result.get("left_out", [])
        )
        return Judgments._of(register)
