"""Streams the rows of a query from a database, through SQLAlchemy. No message here holds its address."""

import os
import re
import threading
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from queue import Empty, Full, Queue
from typing import Any

import sqlalchemy
from sqlalchemy import exc

from warehouse.errors import BuildError, InputError
from warehouse.settings.connection import Connection

BATCH_ROWS = 20_000
READ_ONLY = dict.fromkeys(["postgresql", "mysql", "mariadb", "oracle"], "set transaction read only")
READ_ONLY["sqlite"] = "pragma query_only = on"
DRIVERS = {"postgresql": "pip install 'notchwork[postgres]'"}


def stream(where: str, connection: Connection, query: str) -> Iterator[Sequence[Any]]:
    """The columns' names, and then batches of rows.

    A thread fetches them, because that gives every driver a time-out, and lets the next batch come in meanwhile.
    """
    engine, given_up = _engine(where, connection.url_from), threading.Event()
    arrivals: Queue[Sequence[Any] | Exception | None] = Queue(2)

    def fetch() -> None:
        for arrival in _arrivals(where, engine, query):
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


def _engine(where: str, variable: str) -> sqlalchemy.Engine:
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
        return sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool, connect_args=options)
    except (ImportError, exc.NoSuchModuleError) as error:
        advice = DRIVERS.get(backend, "the manual's page on fitting in names the usual ones")
        problem = f"the driver for {url.drivername} is not installed ({_without(url, error)}). To get it: {advice}."
    except (exc.ArgumentError, ValueError, TypeError) as error:
        problem = f"the URL in {variable} cannot be used: {_without(url, error)}"
    raise InputError(f"{where}: {problem}")


def _arrivals(where: str, engine: sqlalchemy.Engine, query: str) -> Iterator[Sequence[Any] | Exception | None]:
    """What `stream` gives, and last None or the failure. That is made anew, so it has no cause with the address."""
    stage, rows = "login", 0
    try:
        with engine.connect() as db:
            if engine.dialect.name in READ_ONLY:
                db.exec_driver_sql(READ_ONLY[engine.dialect.name])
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
        cause = _without(engine.url, getattr(error, "orig", None) or error)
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


def _without(url: sqlalchemy.URL, error: BaseException) -> str:
    """The error's words, without any part of the address."""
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
    words = re.sub(r"\w[\w+]*://\S+", "<address>", " ".join(str(error).split()))
    # Drivers also name the numbers that the host resolves to.
    words = re.sub(r"\b\d{1,3}(\.\d{1,3}){3}\b|(?<=\()[\da-f]*(:[\da-f]*){2,7}(?=\))", "<host>", words)
    each = "|".join(map(re.escape, sorted(hidden, key=len, reverse=True)))
    return re.sub(rf"(?<!\w)({each})(?!\w)", lambda found: hidden[found[0]], words) if hidden else words
