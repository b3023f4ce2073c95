"""Applies `header` and `derived` to a macro file's sheets, before the series is looked for in them."""

from duckdb import DuckDBPyConnection

from warehouse.errors import InputError
from warehouse.settings.economy import Series
from warehouse.sources.derived import Derivation
from warehouse.sources.source import HEADER_SEARCH_ROWS, REMARK, Sheet, header_fit, load_rows, numbered, position


def extended(db: DuckDBPyConnection, file: str, sheets: dict[str, Sheet], series: Series) -> dict[str, Sheet]:
    if not series.header:
        sheets = {title: _with_header(sheet) for title, sheet in sheets.items()}
    if not series.derived:
        return sheets
    derivation = Derivation(series.derived, {f"wanted_{at}": name for at, name in enumerate(series.derived)})
    starts = {title: [cells for _, cells in sheet[:HEADER_SEARCH_ROWS]] for title, sheet in sheets.items()}
    fits = {title: header_fit(rows, derivation.columns.values()) for title, rows in starts.items()}
    best = [title for title in fits if fits[title][0] == max(found for found, _, _ in fits.values()) and fits[title][1]]
    return {title: _with_derived(db, file, sheets[title][fits[title][2] :], derivation) for title in best} or sheets


def _with_header(sheet: Sheet) -> Sheet:
    # The names of a Parquet file's columns stand in row 0.
    rows = [row for row in sheet if row[0]]
    return [(0, numbered(max((len(cells) for _, cells in rows), default=0))), *rows]


def _with_derived(db: DuckDBPyConnection, file: str, sheet: Sheet, derivation: Derivation) -> Sheet:
    """`sheet` starts with its header. A derived column stands first, or in place of the file's column of its name."""
    (top, header), *rows = sheet
    columns = {key: position(file, header, column) for key, column in derivation.columns.items()}
    load_rows(db, "macro_rows", ((number, cells, None) for number, cells in rows), columns or {"input_0": 0})
    derivation.apply(db, "macro_rows")
    computed = db.execute(f"select source_row, failure, {', '.join(derivation.outputs)} from macro_rows").fetchall()
    names, cells_by_row = [derivation.steps[key].name for key in derivation.outputs.values()], dict(rows)

    def joined(added: list[str | None], cells: list[str]) -> list[str]:
        others = (cell for at, cell in enumerate(cells) if at >= len(header) or header[at].strip() not in names)
        return [*(cell or "" for cell in added), *others]

    extended_rows = [(top, joined([*names], header))]
    for number, failure, *values in sorted(computed):
        if not failure:
            extended_rows.append((number, joined(values, cells_by_row[number])))
        elif not REMARK.match(cells_by_row[number][0]):
            raise InputError(f"{file}, row {number}: {failure}. Mend the row, or use try_cast.")
    return extended_rows
