"""A rater's test results in words. Each takes a row of the table that holds the test."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from analytics.findings.lights import p_words

Words = Callable[[Any], str]


def _with_note(sentence: str, row: Any) -> str:
    return sentence if pd.isna(row.note) else f"{sentence} {row.note}"


def calibration(row: Any) -> str:
    sentence = (
        f"{row.tested_defaults:,} of {row.tested_obligors:,} obligors defaulted "
        f"({row.tested_defaults / row.tested_obligors:.2%}) against a PD of {100 * row.pd:.3g}% "
        f"(Jeffreys {p_words(row.jeffreys_p_value)}, or {p_words(row.correlated_p_value)} allowing for bad years)."
    )
    if others := row.obligors - row.tested_obligors:
        sentence += (
            f" This leaves out {others:,} without a PD, of whom {row.defaults - row.tested_defaults:,} defaulted."
        )
    return sentence


def accuracy(row: Any) -> str:
    sample = f"{row.ranked_defaults:,} of {row.ranked_obligors:,} obligors defaulted"
    return _with_note(f"The accuracy ratio is {row.accuracy_ratio:.2f} ({sample}).", row)


def auc(row: Any) -> str:
    change = f"{row.auc:.3f} against an initial {row.initial_auc:.3f}"
    return _with_note(f"The AUC is {change} ({p_words(row.p_value)}).", row)


def bandwidth(column: str, moves: str) -> Words:
    return lambda row: (
        f"The year's {getattr(row, moves):,} {moves} moved {getattr(row, column):.0%} of the way from their starting "
        f"grades to the far end of the scale, so their bandwidth is {getattr(row, column):.2f}."
    )


def cell(row: Any) -> str:
    shares = f"{row.probability:.1%} of grade {row.from_grade} moved to grade {row.to_grade}"
    shorter = f"{row.neighbour_probability:.1%} ended one grade closer to where they started"
    return (
        f"Longer moves should be rarer than shorter ones. Of {row.cells:,} comparisons, the least favourable is that "
        f"{shares}, while {shorter} ({p_words(row.p_value)}, allowing for the number of comparisons)."
    )


def concentration(row: Any) -> str:
    change = f"{row.cv:.2f} against an initial {row.initial_cv:.2f}"
    return f"The grades' coefficient of variation is {change} ({p_words(row.p_value)})."


def herfindahl(row: Any) -> str:
    return f"The Herfindahl index is {row.herfindahl:.2f}, where 0 is an even spread and 1 a single grade."


def population(row: Any) -> str:
    reference = f"the cohort of {row.initial_cohort:%Y-%m-%d}"
    return _with_note(f"The population stability index is {row.psi:.3f} against {reference}.", row)


def share(count: str, column: str, deed: str) -> Words:
    return lambda row: (
        f"{getattr(row, count):,.0f} of {row.performing:,} performing obligors ({getattr(row, column):.1%}) {deed}."
    )


def momentum(row: Any) -> str:
    odds = "" if pd.isna(row.odds_ratio) else f"odds ratio {row.odds_ratio:.2f}, "
    return (
        f"After a downgrade, {row.downgraded_rate:.1%} are downgraded again within a year, against "
        f"{row.others_rate:.1%} of the others (within grade and year: {odds}{p_words(row.p_value)})."
    )
