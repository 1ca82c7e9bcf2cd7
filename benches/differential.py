"""Runs random triangles through Runoff and chainladder-python, and fails on any difference that is not explained.

docs/chainladder.md gives the reason for each one that is.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from multiprocessing import Pool
from pathlib import Path

warnings.simplefilter("ignore")

import numpy as np
from methods import METHODS
from triangles import LONG, SCRIPT, ZEROS, Account

RUNOFF = Path(__file__).resolve().parent.parent / "target/release/runoff"


def flat(value):
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else None
    return [value] if items is None else [figure for item in items for figure in flat(item)]


def compare(seed, names):
    """Each method's name and outcome."""
    warnings.simplefilter("ignore")
    account, outcomes = Account(seed), []
    with tempfile.TemporaryDirectory() as folder:
        account.rows.to_csv(f"{folder}/rows.csv", index=False)
        for name in names:
            method = METHODS[name]
            # The peer takes a zero for a missing figure, which is to exclude the ratio that starts from it.
            zeros = f", exclude: {account.origins[1]} at 12" if account.shape == ZEROS else ""
            lines = method.script.format(third=account.origins[2], step=account.step, zeros=zeros)
            *lines, expression = lines.replace("<", "{").replace(">", "}").split("\n")
            Path(folder, "s.runoff").write_text(SCRIPT.format("\n".join(lines)))
            ran = subprocess.run([RUNOFF, "eval", "s.runoff", expression, "--format", "json"], cwd=folder, capture_output=True, text=True)
            try:
                theirs = np.ravel(method.peer(account)).astype(float)
            except Exception:
                theirs = np.array([np.nan])
            ours = np.array(flat(json.loads(ran.stdout)), float) if ran.returncode == 0 else None
            if ours is not None and account.shape == LONG:
                # The peer leaves out the origins that have passed the last age.
                ours = ours[-len(theirs) :]
            if ran.returncode in (0, 2) and not np.isfinite(theirs).all():
                outcome = "peer fails" if ran.returncode == 0 else "both fail"
            elif ours is not None and ours.shape == theirs.shape and np.allclose(ours, theirs, rtol=method.tolerance, atol=1e-12):
                outcome = "agree"
            elif ran.returncode in (0, 2) and account.shape in method.differs_on:
                outcome = "explained"
            else:
                outcome = "UNEXPLAINED"
                print(f"{name}, seed {seed} ({account.shape}): {ran.stderr.strip()[:150] if ours is None else ours[-4:]} against {theirs[-4:]}", file=sys.stderr)
            outcomes.append((name, outcome))
    return outcomes


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="*", metavar="METHOD", help=", ".join(METHODS))
    parser.add_argument("--triangles", type=int, default=280)
    arguments = parser.parse_args()
    names = arguments.methods or list(METHODS)
    with Pool() as pool:
        found = Counter(sum(pool.starmap(compare, [(seed, names) for seed in range(arguments.triangles)], 1), []))
    print("| Method | Tolerance | Agree | Explained | Only the peer fails | Both fail | Unexplained |\n|---|" + "--:|" * 6)
    for name in names:
        counts = " | ".join(str(found[name, outcome]) for outcome in ("agree", "explained", "peer fails", "both fail", "UNEXPLAINED"))
        print(f"| {name} | {METHODS[name].tolerance:g} | {counts} |")
    sys.exit(any(outcome == "UNEXPLAINED" for _, outcome in found))
