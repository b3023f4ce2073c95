"""The rules of the project's layout."""

import ast
from pathlib import Path

import pytest

from warehouse.building.provenance import source_files
from warehouse.schema.dictionary import dictionary

ROOT = Path(__file__).parent.parent


# Each room may import those on the lines above its own.
ROOMS = [
    ["errors"],
    ["spelling", "templates", "output", "progress", "hashing"],
    ["settings", "schema"],
    ["database"],
    ["sources"],
    ["intake"],
    ["loading"],
    ["building"],
    ["incremental", "spark"],
    ["engines"],
    ["drafting", "publishing", "demo"],
    ["night", "reading"],
]
FLOORS = {room: floor for floor, rooms in enumerate(ROOMS) for room in rooms}


def imported_by(path):
    """The full names of all that a module or a package imports."""
    names = set()
    for file in [path] if path.is_file() else path.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                names |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, f"{file} has a relative import"
                names |= {f"{node.module}.{alias.name}" for alias in node.names}
    return names


def test_the_rooms_of_the_warehouse_import_only_those_below_them():
    rooms = {path.stem: path for path in (ROOT / "warehouse").iterdir() if not path.name.startswith(("_", ".", "py."))}
    assert rooms.keys() == FLOORS.keys()
    uses = {
        (room, name.split(".")[1])
        for room, path in rooms.items()
        for name in imported_by(path)
        if name.startswith("warehouse.")
    }
    assert ("loading", "intake") in uses
    assert [(room, other) for room, other in uses if other != room and FLOORS[other] >= FLOORS[room]] == []


@pytest.mark.parametrize(
    ("package", "barred"),
    [
        ("analytics", ("dagster", "dbt", "duckdb", "warehouse")),
        ("warehouse", ("dagster", "click")),
        ("warehouse/settings", ("duckdb", "pathlib", "pandas")),
        ("warehouse/sources", ("warehouse.settings.portfolio", "warehouse.settings.scale", "warehouse.settings.root")),
    ],
)
def test_a_package_knows_nothing_of(package, barred):
    imports = imported_by(ROOT / package)
    assert imports
    assert [name for name in imports if name.startswith(barred)] == []


def test_the_data_dictionary_is_current():
    assert (ROOT / "docs" / "reference" / "tables.md").read_text(encoding="utf-8") == dictionary(), "Run make docs"


def test_the_code_hash_covers_every_package():
    covered = {file.as_posix() for file in source_files()}
    assert covered >= {"analytics/frames.py", "notchwork/cli.py", "dbt_models/dbt_project.yml"}
    assert "warehouse/intake/sql/judged.sql" in covered
