"""Seeded tables of a few rows, whose dates leave the reader the most to work out."""

import random
from datetime import date, timedelta

import duckdb
import pytest
from scripts import assert_alike, outcome, write
from tables import month_end

import runoff

SPELLINGS = [
    str,
    str,
    str,
    lambda day: str(month_end(day)),
    lambda day: str(day.replace(day=1)),
    lambda day: str(day.year),
    lambda day: f"{day.year}Q{(day.month + 2) // 3}",
    lambda day: day.strftime("%Y-%m"),
]
DATED = 'origin: "O", valuation: "V"'
READINGS = [
    ("triangle x cumulative", f'{DATED}, value: "P", movements: true'),
    ("triangle x incremental", f'{DATED}, value: "P"'),
    ("triangle x outstanding", f'{DATED}, value: "P", repeats: "sum"'),
    ("triangle x cumulative", f'{DATED}, value: "P"'),
    ("triangle x cumulative", f'{DATED}, value: "P", movements: true, claim: "C", cap: 60'),
    ("triangle x outstanding", f'{DATED}, value: "P", balances: true, claim: "C"'),
    ("triangle x cumulative count", f'{DATED}, count: "reported", claim: "C"'),
    ("triangle x outstanding count", f'{DATED}, count: "open", settled: "S"'),
    ("triangle x outstanding count", f'{DATED}, count: "open", settled: "S", claim: "C"'),
    ("series x", 'origin: "O", value: "P", repeats: "sum"'),
    ("series x", f'{DATED}, value: "P", repeats: "latest"'),
]
OPTIONS = [
    ['segments: "K"'],
    ["year_end: 6", "year_end: 1"],
    ['origin_grain: "year"', 'origin_grain: "quarter"'],
    ['absent: "zero"', 'absent: "missing"'],
    ['where: K == "a"', 'where: K == "a", others: "zero"', "where: V < 2024"],
    ["as_at: 2024-06-30", "as_at: 2023-11-30"],
]
# What the manual says that a table cannot do, and a date that needs a pull of its own.
STATED_LIMITS = ("not dated to the day", "`where` cannot compare", "needs_pull")


def rows(draw):
    origin, valuation = draw.choice(SPELLINGS), draw.choice(SPELLINGS)
    for claim in range(draw.randint(1, 7)):
        day = accident = date(2022, 1, 1) + timedelta(draw.randrange(900))
        segment = draw.choice("aab")
        for _ in range(draw.randint(1, 3)):
            day += timedelta(draw.choice([1, 30, 150, 300]) if draw.random() < 0.98 else -40)
            settled = draw.choice(["", valuation(day + timedelta(draw.randrange(200)))])
            paid = draw.choice([0, 50, -50, 12.5, 70]) if draw.random() < 0.97 else ""
            yield f"c{claim},{segment},{origin(accident)},{valuation(day)},{settled},{paid}\n"


def attempt(action):
    try:
        return action()
    except runoff.RunoffError as error:
        return f"{error.code}: {error.message}"


@pytest.mark.parametrize("seed", [0, 2, 14, 55])
def test_a_table_gives_the_file_s_figures_or_is_refused_with_it(seed, tmp_path):
    draw, connection, compared = random.Random(seed), duckdb.connect(), 0
    for _ in range(40):
        (tmp_path / "t.csv").write_text("C,K,O,V,S,P\n" + "".join(rows(draw)))
        connection.execute("CREATE OR REPLACE TABLE t AS FROM read_csv('t.csv', all_varchar = 1)")
        kind, options = draw.choice(READINGS)
        options = ", ".join([options, *(draw.choice(it) for it in OPTIONS if draw.random() < 0.3)])
        valuation = draw.choice([None, "2024-12-31", "2024-12-31", "2025-03-31", "2024-08-31"])
        write("file.runoff", '"t.csv"', options, kind, valuation)
        write("table.runoff", 'table "t"', options, kind, valuation)
        pulled = attempt(lambda: runoff.pull("table.runoff", connection))
        for as_at in [None] if isinstance(pulled, str) else [None, "2023-12-31", "2024-03-31"]:
            expected = attempt(lambda as_at=as_at: outcome("file.runoff", as_at=as_at))
            found = attempt(lambda as_at=as_at: outcome("table.runoff", as_at=as_at))
            found = pulled if isinstance(pulled, str) else found
            story = (kind, options, valuation, as_at, found, expected)
            if isinstance(found, str):
                is_limit = any(words in found for words in STATED_LIMITS)
                assert isinstance(expected, str) or is_limit, story
            else:
                assert not isinstance(expected, str), story
                assert_alike(found, expected)
                compared += 1
    assert compared > 20
