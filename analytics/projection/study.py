"""Every table of one projection."""

from dataclasses import asdict, dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from analytics.frames import Floats, Tables, combined, joined_notes, labelled
from analytics.growth import look_like_fractions
from analytics.projection import lifetimes, link
from analytics.projection.cycle import NO_CYCLE, Migrations
from analytics.projection.likelihood import Cycle
from analytics.projection.link import Link
from analytics.projection.one_factor import Path, reached, with_default_column
from analytics.wording import p_words

AVERAGE = Path(np.zeros(1), np.ones(1))
MISFIT = (
    "The credit cycle that was estimated from rating moves fits the past default rates worse than no cycle does, as "
    "happens after a change of rating standard. Consider stating the correlation from defaults."
)


@dataclass(frozen=True)
class Scenario:
    values: Floats
    """Of Z, or of the changed driver, from the first year on."""
    is_z: bool
    weight: float | None


@dataclass(frozen=True)
class Driver:
    name: str
    change: str
    good_when: str | None
    values: pd.Series
    """Its history by year, changed."""


@dataclass(frozen=True)
class Projection:
    grades: list[str]
    migrations: Migrations
    why_unseen: str
    book: pd.DataFrame
    """The rater's rows of latest_book."""
    driver: Driver | None
    scenarios: dict[str, Scenario]
    first_year: int
    years: int
    persistence: float
    significance: float
    stated_correlation: float | None = None
    pd_curve: str | None = None
    pds: Floats | None = None
    """Those of `pd_curve`, which replace the matrix's."""

    def tables(self) -> Tables:
        ends = {name: self._reached(path) for name, path in self.paths.items()}
        if weights := {name: own.weight for name, own in self.scenarios.items() if own.weight}:
            faults = [own for own in map(ends.get, weights) if isinstance(own, str)]
            ends["weighted"] = (
                faults[0] if faults else np.average([ends[own] for own in weights], 0, [*weights.values()])
            )
        tables = combined(labelled(self._of_scenario(name, own), scenario=name) for name, own in ends.items())
        tables = {name: rows.assign(year=self.first_year + rows.years - 1) for name, rows in tables.items()}
        tables["projections"] = pd.DataFrame([self._summary(tables["scenario_paths"])])
        if self.driver:
            tables["projection_links"] = pd.DataFrame([self._link_row(self.driver)])
            pairs = pd.concat({"driver_value": self.driver.values, "z": self.z}, axis=1, join="inner")
            tables |= {
                "projection_drivers": pairs.rename_axis("year").reset_index(),
                "projection_backtests": self.tested,
            }
        return tables

    @cached_property
    def cycle(self) -> Cycle | str:
        cycle = self.why_unseen or self.migrations.cycle(self.stated_correlation)
        return cycle if isinstance(cycle, str) or cycle.correlation else NO_CYCLE

    @property
    def correlation(self) -> float:
        return self.stated_correlation or (np.nan if isinstance(self.cycle, str) else self.cycle.correlation)

    @property
    def z(self) -> pd.Series:
        return (
            pd.Series(dtype=float)
            if isinstance(self.cycle, str)
            else pd.Series(self.cycle.z, self.migrations.yearly.years)
        )

    @cached_property
    def link(self) -> Link | str:
        if isinstance(self.cycle, str):
            return self.cycle
        return link.fit(self.z, self.driver.values) if self.driver else "There is no driver."

    @cached_property
    def tested(self) -> pd.DataFrame:
        if not self.driver or self.why_unseen:
            return pd.DataFrame()
        return link.backtest(self.migrations.yearly, self.driver.values, self.stated_correlation)

    @cached_property
    def paths(self) -> dict[str, Path | str]:
        """Each scenario's Z over all the years, or why it has none."""
        paths = {"average": AVERAGE} | {name: self._path(own) for name, own in self.scenarios.items()}
        return {
            name: own if isinstance(own, str) else own.extended(self.years, self.persistence)
            for name, own in paths.items()
        }

    def _path(self, scenario: Scenario) -> Path | str:
        if np.isnan(self.correlation):
            return f"{self.cycle} State a correlation to project all the same."
        if scenario.is_z:
            return Path(scenario.values, np.zeros(len(scenario.values)))
        if not len(scenario.values) or np.isnan(scenario.values).any():
            return "The scenario's file gives the changed driver no value for one of its years."
        return self.link if isinstance(self.link, str) else self.link.path(scenario.values)

    def _reached(self, path: Path | str) -> Floats | str:
        matrix = self.migrations.pooled
        if self.why_unseen or np.isnan(matrix).all():
            return self.why_unseen or "No obligor was followed over a whole year, so there is no matrix."
        if isinstance(path, str):
            return path
        if self.pds is not None and np.isnan(self.pds[~np.isnan(matrix[:, -1])]).any():
            return f"The PD curve {self.pd_curve} lacks a grade's PD. pd_curves says why."
        matrix = matrix if self.pds is None else with_default_column(matrix, self.pds)
        return reached(matrix, float(np.nan_to_num(self.correlation)), path)

    def _of_scenario(self, name: str, ends: Floats | str) -> Tables:
        why_none = ends if isinstance(ends, str) else None
        known = np.full((self.years, *self.migrations.pooled.shape), np.nan) if isinstance(ends, str) else ends
        tables = lifetimes.rolled_forward(known, self.book, self.grades, why_none)
        tables["lifetime_pds"] = lifetimes.lifetime_pds(known, self.grades, why_none)
        return tables | ({"scenario_paths": self._path_rows(name)} if name in self.paths else {})

    def _path_rows(self, name: str) -> pd.DataFrame:
        scenario, path = self.scenarios.get(name, Scenario(np.array([]), True, None)), self.paths[name]
        stated = pd.Series(scenario.values, dtype=float).reindex(range(self.years))
        ends = np.array([self.z.min(), self.z.max()]) if scenario.is_z else np.full(2, np.nan)
        if not scenario.is_z and isinstance(self.link, Link):
            ends = np.array([self.link.lowest, self.link.highest])
        is_outside = ((stated < ends[0]) | (stated > ends[1])).astype("boolean").mask(np.isnan(stated + ends[0]))
        what = "Z" if scenario.is_z else "The driver"
        outside = f"{what} lies outside the range of the fitted years, {ends[0]:.3g} to {ends[1]:.3g}."
        return pd.DataFrame({"years": stated.index + 1}).assign(
            weight=np.nan if scenario.weight is None else scenario.weight,
            is_stated=stated.index < len(scenario.values),
            driver_value=np.nan if scenario.is_z else stated,
            z_mean=np.nan if isinstance(path, str) else path.means,
            z_variance=np.nan if isinstance(path, str) else path.variances,
            is_outside_range=is_outside,
            note=path if isinstance(path, str) else is_outside.map({True: outside}),
        )

    def _link_row(self, driver: Driver) -> dict[str, Any]:
        years = np.intersect1d(self.migrations.yearly.years, driver.values.index)
        row = {"driver": driver.name, "change": driver.change, "years": len(years)}
        if isinstance(self.link, str):
            unknown = dict.fromkeys((own.name for own in fields(Link)), np.nan)
            return row | unknown | {"has_wrong_sign": None, "is_weak": None, "note": self.link}
        is_wrong = (self.link.slope > 0) != (driver.good_when == "high") if driver.good_when else None
        is_weak = not self.link.p_value < self.significance
        note = joined_notes(
            f"The link has the wrong sign: it makes a {driver.good_when} {driver.name} a bad year."
            if is_wrong
            else None,
            f"The link is weak: {driver.name} explains {self.link.r_squared:.0%} of the credit cycle, which "
            f"may be chance ({p_words(self.link.p_value)})."
            if is_weak
            else None,
            None if driver.good_when else "Set good_when to have the link's sign checked.",
        )
        return row | asdict(self.link) | {"has_wrong_sign": is_wrong, "is_weak": is_weak, "note": note}

    def _summary(self, paths: pd.DataFrame) -> dict[str, Any]:
        error_ratio, p_value = link.gain(self.tested)
        has_gain = None if np.isnan(p_value) else bool(p_value < self.significance)
        day, outside = self.book.book_date.max(), paths.scenario[paths.is_outside_range.fillna(False)].unique()
        faults = dict.fromkeys(own for own in map(self._reached, self.paths.values()) if isinstance(own, str))
        link_note = self._link_row(self.driver)["note"] if self.driver and isinstance(self.link, Link) else None
        is_apart = pd.notna(day) and day != pd.Timestamp(self.first_year - 1, 12, 31)
        sentence = joined_notes(
            *(f"Some PDs are missing. {fault}" for fault in faults),
            self._backtest_words(error_ratio, p_value),
            link_note,
            MISFIT if isinstance(self.cycle, Cycle) and self.migrations.misfits_defaults(self.cycle) else None,
            f"These scenarios are more extreme than any year in the history: {', '.join(outside)}."
            if len(outside)
            else None,
            self._doubt_on_units(),
            f"The first year is taken as {self.first_year}, for the book of {day:%Y-%m-%d}." if is_apart else None,
        )
        row: dict[str, Any] = {"correlation": self.correlation, "is_correlation_stated": bool(self.stated_correlation)}
        row |= {"persistence": self.persistence, "pd_curve": self.pd_curve, "first_year": self.first_year}
        row |= {"book_date": day, "tested_years": len(self.tested), "error_ratio": error_ratio}
        return row | {"gain_p_value": p_value, "has_gain": has_gain, "sentence": sentence}

    def _doubt_on_units(self) -> str | None:
        if not self.driver or self.driver.change != "growth":
            return None
        small = ", ".join(
            name for name, own in self.scenarios.items() if not own.is_z and look_like_fractions(own.values)
        )
        return small and f"Growth is in percent, so check that these scenarios do not give fractions: {small}."

    def _backtest_words(self, error_ratio: float, p_value: float) -> str:
        if not self.driver:
            return "This projection is a what-if. It has no macro series, so it could not be tested on past years."
        if np.isnan(p_value):
            needed = link.FEWEST_YEARS + link.FEWEST_TESTED
            return f"This projection is a what-if. Testing it takes {needed} years with defaults and the macro series."
        evidence = (
            f"Over {len(self.tested)} past years, with {self.driver.name} known, it missed the one-year default rate "
            f"by {abs(error_ratio - 1):.0%} {'more' if error_ratio > 1 else 'less'} than the long-run average did"
        )
        if p_value < self.significance:
            verdict = "This projection passed its backtest, which covers one-year default rates only."
            return f"{verdict} {evidence} ({p_words(p_value)})."
        if error_ratio > 1:
            return f"Do not rely on this projection. {evidence}."
        return f"This projection is a what-if. {evidence}, which may be chance ({p_words(p_value)})."
