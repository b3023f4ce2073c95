"""Growth rates, which are given in percent."""

import numpy as np
from numpy.typing import ArrayLike

LEAST_GROWTH = 0.2


def look_like_fractions(rates: ArrayLike) -> bool:
    """Whether none reaches LEAST_GROWTH, though not all are 0."""
    return bool(0 < np.abs(np.asarray(rates)).max(initial=0) < LEAST_GROWTH)
