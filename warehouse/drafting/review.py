"""Holds a portfolio's settings against its table, by the tests with which they would be drafted."""

from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from warehouse import database
from warehouse.drafting import headings, keys, stages, tapes
from warehouse.drafting.column import Column
from warehouse.drafting.moves import days_pair
from warehouse.drafting.panel import Panel
from warehouse.drafting.ratings import lags
from warehouse.drafting.sample import Sample, samples
from warehouse.drafting.scales import is_final
from warehouse.errors import InputError, quoted
from warehouse.settings.portfolio import Portfolio
from warehouse.settings.scales import Scale

MOST_BYTES = 100_000_000
"""Of a larger book, only the first files are looked at."""


def remarks_on_files(files: dict[str, Path], portfolio: Portfolio, scale: Scale) -> list[str]:
    here = {name: path for name, path in files.items() if path.is_file()}
    sizes = accumulate(path.stat().st_size for path in here.values())
    first = {name: here[name] for name, size in zip(here, sizes, strict=True) if size <= MOST_BYTES}
    if not (first and portfolio.follows_obligors):
        return []
    with TemporaryDirectory() as spill, database.connect(temp_directory=spill) as db:
        try:
            found = samples(db, first)
        except InputError:
            return []
        return list(dict.fromkeys(remark for sample in found for remark in remarks(sample, portfolio, scale)))


def remarks(sample: Sample, portfolio: Portfolio, scale: Scale) -> Iterator[str]:
    """Nothing, unless the obligor, the date and the rating are plain columns of a table that is read whole."""
    roles = portfolio.columns
    entity, date, rating, rater = map(sample.named, (roles.entity, roles.date, roles.rating, roles.rater))
    if not (portfolio.follows_obligors and entity and date and date.date_styles and rating) or portfolio.keep:
        return
    key = keys.Key(entity, date, rater, None, [own for own in sample.columns if own.distinct > 1 and own is not date])
    taken = {part for own in (entity, date, rating, rater) if own for part in own.parts or [own.name]}
    if tapes.has_one_row_a_loan(sample, [key]) and (loan := tapes.loan_column(sample)) and loan.name not in taken:
        yield (
            f'"{loan.name}" never repeats, so each row seems to be a loan, and "{entity.name}" no obligor with a '
            'history. If so, set history = "loans" or "sample".'
        )
        return
    if not rater and portfolio.roll_up == "last" and (hidden := keys.hidden_rater(sample, key.panel, rating, taken)):
        yield (
            f'An obligor\'s rating changes mostly when "{hidden.name}" does. If that column says who rated, name it as '
            "rater. Otherwise two raters become one, whose obligors seem to jump."
        )
    yield from _of_the_rating(sample, key.panel, rating, taken, portfolio)
    yield from _of_the_scale(rating, key.panel, scale, portfolio)


def _of_the_rating(
    sample: Sample, panel: Panel, rating: Column, taken: set[str], portfolio: Portfolio
) -> Iterator[str]:
    others = [own for own in sample.columns if own.name not in taken]
    if portfolio.history == "snapshots" and rating in stages.stage_columns(sample):
        yield f'"{rating.name}" seems to be the IFRS 9 stage, which is no rating. Name it as stage in columns.'
    for other in others:
        is_ahead = other.says(headings.LATER) or other.filled < rating.filled - 0.02
        if other.distinct <= 2 * rating.distinct and not is_ahead and lags(panel, rating, other):
            yield f'"{rating.name}" repeats what "{other.name}" had a row before, so that may be the current rating.'
    if panel.repeats < 0.5 and rating in (pair := days_pair([rating, *others])):
        names = quoted(own.name for own in pair)
        yield f'{names} seem to be the days late before and after. If so, set history = "transitions".'


def _of_the_scale(rating: Column, panel: Panel, scale: Scale, portfolio: Portfolio) -> Iterator[str]:
    """Defaults and exits are seldom left, and performing grades are."""
    states = rating.values.map({label: scale.read(label) for label in rating.counts.index})
    if scale.bands or portfolio.actions:
        return
    before, after = panel.steps(states)
    has_later = pd.Series(states.index.isin(states.index[panel.pairs[0]]), states.index)
    is_open = panel.days < panel.days.max() - pd.Timedelta(days=366)
    for grade in (own for own in scale.grades if is_final(own, states, panel)):
        ends_histories = not has_later[(states == grade) & is_open].any() and ((states == grade) & is_open).any()
        sources = before[(after == grade) & (before != grade)].map(scale.ranks)
        if ends_histories or (sources > scale.ranks[grade] + 1).mean() > 0.5:
            yield (
                f'Obligors reach the grade "{grade}" and never leave it for another. If it stands for default or for '
                "an exit, list it so in the scale."
            )
