"""Which column plays which role, from its heading and its values."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from datetime import date
from functools import partial

import pandas as pd

from warehouse.drafting import headings
from warehouse.drafting.sample import Sample
from warehouse.drafting.scales import agency_scale
from warehouse.settings.scale import MOST_GRADES
from warehouse.settings.scales import built_in
from warehouse.sources.dates import AmbiguousDatesError, form_of, read_dates

SHORT_YEARS = ("%d-%b-%y", "%d %b %y", "%d%b%y", "%d/%m/%y", "%m/%d/%y", "%d.%m.%y")
_GRADE_IN_HEADING = re.compile(r"(?<![A-Z])(AAA|AA|A|BBB|BB|B|CCC|CC|C)[+-]?(?![A-Z])")


def share(values: pd.Series, holds: Callable[[str], object]) -> float:
    """Of the cells that are filled, judged on the commonest values."""
    counts = values.value_counts().head(2000)
    return float(counts[[bool(holds(value)) for value in counts.index]].sum() / counts.sum()) if len(counts) else 0


def is_number(text: str) -> bool:
    return bool(re.fullmatch(r"[-+(]?[\d.,][-+\d.,%eE ')]*", text))


def _best(scores: Mapping[str, tuple[float, ...]]) -> str | None:
    return max(scores, key=scores.__getitem__, default=None)


def date_column(sample: Sample) -> str | None:
    scores = {}
    for name, values in sample.rows.items():
        words = sample.words[name]
        is_named = bool(words.intersection(headings.DATES)) or any(word.endswith(("date", "datum")) for word in words)
        # An id or an amount can pass for a year or a serial number.
        if (
            values.notna().mean() > 0.5
            and (share(values, form_of) > 0.8 or (is_named and short_year_formats(values)))
            and (is_named or share(values, str.isdigit) < 0.5)
        ):
            scores[name] = (
                not words.intersection(headings.OTHER_DATES),
                bool(words.intersection(headings.RATINGS)),
                is_named,
                values.nunique(),
            )
    best = _best(scores)
    # A snapshot's date follows the day on which the rating was given, and that of the accounts comes before it.
    snapshots = [name for name in sample.named(*headings.SNAPSHOT_DATES) if name in scores and name != best]
    varied = (sample.rows[name] for name in snapshots if sample.rows[name].nunique() > 1)
    return next((str(own.name) for own in varied if _last_day(own) >= _last_day(sample.rows[best]) > date.min), best)


def _last_day(values: pd.Series) -> date:
    try:
        return max(read_dates(values.value_counts().to_dict()).dates.values(), default=date.min)
    except AmbiguousDatesError:
        return date.min


def short_year_formats(values: pd.Series) -> list[str]:
    """The forms with a two-digit year that read nearly all of the values, which no other form does."""
    if share(values, form_of) > 0.2:
        return []
    return [form for form in SHORT_YEARS if share(values, partial(form_of, date_format=form)) > 0.95]


def rating_column(sample: Sample, taken: list[str | None]) -> str | None:
    scores = {}
    for name, values in sample.rows.items():
        words, on_scale = sample.words[name], share(values, built_in("agency").read) > 0.6
        is_named = any(word.startswith(headings.RATINGS) or word.endswith(headings.RATINGS) for word in words)
        if name not in taken and (on_scale or (is_named and 1 < values.nunique() <= MOST_GRADES)):
            scores[name] = (
                not words.intersection(headings.OTHER_RATINGS),
                values.notna().mean() > 0.25,
                values.nunique() > 2 and bool(agency_scale(values)),
                "agency" not in words,
                any(word.startswith(headings.PLAIN_RATINGS) or word.endswith(headings.PLAIN_RATINGS) for word in words),
                on_scale,
                is_named,
                not words.intersection(headings.EARLIER_RATINGS),
                bool(words & {"rating", "grade", "final"}),
                -len(words),
            )
    return _best(scores)


def rater_column(sample: Sample) -> str | None:
    named = sample.named("agency", "rater", "agentur", "provider", "nrsro")
    return next(
        (
            name
            for name in named
            if 0 < sample.rows[name].nunique() <= 50 and share(sample.rows[name], built_in("agency").read) < 0.5
        ),
        None,
    )


def entity_column(sample: Sample, taken: list[str | None]) -> str | None:
    """An id before a name, but never the number of the row, nor that of a branch or another group."""
    merits = {}
    for name, values in sample.rows.items():
        words = sample.words[name]
        if name not in taken and values.notna().mean() > 0.9 and not words & {"index", "row", "count", "obligors"}:
            merit = (
                2 * any(word.startswith(headings.PARTIES) for word in words)
                + 3 * bool(words.intersection(headings.IDS))
                + bool(words.intersection(headings.WEAK_PARTIES))
            )
            if merit or share(values, is_number) < 0.5:
                merits[name] = merit
    distinct = {name: sample.rows[name].nunique() for name in merits}
    repeating = [name for name in merits if 1 < distinct[name] < len(sample.rows)]
    most = max((distinct[name] for name in repeating if merits[name]), default=0)
    return _best(
        {name: (name in repeating, distinct[name] > most / 10, merits[name], distinct[name]) for name in merits}
    )


def count_column(sample: Sample, taken: list[str | None]) -> str | None:
    """A number of obligors, in a table that names none."""
    counts = [name for name in sample.named(*headings.COUNTS) if name not in taken]
    allowed = {*headings.COUNTS, *headings.PARTIES, "number", "no", "of"}
    counts = [name for name in counts if sample.words[name] <= allowed and share(sample.rows[name], is_number) == 1]
    parties = set(sample.named(*headings.IDS, *headings.PARTIES, "name")).difference(counts, taken)
    return counts[0] if counts and not parties else None


def extra_columns(sample: Sample, taken: list[str | None]) -> dict[str, str]:
    found = {}
    for role, words in headings.EXTRAS.items():
        named = [
            name for name in sample.named(*words) if name not in taken and share(sample.rows[name], is_number) > 0.9
        ]
        if len(named) == 1:
            found[role] = named[0]
    return found


def count_columns(sample: Sample) -> dict[str, str]:
    """Columns named by grade, best first. Of several sets, such as obligors and defaults, the largest."""
    families: dict[str, dict[str, str]] = defaultdict(dict)
    for name, values in sample.rows.items():
        if (
            (grade := _GRADE_IN_HEADING.search(name))
            and grade[0] in built_in("agency").ranks
            and share(values, is_number) == 1
        ):
            families[name.replace(grade[0], "", 1)][grade[0]] = name
    totals = {
        rest: (sample.rows[list(columns.values())].apply(pd.to_numeric, errors="coerce").sum().sum(),)
        for rest, columns in families.items()
        if len(columns) > 2
    }
    if (largest := _best(totals)) is None:
        return {}
    return dict(sorted(families[largest].items(), key=lambda item: built_in("agency").ranks[item[0]]))
