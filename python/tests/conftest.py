import subprocess
import sys
from pathlib import Path

import pytest

import runoff


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def repository():
    return Path(__file__).parents[2]


@pytest.fixture
def run():
    """Runs a script's text, as `review.runoff`."""

    def run(script, **options):
        Path("review.runoff").write_text(script, encoding="utf-8")
        return runoff.run("review.runoff", **options)

    return run


@pytest.fixture
def program():
    """The console script that was installed with the package."""
    return str(Path(sys.executable).with_name("runoff"))


@pytest.fixture
def command(program):
    def command(*arguments, **options):
        return subprocess.run(
            [program, *arguments], capture_output=True, encoding="utf-8", check=False, **options
        )

    return command
