"""Small books whose figures rest on only a part of them."""

import pandas as pd

SCORED = [(score, 0) for score in range(1, 11)] + [(5.5, 1), (11, 1)] + [("", 1)] * 8
FLOORED = {
    "revolvers": 'capital = { class = "revolving" }',
    "transactors": 'capital = { class = "revolving", pd_floor = 0.0005 }',
    "unfloored": "",
}
ECB_DEFAULTERS = [0, 1, 2, 3, 4, 70, 80, 90]


def ecb_rows():
    """Of 100 obligors, 70 to 79 start with a reason, 80 to 89 with an old rating, and the rest with both.

    The first twenty get both in the course of the year, and five of those default. Every tenth grade is an override.
    """
    for month, day in enumerate(pd.date_range("2019-12-31", periods=13, freq="ME").date):
        for at in range(100):
            has_aged = at < 20 and month > 2
            reason = "transferred" if 70 <= at < 80 or at >= 90 or has_aged else ["", "0", "N", "n/a"][at % 4]
            rated_on = "2018-12-30" if at >= 80 else "2018-12-31" if at < 20 else ["2019-12-01", ""][at % 2]
            grade = "X" if at in ECB_DEFAULTERS and month > 5 else "G2"
            yield at, day, grade, 0.02, "G2" if at % 10 else "G3", rated_on, reason


def write(workspace):
    sample = ['history = "sample"', "cohort_date = 2020-12-31"]
    workspace.portfolio(
        "unscored", "score bad", SCORED, *sample, 'columns = { score = "score", defaults_later = "bad" }'
    )
    roles = 'columns = { pd = "pd", defaults_later = "bad" }'
    workspace.portfolio("all_good", "pd bad", [(0.05, 0)] * 200, *sample, roles)
    coded = [(9999 if score == "" else score, bad) for score, bad in SCORED]
    roles = 'columns = { score = "score", defaults_later = "bad" }'
    workspace.portfolio("coded", "score bad", coded, *sample, roles, "missing_codes = [9999, -1]")
    rows = [(at, "2019-12-31", "G1", 0.05, [100, 0, -5, ""][at % 4 * (at >= 40)]) for at in range(100)]
    rows += [(at, "2020-12-31", "X" if at in (0, 1, 2, 41) else "G2", 0.05, 100) for at in range(100)]
    roles = 'columns = { entity = "id", date = "day", rating = "grade", pd = "pd", exposure = "owed" }'
    common = ['history = "snapshots"', "horizons_months = 12", roles]
    workspace.portfolio("unexposed", "id day grade pd owed", rows, *common, 'scale = "four"', "ecb_sample = true")
    workspace.portfolio("two_grades", "id day grade pd owed", rows, *common, 'scale = "two"')
    roles = """columns = { entity = "id", date = "day", rating = "grade", pd = "pd", rating_before_override = "before",
        rated_on = "rated", excluded = "reason" }""".replace("\n", "")
    common = ["id day grade pd before rated reason", list(ecb_rows()), 'scale = "four"', "horizons_months = 12"]
    monthly = ['history = "snapshots"', 'snapshot_every = "month"']
    workspace.portfolio("excluded", *common, *monthly, roles, "ecb_sample = true")
    workspace.portfolio("excluded_events", *common, roles, "ecb_sample = true", 'roll_up = "worst"')
    workspace.portfolio("outdated", *common, *monthly, roles.replace(', excluded = "reason"', ""))
    rows = [(at, f"{year}-12-31", 0.0004 if at else "", 100, 0) for at in range(11) for year in (2019, 2020)]
    roles = 'columns = { entity = "id", date = "day", pd = "pd", exposure = "owed", in_default = "bad" }'
    for name, capital in FLOORED.items():
        workspace.portfolio(name, "id day pd owed bad", rows, 'history = "snapshots"', roles, capital)
    workspace.lines += ["[scales.two]", 'grades = ["G1", "G2"]', 'defaults = "X"']
