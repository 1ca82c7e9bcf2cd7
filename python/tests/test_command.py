"""The console script behaves as the binary does."""

import os
import pty
import select
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import runoff


@pytest.mark.parametrize(("script", "status"), [("show 1", 0), ("assert 1 == 2", 1), ("show x", 2)])
def test_the_exit_status_says_how_a_run_ended(command, script, status):
    Path("a.runoff").write_text(script)
    assert command("run", "a.runoff").returncode == status


def test_a_wrong_call_is_shown_its_usage(command):
    ended = command("run")
    assert ended.returncode == 2
    assert "Usage: runoff run" in ended.stderr


def test_the_module_runs_as_the_command():
    printed = subprocess.check_output([sys.executable, "-m", "runoff", "--version"], text=True)
    assert printed == f"runoff {runoff.__version__}\n"


def test_the_starter_review_runs_and_verifies(command):
    assert command("init", "new").returncode == 0
    assert command("verify", "new/review.runoff").returncode == 0


def test_the_repl_reads_a_pipe(command):
    assert command(input="let a = 20\na * 2 + 2\n").stdout == "42\n"


def test_a_closed_pipe_is_no_error(program):
    Path("a.runoff").write_text("show 1")
    reading, writing = os.pipe()
    os.close(reading)
    ended = subprocess.run(
        [program, "run", "a.runoff"], stdout=writing, stderr=subprocess.PIPE, check=False
    )
    os.close(writing)
    assert (ended.returncode, ended.stderr) == (0, b"")


def heed_ctrl_c():
    """A test that is run in the background inherits an order to ignore it."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def test_ctrl_c_ends_a_command_at_once(program):
    Path("a.runoff").write_text("show 1")
    with subprocess.Popen(
        [program, "run", "a.runoff", "--watch"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=heed_ctrl_c,  # noqa: PLW1509
    ) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == -signal.SIGINT
        assert b"Traceback" not in process.stderr.read()


def test_the_repl_at_a_terminal_outlives_ctrl_c(program, tmp_path):
    ours, theirs = pty.openpty()

    def await_text(text, typed=b""):
        """A signal may arrive late and stop the line, which is then typed again."""
        seen, deadline = b"", time.monotonic() + 60
        while text not in seen:
            assert time.monotonic() < deadline, seen
            os.write(ours, typed)
            while text not in seen and select.select([ours], [], [], 1)[0]:
                seen += os.read(ours, 4096)

    home = {"HOME": str(tmp_path), "TERM": "dumb"}
    with subprocess.Popen([program], stdin=theirs, stdout=theirs, stderr=theirs, env=home) as repl:
        try:
            await_text(b"to leave")
            repl.send_signal(signal.SIGINT)
            await_text(b"42", typed=b"6 * 7\n")
            assert repl.poll() is None
        finally:
            repl.kill()
    os.close(ours)
    os.close(theirs)
