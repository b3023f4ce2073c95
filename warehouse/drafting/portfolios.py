"""Drafts one portfolio from a sample of its files."""

import numpy as np
import pandas as pd

from warehouse.drafting import figures, headings, keys, stages, tapes, timing
from warehouse.drafting.across import draft_periods_across
from warehouse.drafting.arrears import arrears_bands, draft_arrears, last_performing
from warehouse.drafting.column import Column, combinations
from warehouse.drafting.defaults import Book, Mark, draft_defaults, marks, stated_mark
from warehouse.drafting.disclosure import draft_disclosure, is_disclosure
from warehouse.drafting.draft import Candidate, Draft, Values
from warehouse.drafting.offers import offer_further_columns
from warehouse.drafting.panel import Panel
from warehouse.drafting.ratings import draft_rating, ladder_of, without_short_term
from warehouse.drafting.registers import draft_registers
from warehouse.drafting.sample import Sample
from warehouse.drafting.scales import Evidence, draft_scale
from warehouse.drafting.tallies import draft_tallies
from warehouse.drafting.vocabularies import split
from warehouse.errors import InputError, quoted
from warehouse.settings.base import as_list
from warehouse.settings.scale import ScaleSettings


class NoHistoryError(InputError):
    def __init__(self, sample: Sample, lacking: str) -> None:
        where = sample.names[0] + "".join(f' (sheet "{sheet}")' for sheet in sample.sheets[:1])
        super().__init__(
            f"{where} does not look like a rating history: no column was found for {lacking}. "
            f"It has {quoted(sample.rows.columns)}. If it is one, start from docs/reference/recipes.md."
        )


def draft_portfolio(name: str, sample: Sample, registers: list[Sample], top: Draft, said: Values) -> list[Draft]:
    """Its scale, unless a built-in one fits as it is, and then the portfolio. `said` has the user's own settings."""
    of_scale = {key: own for key, own in said.items() if key.partition(".")[0] in ScaleSettings.model_fields}
    of_portfolio = {key: own for key, own in said.items() if key not in of_scale}
    draft = Draft(f"portfolios.{name}", top.ask, {"files": sample.names}, stated=of_portfolio)
    scale = Draft(f"scales.{name}", top.ask, stated=of_scale)
    if sample.size:
        draft.remarks.append(f"The counts below are of a sample: {len(sample.rows):,} of the {sample.size:,} rows.")
    _draft_reading(sample, draft)
    if is_disclosure(sample):
        draft_disclosure(sample, draft)
        timing.draft_date_style(draft, top, sample[draft.values["columns.date"]])
    elif not draft_periods_across(sample, draft, scale):
        _draft_rows(without_short_term(sample, draft), draft, scale, top, registers)
    draft.finish()
    scale.finish()
    if scale.values and "scale" not in draft.values:
        draft.values["scale"] = scale.title.removeprefix("scales.")
    return [scale, draft] if scale.values else [draft]


def _draft_rows(sample: Sample, draft: Draft, scale: Draft, top: Draft, registers: list[Sample]) -> None:
    """For a table with its dates down a column, or in its files' names."""
    rater = keys.stated(sample, draft, "rater") or keys.rater_column(sample)
    found, history = keys.likely_keys(sample, draft, rater), draft.settled.get("history")
    if not (found or tapes.loan_column(sample)) and (dated := sample.dated_by_name()):
        found = keys.likely_keys(sample := dated, draft, rater)
    is_named = bool(found and "columns.entity" in draft.settled)
    if (history in ("counts", "transitions") or not (history or is_named)) and draft_tallies(
        sample, draft, scale, top, rater, found
    ):
        return
    is_loans = history in ("loans", "sample") or (not (history or is_named) and tapes.has_one_row_a_loan(sample, found))
    if is_loans and history != "sample" and not rater and (tape := tapes.draft_tape(sample, draft, top)):
        _draft_loans(sample, draft, scale, *tape)
    elif found and not is_loans:
        _draft_book(sample, draft, scale, _draft_histories(sample, draft, top, found), registers)
    else:
        _draft_book(sample, draft, scale, _draft_single_rows(sample, draft, top, rater), registers)


def _draft_loans(sample: Sample, draft: Draft, scale: Draft, days: pd.Series, default: Mark) -> None:
    sample = sample.without(tapes.outcomes(sample, default.is_set))
    panel = Panel(Panel.of_strangers(sample.rows.index).obligors, days)
    tapes.draft_amount(sample, draft)
    _draft_risk(sample, draft, scale, panel, [], default)
    offer_further_columns(sample, draft, panel)


def _draft_book(sample: Sample, draft: Draft, scale: Draft, panel: Panel, registers: list[Sample]) -> None:
    can_be_staged = draft.values["history"] == "snapshots" and "columns.rater" not in draft.values
    staged = stages.stage_columns(sample) if can_be_staged else []
    staged = list(filter(None, [keys.stated(sample, draft, "stage")])) or staged
    staged = [own for own in staged if own.name != draft.settled.get("columns.rating")]
    mark = _draft_risk(sample.without(staged), draft, scale, panel, registers, is_staged=bool(staged))
    if staged:
        stages.draft_stage(sample, draft, staged[0])
    if mark and draft.values["history"] == "sample":
        sample = sample.without([mark.column, *tapes.outcomes(sample, mark.is_set)])
    offer_further_columns(sample, draft, panel)


def _draft_reading(sample: Sample, draft: Draft) -> None:
    if sheets := sample.sheets:
        draft.values["sheets" if sheets[1:] else "sheet"] = sheets if sheets[1:] else sheets[0]
    if not sample.parts[0].options.header:
        draft.guess("header", False, "The first row is like the others, so the columns are known by their numbers.")
    if stated := {part.source.name: part.options.encoding for part in sample.parts if part.options.encoding}:
        likeliest = next(iter(stated.values())) if len(set(stated.values())) == 1 else stated
        words = next((text for own in sample.columns for text in own.counts.index if not text.isascii()), "")
        offered = [
            Candidate({"encoding": likeliest}, f'It then has "{words[:40]}".'),
            Candidate({"encoding": "cp1252"}),
        ]
        draft.choose("encoding", "The text is not Unicode. In which code page is it?", offered)


def _draft_histories(sample: Sample, draft: Draft, top: Draft, found: list[keys.Key]) -> Panel:
    panel, date = keys.draft_key(sample, draft, found)
    panel = Panel(panel.obligors, timing.draft_date_style(draft, top, date))
    # A row that records a default may stand between two snapshots.
    is_listed = pd.Series(True, sample.rows.index)
    for column in (own for own in sample.columns if own.distinct <= 100 and not own.is_fractional):
        is_listed &= ~column.values.isin([*split(column.counts).defaults, *["D"] * ("E" not in column.counts)])
    timing.draft_history(draft, panel, is_listed if is_listed.mean() > 0.7 else is_listed | True)
    if draft.values["history"] == "events":
        timing.draft_until(sample, draft, panel, date)
    else:
        keys.draft_owner(sample, draft)
    return panel


def _draft_single_rows(sample: Sample, draft: Draft, top: Draft, rater: Column | None) -> Panel:
    """For a table in which nobody seems to appear twice. With outcomes, that is a sample."""
    dates = [own for own in keys.date_columns(sample) if not own.says(headings.DEFAULT)]
    dates = [date] if (date := keys.stated(sample, draft, "date")) and date.date_styles else dates
    dates = [] if "cohort_date" in draft.settled else dates
    ids = [own for own in sample.columns if own not in dates and own.filled > 0.9 and not own.is_fractional]
    ids = sorted(
        (own for own in ids if own.flags is None),
        key=lambda own: (-keys.name_merit(own), own.is_numeric, -own.distinct),
    )
    unique = [
        own for own in ids if own.distinct == len(sample.rows) and (keys.name_merit(own) > 0 or not own.is_numeric)
    ]
    is_sample = "columns.defaults_later" in draft.settled or any(not own.is_date for own in marks(sample, draft))
    if not is_sample and not (dates and ids):
        raise NoHistoryError(sample, "the date, or for an outcome" if ids else "the obligor")
    draft.values["history"] = "sample" if is_sample else "events"
    recurring = [
        own for own in ids if dates and 0.02 * len(sample.rows) < own.distinct < len(sample.rows) and own.distinct > 30
    ]
    if unique and not (recurring and not is_sample):
        draft.guess("columns.entity", unique[0].name, "Each has one row, so no move can be seen.")
    elif not is_sample:
        draft.choose("columns.entity", "Which column names the obligor?", keys.candidates("entity", ids[:5]))
    if rater:
        draft.values["columns.rater"] = rater.name
    days = timing.draft_date_style(draft, top, keys.draft_date(draft, dates)) if dates else None
    if days is None:
        timing.draft_cohort_date(draft)
    strangers = Panel.of_strangers(sample.rows.index)
    entity = sample.named(draft.values.get("columns.entity"))
    if days is not None and entity and not is_sample and (panel := Panel(combinations(entity, rater), days)).repeats:
        timing.draft_history(draft, panel, pd.Series(True, sample.rows.index))
        return panel
    return strangers if days is None else Panel(strangers.obligors, days)


def _rating(sample: Sample, draft: Draft, panel: Panel, is_optional: bool) -> Column | None:
    if draft.values["history"] == "sample":
        # How a loan ended was not known on the day of issue.
        statuses = (own.column for own in marks(sample, draft) if own.expression)
        sample = sample.without([own for own in statuses if not own.says(headings.RATING)])
    has_figures = any(figures.named_figures(sample, draft, own) for own in (headings.PD, headings.SCORE))
    return draft_rating(sample, draft, panel, has_figures or is_optional)


def _draft_risk(
    sample: Sample,
    draft: Draft,
    scale: Draft,
    panel: Panel,
    registers: list[Sample],
    of_tape: Mark | None = None,
    is_staged: bool = False,
) -> Mark | None:
    """The rating, the figures, the defaults and the scale, each of which is evidence for the next.

    Returns the column of defaults. A tape comes with its own, and like a book with stages needs no rating.
    """
    is_optional = bool(of_tape or is_staged)
    unknown = pd.Series(np.nan, sample.rows.index)
    cuts = {*as_list(draft.settled.get("segments", [])), *as_list(draft.settled.get("risk_drivers", []))}
    cuts -= {draft.settled.get("columns.rating")}
    uncut = sample.without([own for own in sample.columns if own.name in cuts]) if of_tape and cuts else sample
    rating = (
        tapes.draft_grade(uncut, draft, panel, of_tape.is_set) if of_tape else _rating(sample, draft, panel, is_staged)
    )
    panel = _by_hidden_rater(sample, draft, panel, rating) if rating else panel
    bands = arrears_bands(rating, panel) if rating else None
    counts = sample.labels(rating) if rating and not bands else None
    ladder = ladder_of(rating, counts) if rating and counts is not None else None
    ranks = ladder.ranks(rating.values) if rating and ladder else rating.numbers if rating and bands else None
    pds = figures.draft_pd(sample, draft, ranks)
    score = figures.draft_score(sample, draft, is_needed=not (rating or is_optional) and pds.isna().all())
    if not (rating or score or pds.notna().any() or is_optional):
        raise NoHistoryError(sample, "the rating, a PD or a score")
    if not of_tape:
        figures.draft_exposure(sample, draft)

    labels = rating.values if rating else unknown
    by_label = labels.isin((ladder or split(counts)).defaults) if counts is not None else pd.Series(False, labels.index)
    by_label |= rating.numbers > last_performing(bands) if rating and bands else False
    risk = ranks if ranks is not None else pds if pds.notna().any() or not score else score.numbers
    book = Book(panel, risk, by_label | (pds >= 0.999) | (labels.isna() & bool(rating)), bool(by_label.any()))
    first_days = draft_registers(sample, draft, registers if draft.values["history"] != "sample" else [])
    is_needed = "default_files" not in draft.values and not is_staged
    mark = of_tape or stated_mark(sample, draft) or draft_defaults(draft, marks(sample, draft), book, is_needed)
    if draft.values["history"] == "sample":
        _draft_outcome_months(sample, draft, mark)
    elif not of_tape:
        timing.draft_horizons(draft, panel.days, bool(bands or (ladder and "arrears" in ladder.source)))

    nobody = pd.Series(False, labels.index)
    in_default = mark.is_set if mark and "columns.in_default" in draft.values else nobody
    defaults_next = mark.is_set if mark and (of_tape or "columns.defaults_later" in draft.values) else nobody
    for days in [first_days, *([mark.column.days] if mark and mark.is_date else [])]:
        defaults_next = defaults_next | (days - panel.days).dt.days.between(1, 366)
    if rating and bands:
        draft_arrears(draft, scale, rating, bands)
    elif counts is not None:
        has_others = bool(mark) or "default_files" in draft.values or is_staged
        draft_scale(draft, scale, ladder, counts, Evidence(labels, pds, in_default, defaults_next, panel, has_others))
    if score:
        is_bad = defaults_next | panel.following(in_default | by_label).eq(True)
        figures.draft_score_direction(draft, score, is_bad, ranks if ladder and ladder.source else pds)
    return mark


def _by_hidden_rater(sample: Sample, draft: Draft, panel: Panel, rating: Column) -> Panel:
    """Asks about a column that seems to name the rater, and returns the histories of each rater if it does."""
    if "columns.rater" in draft.values or not (rater := keys.hidden_rater(sample, panel, rating, draft.columns)):
        return panel
    words = f'An obligor\'s rating changes mostly when "{rater.name}" does. Does that column name the rater?'
    if not draft.choose("columns.rater", words, [*keys.candidates("rater", [rater]), Candidate({}, "It does not.")]):
        return panel
    return Panel(panel.obligors * (rater.distinct + 1) + rater.codes, panel.days)


def _draft_outcome_months(sample: Sample, draft: Draft, mark: Mark | None) -> None:
    if not mark:
        raise NoHistoryError(sample, "an obligor who appears twice, nor for an outcome")
    if not mark.column.says(headings.DEFAULT_LATER) and "columns.defaults_later" not in draft.settled:
        offered = [Candidate({"outcome_months": months}) for months in (12, 24, 36, 60)]
        draft.choose("outcome_months", f'Over how many months does "{mark.column.name}" record defaults?', offered)
