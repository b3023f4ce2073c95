"""What must hold before a build is published. Each check returns what offends it, in words."""

from dataclasses import dataclass

from duckdb import DuckDBPyConnection

MOST_OFFENDERS = 10
TOLERANCE = 1e-9


@dataclass(frozen=True)
class Check:
    name: str
    table: str
    description: str
    query: str
    """Gives a row for each offence."""
    reads: tuple[str, ...] = ()

    def offenders(self, db: DuckDBPyConnection) -> list[str]:
        found = db.sql(self.query).order("all").limit(MOST_OFFENDERS)
        return [
            ", ".join(f"{name} = {value}" for name, value in zip(found.columns, row, strict=True))
            for row in found.fetchall()
        ]


def _rows_sum_to_one(table: str, matrix: str) -> Check:
    return Check(
        "matrix_rows_sum_to_one",
        table,
        "In every matrix row with obligors, the probabilities add up to one and the counts to the row's.",
        f"""select portfolio, rater, {matrix}, convention, horizon_months, from_grade, sum(probability) as total
        from marts.{table} group by all
        having max(row_obligors) > 0 and (count(probability) < count(*) or sum(obligors) <> max(row_obligors)
            or abs(sum(probability) - 1) > {TOLERANCE} or abs(sum(mean_probability) - 1) > {TOLERANCE})""",
    )


CHECKS = [
    Check(
        "rows_reconcile",
        "intake_summary",
        "Every row of the input files is counted under exactly one rule.",
        """select portfolio, in_files, accounted_for
        from (select portfolio, sum(data_rows) as in_files from raw.rating_files group by 1)
        full join (select portfolio, sum("rows") as accounted_for from marts.intake_summary group by 1)
            using (portfolio)
        where in_files is distinct from accounted_for""",
    ),
    Check(
        "cohorts_reconcile",
        "transition_counts",
        "Each regulatory cohort holds exactly the obligors who were performing at its date.",
        """select portfolio, rater, cohort_date, horizon_months, performing, in_cohort
        from (
            select portfolio, rater, cohort_date, horizon_months, sum(obligors) as performing
            from marts.grade_counts join marts.grades using (portfolio, grade)
            join marts.cohorts using (portfolio, rater)
            where not is_default and period_end = cohort_date group by all
        ) full join (
            select portfolio, rater, cohort_date, horizon_months, sum(obligors) as in_cohort
            from marts.transition_counts where convention = 'regulatory' group by all
        ) using (portfolio, rater, cohort_date, horizon_months)
        where coalesce(performing, 0) <> coalesce(in_cohort, 0)""",
        reads=("grade_counts", "grades", "cohorts"),
    ),
    Check(
        "exits_reconcile",
        "exit_counts",
        "The exits by reason add up to the EXIT of each regulatory cohort.",
        """select portfolio, rater, cohort_date, horizon_months, from_grade, sum(obligors) as difference
        from (
            from marts.exit_counts union all by name
            select * replace (-obligors as obligors) from marts.transition_counts where to_state = 'EXIT'
        ) group by all having sum(obligors) <> 0""",
        reads=("transition_counts",),
    ),
    _rows_sum_to_one("transition_matrices", "cycle_phase"),
    _rows_sum_to_one("segment_transition_matrices", "segment_type, segment"),
    Check(
        "ratvol_parts_add_up",
        "rating_stability",
        "The squares of RatVol's two parts add up to its own.",
        f"""select portfolio, rater, period_end, ratvol, ratvol_up, ratvol_down from marts.rating_stability
        where pairs > 0 and not coalesce(abs(ratvol_up ** 2 + ratvol_down ** 2 - ratvol ** 2) <= {TOLERANCE}, false)""",
    ),
]
