"""The libraries that the package can work with, none of which it needs."""

import importlib
import sys
from typing import Any


def needed(library: str, purpose: str) -> Any:
    """Imports a library, or says plainly what it is needed for."""
    try:
        return importlib.import_module(library)
    except ModuleNotFoundError as error:
        if error.name != library:
            raise
        message = f"{purpose} needs {library}. Install it with `pip install {library}`."
        raise ModuleNotFoundError(message, name=library) from None


def is_a(thing: object, library: str, *kinds: str) -> bool:
    """As `isinstance`, with no import. Nothing can be of a library that has not been imported."""
    module = sys.modules.get(library)
    return isinstance(thing, tuple(getattr(module, kind, ()) for kind in kinds))
