"""Keeps a published build for good."""

import json
import re
import shutil
from datetime import UTC, datetime
from pathlib import Path

from warehouse import hashing
from warehouse.errors import BuildError, InputError, did_you_mean, quoted
from warehouse.hashing import file_hash
from warehouse.incremental.manifest import manifest_path
from warehouse.output import Output
from warehouse.publishing.parquet_files import present
from warehouse.publishing.published import fill_in, require_published
from warehouse.publishing.swap import settle, sync
from warehouse.publishing.verifying import Manifest, digest_line
from warehouse.settings.root import Settings
from warehouse.spark.digests import hashes_at

PLAIN_NAME = re.compile(r"\w([\w .-]{0,58}[\w-])?")
DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
"""Names that Windows does not allow for a folder."""


def names(output: Output) -> list[str]:
    return sorted(path.name for path in output.frozen.glob("*") if path.is_dir())


def find(output: Output, name: str) -> Output:
    if require_plain(name) not in (known := names(output)):
        advice = did_you_mean(name, known) or (f" It has {quoted(known)}." if known else "")
        raise InputError(f'There is no frozen build "{name}" in {output.frozen}.{advice}')
    return Output(output.frozen / name)


def to_read(output: Output, name: str) -> Output:
    """Opening it checks its tables against its manifest, so one that has lost that is refused here."""
    if not (kept := find(output, name)).digest.exists():
        raise BuildError(f'The frozen build "{name}" is NOT as it was frozen.', f"  Removed: {kept.digest.name}")
    return kept


def rows_elsewhere(output: Output) -> set[str] | None:
    """The locations in Spark that the frozen builds rely on. None if a manifest cannot be read."""
    try:
        manifests = [json.loads(Output(output.frozen / name).manifest.read_bytes()) for name in names(output)]
        return {location for manifest in manifests for location in manifest["rows_elsewhere"].values()}
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None


def require_plain(name: str) -> str:
    if not PLAIN_NAME.fullmatch(name) or DEVICES.fullmatch(name):
        raise InputError(
            f'"{name}" is not a plain folder name. Use up to 60 letters, digits, spaces, dots, dashes and underscores, '
            "such as 2024-Q4. It must start with a letter or a digit, and not end with a dot or a space."
        )
    return name


def freeze(output: Output, name: str) -> tuple[Manifest, str]:
    """The manifest and its digest. The caller holds the output folder's lock.

    The copy is made aside and renamed into place, so that it is there whole or not at all.
    """
    if taken := [own.name for own in output.frozen.glob("*") if own.name.casefold() == name.casefold()]:
        raise InputError(f'A build is frozen as "{taken[0]}" already, and is never overwritten. Choose another name.')
    settle(output.folder)
    staged = Output(output.folder / ".work" / "freezing")
    shutil.rmtree(staged.folder, ignore_errors=True)
    try:
        manifest: Manifest = {"name": name, "frozen_at": f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"}
        manifest |= _copy(output, staged)
        files = [path for path in sorted(staged.folder.rglob("*")) if path.is_file()]
        manifest["files"] = {path.relative_to(staged.folder).as_posix(): file_hash(path) for path in files}
        manifest["compared_with_publication"] = _require_as_published(output, manifest)
        staged.manifest.write_bytes(_as_json(manifest))
        staged.digest.write_bytes(digest_line(digest := file_hash(staged.manifest)))
        for path in [*staged.folder.rglob("*"), staged.folder]:
            sync(path)
        output.frozen.mkdir(exist_ok=True)
        kept = staged.folder.rename(output.frozen / name)
    finally:
        shutil.rmtree(staged.folder, ignore_errors=True)
    sync(output.frozen)
    # A BI tool would otherwise open the database for writing.
    for path in (path for path in kept.rglob("*") if path.is_file()):
        path.chmod(path.stat().st_mode & ~0o222)
    return manifest, digest


def _copy(output: Output, staged: Output) -> Manifest:
    """Copies the published files, and returns what the warehouse records of their build."""
    if Path(f"{output.database}.wal").exists():
        raise BuildError(f"Another program has written to {output.database}. Close it, build with --force, and freeze.")
    with require_published(output) as db:
        fill_in(db, "build_software")
        result = db.execute("from builds order by build_id desc limit 1")
        build = dict(zip((column[0] for column in result.description), result.fetchall()[0], strict=True))
        inputs, software = (
            dict(
                db.execute(
                    f"select * exclude (build_id) from {table} where build_id = {build['build_id']} order by 1"
                ).fetchall()
            )
            for table in ("build_inputs", "build_software")
        )
        tables = [name for (name,) in db.execute("show tables from ratings.marts").fetchall()]
        in_spark = dict(db.execute("select table_name, location from spark_tables").fetchall())
    files = [output.database]
    for name in tables:
        files += present(output, name) or [output.parquet / f"{name}.parquet"]
    if missing := [file.name for file in files if not file.exists()]:
        raise BuildError(f"The published build lacks {quoted(missing, 5)}. Build again, and then freeze.")
    # A folder that was archived without its reports cannot be built again as it was.
    reports = [output.page, output.workbook]
    files += [file for file in reports if file.exists()]
    local = {name: own for name, own in in_spark.items() if own.startswith(f"{output.spark.name}/")}
    files += [file for location in local.values() for file in (output.folder / location).glob("*.parquet")]
    for file in files:
        (copy := staged.folder / file.relative_to(output.folder)).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, copy)
    (staged.folder / "settings.json").write_bytes(_as_json(json.loads(settings := build.pop("settings"))))
    rows_elsewhere = {name: location for name, location in in_spark.items() if name not in local}
    software = software or {"notchwork": build["version"]}
    lacking = {"rows_elsewhere": rows_elsewhere, "missing_reports": [own.name for own in reports if own not in files]}
    afar = {name: hashes_at(own, Settings.model_validate_json(settings)) for name, own in rows_elsewhere.items()}
    return {"build": build, "software": software, "inputs": inputs, **lacking, "hashes_elsewhere": afar}


def _require_as_published(output: Output, manifest: Manifest) -> bool:
    """Refuses files that were edited since the build wrote them. False if its record of them has been deleted."""
    record = hashing.load(manifest_path(output)) or {}
    if record.get("build_id") != manifest["build"]["build_id"]:
        return False
    found, written = manifest["files"] | dict.fromkeys(manifest["missing_reports"], ""), record["files"]
    # Earlier releases recorded a file by its name alone.
    expected = {name: written.get(name, written.get(Path(name).name, own)) for name, own in found.items()}
    lost = [name for name in written if "/" in name and name not in found]
    if edited := [name for name, own in found.items() if expected[name] != own] + lost:
        raise BuildError(f"{quoted(edited, 5)} changed after the build. Build with --force, and then freeze.")
    return True


def _as_json(value: object) -> bytes:
    return (json.dumps(value, indent=2, ensure_ascii=False, default=str) + "\n").encode()
