"""Writes a tape of consumer loans with its settings, or makes its vintage table in bare DuckDB."""

import sys
from pathlib import Path

import duckdb

SETTINGS = """as_of = 2024-12-31
[scales.own]
grades = ["A", "B", "C", "D", "E", "F", "G"]
[portfolios.tape]
files = ["tape.csv"]
scale = "own"
history = "loans"
segments = ["purpose", "term"]
[portfolios.tape.columns]
entity = "loan"
originated = "issued"
rating = "grade"
pd = "pd"
amount = "amount"
default_date = "charged_off"
closed = "repaid"
"""


def write(folder: Path, loans: int) -> None:
    """Twelve years of lending, in which riskier grades default sooner."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "notchwork.toml").write_text(SETTINGS, encoding="utf-8")
    duckdb.execute(
        """copy (
            with drawn as (
                select
                    range as number, date '2013-01-01' + (range * 4383 // $loans)::integer as issued,
                    (hash(range, 1) % 7)::integer as rank, round(0.005 * 1.7 ^ rank, 4) as pd,
                    [36, 60][1 + (hash(range, 2) % 2)::integer] as term,
                    (-365 * ln((1 + hash(range, 3) % 1000000) / 1e6) / pd)::integer as days_to_default,
                    least(30 * term, 30 + hash(range, 4) % 2500)::integer as days_to_repay,
                    issued + least(days_to_default, days_to_repay) as ended
                from range($loans)
            )
            select
                'L' || (10000000 + number) as loan, issued, chr(65 + rank) as grade, pd, term,
                ['car', 'home', 'cards', 'business', 'other'][1 + (hash(number, 5) % 5)::integer] as purpose,
                1000 + hash(number, 6) % 3900000 / 100 as amount,
                if(ended <= date '2024-12-31' and days_to_default < days_to_repay, ended, null) as charged_off,
                if(ended <= date '2024-12-31' and days_to_default >= days_to_repay, ended, null) as repaid
            from drawn
        ) to $file""",
        {"loans": loans, "file": str(folder / "tape.csv")},
    )


def floor(folder: Path) -> None:
    """Loads every column, and gives the cumulative rates by number and by amount."""
    duckdb.execute("create table tape as from read_csv(?)", [str(folder / "tape.csv")])
    duckdb.execute(
        """select vintage, age, sum(loans) over so_far / sum(loans) over whole,
            sum(lent) over so_far / sum(lent) over whole
        from (
            select year(issued) as vintage, datediff('month', issued, charged_off) as age, count(*) as loans,
                sum(amount) as lent
            from tape group by all
        )
        window whole as (partition by vintage), so_far as (partition by vintage order by age)"""
    ).fetchall()


if __name__ == "__main__":
    write(Path(sys.argv[1]), int(sys.argv[2])) if sys.argv[2:] else floor(Path(sys.argv[1]))
