"""Rows as obligors' histories."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.accuracy.auc import worse_ranked_z
from warehouse.drafting.column import Column


@dataclass(frozen=True)
class Panel:
    obligors: NDArray[np.int64]
    """A number for each row's obligor and rater."""
    days: pd.Series

    @classmethod
    def of_strangers(cls, days: pd.Series) -> "Panel":
        """For rows that are each of another obligor."""
        return cls(np.arange(len(days)), days)

    @cached_property
    def pairs(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The places of each two rows of an obligor that follow one another, on different days."""
        days = self.days.to_numpy()
        order = np.lexsort((days, self.obligors))
        earlier, later = order[:-1], order[1:]
        is_pair = (self.obligors[earlier] == self.obligors[later]) & (days[earlier] < days[later])
        return earlier[is_pair], later[is_pair]

    @cached_property
    def months(self) -> pd.Series:
        return self.days.dt.year * 12 + self.days.dt.month

    @cached_property
    def repeats(self) -> float:
        """The share of the rows whose obligor has a row on another day too."""
        return float(np.isin(self.obligors, self.obligors[self.pairs[0]]).mean())

    def steps(self, values: pd.Series) -> tuple[pd.Series, pd.Series]:
        """The values on the earlier and on the later row of each pair that has both."""
        before, after = (values.iloc[places].reset_index(drop=True) for places in self.pairs)
        has_both = before.notna() & after.notna()
        return before[has_both], after[has_both]

    def following(self, values: pd.Series) -> pd.Series:
        """For each row, the value on its obligor's next."""
        earlier, later = self.pairs
        return values.iloc[later].set_axis(values.index[earlier]).reindex(values.index)

    def persistence(self, column: Column) -> float:
        """How often the value stays from one row to the next: 0 as by chance, and 1 always."""
        before, after = (column.codes[places] for places in self.pairs)
        chance = float(((np.bincount(column.codes) / len(column.codes)) ** 2).sum())
        return float(((before == after).mean() - chance) / (1 - chance)) if len(before) and chance < 1 else 0


def risk_z(ranks: pd.Series, is_bad: pd.Series) -> float:
    """How clearly the bad rows have the higher ranks, in standard errors. It is 0 where that cannot be told."""
    by_rank = is_bad.astype(float).groupby(ranks).agg(["sum", "count"])
    return float(np.nan_to_num(worse_ranked_z(by_rank["sum"], by_rank["count"] - by_rank["sum"])))


def trend_of(numbers: pd.Series, risk: pd.Series) -> float:
    """Their rank correlation, or NaN."""
    both = pd.concat([numbers, risk], axis=1, ignore_index=True).dropna()
    return float(both.rank().corr().iloc[0, 1]) if both.nunique().min() > 1 else np.nan
