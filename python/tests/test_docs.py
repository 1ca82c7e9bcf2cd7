"""The examples in docs/python.md and the example notebook run, and the stubs are true."""

import doctest
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbclient
import nbformat
from IPython.core.interactiveshell import InteractiveShell


def test_the_examples_in_the_manual(repository, tmp_path):
    page = (repository / "docs/python.md").read_text(encoding="utf-8")
    shell = InteractiveShell.instance(ipython_dir=str(tmp_path / "ipython"))
    runner = doctest.DocTestRunner()
    for kind, body in re.findall(r"^```(.+?)\n(.*?)^```", page, re.MULTILINE | re.DOTALL):
        if "file=" in kind:
            Path(kind.partition("file=")[2]).write_text(body)
        elif kind == "ipython":
            shell.run_cell(body.replace("%load_ext", "%reload_ext")).raise_error()
        else:
            examples = doctest.DocTestParser().get_doctest(body, shell.user_ns, kind, None, 0)
            assert runner.run(examples, clear_globs=False).failed == 0
            shell.user_ns.update(examples.globs)
    assert runner.tries > 10
    assert "declare triangle paid" in Path("explored.runoff").read_text()


def test_the_example_notebook(repository, command):
    shutil.copytree(repository / "examples/data", "data")
    shutil.copy(repository / "examples/review.runoff", ".")
    notebook = nbformat.read(repository / "examples/notebook.ipynb", as_version=4)
    nbclient.execute(notebook, timeout=120)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output for output in outputs if output.get("name") == "stderr"] == []
    assert "<svg" in outputs[0]["data"]["text/html"]
    assert command("run", "explored.runoff", "--strict").returncode == 0


def test_the_stubs_agree_with_the_extension(repository):
    settings = ["--mypy-config-file", repository / "pyproject.toml"]
    checked = subprocess.run(
        [sys.executable, "-m", "mypy.stubtest", "runoff._native", *settings],
        cwd=repository,
        capture_output=True,
        text=True,
        check=False,
    )
    assert checked.returncode == 0, checked.stdout
