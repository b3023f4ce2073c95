"""A small book in each shape, worked by hand in test_shapes.py."""

MONTHLY = 'history = "snapshots"', 'snapshot_every = "month"', 'cohort_every = "month"', "horizons_months = 1"
DAYS_LATE = {"a": [0, 0, 30], "b": [0, 31, 91], "c": [5, 0, 0], "d": [90, 120, -1], "e": [0, -1]}
BALANCES = {"a": 100, "b": 700, "c": 50, "d": 20, "e": 200}


def rows(text):
    return [line.replace("_", " ").split(",") for line in text.split()]


def write(workspace):
    workspace.lines += [
        "[scales.arrears]",
        'grades = ["Current", "Early", "Late"]',
        'defaults = "Bad"',
        'exits = "Closed"',
        "bands = { Current = 0, Early = 30, Late = 90, Bad = inf }",
        'aliases = { "-1" = "Closed" }',
        "[scales.by_pd]",
        'grades = ["1", "2", "3"]',
        "bands = { 1 = 0.007, 2 = 0.05, 3 = 1 }",
        "[scales.abcd]",
        'grades = ["A", "B", "C", "D"]',
        "master_scale = { A = 0.01, B = 0.02, C = 0.1, D = 0.2 }",
    ]
    book = workspace.portfolio

    arrears = [(id, at - 2, late, BALANCES[id]) for id, days in DAYS_LATE.items() for at, late in enumerate(days)]
    month = """derived.month = "date '2024-03-01' + to_months(\\"2\\"::int)" """
    columns = 'columns = { entity = "1", date = "month", rating = "3", exposure = "4" }'
    book("arrears", None, arrears, "header = false", 'scale = "arrears"', month, columns, *MONTHLY)

    sample = rows("0.7%,900,no 0.007,800,no 2%,850,yes 0.02,700,no 0.3,700,yes 1,400,yes 0.001,,no")
    settings = 'history = "sample"', "cohort_date = 2021-12-31", 'score_best = "high"'
    columns = 'columns = { pd = "pd", score = "points", defaults_later = "bad" }'
    book("banded", "pd points bad", sample, 'scale = "by_pd"', columns, *settings)
    book("ungraded", "pd points bad", sample, columns, *settings)

    graded = [(grade, status) for grade, bad in zip("ABCD", [0, 1, 1, 3], strict=True)
        for status in ["Written off"] * bad + ["Open"] * (4 - bad)]  # fmt: skip
    settings = 'history = "sample"', "cohort_date = 2020-01-01", "outcome_months = 24", 'scale = "abcd"'
    derived = """derived.bad = "status like 'Written%'" """
    book("sample", "grade status", graded, derived, 'columns = { rating = "grade", defaults_later = "bad" }', *settings)

    across = "period_columns = { y22 = 2022-12-31, y21 = 2021-12-31, y23 = 2023-12-31 }"
    wide = rows("p,Baa3,Ba1,Ba1 q,,A-_*-,BBB r,B,D, s,AA,, t,(P)A1,A+,BB")
    book("wide", "id y21 y22 y23", wide, 'scale = "agency"', 'columns.entity = "id"', across)

    counts = rows("2020,A,100,1 2020,D,20,6 2021,A,200,0 2021,D,30,4")
    columns = 'columns = { date = "year", rating = "grade", count = "n", defaults = "bad" }'
    book("counts", "year grade n bad", counts, 'scale = "abcd"', 'history = "counts"', columns)

    moves = rows("2020,G1,G1,8 2020,G1,G3,2 2020,G3,X,1 2020,G3,gone,3 2021,G1,G1,5 2021,G1,DEFAULT,5")
    columns = 'columns = { date = "year", rating = "from", to = "to", count = "n" }'
    book("moves", "year from to n", moves, 'scale = "four"', 'history = "transitions"', columns)
    settings = 'history = "transitions"', "cohort_date = 2020-12-31", 'columns.rating = "from"', 'scale = "four"'
    across = 'count_columns = { G1 = "G1", G3 = "G3", X = "X", EXIT = "left" }'
    book("matrix", "from G1 G3 X left", rows("G1,8,2,0,0 G3,0,0,1,3"), across, *settings)

    columns = 'columns = { entity = "id", rating = "grade", date = "first", until = "last" }'
    spells = rows("u,G1,2011,2014 u,G2,2015,2016 u,G1,2017,2019 v,G2,2011,2012 v,G3,2014,2019 w,G1,2019,2019")
    book("spells", "id grade first last", spells, 'scale = "four"', columns)
    spells = rows("u,G1,2020-01,2020-06 u,G2,2020-07,2021-12 v,G1,2021-12,2021-12")
    book("monthly_spells", "id grade first last", spells, 'scale = "four"', columns)

    halves = rows("a,2020H1,G1 b,2020H1,G1 a,2020H2,G2 a,2021H1,X")
    settings = (
        'history = "snapshots"',
        'snapshot_every = "half_year"',
        'cohort_every = "half_year"',
        "horizons_months = 6",
    )
    columns = 'columns = { entity = "id", date = "day", rating = "grade" }'
    book("halves", "id day grade", halves, 'scale = "four"', columns, *settings)

    workspace.file("late_defaults", "id day grade", rows("a,2021-05-01,X b,2022-02-01,X"))
    workspace.file("late_book", "id day grade", rows("a,2020,G1 b,2020,G1 c,2020,G2 b,2021,G1 c,2021,G2"))
    workspace.lines += ["[portfolios.late]", 'files = "late_*.csv"', 'scale = "four"', 'history = "snapshots"']
    workspace.lines.append('columns = { entity = "id", date = "day", rating = "grade" }')

    # Each has three years of ten obligors, none of whom defaults.
    for name, grade, pd in [("silent_pds", "BB", 0.3), ("silent_grades", "CCC", ""), ("too_safe", "AA", 0.001)]:
        quiet = [(id, year, grade if id else "A", pd) for id in range(11) for year in range(2018, 2022)]
        columns = 'columns = { entity = "id", date = "day", rating = "grade", pd = "pd" }'
        book(name, "id day grade pd", quiet, 'scale = "agency"', 'history = "snapshots"', columns)
