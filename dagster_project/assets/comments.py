"""Puts the settings' comments beside the assessments and findings that they name."""

from collections import defaultdict

from pandas import DataFrame

from warehouse.errors import InputError, Problems, quoted
from warehouse.settings.comment import Comment

COLUMNS = ["comment", "comment_date", "comment_status", "is_comment_outdated"]


def with_comments(assessments: DataFrame, findings: DataFrame, comments: list[Comment]) -> dict[str, DataFrame]:
    """Raises one InputError for all the comments that name nothing, or several things."""
    tables = {"assessments": assessments.reset_index(drop=True), "findings": findings.reset_index(drop=True)}
    problems, by_row = Problems(), {name: defaultdict[int, list[Comment]](list) for name in tables}
    for number, comment in enumerate(comments, start=1):
        name = "assessments" if comment.assessment else "findings"
        with problems.collect():
            by_row[name][_row_of(tables[name], comment, f"comments, number {number}")].append(comment)
    problems.raise_any()
    for name, rows in tables.items():
        cells = {at: _cells(own, rows.status.fillna("none")[at]) for at, own in by_row[name].items()}
        tables[name] = rows.join(DataFrame(list(cells.values()), list(cells), COLUMNS, object))
    return tables


def _row_of(rows: DataFrame, comment: Comment, where: str) -> int:
    what = f'{"assessment" if comment.assessment else "finding"} "{comment.assessment or comment.finding}"'
    is_asked = rows.question == comment.assessment if comment.assessment else rows.test == comment.finding
    if (rows := rows[is_asked & (rows.portfolio == comment.portfolio)]).empty:
        raise InputError(f'{where}: "{comment.portfolio}" has no {what} in this build. Mend or remove the comment.')
    for key, stated in [("rater", comment.rater), ("subject", comment.subject)]:
        if stated is not None:
            known, rows = rows[key].dropna().unique(), rows[rows[key] == stated]
            if rows.empty:
                advice = f"It has one for {quoted(known)}." if len(known) else f"Leave {key} out."
                raise InputError(f'{where}: "{comment.portfolio}" has no {what} for the {key} "{stated}". {advice}')
    if len(rows) > 1:
        key = "rater" if comment.assessment else "subject"
        raise InputError(f"{where}: there is more than one {what}. Set {key} to one of {quoted(rows[key])}.")
    return int(rows.index[0])


def _cells(comments: list[Comment], status: str) -> tuple[object, ...]:
    """The newest comment comes first, and fills the other columns."""
    comments = sorted(comments, key=lambda comment: comment.date)[::-1]
    lines = []
    for own in comments:
        changed = f"[The colour has changed since, from {own.status} to {status}.] " * (own.status != status)
        lines.append(f"{own.date}{f', {own.author}' if own.author else ''}: {changed}{own.text}")
    return "\n".join(lines), comments[0].date, comments[0].status, comments[0].status != status
