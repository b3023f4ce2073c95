"""Works out which published cell the options of `notchwork explain` name."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import chain
from typing import Any

from duckdb import DuckDBPyConnection

from warehouse.errors import InputError, did_you_mean, quoted
from warehouse.publishing.published import stated_settings
from warehouse.publishing.tracing import Cell, Segment
from warehouse.settings.root import Settings
from warehouse.settings.scales import Scale
from warehouse.templates import sql

OUTCOMES = {"snapshot": [], "withdrawal_adjusted": ["DEFAULT"], "regulatory": ["DEFAULT", "EXIT"]}


@dataclass(frozen=True)
class Question:
    portfolio: str | None = None
    rater: str | None = None
    entity: str | None = None
    cohort: str | None = None
    from_grade: str | None = None
    to_state: str | None = None
    convention: str = "regulatory"
    horizon: int | None = None
    phase: str = "all"
    grouping: str | None = None
    cohort_from: str | None = None
    cohort_to: str | None = None
    segment_type: str | None = None
    segment: str | None = None
    by: str = "number"
    weak_spot: str | None = None
    vintage: str | None = None
    months_on_book: int | None = None
    from_stage: str | None = None
    to_stage: str | None = None
    period_end: str | None = None
    at_stake: str | None = None

    def __post_init__(self) -> None:
        one_of("convention", self.convention, list(OUTCOMES))
        one_of("phase", self.phase, ["all", "peak", "trough"])
        one_of("by", self.by, ["number", "exposure"])

    def require_one_kind(self) -> str:
        """What it asks for: a cell, an entity, a weak_spot, a stake, a vintage or a transfer."""
        of_cohorts = [self.cohort, self.cohort_from, self.cohort_to, self.horizon, self.grouping]
        options: dict[str, list[object]] = {
            "entity": [self.entity],
            "weak_spot": [self.weak_spot],
            "stake": [self.at_stake],
            "vintage": [self.vintage, self.months_on_book],
            "transfer": [self.from_stage, self.to_stage, self.period_end],
            "cell": [self.from_grade, self.to_state, None if self.vintage else self.segment],
        }
        kinds = [kind for kind, own in options.items() if any(value is not None for value in own)]
        if len(kinds) != 1 or (kinds == ["cell"] and self.to_state is None and self.segment is None):
            raise InputError(
                "Give --from and --to for a matrix cell, or --entity for one obligor's history. "
                "--segment alone traces a whole segment, and --weak-spot the defaults of a weak spot. "
                "--vintage traces a vintage, and --from-stage with --to-stage a transfer between stages. "
                "--at-stake lists the obligors behind the money at stake."
            )
        if kinds == ["stake"] and any(of_cohorts):
            raise InputError("The money at stake is that of the latest book, which has no cohorts.")
        if kinds[0] in ("vintage", "transfer") and any(of_cohorts):
            raise InputError("Vintages and stages have no cohorts. Narrow them with --months-on-book or --period-end.")
        return kinds[0]


def require_known(db: DuckDBPyConnection, question: Question) -> None:
    if question.portfolio is not None:
        one_of("portfolio", question.portfolio, column(db, "select portfolio from portfolios"))
    if question.rater is not None:
        one_of("rater", question.rater, column(db, "select distinct rater from raters"))


def cell_of(db: DuckDBPyConnection, question: Question, is_whole: bool = False) -> Cell:
    """With `is_whole`, all the cells of the matrix as one."""
    settings = Settings.model_validate_json(stated_settings(db))
    portfolio, rater = rater_of(db, question, settings)
    scale, own = settings.scale_of(portfolio), settings.portfolios[portfolio]
    starts, ends = states_of(scale, question)
    start, end = question.from_grade, question.to_state
    if end is None and (own.is_counted or own.is_sample or not scale.is_graded):
        end = "DEFAULT"
    # A segment may be traced whole.
    if start is not None or not (is_whole or question.segment is not None):
        start = _state("from", start, list(starts), scale)
    end = end and _state("to", end, list(ends), scale)
    is_default = end == "DEFAULT" and question.convention == "regulatory"
    months, cohorts, has_moves = _cohorts(db, portfolio, rater, question, is_default)
    return Cell(
        portfolio=portfolio,
        rater=rater,
        convention=question.convention,
        horizon_months=months,
        name=f"from {start or 'any grade'} to {end or 'any state'}",
        from_grades=starts[start] if start else list(chain(*starts.values())),
        to_states=ends[end] if end else list(chain(*ends.values())),
        cohorts=cohorts,
        has_moves=has_moves,
        is_counted=own.is_counted,
        has_later_flags=bool(own.columns.defaults_later),
        segment=segment_of(db, portfolio, question),
        is_by_exposure=question.by == "exposure",
        has_any_end=not end,
    )


def states_of(scale: Scale, question: Question) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    """The rows and the columns of the matrix, each with its grades."""
    groups = _groups(scale, question.grouping)
    performing = {name: grades for name, grades in groups.items() if grades[0] in scale.grades}
    starts = groups if question.convention == "snapshot" else performing
    return starts, starts | {outcome: [outcome] for outcome in OUTCOMES[question.convention]}


def rater_of(db: DuckDBPyConnection, question: Question, settings: Settings) -> tuple[str, str]:
    every = db.execute("select portfolio, rater from raters").fetchall()
    if not (raters := [pair for pair in every if settings.portfolios[pair[0]].horizons]):
        raise InputError("Every portfolio here has counts by grade, with no obligors behind them.")
    with_rater = {portfolio for portfolio, rater in raters if rater == question.rater and not question.portfolio}
    portfolio = one_of("portfolio", question.portfolio, list(with_rater or {portfolio for portfolio, _ in raters}))
    return portfolio, one_of("rater", question.rater, [rater for own, rater in raters if own == portfolio])


def segment_of(db: DuckDBPyConnection, portfolio: str, question: Question) -> Segment | None:
    if question.segment is None and question.segment_type is None:
        return None
    query = "select segment_type, segment, list(segment_set) from segment_sets where portfolio = ? group by all"
    if not (segments := [Segment(*row) for row in db.execute(query, [portfolio]).fetchall()]):
        raise InputError(f'--segment: this build has no segments for the obligors of "{portfolio}".')
    if not question.segment_type:
        one_of("segment", question.segment, list({own.value for own in segments}))
    with_value = {own.type for own in segments if own.value == question.segment and not question.segment_type}
    kind = one_of("segment-type", question.segment_type, list(with_value or {own.type for own in segments}))
    by_value = {own.value: own for own in segments if own.type == kind}
    return by_value[one_of("segment", question.segment, list(by_value))]


def _groups(scale: Scale, grouping: str | None) -> dict[str, list[str]]:
    """The grades in each row of the matrix."""
    if grouping is None:
        return {grade: [grade] for grade in scale.ranks}
    if not scale.groupings:
        raise InputError(f'--grouping: the scale "{scale.name}" has no groupings.')
    groups: dict[str, list[str]] = {}
    for grade, group in scale.groups(one_of("grouping", grouping, list(scale.groupings))).items():
        groups.setdefault(group, []).append(grade)
    return groups


def _state(option: str, label: str | None, choices: list[str], scale: Scale) -> str:
    if label is not None:
        read = scale.read(label)
        outcome = "DEFAULT" if read in scale.defaults else "EXIT" if read in scale.exits else label.upper()
        label = next((meaning for meaning in (label, read, outcome) if meaning in choices), label)
    return one_of(option, label, choices, in_order=True)


def _cohorts(
    db: DuckDBPyConnection, portfolio: str, rater: str, question: Question, is_default: bool
) -> tuple[int, dict[date, date], bool]:
    """The horizon, each chosen cohort's first and last day, and whether they have a matrix."""
    if not (cohorts := db.execute(sql(__file__, "cohorts"), [portfolio, rater]).fetchall()):
        raise InputError(f'"{rater}" has no cohort: its history is too short for any horizon.')
    horizons = list(dict.fromkeys(str(row[0]) for row in cohorts))
    stated = "12" if question.horizon is None and "12" in horizons else question.horizon
    months = int(one_of("horizon", None if stated is None else str(stated), horizons, in_order=True))
    followed = [row[1:] for row in cohorts if row[0] == months and question.phase in ("all", row[-1])]
    if not followed:
        raise InputError(
            f"No cohort of {months} months ends in a {question.phase}. Phases need 12 months and an economy."
        )
    is_snapshot = question.convention == "snapshot"
    in_matrix = {day: end for day, end, moves, defaults, _ in followed if moves and (defaults or is_snapshot)}
    ends = in_matrix | {day: end for day, end, _, defaults, _ in followed if defaults and is_default}
    if not (days := sorted(ends)):
        shown = "--to DEFAULT" if any(defaults for *_, defaults, _ in followed) else "--convention snapshot"
        raise InputError(f'At {months} months, the rows of "{rater}" show only what {shown} gives.')
    if question.cohort is None:
        return months, _within(in_matrix or ends, question), bool(in_matrix)
    if question.cohort_from or question.cohort_to:
        raise InputError("Give --cohort for one cohort, or --cohort-from and --cohort-to for several, but not both.")
    # A year or a month stands for the last cohort date in it.
    if not (named := [day for day in days if question.cohort in (f"{day}", f"{day:%Y-%m}", f"{day:%Y}")]):
        raise InputError(f'--cohort "{question.cohort}" is not a cohort date. They run from {days[0]} to {days[-1]}.')
    return months, {named[-1]: ends[named[-1]]}, named[-1] in in_matrix


def _within(cohorts: dict[date, date], question: Question) -> dict[date, date]:
    """Those from --cohort-from to --cohort-to. A year or a month is included whole."""
    first, last = question.cohort_from or "", question.cohort_to or ""
    for option, stated in [("cohort-from", first), ("cohort-to", last)]:
        if stated and not re.fullmatch(r"\d{4}(-(0[1-9]|1[0-2])(-(0[1-9]|[12]\d|3[01]))?)?", stated):
            raise InputError(f'--{option} "{stated}" is not a date, a month or a year, such as 2019-12-31 or 2019.')
    if chosen := {day: end for day, end in cohorts.items() if first <= str(day) and str(day)[: len(last)] <= last}:
        return chosen
    raise InputError(
        f"No cohort lies within --cohort-from and --cohort-to. They run from {min(cohorts)} to {max(cohorts)}."
    )


def one_of(option: str, stated: str | None, choices: Sequence[str], in_order: bool = False) -> str:
    listed = quoted(choices if in_order else sorted(choices))
    if stated is None and len(choices) > 1:
        raise InputError(f"Give --{option}: one of {listed}.")
    if stated is not None and stated not in choices:
        raise InputError(f'--{option} "{stated}" is not one of {listed}.{did_you_mean(stated, choices)}')
    return choices[0] if stated is None else stated


def column(db: DuckDBPyConnection, query: str, *parameters: object) -> list[Any]:
    return [value for (value,) in db.execute(query, parameters).fetchall()]
