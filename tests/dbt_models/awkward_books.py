"""Small books on which a careless rule would give a wrong figure, not an error."""

COLUMNS = 'entity = "id", date = "date", rating = "rating"'
LETTERS = ["A", "BBB", "BB", "B"]


def _rows(ids, dates, grade, *more):
    return [(entity, day, grade(entity, at), *more) for entity in ids for at, day in enumerate(dates)]


def _year_ends(first, last):
    return [f"{year}-12-31" for year in range(first, last + 1)]


def _churning(entity, at):
    return "D" if (entity + at) % 10 == 0 else LETTERS[(entity + at) % 4]


def write(folder):
    """Returns the lines for the settings file."""
    lines = ["[scales.no_defaults]", f"grades = {LETTERS}"]

    def book(name, rows, *settings, header="", columns="", scale="agency_letter"):
        text = "".join(",".join(map(str, row)) + "\n" for row in rows)
        (folder / f"{name}.csv").write_text(f"id,date,rating{header}\n{text}")
        lines.extend([f"[portfolios.{name}]", f'files = "{name}.csv"', f'scale = "{scale}"', *settings])
        lines.append(f"columns = {{ {COLUMNS}{columns} }}")

    def benchmark(name, portfolio, model, against, *settings):
        lines.extend([f"[benchmarks.{name}]", f'portfolio = "{portfolio}"', f'model = "{model}"', *settings])
        lines.append(f'against.agency = ["{against}"]')

    snapshots = 'history = "snapshots"'
    book("stops_early", _rows(range(40), _year_ends(2010, 2013), _churning))
    book("lost_year", _rows(range(40), [*_year_ends(2010, 2012), *_year_ends(2014, 2015)], _churning), 'economy = "e"')
    sinking = _rows(range(40), _year_ends(2012, 2015), lambda entity, at: LETTERS[at * (entity < 10)])
    book("no_twelve", sinking, snapshots, "horizons_months = 24")
    book("no_defaults", sinking, scale="no_defaults")
    respelled = [(f"{entity}.0" if day > "2015" else entity, day, grade) for entity, day, grade in sinking]
    book("respelled", respelled, snapshots)
    founders = [("x", "2013-12-31", "A", ""), ("y", "2013-12-31", "B", "")]
    priced = _rows(range(20), _year_ends(2014, 2015), lambda *_: "A", 0.01)
    unpriced = _rows(range(20, 40), _year_ends(2014, 2015), lambda entity, at: "D" if at and entity < 25 else "A", "")
    book("late_start", founders + priced + unpriced, snapshots, header=",pd", columns=', pd = "pd"')

    # Extracted five days after each year's end.
    ranks = {(entity, year): (entity + year) % 4 for entity in range(60) for year in (2015, 2016)}
    late = [(entity, f"{year}-01-05", LETTERS[rank], rank) for (entity, year), rank in ranks.items()]
    late.append(("newcomer", "2016-01-05", "NR", ""))
    book("trailing", late, snapshots, "grace_days = 10", 'ratios = "debt"', header=",debt")
    benchmark("trailing", "trailing", "ratios", "trailing")

    sectors = [(entity, "2016-04-01", "A", "Bank" if entity < 5 else "Mining") for entity in range(15)]
    book("described_late", sectors, 'segments = "sector"', header=",sector")
    book("early_model", _rows(range(15), ["2016-03-01"], lambda *_: "A"))
    options = 'match = "first_after"', 'exclude.sector = "Bank"'
    benchmark("described_late", "described_late", "early_model", "described_late", *options)

    def market(name, anchor, spreads):
        (folder / f"{name}.csv").write_text("id,date,bp\n" + "".join(f"{id},{day},{bp}\n" for id, day, bp in spreads))
        lines.extend(
            [f"[portfolios.{name}]", f'files = "{name}.csv"', 'scale = "agency"', f'implied_from = "{anchor}"']
        )
        lines.append('columns = { entity = "id", date = "date", spread = "bp" }')

    rated = {"a1": "A", "a2": "A", "a3": "A", "b": "BBB", "c": "BB", "d": "B", "gone": "NR"}
    book("anchor", [(id, "2015-01-01", grade) for id, grade in rated.items()])
    spreads = {"a1": 50, "a2": 100, "a3": 246, "b": 900, "c": 400, "d": 6000, "gone": 244, "new": 1898, "edge": 600}
    market("market", "anchor", [("a1", "2014-12-31", 50), *((id, "2015-06-30", bp) for id, bp in spreads.items())])
    early = [(id, "2014-01-04", grade) for id, grade in {"a": "AA", "b": "A", "gone": "BBB"}.items()]
    book("late_anchor", [*early, ("a", "2015-01-06", "BBB"), ("b", "2015-01-06", "B")], snapshots, "grace_days = 10")
    market(
        "year_end_market", "late_anchor", [(id, "2014-12-31", bp) for id, bp in [("a", 100), ("b", 400), ("gone", 900)]]
    )
    return lines
