"""Are the PDs right?"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import pdtrc

from analytics.assessments import bad_years, breaks
from analytics.assessments.checks import LEVELS, Check, Context, Verdict, judged
from analytics.assessments.history import Defaults, History
from analytics.assessments.shifts import Shifts
from analytics.frames import Floats
from analytics.wording import about, plural, sentences, span
from analytics.years import FEW_YEARS, Yearly

FEWEST_EXPECTED = 5
SUSPECT_RATIO = 1.5
"""Defaults of so many times those expected get no green, even where bad years could explain them."""
GRADE_SWING, LEAST_GRADE_SWING = 0.3, 0.15
"""Of the log of a grade's defaults over those that its year explains."""
RISE_BELOW, FALL_BELOW = 0.03, 0.01
"""The p-values under which a break is beyond chance. A fall needs more, since it sets bad years aside."""


@dataclass(frozen=True)
class Basis:
    """The years on which the verdict rests: all, or those since a break."""

    shifts: Shifts
    every_year: Shifts
    found: breaks.Change | None
    """The likeliest break, even if it is not beyond chance."""

    @classmethod
    def of(cls, counts: Defaults, correlation: float) -> "Basis":
        found = breaks.best_break((every_year := Shifts(counts, correlation)).yearly)
        if not found or found.p_value >= (RISE_BELOW if found.size > 0 else FALL_BELOW):
            return cls(every_year, every_year, found)
        return cls(Shifts(counts.among(counts.years >= found.year), as_correlation(found.swing)), every_year, found)

    @property
    def is_after_a_break(self) -> bool:
        return self.shifts is not self.every_year

    def unselected(self, p_value: float, of_every_year: float) -> float:
        """Years that were picked for differing would overstate the evidence. The break's or all years' caps it."""
        return max(p_value, min(self.found.p_value, of_every_year)) if self.found and self.is_after_a_break else p_value


def as_correlation(swing: float) -> float:
    return swing / (1 + swing)


def correlation_for(version: History, whole: History, stated: float) -> float:
    """What stands in while a version's own years are few. The whole history shows the swing, if it is long enough."""
    if len(whole.tested.years) <= FEW_YEARS or not len(version.tested.years):
        return stated
    change = breaks.at_year(yearly := Shifts(whole.tested, stated).yearly, version.tested.years[0])
    return as_correlation(change.swing if change else yearly.swing)


def why_untested(history: History) -> str | None:
    if history.why_unseen:
        return history.why_unseen
    if not len(history.outcomes.years) or history.months != 12:
        return "No cohort has its defaults known over twelve months, so no PD can be tested."
    if not len(history.tested.years):
        return "There is no PD to test, neither in the data nor on a master scale."
    if not history.tested.defaults.any():
        expected = history.tested.expected.sum()
        return f"No obligor with a PD defaulted, so nothing confirms PDs that expect {expected:,.1f}."
    return None


def assess(
    history: History,
    correlation: float,
    are_defaults_missing: bool,
    context: Context = Context(),  # noqa: B008
    confidence: float = 0.95,
    is_new: bool = False,
) -> Verdict:
    """`is_new` says that the history is that of a version which replaced another."""
    if reason := why_untested(history):
        return Verdict(None, reason)
    shifts = (basis := Basis.of(history.tested, correlation)).shifts
    untested = 1 - history.tested.obligors.sum() / history.outcomes.obligors.sum()
    doubt = _doubt(shifts, are_defaults_missing, untested, is_new or basis.is_after_a_break)
    spots = context.weak_spots if context.have_spots_pds else None
    latest, bad_year = _latest_year(shifts, history, context.is_economy_calm)
    checks = [*_overall(basis, context.at_stake, bool(latest and latest.can_be_red)), *filter(None, [spots, latest])]
    checks += [*_rising(basis), *_grades(shifts, history.grades)]
    is_told = bool(latest and latest.status != "green")
    evidence = sentences(_evidence(basis, untested), bad_year * (not is_told), context.search * bool(spots))
    verdict = judged(checks, evidence, "The defaults agree with the PDs.", doubt)
    if verdict.status != "green":
        return verdict
    most = shifts.expecting(np.array([shifts.interval(confidence)[1]])).sum() / shifts.expected.sum()
    hidden = f"At worst, long-run defaults could still be {most:.2f} times the PDs. {context.at_worst}" * int(most > 1)
    return replace(verdict, sentence=sentences(verdict.sentence, hidden.strip()))


def against_pds(counts: Defaults) -> str:
    return f"{counts.defaults.sum():,.0f} defaulted where the PDs expect {about(counts.expected.sum())}"


def _evidence(basis: Basis, untested: float) -> str:
    shifts, every = basis.shifts, basis.every_year.counts
    years, worse = shifts.counts.years, (shifts.observed > shifts.expected).sum()
    parts = [f"Over {plural(len(years), 'year')}, {against_pds(shifts.counts)}."]
    parts += [f"Defaults were above the PDs in {worse or 'none'} of those years."] * (len(years) > 1)
    if basis.is_after_a_break:
        earlier = every.among(every.years < years[0])
        parts += [
            f"Those are the years since {years[0]:.0f}, when defaults against the PDs changed by more than chance "
            f"explains. Before that, {span(*earlier.years[[0, -1]])}, {against_pds(earlier)}."
        ]
    elif shifts.yearly.is_short:
        parts += [
            "With so few years, the variation between good and bad years is assumed (an asset correlation of at "
            f"least {shifts.correlation:.2g})."
        ]
    parts += [f"This leaves out the {untested:.1%} of the obligors who have no PD."] * bool(untested > 0)
    return " ".join(parts)


def _doubt(shifts: Shifts, are_defaults_missing: bool, untested: float, has_changed: bool) -> str | None:
    observed, expected = shifts.observed.sum(), shifts.expected.sum()
    if are_defaults_missing or not observed:
        return "Defaults seem to be missing, so the PDs cannot be confirmed."
    if expected < FEWEST_EXPECTED:
        return "Too few defaults are expected to confirm the PDs."
    if observed > SUSPECT_RATIO * expected:
        return "Defaults are well above the PDs, but bad years or chance could explain that."
    if has_changed and len(shifts.observed) < breaks.FEWEST_SINCE:
        return f"It is too early to confirm the PDs, which takes {breaks.FEWEST_SINCE} years after a change."
    return "Most obligors have no PD." if untested > 0.5 else None


def _overall(basis: Basis, at_stake: str, is_latest_calm: bool) -> Iterator[Check]:
    shifts, years = basis.shifts, basis.shifts.counts.years
    ratio = f"defaults are {shifts.observed.sum() / shifts.expected.sum():.2f} times those expected"
    ratio += f" since {years[0]:.0f}" if basis.is_after_a_break else f" {span(*years[[0, -1]])}"
    passed = f"The PDs are not shown to be too {{}}: {ratio}"
    too_low = Check(
        "pds_too_low", basis.unselected(shifts.p_too_low, basis.every_year.p_too_low), "", passed.format("low")
    )
    if too_low.status == "red":
        worst = int(np.argmax(shifts.yearly.values))
        others = replace(shifts, counts=shifts.counts.among(years != years[worst]))
        is_borne_out = len(years) > 1 and others.p_too_low < 2 * LEVELS["pds_too_low"][0]
        too_low = replace(too_low, can_be_red=is_borne_out or (is_latest_calm and worst == len(years) - 1))
    alone = "It rests on one bad year, which cannot tell a recession from a broken model." * (not too_low.can_be_red)
    yield replace(too_low, words=f"The PDs are too low: {ratio}", more=sentences(alone, at_stake))
    too_high = basis.unselected(shifts.p_too_high, basis.every_year.p_too_high)
    yield Check("pds_too_high", too_high, f"The PDs are too high: {ratio}", passed.format("high"), more=at_stake)


def _latest_year(shifts: Shifts, history: History, is_economy_calm: bool | None) -> tuple[Check | None, str]:
    """The test of the latest year, and what to say of it if it was a bad one."""
    if len(shifts.observed) < 2:
        return None, ""
    year, observed, expected = shifts.counts.years[-1], shifts.observed[-1], shifts.expected[-1]
    p_independent = shifts.p_independent(slice(-1, None))
    p_value = max(shifts.yearly.latest_change().p_above(), p_independent)
    is_calm, cause = bad_years.cause(bad_years.have_downgrades_risen(history.moves, year), is_economy_calm)
    seen = f"{observed:,.0f} defaults against {about(expected)} expected"
    words = f"{year:.0f} was much worse than the earlier years, with {seen}"
    usual = max(shifts.observed[:-1].sum() / shifts.expected[:-1].sum(), 1)
    was_bad = observed > SUSPECT_RATIO * usual * expected and p_independent < 0.01
    check = Check(
        "latest_defaults",
        p_value,
        words,
        f"{year:.0f} is within the usual variation, with {seen}",
        more=cause,
        can_be_red=is_calm,
    )
    return check, f"{year:.0f} had {seen}. {cause}" if was_bad else ""


def _rising(basis: Basis) -> Iterator[Check]:
    if found := breaks.trend((shifts := basis.shifts).yearly):
        latest = shifts.counts.among(np.arange(len(shifts.observed))[-3:])
        p_value = max(found.p_towards(1), shifts.p_independent(slice(-3, None)))
        words = f"Defaults have been rising against the PDs since {found.year:.0f}"
        yield Check(
            "rising_defaults",
            p_value,
            words,
            "Defaults show no clear rise against the PDs",
            more=f"In the latest three years, {against_pds(latest)}.",
        )


def _grades(shifts: Shifts, grades: list[str]) -> Iterator[Check]:
    if (tested := np.count_nonzero(shifts.counts.obligors.sum(0))) > 1:
        p_values = excess_p_values(shifts)
        worst = int(np.argmin(p_values))
        observed, expected = shifts.counts.defaults[:, worst].sum(), shifts.counts.expected[:, worst].sum()
        seen = f"{observed:,.0f} defaults against {about(expected)}"
        words = f"The PD of grade {grades[worst]} is too low, with {seen} expected"
        passed = f"No grade has clearly too many defaults. The nearest is {grades[worst]}, with {seen} expected"
        yield Check("grade_defaults", min(p_values[worst] * tested, 1), words, passed, grades[worst])


def excess_p_values(shifts: Shifts) -> Floats:
    """Small for a grade with more defaults than both its PD and the whole book's years explain."""
    counts, explained = shifts.counts, shifts.expecting(shifts.yearly.values)
    explained *= np.maximum(1, counts.expected.sum(0) / np.maximum(explained.sum(0), 1e-12))
    observed = counts.defaults.sum(0)
    p_values = np.where(observed > 0, pdtrc(np.maximum(observed - 1, 0), explained.sum(0)), 1)
    for grade in np.flatnonzero(p_values < 0.5):
        is_filled = explained[:, grade] > 0
        seen, due = counts.defaults[is_filled, grade] + 0.5, explained[is_filled, grade] + 0.5
        noise = due.sum() / seen.sum() / due
        logs = Yearly(counts.years[is_filled], np.log(seen / due), noise, GRADE_SWING, LEAST_GRADE_SWING)
        total = logs.mean(due)
        # The error is that of the years' logs, and the excess that of the totals, which half defaults would dilute.
        excess = np.log(observed[grade] / max(explained[:, grade].sum(), 1e-12))
        p_values[grade] = max(p_values[grade], total.p_above(total.value - excess))
    return p_values
