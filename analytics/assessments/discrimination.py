"""Do the grades rank risk?"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analytics.assessments import breaks
from analytics.assessments.checks import LEVELS, Check, Context, Verdict, judged
from analytics.assessments.history import History, Rankings
from analytics.findings.lights import Threshold
from analytics.frames import Floats
from analytics.validation.heterogeneity import neighbour_p_values
from analytics.wording import plural, sentences, span
from analytics.years import INTERVAL_PERSISTENCE, Estimate, Yearly

FEWEST_DEFAULTS = 10
ASSUMED_SWING, LEAST_SWING = 0.07, 0.02
BY_CHANCE = 1 / 12
"""The variance of a defaulter's place among the survivors, if the ranking is random."""


def yearly_accuracy(rankings: Rankings) -> tuple[Yearly, Floats]:
    """Each year's accuracy ratio, and its defaults.

    The noise comes from the variance over all years, since a few defaulters who rank alike would show none.
    """
    bad, sizes = rankings.defaulters, 1 / (1 / rankings.defaulters + 1 / rankings.survivors)
    freedom = np.where(np.isnan(rankings.auc_variance), 0, bad - 1)
    each = (freedom @ (np.nan_to_num(rankings.auc_variance) * sizes) + 2 * BY_CHANCE) / (freedom.sum() + 2)
    years, places = np.unique(rankings.years, return_inverse=True)
    defaults = np.bincount(places, bad)
    ratios = 2 * np.bincount(places, bad * rankings.auc) / defaults - 1
    noise = 4 * each * np.bincount(places, bad**2 / sizes) / defaults**2
    return Yearly(years, ratios, noise, ASSUMED_SWING, LEAST_SWING), defaults.astype(float)


def pooled_accuracy(rankings: Rankings) -> Estimate:
    """Of the summed counts. Without grades, it is the mean of the cohorts' own, weighted by their defaults."""
    yearly, defaults = yearly_accuracy(rankings)
    mean = replace(yearly, persistence=INTERVAL_PERSISTENCE).mean(defaults)
    value = mean.value if np.isnan(rankings.pooled_auc) else 2 * rankings.pooled_auc - 1
    # The more the defaults crowd into some years, the more depends on a worse year that was not seen.
    return Estimate(value, mean.error * float(np.sqrt((defaults**2).mean()) / defaults.mean()), mean.freedom)


def assess(
    history: History,
    threshold: Threshold,
    confidence: float,
    context: Context = Context(),  # noqa: B008
    is_new: bool = False,
) -> Verdict:
    """`is_new` says that the history is that of a version which replaced another."""
    if history.why_unseen:
        return Verdict(None, history.why_unseen)
    if len(history.grades) < 2 and history.outcomes.defaults.any() and not len(history.rankings.years):
        return Verdict(None, "The defaulters have no grade, PD or score to be ranked by.")
    if (total := history.rankings.defaulters.sum()) < FEWEST_DEFAULTS:
        return Verdict(None, f"Testing the ranking takes {FEWEST_DEFAULTS} defaults, and the history has {total:.0f}.")
    found = breaks.best_break(every_year := yearly_accuracy(history.rankings)[0])
    falling, of_all, change = list(_falling(every_year, found)), pooled_accuracy(history.rankings), ""
    if found and is_beyond_chance(found):
        before = span(*every_year.years[every_year.years < found.year][[0, -1]])
        earlier = mean_accuracy(history.rankings, history.rankings.years < found.year)
        change = (
            f"Those are the years since {found.year:.0f}, when the accuracy changed by more than chance explains. "
            f"Before that, {before}, it was {earlier:.2f}."
        )
        history = history.since(found.year)
    yearly, defaults = yearly_accuracy(history.rankings)
    pooled, spots = pooled_accuracy(history.rankings), None if context.have_spots_pds else context.weak_spots
    low, high = np.clip(pooled.interval(confidence), -1, 1)
    evidence = sentences(
        f"Over {plural(len(defaults), 'year')} with {defaults.sum():,.0f} defaults, the accuracy ratio is "
        f"{pooled.value:.2f} ({confidence:.0%} interval {low:.2f} to {high:.2f}).",
        change,
        f"With so few years, it is assumed to vary by at least {ASSUMED_SWING} from year to year." * yearly.is_short,
        context.search * bool(spots),
    )
    doubt = None
    if pooled.value < threshold.amber:
        doubt = f"The accuracy ratio is under your threshold of {threshold.amber:.2f}, but chance could explain that."
    elif low <= 0 or defaults.sum() < FEWEST_DEFAULTS:
        doubt = "The defaults are too few to show that the ranking beats chance."
    elif (is_new or change) and len(defaults) < breaks.FEWEST_SINCE:
        doubt = f"It is too early to confirm the ranking, which takes {breaks.FEWEST_SINCE} years after a change."

    def under(test: str, level: float) -> Check:
        # Years that were picked for differing would overstate the evidence.
        least = min(found.p_value, of_all.p_below(level)) if found and change else 0
        seen = (
            f"the accuracy ratio is {pooled.value:.2f} {span(*yearly.years[[0, -1]])}, and your threshold is "
            f"{level:.2f}"
        )
        words, passed = f"The ratings rank risk weakly: {seen}", f"The ranking is not shown to be weak: {seen}"
        return Check(test, max(pooled.p_below(level), least), words, passed)

    very_weak, weak = under("very_weak_accuracy", threshold.red), under("weak_accuracy", threshold.amber)
    checks = [very_weak if very_weak.status == "red" else weak, *falling, *filter(None, [spots])]
    checks += _further(history, yearly, defaults)
    return judged(checks, evidence, "Defaulters were rated worse than the others.", doubt)


def is_beyond_chance(found: breaks.Change) -> bool:
    """A break and a trend share the level of the test for a fall."""
    return 2 * found.p_value < LEVELS["falling_accuracy"][0]


def mean_accuracy(rankings: Rankings, cohorts: np.ndarray) -> float:
    """The mean of those cohorts' ratios, weighted by their defaults."""
    return float(2 * np.average(rankings.auc[cohorts], weights=rankings.defaulters[cohorts]) - 1)


def _falling(yearly: Yearly, found: breaks.Change | None) -> Iterator[Check]:
    if found and (trend := breaks.trend(yearly)):
        p_value, is_a_step = min(found.p_towards(-1), trend.p_towards(-1)), found.p_towards(-1) < trend.p_towards(-1)
        fall = f"by {abs(found.size):.2f} in {found.year:.0f}" if is_a_step else f"by {abs(trend.size):.2f}"
        fall += f" {span(*yearly.years[[0, -1]])}" * (not is_a_step)
        words = f"The ranking is getting worse: its accuracy ratio fell {fall}"
        yield Check(
            "falling_accuracy", min(2 * p_value, 1), words, "The accuracy ratio shows no clear fall over the years"
        )


def _further(history: History, yearly: Yearly, defaults: Floats) -> Iterator[Check]:
    if len(defaults) > 1 and defaults[-1] >= 3:
        change, latest = yearly.latest_change(), yearly.values[-1]
        before = f"{latest - change.value:.2f} in earlier years"
        seen = f"it was {latest:.2f} in {yearly.years[-1]:.0f}, after {before}"
        words = f"The accuracy ratio has {'leapt' if change.value > 0 else 'dropped'}: {seen}"
        # A leap is suspect too, since ratings may have been changed once the defaults were known.
        p_value = min(change.p_below() / 0.8, change.p_above() / 0.2, 1)
        yield Check(
            "latest_accuracy", p_value, words, f"The latest accuracy ratio is within the usual variation: {seen}"
        )
    obligors, bad = history.outcomes.obligors.sum(0), history.outcomes.defaults.sum(0)
    if len(filled := np.flatnonzero(obligors)) > 1:
        _, inverted = neighbour_p_values(obligors[filled], bad[filled])
        better, worse = filled[np.argmin(inverted) :][:2]
        rates = [f"{history.grades[own]} ({bad[own] / obligors[own]:.2%})" for own in (better, worse)]
        words = f"Grade {rates[0]} defaults more often than the worse grade {rates[1]}"
        yield Check(
            "inverted_grades",
            min(inverted.min() * len(inverted), 1),
            words,
            "No grade clearly defaults more often than the next worse one",
            history.grades[better],
        )
