"""Rating volatility, large changes and reversals (Carvalho, Laux and Pereira, 2014)."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from analytics.frames import RATER, first_note, ratio, with_zeros
from analytics.stability.periods import with_history

PERIOD = [*RATER, "period_end"]


def by_period(
    moves: pd.DataFrame, periods: pd.DataFrame, grades: pd.DataFrame, pairs_only: Collection[str], large: int
) -> pd.DataFrame:
    """Each measure over the twelve months to each period end. A move of `large` notches is large.

    The portfolios in `pairs_only` are tables of transitions, which do not show who joined during the year.
    """
    moves = moves.merge(grades, on=["portfolio", "grade_rank"])
    # A move is NaN for an obligor unrated at either end, which fails every comparison below.
    move = moves.grade_rank - moves.rank_year_before
    move_before = moves.rank_year_before - moves.rank_two_years_before
    performing = ~moves.is_default
    is_reversal = performing & (move * move_before < 0)
    each = pd.DataFrame(
        {
            "pairs": move.notna(),
            "upgrades": move < 0,
            "downgrades": move > 0,
            "squares_up": (move**2).where(move < 0, 0),
            "squares_down": (move**2).where(move > 0, 0),
            "squares": (move**2).fillna(0),
            "performing": performing,
            "large_changes": performing & (move.abs() >= large),
            "reversals": is_reversal,
            "exact_reversals": is_reversal & (move == -move_before),
        }
    )
    counted = each.astype("int64").mul(moves.obligors, axis="index").join(moves[PERIOD])
    is_paired = moves.portfolio.isin(pairs_only)
    paired = moves.loc[is_paired, PERIOD].drop_duplicates().assign(has_two_years=False)
    years = pd.concat([with_history(periods, moves[~is_paired]), paired], ignore_index=True)
    sums = with_zeros(years, counted.groupby(PERIOD, as_index=False).sum(), PERIOD)
    sums["performing"] = sums.performing.mask(sums.portfolio.isin(pairs_only))

    has_pairs = sums.pairs > 0
    reversals = sums[["reversals", "exact_reversals"]].where(has_pairs & sums.has_two_years)
    return sums.assign(
        ratvol=np.sqrt(ratio(sums.squares, sums.pairs)),
        ratvol_up=np.sqrt(ratio(sums.squares_up, sums.pairs)),
        ratvol_down=np.sqrt(ratio(sums.squares_down, sums.pairs)),
        large_change_rate=ratio(sums.large_changes.where(has_pairs), sums.performing),
        reversals=reversals.reversals,
        exact_reversals=reversals.exact_reversals,
        reversal_rate=ratio(reversals.reversals, sums.performing),
        exact_reversal_rate=ratio(reversals.exact_reversals, sums.performing),
        note=first_note(
            (~has_pairs, "No obligor is rated both now and a year before."),
            (sums.performing.isna(), "A table of transitions shows neither the year before, nor who joined the book."),
            (sums.performing == 0, "No obligor is performing at this period end."),
            (~sums.has_two_years, "Reversals need three period ends a year apart."),
        ),
    )
