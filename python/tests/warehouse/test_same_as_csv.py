"""A table gives the figures, warnings and errors that its rows give from a CSV file."""

from pathlib import Path

import pytest
from scripts import DATED, PAID, assert_alike, both, outcome, text
from tables import CLASSES, ODD_COLUMN

import runoff

MOVES = f"{DATED}, movements: true"
BY_CLASS = f'{PAID}, segments: "Class"'
CLAIMS = f'{BY_CLASS}, claim: "Claim"'
TIMED = 'origin: "Accident", valuation: "Time", claim: "Claim"'
REPORTS = 'origin: "Accident", valuation: "Reported", settled: "Settled"'
FX = 'currency: "Currency", rates: fx'
MARCH = {"valuation": "2025-03-31"}
UNDATED = {"valuation": None}
CASE = {"kind": "triangle x outstanding"}
COUNT = {"kind": "triangle x cumulative count"}
OPEN = {"kind": "triangle x outstanding count"}
SERIES = {"kind": "series x"}
REGISTER = {"table": "register"}
POSITIONS = {"table": "positions"}
BY_LINE = 'origin: "Year", segments: "Line"'


def paid_by(origin, valuation='"Date"'):
    return f'origin: {origin}, valuation: {valuation}, value: "Paid", movements: true'


CASES = {
    "plain": (PAID, {}),
    "incremental": (f'{DATED}, value: "Float"', {"kind": "triangle x incremental"} | MARCH),
    "odd column": (f"{MOVES}, value: {text(ODD_COLUMN)}", {}),
    "segments with nulls": (f'{PAID}, segments: ["Class", "Region"]', MARCH),
    "named segments": (f'{BY_CLASS}, segment_names: ["cyber"], first_origin: 2019', {}),
    "close within a quarter": (BY_CLASS, {"valuation": "2025-02-28"}),
    "own date": (f"{BY_CLASS}, as_at: 2024-08-31", UNDATED),
    "no date": (f'{PAID}, year_end: "June"', UNDATED),
    "fiscal years": (f'{BY_CLASS}, year_end: "June"', MARCH),
    "fiscal quarters": (
        f'{PAID}, year_end: 1, origin_grain: "quarter"',
        {"valuation": "2024-10-31"},
    ),
    "halves by quarter": (f'{PAID}, origin_grain: "half", development_grain: "quarter"', {}),
    "years by month": (f'{PAID}, development_grain: "month"', {}),
    "origins as years": (paid_by('"Year"'), MARCH),
    "origins as quarters": (paid_by('"Quarter"'), {}),
    "origins as first days": (paid_by('"AccidentStart"'), {}),
    "origins in parts": (paid_by('["Year", "Month"]') + ', origin_grain: "year"', {}),
    "date keys and times": (paid_by('"AccidentKey"', '"Time"'), MARCH),
    "month ends": (paid_by('"Accident"', '"MonthEnd"'), MARCH),
    "ages": (
        'origin: "Accident", age: "Lag", value: "Paid", movements: true, age_unit: "year"',
        {},
    ),
    "nulls and NaN as zero": (f'{MOVES}, value: "Patchy", absent: "zero"', {}),
    "sum of columns": (f"{MOVES}, value: Paid + CaseMove - Float", {}),
    "product": (f"{MOVES}, value: (Paid + CaseMove) * Share * 1.1", {"near": True}),
    "integer division": (f"{MOVES}, value: Whole / Parts", {"near": True}),
    "part empty": (f'{MOVES}, value: Paid + Patchy, absent: "zero"', {}),
    "currency": (f"{BY_CLASS}, {FX}", {"near": True} | MARCH),
    "awkward texts": (
        f'{BY_CLASS}, where: Class in [{text(CLASSES[1].upper())}, {text(CLASSES[2])}, "éMILE"]',
        {},
    ),
    "blanks": (f'{PAID}, where: Cat == "" and Region != ""', {}),
    "case and spaces": (f'{PAID}, where: not (Region == "north") or Region == "nowhere"', {}),
    "order of texts": (f'{BY_CLASS}, where: Class > "N"', {}),
    "numbers and nulls": (
        f"{PAID}, where: not (Patchy > 100) and Patchy != 0 and Share != 0.1",
        {},
    ),
    "truths": (f"{PAID}, where: Large != true", {}),
    "dates": (
        (
            f"{PAID}, year_end: 6, where: Accident >= 2022 and Reported != 2023Q2 and Year < 2025 "
            "and (Settled <= 2023-06-15 or Quarter > 2022)"
        ),
        {},
    ),
    "others": (f'{BY_CLASS}, where: Cat != "" and Parts == 7, others: "zero"', MARCH),
    "rows left out give the date": (
        (
            'origin: "Year", valuation: "MonthEnd", value: "Balance", repeats: "sum", absent: "zero", '
            'where: Quarter == "2021Q1"'
        ),
        CASE | UNDATED,
    ),
    "claims": (CLAIMS, {}),
    "cap": (f'{CLAIMS}, cap: 1000, where: Cat == ""', MARCH),
    "excess": (f"{CLAIMS}, excess: 1000, year_end: 9", MARCH),
    "layer in currencies": (f"{CLAIMS}, {FX}, excess: 500, cap: 2000.5", {"near": True} | MARCH),
    "cap on claims in two currencies": (
        f'{CLAIMS}, currency: "PaidIn", rates: fx, cap: 900',
        {"near": True},
    ),
    "balances": (f'{TIMED}, value: "Balance", balances: true, {FX}', CASE | {"near": True} | MARCH),
    "balances that add up": (
        (
            'origin: "Year", valuation: "MonthEnd", claim: "Claim", value: "Balance", balances: true, '
            'repeats: "sum"'
        ),
        CASE,
    ),
    "capped balances": (f'{TIMED}, value: "Balance", balances: true, cap: 1500', {}),
    "claims reported": (f'{DATED}, claim: "Claim", count: "reported"', COUNT | MARCH),
    "open by status": (
        f'{TIMED}, count: "open", status: "Status", segments: "Class"',
        OPEN | MARCH,
    ),
    "settled by status": (f'{TIMED}, count: "settled", status: "Status"', COUNT),
    "settled by date": (
        f'{DATED}, claim: "Claim", count: "settled", settled: "Settled"',
        COUNT | MARCH | {"one date": True},
    ),
    "register of open claims": (f'{REPORTS}, count: "open"', OPEN | REGISTER | MARCH),
    "register of settled claims": (f'{REPORTS}, count: "settled", year_end: 3', COUNT | REGISTER),
    "positions with a hole": (f'{BY_LINE}, valuation: "Valuation", value: "Paid"', POSITIONS),
    "positions at dates": (f'{BY_LINE}, valuation: "YearEnd", value: "Paid"', POSITIONS | UNDATED),
    "positions by age": (f'{BY_LINE}, age: "Age", value: "Paid", absent: "missing"', POSITIONS),
    "series given again": (f'{BY_LINE}, value: "Premium"', POSITIONS | SERIES),
    "series added over valuations": (
        'origin: "Year", value: "Premium", repeats: "sum"',
        POSITIONS | SERIES,
    ),
    "newest of a series": (
        f'{BY_LINE}, valuation: "YearEnd", value: "Estimate", repeats: "latest"',
        POSITIONS | SERIES,
    ),
    "series from dates": (
        'origin: "Accident", value: "Paid", repeats: "sum", year_end: 6, segments: "Class"',
        SERIES,
    ),
    "series by calendar": (
        'period: "Date", value: "Paid", repeats: "sum", grain: "quarter"',
        {"kind": "series x by calendar"},
    ),
    "early and nil": (
        paid_by('"Year"') + ', where: Kind == "early and nil"',
        {"table": "faulty", "one date": True},
    ),
    "early and empty": (
        f'{PAID}, where: Kind == "early and empty"',
        {"table": "faulty", "one date": True},
    ),
    "untested cells": (
        f'{PAID}, where: Kind == "no parts" and Code > 5',
        {"table": "faulty", "one date": True},
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_figures_and_warnings(warehouse, files, case):
    options, settings = CASES[case]
    settings = dict(settings)
    table = settings.pop("table", "claims")
    # Floats round products, so those may differ in their last digits. All else is exact.
    tolerance = 1e-9 if settings.pop("near", False) else 0.0
    has_one_date = settings.pop("one date", False)
    from_file, from_table = both(warehouse, files, table, options, **settings)
    [extract] = runoff.pull(from_table, warehouse.connection)

    assert "SECRET" not in extract.read_text(encoding="utf-8")
    assert_alike(outcome(from_table), outcome(from_file), tolerance)
    if settings.get("valuation") == MARCH["valuation"]:
        earlier_closes = (outcome(script, "same_month(x)") for script in (from_table, from_file))
        assert_alike(*earlier_closes, tolerance)
    for as_at in [] if has_one_date else ["2023-12-31", "2024-06-30", "2024-04-30", "2023-11-30"]:
        try:
            earlier = outcome(from_table, as_at=as_at)
        except runoff.RunoffError as error:
            assert error.code == "needs_pull", error
            year_end = 1 if case == "fiscal quarters" else 12
            assert (int(as_at[5:7]) - year_end) % 3 != 0, "the end of a quarter needs no pull"
        else:
            assert_alike(earlier, outcome(from_file, as_at=as_at), tolerance)


BALANCES = f'{DATED}, claim: "Claim", value: "Paid", balances: true'
STATUS = f'{DATED}, claim: "Claim", count: "settled", status: "Status"'
FAULTS = [
    ("no origin", PAID, "an empty cell is not a date"),
    ("no date", PAID, "an empty cell is not a date"),
    ("no date", f'{PAID}, claim: "Claim", cap: 5', "not dated to the day"),
    ("no amount", PAID, "has no amount"),
    ("no amount", f'{PAID}, claim: "Claim", cap: 5', "has no amount"),
    ("no amount", f"{MOVES}, value: Paid + Parts", "needs a figure"),
    ("not a number", PAID, "has no amount"),
    ("infinite", PAID, "not a plain number"),
    ("a day early", PAID, "earlier than the row's own start"),
    ("cancelling", paid_by('"Year"'), "earlier than the row's own start"),
    ("no claim", f'{PAID}, claim: "Claim", cap: 5', "no claim number"),
    ("two origins", f'{PAID}, claim: "Claim"', "another origin"),
    ("two balances", BALANCES, "two balances"),
    ("two balances", 'origin: "Year", valuation: "Date", value: "Paid"', "the same cell"),
    ("two currencies", f"{BALANCES}, {FX}", "another currency"),
    ("no rate", f'{PAID}, {FX}, claim: "Claim", cap: 5', "no rate for `JPY`"),
    ("no currency", f"{PAID}, {FX}", "no rate for an empty cell"),
    ("no status", STATUS, "open or closed"),
    ("settled early", f'{DATED}, count: "settled", settled: "Settled"', "before it was reported"),
    ("no parts", f"{MOVES}, value: Paid / Parts", "divides by zero"),
    ('wordy" and Code > 5 and Kind != "', PAID, "cannot compare"),
]


@pytest.mark.parametrize(("kind", "options", "words"), FAULTS, ids=[it[0] for it in FAULTS])
def test_faults(warehouse, files, kind, options, words):
    from_file, from_table = both(warehouse, files, "faulty", f'{options}, where: Kind == "{kind}"')
    with pytest.raises(runoff.RunoffError) as of_file:
        runoff.run(from_file)
    with pytest.raises(runoff.RunoffError) as of_table:
        runoff.pull(from_table, warehouse.connection)

    assert of_table.value.code == of_file.value.code == "bad_cell"
    assert words in of_table.value.message
    assert "SECRET" not in str(of_table.value)
    assert not list(Path().glob("*.extract"))


def test_a_book_splits_capped_claims_by_currency(warehouse, files):
    options = f'{PAID}, claim: "Claim", currency: "PaidIn", rates: fx, cap: 900'
    scripts = both(warehouse, files, "claims", options)
    runoff.pull(scripts[1], warehouse.connection)
    retranslated = []
    for script in scripts:
        runoff.run(script).book(f"{script}.json")
        later = Path(scripts[0]).read_text(encoding="utf-8").replace("0.7731", "0.5")
        later = later.replace("2024-12-31", "2025-03-31")
        later += f'declare review prior from "{script}.json"\n'
        Path("later.runoff").write_text(later, encoding="utf-8")
        retranslated.append(outcome("later.runoff", "prior.x")[0])
    assert_alike(*retranslated, 1e-6)
    assert retranslated[0] != outcome(scripts[0])[0]
