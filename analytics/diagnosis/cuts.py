"""A book's counts by the values of one column, and the defaults that each value should have had."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from analytics.frames import Floats, ratio
from analytics.yearly.shifts import density, shift_for

Kind = Literal["category", "vintage", "number", "size"]


class InUse(NamedTuple):
    obligors: Floats
    """By value, year and grade. The others are by value and year."""
    defaults: Floats
    expected: Floats
    by_pds: Floats


@dataclass(frozen=True)
class Cut:
    """The counts run over the values, the years and the grades. Every year has obligors."""

    column: str
    kind: Kind
    values: list[str]
    years: Floats
    obligors: Floats
    defaults: Floats
    pd_sum: Floats | None
    """None for a book without PDs."""
    retired: Floats | None = None
    """The obligors, defaults and pd_sum among those that a retired version of the model rated."""

    def in_use(self, first_year: float) -> "InUse":
        """Its counts without the retired versions, and from that year on."""
        stated = self.obligors if self.pd_sum is None else self.pd_sum
        counts = np.array([self.obligors, self.defaults, stated]) - (0 if self.retired is None else self.retired)
        obligors, defaults, pd_sum = np.maximum(counts, 0) * (self.years >= first_year)[:, None]
        kept = np.nan_to_num(ratio(obligors, self.obligors))
        if self.pd_sum is not None:
            kept = np.where(self.pd_sum > 0, ratio(pd_sum, self.pd_sum), kept) * (obligors > 0)
        expected = (self.obligors * ndtr(self.probits) * kept).sum(2)
        return InUse(
            obligors, defaults.sum(2), expected, pd_sum.sum(2) if self.pd_sum is not None else np.nan * expected
        )

    @cached_property
    def probits(self) -> Floats:
        """Of each cell's chance of default: its PD after the year's common shift, or its grade's rate in that year."""
        if self.pd_sum is None:
            rates = np.nan_to_num(ratio(self.defaults.sum(0), self.obligors.sum(0)))
            return np.broadcast_to(ndtri(rates), self.obligors.shape)
        stated = ndtri(np.clip(np.nan_to_num(ratio(self.pd_sum, self.obligors)), 1e-6, 1 - 1e-9))
        by_year = (own.swapaxes(0, 1).reshape(len(self.years), -1) for own in (stated, self.obligors))
        probits, obligors = by_year
        return np.asarray(stated + shift_for(probits, obligors, self.defaults.sum((0, 2)))[:, None])

    @cached_property
    def observed(self) -> Floats:
        """By value and year, as the next three are."""
        return np.asarray(self.defaults.sum(2))

    @cached_property
    def expected(self) -> Floats:
        return np.asarray((self.obligors * ndtr(self.probits)).sum(2))

    @cached_property
    def variance(self) -> Floats:
        return np.asarray((self.obligors * ndtr(self.probits) * ndtr(-self.probits)).sum(2))

    @cached_property
    def slope(self) -> Floats:
        """By how much the expected defaults rise with a shift of all chances on the probit scale."""
        return np.asarray((self.obligors * density(self.probits)).sum(2))
