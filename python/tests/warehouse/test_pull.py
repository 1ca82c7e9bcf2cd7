"""What a pull does to its connection, its messages and its files."""

import re
import traceback
from pathlib import Path

import duckdb as duck
import psycopg
import psycopg2
import pytest
from psycopg.rows import dict_row
from scripts import DATED, PAID, both, outcome, write

import runoff

CLAIMS = 'table "O\'Brien; --.claims"'
CAPPED = f'{PAID}, segments: "Class", claim: "Claim", cap: 1000, currency: "Currency", rates: fx'


def refusal(script, connection, **options):
    with pytest.raises(runoff.RunoffError) as raised:
        runoff.pull(script, connection, **options)
    return raised.value


def sums(extract):
    lines = extract.read_text(encoding="utf-8").splitlines()
    return [line for line in lines if line.startswith(("sum:", "control:", "rows in table:"))]


def test_every_database_gives_the_same_sums_each_time(warehouse, files, duckdb):
    [expected] = runoff.pull(write("duck.runoff", CLAIMS, CAPPED), duckdb)
    _, script = both(warehouse, files, "claims", CAPPED)
    [extract] = runoff.pull(script, warehouse.connection)
    first = extract.read_bytes()
    runoff.pull(script, warehouse.connection)
    assert extract == Path("table.rows.extract").resolve()
    assert extract.read_bytes() == first
    assert sums(extract) == sums(expected)


def test_a_missing_table_or_column_is_named(warehouse, files):
    missing = refusal(both(warehouse, files, "clams", PAID)[1], warehouse.connection)
    assert missing.code == "pull_failed"
    assert f'open table "{warehouse.schema}.clams"' in missing.message
    misspelt = both(warehouse, files, "claims", PAID.replace("Paid", "Piad"))[1]
    assert "`Paid`" in refusal(misspelt, warehouse.connection).help


def test_the_control_totals_are_the_table_s_own(duckdb):
    [extract] = runoff.pull(write("a.runoff", CLAIMS, PAID), duckdb)
    known = "FILTER (Date <= '2024-12-31')"
    query = f'SELECT count(*), count(*) {known}, sum(Paid) {known} FROM "O\'Brien; --".claims'
    rows, kept, total = duckdb.execute(query).fetchone()
    assert sums(extract)[:4] == [
        f"rows in table: {rows}",
        f"control: rows after the valuation date: {rows - kept}",
        f"control: rows kept: {kept}",
        f"control: total: {total.normalize():f}",
    ]


def test_the_printed_query_is_the_one_that_is_run(duckdb, command):
    script = write("a.runoff", CLAIMS, CAPPED)
    printed = command("sql", script, "--dialect", "duckdb").stdout
    [extract] = runoff.pull(script, duckdb)
    text = extract.read_text(encoding="utf-8")
    assert "\n".join(re.findall("^sql: (.*)", text, re.MULTILINE)) in printed
    assert len(duckdb.execute(printed).fetchall()) == text.count("\nsum: ")


@pytest.mark.parametrize("driver", [psycopg, psycopg2])
@pytest.mark.parametrize("autocommit", [False, True])
def test_an_idle_connection_is_left_idle(server, driver, autocommit):
    connection = driver.connect(**server)
    connection.autocommit = autocommit
    runoff.pull(write("a.runoff", CLAIMS, f'{PAID}, where: Class != "100%s"'), connection)
    assert connection.info.transaction_status == 0
    refusal(write("b.runoff", 'table "nowhere"', PAID), connection)
    assert connection.info.transaction_status == 0
    connection.cursor().execute("CREATE TEMPORARY TABLE may_write (n int)")
    connection.close()


@pytest.mark.parametrize("driver", [psycopg, psycopg2, duck])
def test_an_open_transaction_outlives_a_failed_pull(server, driver):
    connection = duck.connect().begin() if driver is duck else driver.connect(**server)
    cursor = connection if driver is duck else connection.cursor()
    row = """DATE '2024-02-10' AS "Accident", DATE '2024-03-10' AS "Date", 5 AS "Paid" """
    cursor.execute(f"CREATE TEMPORARY TABLE mine AS SELECT {row}")
    assert refusal(write("a.runoff", 'table "nowhere"', PAID), connection).code == "pull_failed"
    runoff.pull(write("a.runoff", 'table "mine"', PAID), connection)
    assert outcome("a.runoff", "x[2024, 12]")[0] == 5
    connection.close()


def test_a_result_that_was_partly_fetched_is_no_obstacle(duckdb):
    duckdb.execute("FROM range(100000)").fetchone()
    assert runoff.pull(write("a.runoff", CLAIMS, PAID), duckdb)[0].exists()


def test_postgresql_s_settings_change_nothing_and_are_kept(server, postgresql):
    script = write("a.runoff", CLAIMS, f"{DATED}, movements: true, value: Float * Share")
    expected = runoff.pull(script, postgresql)[0].read_bytes()
    with psycopg.connect(**server, row_factory=dict_row) as connection:
        connection.execute("SET DateStyle = 'SQL, DMY'; SET extra_float_digits = -9")
        connection.execute("SET standard_conforming_strings = off")
        assert runoff.pull(script, connection)[0].read_bytes() == expected
        assert connection.execute("SHOW DateStyle").fetchone() == {"DateStyle": "SQL, DMY"}


def test_a_collation_does_not_join_segments():
    connection = duck.connect()
    connection.execute(
        """CREATE TABLE t (Class TEXT COLLATE NOCASE, Accident DATE, Date DATE, Paid INT);
        INSERT INTO t VALUES ('a', '2024-02-10', '2024-12-10', 1), ('A', '2024-02-10', '2024-12-10', 2)"""
    )
    runoff.pull(write("a.runoff", 'table "t"', f'{PAID}, segments: "Class"'), connection)
    assert outcome("a.runoff", 'x["A"][2024, 12]') == (2, ["segment_names"])


def test_a_time_counts_on_its_date_in_the_connection_s_zone(server):
    with psycopg.connect(**server) as connection:
        connection.execute(
            """CREATE TEMPORARY TABLE t AS SELECT DATE '2023-02-10' AS "Accident",
            TIMESTAMPTZ '2023-12-31 23:30+00' AS "Date", 5 AS "Paid" """
        )
        script = write("a.runoff", 'table "t"', PAID)
        for zone, paid, warns in [("UTC", 5, True), ("Europe/Berlin", 0, False)]:
            connection.execute(f"SET TimeZone = '{zone}'")
            runoff.pull(script, connection)
            figure, codes = outcome(script, "x[2023, 12]")
            assert (figure, "time_zone" in codes) == (paid, warns)


class Leaky:
    """A driver whose errors quote its password."""

    def cursor(self):
        return self

    def close(self):
        pass

    def execute(self, sql):
        password = "hunter" + "2"
        raise OSError(f"lost user:{password}") from ValueError(password)


@pytest.mark.parametrize("connection", [Leaky(), "user=me password=hunter2"], ids=["error", "text"])
def test_no_credential_reaches_a_message(connection):
    error = refusal(write("a.runoff", CLAIMS, PAID), connection, dialect="postgresql")
    assert error.__context__ is None
    assert error.__cause__ is None
    assert "hunter2" not in "".join(traceback.format_exception(error)) + repr(error)


def test_an_unknown_driver_needs_its_dialect():
    assert "dialect=" in refusal(write("a.runoff", CLAIMS, PAID), Leaky()).help


def test_a_failed_pull_keeps_the_old_extract(duckdb):
    [extract] = runoff.pull(write("a.runoff", CLAIMS, PAID), duckdb)
    before = extract.read_bytes()
    write("a.runoff", CLAIMS, PAID.replace("Paid", "Patchy"))
    assert refusal("a.runoff", duckdb).code == "bad_cell"
    assert extract.read_bytes() == before
    assert sorted(path.name for path in Path().iterdir()) == ["a.rows.extract", "a.runoff"]


def test_a_date_still_to_come_is_refused(duckdb):
    error = refusal(write("a.runoff", CLAIMS, PAID, valuation="2199-12-31"), duckdb)
    assert "still to come" in error.message


def test_a_pull_for_another_month_serves_that_month(duckdb, files):
    script = write("a.runoff", CLAIMS, PAID)
    runoff.pull(script, duckdb, as_at="2025-02-28")
    from_file = write("b.runoff", f'"{files}/claims.csv"', PAID)
    for as_at in ["2025-02-28", "2024-11-30", None]:
        assert outcome(script, as_at=as_at) == outcome(from_file, as_at=as_at)


def test_a_pull_with_no_date_serves_no_later_one(duckdb):
    options = f"{PAID}, year_end: 6"
    runoff.pull(write("a.runoff", CLAIMS, options, valuation=None), duckdb)
    outcome("a.runoff", as_at="2024-06-30")
    with pytest.raises(runoff.RunoffError, match="may have been pulled before"):
        runoff.run("a.runoff", as_at="2025-09-30")
    with pytest.raises(runoff.RunoffError, match="with no valuation date"):
        runoff.run(write("a.runoff", CLAIMS, options))


def test_rows_that_have_no_order_are_not_guessed_at(duckdb):
    options = f'{DATED}, claim: "Claim", count: "settled", status: "Status"'
    options += ', where: Kind == "two statuses"'
    error = refusal(write("a.runoff", 'table "O\'Brien; --.faulty"', options), duckdb)
    assert "open and closed at one time" in error.message


def test_days_that_are_written_as_text_are_refused():
    connection = duck.connect()
    connection.execute("CREATE TABLE t AS SELECT 2024 AS Accident, '25/03/2024' AS Date, 1 AS Paid")
    error = refusal(write("a.runoff", 'table "t"', PAID), connection)
    assert "cannot read `25/03/2024` as a date" in error.message


def test_a_table_that_changes_between_queries_is_refused():
    class Loading:
        def __init__(self):
            self.inner = duck.connect()
            self.inner.execute("CREATE TABLE t (Accident DATE, Date DATE, Paid INT)")

        def cursor(self):
            return self

        def execute(self, sql):
            self.inner.execute("INSERT INTO t VALUES ('2024-02-10', '2024-03-10', 1)")
            self.inner.execute(sql)

        def __getattr__(self, name):
            return getattr(self.inner, name)

    script = Path(write("a.runoff", 'table "t"', PAID))
    counts = f'declare triangle n cumulative count from rows {{ {DATED}, count: "reported" }}'
    script.write_text(script.read_text(encoding="utf-8") + counts, encoding="utf-8")
    assert "changed while" in refusal(script, Loading(), dialect="duckdb").message
