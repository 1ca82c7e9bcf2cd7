"""The `%%runoff` magic, in a real IPython shell."""

from pathlib import Path

import polars as pl
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

import runoff

SERIES = 'declare series premium from "premium.csv" { origin: "Year", value: "Premium" }'


@pytest.fixture
def shell(tmp_path):
    shell = InteractiveShell.instance(ipython_dir=str(tmp_path / "ipython"))
    shell.run_line_magic("reload_ext", "runoff")
    shell.user_ns["rows"] = pl.DataFrame({"Year": [2024], "Premium": [20]})
    return shell


@pytest.fixture
def cell(shell):
    return lambda text, line="": shell.run_cell_magic("runoff", line, text)


@pytest.fixture
def line(shell):
    return lambda text: shell.run_line_magic("runoff", text)


def test_names_last_from_cell_to_cell(cell, line):
    cell("let a = 2\n\n# Thrice\nlet b = a * 3\n")
    cell("let c = b + 1")
    assert line("c") == 7


def test_each_value_is_shown_as_text_and_html(cell):
    with capture_output() as captured:
        cell('show 1234 as "First"\n5 + 6')
    first, second = (output.data for output in captured.outputs)
    assert "<h3>First</h3>" in first["text/html"]
    assert second["text/plain"] == "11"


def test_a_cell_can_be_run_again_and_stale_names_are_pointed_out(cell, line):
    cell("let a = 2")
    cell("let b = a * 3")
    with pytest.warns(runoff.RunoffWarning, match="`b` is now stale"):
        cell("let a = 5")
    assert "(stale)" in line(":vars")
    cell("let b = a * 3")
    assert line("b") == 15


def test_a_cell_with_an_error_keeps_nothing(cell, line):
    cell("let a = 1")
    with pytest.raises(runoff.RunoffError) as raised:
        cell("let a = 2\nlet b = nothing")
    assert raised.value.line == 2
    assert line("a") == 1


def test_a_cell_never_carries_on_the_one_before(cell, line):
    cell("let a = 1")
    with pytest.raises(runoff.RunoffError):
        cell('because "It may be any cell that ran last"')


def test_a_failed_assertion_stops_the_notebook(cell):
    with pytest.raises(runoff.CheckFailed):
        cell("assert 1 > 2")


def test_undo_and_reset(cell, line):
    cell("let a = 1")
    cell("let a = 2\nlet b = 3")
    line(":undo")
    assert line(":vars") == "a: 1"
    line(":reset")
    assert line(":vars") == "You have no names yet."


def test_a_frame_stands_in_for_a_file(shell, cell, line):
    cell(SERIES, "premium.csv=rows")
    assert line("total(premium)") == 20
    shell.user_ns["rows"] = pl.DataFrame({"Year": [2024], "Premium": [30]})
    cell(SERIES, "premium.csv=rows")
    assert line("total(premium)") == 30


def test_a_source_may_leave_its_frame_to_a_later_cell(cell, line):
    cell('declare source s from "my rows.csv" { origin: "Year" }', '"my rows.csv"=rows')
    cell('declare series premium from s { value: "Premium" }')
    assert line("total(premium)") == 20


def test_a_frame_that_the_cell_does_not_use_is_an_error(cell, line):
    Path("premium.csv").write_text("Year,Premium\n2024,1")
    with pytest.raises(runoff.RunoffError, match="given for premiums.csv"):
        cell(SERIES, "premiums.csv=rows")
    assert line(":vars") == "You have no names yet."


def test_a_later_cell_is_told_that_its_file_is_a_frame(cell, line, capsys):
    Path("premium.csv").write_text("Year,Premium\n2024,1")
    cell(SERIES, "premium.csv=rows")
    cell(SERIES)
    assert "premium.csv is the data frame" in capsys.readouterr().out
    assert line("total(premium)") == 20
    line(":reset")
    cell(SERIES)
    assert line("total(premium)") == 1


def test_a_saved_script_gives_the_same_figures(shell, cell, line, capsys):
    cell(SERIES, "premium.csv=rows")
    cell('# The plan\nassume ratio = 70%  because "Plan"\nlet loss = premium * ratio\nloss')
    line(":save saved.runoff")
    assert "Data frames stood in for premium.csv" in capsys.readouterr().out
    assert "# The plan" in Path("saved.runoff").read_text()
    review = runoff.run("saved.runoff", files={"premium.csv": shell.user_ns["rows"]})
    assert review["total(loss)"] == 14


def test_saving_replaces_only_its_own_work(cell, line):
    Path("theirs.runoff").write_text("let b = 2")
    cell("let a = 1")
    with pytest.raises(runoff.RunoffError, match="already there"):
        line(":save theirs.runoff")
    line(":save! theirs.runoff")
    line(":save theirs.runoff")
    assert Path("theirs.runoff").read_text().strip() == "let a = 1"


def test_load_explain_and_help(line):
    Path("a.runoff").write_text("let a = 2\nlet b = a * 3")
    line(":load a.runoff")
    assert "a.runoff" in line(":explain b --depth all")
    assert "chain_ladder(" in line(":help chain_ladder")
    assert ":save FILE" in line(":help")
    for wrong in (":plot b", ":explain b --depth deep", ":save"):
        with pytest.raises(runoff.RunoffError):
            line(wrong)


def test_python_values_are_not_pasted_into_a_line(shell, line):
    shell.user_ns["x"] = 5
    assert line('"{x} $x"').to_python() == "{x} $x"
