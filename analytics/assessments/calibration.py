"""Are the PDs right?"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analytics.checks.records import Checks, Figures, Limit
from analytics.checks.verdicts import TO_SETTLE, Question, bounded
from analytics.diagnosis.raters import Model
from analytics.yearly import bad_years, breaks
from analytics.yearly.history import Defaults
from analytics.yearly.shifts import Shifts, excess_p_values

CHECKS = Checks()
"""Their subject is a Model that has a basis for its calibration."""
SUSPECT_RATIO = 1.5
"""A latest year with so many times its usual defaults is spoken of, even where chance could explain it."""
RECALIBRATE = "Recalibrate the PDs, and add a margin of conservatism until that is done."
TOTALS = """Defaults are {ratio:.2f} times those expected {years:span}: {defaults:whole} against {expected:about}.
    {ratio:unless}There were {defaults:defaults} {years:span}, where the PDs expect {expected:about}."""


def _totals(counts: Defaults) -> Figures:
    defaults, expected = counts.defaults.sum(), counts.expected.sum()
    ratio = defaults / expected if expected else None
    return {"years": counts.years, "defaults": defaults, "expected": expected, "ratio": ratio}


def _estimate(model: Model) -> Figures:
    if not model.calibration:
        standing = "thin_evidence" if model.is_too_new else "not_testable"
        return {"standing": standing, "why": model.why_untested, "is_optional": not model.rater.setup.gives_pds}
    basis, policy, history = model.calibration, model.rater.policy, model.history
    shifts, every, limit = basis.shifts, basis.every_year.counts, policy.limits["defaults_over_expected"]

    def worst_case(more_years: int = 0) -> float:
        return basis.cautious(policy.asset_correlation, more_years).worst_case(policy.confidence)

    figures, assumed = _totals(shifts.counts), basis.cautious(policy.asset_correlation)
    if not figures["expected"]:
        return {"standing": "not_testable", "why": "Every PD is 0, so no ratio of defaults to PDs exists."}
    figures |= bounded(figures["ratio"], worst_case(), limit, lambda more: limit.status(worst_case(more)) != "red")
    count, first = len(shifts.observed), shifts.counts.years[0]
    before = every.among(every.years < first) if basis.is_after_a_break else model.earlier and model.earlier.tested
    untested = 1 - history.tested.obligors.sum() / history.outcomes.obligors.sum()
    if why := model.why_unconfirmed:
        figures |= {"standing": "not_testable", "lacking": why, "more_years": None}
    figures |= model.exposures(first) | {f"earlier_{name}": own for name, own in _totals(before or every).items()}
    return figures | {
        "count": count,
        "first_year": first,
        "before": before and ("Before that" if basis.is_after_a_break else model.rater.under_retired),
        "model_version": model.version or None,
        "above": f"{(shifts.observed > shifts.expected).sum() or 'none'}" if count > 1 else None,
        "break_year": first if basis.is_after_a_break else None,
        "correlation": assumed.correlation if assumed.yearly.is_short else None,
        "untested": untested if untested > 0.0005 else None,
        "untested_defaults": history.outcomes.defaults.sum() - history.tested.defaults.sum(),
        "effective": shifts.counts.effective_obligors,
        "stake": model.stake,
        "at_worst": model.correction(at_worst=True) if figures["worst_case"] > 1 else None,
    }


QUESTION = Question(
    "calibration",
    "Do defaults match the PDs?",
    "PDs",
    _estimate,
    """Over {count:years}, {defaults:whole} defaulted where the PDs expect {expected:about}.
    Defaults were above the PDs in {above} of those years.
    The exposure that defaulted was {defaulted_exposure:amount}, where the PDs expect {expected_exposure:amount}.
    The worst case, of {worst_case:.2f} times the PDs, would {at_worst}.
    The verdict rests on the years since {break_year:.0f}, when defaults against the PDs clearly changed.
    {before}, {earlier_years:span}, {earlier_defaults:whole} defaulted against {earlier_expected:about} expected.
    With so few years, the variation between good and bad years is assumed (an asset correlation of {correlation:.2g}).
    Those figures are by weight, and the tests count the sample as {effective:whole} obligors.
    This leaves out the {untested:.1%} of the obligors whose PD is not tested, with {untested_defaults:defaults}.""",
    briefs={
        "passes": "Defaults were {estimate:.2f} times those expected, and at worst are {worst_case:.2f} times.",
        "borderline": """Defaults were {estimate:.2f} times those expected, which is over {limit}.
            At worst they are {worst_case:.2f} times.""",
        "doubtful": """Defaults were {estimate:.2f} times those expected, which is over {limit}.
            So few years or defaults cannot prove a fault, but {worst_case:.2f} times cannot be ruled out.
            It would take about {more_years:more} like these to settle that.""",
        "thin_evidence": "Defaults were {estimate:.2f} times those expected, "
        "but could be {worst_case:.2f} times in the long run." + TO_SETTLE,
        "not_testable": "{lacking}",
    },
    advice={
        "doubtful": "Add a margin of conservatism to the PDs, and review them without waiting for proof.",
        "borderline": "Compare defaults with the PDs again next year, and recalibrate if they stay above.",
    },
    tests_of_the_estimate=("pds_too_low", "pds_too_high"),
)


@CHECKS.declare(
    "calibration",
    # This fault is the costliest and the hardest to tell from bad years, so it gets the largest share.
    alarms=Limit(0.08, 0.015),
    fault="The PDs are too low",
    passed="The PDs are not shown to be too low",
    evidence=TOTALS
    + """
    {fails:if}{is_amber_at_most:if}It rests largely on one bad year, which cannot tell a recession from a broken model.
    {fails:if}Recalibrating the PDs would {correction}.""",
    advice=RECALIBRATE,
)
def pds_too_low(model: Model) -> Iterator[Figures]:
    if basis := model.calibration:
        shifts, years, rests_on_one_year = basis.shifts, basis.shifts.counts.years, False
        if (p_value := basis.unselected(shifts.p_too_low, basis.every_year.p_too_low)) < pds_too_low.amber_below:
            worst = years[np.argmax(shifts.yearly.values)]
            is_borne_out = (
                len(years) > 1
                and replace(shifts, counts=shifts.counts.among(years != worst)).p_too_low < 2 * pds_too_low.amber_below
            )
            is_calm = (
                worst == years[-1] and bad_years.signs_in(model.history.moves, model.rater.setup.gaps, worst)["is_calm"]
            )
            rests_on_one_year = not (is_borne_out or (is_calm and len(years) > 1))
        yield _priced(model, shifts) | {"p_value": p_value, "is_amber_at_most": rests_on_one_year}


@CHECKS.declare(
    "calibration",
    alarms=Limit(0.005),
    fault="The PDs are too high",
    passed="The PDs are not shown to be too high",
    evidence=TOTALS + "\n{fails:if}Recalibrating the PDs would {correction}.",
    advice="Check that all defaults are recorded. If they are, consider lowering the PDs.",
)
def pds_too_high(model: Model) -> Iterator[Figures]:
    if basis := model.calibration:
        p_value = basis.unselected(basis.shifts.p_too_high, basis.every_year.p_too_high)
        yield _priced(model, basis.shifts) | {"p_value": p_value}


def _priced(model: Model, shifts: Shifts) -> Figures:
    return _totals(shifts.counts) | {"stake": model.stake, "correction": model.correction()}


@CHECKS.declare(
    "calibration",
    alarms=Limit(0.01, 0.003),
    fault="{year:.0f} was much worse than the earlier years",
    passed="{year:.0f} is within the usual variation",
    evidence="""{year:.0f} had {defaults:defaults} against {expected:about} expected.
    That looks like a bad year rather than a bad model, since {signs:list} too.
    {is_calm:if}Neither the ratings nor the economy show a bad year, so the model is the likely cause.
    {is_cause_unknown:if}One bad year cannot tell a recession from a broken model, so watch the next.""",
    advice="Review the latest year's defaults, and recalibrate unless the economy explains them.",
)
def latest_defaults(model: Model) -> Iterator[Figures]:
    if model.calibration and len((shifts := model.calibration.shifts).observed) > 1:
        year, defaults, expected = shifts.counts.years[-1], shifts.observed[-1], shifts.expected[-1]
        p_independent = shifts.p_independent(slice(-1, None))
        p_value = max(shifts.yearly.latest_change().p_above(), p_independent)
        usual = max(shifts.observed[:-1].sum() / shifts.expected[:-1].sum(), 1)
        was_bad = p_value < latest_defaults.amber_below or (
            defaults > SUSPECT_RATIO * usual * expected and p_independent < 0.01
        )
        signs = bad_years.signs_in(model.history.moves, model.rater.setup.gaps, year) if was_bad else {"signs": []}
        figures = {"p_value": p_value, "year": year, "defaults": defaults, "expected": expected, **signs}
        yield figures | {"is_amber_at_most": not signs.get("is_calm"), "is_told_if_passed": was_bad}


@CHECKS.declare(
    "calibration",
    alarms=Limit(0.005),
    fault="Defaults have been rising against the PDs since {since:.0f}",
    passed="Defaults show no clear rise against the PDs",
    evidence="In the latest three years, {defaults:whole} defaulted where the PDs expect {expected:about}.",
    advice=RECALIBRATE,
)
def rising_defaults(model: Model) -> Iterator[Figures]:
    if model.calibration and (found := breaks.trend((shifts := model.calibration.shifts).yearly)):
        p_value = max(found.p_towards(1), shifts.p_independent(slice(-3, None)))
        yield _totals(shifts.counts.among(np.arange(-3, 0))) | {"p_value": p_value, "since": found.year}


@CHECKS.declare(
    "calibration",
    alarms=Limit(0.01, 0.003),
    fault="The PD of grade {grade} is too low",
    passed="No grade has clearly too many defaults",
    evidence="Grade {grade} stands out most, with {defaults:defaults} against {expected:about} expected.",
    advice="Raise the PD of that grade, or review who is put in it.",
)
def grade_defaults(model: Model) -> Iterator[Figures]:
    if model.calibration and (counts := model.calibration.shifts.counts).expected.any():
        worst, tested = np.argmin(p_values := excess_p_values(model.calibration.shifts)), counts.obligors.any(0).sum()
        figures = {"defaults": counts.defaults[:, worst].sum(), "expected": counts.expected[:, worst].sum()}
        if tested > 1:
            yield figures | {"p_value": min(p_values[worst] * tested, 1), "grade": model.history.grades[worst]}
