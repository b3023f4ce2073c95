"""Compares a build's rows with the published build's, to catch a file that has gone missing."""

from duckdb import DuckDBPyConnection

from warehouse.output import Output
from warehouse.publishing.published import open_published

ACCEPT_FALL = "If the fall is real, build with --accept-row-fall, or set accept_row_fall in the Launchpad of the UI."
_COUNTS = {
    "accepted rows": (
        "intake_summary",
        """select portfolio, sum("rows") from marts.intake_summary
        where rule in ('used', 'rolled_up', 'replaced', 'after_as_of') group by 1 order by 1""",
    ),
    # A register is far shorter than the ratings, and could otherwise lose every row unnoticed.
    "registered defaults": (
        "register_summary",
        """select portfolio, coalesce(sum(registered), 0) from marts.portfolios
        left join marts.register_summary using (portfolio) group by 1 order by 1""",
    ),
}
_WITHOUT_SUMMARY = "select portfolio, count(*) from marts.registered_defaults group by 1"
"""For a build that was published before there was a register_summary."""


def row_falls(db: DuckDBPyConnection, output: Output, largest: float) -> list[str]:
    """The portfolios whose rows of either kind fell by more than the share `largest` since the published build."""
    falls = []
    with open_published(output) as published:
        tables = {name for (name,) in published.execute("show tables").fetchall()} if published else set()
        for kind, (table, query) in _COUNTS.items():
            earlier = query if table in tables else _WITHOUT_SUMMARY * ("registered_defaults" in tables)
            before = dict(published.execute(earlier).fetchall()) if published and earlier else {}
            falls += [
                f'The portfolio "{portfolio}" fell from {before[portfolio]:,} {kind} to {rows:,} '
                f"({rows / before[portfolio] - 1:.0%}), which is more than max_row_fall = {largest} allows."
                for portfolio, rows in db.execute(query).fetchall()
                if rows < (1 - largest) * before.get(portfolio, 0)
            ]
    return falls
