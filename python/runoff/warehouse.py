"""Runs a script's queries in a warehouse, and writes their extracts."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

from . import _native
from ._problems import RunoffError
from ._review import StrPath, _expression, _without_time

__all__ = ["pull"]

Rows = list[list[str | None]]
Ask = Callable[[str], tuple[list[str], Rows]]
"""Gives a query's headings and rows."""

_DIALECTS = {
    "psycopg": "postgresql",
    "psycopg2": "postgresql",
    "duckdb": "duckdb",
    "_duckdb": "duckdb",
    "pyspark": "spark",
}


def pull(
    script: StrPath,
    connection: Any,
    *,
    dialect: str | None = None,
    set: Mapping[str, float | Decimal | date | str] | None = None,
    as_at: date | int | str | None = None,
) -> list[Path]:
    """Writes an extract beside the script for each table that it reads, and gives their paths.

    `connection` is an open DB-API connection or a Spark session. It is left open, and so is any
    transaction on it. `dialect` is `"postgresql"`, `"duckdb"` or `"spark"`, and is needed only for
    a driver other than psycopg, psycopg2, duckdb and pyspark. `set` and `as_at` are as for `run`.

    An error raises `RunoffError`, and leaves the old extracts as they were.
    """
    if "://" in str(script):
        # A connection's address may hold a password, so it is not repeated.
        message = "`pull` was given an address in place of a script"
        raise RunoffError.of("bad_command", message, "Give the script, then an open connection.")
    known = _dialect_of(connection)
    if not hasattr(connection, "cursor") and not (known == "spark" and hasattr(connection, "sql")):
        message = "`pull` needs an open DB-API connection or a Spark session"
        fix = "Connect first, as with `psycopg.connect(…)`, and give what that returns."
        raise RunoffError.of("bad_command", message, fix)
    dialect = dialect or known
    if dialect is None:
        fix = 'Add `dialect="postgresql"`, `"duckdb"` or `"spark"`.'
        raise RunoffError.of("bad_command", "Runoff cannot tell which database this is", fix)
    assumptions = [(name, _expression(name, value)) for name, value in (set or {}).items()]
    known_at = None if as_at is None else str(_without_time(as_at))
    queries = _native.Queries(Path(script), dialect, assumptions, known_at)

    columns: list[list[str]] = []
    answers: list[list[Rows]] = []
    task = "start the pull"
    try:
        with _asking(connection, queries.dialect()) as ask:
            for table, for_columns, _ in queries.tables():
                task = f'open table "{table}"'
                columns.append(ask(for_columns)[0])
            queries.check(columns, datetime.now().astimezone().date())
            for table, _, for_sums in queries.tables():
                task = f'add up table "{table}"'
                answers.append([ask(sql)[1] for sql in for_sums])
    except RunoffError:
        raise
    except Exception as error:  # noqa: BLE001
        kind = _kind_of(error)
    else:
        return [path.resolve() for path in queries.write(columns, answers)]
    # This is raised outside the handler, so that the driver's error is not chained to it.
    raise RunoffError.of(
        "pull_failed",
        f"the database could not {task}: {kind}",
        "Check the connection, the table's name and your right to read it. The database's own "
        "words are left out, since they may hold a password. To see them, run what "
        f"`runoff sql {script} --dialect {queries.dialect()}` prints.",
    )


def _dialect_of(connection: object) -> str | None:
    packages = (kind.__module__.partition(".")[0] for kind in type(connection).__mro__)
    return next((_DIALECTS[package] for package in packages if package in _DIALECTS), None)


def _kind_of(error: Exception) -> str:
    """The class of a driver's error. Its text may quote a password, a signed address or a claim."""
    kind = type(error).__name__
    # Spark names its errors from a fixed list.
    with suppress(Exception):
        kind += f" ({getattr(error, 'getCondition')().split()[0]})"  # noqa: B009
    return kind


@contextmanager
def _asking(connection: Any, dialect: str) -> Iterator[Ask]:
    if not hasattr(connection, "cursor"):
        yield lambda sql: _from_spark(connection.sql(sql))
    elif _dialect_of(connection) == "duckdb":
        # This ends any result that was only partly fetched, which `sql` would refuse to.
        connection.execute("SELECT 1").fetchall()
        # DuckDB's cursor is another connection, which has none of this one's temporary tables.
        # With `sql`, unlike `execute`, a wrong name does not abort the caller's transaction.
        yield lambda sql: _from_duckdb(connection.sql(sql))
    else:
        with closing(connection.cursor()) as cursor:
            if dialect != "postgresql":
                yield lambda sql: _from_cursor(cursor, sql)
                return
            with _undone_afterwards(connection, cursor):
                yield lambda sql: _from_cursor(cursor, sql)


@contextmanager
def _undone_afterwards(connection: Any, cursor: Any) -> Iterator[None]:
    """An error would spoil the caller's transaction, and the settings here must not outlast it."""
    status = getattr(getattr(connection, "info", None), "transaction_status", None)
    autocommit = getattr(connection, "autocommit", False)
    is_idle = autocommit if status is None else status == 0
    one_snapshot = "TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY"
    if is_idle:
        cursor.execute(f"{'START' if autocommit else 'SET'} {one_snapshot}")
    else:
        cursor.execute("SAVEPOINT runoff_pull")
    try:
        cursor.execute("SET LOCAL DateStyle = 'ISO'")
        cursor.execute("SET LOCAL extra_float_digits = 1")
        cursor.execute("SET LOCAL standard_conforming_strings = on")
        yield
    finally:
        # If the connection is lost there is nothing to undo, and the first error is the one to tell.
        with suppress(Exception):
            if not is_idle:
                cursor.execute("ROLLBACK TO SAVEPOINT runoff_pull")
                cursor.execute("RELEASE SAVEPOINT runoff_pull")
            elif autocommit:
                cursor.execute("ROLLBACK")
            else:
                connection.rollback()


def _from_cursor(cursor: Any, sql: str) -> tuple[list[str], Rows]:
    # With no parameters, a driver leaves `%` and `?` alone.
    cursor.execute(sql)
    rows = [list(row.values() if isinstance(row, Mapping) else row) for row in cursor.fetchall()]
    return [column[0] for column in cursor.description], rows


def _from_duckdb(relation: Any) -> tuple[list[str], Rows]:
    return list(relation.columns), [list(row) for row in relation.fetchall()]


def _from_spark(frame: Any) -> tuple[list[str], Rows]:
    return list(frame.columns), [list(row) for row in frame.collect()]
