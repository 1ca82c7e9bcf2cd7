"""How results look in a notebook."""

from functools import cache
from pathlib import Path


@cache
def _styles() -> str:
    return Path(__file__).with_name("notebook.css").read_text(encoding="utf-8")


def styled(html: str) -> str:
    # The last two classes keep MathJax from taking dollar signs for mathematics.
    classes = "runoff tex2jax_ignore mathjax_ignore"
    return f'<div class="{classes}"><style>{_styles()}</style>{html}</div>'


class Text(str):
    """Text that a notebook or a prompt shows as it is, with no quotes."""

    def __repr__(self) -> str:
        return self.rstrip("\n")
