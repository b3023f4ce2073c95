from collections import Counter, defaultdict

import numpy as np
import pytest

from tests.banks.facilities import LOANS, obligors
from tests.running import command

pytestmark = [
    pytest.mark.parametrize("rule", ["worst", "largest_exposure"]),
    pytest.mark.parametrize("order", ["sorted", "shuffled"]),
]
HALVES = {"G1": "top", "G2": "top", "G3": "bottom", "G4": "bottom"}


def moves(rule):
    """The start, grade, end, PD and exposure of each obligor in each cohort."""
    states = obligors(rule)
    for (name, day), (grade, pd, exposure) in states.items():
        if grade != "X" and day.year < 2022:
            end, *_ = states.get((name, day.replace(year=day.year + 1)), ["EXIT"])
            yield day, grade, "DEFAULT" if end == "X" else end, pd, exposure


def test_the_panel_is_that_of_the_plain_rules(bank_build, rule, order):
    query = "select entity_id, period_end, grade, pd, exposure from rating_panel where portfolio = ?"
    assert {row[:2]: row[2:] for row in bank_build.rows(query, f"{rule}_{order}")} == obligors(rule)


def test_every_loan_is_accounted_for(bank_build, rule, order):
    used = len({loan[:3] for loan in LOANS})
    rules = dict(bank_build.rows("select rule, rows from intake_summary where portfolio = ?", f"{rule}_{order}"))
    assert rules == {"used": used, "rolled_up": len(LOANS) - used}


@pytest.mark.parametrize(("table", "group"), [("transition_matrices", {}), ("grouped_transition_matrices", HALVES)])
def test_matrices_by_number_and_by_exposure(bank_build, rule, order, table, group):
    counts, amounts, weightless = defaultdict(Counter), defaultdict(Counter), Counter()
    for _, grade, end, _, exposure in moves(rule):
        grade, end = group.get(grade, grade), group.get(end, end)
        counts[grade][end] += 1
        amounts[grade][end] += exposure or 0
        weightless[grade] += exposure is None
    query = f"""select from_grade, to_state, probability, exposure_probability, note from {table}
        where portfolio = ? and convention = 'regulatory'"""
    cells = bank_build.rows(query, f"{rule}_{order}")
    assert len(cells) == len(counts) * (len(counts) + 2)
    for grade, end, *shares, note in cells:
        assert shares == pytest.approx([own[grade][end] / own[grade].total() for own in (counts, amounts)])
        assert f"weigh nothing: {weightless[grade]} of {counts[grade].total()}" in note


def test_default_rates_by_exposure_and_their_trace(bank_build, rule, order):
    cohort = [(end == "DEFAULT", exposure or 0) for day, grade, end, _, exposure in moves(rule)
        if day.year == 2020 and HALVES[grade] == "top"]  # fmt: skip
    lost = sum(exposure for has_defaulted, exposure in cohort if has_defaulted)
    query = """select exposure_default_rate from grouped_default_rates
        where portfolio = ? and grade = 'top' and year(cohort_date) = 2020"""
    assert bank_build.value(query, f"{rule}_{order}") == pytest.approx(lost / sum(amount for _, amount in cohort))
    question = f"explain --portfolio {rule}_{order} --grouping halves --from top --to DEFAULT --cohort 2020"
    assert f"with an exposure of {lost:,.2f} went from top" in command(bank_build, *question.split()).stdout


def test_the_exact_auc_is_that_of_every_pair(bank_build, rule, order):
    query = "select cohort_date, auc, auc_se from score_accuracy where portfolio = ? and measure = 'pd'"
    cohorts = bank_build.rows(query, f"{rule}_{order}")
    assert len(cohorts) == 3
    for cohort, auc, error in cohorts:
        bad, good = ([pd for day, _, end, pd, _ in moves(rule) if day == cohort and (end == "DEFAULT") == side]
            for side in (True, False))  # fmt: skip
        wins = (np.sign(np.subtract.outer(bad, good)) + 1) / 2
        variance = wins.mean(axis=1).var(ddof=1) / len(bad) + wins.mean(axis=0).var(ddof=1) / len(good)
        assert (auc, error) == pytest.approx((wins.mean(), variance**0.5))
