"""Has psycopg give the values of PostgreSQL for which Python has no type."""

import re
from decimal import Decimal
from typing import Any

import psycopg
from psycopg.abc import AdaptContext, Buffer
from psycopg.adapt import Loader
from psycopg.pq import Format

from warehouse.sources.values import Single

ENDLESS = {b"infinity": "9999-12-31", b"-infinity": "0001-01-01"}


class _Moments(Loader):
    """psycopg's own loader fails the whole query on an endless date."""

    def __init__(self, oid: int, context: AdaptContext | None = None) -> None:
        super().__init__(oid, context)
        usual: Any = psycopg.adapters.get_loader(oid, Format.TEXT)
        self._usual = usual(oid, context)

    def load(self, data: Buffer) -> Any:
        return ENDLESS.get(bytes(data)) or self._usual.load(data)


class _Singles(Loader):
    def load(self, data: Buffer) -> Single:
        return Single(bytes(data))


def adapt(connection: Any) -> None:
    connection.execute("set datestyle = 'ISO'")
    [(decimals,)] = connection.execute("select scale(1::money::numeric)").fetchall()

    class Money(Loader):
        """It comes as the server's locale writes it, with a currency's sign and either decimal mark."""

        def load(self, data: Buffer) -> Decimal:
            sign = -1 if re.search(rb"[-(]", bytes(data)) else 1
            return Decimal(sign * int(re.sub(rb"\D", b"", bytes(data)))).scaleb(-decimals)

    connection.adapters.register_loader("money", Money)
    for name in ("date", "timestamp", "timestamptz"):
        connection.adapters.register_loader(name, _Moments)
    connection.adapters.register_loader("float4", _Singles)
