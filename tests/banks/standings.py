"""Books whose green would be worth little, and books with faults in their versions or their PDs."""

from functools import cache

import numpy as np
import pandas as pd

GRADES, PDS = ["G1", "G2", "G3", "G4"], np.array([0.002, 0.008, 0.03, 0.12])
SHARES = [0.35, 0.35, 0.2, 0.1]
COLUMNS = 'entity = "id", date = "day", rating = "grade", exposure = "owed"'


def simulated(seed, obligors, periods, months=12, times=lambda book, period: 1):
    """Snapshots from the end of 2015. Defaults are so many `times` the PDs, and `defaults` marks the next ones."""
    random, rows = np.random.default_rng(seed), []

    def new(first, count):
        return pd.DataFrame(
            {
                "id": first + np.arange(count),
                "rank": random.choice(4, count, p=SHARES),
                "owed": random.lognormal(10, 1.2, count).round(2),
            }
        )

    book, days = new(0, obligors), pd.date_range("2015-12-31", periods=periods + 1, freq=f"{months}ME")
    for period, day in enumerate(days):
        chance = (1 - (1 - PDS[book["rank"]]) ** (months / 12)) * times(book, period)
        fails = (random.random(len(book)) < chance) & (period < periods)
        rows.append(book.assign(day=day, grade=np.take(GRADES, book["rank"]), pd=PDS[book["rank"]], defaults=fails))
        if period < periods:
            rows.append(book[fails].assign(day=days[period + 1], grade="X", pd=1.0, defaults=False))
        book = book[~fails & (random.random(len(book)) > 0.06 * months / 12)]
        step = random.choice([-1, 0, 1], len(book), p=np.array([0.05, 12 / months - 0.09, 0.04]) * months / 12)
        book = pd.concat(
            [book.assign(rank=(book["rank"] + step).clip(0, 3)), new(10_000 * (period + 1), obligors - len(book))]
        )
    return pd.concat(rows, ignore_index=True)


def is_largest(owed):
    return owed.rank(ascending=False, method="max") <= 0.05 * len(owed)


@cache
def books():
    sound = simulated(1, 2000, 8)
    small = simulated(2, 2000, 7, times=lambda book, _: np.where(book.id % 20 == 0, 8, 1))
    tripled, is_last = simulated(3, 1000, 7, times=lambda *_: 3), lambda rows: rows.day == rows.day.max()
    overlapping = simulated(4, 3000, 8, times=lambda book, _: 1 + 3 * is_largest(book.owed) + 2 * (book.id % 8 == 0))
    return {
        "sound": sound,
        "doubtful": simulated(5, 3000, 3, times=lambda *_: 1.5),
        "young": simulated(6, 1500, 1),
        "wave": simulated(7, 2000, 21, 3, lambda _, period: 8 if period == 20 else 1),
        "past_wave": simulated(8, 2000, 20, 3, lambda _, period: 8 if period == 18 else 1),
        "overlapping": overlapping.assign(trade=np.where(overlapping.id % 8 == 0, "Ships", overlapping.id % 8)),
        "small_version": small.assign(model=np.where(small.id % 20 == 0, "leases", "main")),
        "blank_version": tripled.assign(model=np.where(is_last(tripled), "", "v1")),
        "blank_pds": sound.assign(pd=sound.pd.where(sound.day < "2022")),
        "zero_pds": tripled.assign(pd=0.0),
        "unit_pds": sound.assign(pd=1.0),
        "zero_segment": sound.assign(
            pd=sound.pd * (sound.id % 10 > 0), trade=np.where(sound.id % 10, "Other", "State")
        ),
        "without_pds": sound.drop(columns="pd"),
    }


def write(workspace):
    for name, rows in books().items():
        rows = rows.drop(columns=["rank", "defaults"]).assign(day=rows.day.dt.date).astype(object)
        columns = COLUMNS + ', pd = "pd"' * ("pd" in rows) + ', model_version = "model"' * ("model" in rows)
        workspace.portfolio(
            name,
            " ".join(rows),
            rows.where(rows.notna(), "").to_numpy().tolist(),
            'scale = "four"\nhistory = "snapshots"\nhorizons_months = [12]',
            'capital = { class = "mortgage", lgd = 0.2 }' * ("pd" in rows),
            f"columns = {{ {columns} }}",
            'snapshot_every = "quarter"' * ("wave" in name),
            'segments = ["trade"]' * ("trade" in rows),
        )
