"""Long work leaves Python free, and stops for Ctrl-C."""

import multiprocessing
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import runoff

TRIANGLE = """
declare triangle paid cumulative {
         12   24   36   48
  2021  100  160  181  190
  2022  110  170  195
  2023  125  185
  2024  130
}
assume scale = 1
select factors dev from paid { all: volume, tail: 1 }
"""
# Minutes of work, even in a release build.
ENDLESS = TRIANGLE + "".join(
    f"let b{seed} = mean(bootstrap(paid, dev, simulations: 1_000_000, seed: {seed}).total)\n"
    for seed in range(1000)
)


def test_ctrl_c_stops_a_run_and_the_next_one_works(run):
    """The timer's thread can send the signal only if the run has let go of the GIL."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(1, signal.raise_signal, [signal.SIGINT])
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            run(ENDLESS)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)
    assert run(TRIANGLE)["total(latest(paid))"] == 700


def scaled(scale):
    return float(runoff.run("a.runoff", set={"scale": scale})["total(latest(paid)) * scale"])


def test_runs_on_several_threads_keep_apart():
    Path("a.runoff").write_text(TRIANGLE)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(scaled, range(16))) == [700 * scale for scale in range(16)]


def simulated(seed):
    expression = f"mean(bootstrap(paid, dev, simulations: 5000, seed: {seed}).total)"
    return float(runoff.run("a.runoff")[expression])


def test_a_forked_process_can_run_after_its_parent_has():
    Path("a.runoff").write_text(TRIANGLE)
    in_parent = simulated(1)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(simulated, [1]).get(60) == in_parent
