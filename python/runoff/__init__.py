"""Runoff, a small language for insurance claims reserving, from Python.

`run` runs a script, and data frames may stand in for its files. In a notebook, `%load_ext runoff`
gives the `%%runoff` cell magic.
"""

from typing import Any

from ._judgments import Judgment, Judgments
from ._native import VERSION as __version__
from ._problems import CheckFailed, Problem, RunoffError, RunoffWarning
from ._review import Review, run
from ._value import LeftOut, Value
from .warehouse import pull

__all__ = [
    "CheckFailed",
    "Judgment",
    "Judgments",
    "LeftOut",
    "Problem",
    "Review",
    "RunoffError",
    "RunoffWarning",
    "Value",
    "__version__",
    "pull",
    "run",
]


def load_ipython_extension(shell: Any) -> None:
    """IPython calls this for `%load_ext runoff`."""
    from ._magic import register

    register(shell)
