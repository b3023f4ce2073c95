import numpy as np
import pytest

from analytics.vintages import chain_ladder

# The worked example of naenumtou/ifrs9: loans, and cumulative percent at 12 to 60 months.
LOANS = np.array([218_263, 255_698, 299_541, 325_631, 326_584])[:, None]
PERCENT = [
    [1.8116, 4.5564, 6.4661, 7.5684, 8.0660],
    [1.7865, 4.3759, 6.1623, 7.1436, np.nan],
    [1.7403, 3.9637, 5.4560, np.nan, np.nan],
    [1.6132, 3.5411, np.nan, np.nan, np.nan],
    [1.7456, np.nan, np.nan, np.nan, np.nan],
]


def test_a_published_triangle():
    defaults = LOANS * np.array(PERCENT)
    assert chain_ladder.factors(defaults) == pytest.approx([2.34559, 1.40010, 1.16455, 1.06574], abs=3e-5)
    completed = chain_ladder.completed(defaults, youngest=0)[:, -1:] / LOANS
    assert completed.ravel() == pytest.approx([8.0660, 7.6132, 6.7715, 6.1533, 7.1150], abs=2e-4)


def triangle(reached, *curves):
    return np.where(np.arange(len(curves[0])) <= np.array(reached)[:, None], curves, np.nan)


def test_a_vintage_that_is_very_young_or_has_few_defaults_is_not_completed():
    ages = np.arange(20.0)
    found = chain_ladder.completed(
        triangle([19, 6, 5, 9, 10], 5 * ages, 2 * ages, 5 * ages, ages, 0 * ages), fewest=10
    )[:, -1]
    assert found == pytest.approx([95, 38, np.nan, np.nan, np.nan], nan_ok=True)


def test_a_whole_book_is_completed_from_its_first_default():
    ages = np.arange(20.0)
    found = chain_ladder.completed(triangle([19, 6, 5, 10], ages, 2 * ages, ages, 0 * ages))[:, -1]
    assert found == pytest.approx([19, 38, np.nan, np.nan], nan_ok=True)


def test_one_more_default_moves_no_estimate_by_over_a_tenth():
    random, reached, moves = np.random.default_rng(0), [36, 24, 12], []
    for _ in range(300):
        new = random.poisson(random.choice([0.05, 0.3, 1, 3], (3, 1)), (3, 37))
        before = chain_ladder.completed(known := triangle(reached, *new.cumsum(1)), fewest=10)
        new[vintage := random.integers(3), random.integers(reached[vintage] + 1)] += 1
        after = chain_ladder.completed(triangle(reached, *new.cumsum(1)), fewest=10)
        moves += list(after[is_estimate := np.isnan(known) & (before > 0)] / before[is_estimate])
    assert len(moves) > 1000 and 0.9 <= min(moves) < 1 < max(moves) <= 1.1 + 1e-9


def test_the_backtest_knows_nothing_of_the_last_year():
    ages, reached = np.arange(41.0), np.array([40, 20])
    found = chain_ladder.backtest(triangle(reached, 2 * ages, np.where(ages > 8, 999, 3 * ages)), reached)
    assert np.isnan(found[0]).all() and np.flatnonzero(~np.isnan(found[1])).tolist() == list(range(9, 21))
    assert found[1, 20] == pytest.approx(60)
