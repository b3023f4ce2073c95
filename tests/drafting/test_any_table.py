"""No table and no answer gives a traceback or settings that are not TOML. NOTCHWORK_TABLES=0-999 tries others."""

import os
import random
import tomllib

import pandas as pd
import pytest

from warehouse.drafting.draft import Candidate
from warehouse.drafting.workspace import draft_settings
from warehouse.errors import InputError
from warehouse.settings.columns import Columns

FIRST, LAST = map(int, os.environ.get("NOTCHWORK_TABLES", "0-39").split("-"))
QUICK = 12
HEADINGS = [
    *[
        "id",
        "loan_id",
        "customer",
        "date",
        "month",
        "year",
        "quarter",
        "issued",
        "default_date",
        "rating",
        "grade",
        "from",
        "to",
        "stage",
        "pd",
        "score",
        "dpd",
    ],
    *[
        "bad",
        "default_12m",
        "status",
        "target",
        "count",
        "defaults",
        "amount",
        "balance",
        "weight",
        "agency",
        "rating_2020",
        "rating_2021",
        "AA",
        "A",
    ],
    *["PD (%)", 'a "b"', "x.y", "it's", "Отчёт", "line\nbreak", "#", "is_default", "one", "rating_action_date", "3"],
]
CELLS = [
    lambda draw, at: at,
    lambda draw, at: f"K{at // 4}",
    lambda draw, at: f"{2018 + at % 4}-12-31",
    lambda draw, at: f"{draw.randint(1, 12)}/{draw.randint(1, 12)}/2020",
    lambda draw, at: f"2021-0{draw.randint(1, 9)}-30T23:00:00Z",
    lambda draw, at: draw.choice(["", "", "", "2022-03-15", "9999-12-31"]),
    lambda draw, at: 2018 + at % 4,
    lambda draw, at: draw.randint(1, 12),
    lambda draw, at: draw.choice([2000.0, 12000.0, 21623.0, 43830.5, 190101.0]),
    lambda draw, at: draw.randint(20_000, 46_000),
    lambda draw, at: round(draw.random(), 3),
    lambda draw, at: draw.choice([9999, *range(500, 520)]),
    lambda draw, at: draw.choice([0, 0, 0, 30, 95, -1]),
    lambda draw, at: int(draw.random() < 0.3),
    lambda draw, at: draw.choice(["Y", ""]),
    lambda draw, at: draw.choice(["AAA", "AA", "A", "BBB", "D", "NR"]),
    lambda draw, at: draw.choice("ABCDX"),
    lambda draw, at: draw.choice("123"),
    lambda draw, at: draw.choice(["Paid", "Charged Off", "Late", "it's"]),
    lambda draw, at: draw.choice(["inf", "nan", "1e999", "-", ".", "5%", "1,5", "\x7f", '"', "[x]"]),
    lambda draw, at: "same",
    lambda draw, at: "",
]


@pytest.mark.parametrize(
    "seed", [pytest.param(seed, marks=[pytest.mark.slow] * (seed >= QUICK)) for seed in range(FIRST, LAST + 1)]
)
def test_it_gives_valid_toml_or_a_message(tmp_path, seed):
    draw = random.Random(seed)
    headings, rows = draw.sample(HEADINGS, draw.randint(1, 8)), draw.choice([1, 2, 5, 12, 80])
    makers = [draw.choice(CELLS) for _ in headings]
    if seed % 2:
        headings, makers = ["obligor", "as_of", *headings], [*CELLS[1:3], *makers]
    cells = [[make(draw, at) for make in makers] for at in range(rows)]
    pd.DataFrame(cells, columns=headings).to_csv(tmp_path / "t.csv", index=False)
    roles = draw.sample(list(Columns.model_fields), draw.choice([0, 0, 1, 2]))
    said = {f"columns.{role}": draw.choice([None, *headings]) for role in roles}
    if draw.random() < 0.2:
        said["history"] = draw.choice(["events", "snapshots", "sample", "loans", "counts", "transitions"])

    def answer(question):
        own = Candidate({question.key: draw.choice([None, *headings])})
        return draw.choice([None, own, *question.candidates])

    try:
        text, is_ready = draft_settings([str(tmp_path / "t.csv")], tmp_path, answer, said)
    except InputError as error:
        assert str(error).strip()
    else:
        assert tomllib.loads(text)["portfolios"]["t"]["files"] == ["t.csv"]
        assert is_ready == ("<choose>" not in text and "TO MEND" not in text), text
