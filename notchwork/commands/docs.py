"""notchwork docs"""

import shutil
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from dagster_project.dbt.running import run_dbt
from dbt_models import PROJECT_DIR
from warehouse import database
from warehouse.building.work_dir import WorkDir
from warehouse.errors import BuildError
from warehouse.output import Output
from warehouse.schema import dbt_sources
from warehouse.schema.catalog import published_tables
from warehouse.schema.raw import RAW_TABLES
from warehouse.schema.table import dbt_tables


def write_docs(output: Output) -> None:
    """dbt reads the columns from a database, so the models are built once on empty tables. The site holds no data."""
    estimates = [table for name, table in published_tables().items() if name not in dbt_tables()]
    sources = dbt_sources.as_yaml(
        dbt_sources.source("raw", "raw", "What intake reads from the files and the settings.", RAW_TABLES),
        dbt_sources.source("estimates", "marts", "What Python computes from the marts, and publishes.", estimates),
    )
    with TemporaryDirectory() as folder:
        work, project = WorkDir(Output(Path(folder))), Path(folder, "project")
        shutil.copytree(
            PROJECT_DIR, project, ignore=shutil.ignore_patterns("target", "__*"), copy_function=shutil.copyfile
        )
        (project / "models" / "sources.yml").write_text(sources, encoding="utf-8")
        work.folder.mkdir(parents=True)
        with database.connect(work.database) as db:
            for table in [*RAW_TABLES, *estimates]:
                database.create(db, table)
        run = partial(run_dbt, target_path=work.dbt_folder, variables={"FOLDER": str(work.folder)}, project=project)
        if faults := [str(result.message) for result in run(["run"]).results if result.status == "error"]:
            raise BuildError("dbt could not build its models.", *faults)
        run(["docs", "generate", "--static"])
        (docs := output.folder / "docs").mkdir(parents=True, exist_ok=True)
        shutil.copyfile(work.dbt_folder / "static_index.html", docs / "index.html")
    (docs / "sources.yml").write_text(dbt_sources.for_a_banks_project(), encoding="utf-8")
    print(f"Open {docs / 'index.html'} for dbt's documentation site.")
    print(f"Copy {docs / 'sources.yml'} to a dbt project of your own, to build on the published tables.")
