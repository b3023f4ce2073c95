"""What has changed since the last build."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from analytics import changes
from analytics.report.blocks import Block, Section, Text, aside, table
from analytics.report.source import Source

MOST_CHANGES = 25


def section(source: Source) -> Section:
    return Section("Since the last build", list(_changes(source)))


def since_last_build(source: Source, is_linked: bool = True) -> tuple[pd.DataFrame, list[Text]]:
    """The differences, and what there is to say of them."""
    if len(builds := source("builds")) < 2:
        return pd.DataFrame(columns=changes.COLUMNS), [Text("This is the first build in its output folder.")]
    old, new = builds.build_id.tail(2)
    found = changes.between(partial(source, build_id=old), partial(source, build_id=new))
    words = [
        Text(
            f"The last build was number {old}, of {builds.finished_at.iloc[-2]:%Y-%m-%d %H:%M} UTC. "
            f"{changes.summary(found)}",
            links={"See what changed.": ("Since the last build",)} if is_linked and len(found) else {},
        )
    ]
    if pd.notna(accepted := builds.accepted_row_fall.iloc[-1]):
        words.append(aside(f"The operator accepted a fall in rows. {accepted}"))
    return found, words


def _changes(source: Source) -> Iterator[Block]:
    found, words = since_last_build(source, is_linked=False)
    yield from words
    for kind, rows in found.groupby("kind", sort=False):
        rows = rows.assign(before=rows.before.map(changes.shown), after=rows.after.map(changes.shown))
        columns = {"subject": "Subject|wrap", "item": "What|wrap", "period_end": "Period|wrap"}
        reading = "notchwork diff lists them all." * (len(rows) > MOST_CHANGES)
        if kind != "new":
            yield table(
                changes.KINDS[kind], reading, rows, MOST_CHANGES, **columns, before="Before|wrap", after="After|wrap"
            )
