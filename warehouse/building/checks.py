"""What must hold before a build is published. Each check returns what offends it, in words."""

from dataclasses import dataclass

from warehouse.building.work_dir import WorkDir
from warehouse.templates import sql

MOST_OFFENDERS = 10
TOLERANCE = 1e-9


@dataclass(frozen=True)
class Check:
    """Its query is the file sql/checks/`name`.sql, which gives a row for each offence."""

    name: str
    table: str
    description: str
    reads: tuple[str, ...] = ()
    matrix: str = ""
    """For a table of matrices, the columns that tell one from another beside the usual ones."""

    def offenders(self, work: WorkDir) -> list[str]:
        work.require([self.table, *self.reads])
        if work.is_absent(self.table):
            return []
        query = sql(__file__, f"checks/{self.name}", table=self.table, matrix=self.matrix, tolerance=TOLERANCE)
        with work.connect() as db:
            found = db.sql(query).order("all").limit(MOST_OFFENDERS)
            return [
                ", ".join(f"{name} = {value}" for name, value in zip(found.columns, row, strict=True))
                for row in found.fetchall()
            ]


def _rows_sum_to_one(table: str, matrix: str) -> Check:
    description = "In every matrix row with obligors, the probabilities add up to one and the counts to the row's."
    return Check("matrix_rows_sum_to_one", table, description, matrix=matrix)


def _cohorts_reconcile(table: str) -> Check:
    description = "Each regulatory cohort holds exactly the obligors who were performing at its date."
    return Check("cohorts_reconcile", table, description, reads=("grade_counts", "grades", "cohorts"))


CHECKS = [
    Check(
        "rows_reconcile",
        "intake_summary",
        "Every row of the input files is counted under exactly one rule.",
        reads=("input_files",),
    ),
    _cohorts_reconcile("transition_counts"),
    _cohorts_reconcile("default_counts"),
    Check(
        "exits_reconcile",
        "exit_counts",
        "The exits by reason add up to the EXIT of each regulatory cohort.",
        reads=("transition_counts",),
    ),
    _rows_sum_to_one("transition_matrices", "cycle_phase"),
    _rows_sum_to_one("segment_transition_matrices", "segment_type, segment"),
    _rows_sum_to_one("grouped_transition_matrices", "grouping"),
    Check(
        "ratvol_parts_add_up",
        "rating_stability",
        "The squares of RatVol's two parts add up to the mean squared move, as SQL finds it in the counts.",
        reads=("rating_moves",),
    ),
]
