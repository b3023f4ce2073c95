"""Queries in place of files, on SQLite."""

import json
import sqlite3
from contextlib import closing

import pyarrow.parquet as pq
import pytest
from click.testing import CliRunner
from sqlalchemy.dialects import registry
from sqlalchemy.dialects.sqlite.pysqlite import SQLiteDialect_pysqlite

from notchwork.cli import main
from tests.warehouse.reading import COLUMNS, intake, ratings, refusal, write
from warehouse.errors import BuildError
from warehouse.loading import extracts
from warehouse.loading.inputs import load_settings
from warehouse.sources import databases

ROWS = [("007", "2019-12-31", "A", 10), ("007", "2019-12-31", "B", 9), ("8", "2018-12-31", "AA", 9)]


def settings(query="select * from ratings;", more='order_by = "n"', connection='url_from = "CORE"'):
    source = f"connection = \"core\"\nquery = '''{query}'''"
    portfolio = f'{source}\nscale = "agency"\ncolumns = {{ {COLUMNS} }}\n{more}\n'
    return f"[connections.core]\n{connection}\n[portfolios.p]\n{portfolio}"


def fill(file, rows):
    with closing(sqlite3.connect(file)) as db, db:
        db.executescript("drop table if exists ratings; create table ratings (id, date, rating, n)")
        db.executemany("insert into ratings values (?, ?, ?, ?)", rows)


@pytest.fixture
def file(tmp_path, monkeypatch):
    fill(file := tmp_path / "secret_name.db", ROWS)
    monkeypatch.setenv("CORE", f"sqlite:///{file}")
    return file


def test_the_same_rows_give_the_same_file_in_any_order_and_batch(tmp_path, file, monkeypatch):
    def extracted():
        assert ratings(tmp_path, {}, settings(), "label, source_row") == [("B", 1), ("AA", 2), ("A", 3)]
        return [path.read_bytes() for path in (tmp_path / "output" / ".work" / "extracts").iterdir()]

    first = extracted()
    fill(file, ROWS[::-1])
    monkeypatch.setattr(databases, "BATCH_ROWS", 2)
    assert extracted() == first and len(first) == 1


def test_a_bad_row_that_sorts_last_is_no_footer(tmp_path, file):
    fill(file, [*ROWS, ("9", None, None, 11)])
    assert "row 4" in refusal(tmp_path, {}, settings())


def test_a_stated_decimal_comma_applies_to_text_and_not_to_numbers(tmp_path, file):
    stated = settings("select *, 12.345 x, '12.345' y from ratings limit 1", 'order_by = "n"\ndecimal = ","')
    stated = stated.replace(COLUMNS, f'{COLUMNS}, exposure = "x", score = "y"')
    assert ratings(tmp_path, {}, stated, "exposure, score") == [(12.345, 12345)]


def test_a_sort_that_outgrows_its_memory_gets_more(tmp_path, monkeypatch):
    monkeypatch.setattr(extracts, "SORT_MEMORY", ["1MB", "1GB"])
    rows = [(at % 7, "x" * 200 + str(at)) for at in range(20_000)]
    extracts._store("q", iter([["a", "b"], rows]), ["a"], tmp_path / "q.extract")
    assert pq.read_table(tmp_path / "q.extract")["b"].to_pylist() == [text for _, text in sorted(rows)]


def test_a_query_serves_wherever_a_file_does(tmp_path, file):
    years = (
        "with y(year, gdp) as (values (2017, 100.5), (2018, 102), (2019, 101), (2020, 99)) select * from y where year"
    )
    more = f"""order_by = "n"
        economy = "e"
        segments = "sector"
        default_files = {{ connection = "core", query = "select 8 id, '2019-05-01' day", entity = "id", date = "day" }}
        company_files = {{ connection = "core", query = "select '007' id, '5%' sector", entity = "id" }}
        [economies.e]
        gdp = {{ connection = "core", query = "{years} < 2020" }}
        [projections.x]
        portfolio = "p"
        driver = "gdp"
        scenarios.s = {{ connection = "core", query = "{years} > 2018" }}"""
    db = intake(tmp_path, {}, settings(more=more))
    for query, expected in [
        ("select segment from raw.segment_sets", ["(missing)", "5%"]),
        ("select entity_id from raw.register_rows", ["8"]),
        ("select value from raw.macro_rows", [100.5, 101, 102]),
        ("select value from raw.scenario_rows", [99]),
    ]:
        assert [value for (value,) in db.execute(f"{query} order by 1").fetchall()] == expected


@pytest.mark.parametrize(
    ("stated", "words"),
    [
        (settings(more=""), "query and order_by need each other"),
        (settings(more='order_by = "m"'), 'portfolios.p (a query on core): there is no column "m"'),
        (settings(more='order_by = "n"\nfiles = "r.csv"'), "but not both"),
        (settings().replace("connections.core", "connections.cor"), 'the connection "core" is not defined'),
        (settings(connection='url_from = "sqlite:///secret_name"'), "not the address itself"),
        (settings(connection='url_from = "UNSET_VARIABLE"'), "the environment variable UNSET_VARIABLE is not set"),
        (settings("select * from other"), "the query failed: no such table: other"),
        (settings("delete from ratings returning *"), "readonly"),
        (settings("select *, id as ID from ratings"), 'more than one column is named "ID"'),
        (settings("select * from ratings where n < 0"), "but no rows"),
        (settings("select id, date, 'Q' rating, n from ratings"), '(a query on core), row 1: rating "Q"'),
    ],
)
def test_a_fault_is_named_without_the_address(tmp_path, file, stated, words):
    message = refusal(tmp_path, {}, stated)
    assert words in message and "secret_name" not in message
    assert len(ratings(tmp_path, {}, settings())) == len(ROWS)


@pytest.mark.parametrize(
    ("address", "words"),
    [
        ("secret_name", "does not hold a SQLAlchemy URL"),
        ("nodialect://user:secret_name@127.0.0.1/name", "the driver for nodialect is not installed"),
        ("sqlite:///secret_name.missing", "the SQLite file that CORE names does not exist"),
    ],
)
def test_a_bad_address_is_not_repeated(tmp_path, monkeypatch, address, words):
    monkeypatch.setenv("CORE", address)
    message = refusal(tmp_path, {}, settings())
    assert words in message and "secret_name" not in message


def test_check_says_what_it_read_and_a_locked_database_times_out(tmp_path, file):
    config = write(tmp_path, {}, settings(connection='url_from = "CORE"\ntimeout_seconds = 2'))
    assert "the rows of a query" in CliRunner().invoke(main, ["check", str(config)]).stdout
    with closing(sqlite3.connect(file)) as writer:
        writer.execute("begin exclusive")
        result = CliRunner().invoke(main, ["build", str(config)])
    assert result.exit_code == 1 and "gave nothing for 2 seconds" in result.stderr
    assert [path.name for path in (tmp_path / "output").iterdir()] == [".work"]


LOGIN = {
    "private_key_file": "C:\\keys\\secret_name.p8",
    "private_key_file_pwd": "secret  phrase",
    "more": {"pin": 9876},
}
WITH_A_KEY = 'url_from = "CORE"\nconnect_args_from = "LOGIN"'


class NeedingAKey(SQLiteDialect_pysqlite):
    """Refuses any login but one, and quotes the arguments as it does so."""

    supports_statement_cache = False

    def connect(self, file, **arguments):
        if not LOGIN.items() <= arguments.items():
            raise sqlite3.OperationalError(f"No key in {arguments}, tried {' and '.join(map(str, arguments.values()))}")
        return sqlite3.connect(file)


class CountingRows(SQLiteDialect_pysqlite):
    """As SQL Server does, it answers a batch with its first statement's count, unless it is told not to."""

    name, supports_statement_cache, counts = "mssql", False, True

    def do_execute(self, cursor, statement, *_):
        if statement == "set nocount on":
            self.counts = False
            return
        for part in statement.split(";")[: 1 if self.counts else None]:
            cursor.execute(part)

    do_execute_no_params = do_execute


@pytest.fixture
def served_by(file, monkeypatch):
    def serve(dialect):
        monkeypatch.setitem(registry.impls, "mock", lambda: dialect)
        monkeypatch.setenv("CORE", f"mock:///{file}")

    return serve


def test_a_login_by_key_reaches_the_driver_and_neither_the_settings_nor_a_message(tmp_path, served_by, monkeypatch):
    served_by(NeedingAKey)
    monkeypatch.setenv("LOGIN", json.dumps(LOGIN))
    assert len(ratings(tmp_path, {}, settings(connection=WITH_A_KEY))) == len(ROWS)
    assert "secret" not in load_settings(tmp_path / "notchwork.toml").model_dump_json()
    monkeypatch.setenv("LOGIN", json.dumps(LOGIN | {"private_key_file_pwd": "secret\nphrase"}))
    with pytest.raises(BuildError, match="refused the login: No key in") as raised:
        intake(tmp_path, {}, settings(connection=WITH_A_KEY))
    assert [word for word in ("secret", "phrase", "9876") if word in str(raised.value)] == []


@pytest.mark.parametrize(
    ("connection", "words"),
    [
        ('connect_args_from = "LOGIN"', "does not hold a JSON object"),
        ('connect_args_from = "secret_name"', "does not hold a JSON object"),
        ('connect_args_from = { private_key_file_pwd = "secret_name" }', "name of an environment variable"),
        ('connect_args = { private_key_file_pwd = "secret_name" }', 'Did you mean "connect_args_from"'),
    ],
)
def test_a_login_in_the_wrong_form_is_not_repeated(tmp_path, file, monkeypatch, connection, words):
    monkeypatch.setenv("LOGIN", "{private_key_file_pwd: secret_name}")
    message = refusal(tmp_path, {}, settings(connection=f'url_from = "CORE"\n{connection}'))
    assert words in message and "secret_name" not in message


def test_a_batch_on_sql_server_gives_the_rows_of_its_select(tmp_path, served_by):
    served_by(CountingRows)
    batch = "create temp table chosen as select * from ratings; select * from chosen"
    assert len(ratings(tmp_path, {}, settings(batch))) == len(ROWS)
