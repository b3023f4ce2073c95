"""Seeded books in random shapes, with decoy columns and headings that may say nothing or mislead."""

import csv
import random
from collections import Counter
from dataclasses import dataclass, field
from datetime import date, timedelta

from tests.dbt_models.plain_rules import add_months

SCALES = [
    (["AAA", "AA", "A", "BBB", "BB", "B", "CCC"], "D"),
    (["A1", "A2", "A3", "Baa1", "Baa2", "Baa3", "Ba1", "Ba2", "B1", "Caa1"], "D"),
    (["Pass", "Special Mention", "Substandard", "Doubtful"], "Loss"),
    (["Stage 1", "Stage 2"], "Stage 3"),
    ([str(number) for number in range(1, 12)], "12"),
    ([str(number) for number in range(8, 1, -1)], "Default"),
    ([f"R{number}" for number in range(1, 7)], "DEF"),
    (["A", "B", "C", "D", "E"], "X"),
    (["Gold", "Silver", "Bronze", "Iron"], "Default"),
]
# For each column: headings that tell the truth, and then headings that mislead.
HEADINGS = {
    "entity": (["customer_id", "Obligor", "Kundennummer", "counterparty"], ["reference", "code", "name", "group"]),
    "date": (["date", "reporting_date", "Stichtag", "as_of"], ["key", "version", "cut"]),
    "year": (["year"], ["year"]),
    "month": (["month"], ["month"]),
    "rating": (["rating", "risk_grade", "Ratingklasse", "internal rating"], ["type", "level", "segment", "value"]),
    "pd": (["pd", "PD_1Y"], ["pd"]),
    "facility": (["loan_id", "account_no"], ["customer_ref", "id"]),
    "flag": (["in_default", "default_flag", "npl"], ["flag", "marker"]),
    "later": (["default_12m", "default_next_year", "default_flag"], ["y", "event"]),
    "default_date": (["default_date"], ["event_date", "closed"]),
    "row": (["row"], ["id", "customer_no"]),
    "region": (["region"], ["customer", "state", "obligor_group"]),
    "asset_class": (["asset_class"], ["rating_class", "grade", "rating"]),
    "size_band": (["size_band"], ["risk_class", "rating"]),
    "prior": (["previous_rating", "rating_old"], ["rating", "current_rating", "grade"]),
    "ratio": (["leverage"], ["id_ratio", "entity", "pd_ratio"]),
    "zip": (["zip"], ["client_no", "borrower"]),
    "opened": (["origination_date"], ["date", "rating_date"]),
    "age": (["years_on_book"], ["grade", "rank"]),
    "secured": (["secured"], ["default_option", "bad_address"]),
}
DECOYS = ["row", "region", "asset_class", "size_band", "prior", "ratio", "zip", "opened", "age", "secured"]
SHAPES = ["snapshots", "snapshots", "files", "parts", "facilities", "events", "wide"]
WAYS = ["grade", "grade", "flag", "later", "default_date", "register"]


@dataclass
class Obligor:
    name: str
    ranks: dict = field(default_factory=dict)
    """At each date on which it performs."""
    default: date | None = None
    exit: date | None = None


class Book:
    def __init__(self, seed):
        self.draw = draw = random.Random(seed)
        self.name, self.shape, self.naming = (
            f"book_{seed}",
            draw.choice(SHAPES),
            draw.choice(["true"] * 2 + ["mute", "false"]),
        )
        self.grades, self.default_label = draw.choice(SCALES)
        self.way = "grade" if self.shape == "wide" else draw.choice(WAYS[: 3 if self.shape == "events" else None])
        self.step = 12 if self.shape == "wide" else 3 if self.shape in ("events", "parts") else draw.choice([3, 6, 12])
        months = range(0, 12 * draw.randint(3, 6) + 1, self.step)
        self.dates = [add_months(date(2014, 12, 31), own, to_end=True) for own in months]
        form = draw.choice(["{}", "C{:05}", "{:06}"])
        self.obligors = [
            self._obligor(form.format(own)) for own in draw.sample(range(3000, 90_000), draw.randint(80, 400))
        ]
        self.has_pd, self.decoys = draw.random() < 0.6, draw.sample(DECOYS, draw.randint(1, 5))

    def __repr__(self):
        return f"{self.name}: {self.shape}, {self.way}, {self.naming} headings, {self.grades}, {self.decoys}"

    def transitions(self):
        """The one-year counts by cohort date, grade and end state."""
        counts = Counter()
        for day, end in ((day, day.replace(year=day.year + 1)) for day in self.dates[:-1] if day.month == 12):
            for own in (own for own in self.obligors if day in own.ranks):
                state = self.grades[own.ranks[end]] if end in own.ranks else "EXIT"
                counts[day, own.ranks[day] + 1, "DEFAULT" if (own.default or date.max) <= end else state] += 1
        return counts

    def write(self, folder):
        """Returns the files."""
        folder.mkdir()
        rows = list(self._wide_rows() if self.shape == "wide" else self._rows())
        if self.draw.random() < 0.5:
            self.draw.shuffle(rows)
        columns = self.draw.sample(list(rows[0]), len(rows[0]))
        headings, tables = self._headings(columns), {}
        for number, row in enumerate(rows, start=1):
            name = f"book_{row['date'].year}" if self.shape == "files" else "book"
            tables.setdefault(name, [headings]).append([number if own == "row" else row[own] for own in columns])
        if self.way == "register":
            entries = [[own.name, own.default] for own in self.obligors if own.default]
            tables["defaults"] = [["client", "default_date"], *entries]
        for name, table in tables.items():
            with (folder / f"{name}.csv").open("w", newline="") as file:
                csv.writer(file).writerows(table)
        return [folder / f"{name}.csv" for name in tables]

    def _pd(self, rank):
        return 0.003 * 80 ** (rank / (len(self.grades) - 1))

    def _obligor(self, name):
        draw, own, years = self.draw, Obligor(name), self.step / 12
        rank, first = draw.randrange(len(self.grades)), draw.choice([0, 0, draw.randrange(len(self.dates))])
        for day, following in zip(self.dates[first:], [*self.dates[first + 1 :], None], strict=True):
            own.ranks[day] = rank
            if following and draw.random() < self._pd(rank) * years:
                own.default = following - timedelta(draw.randrange(60))
            elif following and draw.random() < 0.06 * years:
                own.exit = following
            if own.default or own.exit:
                break
            if draw.random() < 0.3 * years:
                rank = min(max(rank + draw.choice([-1, -1, 1, 1, 2]), 0), len(self.grades) - 1)
        return own

    def _rows(self):
        for own in self.obligors:
            states, prior, fixed = list(own.ranks.items()), None, self._fixed(own)
            if own.default and self.way in ("grade", "flag"):
                states.append((min(day for day in self.dates if day >= own.default), "default"))
            states += [(own.exit, "exit")] * (bool(own.exit) and self.shape == "events")
            facilities, last = self.draw.choice([1, 1, 2, 3]) if self.shape == "facilities" else 1, None
            for day, rank in states:
                if self.shape == "events" and rank == last:
                    continue
                for facility in range(facilities):
                    shown = max(rank - facility, 0) if isinstance(rank, int) else rank
                    row = fixed | self._cells(own, day, shown) | {"prior": prior, "facility": f"L{own.name}{facility}"}
                    yield {key: row[key] for key in self._columns()}
                prior, last = self._cells(own, day, rank)["rating"], rank

    def _columns(self):
        columns = ["entity", *(["year", "month"] if self.shape == "parts" else ["date"]), "rating", *self.decoys]
        return (
            columns
            + ["pd"] * self.has_pd
            + ["facility"] * (self.shape == "facilities")
            + [self.way] * (self.way in HEADINGS)
        )

    def _fixed(self, own):
        draw = self.draw
        return {
            "entity": own.name,
            "row": None,
            "region": draw.choice(["North", "South", "East", "West", "Centre"]),
            "asset_class": draw.choice(["Retail", "SME", "Corporate"]),
            "size_band": draw.randint(1, 5),
            "zip": draw.randrange(10_001, 10_400, 7),
            "opened": min(own.ranks) - timedelta(draw.randrange(1, 3000)),
            "secured": draw.choice("YNN"),
            "default_date": own.default,
        }

    def _cells(self, own, day, rank):
        kept = own.ranks[max(own.ranks)] if isinstance(rank, str) else rank
        label = {"exit": "NR", "default": self.default_label if self.way == "grade" else None}.get(rank)
        dated = day - timedelta(self.draw.randrange(80) * (self.shape == "events"))
        return {
            "date": dated,
            "year": day.year,
            "month": day.month,
            "rating": label or self.grades[kept],
            "pd": 1 if rank == "default" else round(self._pd(kept) * self.draw.uniform(0.9, 1.1), 5),
            "flag": int(rank == "default"),
            "later": int((own.default or date.max) <= add_months(day, 12, to_end=True)),
            "ratio": round(self.draw.random() * 4, 4),
            "age": day.year - min(own.ranks).year + 1,
        }

    def _wide_rows(self):
        for own in self.obligors:
            row = {key: value for key, value in self._fixed(own).items() if key in ["entity", *self.decoys]}
            labels = {day.year: self.grades[rank] for day, rank in own.ranks.items()}
            labels |= {own.default.year: self.default_label} if own.default else {}
            yield row | {f"rating_{day.year}": labels.get(day.year) for day in self.dates}

    def _headings(self, columns):
        headings = []
        for at, column in enumerate(columns):
            true, false = HEADINGS.get(column, ([column], [column]))
            misleads = self.naming == "false" and self.draw.random() < 0.6
            choices = [own for own in (false if misleads else true) if own.lower() not in map(str.lower, headings)]
            is_mute = not choices or (self.naming == "mute" and true != false)
            headings.append(f"v{'abcdefghijklmnop'[at]}" if is_mute else self.draw.choice(choices))
        return headings
