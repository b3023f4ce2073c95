"""What every section of the settings shares: strict keys and forgiving values."""

import codecs
import re
from collections.abc import Mapping
from datetime import date
from fnmatch import filter as filter_names
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    StringConstraints,
    model_validator,
)

from warehouse.errors import did_you_mean


def as_text(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    return str(value) if isinstance(value, int) else value


def as_list(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _whole_date(value: Any) -> Any:
    if isinstance(value, int | float) or (isinstance(value, str) and "-" not in value):
        raise ValueError("Write a whole date, such as 2024-12-31.")
    return value


def _known_encodings(stated: str | dict[str, str]) -> str | dict[str, str]:
    if isinstance(stated, dict):
        return {glob: _known_encoding(name) for glob, name in stated.items()}
    return _known_encoding(stated)


def _known_encoding(name: str) -> str:
    try:
        "".encode(name)
        return codecs.lookup(name).name
    except LookupError:
        raise ValueError(f'"{name}" is not a known encoding. Try "utf-8" or "cp1250".') from None


Text = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1), BeforeValidator(as_text)]
Day = Annotated[date, BeforeValidator(_whole_date)]
Fraction = Annotated[float, Field(gt=0, lt=1)]
Texts = Annotated[list[Text], BeforeValidator(as_list)]
Parts = Annotated[
    list[Text], Field(min_length=1), BeforeValidator(as_list), PlainSerializer(lambda own: own if own[1:] else own[0])
]
"""A column, or the columns that together make one key or date."""
Patterns = Annotated[list[Annotated[str, BeforeValidator(as_text)]], Field(min_length=1), BeforeValidator(as_list)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, ser_json_inf_nan="strings")


class Queried(Section):
    """The keys with which a query stands in place of a file."""

    connection: Text | None = None
    query: Text | None = None
    order_by: Texts = []

    @property
    def origin(self) -> str:
        """Where its rows come from, in words."""
        return f"a query on {self.connection}" if self.query else str(getattr(self, "file", ""))

    @model_validator(mode="after")
    def _a_query_has_its_connection(self) -> Self:
        if bool(self.connection) != bool(self.query):
            raise ValueError("connection and query need each other.")
        return self


class FileOptions(Queried):
    """How to read a table, wherever the settings name one."""

    header: bool = True
    derived: dict[Text, Text] = {}
    keep: dict[Text, Patterns] = {}
    sheet: Text | None = None
    date_format: Text | None = None
    date_origin: Day | None = None
    decimal: Literal[".", ","] | None = None
    encoding: Annotated[str | dict[Text, str], AfterValidator(_known_encodings)] | None = None

    def encoding_of(self, file: str) -> str | None:
        """The encoding for all the files, or else that of the first glob that matches this one's path or name."""
        if not isinstance(self.encoding, dict):
            return self.encoding
        names = file, file.rpartition("/")[2]
        matching = (own for glob, own in self.encoding.items() if glob in names or filter_names(names, glob))
        return next(matching, None)


class OneFile(FileOptions):
    file: Text | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if bool(self.file) == bool(self.query):
            raise ValueError('Give "file", or a "connection" and a "query", but not both.')
        if self.file and self.order_by:
            raise ValueError("order_by is for a query. A file has its own order.")
        return self


def is_uri(pattern: str) -> bool:
    """Whether it names files on a cluster's storage, as hdfs:///risk/book does. A single letter is a drive."""
    return bool(re.match(r"[a-z][a-z0-9+.-]+:/", pattern))


def require_known(what: str, name: str, known: Mapping[str, Any] | list[str]) -> None:
    if name not in known:
        raise ValueError(f'{what} "{name}" is not defined.{did_you_mean(name, known)}')
