"""Dagster's SQLite event log, with its connections kept open."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from inspect import signature
from typing import Any

import sqlalchemy
from dagster import EventLogEntry
from dagster._core.storage.event_log import SqliteEventLogStorage
from sqlalchemy.exc import OperationalError


class OpenEventLog(SqliteEventLogStorage):
    """Dagster makes an engine for each event, and syncs the file. A build has about a thousand events.

    No setting of Dagster's keeps the connections open.
    """

    failure: str | None = None

    @classmethod
    def from_config_value(cls, inst_data: Any, config_value: Any) -> "OpenEventLog":
        return cls(inst_data=inst_data, **config_value)

    @classmethod
    def require_fitting(cls) -> None:
        """Raises an AttributeError or a TypeError if Dagster has changed the private parts that this relies on."""
        base = SqliteEventLogStorage
        for method in (base._connect, base.conn_string_for_shard, base.store_event):
            signature(method).bind("self", "argument")
        if "_db_lock" not in base.__init__.__code__.co_names:
            raise AttributeError("_db_lock")

    @cached_property
    def _engines(self) -> dict[str, sqlalchemy.Engine]:
        return {}

    @contextmanager
    def _connect(self, shard: str) -> Iterator[sqlalchemy.Connection]:
        if shard not in self._engines:
            # Dagster makes the file and its tables.
            with super()._connect(shard):
                engine = sqlalchemy.create_engine(self.conn_string_for_shard(shard), connect_args={"timeout": 30})
            # A power cut can then lose the last events, but cannot damage the log.
            sqlalchemy.event.listen(engine, "connect", lambda db, _: db.execute("pragma synchronous = normal"))
            self._engines[shard] = engine
        with self._db_lock, self._engines[shard].begin() as connection:
            yield connection

    def store_event(self, event: EventLogEntry) -> None:
        """A log that cannot be written, as on a full disk, is given up: the night does not depend on it."""
        try:
            if not self.failure:
                super().store_event(event)
        except OperationalError as error:
            self.failure = str(error.orig)

    def dispose(self) -> None:
        for engine in self._engines.values():
            engine.dispose()
        super().dispose()
