"""The report's pickers, worked with the mouse and the keyboard, against SQL on the warehouse."""

import json
import shlex

import pytest

from tests.awkward_names import FORMULA, QUOTES, TAG
from tests.browser import needs_chromium
from tests.running import command

pytestmark = needs_chromium
CELLS = (
    "cells => cells.map(cell => [cell.dataset.from, cell.dataset.to, cell.firstChild.data, cell.lastChild.textContent])"
)


class Picker:
    def __init__(self, page, section, kind="matrix"):
        page.get_by_role("button", name="Open all").click()
        within = page.locator("section").filter(has=page.get_by_role("heading", name=section, exact=True)).last
        self.page, self.part = page, within.locator(f'.explorer[data-kind="{kind}"]').first
        self.part.scroll_into_view_if_needed()
        self.settle()

    def settle(self):
        self.part.and_(self.page.locator('[aria-busy="false"]')).wait_for()

    def choose(self, **choices):
        for name, label in choices.items():
            self.part.locator(f'select[name="{name}"]').select_option(label=label)
        self.settle()

    def shown(self):
        return {(start, end): own for start, end, *own in self.part.locator("td:has(small)").evaluate_all(CELLS)}

    def copied(self):
        self.part.locator(".copy").click()
        self.part.get_by_text("Copied").wait_for()
        return [line.split("\t") for line in self.page.evaluate("navigator.clipboard.readText()").split("\n")]

    def copied_cells(self):
        """The upper block and the lower one, without their zeros."""
        rows = self.copied()[2:]
        blocks = rows[1 : len(rows) // 2], rows[len(rows) // 2 + 1 :]
        return [
            {
                (start, end): float(own)
                for start, *cells in body
                for end, own in zip(head[1:], cells, strict=True)
                if own not in ("", "0")
            }
            for head, *body in blocks
        ]

    def explained(self, published):
        result = command(published, *shlex.split(self.part.locator("code").inner_text())[1:], "--format=json")
        assert result.exit_code == 0, result.output
        return json.loads(result.stdout)


def cells(published, figures, table, where):
    return {
        own[:2]: own[2]
        for own in published.rows(f"select from_grade, to_state, {figures} from {table} where {where} group by all")
        if own[2]
    }


@pytest.mark.parametrize("convention", ["Regulatory", "Withdrawal-adjusted", "Snapshot"])
def test_each_pooled_and_mean_matrix_is_the_warehouses(demo, opened, convention):
    picker = Picker(opened(demo), "Portfolio simulated_bank")
    whose = f"rater = 'simulated_bank' and convention = '{convention.lower().replace('-', '_')}'"
    views = [
        ({"phase": "Trough years"}, "transition_matrices", "horizon_months = 12 and cycle_phase = 'trough'"),
        ({"horizon": "36 months"}, "transition_matrices", "horizon_months = 36"),
        ({"grouping": "quality"}, "grouped_transition_matrices", "horizon_months = 36 and grouping = 'quality'"),
    ]
    figures = [
        ({"by": "Number", "figure": "Pooled"}, "probability", "obligors"),
        ({"figure": "Mean and deviation"}, "mean_probability", "sd_probability"),
        ({"by": "Exposure", "figure": "Pooled"}, "exposure_probability", "exposure"),
    ]
    for view, table, where in views:
        for choices, *columns in figures:
            picker.choose(convention=convention, **view, **choices)
            for found, column in zip(picker.copied_cells(), columns, strict=True):
                assert found == pytest.approx(cells(demo, column, table, f"{whose} and {where}"), rel=1e-9) and found


def test_a_segment_over_some_cohorts_with_the_keyboard_alone(demo, opened):
    picker = Picker(page := opened(demo), "Portfolio simulated_bank")
    picker.part.locator('select[name="first"]').focus()
    keys = "ArrowDown ArrowDown Tab ArrowUp Tab Tab Tab Tab ArrowDown"
    for key in keys.split():
        page.keyboard.press(key)
    picker.settle()
    segment = demo.value("select min(segment) from segment_sets where portfolio = 'simulated_bank'")
    where = f"""rater = 'simulated_bank' and convention = 'regulatory' and horizon_months = 12
        and segment = '{segment}' and year(cohort_date) between 1992 and 2006"""
    counts = cells(demo, "sum(obligors)", "segment_transition_counts", where)
    totals = {start: sum(count for (own, _), count in counts.items() if own == start) for start, _ in counts}
    assert {cell: own[1] for cell, own in picker.shown().items()} == {cell: f"{n:,}" for cell, n in counts.items()}
    assert picker.shown()["R3", "R4"][0] == f"{100 * counts['R3', 'R4'] / totals['R3']:.1f}"
    for key in ["Tab", "Tab", "Tab", "Tab", "Tab", "ArrowDown", "ArrowDown", "ArrowRight", "ArrowRight", "ArrowRight"]:
        page.keyboard.press(key)
    assert len(picker.explained(demo)) == counts["R3", "R4"]


def test_a_clicked_cell_gives_the_command_for_its_exposure(demo, opened):
    picker = Picker(opened(demo), "Portfolio simulated_bank")
    picker.choose(first="2001-12-31", grouping="quality", by="Exposure", phase="Peak years")
    picker.part.locator('td[data-from="Weak"][data-to="DEFAULT"]').click()
    exposure = sum(row["exposure"] for row in picker.explained(demo))
    assert exposure == pytest.approx(picker.copied_cells()[1]["Weak", "DEFAULT"]) and exposure > 0
    picker.choose(last="1995-12-31")
    assert picker.shown() == {} and "Nobody is in this choice" in picker.part.inner_text()


def test_names_stay_text_in_the_command_and_the_copy(random_build, opened):
    picker = Picker(page := opened(random_build), FORMULA)
    picker.choose(segment=f"{TAG}: {QUOTES}")
    cell = picker.part.locator("td:has(small)").first
    cell.click()
    assert len(picker.explained(random_build)) == int(cell.locator("small").inner_text())
    assert "'=2+2" in picker.copied()[3] and page.evaluate("window.harmed") is None


def test_accuracy_and_calibration_by_segment_and_cohort(demo, opened):
    picker = Picker(opened(demo), "Portfolio simulated_bank", "lookup")
    segment = demo.value("select max(segment) from segment_sets where portfolio = 'simulated_bank'")
    picker.choose(cut=f"sector: {segment}", cohort="All")
    head, *rows = picker.copied()
    query = """select obligors, accuracy_ratio, pd
        from segment_accuracy join segment_calibration using (portfolio, rater, segment, cohort_date, obligors)
        where rater = 'simulated_bank' and segment = ? and horizon_months = 12 order by cohort_date"""
    found = [float(row[head.index(name)] or "nan") for row in rows for name in ("Obligors", "Accuracy ratio", "PD")]
    expected = [float("nan") if own is None else own for row in demo.rows(query, segment) for own in row]
    assert found == pytest.approx(expected, rel=1e-10, nan_ok=True)
    assert picker.part.locator("tbody tr").count() == len(rows) == 18
