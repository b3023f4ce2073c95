"""The demo's ratings, worked out from its input files by the rules in docs/methods.md, without the product."""

import tomllib

import duckdb
import pandas as pd

AGENCY = [
    "AAA",
    *(letter + sign for letter in ("AA", "A", "BBB", "BB", "B", "CCC") for sign in ("+", "", "-")),
    "CC",
    "C",
]
MOODYS = ["Aaa", *(letter + digit for letter in ("Aa", "A", "Baa", "Ba", "B", "Caa") for digit in "123"), "Ca", "C"]
BANK = [f"R{rank}" for rank in range(1, 8)]
FROM_FILES = "portfolio <> 'simulated_market'"
"""The market's grades are implied from spreads, so no file holds them."""

TABLES = """
create table bank as from 'simulated_bank_*.csv';
create table register as from 'simulated_defaults.csv';
create table companies as from 'simulated_corporate_register.csv';
create table accounts as from 'simulated_corporate_accounts.csv';
create table macro as
select left(quarter, 4)::int as year, avg(realgdp) as gdp, avg(realinv) as investment, avg(unemp) as unemployment,
    avg(tbilrate) as t_bill, avg(infl) as inflation
from 'us_macro.csv' group by all having count(*) = 4;

-- Every dated rating action. An exit has a label and no grade.
create table actions as
with lines as (
    select 'simulated_agencies' as portfolio, agency as rater, company as entity_id, date, rating as label, region,
        row_number() over () + 1 as line
    from 'simulated_agencies.csv'
    union all by name
    select 'simulated_corporates' as portfolio, agency as rater, company as entity_id, date, rating as label,
        row_number() over () + 1 as line
    from 'simulated_corporate_agencies.csv'
    union all by name
    select 'simulated_model' as portfolio, 'simulated_model' as rater, company as entity_id, date, grade as label,
        before_override, score, row_number() over () + 1 as line
    from 'simulated_corporate_model.csv'
)
from lines left join labels using (portfolio, label) left join scale using (portfolio, grade);

-- The last action of each day.
create table states as
from actions qualify line = max(line) over (partition by portfolio, rater, entity_id, date);

-- Each obligor's state at each year end from its first rating on.
create table year_ends as
with ends as (select make_date(year::int, 12, 31) as period_end from range(1997, 2026) as years(year)),
obligors as (select distinct portfolio, rater, entity_id from states),
worst as (
    select 'simulated_bank' as portfolio, 'simulated_bank' as rater, borrower as entity_id, date as period_end, date,
        max(grade) as grade, max(pd) as own_pd, sum(exposure)::double as exposure, any_value(sector) as sector,
        any_value(model) as model
    from bank where grade not in ('Repaid', 'Transferred') group by all
)
from (from obligors, ends) as due asof join states
    on due.portfolio = states.portfolio and due.rater = states.rater and due.entity_id = states.entity_id
    and due.period_end >= states.date
select due.period_end, states.*
union all by name
from worst join scale using (portfolio, grade);

create table panel as select *, coalesce(own_pd, master_pd) as pd from year_ends where grade is not null;

create table defaults as
select portfolio, rater, entity_id, date from actions where is_default
union all
select 'simulated_bank', 'simulated_bank', borrower, defaulted from register;

-- The regulatory cohorts, with a row for each obligor and horizon.
create table followed as
with starts as (
    select panel.*, period_end as cohort_date, horizon_months,
        make_date(year(period_end) + horizon_months // 12, 12, 31) as until,
        (
            select min(defaults.date) from defaults
            where defaults.rater = panel.rater and defaults.entity_id = panel.entity_id and defaults.date > period_end
        ) as next_default
    from panel, (values (12), (36), (60), (120)) as spans(horizon_months)
    where not is_default and (horizon_months = 12 or portfolio in ('simulated_bank', 'simulated_agencies'))
)
select starts.*, coalesce(next_default <= until, false) as defaulted, later.grade_rank as later_rank,
    later.label as later_label, if(defaulted, 'DEFAULT', coalesce(later.grade, 'EXIT')) as to_state
from starts left join year_ends as later
    on later.portfolio = starts.portfolio and later.rater = starts.rater and later.entity_id = starts.entity_id
    and later.period_end = until
where year(until) <= 2025;

create table one_year as from followed where horizon_months = 12;

create view by_segment as
unpivot (from followed left join companies on portfolio = 'simulated_corporates' and company = entity_id)
on sector, model, region, industry, country into name segment_type value segment;
"""


def scales(settings):
    master = settings["agency"]["master_scale"]
    to_agency = settings["model"]["to_agency"]
    grades = {
        "simulated_bank": [*BANK, "R8"],
        "simulated_model": [*to_agency, "D"],
        **{name: [*AGENCY, "D"] for name in ("simulated_agencies", "simulated_corporates", "simulated_market")},
    }
    notches = {grade: at for at, grade in enumerate([*AGENCY, "D"], 1)}
    return pd.DataFrame(
        [
            (name, grade, rank, grade == own[-1], notches.get(to_agency.get(grade, grade)), master.get(grade))
            for name, own in grades.items()
            for rank, grade in enumerate(own, 1)
        ],
        columns=["portfolio", "grade", "grade_rank", "is_default", "notch", "master_pd"],
    )


class Plain:
    def __init__(self, workspace):
        self.db = duckdb.connect(config={"threads": 1})
        self.db.execute("set file_search_path = ?", [str(workspace / "data")])
        self.db.register("scale", scales(tomllib.loads((workspace / "notchwork.toml").read_text())["scales"]))
        aliases = [*zip(MOODYS[:-1], AGENCY[:-1], strict=True), ("D-PD", "D")]
        self.db.register("aliases", pd.DataFrame(aliases, columns=["label", "grade"]))
        self.db.execute("""
            create table labels as
            select portfolio, grade, grade as label from scale
            union all select portfolio, grade, label from scale join aliases using (grade)
        """)
        self.db.execute(TABLES)

    def frame(self, query, *parameters):
        return self.db.execute(query, parameters).df()


def assert_holds(build, table, expected, where="true", tolerance=1e-9):
    """The table's rows that meet the condition are these and no others. The key must be the first columns."""
    expected = pd.DataFrame(expected)
    assert len(expected)
    columns = ", ".join(f'"{name}"' for name in expected)
    found = build.frame(f"select {columns} from {table} where {where}")
    numbers = found.select_dtypes("number").columns
    types = {name: float if name in numbers else str for name in found}
    found, expected = (rows.astype(types).sort_values(list(types), ignore_index=True) for rows in (found, expected))
    pd.testing.assert_frame_equal(found, expected, rtol=tolerance, atol=tolerance / 1000, obj=table)
