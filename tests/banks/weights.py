"""Weighted samples, and books without weights that they must agree with."""

import numpy as np
import pandas as pd

from tests.banks.five_ways import GRADES

PDS = np.array([0.005, 0.02, 0.06, 0.2])
ROLES = 'entity = "id", date = "day", pd = "pd", score = "score", defaults_later = "bad", exposure = "owed"'
SCALE = f"[scales.weighed]\ngrades = {GRADES}\nmaster_scale = {{ G1 = 0.005 }}\ngroupings.one = {{ all = {GRADES} }}"


def drawn():
    """Two years of a book with right PDs, of which all defaulters and a fifth of the others are kept."""
    random, size = np.random.default_rng(1), 3000
    rank = random.choice(4, size, p=[0.3, 0.35, 0.25, 0.1])
    pds = (PDS[rank] * random.uniform(0.7, 1.3, size)).round(3)
    rows = pd.DataFrame({"id": range(size), "day": random.choice(["2019-12-31", "2020-12-31"], size), "pd": pds})
    rows = rows.assign(grade=np.take(GRADES, rank), bad=(random.random(size) < pds).astype(int))
    rows = rows.assign(score=rank * 3 + random.integers(0, 9, size), owed=random.integers(1, 500, size))
    rows = rows.assign(area=random.choice(["east", "west"], size), weight=np.where(rows.bad, 1, 5))
    rows = rows.assign(pd=rows.pd.mask(random.random(size) < 0.04), score=rows.score.mask(rows.id % 50 == 7))
    return rows[random.random(size) < 1 / rows.weight].reset_index(drop=True)


SAMPLE = drawn()
UNEVEN = SAMPLE.assign(weight=(SAMPLE.weight * np.random.default_rng(6).uniform(0.05, 0.6, len(SAMPLE))).round(4))
WRITTEN_OUT = SAMPLE.loc[SAMPLE.index.repeat(SAMPLE.weight)].assign(id=lambda rows: range(len(rows)))
BOOKS = {
    "weighted": (SAMPLE, True),
    "written_out": (WRITTEN_OUT, False),
    "uneven": (UNEVEN, True),
    "inflated": (SAMPLE.assign(weight=1000.3141), True),
    "as_drawn": (SAMPLE, False),
}
"""Each with whether its weights are read."""


def write(workspace):
    def portfolio(name, rows, roles, *more):
        cells = rows.astype(object).where(rows.notna(), "").to_numpy()
        workspace.portfolio(name, " ".join(rows), cells, 'history = "sample"', f"columns = {{ {roles} }}", *more)

    for name, (rows, is_weighted) in BOOKS.items():
        roles = f'{ROLES}, rating = "grade"' + ', weight = "weight"' * is_weighted
        portfolio(name, rows, roles, 'scale = "weighed"', 'segments = "area"', 'capital = { class = "mortgage" }')
    portfolio("uneven_ungraded", UNEVEN, f'{ROLES}, weight = "weight"')
    workspace.lines.append(SCALE)
