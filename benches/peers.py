"""A peer's side of one benchmark. Prints its seconds, its peak megabytes, its answer and a tolerance for that."""

import re
import statistics
import sys
import time
import warnings
from pathlib import Path

warnings.simplefilter("ignore")


def start(_):
    import chainladder as cl
    import pandas as pd

    rows = pd.read_csv("paid.csv")
    paid = cl.Triangle(rows, origin="origin", development="valuation", columns="paid", cumulative=True)
    return cl.Chainladder().fit(paid).ibnr_.sum(), 1e-9


def portfolio(_):
    import chainladder as cl
    import pandas as pd

    book = cl.Triangle(
        pd.read_csv("clrd.csv"),
        origin="AccidentYear",
        development="DevelopmentYear",
        index=["GRCODE", "LOB"],
        columns=["CumPaidLoss", "EarnedPremDIR"],
        cumulative=True,
    )
    paid = cl.Development().fit_transform(book["CumPaidLoss"])
    cl.Chainladder().fit(paid).ibnr_.sum()
    premium = book["EarnedPremDIR"].latest_diagonal
    blended = cl.BornhuetterFerguson(apriori=0.7).fit(paid, sample_weight=premium).ibnr_
    # The two treat zeros differently, so they are compared on a company that has none.
    return blended.loc[86, "wkcomp"].sum(), 1e-9


def bootstrap(scale):
    import chainladder as cl
    import pandas as pd

    paid = cl.Triangle(pd.read_csv("genins.csv"), origin="origin", development="development", columns="values", cumulative=True)
    # A million at once would need some 45 GB, so the peer runs them in batches of 100,000.
    means = []
    for seed in range(scale):
        samples = cl.BootstrapODPSample(n_sims=100_000, random_state=seed).fit_transform(paid)
        means.append(cl.Chainladder().fit(samples).ibnr_.sum("origin").mean())
    return sum(means) / scale, 0.01


def transactions(_):
    import polars as pl

    rows = pl.scan_csv("payments.csv", schema_overrides={"AccidentDate": pl.Date, "PaymentDate": pl.Date})
    quarters = [pl.col(date).dt.truncate("1q") for date in ("AccidentDate", "PaymentDate")]
    cells = rows.group_by("Line", *quarters).agg(pl.col("Paid").sum()).collect(engine="streaming")
    return cells["Paid"].sum(), 1e-9


if __name__ == "__main__":
    name, scale = sys.argv[1], int(sys.argv[2])
    work, times = globals()[name], []
    for _ in range({"start": 1, "portfolio": 10, "bootstrap": 2 if scale == 1 else 1, "transactions": 2}[name]):
        began = time.perf_counter()
        answer, tolerance = work(scale)
        times.append(time.perf_counter() - began)
    peak = int(re.search(r"VmHWM:\s+(\d+)", Path("/proc/self/status").read_text())[1]) / 1024
    print(statistics.median(times[1:] or times), peak, float(answer), tolerance)
