"""Compares a build's rows with the published build's, to catch a file that has gone missing."""

from warehouse.building.work_dir import WorkDir
from warehouse.publishing.published import open_published
from warehouse.schema.table import dbt_tables

ACCEPT_FALL = "If the fall is real, build with --accept-row-fall, or set accept_row_fall in the Launchpad of the UI."
_COUNTS = {
    "accepted rows": (
        "intake_summary",
        """select portfolio, sum("rows") from {table}
        where rule in ('used', 'rolled_up', 'replaced', 'after_as_of') group by 1 order by 1""",
    ),
    # A register is far shorter than the ratings, and could otherwise lose every row unnoticed.
    "registered defaults": (
        "register_summary",
        """select portfolio, coalesce(sum(registered), 0) from marts.portfolios
        left join {table} using (portfolio) group by 1 order by 1""",
    ),
}
_WITHOUT_SUMMARY = "select portfolio, count(*) from marts.registered_defaults group by 1"
"""For a build that was published before there was a register_summary."""


def row_falls(work: WorkDir) -> list[str]:
    """The portfolios whose rows of either kind fell by more than max_row_fall since the published build."""
    falls, largest = [], work.settings.max_row_fall
    with open_published(work.output) as published, work.connect() as db:
        tables = {name for (name,) in published.execute("show tables").fetchall()} if published else set()
        for kind, (table, query) in _COUNTS.items():
            earlier = query if table in tables else _WITHOUT_SUMMARY * ("registered_defaults" in tables)
            before = dict(published.execute(earlier.format(table=table)).fetchall()) if published and earlier else {}
            falls += [
                f'The portfolio "{portfolio}" fell from {before[portfolio]:,} {kind} to {rows:,} '
                f"({rows / before[portfolio] - 1:.0%}), which is more than max_row_fall = {largest} allows."
                for portfolio, rows in db.execute(query.format(table=work.rows(dbt_tables()[table]))).fetchall()
                if rows < (1 - largest) * before.get(portfolio, 0)
            ]
    return falls
