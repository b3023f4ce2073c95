"""The dbt project's models and tests. Parsing them takes longer than a small book, so it is done once for a user."""

import json
import os
import time
from contextlib import closing, suppress
from dataclasses import asdict, dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from platformdirs import user_cache_path

from dagster_project.dbt.call import Call
from dagster_project.dbt.process import Dbt
from dbt_models import PROJECT_DIR
from warehouse import hashing
from warehouse.building.provenance import code_hash
from warehouse.incremental.plan import OPTIONAL, PORTFOLIOS
from warehouse.output import Output

CACHE_VARIABLE = "NOTCHWORK_CACHE"
DAYS_KEPT = 30
"""For how long the parsed project of another version stays in the cache."""
TESTS = {
    "unique_key": "No two rows have the same {columns}.",
    "every_row": "In every row: `{holds}`",
    "has_every_member": "Every obligor of a yearly cohort has its risk drivers read.",
}
"""What each of the project's generic tests holds."""


@dataclass(frozen=True)
class Node:
    """A model, or a test of one."""

    id: str
    name: str
    is_test: bool
    key: list[str]
    """The model's asset key."""
    needs: list[list[str]]
    """The keys of the other models and the sources that it reads."""
    subject: str
    layer: str
    relation: str
    description: str
    columns: list[list[str]]
    """The name, type and description of each that is declared."""
    checksum: str


@dataclass(frozen=True)
class Project:
    nodes: list[Node]
    parsed: Path

    @classmethod
    def of(cls, output: Output, dbt: Dbt | None = None) -> "Project":
        """From the cache, or else parsed by this `dbt`."""
        for stem in _places(output):
            record = hashing.load(stem.with_suffix(".json"))
            if record and hashing.is_intact(file := stem.with_suffix(".msgpack"), record["hash"]):
                return cls([Node(**own) for own in record["nodes"]], file)
        with TemporaryDirectory() as folder, closing(Dbt()) as own:
            (dbt or own).run(Call(["parse"], str(PROJECT_DIR), folder))
            nodes = _nodes(json.loads(Path(folder, "manifest.json").read_bytes()))
            parsed = Path(folder, "partial_parse.msgpack").read_bytes()
        preferred, fallback = _places(output)
        with suppress(OSError):
            return cls(nodes, _store(preferred, nodes, parsed))
        return cls(nodes, _store(fallback, nodes, parsed))


def _places(output: Output) -> list[Path]:
    """The user's cache, and the output folder for a user who has none."""
    folder = Path(os.environ.get(CACHE_VARIABLE) or user_cache_path("notchwork", appauthor=False)).absolute()
    return [folder / _stem(), output.work / "cache" / _stem()]


@cache
def _stem() -> str:
    return f"dbt-{hashing.key_of(code_hash(), PROJECT_DIR, version('dbt-adapters'), version('dbt-common'))[:32]}"


def _store(stem: Path, nodes: list[Node], parsed: bytes) -> Path:
    """Each file appears whole, since another build may be reading it."""
    stem.parent.mkdir(parents=True, exist_ok=True)
    for file in stem.parent.glob(f"dbt-{'[0-9a-f]' * 32}.*"):
        if file.stat().st_mtime < time.time() - DAYS_KEPT * 86400:
            file.unlink()
    with TemporaryDirectory(dir=stem.parent) as folder:
        Path(folder, "msgpack").write_bytes(parsed)
        record = {"hash": hashing.file_hash(Path(folder, "msgpack")), "nodes": list(map(asdict, nodes))}
        hashing.save(Path(folder, "json"), record)
        for suffix in ("msgpack", "json"):
            Path(folder, suffix).replace(stem.with_suffix(f".{suffix}"))
    return stem.with_suffix(".msgpack")


def _nodes(manifest: dict[str, Any]) -> list[Node]:
    """An ephemeral model is part of those that read it."""
    found = manifest["nodes"] | manifest["sources"]

    def key(node: dict[str, Any]) -> list[str]:
        if node["resource_type"] == "source":
            return [node["source_name"], node["name"]]
        return list(node["meta"].get("asset_key", [node["name"]]))

    def is_ephemeral(node: dict[str, Any]) -> bool:
        return bool(node["config"].get("materialized") == "ephemeral")

    def needs(node: dict[str, Any]) -> set[tuple[str, ...]]:
        parents = [found[id] for id in node["depends_on"]["nodes"]]
        return {own for parent in parents for own in (needs(parent) if is_ephemeral(parent) else [tuple(key(parent))])}

    def described(node: dict[str, Any]) -> Node:
        model = found[node.get("attached_node") or node["unique_id"]]
        folder = model["fqn"][-2]
        return Node(
            id=node["unique_id"],
            name=node["name"],
            is_test=node["resource_type"] == "test",
            key=key(model),
            needs=[list(own) for own in sorted(needs(node)) if list(own) != key(model)],
            subject=folder if folder in OPTIONAL else PORTFOLIOS,
            layer=model["schema"],
            relation=f"{model['database']}.{model['schema']}.{model['alias']}",
            description=_description(node),
            columns=[[name, own["data_type"] or "?", own["description"]] for name, own in node["columns"].items()],
            checksum=node["checksum"]["checksum"],
        )

    return [described(node) for node in manifest["nodes"].values() if not is_ephemeral(node)]


def _description(node: dict[str, Any]) -> str:
    if not (test := node.get("test_metadata")):
        return f"{node['description']}\n\n```sql\n{node['raw_code']}\n```"
    stated = test["kwargs"] | {"columns": ", ".join(test["kwargs"].get("columns", []))}
    return str(node["description"] or TESTS[test["name"]].format(**stated))
