"""Seeded random accounts of varied shape, for Runoff and for chainladder-python."""

import chainladder as cl
import numpy as np
import pandas as pd

LONG, WIDE, QUARTERLY = "more origins than ages", "more ages than origins", "years valued quarterly"
FALLING, ZEROS = "falling figures", "zeros"

# Months in an origin period, months between valuations, origins, and ages beyond or short of a triangle's.
SHAPES = {
    "triangle": (12, 12, (5, 13), 0),
    LONG: (12, 12, (8, 13), -3),
    WIDE: (12, 12, (5, 9), 2),
    "quarters": (3, 3, (8, 14), 0),
    QUARTERLY: (12, 3, (4, 7), 0),
    FALLING: (12, 12, (5, 11), 0),
    ZEROS: (12, 12, (6, 11), 0),
}
COLUMNS = ["paid", "incurred", "reported", "settled", "premium"]

SCRIPT = """
declare triangle paid cumulative paid from "rows.csv" {{ origin: "origin", valuation: "valuation", value: "paid" }}
declare triangle incurred cumulative incurred from "rows.csv" {{ origin: "origin", valuation: "valuation", value: "incurred" }}
declare triangle reported cumulative count from "rows.csv" {{ origin: "origin", valuation: "valuation", value: "reported" }}
declare triangle settled cumulative count from "rows.csv" {{ origin: "origin", valuation: "valuation", value: "settled" }}
declare series premium from "rows.csv" {{ origin: "origin", valuation: "valuation", value: "premium" }}
{}
"""


class Account:
    def __init__(self, seed):
        random = np.random.default_rng(seed)
        self.shape = list(SHAPES)[seed % len(SHAPES)]
        self.months, self.step, sizes, extra = SHAPES[self.shape]
        count = int(random.integers(*sizes))
        span = (count + max(extra, 0)) * self.months
        ages = (count + extra) * self.months // self.step
        first = pd.Period("2020-12", "M") - span + 1
        pattern = np.diff(1 - np.exp(-((np.arange(ages + 1) / (ages * random.uniform(0.2, 0.45))) ** random.uniform(0.9, 1.3))))
        rows = []
        for origin in range(count):
            start, size = first + origin * self.months, 10 ** (3 + seed % 4) * random.uniform(0.7, 1.5)
            moves = size * pattern * random.lognormal(0, 0.2, ages)
            if self.shape == FALLING:
                moves[3:] *= np.where(random.random(ages - 3) < 0.25, -0.5, 1)
            if self.shape == ZEROS and origin == 1:
                moves[0] = 0
            paid, left = moves.cumsum(), 1.05 - pattern.cumsum()
            case = size * left * 0.8 * random.lognormal(0, 0.1, ages)
            reported = 500 * random.uniform(0.8, 1.2) * (1 - left**2 / 2)
            settled = reported * (1 - left * random.uniform(0.7, 0.9))
            premium = size * random.uniform(1.2, 1.6)
            for age in range(min(ages, (span - origin * self.months) // self.step)):
                valued = (start + (age + 1) * self.step - 1).end_time.date()
                label = str(start.year) if self.months == 12 else f"{start.year}Q{start.quarter}"
                rows.append((label, start.start_time.date(), valued, paid[age], paid[age] + case[age], reported[age], settled[age], premium))
        self.rows = pd.DataFrame(rows, columns=["origin", "start", "valuation", *COLUMNS]).round(2)
        self.origins = list(self.rows.origin.unique())
        dated = self.rows.astype({"start": "datetime64[ns]", "valuation": "datetime64[ns]"})
        whole = cl.Triangle(dated, origin="start", development="valuation", columns=COLUMNS, cumulative=True)
        self.whole = whole[whole.origin <= self.origins[-1]][whole.development <= ages * self.step]
        self.paid = self.whole["paid"]
        self.premium = self.whole["premium"].latest_diagonal
