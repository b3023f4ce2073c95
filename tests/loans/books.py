"""Books of loans: monthly snapshots with facilities and stages, a tape, and a few small ones that are written out."""

import random

import pandas as pd

from tests.banks.workspace import Workspace

MONTHS = list(pd.date_range("2019-06-30", "2023-12-31", freq="ME"))
AS_OF, GRADES, PDS = MONTHS[-1], ["A", "B", "C"], [0.01, 0.03, 0.09]
STAGED = """
scale = "own"
history = "snapshots"
snapshot_every = "month"
cohort_every = "month"
horizons_months = [1, 12]
vintage_every = "quarter"
roll_up = "worst"
segments = "region"
[portfolios.staged.columns]
entity = "id"
loan = "facility"
date = "day"
rating = "grade"
pd = "pd"
exposure = "balance"
originated = "made"
amount = "lent"
stage = "stage"
days_past_due = "late"
pd_at_origination = "first_pd"
"""
TAPE = """
scale = "own"
history = "loans"
segments = "region"
risk_drivers = "term"
bad_rows = "set_aside"
[portfolios.tape.columns]
entity = "id"
originated = "made"
rating = "grade"
pd = "pd"
amount = "lent"
default_date = "defaulted"
closed = "repaid"
"""


def snapshots():
    """Stage 3 is the only mark of default, and all of a borrower's facilities have it together."""
    draw, rows = random.Random(3), []
    for borrower in range(420):
        first, loans, is_bad = max(draw.randrange(-12, len(MONTHS)), 0), [], False
        for month in range(first, len(MONTHS)):
            if month == first or (not is_bad and loans and draw.random() < 0.015):
                loans.append(_loan(draw, borrower, month, is_old=month == 0 or draw.random() < 0.05))
            elif is_bad:
                is_bad = draw.random() > 0.15
            else:
                is_bad = draw.random() < 0.004 + 0.03 * any(loan["stage"] == "2" for loan in loans)
            for loan in loans:
                if loan["stage"] != "POCI":
                    moved = draw.choice("12") if loan["stage"] == "3" or draw.random() < 0.08 else loan["stage"]
                    loan["stage"] = "3" if is_bad else moved
                loan["rank"] = draw.randrange(3) if draw.random() < 0.1 else loan["rank"]
                loan["balance"] = round(loan["balance"] * draw.uniform(0.95, 1.02), 2)
                now = {"day": MONTHS[month], "grade": GRADES[loan["rank"]], "pd": PDS[loan["rank"]]}
                rows.append(loan | now | {"late": draw.choice([0, 0, 0, 30, 31])})
            if not (loans := [loan for loan in loans if draw.random() > (0.08 if is_bad else 0.015)]):
                break
    return pd.DataFrame(rows).drop(columns="rank")


def _loan(draw, borrower, month, is_old):
    made = MONTHS[month] - pd.Timedelta(days=draw.randrange(150, 700) if is_old else draw.randrange(28))
    lent, rank = draw.randrange(100_000, 9_000_000) / 100, draw.randrange(2)
    terms = {"made": made, "lent": lent, "balance": lent, "rank": rank, "first_pd": PDS[rank]}
    stage = draw.choices(["1", "2", "POCI"], [90, 7, 3])[0]
    return {"id": f"B{borrower}", "facility": f"F{month}", "region": draw.choice("NS"), "stage": stage} | terms


def tape():
    """Loans of 84 months default three times as often as their PDs say."""
    draw, rows = random.Random(5), []
    for number in range(9000):
        made, rank = AS_OF - pd.Timedelta(days=draw.randrange(-20, 2190)), draw.randrange(3)
        term = draw.choices([36, 60, 84], [45, 45, 10])[0]
        ends = [
            made + pd.Timedelta(days=min(int(draw.expovariate(rate / 380)), 9000))
            for rate in (PDS[rank] * (1 + 2 * (term == 84)), 0.2)
        ]
        defaulted, repaid = (ends[0], None) if ends[0] < ends[1] else (None, ends[1])
        loan = {"id": f"L{number}", "made": made, "grade": GRADES[rank], "pd": PDS[rank], "term": term}
        rows.append(loan | {"lent": draw.randrange(1, 500) * 100, "region": draw.choice("NS")})
        rows[-1] |= {"defaulted": defaulted, "repaid": repaid}
    return pd.DataFrame(rows)


BAD_LOANS = [
    "X1,2020-05-10,A,0.01,36,100,N,2020-05-09,",
    "X2,2020-05-10,A,0.01,36,100,N,,2020-04-30",
    "X3,2020-05-10,A,0.01,36,-100,N,,",
    "X4,,A,0.01,36,100,N,,",
]
QUARTERS = [f"{day:%Y-%m-%d}" for day in pd.date_range("2020-12-31", "2022-12-31", freq="QE")]
FAULTY = {
    # The dates of origination in turn, and the stage in each quarter from December 2020. A dot is an absence.
    "sound": (["2021-02-10"], ".11111111"),
    "defaults": (["2021-01-05"], ".113....."),
    "redated": (["2021-03-01", "2021-03-01", "2021-11-15"], ".11113333"),
    "undated": ([""], ".11111111"),
    "before": (["2021-08-01"], ".13333333"),
    "bought": (["2021-01-20"], "....11113"),
    "old": (["2018-04-01"], "111111111"),
    "returns": (["2019-04-01"], "11111.2.2"),
}
CURES = {
    "cured": "2015-01-10 A, 2016-03-05 D, 2016-09-20 B, 2017-06-01 D, 2019-12-01 B",
    "same day": "2015-01-10 A, 2016-03-05 D, 2016-03-05 C",
    "left": "2015-01-10 A, 2016-03-05 D, 2016-05-01 R, 2016-07-01 B",
    "born bad": "2015-01-10 D, 2015-03-01 B",
    "recent": "2015-01-10 A, 2023-03-05 D, 2023-04-01 D, 2023-10-01 A",
}


def write(folder):
    workspace = Workspace(folder)
    workspace.lines += [f"as_of = {AS_OF:%Y-%m-%d}", "[scales.own]", f"grades = {GRADES}"]
    workspace.lines += ["[scales.events]", f"grades = {GRADES}", 'defaults = "D"', 'exits = "R"']
    spelled = snapshots().replace({"stage": {"1": "Stage 1", "2": "S2"}})
    for name, rows, settings in [("staged", spelled, STAGED), ("tape", tape(), TAPE)]:
        workspace.portfolio(name, "", [], settings)
        rows.to_csv(folder / f"{name}.csv", index=False)
    with (folder / "tape.csv").open("a") as file:
        file.write("\n".join(BAD_LOANS))
    rows = [
        (loan, day, made[min(max(at - 1, 0), len(made) - 1)], stage, 100)
        for loan, (made, stages) in FAULTY.items()
        for at, (day, stage) in enumerate(zip(QUARTERS, stages, strict=True))
        if stage != "."
    ]
    roles = 'columns = { entity = "id", date = "day", originated = "made", stage = "stage", exposure = "balance" }'
    quarterly = ['history = "snapshots"', 'snapshot_every = "quarter"', roles]
    workspace.portfolio("faulty", "id day made stage balance", rows, *quarterly)
    gap = [row for row in rows if row[1] != "2022-06-30"]
    workspace.portfolio("gap", "id day made stage balance", gap, *quarterly)
    rows = [(name, *step.split()) for name, steps in CURES.items() for step in steps.split(", ")]
    roles = 'columns = { entity = "id", date = "day", rating = "grade" }'
    workspace.portfolio("events", "id day grade", rows, 'scale = "events"', roles)
    (folder / "notchwork.toml").write_text("\n".join(workspace.lines))
    return folder / "notchwork.toml"
