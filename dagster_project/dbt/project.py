"""The parsed dbt project. Parsing takes longer than a small book does, so it is done once for a user."""

import json
import os
import time
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from dbt.contracts.graph.manifest import Manifest
from platformdirs import user_cache_path

from dagster_project.dbt.running import run_dbt
from dbt_models import PROJECT_DIR
from warehouse import hashing
from warehouse.building.provenance import code_hash
from warehouse.output import Output

CACHE_VARIABLE = "NOTCHWORK_CACHE"
DAYS_KEPT = 30
"""For how long the parsed project of another version stays in the cache."""


@dataclass(frozen=True)
class Project:
    manifest: dict[str, Any]
    """dbt's manifest.json, from which dagster-dbt makes the assets."""
    packed: bytes

    def for_the_runner(self) -> Manifest:
        """What `dbt parse` returned. A run changes it, so each gets its own."""
        return Manifest.from_msgpack(self.packed)


def parsed_project(output: Output) -> Project:
    """From the user's cache, or from the output folder for a user who has none."""
    cache = Path(os.environ.get(CACHE_VARIABLE) or user_cache_path("notchwork", appauthor=False)).absolute()
    key = hashing.key_of(code_hash(), PROJECT_DIR, version("dbt-adapters"), version("dbt-common"))[:32]
    folders = cache, output.work / "cache"
    for file in (file for folder in folders for file in folder.glob(f"dbt-{key}.*")):
        if hashing.is_intact(file, file.suffix[1:]):
            return _unpacked(file.read_bytes())
    with TemporaryDirectory() as scratch:
        run_dbt(["parse"], Path(scratch), {})
        contents = b"\0".join(Path(scratch, name).read_bytes() for name in ("manifest.json", "partial_parse.msgpack"))
    for folder in folders:
        with suppress(OSError):
            _store(folder, f"dbt-{key}", contents)
            break
    return _unpacked(contents)


def _unpacked(contents: bytes) -> Project:
    manifest, _, packed = contents.partition(b"\0")
    return Project(json.loads(manifest), packed)


def _store(folder: Path, stem: str, contents: bytes) -> None:
    """The file's name ends in its hash. It appears whole, since another build may be reading the folder."""
    folder.mkdir(parents=True, exist_ok=True)
    for file in folder.glob(f"dbt-{'[0-9a-f]' * 32}.*"):
        if file.stem == stem or file.stat().st_mtime < time.time() - DAYS_KEPT * 86400:
            file.unlink()
    with TemporaryDirectory(dir=folder) as scratch:
        (file := Path(scratch, stem)).write_bytes(contents)
        file.replace(folder / f"{stem}.{hashing.file_hash(file)}")
