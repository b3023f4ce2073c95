"""Finds the tables that are registers of another table's defaults."""

from itertools import product
from pathlib import Path

import pandas as pd

from warehouse.drafting import headings
from warehouse.drafting.column import Column
from warehouse.drafting.draft import Candidate, Values
from warehouse.drafting.sample import Sample
from warehouse.drafting.table import Table
from warehouse.drafting.timing import style_settings
from warehouse.drafting.vocabularies import known_ladder
from warehouse.settings.base import as_list

FEWEST_MATCHES = 0.5


def could_be_a_register(sample: Sample, others: list[Sample]) -> bool:
    """Whether it dates something about the obligors of a longer table, and is no history of ratings itself."""
    varied = (own for own in sample.columns if own.distinct > 2)
    has_ratings = any(own.says(headings.RATING) or known_ladder(own.counts) for own in varied)
    if not _dates(sample) or (has_ratings and not _says_default(sample)):
        return False
    ids = [own for own in sample.columns if own.distinct > 0.6 * len(sample) and not own.could_be_dates]
    longer = [other for other in others if len(other) > len(sample)]
    return any(_match(other, column, ids) for other in longer for column in other.columns)


def _says_default(sample: Sample) -> bool:
    titles = [*(Path(name).stem for name in sample.names), *sample.sheets, *(own.name for own in _dates(sample))]
    return any(headings.DEFAULT.is_mentioned_in(headings.words_of(title)) for title in titles)


def _dates(sample: Sample) -> list[Column]:
    return [own for own in sample.columns if own.could_be_dates]


def _match(book: Sample, entity: Column, columns: list[Column]) -> Column | None:
    """The one of `columns` whose values are most often ids in the book's column."""
    shares = {own: book.share_found(entity, own.counts.index) + (own.words == entity.words) / 10 for own in columns}
    best = max(shares, key=shares.__getitem__, default=None)
    return best if best and shares[best] >= FEWEST_MATCHES else None


def draft_registers(table: Table, registers: list[Sample]) -> pd.Series:
    """Adds those that name the book's obligors, and returns each row's first registered day of default."""
    book, draft = table.sample, table.draft
    parts = [own for name in as_list(draft["columns.entity"]) if (own := book.find(name))]
    first_days = pd.Series(pd.NaT, range(len(book)), "datetime64[s]")
    choices: list[tuple[list[Values], str]] = [([], "")]
    for register in registers if parts else []:
        free = [own for own in register.columns if own.distinct and not own.could_be_dates]
        if not all(ids := [_match(book, part, free) for part in parts]):
            continue
        readings = _readings(register, [own.name for own in ids if own])
        choices = [([*before, *entries], words) for before, _ in choices for entries, words in readings]
        if day := next((register.find(entry["date"]) for entry in readings[0][0]), None):
            theirs, ours = (max(filter(None, own), key=lambda own: own.distinct).values for own in (ids, parts))
            first_days = first_days.where(first_days.notna(), day.days.groupby(theirs).min().reindex(ours).array)
    if choices[1:]:
        offered = [Candidate({"default_files": entries}, words) for entries, words in choices[:6]]
        draft.choose("default_files", "How are the other files to be read?", offered)
    elif choices[0][0]:
        draft.guess({"default_files": choices[0][0]}, "It lists defaults of these obligors.")
    elif unmatched := next(filter(_says_default, registers), None):
        words = f"{unmatched.names[0]} seems to list defaults, but not by the column that names the obligors here."
        draft.choose("default_files", words, [Candidate({"default_files": []}, "Build without them.")])
    return first_days


def _readings(register: Sample, ids: list[str]) -> list[tuple[list[Values], str]]:
    """Each way to read it as entries of default_files, the likeliest first."""
    starts = [own for own in _dates(register) if not own.says(headings.CURE)] or _dates(register)
    named = [own for own in starts if own.says(headings.DEFAULT)]
    # A cure column that is still empty matters too: each default then lasts.
    cures = [own for own in register.columns if own.says(headings.CURE) and (own.could_be_dates or not own.distinct)]
    files = [{"file": own.source.name} | own.options.model_dump(exclude_defaults=True) for own in register.parts]
    readings = [(list[Values](), f"{register.names[0]} does not list defaults.")] * (not _says_default(register))
    for start in named or sorted(starts, key=lambda own: -own.filled):
        later = [own.name for own in starts if own is not start and not (own.days < start.days).any()]
        for style, cure in product(start.date_styles, [own.name for own in cures[:1]] or [*later, ""]):
            entry = {"entity": ids if ids[1:] else ids[0], "date": start.name} | ({"cured": cure} if cure else {})
            words = f'"{start.name}" is the day of default' + f', and "{cure}" of the cure' * bool(cure)
            readings.append(([own | entry | style_settings(style) for own in files], f"{words}."))
    return readings
