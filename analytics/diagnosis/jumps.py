"""Whether a risk driver has gone missing, or has stopped changing, beyond what its own history allows."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr

from analytics.frames import Floats
from analytics.years import PERSISTENCE

SMALLEST_JUMP = 0.05
FEWEST_OBLIGORS = 30
USUAL_SWING, ITS_WEIGHT = 0.02, 4
"""On the arcsine scale. It counts as so many years, which keeps a share that never moved from having no swing."""


@dataclass(frozen=True)
class Jump:
    at: int
    """The place of the first cohort after it."""
    before: float
    latest: float
    p_value: float
    """Corrected for the cohorts that were tried."""


def jump_in(shares: Floats, obligors: Floats) -> Jump | None:
    """The likeliest rise that lasts to the latest cohort. None unless that and another have a share."""
    places = np.flatnonzero(obligors >= FEWEST_OBLIGORS)
    if len(places) < 2 or places[-1] != len(shares) - 1:
        return None
    shares, angles, count = shares[places], np.arcsin(np.sqrt(shares[places])), len(places)
    earlier = np.arange(1, count)
    (before, after), (share_before, share_after) = (_means_around(own) for own in (angles, shares))
    squares = np.maximum((angles**2).sum() - earlier * before**2 - (count - earlier) * after**2, 0)
    freedom = count - 2 + ITS_WEIGHT
    swing = (squares + ITS_WEIGHT * USUAL_SWING**2) / freedom * (1 + PERSISTENCE) / (1 - PERSISTENCE)
    noise_before, noise_after = _means_around(1 / (4 * obligors[places]))
    variance = np.maximum(swing, noise_before) / earlier + np.maximum(swing, noise_after) / (count - earlier)
    matters = np.minimum(share_after, shares[-1]) - share_before >= SMALLEST_JUMP
    p_values = np.where(matters, stdtr(freedom, (before - after) / np.sqrt(variance)), 1)
    best = int(p_values.argmin())
    return Jump(int(places[best + 1]), share_before[best], shares[-1], min(p_values[best] * len(earlier), 1))


def _means_around(values: Floats) -> tuple[Floats, Floats]:
    """Before and after each place at which the values could be split."""
    earlier, sums = np.arange(1, len(values)), values.cumsum()[:-1]
    return sums / earlier, (values.sum() - sums) / (len(values) - earlier)
