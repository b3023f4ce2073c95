"""Fills in the .sql files that lie beside the Python that runs them."""

from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from jinja2 import Environment


def literal(text: object) -> str:
    """Text as a SQL string, for the places where SQL takes no parameter."""
    return "'" + str(text).replace("'", "''") + "'"


def sql(module_file: str, name: str, /, **values: object) -> str:
    """The file sql/`name`.sql beside a module, as a Jinja template. Users' text must pass through `literal` there."""
    return _environment(Path(module_file).parent / "sql").get_template(f"{name}.sql").render(values).strip()


@cache
def _environment(folder: Path) -> "Environment":
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    loader = FileSystemLoader(folder)
    environment = Environment(loader=loader, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.globals["literal"] = environment.filters["literal"] = literal
    return environment
