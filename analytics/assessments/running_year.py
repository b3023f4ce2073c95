"""The defaults since the last year end, and those of each recent quarter, against the PDs at that year's start."""

from collections.abc import Iterator

import pandas as pd

from analytics.checks.records import Checks, Figures, Limit
from analytics.checks.verdicts import Judged
from analytics.diagnosis.raters import Rater
from analytics.yearly.months import Months

CHECKS = Checks()
COUNTS = """{months:months} to {period_end:day}, {defaults:whole} defaulted where the PDs \
    expect {expected_defaults:about}.
    {has_seasons:if}The book's usual seasons would make that {seasonal_defaults:about}.
    {fails:if}It may be the economy or the model, which so short a time cannot tell."""
ADVICE = "Check that the latest defaults are dated rightly, and review them now, without waiting for the year's end."


def _tested(rater: Rater, counts: Months, year: int, months: range, known: int) -> Figures:
    usual = basis.shifts.yearly if (basis := rater.in_use.calibration) else None
    figures: Figures = counts.test(year, months, known, usual, rater.policy.asset_correlation)
    dates = {
        "cohort_date": pd.Timestamp(year - 1, 12, 31),
        "period_end": pd.Timestamp(year, months.stop, 1) + pd.offsets.MonthEnd(),
    }
    has_seasons = abs(figures["seasonal_defaults"] / figures["expected_defaults"] - 1) > 0.25
    return figures | dates | {"months": len(months), "has_seasons": has_seasons}


@CHECKS.declare(
    "calibration",
    alarms=Limit(0.03),
    fault="The running year has far more defaults than the PDs expect",
    passed="The running year is within the usual variation",
    evidence="In the " + COUNTS,
    advice=ADVICE,
)
def running_defaults(rater: Rater, int_monthly_defaults: pd.DataFrame) -> Iterator[Figures]:
    year, month = rater.setup.last_month
    if month < 12 and not rater.history.why_unseen and year in (counts := Months.of(int_monthly_defaults)).years:
        yield _tested(rater, counts, year, range(month), month) | {"is_told_if_passed": True}


@CHECKS.declare(
    "calibration",
    alarms=Limit(0.015),
    fault="A recent quarter had far more defaults than the PDs expect",
    passed="No recent quarter stands out from its year",
    evidence="In the most suspect, the " + COUNTS,
    advice=ADVICE,
)
def bad_quarter(rater: Rater, int_monthly_defaults: pd.DataFrame) -> Iterator[Figures]:
    """A whole year would dilute a wave. It takes the last four calendar quarters, of which one may be unfinished."""
    (year, month), counts = rater.setup.last_month, Months.of(int_monthly_defaults)
    quarters = [(year, range(start, min(start + 3, month)), month) for start in range(0, month, 3) if month > 3]
    quarters += [(year - 1, range(start, start + 3), 12) for start in (0, 3, 6, 9) if start >= month]
    found = [_tested(rater, counts, *quarter) for quarter in quarters if quarter[0] in counts.years]
    if found and rater.setup.months_apart <= 3 and not rater.history.why_unseen:
        worst = min(found, key=lambda figures: figures["p_value"])
        yield worst | {"p_value": min(worst["p_value"] * len(found), 1)}


def as_table(models: list[Judged]) -> pd.DataFrame:
    results = (result for model in models for verdict in model.verdicts for result in verdict.results)
    return pd.DataFrame(
        [vars(own.about) | own.figures | {"status": own.status} for own in results if own.check is running_defaults]
    )
