"""Drafts one portfolio from a sample of its files, and from what the user has said."""

import pandas as pd

from warehouse.drafting import figures, headings, ratings, timing
from warehouse.drafting.across import draft_periods_across
from warehouse.drafting.arrears import arrears_bands, draft_arrears, last_performing
from warehouse.drafting.counts import draft_counts
from warehouse.drafting.defaults import MEANINGS, Mark, draft_defaults
from warehouse.drafting.disclosure import draft_disclosure, is_disclosure
from warehouse.drafting.draft import Candidate, Draft, Values, comment
from warehouse.drafting.histories import by_hidden_rater, draft_history
from warehouse.drafting.loans import draft_loans, loan_column
from warehouse.drafting.offers import offer_further_columns
from warehouse.drafting.panel import Panel, risk_z
from warehouse.drafting.registers import draft_registers
from warehouse.drafting.rows import COUNTS, HISTORY, settle_rows
from warehouse.drafting.sample import Sample
from warehouse.drafting.scales import Evidence, draft_scale
from warehouse.drafting.stages import draft_stage
from warehouse.drafting.table import NoHistoryError, Table
from warehouse.drafting.vocabularies import split
from warehouse.settings.scale import ScaleSettings
from warehouse.sources.dates import DateStyle


def draft_portfolio(name: str, sample: Sample, registers: list[Sample], said: Values) -> Draft:
    draft = Draft(name, dict(said))
    _draft_reading(sample, draft)
    if draft["date_format"] or draft["date_origin"]:
        sample = sample.in_style(DateStyle(draft["date_format"], draft["date_origin"]))
    table = Table(sample.deriving(draft.under("derived")), draft)
    if is_disclosure(sample):
        draft_disclosure(table)
    else:
        ratings.draft_long_term(table)
        table.sample = table.sample.keeping(draft["keep"]) if draft["keep"] else table.sample
        if not draft_periods_across(table):
            _draft_rows(table, registers)
    if any(key in ScaleSettings.model_fields for key in draft.values):
        draft.guess({"scale": draft["scale"] or name})
    return draft


def _draft_reading(sample: Sample, draft: Draft) -> None:
    draft.guess({"files": sample.names})
    if sample.size:
        draft.notes += comment(f"The counts above are of a sample: {len(sample):,} of the {sample.size:,} rows.")
    if sheets := sample.sheets:
        draft.guess({"sheets": sheets} if sheets[1:] else {"sheet": sheets[0]})
    if not sample.parts[0].options.header:
        draft.guess({"header": False}, "The first row is like the others, so the columns are known by their numbers.")
    if stated := {part.source.name: part.options.encoding for part in sample.parts if part.options.encoding}:
        likeliest = next(iter(stated.values())) if len(set(map(str, stated.values()))) == 1 else stated
        words = next((text for own in sample.columns for text in own.counts.index if not text.isascii()), "")
        offered = [Candidate({"encoding": likeliest}, f'It has "{words[:40]}".'), Candidate({"encoding": "cp1252"})]
        draft.choose("encoding", "The text is not Unicode. In which code page is it?", offered)


def _draft_rows(table: Table, registers: list[Sample]) -> None:
    draft, (kind, keys) = table.draft, settle_rows(table)
    if kind == COUNTS:
        draft_counts(table)
    elif kind == HISTORY:
        panel = draft_history(table, keys)
        draft_stage(table)
        _draft_risk(table, panel, registers, None)
    elif loans := draft_loans(table, bool(registers)):
        _draft_risk(table, loans[0], [], loans[1])
    else:
        table.fill("entity", loan_column(table.free), "Each has one row, so no move can be seen.")
        draft.settled |= {"history": "snapshots"} | {"columns.entity": draft["columns.entity"]}
        _draft_risk(table, draft_history(table, []), registers, None)


def _draft_ranking(table: Table, panel: Panel, outcome: Mark | None) -> None:
    """What is sure first, so that one question can settle the rest. A tape and a book with stages need no ranking."""
    is_optional = table["stage"] or table.draft["history"] == "loans"
    is_said = any(table[role] for role in figures.RANKING if table.is_settled(role))
    rating = ratings.fill_rating(table, panel)
    figures.draft_figure(table, "pd", headings.PD, "It is taken for a one-year PD.")
    figures.draft_figure(table, "score", headings.SCORE, "Its heading says so.")
    choices = ratings.rating_choices(table, panel)
    if any(table[role] for role in figures.RANKING):
        if not rating and not (is_said and not any(own.says(headings.RATING) for own in choices)):
            ratings.ask_rating(table, panel, is_needed=False)
    elif not is_optional:
        figures.ask_ranking(table, choices, outcome.is_set if outcome else pd.Series(False, panel.days.index))
        if not any(table[role] for role in figures.RANKING):
            raise NoHistoryError(table.sample, "the rating, a PD or a score")
    elif not ratings.ask_rating(table, panel, is_needed=False) and outcome:
        labels = (own for own in choices if not own.is_numeric and own.share(lambda text: len(text) <= 3) == 1)
        ranking = [own for own in labels if abs(risk_z(own.values.rank(method="dense"), outcome.is_set)) > 3]
        table.ask("rating", "Which column holds the grade at origination?", ranking, "None does.")


def _draft_risk(table: Table, panel: Panel, registers: list[Sample], outcome: Mark | None) -> None:
    """The rating, the figures, the defaults and the scale, each of which is evidence for the next.

    `outcome` has the defaults of a table with one row a loan.
    """
    draft = table.draft
    _draft_ranking(table, panel, outcome)
    pds, rating, score = figures.draft_pd_unit(table), table["rating"], table["score"]
    figures.draft_exposure(table)
    panel = by_hidden_rater(table, panel, rating) if rating else panel
    bands = arrears_bands(rating, panel) if rating else None
    labels = rating.values if rating else pd.Series(None, pds.index, "str")
    counts = table.sample.labels(rating) if rating and not bands else pd.Series(dtype=int)
    ladder = ratings.ladder_of(rating, counts) if rating and not bands else None
    ranks = ladder.ranks(labels) if ladder else rating.numbers if rating and bands else pds
    by_label = labels.isin((ladder or split(counts)).defaults) | (ranks > last_performing(bands) if bands else False)

    in_default = defaults_next = pd.Series(False, pds.index)
    if outcome:
        defaults_next = outcome.is_set
    else:
        first_days = draft_registers(table, registers)
        mark = draft_defaults(table, panel, ranks if ranks.notna().any() or not score else score.numbers, by_label)
        timing.draft_horizons(draft, panel.days, bool(bands or (ladder and "arrears" in ladder.source)))
        in_default = mark.is_set if mark and table["in_default"] else in_default
        defaults_next = mark.is_set if mark and table["defaults_later"] else defaults_next
        for days in [first_days, *([mark.column.days] if mark and mark.is_date else [])]:
            defaults_next = defaults_next | (days - panel.days).dt.days.between(1, 366)
    if rating and bands:
        draft_arrears(draft, rating, bands)
    elif rating:
        has_others = bool(draft["default_files"] or any(table[role] for role in (*MEANINGS, "stage")))
        evidence = Evidence(labels, pds, in_default, defaults_next, panel, has_others)
        draft_scale(draft, ladder, counts, evidence)
    is_bad = defaults_next | panel.following(in_default | by_label).eq(True)
    figures.draft_score(table, is_bad, ranks if ladder and ladder.source else pds)
    if draft["history"] == "sample":
        figures.draft_weight(table)
    offer_further_columns(table)
