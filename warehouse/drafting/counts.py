"""Drafts the tables whose rows count obligors or their moves."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

import pandas as pd

from warehouse.drafting import figures, headings, timing
from warehouse.drafting.arrears import DAYS, draft_arrears, is_days_late
from warehouse.drafting.column import Column, count_combinations, only
from warehouse.drafting.defaults import marks
from warehouse.drafting.draft import Candidate, candidates_for
from warehouse.drafting.panel import Panel
from warehouse.drafting.ratings import ask_rating, fill_rating, ladder_of
from warehouse.drafting.scales import Evidence, draft_scale
from warehouse.drafting.table import Table, candidates
from warehouse.drafting.vocabularies import known_ladder, split
from warehouse.errors import InputError
from warehouse.settings.scales import built_in
from warehouse.spelling import fold

MOST_LABELS = 40
MOST_BESIDE_COUNTS = 4
"""A table of counts has few other columns, where one with a row a loan has many."""
_GRADE_IN_HEADING = re.compile(r"(?<![A-Z])(AAA|AA|A|BBB|BB|B|CCC|CC|C)[+-]?(?![A-Z])")
Reading = tuple[Candidate, bool]
"""A way to read the rows as counts, and whether headings and values agree on it."""


def count_readings(table: Table) -> list[Reading]:
    """A table that flags defaults row by row has none."""
    if table["defaults_later"] or any(own.is_evident and own.column.flags is not None for own in marks(table)):
        return []
    dates = list(filter(None, [table["date"]])) or timing.date_columns(table)
    free = [own for own in table.free if not any(own.name in (date.name, *date.sources) for date in dates)]
    free += filter(None, [table["rating"]])
    wholes = [own for own in free if own.is_whole and own.numbers.min() >= 0 and own.flags is None]
    wholes = [own for own in wholes if own.says(headings.COUNT) or not own.says(headings.MEASURE, headings.ID)]
    labels = [own for own in free if own.distinct <= MOST_LABELS and own.flags is None and not own.is_fractional]
    # Numbered grades are low and leave hardly a gap, where counts scatter.
    labels = [own for own in labels if not own.is_numeric or (own.numbers > own.distinct + 2).mean() < 0.15]
    labels = [own for own in labels if not own.says(headings.COUNT, headings.DEFAULT, headings.MEASURE)]
    found = list(_matrices(table, labels, free)) or list(_across(wholes) if dates else [])
    return found or list(_moves(table, labels, wholes)) or list(_down(table, labels, wholes, dates))


def _matrices(table: Table, labels: list[Column], free: list[Column]) -> Iterator[Reading]:
    """A row for each starting grade, and a column for each end."""
    for start in labels:
        grades = set(map(fold, start.counts.index)) | {"d"}
        ends = [own for own in free if fold(own.name) in grades or not split(pd.Series({own.name: 1})).grades]
        is_square = sum(fold(own.name) in grades for own in ends) >= max(start.distinct / 2, 2) and start not in ends
        if is_square and all(own.is_numeric for own in ends):
            totals = pd.concat([own.numbers for own in ends], axis=1).sum(axis=1)
            if not all(own.is_whole for own in ends) or (totals.between(85, 104).all() and not (totals == 100).all()):
                raise InputError(f"{table.sample.names[0]} is a matrix of shares. Give the numbers of obligors.")
            settings = {"history": "transitions", "columns.rating": start.name}
            columns = {"count_columns": {own.name: own.name for own in ends}}
            yield Candidate(settings | columns, "The rows count moves from each grade."), not (totals == 100).all()


def _across(wholes: list[Column]) -> Iterator[Reading]:
    """A row for each date, and a column named by each grade. A second set, headed so, holds the defaults."""
    families: dict[str, dict[str, str]] = defaultdict(dict)
    for column in wholes:
        if (grade := _GRADE_IN_HEADING.search(column.name)) and grade[0] in built_in("agency").ranks:
            families[column.name.replace(grade[0], "", 1).lower()][grade[0]] = column.name
    for rest, family in families.items():
        if len(family) > 2 and "def" not in rest:
            defaults = (own for name, own in families.items() if "def" in name and own.keys() == family.keys())
            settings = {"history": "counts", "count_columns": family, "default_columns": next(defaults, None)}
            yield Candidate(settings, "The rows count obligors by grade."), True


def _moves(table: Table, labels: list[Column], wholes: list[Column]) -> Iterator[Reading]:
    """Two columns with the same labels, or of days late, are a state before and after."""

    def shared(pair: tuple[Column, Column]) -> int:
        common, sizes = len(pair[0].counts.index.intersection(pair[1].counts.index)), [own.distinct for own in pair]
        return common * (common >= max(2, 0.6 * min(sizes), 0.4 * max(sizes)))

    alike = max(filter(shared, combinations(labels, 2)), key=shared, default=())
    if not (pair := days_pair(wholes) or alike):
        return
    start, end = sorted(pair, key=lambda own: own.says(headings.LATER, headings.NEW) - own.says(headings.EARLIER))
    is_ordered = start.says(headings.EARLIER) and end.says(headings.LATER, headings.NEW)
    is_narrow = len(table.free) <= MOST_BESIDE_COUNTS + 3 or start.says(headings.RATING, headings.STATE)
    if not is_ordered and (not is_narrow or any(own.is_mentioned and own.column not in pair for own in marks(table))):
        return
    for first, second in [(start, end), (end, start)][: 2 - is_ordered]:
        settings = {"history": "transitions", "columns.rating": first.name, "columns.to": second.name}
        yield Candidate(settings, f'Moves from "{first.name}" to "{second.name}".'), is_ordered


def days_pair(columns: list[Column]) -> tuple[Column, ...]:
    """Two counts of days past due. Those who pay nothing are later by just the length of the period."""
    for first, second in combinations(filter(is_days_late, columns), 2):
        steps = (second.numbers - first.numbers).abs()
        is_a_period = max(steps.between(*period).mean() for period in [(28, 31), (89, 92), (365, 366)]) > 0.08
        if is_a_period or (first.says(headings.LATE_DAYS) and second.says(headings.LATE_DAYS)):
            return first, second
    return ()


def _down(table: Table, labels: list[Column], wholes: list[Column], dates: list[Column]) -> Iterator[Reading]:
    """A row for each grade and any date, with a column that counts."""
    grade = next((own for own in labels if own.says(headings.RATING, headings.STATE) or known_ladder(own.counts)), None)
    counts, rows = [own for own in wholes if own is not grade and not own.says(headings.DEFAULT)], len(table.sample)
    if grade and not (dates and dates[0].distinct > rows / 2):
        named = [own for own in counts if own.is_named(headings.COUNT)]
        # The key may have one further column of few labels.
        cuts = [None, *(own for own in labels if own.distinct < rows / 4)]
        is_a_table = any(count_combinations(grade, *dates[:1], table["rater"], own) == rows for own in cuts)
        for count in named or sorted(counts, key=lambda own: -own.numbers.sum())[: 2 * is_a_table]:
            settings = {"history": "counts", "columns.rating": grade.name, "columns.count": count.name}
            words = f'"{count.name}" counts the obligors of each "{grade.name}".'
            yield Candidate(settings, words), bool(named) and is_a_table


def draft_counts(table: Table) -> None:
    draft = table.draft
    is_moves = draft["history"] == "transitions" or (not draft["history"] and bool(table["to"]))
    draft.guess({"history": "transitions" if is_moves else "counts"})
    for reading, _ in count_readings(table)[:1] if not (table["rating"] or draft["count_columns"]) else []:
        if "count_columns" in reading.settings and reading.settings["history"] == draft["history"]:
            draft.guess(reading.settings, reading.words)
    if is_moves or not draft["count_columns"]:
        strangers = Panel.of_strangers(timing.no_days(table))
        table.require(fill_rating(table, strangers) or ask_rating(table, strangers, is_needed=True), "the grade")
    if not draft["count_columns"]:
        _draft_counted(table, is_moves)
    _draft_dates(table)
    cuts = [own.name for own in table.free if not own.is_numeric and not own.could_be_dates and 1 < own.distinct <= 30]
    if cuts and (table["count"] or draft["count_columns"]):
        draft.guess({"segments": cuts}, "These tell apart the counts of one date and grade, which are added up.")
    key = [table[role] for role in ("rating", "to", "date", "rater")] + [table.sample.find(own) for own in cuts]
    if table["count"] and not draft["repeated_counts"] and count_combinations(*key) < len(table.sample):
        offered = [Candidate({"repeated_counts": "sum"}, "Yes."), Candidate({}, "No: the file needs mending.")]
        draft.choose("repeated_counts", "Some rows have the same date and grades. Are they to be added up?", offered)
    across = pd.Series(list(draft["count_columns"] or {}), dtype="str")
    rating = table["rating"] or Column("", across)
    if is_days_late(rating):
        draft_arrears(draft, rating, DAYS)
        return
    counts = pd.concat([across, *(own.values for own in (table["rating"], table["to"]) if own)]).value_counts()
    rates = pd.Series(float("nan"), rating.values.index)
    if (defaults := table["defaults"]) and (count := table["count"]):
        sums = [own.numbers.groupby(rating.values).transform("sum") for own in (defaults, count)]
        # Each grade's default rate stands in for a PD.
        rates = (sums[0] / sums[1]).clip(upper=0.99)
    draft_scale(draft, ladder_of(rating, counts), counts, Evidence.of_labels(rating.values, rates, not is_moves))


def _draft_counted(table: Table, is_moves: bool) -> None:
    wholes = [own for own in table.free if own.is_whole and own.numbers.min() >= 0 and not own.could_be_dates]
    if is_moves:
        table.require(table["to"] or table.ask("to", "Which column holds the later state?", table.free), "the move")
        if not table["entity"]:
            counts = [own for own in wholes if own.says(headings.COUNT) or not own.says(headings.MEASURE, headings.ID)]
            if not table.fill("count", only(own for own in counts if own.is_named(headings.COUNT))) and counts:
                answers = [candidates("count", counts), [Candidate({}, "None does, so each row is one move.")]]
                first, then = answers if len(table.free) <= MOST_BESIDE_COUNTS else answers[::-1]
                table.draft.choose("columns.count", "Which column counts the moves?", first + then)
        figures.draft_exposure(table)
        return
    question = "Which column counts the obligors?"
    count = table.require(table["count"] or table.ask("count", question, wholes), "the number of obligors")
    fewer = [own for own in wholes if own is not count and own.numbers.any() and (own.numbers <= count.numbers).all()]
    if not table.fill("defaults", only(o for o in fewer if o.says(headings.DEFAULT))):
        table.ask("defaults", "Which column counts those of them who defaulted?", fewer, "None does.")
    if table["defaults"]:
        figures.draft_figure(table, "pd", headings.PD, "It is taken for the grade's one-year PD.")
        figures.draft_pd_unit(table)


def _draft_dates(table: Table) -> None:
    draft, dates = table.draft, [] if table.draft["cohort_date"] else timing.date_columns(table)
    is_moves, horizons = draft["history"] == "transitions", candidates_for("outcome_months", (12, 1, 3))
    has_outcomes = is_moves or draft["columns.defaults"] or draft["default_columns"]
    sure = only(own for own in dates if own.is_named(headings.DATE, headings.MADE))
    sure = sure or only(own for own in dates if own.has_written_dates and len(dates) == 1)
    if has_outcomes and sure and sure.date_form == "year" and sure.cell:
        during = {"columns.date": "start", "derived.start": f"make_date({sure.in_sql}::double::int - 1, 12, 31)"}
        offered = [Candidate(during, "The year in which they moved or defaulted.")]
        offered.append(Candidate({"columns.date": sure.name}, "The year at whose end they were counted."))
        draft.choose("columns.date", f'What does "{sure.name}" name?', offered)
    date = table.fill("date", sure) or table.ask("date", "Which column dates the rows?", dates, "None does.")
    if not date:
        timing.draft_cohort_date(table)
        if has_outcomes:
            draft.choose("outcome_months", "Over how many months do the rows count moves or defaults?", horizons)
        return
    days = timing.draft_date_style(table, date).dropna()
    step = timing.common_step(days)
    if step != 12 and not is_moves:
        draft.guess({"snapshot_every": timing.SPACINGS[step]}, "From the dates.")
    if has_outcomes and (step != 12 or (days.nunique() == 1 and not (sure and sure.date_form == "year"))):
        draft.choose("outcome_months", "Over how many months do the rows count moves or defaults?", horizons)
