"""report.xlsx: the assessments and findings, the matrices laid out as matrices, and the main tables."""

import io
import re
from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import pandas as pd
import xlsxwriter

from analytics.frames import as_array, rater_name, ratio
from analytics.report import record
from analytics.report.assessments import in_order
from analytics.report.attention import by_urgency
from analytics.report.matrices import states
from analytics.report.source import Source

SHEETS = {
    "Assessments": "assessments",
    "Findings": "findings",
    "Stability": "rating_stability",
    "Accuracy": "rating_accuracy",
    "Score accuracy": "score_accuracy",
    "Default rates": "default_rates",
    "Grouped default rates": "grouped_default_rates",
    "Calibration": "calibration_tests",
    "Overall calibration": "overall_calibration",
    "Long-run default rates": "long_run_default_rates",
    "Long-run calibration": "long_run_calibration",
    "Pooled accuracy": "pooled_accuracy",
    "Asset correlations": "asset_correlations",
    "Heterogeneity": "heterogeneity_tests",
    "Homogeneity": "homogeneity_tests",
    "Paired AUCs": "paired_auc_tests",
    "Overrides": "override_analysis",
    "Default curves": "default_curves",
    "Cycle verdicts": "cycle_verdicts",
    "Readjustments": "readjustments",
    "Benchmarks": "benchmark_metrics",
    "Intake": "intake_summary",
}
MOST_ROWS = 1_048_575
FILLS = {"red": "#f8c9c4", "amber": "#fde7b0", "green": "#cdebdd"}


class Matrix(NamedTuple):
    cells: pd.DataFrame
    grades: list[str]
    figure: str = "obligors"


class Workbook:
    def __init__(self, file: io.BytesIO) -> None:
        self.book = xlsxwriter.Workbook(file, {"in_memory": True})
        forms = {"whole": "#,##0", "number": "0.0000", "percent": "0.00%", "date": "yyyy-mm-dd", "year": "0"}
        styles: dict[str, dict[str, Any]] = {name: {"num_format": form} for name, form in forms.items()}
        styles |= {colour: {"bg_color": fill} for colour, fill in FILLS.items()}
        styles |= {"text": {}, "wrap": {"text_wrap": True}, "title": {"bold": True, "font_size": 12}}
        styles["head"] = {"bold": True, "bottom": 1, "bg_color": "#eef1f4"}
        styles["column"] = styles["head"] | {"align": "right"}
        self.styles = {name: self.book.add_format(style | {"valign": "top"}) for name, style in styles.items()}

    def sheet(self, name: str) -> Any:
        """Under a name that Excel allows and no other sheet has."""
        taken = {sheet.name.lower() for sheet in self.book.worksheets()} | {
            "history",
            "definitions",
            "inputs",
            "settings",
        }
        allowed = unique = re.sub(r"[\[\]:*?/\\\x00-\x1f]", "_", name)[:31].strip("' ") or "Matrices"
        while unique.lower() in taken:
            unique = f"{allowed[:25]} ({len(self.book.worksheets())})" if unique == allowed else f"_{unique[:30]}"
        return self.book.add_worksheet(unique)

    def put(self, sheet: Any, row: int, column: int, value: Any, style: str) -> None:
        """Text is always written as a string, which Excel never runs."""
        if isinstance(value, str):
            sheet.write_string(row, column, value, self.styles[style])
        elif isinstance(value, bool):
            sheet.write_boolean(row, column, value, self.styles[style])
        elif isinstance(value, pd.Timestamp):
            sheet.write_datetime(row, column, value.to_pydatetime(), self.styles["date"])
        elif not pd.isna(value):
            sheet.write_number(row, column, value, self.styles[style])

    def table(self, sheet: Any, rows: pd.DataFrame) -> None:
        if len(rows) > MOST_ROWS:
            rows = pd.DataFrame({"note": [f"The {len(rows):,} rows do not fit on a sheet. Query the warehouse."]})
        for at, (name, column) in enumerate(rows.items()):
            values, style = column.tolist(), _style(name, column)
            width = max([len(name) + 3, 11, *(len(value) + 1 for value in set(values) if isinstance(value, str))])
            style = "wrap" if width > 90 and name != "note" else style
            sheet.set_column(at, at, min(width, 90))
            self.put(sheet, 0, at, name, "head")
            for row, value in enumerate(values, start=1):
                self.put(sheet, row, at, value, value if name == "status" and value in FILLS else style)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(rows), len(rows.columns) - 1)

    def matrix(self, sheet: Any, top: int, title: str, matrix: Matrix, width: int) -> int:
        """Probabilities on the left, and counts or amounts `width` columns further. Returns the next matrix's row."""
        (rows, columns), unit = states(matrix.grades, matrix.cells), matrix.figure.capitalize()
        counts = as_array(matrix.cells, matrix.figure, from_grade=rows, to_state=columns)
        totals = counts.sum(axis=1, keepdims=True)
        self.put(sheet, top, 0, title, "title")
        for left, corner, figures, style in [
            (0, "Probability", ratio(counts, totals), "percent"),
            (width, unit, counts, "whole"),
        ]:
            for at, label in enumerate([corner, *columns, unit if left == 0 else "Total"]):
                self.put(sheet, top + 1, left + at, label, "column" if at else "head")
            for row, (grade, line) in enumerate(zip(rows, figures.tolist(), strict=True)):
                self.put(sheet, top + 2 + row, left, grade, "head")
                if totals[row, 0] or left:
                    sheet.write_row(top + 2 + row, left + 1, line, self.styles[style])
                self.put(sheet, top + 2 + row, left + len(columns) + 1, totals[row, 0], "whole")
        scale = {"type": "2_color_scale", "min_color": "#ffffff", "max_color": "#6baed6"}
        sheet.conditional_format(top + 2, 1, top + 1 + len(rows), len(columns), scale)
        return top + len(rows) + 3


def _style(name: str, column: pd.Series) -> str:
    if column.dtype.kind not in "if":
        return "text"
    if name.endswith(("_rate", "_share")) or name == "pd":
        return "percent"
    if name.endswith(("_year", "_from")):
        return "year"
    return (
        "whole"
        if ((column.dropna() % 1 == 0).all() and column.abs().max() > 1) or column.dtype.kind == "i"
        else "number"
    )


def _matrices(source: Source, portfolio: str, rater: str) -> dict[str, Matrix]:
    own, grades, found = partial(source, portfolio=portfolio, rater=rater), source.grades(portfolio), {}
    for (months, phase, convention), cells in own("transition_matrices").groupby(
        ["horizon_months", "cycle_phase", "convention"]
    ):
        if phase == "all" or convention == "regulatory":
            cohorts = "all cohorts" if phase == "all" else f"cohorts that end in a {phase}"
            found[f"{convention}, {months} months, {cohorts}"] = Matrix(cells, grades)
    for grouping in source.groupings(portfolio):
        grouped = own("grouped_transition_matrices", grouping=grouping)
        for (months, convention), cells in grouped.groupby(["horizon_months", "convention"]):
            found[f"{convention}, {months} months, by {grouping}"] = Matrix(cells, source.grades(portfolio, grouping))
    found |= {f"{title}, by exposure": matrix._replace(figure="exposure") for title, matrix in found.items()}
    for (form, months), cells in own("supervisory_matrices").groupby(["form", "horizon_months"]):
        day = cells.cohort_date.max()
        found[f"{form.upper()} form, {months} months, cohort of {day:%Y-%m-%d}"] = Matrix(
            cells[cells.cohort_date == day], grades
        )
    return {title: matrix for title, matrix in found.items() if matrix.cells[matrix.figure].any()}


def render(source: Source, meanings: Mapping[str, Mapping[str, str]]) -> bytes:
    """`meanings` has each table's columns with their descriptions."""
    file = io.BytesIO()
    workbook, definitions = Workbook(file), [("Method", term, meaning) for term, meaning in record.DEFINITIONS.items()]
    for name, table in SHEETS.items():
        rows = source(table)
        if table == "findings":
            first = ["status", "beyond_chance", "portfolio", "subject", "test", "value", "threshold", "sentence"]
            rows = by_urgency(rows)[[*first, *rows.columns.drop(first)]]
        elif table == "assessments":
            rows = in_order(rows)
        elif "grade_rank" in rows:
            rows = rows.sort_values([*rows.columns[: rows.columns.get_loc("grade")], "grade_rank"], kind="stable")
        if len(rows):
            workbook.table(workbook.sheet(name), rows)
            definitions += [(name, column, meanings[table][column]) for column in rows.columns]
    for portfolio, rater in source.raters():
        if matrices := _matrices(source, portfolio, rater):
            sheet, top, grades = workbook.sheet(rater), 2, source.grades(portfolio)
            sheet.set_column(
                0, 2 * len(grades) + 12, 15 if any(own.figure == "exposure" for own in matrices.values()) else 9
            )
            for left in (0, len(grades) + 6):
                sheet.set_column(left, left, 14)
                sheet.set_column(left + len(grades) - 1, left + len(grades) + 3, 15)
            workbook.put(
                sheet, 0, 0, f"Matrices of {rater_name(portfolio, rater)}. Rows are the grades at the start.", "title"
            )
            for title, matrix in matrices.items():
                top = workbook.matrix(sheet, top, title, matrix, len(grades) + 6)
    closing = {
        "Definitions": pd.DataFrame(definitions, columns=["sheet", "term", "meaning"]),
        "Inputs": record.inputs(source)[["source_file", "data_rows", "sha256"]],
        "Settings": pd.concat(
            [record.build_facts(source).rename(columns={"fact": "setting"}), record.settings_in_force(source)]
        ),
    }
    for name, rows in closing.items():
        workbook.table(workbook.book.add_worksheet(name), rows)
    for sheet in workbook.book.worksheets():
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
    workbook.book.close()
    return file.getvalue()
