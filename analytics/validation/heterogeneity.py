"""Whether neighbouring grades differ in their risk."""

import numpy as np
import pandas as pd

from analytics.frames import Floats, first_note


def neighbour_p_values(obligors: Floats, defaults: Floats, units: Floats) -> tuple[Floats, Floats]:
    """Fisher's exact test on each grade and the next: small if the worse one defaults more, and if it defaults less.

    In a weighted sample, both grades are counted in the larger of their two `units`, to the nearest whole one.
    """
    from scipy.stats import hypergeom

    unit = np.maximum(units[:-1], units[1:])
    sizes, bad = (np.round(np.array([own[:-1], own[1:]]) / unit) for own in (obligors, defaults))
    inverted, separated = hypergeom.sf(bad - 1, sizes.sum(0), bad.sum(0), sizes)
    return separated, inverted


def heterogeneity(
    grades: list[str], obligors: Floats, defaults: Floats, units: Floats, significance: float
) -> pd.DataFrame:
    """A row for each two neighbours among the grades that have obligors."""
    filled = np.flatnonzero(obligors)
    names, obligors, defaults = np.array(grades, object)[filled], obligors[filled], defaults[filled]
    separated, inverted = neighbour_p_values(obligors, defaults, units[filled])
    verdicts = first_note(
        (separated < significance, "separated"), (inverted < significance, "inverted"), (True, "undecided")
    )
    rates, effective = defaults / obligors, defaults / units[filled]
    note = first_note(
        (verdicts != "undecided", None),
        (effective[:-1] + effective[1:] < 10, "The two grades have too few defaults to tell them apart."),
        (rates[:-1] > rates[1:], "The better grade has the higher rate, but chance could explain that."),
    )
    columns = {"grade": names[:-1], "grade_rank": filled[:-1] + 1, "worse_grade": names[1:]}
    for name, values in {"obligors": obligors, "defaults": defaults, "default_rate": rates}.items():
        columns |= {name: values[:-1], f"worse_{name}": values[1:]}
    return pd.DataFrame(
        columns | {"p_value": separated, "inversion_p_value": inverted, "verdict": verdicts, "note": note}
    )
