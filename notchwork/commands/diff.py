"""notchwork diff"""

import sys
from functools import partial

import pandas as pd

from analytics import changes
from notchwork.commands.formats import as_table, printable, write_csv, write_json
from warehouse.output import Output
from warehouse.reading.diff import compared

MOST_SHOWN = 200


def diff(output: Output, old_name: str | None, new_name: str | None, form: str) -> None:
    found, heading = compared(output, old_name, new_name, partial(print, file=sys.stderr))
    found["period_end"] = pd.Series([day and day.date() for day in found.period_end], found.index, object)
    if form != "table":
        {"csv": write_csv, "json": write_json}[form](changes.COLUMNS, found.to_numpy().tolist(), sys.stdout)
        return
    print(printable(heading))
    for kind, rows in found.groupby("kind", sort=False):
        _print_part(changes.KINDS[kind], rows.drop(columns="kind"))


def _print_part(title: str, rows: pd.DataFrame) -> None:
    rows = rows.assign(before=rows.before.map(changes.shown), after=rows.after.map(changes.shown))
    rows = rows.dropna(axis="columns", how="all")
    print(f"\n{title}\n{as_table(list(rows.columns), rows.head(MOST_SHOWN).to_numpy().tolist(), missing='-')}")
    if len(rows) > MOST_SHOWN:
        print(f"These are the first {MOST_SHOWN} of {len(rows):,}. --format csv gives them all.")
