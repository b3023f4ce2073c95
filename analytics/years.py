"""Inference that takes years, not obligors, for the independent units."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import stdtr, stdtrit

from analytics.frames import Floats

PERSISTENCE = 0.3
"""The correlation that is assumed between one year and the next. Ten years are too few to estimate it."""
INTERVAL_PERSISTENCE = 0.5
"""Intervals assume more, since their cohorts may overlap and their figures are skewed."""
FEW_YEARS = 5
"""Under so many, the years' own spread is no guide, and an assumed one stands in if that is wider."""
ASSUMED_FREEDOM = 9


@dataclass(frozen=True)
class Estimate:
    value: float
    error: float
    freedom: float

    def p_above(self, level: float = 0) -> float:
        """Student's one-sided p-value, which is small if the truth lies above the level."""
        return float(stdtr(self.freedom, (level - self.value) / max(self.error, 1e-12)))

    def p_below(self, level: float = 0) -> float:
        return replace(self, value=-self.value).p_above(-level)

    def p_apart(self, level: float = 0) -> float:
        return 2 * min(self.p_above(level), self.p_below(level))

    def interval(self, confidence: float) -> tuple[float, float]:
        margin = float(stdtrit(self.freedom, (1 + confidence) / 2)) * self.error
        return self.value - margin, self.value + margin


@dataclass(frozen=True)
class Yearly:
    """A figure for each of some years, the latest last. Each is a common level, plus its year's swing, plus noise."""

    years: Floats
    values: Floats
    noise: Floats
    """Each value's sampling variance."""
    assumed_swing: float = 0
    """The standard deviation between years that stands in while they are few."""
    least_swing: float = 0
    """One that is always allowed for, so that a huge book does not make a fault of a trifle."""
    persistence: float = PERSISTENCE

    @property
    def is_short(self) -> bool:
        return len(self.years) < FEW_YEARS

    @cached_property
    def swing(self) -> float:
        """The variance between years beyond their noise, by DerSimonian and Laird's moments in two steps."""
        found = 0.0
        for _ in range(2 * (len(self.years) > 1)):
            weights = self._weights(found)
            squares = weights @ (self.values - weights @ self.values) ** 2
            by_noise = (weights * (1 - weights)) @ self.noise
            found = max(float((squares - by_noise) / (1 - weights @ self._correlations @ weights)), 0)
        return max(found, self.least_swing**2, self.assumed_swing**2 * self.is_short)

    def mean(self, weights: Floats | None = None) -> Estimate:
        """The common level. By default, each year weighs by its precision."""
        return self._combined(self._weights(self.swing) if weights is None else weights / weights.sum(), self)

    def latest_change(self) -> Estimate:
        """The latest year less the level of the earlier ones, whose swing alone is allowed for."""
        earlier = self.among(np.arange(len(self.years) - 1))
        return self._combined(np.append(-earlier._weights(earlier.swing), 1), earlier)

    def slope(self, regressor: Floats) -> Estimate:
        """Of the values on a regressor, such as a step or the year. It allows for the swing that is left around it."""
        swing = self.swing_around(regressor)
        weights = self._line(regressor, swing)[1]
        variance = swing * (weights @ self._correlations @ weights) + weights**2 @ self.noise
        freedom = ASSUMED_FREEDOM if self.is_short and self.assumed_swing else max(len(self.years) - 2, 1)
        return Estimate(float(weights @ self.values), float(np.sqrt(variance)), freedom)

    def swing_around(self, regressor: Floats) -> float:
        """As `swing`, for what a line in the regressor leaves unexplained."""
        found = 0.0
        for _ in range(2 * (len(self.years) > 2)):
            weights, design = self._weights(found), np.column_stack([np.ones(len(regressor)), regressor])
            residuals = np.eye(len(regressor)) - design @ self._line(regressor, found)
            form = residuals.T @ (weights[:, None] * residuals)
            beyond_noise = self.values @ form @ self.values - np.diag(form) @ self.noise
            found = max(float(beyond_noise / (form * self._correlations).sum()), 0)
        return max(found, self.least_swing**2, self.assumed_swing**2 * self.is_short)

    def _line(self, regressor: Floats, swing: float) -> Floats:
        """The weights that give the intercept from the values, and those that give the slope."""
        weights = self._weights(swing)
        centred = regressor - weights @ regressor
        slope = weights * centred / (weights @ centred**2)
        return np.array([weights - (weights @ regressor) * slope, slope])

    def among(self, places: np.ndarray) -> "Yearly":
        return replace(self, years=self.years[places], values=self.values[places], noise=self.noise[places])

    @cached_property
    def _correlations(self) -> Floats:
        return np.asarray(self.persistence ** np.abs(self.years[:, None] - self.years))

    def _weights(self, swing: float) -> Floats:
        precision = 1 / np.maximum(self.noise + swing, 1e-12)
        return np.asarray(precision / precision.sum())

    def _combined(self, weights: Floats, basis: "Yearly") -> Estimate:
        variance = basis.swing * (weights @ self._correlations @ weights) + weights**2 @ self.noise
        freedom = ASSUMED_FREEDOM if basis.is_short and self.assumed_swing else max(len(basis.years) - 1, 1)
        return Estimate(float(weights @ self.values), float(np.sqrt(variance)), freedom)
