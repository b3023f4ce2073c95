"""Queries on a real PostgreSQL, and one history from every kind of source."""

import sqlite3
from contextlib import closing

import pandas as pd
import psycopg
import pyreadstat
import pytest

from benchmarks import postgres
from tests.running import Published, build, command, explain, notchwork
from tests.warehouse.reading import COLUMNS, intake, ratings, write
from tests.warehouse.test_queries import settings
from warehouse.errors import BuildError

NUMBERED = "select n as id, date '2019-12-31' as date, 'A' as rating, n from generate_series(1, 50000) as n"


@pytest.fixture(scope="module")
def url():
    with postgres.server() as address, pytest.MonkeyPatch.context() as patch:
        patch.setenv("CORE", address)
        yield address


def failure(folder, stated):
    with pytest.raises(BuildError) as raised:
        intake(folder, {}, stated)
    assert raised.value.__cause__ is None and (raised.value.__context__ is None or raised.value.__suppress_context__)
    assert not any(part in str(raised.value) for part in (postgres.PASSWORD, postgres.USER, "127.0.0.1"))
    return str(raised.value)


def test_types_keep_their_meaning(tmp_path, url):
    query = """select * from (values
        (123456789012345678901234567890::numeric, timestamptz '2019-12-31 23:30:00.5+00', 'A', 1, 0.0000001, true),
        (7::numeric(10, 2), timestamptz '2019-06-30 12:00+00', 'BB', 2, null, false)
    ) as own(id, date, rating, n, pd, bad) where rating not like 'C%'"""
    stated = 'timezone = "Europe/Paris"\n' + settings(query).replace(
        COLUMNS, f'{COLUMNS}, pd = "pd", in_default = "bad"'
    )
    assert ratings(tmp_path, {}, stated, "entity_id, rating_date::varchar, pd, in_default") == [
        ("123456789012345678901234567890", "2020-01-01", 1e-7, True),
        ("7", "2019-06-30", None, False),
    ]


def test_an_endless_date_is_read(tmp_path, url):
    query = """select 1 as n, 1 as id, date '2019-12-31' as date, 'A' as rating, date 'infinity' as valid_to,
        timestamptz '-infinity' as unused"""
    stated = settings(query).replace(COLUMNS, f'{COLUMNS}, until = "valid_to"')
    assert ratings(tmp_path, {}, stated, "until_date::varchar") == [("9999-12-31",)]


def test_an_id_that_a_real_rounds_is_refused(tmp_path, url):
    query = "select 1 as n, {}::real as id, date '2019-12-31' as date, 'A' as rating"
    assert ratings(tmp_path, {}, settings(query.format(7)), "entity_id") == [("7",)]
    assert "row 1" in failure(tmp_path, settings(query.format(123456789)))


def test_the_transaction_is_read_only(tmp_path, url):
    assert "read-only transaction" in failure(tmp_path, settings("select 1 as n from pg_class for update"))


def test_a_refused_login(tmp_path, url, monkeypatch):
    monkeypatch.setenv("CORE", url.replace(postgres.PASSWORD, f"{postgres.PASSWORD}-not"))
    assert (
        "refused the login" in (message := failure(tmp_path, settings(NUMBERED)))
        and "password authentication" in message
    )


def test_a_time_out(tmp_path, url):
    stated = settings("select pg_sleep(5) as n", connection='url_from = "CORE"\ntimeout_seconds = 1')
    assert "gave nothing for 1 seconds" in failure(tmp_path, stated)


def test_a_connection_lost_halfway_publishes_nothing(tmp_path, url):
    dying = "pg_terminate_backend(pg_backend_pid()) and pg_sleep(1) is null"
    query = f"{NUMBERED} where case when n = 45000 then {dying} else true end"
    result = notchwork("build", write(tmp_path, {}, settings(query)))
    assert result.returncode == 1 and "the connection was lost after 40,000 rows" in result.stderr
    assert [path.name for path in (tmp_path / "output").iterdir()] == [".work"]


@pytest.fixture(scope="module")
def every_source(real_data, url, tmp_path_factory):
    folder, file = tmp_path_factory.mktemp("sources"), real_data.resolve() / "ratings" / "textbook_history.csv"
    rows = pd.read_csv(file).assign(Date=lambda own: pd.to_datetime(own.Date, dayfirst=True).dt.date)
    rows.to_csv(folder / "typed.csv", index_label="n")
    postgres.load(
        url, "history", "n int, customerid numeric, date date, rating text, ratingnum int", folder / "typed.csv"
    )
    with closing(sqlite3.connect(folder / "history.db")) as db:
        rows.astype({"Date": str}).to_sql("history", db, index_label="n")
    pyreadstat.write_xport(rows, folder / "history.xpt")
    codes, labels = pd.factorize(rows.Rating)
    stata = rows.assign(Rating=pd.Categorical.from_codes(codes, labels), Date=pd.to_datetime(rows.Date))
    stata.to_stata(folder / "history.dta", convert_dates={"Date": "td"}, write_index=False)
    scale, portfolio = (real_data.parent / "workspaces" / "textbook.toml").read_text().split("[portfolios.textbook]")
    sources = {"csv": f"files = '{file}'", "sas": 'files = "history.xpt"', "stata": 'files = "history.dta"'}
    sources |= {
        own: f'connection = "{own}"\nquery = "select * from history"\norder_by = "n"' for own in ("core", "lite")
    }
    text = "".join(f"[portfolios.{name}]\n{own}\n{portfolio.split(chr(10), 2)[2]}" for name, own in sources.items())
    connections = '[connections]\ncore.url_from = "CORE"\nlite.url_from = "LITE"\n'
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LITE", f"sqlite:///{folder / 'history.db'}")
        published = build(config := write(folder, {}, scale + connections + text))
        return Published(published.folder, notchwork("build", config).stdout)


def test_the_textbook_history_gives_the_same_counts_from_every_source(every_source):
    query = "select * exclude (portfolio, rater) from transition_counts where portfolio = ? order by all"
    expected = every_source.rows(query, "csv")
    assert len(expected) > 500
    for name in ("core", "lite", "sas", "stata"):
        assert every_source.rows(query, name) == expected, name
    cell = explain(every_source, portfolio="core", to="DEFAULT", **{"from": "CCC+"})
    assert len(cell) == 19 and cell[0]["start_file"] == "portfolios.core (a query on core)"


def test_unchanged_rows_are_recognised_and_the_address_is_nowhere(every_source):
    assert "Nothing to do" in every_source.printed and command(every_source, "freeze", "kept").exit_code == 0
    files = [path for path in every_source.folder.rglob("*") if path.is_file()]
    assert [path for path in files if postgres.PASSWORD.encode() in path.read_bytes()] == [] and len(files) > 200
    assert postgres.USER not in every_source.value("select settings from builds")


def test_a_server_in_berlin_with_german_dates_and_no_encoding(tmp_path, url, monkeypatch):
    with psycopg.connect(url.replace("+psycopg", ""), autocommit=True) as db:
        db.execute("create database odd encoding 'SQL_ASCII' locale 'C' template template0")
        db.execute("alter database odd set timezone = 'Europe/Berlin'; alter database odd set datestyle = 'German'")
    monkeypatch.setenv("CORE", url.removesuffix("postgres") + "odd")
    query = """select 1 as n, 'Jörg' as id, date_trunc('month', date '2019-12-31') as date, 'A' as rating,
        (-1234.5)::numeric::money as owed"""
    stated = settings(query).replace(COLUMNS, f'{COLUMNS}, exposure = "owed"')
    assert ratings(tmp_path, {}, stated, "entity_id, rating_date::varchar, exposure") == [
        ("Jörg", "2019-12-01", -1234.5)
    ]
