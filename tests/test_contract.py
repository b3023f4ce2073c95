"""What users' queries, settings and scripts rely on. contract.txt only ever grows."""

import inspect
from pathlib import Path
from typing import get_args

from pydantic import BaseModel

import notchwork
from notchwork.cli import main
from warehouse.schema.catalog import published_tables
from warehouse.settings.root import Settings

CONTRACT = Path(__file__).with_name("contract.txt")


def sections(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for inner in get_args(annotation):
        yield from sections(inner)


def settings(model=Settings, path="settings"):
    yield path, [field.alias or key for key, field in model.model_fields.items()]
    for key, field in model.model_fields.items():
        for section in sections(field.annotation):
            yield from settings(section, f"{path}.{key}")


def api():
    members = [name for name in vars(notchwork.Build) if not name.startswith("_")]
    yield from {"python": notchwork.__all__, "python.Build": members}.items()
    named = {name: getattr(notchwork, name) for name in notchwork.__all__}
    for name, own in (named | {f"Build.{name}": getattr(notchwork.Build, name) for name in members}).items():
        if inspect.isfunction(own):
            yield (
                f"python.{name}",
                [parameter for parameter in inspect.signature(own).parameters if parameter != "self"],
            )


def offered():
    tables = {
        name: [f"{column.name}:{column.type}" for column in table.columns] for name, table in published_tables().items()
    }
    options = {
        f"command.{name}": [flag for own in command.params for flag in own.opts]
        for name, command in main.commands.items()
    }
    return tables | dict(settings()) | options | dict(api())


def test_nothing_that_was_released_is_renamed_retyped_or_removed():
    held = {name: members for name, *members in map(str.split, CONTRACT.read_text().splitlines())}
    now = offered()
    assert [(name, member) for name in held for member in held[name] if member not in now.get(name, [])] == []
    assert [(name, member) for name in now for member in now[name] if member not in held.get(name, [])] == [], (
        "Add these"
    )


def test_the_published_columns_are_the_declared_ones(demo):
    query = """select table_name, list(column_name || ':' || replace(lower(data_type), 'varchar', 'string'))
        from duckdb_columns() where schema_name = 'marts' group by 1"""
    now = offered()
    assert {name: set(columns) for name, columns in demo.rows(query)} == {
        name: set(now[name]) for name in published_tables()
    }
