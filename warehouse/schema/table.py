"""What a table declaration holds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

import yaml

from dbt_models import PROJECT_DIR

Type = Literal["boolean", "integer", "bigint", "double", "double[]", "string", "date", "timestamp"]
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


@dataclass(frozen=True)
class Column:
    name: str
    type: Type
    description: str


@dataclass(frozen=True)
class Table:
    name: str
    group: str
    description: str
    key: Sequence[Column]
    figures: Sequence[Column] = ()
    schema: str = "marts"
    per_obligor: bool = False
    """Whether it is about as long as the input files, and so too long to pass through Python."""
    dated_by: str = ""
    """For such a table, the column by whose month its Parquet files can be split, and kept."""
    is_published: bool = True
    """False for the sums that only an estimate needs."""

    @property
    def columns(self) -> list[Column]:
        return [*self.key, *self.figures]

    @property
    def relation(self) -> str:
        return f"{self.schema}.{self.name}"

    @property
    def order(self) -> str:
        return ", ".join(f'"{column.name}"' for column in self.key)


@cache
def dbt_tables() -> dict[str, Table]:
    """The marts that dbt builds, as their YAML files declare them."""
    files = sorted((PROJECT_DIR / "models" / "marts").rglob("*.yml"))
    models = (yaml.load(file.read_bytes(), _LOADER).get("models", []) for file in files)
    return {model["name"]: _from_dbt(model) for in_file in models for model in in_file}


@cache
def _dbt_columns() -> dict[str, Column]:
    types = {column.name: column.type for table in dbt_tables().values() for column in table.columns}
    return {name: Column(name, types[name], " ".join(words.split())) for name, words in _glossary().items()}


def shared(*names: str) -> list[Column]:
    """Columns from the dbt project's glossary, so that one quantity is worded once."""
    return [_dbt_columns()[name] for name in names]


def _from_dbt(model: dict[str, Any]) -> Table:
    columns = {
        column["name"]: Column(column["name"], column["data_type"], _text(column["description"]))
        for column in model["columns"]
    }
    meta = model["config"]["meta"]
    key = [columns.pop(name) for name in meta["key"]]
    description, figures = _text(model["description"]), list(columns.values())
    more = {name: meta[name] for name in ("per_obligor", "dated_by", "is_published") if name in meta}
    return Table(model["name"], meta["topic"], description, key, figures, **more)


def _text(description: str) -> str:
    if doc := re.fullmatch(r"\{\{ doc\('(\w+)'\) \}\}", description):
        description = _glossary()[doc[1]]
    return " ".join(description.split())


@cache
def _glossary() -> dict[str, str]:
    glossary = (PROJECT_DIR / "models" / "glossary.md").read_text(encoding="utf-8")
    return dict(re.findall(r"\{% docs (\w+) %\}(.*?)\{% enddocs %\}", glossary, re.DOTALL))


NOTE = Column("note", "string", "Why a figure in this row is NULL, or what to keep in mind when reading it.")


def measure(name: str, description: str) -> Column:
    return Column(name, "double", description)


def whole(name: str, description: str) -> Column:
    return Column(name, "bigint", description)


def unrounded(*counts: str) -> list[Column]:
    """The columns in which a weighted sample has these counts as they were before rounding."""
    return [
        measure(f"weighted_{own}", f"In a weighted sample, {own} before rounding. Otherwise NULL.") for own in counts
    ]


def text(name: str, description: str) -> Column:
    return Column(name, "string", description)


def flag(name: str, description: str) -> Column:
    return Column(name, "boolean", description)
