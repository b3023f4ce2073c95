"""Streams the rows of a query from a database, through SQLAlchemy. No message here holds its address or login."""

import json
import os
import re
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from queue import Empty, Full, Queue
from typing import Any

import sqlalchemy
from sqlalchemy import exc

from warehouse.errors import BuildError, InputError
from warehouse.settings.connection import Connection

BATCH_ROWS = 20_000
BEFORE_THE_QUERY = dict.fromkeys(["postgresql", "mysql", "mariadb", "oracle"], "set transaction read only") | {
    "sqlite": "pragma query_only = on",
    # Otherwise a batch that fills a temporary table gives that count as its first result, in place of the rows.
    "mssql": "set nocount on",
}
DRIVERS = {"postgresql": "pip install 'notchwork[postgres]'"}


def stream(where: str, connection: Connection, query: str) -> Iterator[Sequence[Any]]:
    """The columns' names, and then batches of rows.

    A thread fetches them, because that gives every driver a time-out, and lets the next batch come in meanwhile.
    """
    login = _connect_args(where, connection.connect_args_from)
    engine, given_up = _engine(where, connection.url_from, login), threading.Event()
    arrivals: Queue[Sequence[Any] | Exception | None] = Queue(2)

    def fetch() -> None:
        for arrival in _arrivals(where, engine, query, login):
            while not given_up.is_set():
                with suppress(Full):
                    arrivals.put(arrival, timeout=0.2)
                    break
            if given_up.is_set():
                return

    threading.Thread(target=fetch, daemon=True).start()
    try:
        while (arrival := arrivals.get(timeout=connection.timeout_seconds)) is not None:
            if isinstance(arrival, Exception):
                raise arrival
            yield arrival
    except Empty:
        waited = f"{connection.timeout_seconds:g} seconds"
        raise BuildError(
            f"{where}: the database gave nothing for {waited}. See to it, or raise timeout_seconds."
        ) from None
    finally:
        given_up.set()


def _connect_args(where: str, variable: str | None) -> dict[str, Any]:
    """The driver's arguments that a URL cannot carry, such as the private key of a login to Snowflake."""
    if variable is None:
        return {}
    with suppress(ValueError):
        if isinstance(arguments := json.loads(os.environ.get(variable, "")), dict):
            return arguments
    raise InputError(
        f"{where}: the environment variable that connect_args_from names does not hold a JSON object. "
        'Set it to the arguments for the driver, as in {"private_key_file": "/keys/reader.p8"}.'
    )


def _engine(where: str, variable: str, login: Mapping[str, Any]) -> sqlalchemy.Engine:
    if not (address := os.environ.get(variable, "").strip()):
        raise InputError(f"{where}: the environment variable {variable} is not set. Set it to the database's URL.")
    url = None
    with suppress(exc.ArgumentError, ValueError):
        url = sqlalchemy.make_url(address)
    if url is None:
        raise InputError(
            f"{where}: {variable} does not hold a SQLAlchemy URL, as in dialect://user:password@host/name."
        )
    backend, options = url.get_backend_name(), {}
    if backend == "sqlite" and "uri" not in url.query and not Path(url.database or "").is_file():
        raise InputError(f"{where}: the SQLite file that {variable} names does not exist.")
    if backend == "postgresql" and "pg8000" not in url.drivername and "client_encoding" not in url.query:
        # A database in SQL_ASCII would otherwise give bytes.
        options["client_encoding"] = "utf8"
    try:
        return sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool, connect_args={**options, **login})
    except (ImportError, exc.NoSuchModuleError) as error:
        advice = DRIVERS.get(backend, "the manual's page on fitting in names the usual ones")
        problem = (
            f"the driver for {url.drivername} is not installed ({_without(url, login, error)}). To get it: {advice}."
        )
    except (exc.ArgumentError, ValueError, TypeError) as error:
        problem = f"the URL in {variable} cannot be used: {_without(url, login, error)}"
    raise InputError(f"{where}: {problem}")


def _arrivals(
    where: str, engine: sqlalchemy.Engine, query: str, login: Mapping[str, Any]
) -> Iterator[Sequence[Any] | Exception | None]:
    """What `stream` gives, and last None or the failure. That is made anew, so it has no cause with the address."""
    stage, rows = "login", 0
    try:
        with engine.connect() as db:
            if engine.dialect.name in BEFORE_THE_QUERY:
                db.exec_driver_sql(BEFORE_THE_QUERY[engine.dialect.name])
            if engine.driver == "psycopg":
                from warehouse.sources.postgres import adapt

                adapt(db.connection.driver_connection)
            stage = "query"
            options = {"yield_per": BATCH_ROWS, "no_parameters": True}
            with db.exec_driver_sql(query.strip().removesuffix(";"), execution_options=options) as result:
                require_zones(result.cursor.description if result.cursor else [])
                yield list(result.keys())
                while batch := result.fetchmany(BATCH_ROWS):
                    rows += len(batch)
                    yield batch
        yield None
    except Exception as error:
        cause = _without(engine.url, login, getattr(error, "orig", None) or error)
        if stage == "login":
            yield BuildError(f"{where}: the database could not be reached, or refused the login: {cause}")
        elif getattr(error, "connection_invalidated", False):
            yield BuildError(f"{where}: the connection was lost after {rows:,} rows: {cause}")
        else:
            yield InputError(f"{where}: the query failed: {cause}")


def require_zones(description: Sequence[Any]) -> None:
    """Oracle's driver drops the zone of a timestamp, which could put a snapshot in the wrong month."""
    for name, kind, *_ in description or []:
        if re.search(r"DB_TYPE_TIMESTAMP_L?TZ", str(kind)):
            raise ValueError(
                f"the driver gives {name} without its time zone. Select the day that you mean, as in "
                f"cast({name} at time zone 'Europe/Berlin' as date)"
            )


def _spellings(value: object) -> Iterator[str]:
    """The ways in which an error may quote a value of the login, or any value within it."""
    if isinstance(value, Mapping | list):
        for inner in value.values() if isinstance(value, Mapping) else value:
            yield from _spellings(inner)
    elif value is not None and not isinstance(value, bool):
        text = str(value)
        yield from (" ".join(own.split()) for own in [text, repr(text)[1:-1], *text.splitlines()] if own.strip())


def _without(url: sqlalchemy.URL, login: Mapping[str, Any], error: BaseException) -> str:
    """The error's words, without any part of the address or the login."""
    parts = {
        "password": url.password,
        "host": url.host,
        "user": url.username,
        "database": url.database,
        "port": url.port,
    }
    hidden = {str(part): f"<{name}>" for name, part in parts.items() if part}
    for values in url.normalized_query.values():
        hidden |= {part: "<option>" for value in values for part in [value, *re.findall("=([^;]+)", value)] if part}
    hidden |= dict.fromkeys(_spellings(login), "<argument>")
    words = re.sub(r"\w[\w+]*://\S+", "<address>", " ".join(str(error).split()))
    # Drivers also name the numbers that the host resolves to.
    words = re.sub(r"\b\d{1,3}(\.\d{1,3}){3}\b|(?<=\()[\da-f]*(:[\da-f]*){2,7}(?=\))", "<host>", words)
    each = "|".join(map(re.escape, sorted(hidden, key=len, reverse=True)))
    return re.sub(rf"(?<!\w)({each})(?!\w)", lambda found: hidden[found[0]], words) if hidden else words
