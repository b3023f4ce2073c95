"""Settings for a portfolio's files."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from warehouse.errors import quoted
from warehouse.settings import scales
from warehouse.settings.base import Day, FileOptions, Fraction, Section, Text, Texts, as_list, require_known

MONTHS_IN = {"year": 12, "quarter": 3, "month": 1}

Spacing = Literal["year", "quarter", "month"]
Months = Annotated[int, Field(strict=True, ge=1, le=1200)]
Horizons = Annotated[list[Months], Field(min_length=1, max_length=120), BeforeValidator(as_list)]


class Columns(Section):
    date: Text
    entity: Text | None = None
    rating: Text | None = None
    rater: Text | None = None
    pd: Text | None = None
    exposure: Text | None = None
    score: Text | None = None
    rating_before_override: Text | None = None
    until: Text | None = None
    count: Text | None = None
    spread: Text | None = None
    action: Text | None = None

    def named(self) -> dict[str, str]:
        return self.model_dump(exclude_none=True)


class CompanyFile(FileOptions):
    file: Text
    entity: Text
    date: Text | None = None


class Portfolio(FileOptions):
    files: Texts = []
    table: Text | None = None
    order_by: Texts = []
    scale: Text
    columns: Columns
    history: Literal["events", "snapshots", "counts"] = "events"
    economy: Text | None = None
    count_columns: dict[Text, Text] = {}
    actions: dict[Text, Text] = {}
    segments: Texts = []
    coded_segments: Texts = []
    ratios: Texts = []
    company_files: Annotated[list[CompanyFile], BeforeValidator(as_list)] = []
    implied_from: Texts = []
    cohort_every: Spacing = "year"
    snapshot_every: Spacing = "year"
    horizons_months: Horizons = [12, 36, 60, 120]
    grace_days: Annotated[int, Field(strict=True, ge=0, le=365)] = 0
    max_age_months: Months | None = None
    bad_rows: Literal["fail", "set_aside"] = "fail"
    initial_cohort: Day | None = None
    initial_auc: Fraction | None = None

    @property
    def cohort_months(self) -> int:
        return MONTHS_IN[self.cohort_every]

    @property
    def snapshot_months(self) -> int:
        return MONTHS_IN[self.snapshot_every]

    @model_validator(mode="before")
    @classmethod
    def _counts_show_every_period(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("history") == "counts" and data.get("snapshot_every") in [*MONTHS_IN]:
            return {"cohort_every": data["snapshot_every"]} | data
        return data

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if bool(self.files) == bool(self.table):
            raise ValueError('Give "files", or on Spark a "table", but not both.')
        if bool(self.table) != bool(self.order_by):
            raise ValueError("table and order_by need each other: the order decides between two ratings of one day.")
        return self

    @model_validator(mode="after")
    def _columns_suit_the_history(self) -> Self:
        named = set(self.columns.named())
        if bool(self.implied_from) != ("spread" in named):
            raise ValueError("implied_from and a spread in columns need each other.")
        if bool(self.actions) != ("action" in named):
            raise ValueError("actions and an action in columns need each other.")
        if self.implied_from and self.scale not in scales.BUILT_IN:
            raise ValueError('Implied ratings need the scale "agency" or "agency_letter".')
        if self.history == "counts" and (self.ratios or self.company_files):
            raise ValueError('history = "counts" has no obligors to give ratios or company_files to.')
        if self.history != "counts":
            needed, allowed = {"entity", "rating"}, set(Columns.model_fields) - {"count"}
            if self.implied_from:
                needed, allowed = {"entity"}, {"entity", "date", "spread", "until", "exposure"}
            if self.count_columns:
                raise ValueError('count_columns needs history = "counts".')
            if self.history == "snapshots":
                allowed.discard("until")
        elif self.count_columns:
            needed, allowed = set(), {"date", "rater"}
        else:
            needed, allowed = {"rating", "count"}, {"date", "rater", "rating", "count"}
        if missing := sorted(needed - named):
            other = ", or give count_columns" if self.history == "counts" else ""
            raise ValueError(f"columns must name {quoted(missing)}{other}.")
        if unused := sorted(named - allowed):
            raise ValueError(f"columns names {quoted(unused)}, which this kind of history cannot use.")
        for segment in self.coded_segments:
            require_known("coded_segments: the segment", segment, self.segments)
        for key, columns in {"segments": self.segments, "ratios": self.ratios}.items():
            if len(set(columns)) < len(columns):
                raise ValueError(f"{key} lists a column twice.")
        return self

    @model_validator(mode="after")
    def _timing_suits_the_history(self) -> Self:
        if self.history == "events":
            if self.grace_days or self.snapshot_every != "year":
                raise ValueError('grace_days and snapshot_every need history = "snapshots" or "counts".')
            return self
        if self.max_age_months:
            raise ValueError('max_age_months needs history = "events".')
        if self.cohort_months < self.snapshot_months:
            raise ValueError(
                f'cohort_every = "{self.cohort_every}" needs snapshots at least as often, but '
                f'snapshot_every is "{self.snapshot_every}".'
            )
        if between := [months for months in self.horizons_months if months % self.snapshot_months]:
            raise ValueError(
                f"A horizon of {between[0]} months ends between two snapshots. "
                f"Use multiples of {self.snapshot_months}, or change snapshot_every."
            )
        return self
