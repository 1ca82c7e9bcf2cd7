"""Runoff's errors and warnings, as Python's."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

Severity = Literal["error", "failure", "warning", "note"]


@dataclass(frozen=True)
class Problem:
    """What is wrong, where, and how to mend it. A `code` never changes, though a message may."""

    severity: Severity
    code: str
    message: str
    help: str | None = None
    file: str | None = None
    line: int | None = None
    text: str = field(default="", repr=False)
    """As the `runoff` command prints it, with the lines of script and data at fault."""

    def __str__(self) -> str:
        if self.text:
            return self.text.strip("\n")
        return f"{self.message}\n  help: {self.help}" if self.help else self.message


class RunoffError(Exception):
    """An error in a script, its data or a call. `code`, `message` and `help` are of the first."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        super().__init__(problems)
        self.problems = tuple(problems)
        serious = (problem for problem in problems if problem.severity in ("error", "failure"))
        first = next(serious, problems[0])
        self.code = first.code
        self.message = first.message
        self.help = first.help
        self.file = first.file
        self.line = first.line

    @classmethod
    def of(cls, code: str, message: str, help: str | None = None) -> RunoffError:
        """An error that points at no script. docs/problems.md lists the codes."""
        return cls([Problem("error", code, message, help)])

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.problems))

    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of the package's own frames."""
        return [f"{type(self).__name__}: {self.code}", *str(self).splitlines()]


class CheckFailed(RunoffError):
    """The script ran to its end, but an assertion or another check was not met."""

    review: Any = None
    """The `Review`, so that the figures can be looked into. It is `None` for a notebook's cell."""

    def __reduce__(self) -> tuple[Any, ...]:
        # A review cannot be sent to another process.
        return type(self), (self.problems,)


class RunoffWarning(UserWarning):
    """A warning or a note that the script does not accept."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.problem = problem
        self.code = problem.code

    def __str__(self) -> str:
        return str(self.problem)


def warn(problem: Problem) -> None:
    """Warns at the caller's line, and at every run, since the figures are new each time."""
    frame = inspect.currentframe()
    while frame and frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
    file, line = (frame.f_code.co_filename, frame.f_lineno) if frame else ("runoff", 0)
    warnings.warn_explicit(RunoffWarning(problem), RunoffWarning, file, line)


def raise_errors(problems: Sequence[Problem]) -> None:
    if any(problem.severity == "error" for problem in problems):
        raise RunoffError(problems)


def report(problems: Iterable[Problem], review: object = None) -> None:
    """Gives the warnings, and then raises if a check failed."""
    failures = []
    for problem in problems:
        if problem.severity == "failure":
            failures.append(problem)
        else:
            warn(problem)
    if failures:
        failed = CheckFailed(failures)
        failed.review = review
        raise failed
