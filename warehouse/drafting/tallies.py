"""Drafts the tables whose rows count obligors: counts by grade, and transitions."""

import re
from collections import defaultdict

import pandas as pd

from warehouse.drafting import figures, headings
from warehouse.drafting.arrears import DAYS, draft_arrears
from warehouse.drafting.column import Column, count_combinations
from warehouse.drafting.defaults import marks
from warehouse.drafting.draft import Candidate, Draft
from warehouse.drafting.keys import Key, candidates, date_columns, draft_date, name_merit
from warehouse.drafting.moves import MOST_LABELS, days_pair, draft_moves, label_pair
from warehouse.drafting.panel import Panel
from warehouse.drafting.ratings import ladder_of
from warehouse.drafting.sample import Sample
from warehouse.drafting.scales import Evidence, draft_scale
from warehouse.drafting.tapes import loan_column
from warehouse.drafting.timing import SPACINGS, draft_cohort_date, draft_date_style
from warehouse.drafting.vocabularies import split
from warehouse.settings.scales import built_in
from warehouse.spelling import fold

_GRADE_IN_HEADING = re.compile(r"(?<![A-Z])(AAA|AA|A|BBB|BB|B|CCC|CC|C)[+-]?(?![A-Z])")


def draft_tallies(
    sample: Sample, draft: Draft, scale: Draft, top: Draft, rater: Column | None, keys: list[Key]
) -> bool:
    """False if the rows are not tallies. `keys` are the ways in which they could be obligors' histories instead."""
    dates = date_columns(sample)
    taken = {name for own in dates for name in own.parts or [own.name]} | {rater.name if rater else ""}
    free = [own for own in sample.columns if own.name not in taken]
    labelled = [own for own in free if own.distinct <= MOST_LABELS and own.flags is None and _is_rating(own)]
    pair = [] if _families([own for own in free if own.is_whole]) else label_pair(free)
    if pair and {*labelled} < {*pair} and _is_a_table_of_moves(pair, dates, free):
        labelled = pair
    wholes = [own for own in free if own.is_whole and own.numbers.min() >= 0 and own not in labelled]
    if any(key.coherence > 0.4 and key.entity.distinct > MOST_LABELS for key in keys):
        return False
    counts = _matrix(draft, labelled, free)
    if counts is None and dates and not labelled:
        counts = _across(draft, wholes)
    # A tally has a row for each grade, so nothing else tells its rows apart.
    ids = [key.entity for key in keys if not key.further and key.uniqueness > 0.97 and key.entity not in labelled]
    if counts is None and all(own.is_numeric and (name_merit(own) <= 0 or own.says(headings.COUNT)) for own in ids):
        counts = _down(draft, dates, labelled, wholes, free)
    if counts is None:
        return not any(name_merit(own.entity) > 0 for own in keys) and _one_move_a_row(
            sample, draft, scale, top, dates, free
        )
    if rater:
        draft.values["columns.rater"] = rater.name
    _draft_dates(draft, top, dates)
    cuts = [own.name for own in free if own.name not in draft.columns and not own.is_numeric and 1 < own.distinct <= 30]
    if cuts and "columns.entity" not in draft.values:
        draft.guess("segments", cuts, "These tell apart the counts of one date and grade, which are added up.")
    rating = (
        sample[draft.values["columns.rating"]]
        if "columns.rating" in draft.values
        else Column("", pd.Series(counts.index))
    )
    draft_scale(draft, scale, ladder_of(rating, counts), counts, _evidence(sample, draft, rating))
    return True


def _is_a_table_of_moves(pair: list[Column], dates: list[Column], free: list[Column]) -> bool:
    """Whether few rows share their two labels and date, and another column could count."""
    rows = len(pair[0].values)
    return count_combinations(*pair, *dates[:1]) >= rows / 3 and any(own.is_whole for own in free if own not in pair)


def _one_move_a_row(
    sample: Sample, draft: Draft, scale: Draft, top: Draft, dates: list[Column], free: list[Column]
) -> bool:
    """For a table without histories or outcomes, in which each row has a state before and after."""
    days = days_pair(free)
    pair = days or label_pair(free)
    if len(pair) < 2 or any(own.is_named and own.column not in pair for own in marks(sample, draft)):
        return False
    if not draft_moves(draft, pair, is_sure=bool(days) or all(map(_is_rating, pair))):
        return False
    if (loan := loan_column(sample.without(pair))) and name_merit(loan) > 0:
        draft.guess("columns.entity", loan.name, "No value of it repeats.")
    figures.draft_exposure(sample, draft)
    _draft_dates(draft, top, dates)
    if days:
        draft_arrears(draft, scale, pair[0], DAYS)
    else:
        counts, start = pair[0].counts.add(pair[1].counts, fill_value=0), sample[draft.values["columns.rating"]]
        draft_scale(draft, scale, ladder_of(start, counts), counts, _evidence(sample, draft, start))
    return True


def _is_rating(column: Column) -> bool:
    ladder = ladder_of(column, column.counts)
    is_named = column.says(headings.RATING, headings.WEAK_RATING) or column.words in ("from", "to")
    return is_named or bool(ladder and (ladder.source or (not column.is_numeric and name_merit(column) <= 0)))


def _matrix(draft: Draft, labelled: list[Column], free: list[Column]) -> pd.Series | None:
    """A row for each starting grade, and a column for each end. Returns the labels."""
    for start in labelled:
        grades = set(map(fold, start.counts.index))
        ends = [own for own in free if own is not start and own.is_numeric and own.is_whole]
        ends = [
            own
            for own in ends
            if fold(own.name) in grades or not split(pd.Series({own.name: 1})).grades or own.name == "D"
        ]
        if len(ends) >= max(len(grades), 2):
            draft.guess("history", "transitions", "The rows count moves from each grade.")
            draft.values |= {"columns.rating": start.name, "count_columns": {own.name: own.name for own in ends}}
            return start.counts.add(pd.Series({own.name: 1 for own in ends}), fill_value=0)
    return None


def _families(wholes: list[Column]) -> dict[str, dict[str, Column]]:
    """The sets of three or more columns whose headings differ only in a grade, by the rest of the heading."""
    families: dict[str, dict[str, Column]] = defaultdict(dict)
    for column in wholes:
        if (grade := _GRADE_IN_HEADING.search(column.name)) and grade[0] in built_in("agency").ranks:
            families[column.name.replace(grade[0], "", 1)][grade[0]] = column
    return {rest: family for rest, family in families.items() if len(family) > 2}


def _across(draft: Draft, wholes: list[Column]) -> pd.Series | None:
    """A row for each date, and a column named by each grade. A second, smaller set holds the defaults."""
    families = _families(wholes)
    sizes = {rest: sum(own.numbers.sum() for own in family.values()) for rest, family in families.items()}
    if not sizes:
        return None
    largest = families[max(sizes, key=sizes.__getitem__)]
    draft.guess("history", "counts", "The rows count obligors by grade.")
    names = {grade: own.name for grade, own in largest.items()}
    draft.guess("count_columns", names, "Of the columns named by grade, these hold the largest numbers.")
    for rest, family in families.items():
        if family is not largest and family.keys() == largest.keys() and re.search("def", rest, re.IGNORECASE):
            draft.values["default_columns"] = {grade: own.name for grade, own in family.items()}
    return pd.Series(1, list(largest))


def _down(
    draft: Draft, dates: list[Column], labelled: list[Column], wholes: list[Column], free: list[Column]
) -> pd.Series | None:
    """A row for each grade, or for each move, with a column that counts."""
    named = [own for own in wholes if own.says(headings.COUNT) and not own.says(headings.DEFAULT, headings.ID)]
    has_ids = any(
        name_merit(own) > 1 or (not own.is_numeric and own.distinct > MOST_LABELS) for own in free if own not in named
    )
    pair = _from_and_to(labelled)
    rows = len(free[0].values) if free else 0
    cuts = [own for own in free if own not in labelled and not own.is_numeric and own.distinct <= 30]
    is_unique = bool(labelled and dates + labelled[1:]) and count_combinations(*dates[:1], *labelled[:2], *cuts) == rows
    could_count = is_unique and any(own.numbers.median() >= 5 for own in wholes)
    if has_ids or not labelled or not (named or could_count) or not (dates or pair):
        return None
    defaults = [own for own in wholes if own.says(headings.DEFAULT)]
    if len(named) == 1 or (pair and len(wholes) == 1):
        draft.guess("columns.count", (named or wholes)[0].name, "The rows count obligors.")
    else:
        offered = candidates("count", sorted(named or wholes, key=lambda own: -own.numbers.sum()))
        draft.choose("columns.count", "Which column counts the obligors?", offered)
    if pair:
        draft.values |= {"history": "transitions", "columns.rating": pair[0].name, "columns.to": pair[1].name}
        return pair[0].counts.add(pair[1].counts, fill_value=0)
    draft.values |= {"history": "counts", "columns.rating": labelled[0].name}
    if others := [own for own in wholes if own.name != draft.values["columns.count"] and own.numbers.sum() > 0]:
        if len(defaults) == 1:
            draft.values["columns.defaults"] = defaults[0].name
        else:
            offered = [*candidates("defaults", others), Candidate({}, "None does.")]
            draft.choose("columns.defaults", "Which column counts those of them who defaulted?", offered)
    return labelled[0].counts


def _from_and_to(labelled: list[Column]) -> tuple[Column, Column] | None:
    """Two columns on one scale. Defaults and exits are where moves end, and otherwise the names or the order tell."""
    if len(labelled) != 2 or len(labelled[0].counts.index.intersection(labelled[1].counts.index)) < 2:
        return None
    start, end = sorted(labelled, key=lambda own: (not own.says(headings.EARLIER), own.distinct))
    return start, end


def _draft_dates(draft: Draft, top: Draft, dates: list[Column]) -> None:
    horizons = [Candidate({"outcome_months": months}) for months in (12, 1, 3)]
    if not dates:
        draft_cohort_date(draft)
        draft.choose("outcome_months", "Over how many months do the rows count moves?", horizons)
        return
    column = draft_date(draft, dates)
    days = draft_date_style(draft, top, column).dropna()
    step = next(own for own in SPACINGS if ((days.dt.year * 12 + days.dt.month) % own).nunique() == 1)
    if step != 12 and draft.values["history"] == "counts":
        draft.guess("snapshot_every", SPACINGS[step], "From the dates.")
    has_outcomes = (
        draft.values["history"] == "transitions" or {"columns.defaults", "default_columns"} & draft.values.keys()
    )
    if has_outcomes and column.date_form == "year" and not column.parts:
        cell = column.in_sql
        during = {"derived.start": f"make_date({cell}::double::int - 1, 12, 31)", "columns.date": "start"}
        offered = [Candidate(during, "The year in which they moved or defaulted.")]
        offered.append(Candidate({"columns.date": column.name}, "The year at whose end they were counted."))
        draft.choose("columns.date", f'What does "{column.name}" name?', offered)
    if has_outcomes and days.nunique() == 1 and column.date_form != "year":
        words = f"The rows count moves from {days.iloc[0]:%Y-%m-%d} on. Over how many months?"
        draft.choose("outcome_months", words, horizons)
    elif has_outcomes and step != 12:
        offered = [Candidate({"outcome_months": months}) for months in (12, step)]
        draft.choose("outcome_months", "Over how many months do the rows count moves or defaults?", offered)


def _evidence(sample: Sample, draft: Draft, rating: Column) -> Evidence:
    """Each row's default rate stands in for a PD."""
    values, nothing = draft.values, pd.Series(False, rating.values.index)
    rates = pd.Series(float("nan"), rating.values.index)
    if "columns.defaults" in values:
        sums = [
            sample[values[f"columns.{role}"]].numbers.groupby(rating.values).transform("sum")
            for role in ("defaults", "count")
        ]
        rates = (sums[0] / sums[1]).clip(upper=0.99)
    has_others = values["history"] == "counts"
    return Evidence(rating.values, rates, nothing, nothing, Panel.of_strangers(nothing.index), has_others)
