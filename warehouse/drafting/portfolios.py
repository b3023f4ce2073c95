"""Drafts one portfolio from a sample of its files."""

import numpy as np
import pandas as pd

from warehouse.drafting import figures, headings, keys, timing
from warehouse.drafting.across import draft_periods_across
from warehouse.drafting.arrears import arrears_bands, draft_arrears, last_performing
from warehouse.drafting.column import Column
from warehouse.drafting.defaults import Book, Mark, draft_defaults, marks
from warehouse.drafting.disclosure import draft_disclosure, is_disclosure
from warehouse.drafting.draft import Candidate, Draft
from warehouse.drafting.panel import Panel
from warehouse.drafting.ratings import draft_rating, ladder_of, without_short_term
from warehouse.drafting.registers import draft_registers
from warehouse.drafting.sample import Sample
from warehouse.drafting.scales import Evidence, draft_scale
from warehouse.drafting.tallies import draft_tallies
from warehouse.drafting.vocabularies import split
from warehouse.errors import InputError, quoted

MOST_SEGMENT_VALUES = 30


class NoHistoryError(InputError):
    def __init__(self, sample: Sample, lacking: str) -> None:
        where = sample.names[0] + "".join(f' (sheet "{sheet}")' for sheet in sample.sheets[:1])
        super().__init__(
            f"{where} does not look like a rating history: no column was found for {lacking}. "
            f"It has {quoted(sample.rows.columns)}. If it is one, start from a recipe in docs/guide.md."
        )


def draft_portfolio(name: str, sample: Sample, registers: list[Sample], top: Draft) -> list[Draft]:
    """Its scale, unless a built-in one fits as it is, and then the portfolio."""
    draft, scale = Draft(f"portfolios.{name}", top.ask, {"files": sample.names}), Draft(f"scales.{name}", top.ask)
    _draft_reading(sample, draft)
    if is_disclosure(sample):
        draft_disclosure(sample, draft)
        timing.draft_date_style(draft, top, sample[draft.values["columns.date"]])
    elif not draft_periods_across(sample, draft, scale):
        sample = without_short_term(sample, draft)
        rater = keys.rater_column(sample)
        found = keys.likely_keys(sample, rater)
        if not draft_tallies(sample, draft, scale, top, rater, found):
            panel = (
                _draft_histories(sample, draft, top, found) if found else _draft_single_rows(sample, draft, top, rater)
            )
            _draft_risk(sample, draft, scale, panel, registers)
            _offer_segments(sample, draft)
    return [scale, draft] if scale.values else [draft]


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
    ids = [own for own in sample.columns if own not in dates and own.filled > 0.9 and not own.is_fractional]
    ids = sorted(
        (own for own in ids if own.flags is None),
        key=lambda own: (-keys.name_merit(own), own.is_numeric, -own.distinct),
    )
    unique = [
        own for own in ids if own.distinct == len(sample.rows) and (keys.name_merit(own) > 0 or not own.is_numeric)
    ]
    is_sample = any(not mark.is_date for mark in marks(sample, draft))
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
    return strangers if days is None else Panel(strangers.obligors, days)


def _draft_risk(sample: Sample, draft: Draft, scale: Draft, panel: Panel, registers: list[Sample]) -> None:
    """The rating, the figures, the defaults and the scale, each of which is evidence for the next."""
    has_figures = any(figures.named_figures(sample, draft, own) for own in (headings.PD, headings.SCORE))
    rating, unknown = draft_rating(sample, draft, panel, has_figures), pd.Series(np.nan, sample.rows.index)
    bands = arrears_bands(rating, panel) if rating else None
    counts = sample.labels(rating) if rating and not bands else None
    ladder = ladder_of(rating, counts) if rating and counts is not None else None
    ranks = ladder.ranks(rating.values) if rating and ladder else rating.numbers if rating and bands else None
    pds = figures.draft_pd(sample, draft, ranks)
    score = figures.draft_score(sample, draft, is_needed=not rating and pds.isna().all())
    if not (rating or score or pds.notna().any()):
        raise NoHistoryError(sample, "the rating, a PD or a score")
    figures.draft_exposure(sample, draft)

    labels = rating.values if rating else unknown
    by_label = labels.isin((ladder or split(counts)).defaults) if counts is not None else pd.Series(False, labels.index)
    by_label |= rating.numbers > last_performing(bands) if rating and bands else False
    risk = ranks if ranks is not None else pds if pds.notna().any() or not score else score.numbers
    book = Book(panel, risk, by_label | (pds >= 0.999) | (labels.isna() & bool(rating)), bool(by_label.any()))
    first_days = draft_registers(sample, draft, registers if draft.values["history"] != "sample" else [])
    mark = draft_defaults(draft, marks(sample, draft), book, is_needed="default_files" not in draft.values)
    if draft.values["history"] == "sample":
        _draft_outcome_months(sample, draft, mark)
    else:
        timing.draft_horizons(draft, panel.days, bool(bands or (ladder and "arrears" in ladder.source)))

    nobody = pd.Series(False, labels.index)
    in_default = mark.is_set if mark and "columns.in_default" in draft.values else nobody
    defaults_next = mark.is_set if mark and "columns.defaults_later" in draft.values else nobody
    for days in [first_days, *([mark.column.days] if mark and mark.is_date else [])]:
        defaults_next = defaults_next | (days - panel.days).dt.days.between(1, 366)
    if rating and bands:
        draft_arrears(draft, scale, rating, bands)
    elif counts is not None:
        has_others = bool(mark) or "default_files" in draft.values
        draft_scale(draft, scale, ladder, counts, Evidence(labels, pds, in_default, defaults_next, panel, has_others))
    if score:
        is_bad = defaults_next | panel.following(in_default | by_label).eq(True)
        figures.draft_score_direction(draft, score, is_bad, ranks if ladder and ladder.source else pds)


def _draft_outcome_months(sample: Sample, draft: Draft, mark: Mark | None) -> None:
    if not mark:
        raise NoHistoryError(sample, "an obligor who appears twice, nor for an outcome")
    if not mark.column.says(headings.DEFAULT_LATER):
        offered = [Candidate({"outcome_months": months}) for months in (12, 24, 36, 60)]
        draft.choose("outcome_months", f'Over how many months does "{mark.column.name}" record defaults?', offered)


def _offer_segments(sample: Sample, draft: Draft) -> None:
    others = [own for own in sample.columns if own.name not in draft.columns and not own.date_styles]
    few = [
        own for own in others if 1 < own.distinct <= MOST_SEGMENT_VALUES and not own.is_numeric and own.flags is None
    ]
    if names := [own.name for own in few if keys.name_merit(own) < 3 and own.name not in draft.values.get("keep", {})]:
        draft.offer("Columns that the results could be cut by:", {"segments": names})
