"""Seeded books whose defaults are told as a grade, a flag, a date, a flag for later, and a register."""

import random
from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta

from tests.dbt_models.plain_rules import add_months

GRADES = ["G1", "G2", "G3", "G4"]
WAYS = ["grade", "flag", "date", "later", "register"]
START, YEARS = date(2017, 12, 31), 4


@dataclass
class Obligor:
    name: str
    grades: dict
    """Its grade at each date on which it is a customer, whether or not it is in default then."""
    defaults: list
    """The first day of each default, and the first day after it or None."""

    def is_in_default(self, day):
        return any(start <= day and (cure is None or day < cure) for start, cure in self.defaults)

    def next_default(self, day):
        return min((start for start, _ in self.defaults if start > day), default=None)

    def defaults_by(self, day, end):
        return (self.next_default(day) or date.max) <= end


@dataclass
class Book:
    name: str
    history: str
    every: str
    dates: list
    obligors: list

    @property
    def ways(self):
        return [way for way in WAYS if way != "later" or self.history == "snapshots"]

    def outcomes(self, months):
        """For each obligor of each cohort: the date, its name and grade, and where it ends."""
        for day in self.dates:
            end = add_months(day, months, to_end=True)
            for own in self.obligors:
                if day in own.grades and not own.is_in_default(day):
                    state = "DEFAULT" if own.defaults_by(day, end) else own.grades.get(end, "EXIT")
                    yield day, own.name, own.grades[day], state

    def transitions(self, months):
        last = add_months(self.dates[-1], -months, to_end=True)
        return Counter((day, grade, state) for day, _, grade, state in self.outcomes(months) if day <= last)


def _book(name, history, every, step):
    draw = random.Random(name)
    dates = [add_months(START, months, to_end=True) for months in range(0, 12 * YEARS + 1, step)]
    obligors = []
    for number in range(120):
        first, last = sorted(draw.choice([0, len(dates) - 1, draw.randrange(len(dates))]) for _ in range(2))
        own, day = (
            Obligor(f"{number:03}", {day: draw.choice(GRADES) for day in dates[first : last + 1]}, []),
            dates[first],
        )
        while day and draw.random() < 0.5:
            # A period's last day, and the days beside it, are where an error of one day shows.
            near_ends = [end + timedelta(days) for end in dates for days in (-1, 0, 1) if end > day + timedelta(1)]
            start = draw.choice([day + timedelta(draw.randrange(1, 900)), *draw.sample(near_ends, bool(near_ends))])
            ends = [start + timedelta(draw.randrange(1, 500)), *(end for end in near_ends if end > start)]
            own.defaults.append((start, day := draw.choice([None, ends[0], draw.choice(ends)])))
            # A file of snapshots can show only the next default, so there is a snapshot between any two.
            day = day and next((end for end in own.grades if end >= day), None)
        # No flag can show a default more than a year after an obligor's last row.
        own.defaults = [days for days in own.defaults if days[0] <= add_months(dates[last], 12, to_end=True)]
        obligors.append(own)
    return Book(name, history, every, dates, obligors)


BOOKS = [_book("yearly", "snapshots", "year", 12), _book("quarterly", "snapshots", "quarter", 3)]
BOOKS.append(_book("dated", "events", "quarter", 3))


def _rows(book, way):
    for own in book.obligors:
        for day, grade in own.grades.items():
            is_out, later = own.is_in_default(day), own.defaults_by(day, add_months(day, 12, to_end=True))
            if way in ("grade", "flag", "register"):
                yield own.name, day, "X" if is_out and way == "grade" else grade, "NY"[is_out]
            elif not is_out:
                yield own.name, day, grade, int(later) if way == "later" else own.next_default(day)
        if way in ("grade", "flag"):
            begun = (start for start, _ in own.defaults if start not in own.grades and start <= book.dates[-1])
            yield from ((own.name, start, "X" if way == "grade" else "", "Y") for start in begun)
        left = max(own.grades) + timedelta(40)
        if book.history == "events" and left < book.dates[-1] and (way == "register" or not own.is_in_default(left)):
            yield own.name, left, "gone", "N" * (way == "flag")


def write(workspace):
    roles = {"flag": ', in_default = "mark"', "date": ', default_date = "mark"', "later": ', defaults_later = "mark"'}
    for book in BOOKS:
        for way in book.ways:
            name, rows = f"{book.name}_{way}", list(_rows(book, way))
            random.Random(name).shuffle(rows)
            settings = [f'history = "{book.history}"', f'cohort_every = "{book.every}"', 'scale = "four"']
            settings += [f'snapshot_every = "{book.every}"'] * (book.history == "snapshots")
            settings += [f'columns = {{ entity = "id", date = "day", rating = "grade"{roles.get(way, "")} }}']
            if way == "register":
                register = [(own.name, *days) for own in book.obligors for days in own.defaults]
                workspace.file(f"{name}_defaults", "who on cured", [*register, ("stranger", date(2019, 1, 1), None)])
                file = f'file = "{name}_defaults.csv", entity = "who", date = "on", cured = "cured"'
                settings.append(f"default_files = [{{ {file} }}]")
            workspace.portfolio(name, "id day grade mark", rows, "horizons_months = [12, 24]", *settings)
