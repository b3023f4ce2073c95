"""The least that any tool must do with a file of events, or with the folder of a retail book."""

import sys
from pathlib import Path

import duckdb


def retail(folder: Path) -> None:
    """Loads every column, and counts the moves by segment at the three horizons."""
    db = duckdb.connect()
    query = "create table book as select *, datediff('month', date '2000-01-01', month) as number from read_csv(?)"
    db.execute(query, [str(folder / "month_*.csv")])
    db.execute(
        """create table moves as
        with starts as (
            select *, number + horizon as end_number from book, unnest([1, 12, 36]) as horizons(horizon)
            where end_number <= (select max(number) from book)
        )
        select starts.number, horizon, starts.product, starts.region, starts.channel, starts.grade, ends.grade,
            count(*), sum(starts.pd), sum(starts.balance)
        from starts left join book as ends on starts.customer = ends.customer and starts.end_number = ends.number
        group by all"""
    )


def drivers(folder: Path) -> None:
    """Reads the risk drivers' columns, and nothing else."""
    query = "create table drivers as select columns('driver_.*') from read_csv(?)"
    duckdb.connect().execute(query, [str(folder / "month_*.csv")])


def events(path: str) -> None:
    """Loads the file, takes year-end states and counts one-year transitions."""
    db = duckdb.connect()
    db.execute(
        "create table events as from read_csv(?, columns = {id: varchar, date: date, rating: varchar}, header = true)",
        [path],
    )
    db.execute(
        """create table states as
        with spells as (
            select id, rating, year(date) as first_year,
                lead(year(date), 1, (select year(max(date)) + 1 from events))
                    over (partition by id order by date, rowid) as next_year
            from events
        )
        select id, rating, unnest(range(first_year, next_year)) as year from spells"""
    )
    counts = db.execute(
        """select starts.year, starts.rating, ends.rating, count(*)
        from states as starts join states as ends on starts.id = ends.id and starts.year + 1 = ends.year
        group by all"""
    ).fetchall()
    print(sum(row[-1] for row in counts), "transitions")


if __name__ == "__main__":
    if sys.argv[2:] == ["drivers"]:
        drivers(Path(sys.argv[1]))
    else:
        retail(Path(sys.argv[1])) if Path(sys.argv[1]).is_dir() else events(sys.argv[1])
