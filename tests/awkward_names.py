"""A portfolio whose every name would do harm if it were taken for code, and others with next to no data."""

import csv
import json
import random

SCRIPT, FORMULA, QUOTES = "<script>window.harmed = 1</script>", "=1+1", "O'Brien\"; drop"
TAG = "<img src=x onerror=window.harmed=1>"
NAMES = [SCRIPT, FORMULA, QUOTES]
GRADES = [TAG, "=2+2", "it's"]


def write(folder):
    """Returns the lines for the settings file."""
    draw = random.Random(7)
    rows = [
        (f"{FORMULA}{entity}", rater, f"{year}-06-30", draw.choice([*GRADES * 3, "D"]), NAMES[entity % 3])
        for entity in range(30)
        for rater in NAMES
        for year in range(2011, 2016)
    ]
    with (folder / "awkward.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("id", "rater", "date", "rating", TAG), *rows])
    (folder / "one_row.csv").write_text("id,date,rating\na,2016-03-01,BBB\n")
    (folder / "only_exits.csv").write_text("id,date,rating\na,2012-03-01,NR\nb,2014-03-01,D\n")
    columns = 'columns = { entity = "id", date = "date", rating = "rating" }'
    quoted = json.dumps
    return [
        *("[scales.awkward]", f"grades = {quoted(GRADES)}", 'defaults = ["D"]'),
        *(f"to_agency.{quoted(grade)} = {quoted(notch)}" for grade, notch in zip(GRADES, "ABC", strict=True)),
        *(f"[portfolios.{quoted(QUOTES)}]", 'files = "awkward.csv"', 'scale = "awkward"', f"segments = {quoted(TAG)}"),
        columns.replace(" }", ', rater = "rater" }'),
        *(f"[benchmarks.{quoted(SCRIPT)}]", f"portfolio = {quoted(QUOTES)}", f"model = {quoted(SCRIPT)}"),
        f"against.{quoted(TAG)} = {quoted([FORMULA, QUOTES])}",
        *("[[comments]]", f"portfolio = {quoted(QUOTES)}", f"rater = {quoted(FORMULA)}", 'assessment = "data"'),
        *("date = 2016-01-01", 'status = "red"', f"text = {quoted(SCRIPT + TAG)}"),
        *("[portfolios.one_row]", 'files = "one_row.csv"', 'scale = "agency"', columns),
        *("[portfolios.only_exits]", 'files = "only_exits.csv"', 'scale = "agency"', columns),
    ]
