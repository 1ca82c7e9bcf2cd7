"""The `%%runoff` and `%runoff` magics, which share one session as the REPL's entries do."""

from __future__ import annotations

import os
import shlex
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _frames, _native
from ._display import Text
from ._libraries import needed
from ._problems import RunoffError, raise_errors, report
from ._value import Value

if TYPE_CHECKING:
    from ._native import Response


def register(shell: Any) -> None:
    shell.register_magic_function(Notebook(shell).magic, "line_cell", "runoff")


class Notebook:
    def __init__(self, shell: Any) -> None:
        self._shell = shell
        self._reset()

    def _reset(self) -> None:
        self._frames = _native.Frames()
        self._guards: dict[str, object] = {}
        self._prompt = _native.Prompt(self._frames)

    def magic(self, line: str, cell: str | None = None) -> object:
        """Runs Runoff, and keeps its names from one cell to the next.

        %%runoff [FILE=FRAME ...]   runs the cell, with data frames in the place of files
        %runoff EXPR                gives a value, as in `paid = %runoff paid`
        %runoff :explain EXPR       traces a figure to its sources
        %runoff :help NAME          explains a function, a statement or an option
        %runoff :vars               lists the names, and marks those that are stale
        %runoff :load FILE          runs a script and keeps its names
        %runoff :undo               takes back the last cell or :load
        %runoff :save FILE          writes a script that gives the same figures (:save! replaces)
        %runoff :reset              forgets every name and frame
        """
        if cell is not None:
            self._run_cell(line, cell)
            return None
        if line.lstrip().startswith(":"):
            word, _, argument = line.strip().partition(" ")
            return self._command(word, argument.strip())
        return self._evaluate(line)

    # Otherwise IPython would put Python's values in the place of `{name}` and `$name`.
    magic._ipython_magic_no_var_expand = True  # type: ignore[attr-defined]

    def _run_cell(self, line: str, cell: str) -> None:
        """A cell with an error leaves the session as it was, frames and all."""
        files = self._files_in(line)
        frames_before = self._frames.snapshot()
        try:
            guards = {name: _frames.insert(self._frames, Path(), name, it) for name, it in files}
            response = self._prompt.enter(cell.rstrip())
            raise_errors(response["problems"])
            for name in self._frames.unread():
                # A `declare source` names its file, and leaves the reading to later cells.
                if name in guards and not _mentions(cell, name):
                    if response["kept"]:
                        self._prompt.undo()
                    raise _frames.never_read(name, [])
        except BaseException:
            self._frames.restore(frames_before)
            raise
        for name in self._guards:
            if name not in guards and _mentions(cell, name):
                print(
                    f"{name} is the data frame that an earlier cell gave, until `%runoff :reset`."
                )
        self._guards.update(guards)
        self._show(response)

    def _files_in(self, line: str) -> list[tuple[str, object]]:
        words = shlex.shlex(line, posix=True)
        words.whitespace_split, words.escape = True, ""
        files = []
        for word in words:
            name, _, variable = word.rpartition("=")
            if not name or not variable.isidentifier():
                message = f"`{word}` does not give a data frame for a file"
                raise RunoffError.of("bad_command", message, "Write `%%runoff claims.csv=frame`.")
            files.append((name, self._shell.ev(variable)))
        return files

    def _show(self, response: Response) -> None:
        display = needed("IPython.display", "The magic").display
        for exhibit in response["exhibits"]:
            display(Value(exhibit))
        if response["confirmation"] and not response["exhibits"]:
            print(response["confirmation"])
        report(response["problems"])

    def _evaluate(self, expression: str) -> Value:
        native = self._prompt.evaluate(expression)
        report(native.problems())
        return Value(native)

    def _command(self, word: str, argument: str) -> object:
        plain: dict[str, Callable[[], object]] = {
            ":vars": self._names,
            ":undo": lambda: print(f"Undone: {self._prompt.undo()}"),
            ":reset": self._reset,
            ":help": self._overview,
        }
        with_argument: dict[str, Callable[[str], object]] = {
            ":explain": self._explain,
            ":help": lambda name: Text("\n".join(self._prompt.help(name))),
            ":load": self._load,
            ":save": lambda file: self._save(file, replace=False),
            ":save!": lambda file: self._save(file, replace=True),
        }
        if argument and word in with_argument:
            return with_argument[word](argument)
        if not argument and word in plain:
            return plain[word]()
        message = f"`{f'{word} {argument}'.strip()}` is not a command"
        raise RunoffError.of("bad_command", message, "`%runoff :help` lists them.")

    def _overview(self) -> Text:
        lines = (self.magic.__doc__ or "").splitlines()
        return Text("\n".join(line.strip() for line in lines))

    def _names(self) -> Text:
        lines = [f"{name}: {held}" for name, held in self._prompt.names()]
        return Text("\n".join(lines) or "You have no names yet.")

    def _explain(self, argument: str) -> str:
        expression, _, depth = argument.partition("--depth")
        value, depth = self._evaluate(expression), depth.strip(" =")
        if depth.isdecimal() and int(depth) > 0:
            return value.explain(int(depth))
        if depth not in ("", "all"):
            raise RunoffError.of("bad_command", "for `--depth`, give a number from 1, or `all`")
        return value.explain("all" if depth else None)

    def _load(self, file: str) -> None:
        response = self._prompt.load(_path(file))
        raise_errors(response["problems"])
        self._show(response)

    def _save(self, file: str, *, replace: bool) -> None:
        path = _path(file)
        notes = self._prompt.save(path, replace)
        if self._guards:
            names = ", ".join(_as_saved(name, path) for name in self._guards)
            notes.append(f"Data frames stood in for {names}. Give them again to `runoff.run`.")
        print(f"Saved {path}. It has been run afresh, and gives the same figures.")
        for note in notes:
            print(f"  {note}")


def _mentions(cell: str, file: str) -> bool:
    return f'"{file}"' in cell


def _as_saved(file: str, script: Path) -> str:
    """A saved script's paths start from its own folder."""
    if Path(file).is_absolute():
        return file
    return Path(os.path.relpath(file, script.resolve().parent)).as_posix()


def _path(file: str) -> Path:
    return Path(file.strip("\"'")).expanduser()
