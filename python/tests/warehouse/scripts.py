"""One declaration, read from a table and from the same rows in a CSV file."""

import json
import warnings
from pathlib import Path

import runoff

RATES = """declare table fx {
  Currency Rate
  GBP 1
  USD 0.7731
  EUR 0.85
}"""
DATED = 'origin: "Accident", valuation: "Date"'
PAID = f'{DATED}, value: "Paid", movements: true'


def text(value):
    """As a script quotes it."""
    return '"' + value.replace("\\", "\\\\").replace('"', '\\"') + '"'


def write(name, source, options, kind="triangle x cumulative", valuation="2024-12-31"):
    lines = [
        f"valuation {valuation}" if valuation else "",
        RATES,
        f"declare source rows from {source}",
        f"declare {kind} from rows {{ {options} }}",
    ]
    Path(name).write_text("\n".join(lines) + "\n", encoding="utf-8")
    return name


def both(warehouse, files, table, *declaration, **settings):
    return (
        write("file.runoff", text(f"{files}/{table}.csv"), *declaration, **settings),
        write("table.runoff", f'table "{warehouse.schema}.{table}"', *declaration, **settings),
    )


def outcome(script, expression="x", **options):
    """The figures, and the codes of the warnings."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        review = runoff.run(script, **options)
        figures = json.loads(review[expression]._native.json())
    return figures, sorted(problem.code for problem in review.problems)


def assert_alike(found, expected, tolerance=0.0):
    if isinstance(expected, dict):
        assert list(found) == list(expected)
        found, expected = list(found.values()), list(expected.values())
    if isinstance(expected, (list, tuple)):
        assert len(found) == len(expected), (found, expected)
        for one, other in zip(found, expected, strict=True):
            assert_alike(one, other, tolerance)
    elif isinstance(expected, float) and found is not None:
        assert abs(found - expected) <= tolerance
    else:
        assert found == expected
