"""Finds the columns that identify a row: the obligor, the date, and whatever else is needed."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from warehouse.drafting import headings
from warehouse.drafting.column import Column, combinations, count_combinations
from warehouse.drafting.draft import Candidate, Draft, Values
from warehouse.drafting.panel import Panel
from warehouse.drafting.sample import Sample
from warehouse.drafting.vocabularies import known_ladder
from warehouse.sources.macro.grid import part_of_year

TIE = 0.06
MOST_RATERS = 50
MOST_FACILITIES = 4
"""On average. A coarser id than that is a branch or a region."""
_AGENCY = re.compile(r"s ?& ?p|standard.{1,5}poor|moody|fitch|dbrs|kroll|egan|scope|^sp$", re.IGNORECASE)


@dataclass(frozen=True)
class Key:
    """A guess at what identifies a row."""

    entity: Column
    date: Column
    rater: Column | None
    further: Column | None
    others: list[Column]

    @cached_property
    def panel(self) -> Panel:
        return Panel(combinations(self.entity, self.rater, self.further), self.date.days)

    @cached_property
    def uniqueness(self) -> float:
        return count_combinations(self.entity, self.date, self.rater, self.further) / len(self.entity.values)

    @cached_property
    def coherence(self) -> float:
        """How well the two most persistent other columns persist for an obligor. With a wrong id they do not."""
        others = (own for own in self.others if own not in (self.entity, self.further, self.rater))
        best = sorted(map(self.panel.persistence, others))[-2:]
        return (best[-1] + sum(best) / len(best)) / 2 if best else 0

    @property
    def merit(self) -> float:
        is_whole = min(self.uniqueness + 0.02, 1) * self.entity.filled
        return 2 * is_whole + self.panel.repeats + max(self.coherence, 0) / 2 - 0.1 * bool(self.further)

    @property
    def is_credible(self) -> bool:
        if not self.panel.repeats:
            return False
        if self.uniqueness < 0.85 or self.further:
            return name_merit(self.entity) > 0 or (self.coherence > 0.3 and self.entity.distinct >= 10)
        return name_merit(self.entity) > 0 or (self.coherence > 0.2 and self.panel.repeats > 0.5)


def name_merit(column: Column) -> int:
    if column.says(headings.NO_ID):
        return -1
    is_thing = column.says(headings.WEAK_PARTY, headings.FACILITY)
    return 3 * column.says(headings.ID) + 2 * column.says(headings.PARTY) + is_thing


def date_columns(sample: Sample) -> list[Column]:
    """Those that date nearly every row, with a year that is joined to its month or quarter in that year's place."""
    found = [own for own in sample.columns if own.date_styles and own.days.notna().mean() > 0.8]
    for year, part in product([own for own in found if own.date_form == "year"], sample.columns):
        if part.distinct <= 12 and name_merit(part) <= 0 and year in found and (periods := _periods(part)):
            texts, names = year.values.str[:4] + "-" + part.values.map(periods), [year.name, part.name]
            for day in (own for own in sample.columns if own.says(headings.DAY) and own.is_whole):
                texts, names = texts + "-" + day.values, [*names, day.name]
            found[found.index(year)] = Column(" ".join(names), texts, tuple(names))
    return [own for own in found if own.date_styles]


def _periods(column: Column) -> dict[str, str]:
    labels = list(column.counts.index)
    if all(map(part_of_year, labels)):
        return {label: str(part_of_year(label)).removeprefix("M") for label in labels}
    if not (column.is_whole and column.numbers.dropna().between(1, 12).all()):
        return {}
    prefix = "Q" if column.says(headings.QUARTER) else "" if column.says(headings.MONTH) else None
    return {} if prefix is None else {label: f"{prefix}{int(float(label))}" for label in labels}


def rater_column(sample: Sample) -> Column | None:
    few = [own for own in sample.columns if own.distinct <= MOST_RATERS and own.filled > 0.9 and not own.is_numeric]
    named = [own for own in few if own.says(headings.RATER) and not known_ladder(own.counts)]
    return next(iter([own for own in few if own.share(_AGENCY.search) > 0.5] or named), None)


def stated(sample: Sample, draft: Draft, role: str) -> Column | None:
    return sample.named(draft.settled.get(f"columns.{role}"))


def hidden_rater(sample: Sample, panel: Panel, rating: Column, taken: Collection[str]) -> Column | None:
    """A column that flips back and forth within an obligor's rows, and whose flips make most of its moves."""
    before, after = panel.pairs
    moves = rating.codes[before] != rating.codes[after]
    for column in (own for own in sample.columns if own.name not in taken and 1 < own.distinct <= MOST_RATERS):
        flips = column.codes[before] != column.codes[after]
        follows_the_rating = count_combinations(rating, column) <= 1.1 * rating.distinct
        if column.filled > 0.9 and not follows_the_rating and flips.sum() >= 8 and flips.mean() > 0.2:
            earlier, later = Panel(panel.obligors * (column.distinct + 1) + column.codes, panel.days).pairs
            own_moves = rating.codes[earlier] != rating.codes[later]
            if (
                len(earlier) >= len(before) / 2
                and moves[flips].mean() > 0.3
                and own_moves.mean() < moves[flips].mean() / 2
            ):
                return column
    return None


def likely_keys(sample: Sample, draft: Draft, rater: Column | None) -> list[Key]:
    """The credible ones, best first. An entity that the user has named needs only to recur."""
    dates = [date] if (date := stated(sample, draft, "date")) and date.date_styles else date_columns(sample)
    parts = {name for date in dates for name in date.parts}
    plain = [own for own in sample.columns if own is not rater and own.name not in parts]
    others = [own for own in plain if own.distinct > 1 and own not in dates]
    ids = [own for own in plain if own.filled > 0.9 and not own.is_fractional and own.flags is None]
    ids = [own for own in ids if (own.is_whole or own not in dates) and not _is_on_a_ladder(own)]
    if named := stated(sample, draft, "entity"):
        found = (Key(named, own, rater, None, others) for own in dates if own is not named)
        return sorted((key for key in found if key.panel.repeats), key=lambda key: -key.merit)
    keys = []
    for entity, date in product(ids, dates):
        if entity is not date and (key := Key(entity, date, rater, None, others)).uniqueness > 0.1:
            keys += [key] * (key.uniqueness > 0.4) + list(_completed(key, ids) if key.uniqueness < 0.97 else [])
    return sorted((key for key in keys if key.is_credible), key=lambda key: -key.merit)


def _is_on_a_ladder(column: Column) -> bool:
    return column.distinct <= 40 and (
        bool(known_ladder(column.counts)) or (column.says(headings.RATING) and column.distinct < 25)
    )


def _completed(key: Key, ids: list[Column]) -> Iterator[Key]:
    for further in ids:
        if further is not key.date and further.distinct < key.entity.distinct:
            whole = Key(key.entity, key.date, key.rater, further, key.others)
            if whole.uniqueness >= 0.98 and whole.panel.repeats > 0.8 * key.panel.repeats:
                yield whole


def draft_key(sample: Sample, draft: Draft, keys: list[Key]) -> tuple[Panel, Column]:
    """Settles the entity, the rater and the date, and returns the histories of the finest id, with the date column."""
    tied = [key for key in keys if key.merit >= keys[0].merit - TIE]
    entity = _entity(draft, tied, keys)
    own = [key for key in keys if key.entity is entity] or [Key(entity, keys[0].date, keys[0].rater, None, [])]
    date = draft_date(draft, list(dict.fromkeys(key.date for key in own if key.merit >= own[0].merit - TIE / 2)))
    key = next((key for key in own if key.date.name == date.name), own[0])
    if key.rater:
        draft.guess("columns.rater", key.rater.name, f"It has {key.rater.described}.")
    if whole := next((other for other in own if other.date is key.date and other.further), None):
        key = whole if key.uniqueness < 0.97 and whole.merit > key.merit - 0.1 else key
    if key.further:
        _settle_further(draft, key, key.further)
    elif key.uniqueness < 0.85 and "keep" not in draft.stated:
        draft.choose("roll_up", f'"{entity.name}" often has several rows on a date. Which one counts?', ROLL_UPS)
    return Panel(key.panel.obligors, date.days), date


ROLL_UPS = [
    Candidate({"roll_up": "worst"}, "They are facilities, and the obligor has the worst of their grades."),
    Candidate({"roll_up": "last"}, "A later row corrects an earlier one."),
]


def _entity(draft: Draft, tied: list[Key], keys: list[Key]) -> Column:
    columns = sorted(dict.fromkeys(key.entity for key in tied), key=lambda own: -name_merit(own))
    best = columns[0]
    rivals = [own for own in columns[1:] if count_combinations(best, own) > 1.03 * min(best.distinct, own.distinct)]
    rivals = [
        own for own in rivals if name_merit(own) == name_merit(best) and not _holds(own, best) and not _holds(best, own)
    ]
    if "columns.entity" in draft.settled:
        draft.values["columns.entity"] = best.setting
        return best
    if not rivals and (name_merit(best) >= 0 or tied[0].coherence > 0.4):
        draft.guess("columns.entity", best.name, f"With the date it tells the rows apart. It has {best.described}.")
        return best
    choices = list(dict.fromkeys([*columns, *(key.entity for key in keys)]))[:5]
    answer = draft.choose("columns.entity", "Which column names the obligor?", candidates("entity", choices))
    return next((own for own in choices if own.name == answer["columns.entity"]), best)


def _holds(coarse: Column, fine: Column) -> bool:
    """Whether each value of the fine column has one value of the coarse one."""
    return count_combinations(coarse, fine) <= 1.02 * fine.distinct


def candidates(role: str, columns: list[Column]) -> list[Candidate]:
    return [Candidate({f"columns.{role}": own.setting}, own.described) for own in columns]


def draft_date(draft: Draft, columns: list[Column]) -> Column:
    """Chooses among columns that tell the rows apart equally well."""
    left = [own for own in columns if not own.says(headings.OTHER_DATE)] or columns
    # A snapshot's date has few values, and follows the day on which each rating was given.
    left = [
        a for a in left if not any(b.distinct < a.distinct / 2 and (b.days >= a.days).mean() > 0.95 for b in left)
    ] or left
    left = [own for own in left if not own.says(headings.END_DATE) or own.says(headings.SNAPSHOT_DATE)] or left
    for pattern in (headings.RATING, headings.SNAPSHOT_DATE, headings.DATE):
        left = [own for own in left if own.says(pattern)] or left
    best = left[0]
    is_doubtful = columns[1:] and not best.says(headings.DATE)
    if any(
        (own.days.dt.to_period("M") != best.days.dt.to_period("M")).mean() > 0.02
        for own in (columns if is_doubtful else left)
    ):
        choices = list(dict.fromkeys([*left, *columns]))
        answer = draft.choose("columns.date", "Which column dates the rating?", candidates("date", choices))
        return next((own for own in choices if own.setting == answer["columns.date"]), best)
    draft.guess("columns.date", best.setting, f"It has {best.described}.")
    return best


def _settle_further(draft: Draft, key: Key, further: Column) -> None:
    entity, name = key.entity, further.name
    meanings: dict[str, tuple[Values, str]] = {
        "part": ({"columns.entity": [name, entity.name]}, "The two together name the obligor."),
        "facility": ({"columns.entity": entity.name, "roll_up": "worst"}, "It numbers an obligor's facilities."),
        "kind": ({"columns.entity": entity.name, "keep": {name: further.counts.index[0]}}, "Only one kind counts."),
    }
    if not key.rater:
        meanings["rater"] = {"columns.entity": entity.name, "columns.rater": name}, "It names the rater."
    if key.date.date_form == "year" and further.is_whole:
        meanings["month"] = {"columns.entity": entity.name, "columns.date": [key.date.name, name]}, "It is the month."
    is_shared = count_combinations(entity, further) < 0.75 * entity.distinct * further.distinct
    if further.says(headings.FACILITY) and entity.says(headings.PARTY):
        settings, reason = meanings["facility"]
    elif further.says(headings.BOOKKEEPER) and (is_shared or entity.says(headings.FACILITY, headings.ID)):
        settings, reason = meanings["part"]
    else:
        question = (
            f'"{entity.name}" and the date tell rows apart only with "{name}" ({further.described}). What is that?'
        )
        is_rater = "rater" in meanings and further.distinct <= 10 and not further.is_numeric
        likeliest = sorted(meanings, key=lambda meaning: not (is_rater and meaning == "rater"))
        draft.choose("columns.entity", question, [Candidate(*meanings[meaning]) for meaning in likeliest])
        return
    draft.values |= settings
    draft.guesses["columns.entity"] = f'Rows differ only with "{name}". {reason}'


def draft_owner(sample: Sample, draft: Draft) -> None:
    """Makes the obligor the entity, where the id that tells the rows apart is that of its facilities."""
    if not isinstance(name := draft.values["columns.entity"], str) or "roll_up" in draft.values:
        return
    if "columns.entity" in draft.settled:
        return
    fine, is_open = sample[name], any(question.key == "columns.entity" for question in draft.questions)
    owners = [
        own
        for own in sample.columns
        if own.name not in draft.columns and own.filled > 0.95 and not own.is_fractional and not own.date_styles
        if fine.distinct / MOST_FACILITIES <= own.distinct < fine.distinct
        and _holds(own, fine)
        and name_merit(own) >= 0
    ]
    named = [own for own in owners if own.says(headings.PARTY) and not own.says(headings.WEAK_PARTY)]
    named = [own for own in named if own.says(headings.ID) or _looks_like_an_id(own) or len(own.words.split()) == 1]
    if len(named) == 1 and fine.says(headings.FACILITY) and not fine.says(headings.PARTY):
        draft.guess("columns.entity", named[0].name, f'Each has one or more of "{name}". It has {named[0].described}.')
        draft.guess("roll_up", "worst", 'An obligor has the worst grade of its facilities. Or use "largest_exposure".')
    elif not is_open and (owners := named or [own for own in owners if _looks_like_an_id(own)]):
        rolled = [Candidate({"columns.entity": own.name, "roll_up": "worst"}, own.described) for own in owners]
        question = f'Is "{name}" the obligor, or only one of its facilities?'
        draft.choose("columns.entity", question, [*candidates("entity", [fine]), *rolled])


def _looks_like_an_id(column: Column) -> bool:
    """Many values with digits in them, which are not round amounts."""
    is_amount = column.says(headings.EXPOSURE, headings.SCORE) or column.share(lambda text: text.endswith("0")) > 0.5
    return column.distinct >= 10 and column.share(re.compile(r"\d").search) > 0.95 and not is_amount
