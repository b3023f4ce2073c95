"""Settings for projecting a rater's PDs under scenarios."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from warehouse.settings.base import Patterns, Queried, Section, Text, as_list, require_known
from warehouse.settings.economy import Series

RESERVED = ("average", "weighted")
MOST_YEARS = 100
WEIGHT_TOLERANCE = 1e-6

Change = Literal["level", "difference", "growth"]
Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Path = Annotated[list[Number], Field(min_length=1), BeforeValidator(as_list)]


class Scenario(Queried):
    file: Text | None = None
    sheet: Text | None = None
    value: Text | None = None
    keep: dict[Text, Patterns] | None = None
    values: Path | None = None
    z: Path | None = None
    baseline: Text | None = None
    deviation: Literal["percent", "points"] | None = None
    decimal: Literal[".", ","] | None = None
    weight: Annotated[Number, Field(ge=0, le=1)] | None = None

    def reading(self, series: Series, is_driver: bool) -> Series:
        """How its file is read for a series: as the series' own file is, apart from what the scenario says."""
        own = {"file", "sheet", "keep", "decimal", *["value"] * is_driver}
        return series.model_copy(update=self.model_dump(include=own, exclude_none=True))

    @model_validator(mode="after")
    def _has_one_path(self) -> Self:
        if sum(path is not None for path in (self.file, self.query, self.values, self.z)) != 1:
            raise ValueError("Give exactly one of file, values and z, or a query in place of the file.")
        if not (self.file or self.query) and (self.sheet or self.value or self.keep):
            raise ValueError("sheet, value and keep say how to read a file, and there is none.")
        if not (self.file or self.query) and (self.decimal or self.baseline):
            raise ValueError("decimal and baseline say what a file holds, and there is none.")
        if bool(self.baseline) != bool(self.deviation):
            raise ValueError(
                'baseline and deviation need each other. deviation is "percent" of the level, or "points".'
            )
        if self.z and max(map(abs, self.z)) > 10:
            raise ValueError("z is in standard deviations, so it must lie between -10 and 10. A very bad year is -3.")
        return self


class Projection(Section):
    portfolio: Text
    rater: Text | None = None
    driver: Text | None = None
    change: Change | None = None
    good_when: Literal["high", "low"] | None = None
    years: Annotated[int, Field(strict=True, ge=1, le=MOST_YEARS)] = 10
    persistence: Annotated[Number, Field(ge=0, le=1)] = 0.3
    correlation: Annotated[Number, Field(gt=0, le=0.9)] | None = None
    pd_curve: (
        Literal["chosen", "long_run", "isotonic", "moment_matching", "most_prudent", "most_prudent_correlated"] | None
    ) = None
    scenarios: dict[Text, Scenario] = {}

    @property
    def good_side(self) -> str | None:
        """good_when, which is high for GDP unless it is stated."""
        return self.good_when or ("high" if self.driver == "gdp" else None)

    def change_of(self, driver: Series) -> Change:
        """Unless it is stated, growth for GDP and for a series of growth rates, whose levels only ever rise."""
        return self.change or ("growth" if driver.growth or self.driver == "gdp" else "level")

    @model_validator(mode="after")
    def _scenarios_fit_together(self) -> Self:
        for name, scenario in self.scenarios.items():
            if name.lower() in RESERVED:
                raise ValueError(f'scenarios.{name}: the name "{name}" is reserved for a result. Rename the scenario.')
            if scenario.z is None and not self.driver:
                raise ValueError(f"scenarios.{name} is a path of the driver, and there is none. Set driver, or give z.")
            if scenario.baseline:
                paths = [key for key, own in self.scenarios.items() if own.z is None and not own.baseline]
                require_known(
                    f"scenarios.{name}.baseline: among the driver's own paths, the scenario", scenario.baseline, paths
                )
        if not self.driver and (self.change or self.good_when):
            raise ValueError("change and good_when describe the driver, and there is none.")
        weights = {name: own.weight for name, own in self.scenarios.items() if own.weight is not None}
        if weights and abs(sum(weights.values()) - 1) > WEIGHT_TOLERANCE:
            listed = ", ".join(f"scenarios.{name}.weight = {weight:g}" for name, weight in weights.items())
            raise ValueError(f"The weights must sum to 1, and sum to {sum(weights.values()):.7g}: {listed}.")
        return self
