"""Measures how well the credit cycle is recovered, what the margins cover, and the error rates of link and backtest."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, dataclass
from functools import partial
from itertools import product
from zlib import crc32

import numpy as np
import pandas as pd
from scipy.stats import norm

from analytics.frames import Floats
from analytics.projection import link
from analytics.projection.cycle import Migrations
from analytics.projection.likelihood import correlation_interval
from analytics.projection.margins import Cohorts
from analytics.projection.one_factor import shares
from analytics.yearly.history import Counts
from benchmarks.simulated_raters import FIRST_YEAR, MIX, PDS, usual_moves
from warehouse.settings.root import Methods

METHODS = Methods()
MATRIX = np.column_stack([(1 - PDS[:, None]) * usual_moves(), PDS])


@dataclass(frozen=True)
class Economy:
    obligors: int
    correlation: float
    years: int
    persistence: float = 0.3
    explained: float | None = None
    """The share of Z's variance that the driver explains, if there is one."""


def persistent(years: int, persistence: float, random: np.random.Generator) -> Floats:
    """A standard normal series in which each year is so correlated with the last."""
    lags = np.abs(np.arange(years)[:, None] - np.arange(years))
    return np.asarray(np.linalg.cholesky(persistence**lags) @ random.standard_normal(years))


def migrations_in(z: Floats, obligors: int, correlation: float, random: np.random.Generator) -> Migrations:
    """Each obligor's assets are sqrt(rho) Z plus a shock of its own, and it ends where they fall among the bars."""
    bars = norm.isf(MATRIX.cumsum(1)[:, :-1].clip(0, 1))
    better = norm.sf(bars, np.sqrt(correlation) * z[:, None, None], np.sqrt(1 - correlation))
    counts = random.multinomial((obligors * MIX).astype(int), np.diff(better, prepend=0, append=1).clip(0)).astype(
        float
    )
    return Migrations(shares(counts.sum(0)), Counts(FIRST_YEAR + np.arange(len(z), dtype=float), counts))


def one_run(economy: Economy, random: np.random.Generator) -> dict[str, float]:
    z, other = (persistent(economy.years, economy.persistence, random) for _ in range(2))
    migrations = migrations_in(z, economy.obligors, economy.correlation, random)
    cycle, years = migrations.cycle(), migrations.yearly.years
    assert not isinstance(cycle, str)
    if economy.explained is not None:
        driver = pd.Series(np.sqrt(economy.explained) * z + np.sqrt(1 - economy.explained) * other, years)
        line, (ratio, p_value) = (
            link.fit(pd.Series(cycle.z, years), driver),
            link.gain(link.backtest(migrations.yearly, driver, None)),
        )
        is_strong = isinstance(line, link.Link) and line.p_value < METHODS.significance
        return {"not_weak": is_strong, "has_gain": p_value < METHODS.significance, "error_ratio": ratio}
    low, high = correlation_interval(cycle, METHODS.confidence)
    cohorts = Cohorts(12 * years.astype(int), migrations.yearly.obligors.sum(2), migrations.yearly.obligors[..., -1])
    errors = np.array([cohorts.standard_error(grade, METHODS.asset_correlation) for grade in range(len(PDS))])
    found = {"estimate": cycle.correlation, "covers_correlation": low <= economy.correlation <= high}
    found["z_with_truth"] = np.corrcoef(z, cycle.z)[0, 1] if cycle.correlation else np.nan
    for multiple, grade in product((1, 2), (3, 7)):
        covers = cohorts.long_run[grade] + multiple * errors[grade] >= PDS[grade]
        found[f"G{grade + 1}_within_{multiple}"] = covers if cohorts.long_run[grade] else np.nan
    return found


def measure(economy: Economy, runs: int) -> dict[str, float]:
    """Means over the runs. Each economy has a seed of its own, from its description."""
    random = np.random.default_rng(crc32(repr(economy).encode()))
    return asdict(economy) | dict(pd.DataFrame([one_run(economy, random) for _ in range(runs)], dtype=float).mean())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=400)
    runs = parser.parse_args().runs
    cycles = [Economy(*own) for own in product((2_000, 2_000_000), (0.03, 0.12), (10, 25))]
    links = [Economy(20_000, 0.06, years, explained=share) for years, share in product((12, 25), (0, 0.5, 0.8))]
    with ProcessPoolExecutor() as pool:
        for economies in (cycles, links):
            rows = pd.DataFrame(pool.map(partial(measure, runs=runs), economies)).dropna(axis=1, how="all")
            print(f"\nMeans of {runs:,} runs:\n\n{rows.to_markdown(index=False, floatfmt='.3f')}", flush=True)


if __name__ == "__main__":
    main()
