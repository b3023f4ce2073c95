"""Tells whether a frozen build is untouched."""

import hashlib
import json
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from warehouse.errors import BuildError
from warehouse.hashing import file_hash, is_intact
from warehouse.output import Output
from warehouse.settings.root import Settings
from warehouse.spark.digests import hashes_at, local_folder

Manifest = dict[str, Any]
_OF_TABLES = re.compile(r"(Added|Changed): (ratings\.duckdb|parquet/|spark/)|Removed: (parquet/.*/|spark/)")


def verify(kept: Output, digest: str | None, tables_only: bool = False) -> tuple[Manifest, str]:
    """The manifest and its digest. Raises a BuildError that lists whatever was changed, added or removed.

    A reader asks for `tables_only`, since it may be given a copy that was renamed, or that lacks its reports.
    """
    opening = f'The frozen build "{kept.folder.name}" is NOT as it was frozen.'
    try:
        contents, line = kept.manifest.read_bytes(), kept.digest.read_bytes()
    except OSError as error:
        raise BuildError(opening, f"  {Path(error.filename).name} cannot be read: {error.strerror}") from None
    found = hashlib.sha256(contents).hexdigest()
    if line != digest_line(found):
        raise BuildError(opening, f"  Changed: {kept.manifest.name} or {kept.digest.name}, which no longer agree")
    if digest and digest != found:
        raise BuildError(opening, f"  Its digest is {found},", f"  and not {digest}.")
    try:
        faults = list(_faults(kept, manifest := json.loads(contents)))
        if tables_only:
            faults = [own for own in faults if _OF_TABLES.match(own)]
        faults += _faults_in_spark(kept, manifest, can_start_spark=not (tables_only or faults))
    except (ValueError, KeyError, TypeError):
        faults = [f"Changed: {kept.manifest.name}, which is not a manifest"]
    if faults:
        raise BuildError(opening, *(f"  {fault}" for fault in faults))
    return manifest, found


def _faults(kept: Output, manifest: Manifest) -> Iterator[str]:
    if manifest["name"] != kept.folder.name:
        yield f'Renamed: it was frozen as "{manifest["name"]}"'
    files = manifest["files"] | {path.name: file_hash(path) for path in (kept.manifest, kept.digest)}
    folders = {folder.as_posix() for name in files for folder in Path(name).parents}
    held = {
        Path(root, name).relative_to(kept.folder).as_posix()
        for root, inner, own in os.walk(kept.folder)
        for name in [*inner, *own]
    }
    yield from (f"Added: {name}" for name in sorted(held - files.keys() - folders))
    for name, expected in files.items():
        if name not in held:
            yield f"Removed: {name}"
        elif (path := kept.folder / name).is_symlink() or not path.is_file() or not is_intact(path, expected):
            yield f"Changed: {name}"


def _faults_in_spark(kept: Output, manifest: Manifest, can_start_spark: bool) -> Iterator[str]:
    for table, expected in manifest.get("hashes_elsewhere", {}).items():
        location = manifest["rows_elsewhere"][table]
        if can_start_spark or local_folder(location):
            found = hashes_at(location, Settings.model_validate_json((kept.folder / "settings.json").read_bytes()))
            for name in sorted(name for name in {*found, *expected} if found.get(name) != expected.get(name)):
                fault = "Added" if name not in expected else "Changed" if name in found else "Removed"
                yield f"{fault}: {location}/{name}"


def digest_line(digest: str) -> bytes:
    """As sha256sum writes it, so that `sha256sum --check` reads it."""
    return f"{digest}  manifest.json\n".encode()
