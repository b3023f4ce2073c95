"""Keeps what the next night needs of a build that has been published."""

import shutil
from dataclasses import replace

from duckdb import DuckDBPyConnection

from warehouse import hashing
from warehouse.building.subjects import CORE
from warehouse.building.work_dir import WorkDir
from warehouse.incremental.manifest import Manifest, counts_path, manifest_path
from warehouse.incremental.plan import Plan, finished_estimates
from warehouse.incremental.watermarks import months_kept
from warehouse.schema.catalog import computed_tables


def manifest_of(work: WorkDir, plan: Plan, files: dict[str, str], build_id: int) -> Manifest:
    digests = {name: work.digest(table) for name, table in computed_tables().items() if not work.is_long(table)}
    manifest = replace(plan.tonight, estimates=finished_estimates(work), tables=digests, files=files, build_id=build_id)
    with work.connect() as db:
        return replace(manifest, reuse=_sentences(db, plan, manifest))


def keep(work: WorkDir, manifest: Manifest, with_counts: bool) -> None:
    """A manifest's hashes hold it to its files, so if this stops half way, the next night trusts none of them."""
    counts = counts_path(work.output)
    counts.unlink(missing_ok=True)
    if with_counts:
        with work.connect() as db:
            db.execute("checkpoint")
        work.close()
        counts.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(work.database, counts)
    replace(manifest, counts=hashing.file_hash(counts) if with_counts else "").save(manifest_path(work.output))


def _sentences(db: DuckDBPyConnection, plan: Plan, tonight: Manifest) -> list[str]:
    last, files = plan.last, {name for name in tonight.files if name.endswith(".parquet")}
    counts = {
        "files": (plan.reused_sources, sum(outline.sources for outline in tonight.outlines.values())),
        "portfolios' counts": (len(plan.reused), len(tonight.outlines)),
        "estimates": (len(tonight.estimates.items() & last.estimates.items()), len(tonight.estimates)),
        "Parquet files": (sum(tonight.files[name] == last.files.get(name) for name in files), len(files)),
    }
    parts = [f"{reused:,} of {total:,} {things}" for things, (reused, total) in counts.items() if reused]
    sentences = [f"Reused: {', '.join(parts)}."] if parts else []
    for name, month in months_kept(db).items() if plan.is_continued and CORE in plan.changed_subjects else []:
        sentences.append(f"{name} was counted from {month:%Y-%m} on. Its earlier months had not changed.")
    return sentences
