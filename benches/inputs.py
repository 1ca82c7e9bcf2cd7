"""Writes each benchmark's data. The public data sets come from the chainladder package."""

import importlib.util
from pathlib import Path

import numpy as np
import polars as pl

PUBLIC = Path(importlib.util.find_spec("chainladder").origin).parent / "utils/data"


def start(folder, scale):
    """One triangle of ten years, or of ten times as many cells."""
    size = round(10 * scale**0.5)
    rows = [
        (1990 + origin, 1990 + origin + lag, (1000 + 37 * origin) * (2 - 0.7**lag))
        for origin in range(size)
        for lag in range(size - origin)
    ]
    pl.DataFrame(rows, schema=["origin", "valuation", "paid"], orient="row").write_csv(folder / "paid.csv")


def portfolio(folder, scale):
    """The CAS Loss Reserve Database, repeated under new company codes."""
    rows = pl.read_csv(PUBLIC / "clrd.csv")
    copies = [rows.with_columns(pl.col("GRCODE") + 100_000 * copy) for copy in range(scale)]
    pl.concat(copies).write_csv(folder / "clrd.csv")


def bootstrap(folder, _):
    """Taylor and Ashe's triangle."""
    pl.read_csv(PUBLIC / "genins.csv").write_csv(folder / "genins.csv")


def transactions(folder, scale):
    """Ten million payments in no order, over 20 segments and 80 quarters."""
    random, days, count = np.random.default_rng(1), 7305, 1_000_000
    lines = pl.Series([f"line{number:02}" for number in range(20)])
    first = np.datetime64("2005-01-01")
    with open(folder / "payments.csv", "wb") as file:
        for batch in range(10 * scale):
            accident = random.integers(0, days, count)
            delay = ((days - accident) * random.random(count) ** 3).astype(int)
            rows = {
                "Claim": random.integers(1, 10_000_000, count),
                "Line": lines.gather(random.integers(0, 20, count)),
                "AccidentDate": first + accident,
                "PaymentDate": first + accident + delay,
                "Paid": random.lognormal(7, 1.2, count).round(2),
            }
            pl.DataFrame(rows).write_csv(file, include_header=batch == 0)
