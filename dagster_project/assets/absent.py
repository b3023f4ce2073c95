"""The studies that a workspace does not have. Their tables are published empty, and nothing runs for them."""

from collections.abc import Sequence
from dataclasses import dataclass

from dagster_project.assets.tables import Estimate
from dagster_project.dbt.project import Node, Project
from warehouse import database
from warehouse.building.work_dir import WorkDir
from warehouse.incremental.plan import absent_subjects, note_estimates
from warehouse.schema.table import Table, dbt_tables
from warehouse.settings.root import Settings


@dataclass(frozen=True)
class Absent:
    models: list[Node]
    estimates: list[Estimate]

    @classmethod
    def of(cls, project: Project, estimates: Sequence[Estimate], settings: Settings) -> "Absent":
        models = [node for node in project.nodes if not node.is_test and node.subject in absent_subjects(settings)]
        return cls(models, [estimate for estimate in estimates if not estimate.when(settings)])

    @property
    def tables(self) -> list[Table]:
        marts = [dbt_tables()[model.name] for model in self.models if model.name in dbt_tables()]
        return marts + [table for estimate in self.estimates for table in estimate.tables]

    def empty_tables(self, work: WorkDir) -> None:
        with work.connect() as db:
            views = {name for (name,) in db.execute("select view_name from duckdb_views()").fetchall()}
            db.begin()
            for table in self.tables:
                if table.name in views:
                    db.execute(f"drop view {table.relation}")
                database.create(db, table)
            db.commit()
        note_estimates(work, {estimate.name: "" for estimate in self.estimates})
        for table in self.tables:
            work.note_digest(table.name, "empty")
