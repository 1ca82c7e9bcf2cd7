"""Ten million payments in a Polars frame, against the same rows in Parquet.

Each run has a process of its own, and the cases take turns. "Extra peak" is the most memory that
the run added to its process, which by then holds the frame.
"""

import argparse
import json
import math
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import polars

import runoff

ROUNDS = 7
CASES = ["Parquet", "Polars", "Polars, one chunk", "Polars, categorical"]
SCRIPT, FILE = "parquet.runoff", "payments.parquet"
# Memory that Polars had freed and kept could hide a copy.
GIVE_MEMORY_BACK = {"_RJEM_MALLOC_CONF": "dirty_decay_ms:0,muzzy_decay_ms:0"}


def megabytes(measure: str) -> float:
    [kilobytes] = re.findall(rf"{measure}:\s+(\d+)", Path("/proc/self/status").read_text())
    return int(kilobytes) / 1024


def frame_for(case: str, folder: Path) -> polars.DataFrame:
    frame = polars.read_parquet(folder / FILE)
    if case == "Polars, one chunk":
        return frame.rechunk()
    if case == "Polars, categorical":
        return frame.cast({"Line": polars.Categorical})
    return frame


def measure(case: str, folder: Path) -> dict[str, float]:
    empty = megabytes("VmRSS")
    files = {} if case == "Parquet" else {FILE: frame_for(case, folder)}
    # This sets the peak back to what is in use now.
    Path("/proc/self/clear_refs").write_text("5")
    before = megabytes("VmRSS")
    began = time.perf_counter()
    answer = float(runoff.run(folder / SCRIPT, files=files)["answer"])
    seconds = time.perf_counter() - began
    extra = megabytes("VmHWM") - before
    return {"seconds": seconds, "frame": before - empty, "extra": extra, "answer": answer}


def compare(folder: Path, rows: int) -> None:
    # Only this process needs DuckDB.
    import warehouse

    scale = math.ceil(rows / warehouse.ROWS)
    warehouse.query(warehouse.payments(scale)).limit(rows).write_parquet(str(folder / FILE))
    shutil.copy(Path(__file__).with_name("scripts") / SCRIPT, folder)
    total = polars.scan_parquet(folder / FILE).select(polars.sum("Paid")).collect().item()

    runs: dict[str, list[dict[str, float]]] = {case: [] for case in CASES}
    for case in CASES * ROUNDS:
        command = [sys.executable, __file__, "--case", case, "--folder", str(folder)]
        run = json.loads(subprocess.check_output(command, env=os.environ | GIVE_MEMORY_BACK))
        assert math.isclose(run["answer"], total, rel_tol=1e-9), (case, run, total)
        runs[case].append(run)

    print(f"| {rows:,} rows in | Time | The frame | Extra peak |\n|---|--:|--:|--:|")
    for case, measured in runs.items():
        seconds, frame, extra = (
            statistics.median(run[key] for run in measured) for key in ("seconds", "frame", "extra")
        )
        print(f"| {case} | {seconds * 1000:,.0f} ms | {frame:,.0f} MB | {extra:,.0f} MB |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=10_000_000)
    parser.add_argument("--case", choices=CASES, help=argparse.SUPPRESS)
    parser.add_argument("--folder", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.case:
        print(json.dumps(measure(arguments.case, arguments.folder)))
    else:
        with tempfile.TemporaryDirectory() as scratch:
            compare(Path(scratch), arguments.rows)
