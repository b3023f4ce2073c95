"""Small books whose figures rest on only a part of them."""

SCORED = [(score, 0) for score in range(1, 11)] + [(5.5, 1), (11, 1)] + [("", 1)] * 8


def write(workspace):
    sample = ['history = "sample"', "cohort_date = 2020-12-31"]
    workspace.portfolio(
        "unscored", "score bad", SCORED, *sample, 'columns = { score = "score", defaults_later = "bad" }'
    )
    coded = [(9999 if score == "" else score, bad) for score, bad in SCORED]
    roles = 'columns = { score = "score", defaults_later = "bad" }'
    workspace.portfolio("coded", "score bad", coded, *sample, roles, "missing_codes = [9999, -1]")
    rows = [(at, "2019-12-31", "G1", 0.05, [100, 0, -5, ""][at % 4 * (at >= 40)]) for at in range(100)]
    rows += [(at, "2020-12-31", "X" if at in (0, 1, 2, 41) else "G2", 0.05, 100) for at in range(100)]
    roles = 'columns = { entity = "id", date = "day", rating = "grade", pd = "pd", exposure = "owed" }'
    common = ['history = "snapshots"', "horizons_months = 12", roles]
    workspace.portfolio("unexposed", "id day grade pd owed", rows, *common, 'scale = "four"', "ecb_sample = true")
    workspace.portfolio("two_grades", "id day grade pd owed", rows, *common, 'scale = "two"')
    workspace.lines += ["[scales.two]", 'grades = ["G1", "G2"]', 'defaults = "X"']
