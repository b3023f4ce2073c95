"""Settings for a portfolio's files."""

from datetime import timedelta
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from warehouse.errors import quoted
from warehouse.settings import columns as shapes
from warehouse.settings import scales
from warehouse.settings.base import Day, FileOptions, Fraction, Text, Texts, as_list, require_known
from warehouse.settings.capital import Capital
from warehouse.settings.columns import Columns
from warehouse.settings.obligor_files import CompanyFile, DefaultFile

MONTHS_IN = {"year": 12, "half_year": 6, "quarter": 3, "month": 1}
OUTCOME_MONTHS = 12
VINTAGE, SIZE = "vintage", "(size)"
VINTAGES_NEED = "a tape, or snapshots with originated, without defaults_later, and under roll_up with a loan in columns"
UNWEIGHTED = "cannot allow for a weight, and would be wrong for a weighted sample."

Spacing = Annotated[
    Literal["year", "half_year", "quarter", "month"],
    BeforeValidator(lambda word: "half_year" if word in ("half", "half-year", "half year", "halfyear") else word),
]
Months = Annotated[int, Field(strict=True, ge=1, le=1200)]
Code = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Horizons = Annotated[list[Months], Field(min_length=1, max_length=120), BeforeValidator(as_list)]


class Portfolio(FileOptions):
    files: Texts = []
    sheets: Texts = []
    table: Text | None = None
    scale: Text | None = None
    columns: Columns = Columns()
    history: Literal["events", "snapshots", "counts", "sample", "transitions", "loans"] = "events"
    economy: Text | None = None
    count_columns: dict[Text, Text] = {}
    default_columns: dict[Text, Text] = {}
    repeated_counts: Literal["fail", "sum"] = "fail"
    period_columns: Annotated[dict[Text, Day], Field(max_length=1200)] = {}
    actions: dict[Text, Text] = {}
    default_files: Annotated[list[DefaultFile], BeforeValidator(as_list)] = []
    roll_up: Literal["last", "worst", "largest_exposure"] = "last"
    score_best: Literal["low", "high"] = "low"
    missing_codes: Annotated[list[Code], Field(max_length=100), BeforeValidator(as_list)] = []
    segments: Texts = []
    coded_segments: Texts = []
    ratios: Texts = []
    risk_drivers: Annotated[Texts, Field(max_length=200)] = []
    capital: Capital | None = None
    company_files: Annotated[list[CompanyFile], BeforeValidator(as_list)] = []
    implied_from: Texts = []
    cohort_date: Day | None = None
    cohort_every: Spacing = "year"
    snapshot_every: Spacing = "year"
    vintage_every: Spacing = "year"
    horizons_months: Horizons = [12, 36, 60, 120]
    outcome_months: Months = OUTCOME_MONTHS
    grace_days: Annotated[int, Field(strict=True, ge=0, le=365)] = 0
    max_age_months: Months | None = None
    bad_rows: Literal["fail", "set_aside"] = "fail"
    initial_cohort: Day | None = None
    initial_auc: Fraction | None = None
    ecb_sample: Annotated[bool, Field(strict=True)] = False
    compare_with: Text | None = None

    @property
    def origin(self) -> str:
        return self.table or ", ".join(self.files) or super().origin

    @property
    def cohort_months(self) -> int:
        return MONTHS_IN[self.cohort_every]

    @property
    def snapshot_months(self) -> int:
        return MONTHS_IN[self.snapshot_every]

    @property
    def is_counted(self) -> bool:
        """Whether its rows are numbers of obligors, with no history of any one of them."""
        return self.history in ("counts", "transitions")

    @property
    def is_sample(self) -> bool:
        """Whether each row is in one cohort, and says itself whether a default followed. A tape's rows do."""
        return self.history in ("sample", "loans")

    @property
    def tells_loans_apart(self) -> bool:
        """False where an obligor has several rows on a date, and no column says which loan each is."""
        return self.roll_up == "last" or bool(self.columns.loan)

    @property
    def has_vintages(self) -> bool:
        """Whether each loan can be followed from its origination to the month of its default."""
        columns = self.columns
        is_dated = self.history == "snapshots" and columns.originated and not columns.defaults_later
        return self.history == "loans" or bool(is_dated and self.tells_loans_apart)

    @property
    def has_roll_rates(self) -> bool:
        """Whether it gives a matrix by exposure for every month."""
        return bool(self.follows_obligors and self.columns.exposure and self.cohort_months == 1 and 1 in self.horizons)

    @property
    def follows_obligors(self) -> bool:
        return self.history in ("events", "snapshots")

    @property
    def states_outcomes(self) -> bool:
        """Whether a row itself says what happens in the `outcome_months` after its date."""
        columns = self.columns
        is_flagged = columns.defaults_later or columns.defaults or self.default_columns
        return bool(is_flagged or self.history in ("transitions", "loans"))

    @property
    def has_defaults_elsewhere(self) -> bool:
        """Whether something other than the rating records defaults."""
        columns = self.columns
        flagged = columns.in_default or columns.default_date or columns.defaults_later or columns.defaults
        return bool(flagged or self.default_files or self.default_columns)

    @property
    def has_ratings(self) -> bool:
        """False for a book with only a PD or a score."""
        return bool(self.columns.rating or self.count_columns or self.period_columns or self.implied_from)

    @property
    def segment_columns(self) -> list[str]:
        """The model's version is counted as one more segment."""
        return list(dict.fromkeys([*self.segments, *filter(None, [self.columns.model_version])]))

    @property
    def coded_columns(self) -> list[str]:
        return [*self.coded_segments, *filter(None, [self.columns.model_version])]

    @property
    def drivers(self) -> list[str]:
        """All that is cut into bins: the risk drivers, the ratios, and the year of origination.

        On a tape that year is the cohort itself, which has no rest of the book to be compared with.
        """
        vintage = [VINTAGE] * bool(self.columns.originated and self.history != "loans")
        return list(dict.fromkeys([*self.risk_drivers, *self.ratios, *vintage]))

    @property
    def has_sizes(self) -> bool:
        """Whether its obligors can be classed by their exposures."""
        return bool(self.columns.exposure and not self.is_counted)

    @property
    def horizons(self) -> list[int]:
        """The months over which cohorts can be followed."""
        stated = {self.outcome_months} if self.states_outcomes else set()
        return sorted(stated.union(self.horizons_months if self.follows_obligors else []))

    @property
    def shape(self) -> shapes.Shape:
        if self.history == "counts":
            return shapes.COUNTS_ACROSS if self.count_columns else shapes.COUNTS
        if self.history == "transitions":
            return shapes.TRANSITIONS_ACROSS if self.count_columns else shapes.TRANSITIONS
        if self.is_sample:
            return shapes.SAMPLE if self.history == "sample" else shapes.TAPE
        if self.implied_from:
            return shapes.SPREADS if self.history == "events" else shapes.SPREAD_SNAPSHOTS
        if self.period_columns:
            return shapes.PERIODS_ACROSS
        return shapes.EVENTS if self.history == "events" else shapes.SNAPSHOTS

    @model_validator(mode="before")
    @classmethod
    def _defaults_suit_the_shape(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        if data.get("period_columns"):
            data = {"history": "snapshots"} | data
        if data.get("history") == "transitions" or data.get("cohort_date"):
            # Twelve months from 1 January are those from 31 December.
            data = {"snapshot_every": "month"} | ({} if "snapshot_every" in data else {"grace_days": 1}) | data
        if data.get("history") == "loans":
            data = dict.fromkeys(["snapshot_every", "cohort_every"], data.get("vintage_every", "year")) | data
        if data.get("history") in ("counts", "sample", "transitions") and "snapshot_every" in data:
            data = {"cohort_every": data["snapshot_every"]} | data
        is_whole = isinstance(months := data.get("outcome_months", OUTCOME_MONTHS), int) and months > 0
        if is_whole and (data.get("history") in ("sample", "transitions", "loans") or "outcome_months" in data):
            data = data if data.get("history") == "snapshots" else {"horizons_months": [months]} | data
        return data

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if sum(map(bool, [self.files, self.query, self.table])) != 1:
            raise ValueError('Give "files" or a "query", or on Spark a "table", but not both.')
        if bool(self.files) == bool(self.order_by):
            key = "table" if self.table else "query"
            raise ValueError(f"{key} and order_by need each other: the order decides between two ratings of one day.")
        if self.sheets and (self.sheet or not self.files):
            raise ValueError("sheets is for workbooks, and stands in place of sheet.")
        if not self.files and not self.header:
            raise ValueError("header = false is for files. A table's columns have names.")
        return self

    @model_validator(mode="after")
    def _keys_suit_the_history(self) -> Self:
        histories = {
            "count_columns": ["counts", "transitions"],
            "repeated_counts": ["counts", "transitions"],
            "default_columns": ["counts"],
            "cohort_date": ["sample", "transitions", "counts"],
            **{key: ["events", "snapshots"] for key in ("period_columns", "default_files", "implied_from")},
            **{key: ["events", "snapshots", "sample"] for key in ("roll_up", "capital")},
            **{key: ["events", "snapshots", "sample", "loans"] for key in ("ratios", "risk_drivers", "company_files")},
            "grace_days": ["snapshots", "counts", "sample", "transitions"],
            "snapshot_every": ["snapshots", "counts", "sample", "transitions", "loans"],
            "max_age_months": ["events"],
        }
        for key, allowed in histories.items():
            if self.history not in allowed and self._is_set(key):
                choices = " or ".join(f'"{history}"' for history in allowed)
                raise ValueError(f'{key} needs history = {choices}, not "{self.history}".')
        return self

    @model_validator(mode="after")
    def _columns_suit_the_history(self) -> Self:
        columns = self.columns
        if bool(self.implied_from) != bool(columns.spread):
            raise ValueError("implied_from and a spread in columns need each other.")
        if bool(self.actions) != bool(columns.action):
            raise ValueError("actions and an action in columns need each other.")
        if self.history == "events" and columns.defaults_later:
            raise ValueError('defaults_later needs history = "snapshots" or "sample", where a row has a cohort.')
        if columns.weight and self.history != "sample":
            raise ValueError(f'A weight in columns needs history = "sample", not "{self.history}". Take it out.')
        self.shape.require(columns)
        if self.history == "loans" and columns.date and columns.originated:
            raise ValueError("A tape is dated by originated. Take date out of columns.")
        if self.history in ("sample", "transitions", "counts") and bool(columns.date) == bool(self.cohort_date):
            raise ValueError("Give a date in columns, or one cohort_date for all the rows, but not both.")
        if self.has_ratings and not self.scale:
            raise ValueError('"scale" is missing. Only a book with a pd or a score, and no rating, can do without.')
        if self.implied_from and self.scale not in scales.BUILT_IN:
            raise ValueError('Implied ratings need the scale "agency" or "agency_letter".')
        for segment in self.coded_segments:
            require_known("coded_segments: the segment", segment, [*self.segments, *self.risk_drivers])
        if columns.originated and VINTAGE in [*self.segments, *self.risk_drivers, *self.ratios]:
            raise ValueError(f'originated gives the vintages already. Take "{VINTAGE}" off its list.')
        for key in ("segments", "ratios", "risk_drivers"):
            listed = getattr(self, key)
            if len(set(listed)) < len(listed):
                raise ValueError(f"{key} lists a column twice.")
        return self

    @model_validator(mode="after")
    def _keys_have_what_they_act_on(self) -> Self:
        columns = self.columns
        needs = {
            "ecb_sample": (self.follows_obligors, "a history of events or snapshots"),
            "compare_with": (not self.is_counted, "a row for each obligor"),
            "roll_up": (columns.entity and not self.implied_from, "an entity in columns, and ratings of its own"),
            "default_files": (columns.entity and not self.implied_from, "an entity in columns, and ratings of its own"),
            "company_files": (columns.entity, "an entity in columns"),
            "actions": (columns.rating, "a rating in columns"),
            "period_columns": (not self.implied_from, "ratings, not spreads"),
            "capital": (columns.exposure, "an exposure in columns"),
            "score_best": (columns.score, "a score in columns"),
            "missing_codes": (columns.score or self.risk_drivers or self.ratios, "a score in columns, or risk_drivers"),
            "default_columns": (self.count_columns, "count_columns"),
            "outcome_months": (self.states_outcomes, "defaults_later, counts with defaults, transitions, or a tape"),
            "vintage_every": (self.has_vintages, VINTAGES_NEED),
        }
        for key, (has, words) in needs.items():
            if self._is_set(key) and not has:
                raise ValueError(f"{key} needs {words}.")
        if self.roll_up == "largest_exposure" and not columns.exposure:
            raise ValueError('roll_up = "largest_exposure" needs an exposure in columns.')
        columns.require_companions()
        if columns.excluded and not self.ecb_sample:
            raise ValueError("excluded in columns leaves obligors out of the ECB's sample. Set ecb_sample = true.")
        if columns.amount and not self.has_vintages:
            raise ValueError(f"An amount weighs the vintage curves, which need {VINTAGES_NEED}.")
        if columns.stage and not self.tells_loans_apart:
            raise ValueError(
                "Stages are not rolled up. Name the column that tells facilities apart as loan in columns."
            )
        if columns.entity and columns.count:
            raise ValueError("A row is either one entity or a count of them. Name only one of the two in columns.")
        if self.history == "counts" and columns.pd and not columns.defaults:
            raise ValueError('A pd among counts needs "defaults" in columns, to be tested against.')
        for file in self.default_files:
            if len(file.entity) != len(columns.entity or []):
                raise ValueError(
                    f"default_files: the entity of {file.origin} is {quoted(file.entity)}, and that of the ratings is "
                    f"{quoted(columns.entity or [])}. Give both the same parts, in the same order."
                )
        return self

    @model_validator(mode="after")
    def _all_can_be_weighted(self) -> Self:
        keys = [key for key in ("risk_drivers", "ratios", "roll_up", "compare_with") if self._is_set(key)]
        roles = sorted(self.columns.named().keys() & {"model_version", "originated", "rating_before_override"})
        if self.columns.weight and (refused := keys + roles):
            raise ValueError(f"The figures from {quoted(refused)} {UNWEIGHTED} Take that out of this portfolio.")
        return self

    @model_validator(mode="after")
    def _timing_suits_the_history(self) -> Self:
        if self.history == "events":
            return self
        if self.history == "loans" and {self.cohort_every, self.snapshot_every} != {self.vintage_every}:
            raise ValueError("The cohorts of a tape are its vintages. Set only vintage_every.")
        if self.cohort_months < self.snapshot_months:
            raise ValueError(
                f'cohort_every = "{self.cohort_every}" needs snapshots at least as often, but '
                f'snapshot_every is "{self.snapshot_every}".'
            )
        if self.history in ("sample", "transitions") and self.cohort_every != self.snapshot_every:
            raise ValueError(f'Each row of history = "{self.history}" has a cohort. Set only snapshot_every.')
        followed = list(self.horizons_months)
        if self.states_outcomes and not self.follows_obligors and self.outcome_months not in followed:
            raise ValueError(f"These rows show outcome_months = {self.outcome_months} alone. Remove horizons_months.")
        if self.states_outcomes:
            followed = [months for months in self.horizons if months != self.outcome_months]
        if between := [months for months in followed if months % self.snapshot_months]:
            raise ValueError(
                f"A horizon of {between[0]} months ends between two snapshots. "
                f"Use multiples of {self.snapshot_months}, or change snapshot_every."
            )
        return self

    @model_validator(mode="after")
    def _period_columns_have_a_period_each(self) -> Self:
        columns: dict[object, str] = {}
        for column, day in self.period_columns.items():
            counted = day - timedelta(self.grace_days)
            period = day if self.history == "events" else (counted.year, (counted.month - 1) // self.snapshot_months)
            if (other := columns.setdefault(period, column)) != column:
                raise ValueError(
                    f'period_columns: "{other}" and "{column}" are in the same period. Check snapshot_every.'
                )
        return self

    def _is_set(self, key: str) -> bool:
        return bool(getattr(self, key) != type(self).model_fields[key].default)
