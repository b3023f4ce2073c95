"""Settings for the further files of a portfolio: those that describe its companies, and its registers of defaults."""

from typing import Self

from pydantic import model_validator

from warehouse.settings.base import OneFile, Parts, Text
from warehouse.settings.columns import DateParts


class ObligorFile(OneFile):
    """A further file of a portfolio. It can be as long as the book, so on Spark a table may stand in for it."""

    table: Text | None = None
    entity: Parts

    @property
    def origin(self) -> str:
        return self.table or super().origin

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if sum(map(bool, [self.file, self.query, self.table])) != 1:
            raise ValueError('Give "file", or a "connection" and a "query", or on Spark a "table", but not both.')
        if self.file and self.order_by:
            raise ValueError("order_by is for a query. A file has its own order.")
        if self.table and not self.header:
            raise ValueError("header = false is for files. A table's columns have names.")
        return self


class CompanyFile(ObligorFile):
    date: DateParts | None = None


class DefaultFile(ObligorFile):
    """A register of defaults."""

    date: DateParts
    cured: Text | None = None
