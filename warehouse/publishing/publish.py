"""Checks a build, writes its files, and swaps them in."""

from contextlib import closing, suppress
from pathlib import Path

import duckdb
import pandas as pd

from warehouse.building.checks import CHECKS
from warehouse.building.work_dir import WorkDir
from warehouse.engines import engine_for
from warehouse.errors import BuildError
from warehouse.hashing import file_hash
from warehouse.incremental.saving import keep, manifest_of
from warehouse.publishing.export import Export
from warehouse.publishing.falls import ACCEPT_FALL, row_falls
from warehouse.publishing.frozen import rows_elsewhere
from warehouse.publishing.history import extend_history
from warehouse.publishing.parquet_files import present
from warehouse.publishing.reports import write_reports
from warehouse.publishing.swap import swap_in
from warehouse.schema.catalog import computed_tables


def publish(work: WorkDir, metrics: pd.DataFrame, accept_row_fall: bool, begun: Export | None = None) -> int:
    """Returns the new build's id. The caller holds the output folder's lock, and may have `begun` the export."""
    work.require(computed_tables())
    with closing(begun or Export(work)) as export, work.connect() as db:
        output, staged, plan = work.output, export.staged, export.plan
        # Dagster's checks block only the run that they are part of, and this step can be run alone.
        for check in (check for check in CHECKS if (check.table, check.name) not in work.passed):
            if offenders := check.offenders(work):
                raise BuildError(f"The check {check.name} failed. {check.description}", *offenders)
        falls = row_falls(work)
        if falls and not accept_row_fall:
            raise BuildError(*falls, ACCEPT_FALL)
        build_id = extend_history(db, work, metrics, falls)
        with export.finishing():
            write_reports(work, db, staged)
    manifest, engine = manifest_of(work, plan, export.hashes, build_id), engine_for(work.settings)
    export.stage_database()
    manifest.files |= {file.name: file_hash(file) for file in (staged.database, staged.page, staged.workbook)}
    existing = (file.relative_to(output.folder) for name in computed_tables() for file in present(output, name))
    # A client that wrote to the old file leaves a log, which DuckDB would replay onto the new one.
    Path(f"{output.database}.wal").unlink(missing_ok=True)
    swap_in(staged.folder, output.folder, [file for file in existing if file.as_posix() not in manifest.files])
    with suppress(OSError, duckdb.OperationalError):
        keep(work, manifest, engine.keeps_counts)
    engine.adopt(work, build_id, rows_elsewhere(output))
    return build_id
