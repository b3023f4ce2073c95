"""Reads the watermarks that dbt has set: the first day from which each portfolio was counted tonight."""

from datetime import date

from duckdb import DuckDBPyConnection

CHANGED = "(from intermediate.int_watermarks anti join raw.reused_portfolios using (portfolio))"


def months_kept(db: DuckDBPyConnection) -> dict[str, date]:
    """The watermark of each changed portfolio that kept any of its months."""
    query = f"select portfolio, first_day from {CHANGED} join marts.portfolios using (portfolio)"
    return dict(db.execute(f"{query} where first_day > first_date order by portfolio").fetchall())


def earliest(db: DuckDBPyConnection, portfolios: list[str]) -> date:
    """No published row of these portfolios changes before this day."""
    query = """select min(coalesce(first_day, date '0001-01-01')) from (select unnest(?::string[]) as portfolio)
        left join intermediate.int_watermarks using (portfolio)"""
    first: date | None = db.execute(query, [portfolios]).fetchall()[0][0]
    return first or date.max
