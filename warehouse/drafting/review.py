"""Holds a portfolio's settings against its table, by the tests with which they would be drafted."""

from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from warehouse import database
from warehouse.drafting import headings
from warehouse.drafting.column import Column
from warehouse.drafting.counts import days_pair
from warehouse.drafting.draft import Draft
from warehouse.drafting.figures import figures_of, special_codes
from warehouse.drafting.histories import Key, hidden_rater, is_id
from warehouse.drafting.loans import loan_column
from warehouse.drafting.panel import Panel
from warehouse.drafting.ratings import lags
from warehouse.drafting.sample import Sample, samples
from warehouse.drafting.scales import is_final
from warehouse.drafting.stages import stage_columns
from warehouse.drafting.table import Table
from warehouse.errors import InputError, quoted
from warehouse.settings.base import as_list
from warehouse.settings.portfolio import Portfolio
from warehouse.settings.scales import Scale

MOST_BYTES = 100_000_000
"""Of a larger book, only the first files are looked at."""


def remarks_on_files(files: dict[str, Path], portfolio: Portfolio, scale: Scale) -> list[str]:
    here = {name: path for name, path in files.items() if path.is_file()}
    sizes = accumulate(path.stat().st_size for path in here.values())
    first = {name: here[name] for name, size in zip(here, sizes, strict=True) if size <= MOST_BYTES}
    if portfolio.is_counted:
        return []
    with TemporaryDirectory() as spill, database.connect(temp_directory=spill) as db:
        try:
            found = samples(db, first, {})
        except InputError:
            return []
        return list(dict.fromkeys(remark for sample in found for remark in remarks(sample, portfolio, scale)))


def remarks(sample: Sample, portfolio: Portfolio, scale: Scale) -> Iterator[str]:
    """They are about the roles that plain columns play, in a table that is read whole."""
    plain = {role: own for role, own in portfolio.columns.named().items() if all(map(sample.find, as_list(own)))}
    table = Table(sample, Draft("", {f"columns.{role}": own for role, own in plain.items() if not portfolio.keep}))
    if (score := table["score"]) and (codes := set(special_codes(score)).difference(portfolio.missing_codes)):
        yield f'"{score.name}" has the outlying values {sorted(codes)}. If they mean no score, set missing_codes.'
    if portfolio.history == "sample" and not portfolio.columns.weight:
        for column in (own for own in figures_of(table, headings.WEIGHT) if own.is_named(headings.WEIGHT)):
            yield f'"{column.name}" seems to say how many obligors a row stands for. If so, name it as weight.'
    if (later := table["defaults_later"]) and later.flags is not None and later.flags.mean() > 0.5:
        yield f'"{later.name}" is set on {later.flags.mean():.0%} of the rows. Check that it marks the bad ones.'
    entity, date, rating, rater = table["entity"], table["date"], table["rating"], table["rater"]
    if not (portfolio.follows_obligors and entity and date and date.date_styles):
        return
    key = Key(entity, date, rater, [])
    if (loan := loan_column(table.free)) and is_id(loan) and not (key.is_a_book or is_id(entity)):
        yield (
            f'"{loan.name}" never repeats, so each row seems to be a loan, and "{entity.name}" no obligor with a '
            'history. If so, set history = "loans" or "sample".'
        )
    elif rating:
        yield from _of_the_rating(table, key.panel, rating, portfolio)
        yield from _of_the_scale(rating, key.panel, scale, portfolio)


def _of_the_rating(table: Table, panel: Panel, rating: Column, portfolio: Portfolio) -> Iterator[str]:
    others = table.free
    if not portfolio.columns.rater and portfolio.roll_up == "last" and (hidden := hidden_rater(others, panel, rating)):
        yield (
            f'An obligor\'s rating changes mostly when "{hidden.name}" does. If that column says who rated, name it as '
            "rater. Otherwise two raters become one, whose obligors seem to jump."
        )
    if portfolio.history == "snapshots" and stage_columns([rating]):
        yield f'"{rating.name}" seems to be the IFRS 9 stage, which is no rating. Name it as stage in columns.'
    for other in (own for own in others if own.distinct <= 2 * rating.distinct and lags(panel, rating, own)):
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
