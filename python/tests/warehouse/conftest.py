"""Real databases, each with the same tables. `.ci/warehouses` starts the PostgreSQL server."""

import os
from dataclasses import dataclass

import duckdb
import psycopg
import pytest
from tables import TABLES, types, write_csv

SCHEMA = "O'Brien; --"


@dataclass
class Warehouse:
    name: str
    connection: object
    schema: str


def quoted(name):
    return '"' + name.replace('"', '""') + '"'


def fill(connection, mark):
    connection.execute(f"CREATE SCHEMA {quoted(SCHEMA)}")
    for name, rows in TABLES.items():
        table = f"{quoted(SCHEMA)}.{name}"
        columns = ", ".join(f"{quoted(column)} {kind}" for column, kind in types(name).items())
        connection.execute(f"CREATE TABLE {table} ({columns})")
        insert = f"INSERT INTO {table} VALUES ({', '.join([mark] * len(rows[0]))})"
        connection.cursor().executemany(insert, [list(row.values()) for row in rows])


@pytest.fixture(scope="session")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    for name in TABLES:
        write_csv(name, folder / f"{name}.csv")
    return folder


@pytest.fixture(scope="session")
def server():
    """How to reach the tests' own server, once it has its tables."""
    address = {"host": os.environ["RUNOFF_TEST_SOCKET"], "port": 5432, "user": "runoff"}
    address["dbname"] = "postgres"
    with psycopg.connect(**address) as connection:
        connection.execute(f"DROP SCHEMA IF EXISTS {quoted(SCHEMA)} CASCADE")
        fill(connection, "%s")
    return address


@pytest.fixture(scope="session")
def postgresql(server):
    with psycopg.connect(**server) as connection:
        yield connection


@pytest.fixture(scope="session", name="duckdb")
def duck():
    with duckdb.connect() as connection:
        fill(connection, "?")
        yield connection


@pytest.fixture(scope="session")
def spark(duckdb, tmp_path_factory):
    from pyspark.sql import SparkSession

    folder = tmp_path_factory.mktemp("spark")
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.sql.adaptive.enabled": "false",
        "spark.sql.codegen.wholeStage": "false",
        "spark.sql.codegen.factoryMode": "NO_CODEGEN",
        "spark.sql.shuffle.partitions": "1",
        "spark.sql.warehouse.dir": str(folder / "warehouse"),
    }
    session = SparkSession.builder.master("local[1]").config(map=settings).getOrCreate()
    session.sparkContext.setLogLevel("ERROR")
    for name in TABLES:
        path = str(folder / f"{name}.parquet")
        duckdb.sql(f"FROM {quoted(SCHEMA)}.{name}").write_parquet(path)
        session.read.parquet(path).createGlobalTempView(name)
    yield session
    session.stop()


@pytest.fixture(scope="session", params=["duckdb", "postgresql", "spark"])
def warehouse(request):
    schemas = {"duckdb": f"memory.{SCHEMA}", "postgresql": SCHEMA, "spark": "global_temp"}
    return Warehouse(request.param, request.getfixturevalue(request.param), schemas[request.param])
