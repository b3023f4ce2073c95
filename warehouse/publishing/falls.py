"""Compares a build's rows with the published build's, to catch a file that has gone missing."""

from duckdb import DuckDBPyConnection

from warehouse.output import Output
from warehouse.publishing.published import open_published

ACCEPT_FALL = "If the fall is real, build with --accept-row-fall, or set accept_row_fall in the Launchpad of the UI."


def row_falls(db: DuckDBPyConnection, output: Output, largest: float) -> list[str]:
    """The portfolios whose accepted rows fell by more than the share `largest` since the published build."""
    accepted = """select portfolio, sum("rows") from marts.intake_summary
        where rule in ('used', 'replaced', 'after_as_of') group by 1 order by 1"""
    with open_published(output) as published:
        before = dict(published.execute(accepted).fetchall()) if published else {}
    return [
        f'The portfolio "{portfolio}" fell from {before[portfolio]:,} accepted rows to {rows:,} '
        f"({rows / before[portfolio] - 1:.0%}), which is more than max_row_fall = {largest} allows."
        for portfolio, rows in db.execute(accepted).fetchall()
        if rows < (1 - largest) * before.get(portfolio, 0)
    ]
