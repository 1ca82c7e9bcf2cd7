"""Hands data frames to the engine, as Arrow streams."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from . import _chainladder, _native, _pandas, _polars
from ._libraries import is_a
from ._problems import RunoffError


def insert(frames: _native.Frames, folder: Path, name: str | os.PathLike[str], frame: Any) -> Any:
    """Puts a frame in the place of a file. Keep the result for as long as the frame is in use."""
    name = os.fspath(name)
    guard = None
    if is_a(frame, "chainladder", "Triangle"):
        chunks = [_chainladder.rows_of(frame, name)]
    elif is_a(frame, "pandas", "DataFrame", "Series"):
        guard = _pandas.guarded(frame)
        chunks = [_pandas.table_of(guard, name)]
    elif is_a(frame, "polars", "DataFrame", "LazyFrame"):
        chunks = _polars.chunks_of(frame)
    elif hasattr(frame, "__arrow_c_stream__"):
        chunks = [frame]
    else:
        raise TypeError(
            f"{name} was given {type(frame).__name__}, which is not a data frame. Give one from "
            "pandas or Polars, a chainladder Triangle, or anything with `__arrow_c_stream__`."
        )
    frames.insert(folder, name, [chunk.__arrow_c_stream__(None) for chunk in chunks])
    return guard


def never_read(name: str, read: list[str]) -> RunoffError:
    """A frame that is passed over would leave the figures to an old file."""
    help = "Give the name as the script has it, from the script's folder."
    if read:
        help += f" It reads {', '.join(read)}."
    message = f"a data frame was given for {name}, but the script does not read that file"
    return RunoffError.of("bad_command", message, help)
