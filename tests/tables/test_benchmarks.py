"""The benchmarks' tables, from the files of the model, the agencies and the companies."""

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats
from statsmodels.tools.numdiff import approx_fprime

from tests.tables.plainly import AGENCY, FROM_FILES, assert_holds

AVERAGE = "benchmark = 'simulated_model' and against = 'average'"
RATIOS = ["debt_to_ebitda", "interest_cover", "margin", "revenue"]
LETTERS = ["AAA", "AA", "A", "BBB", "BB", "B", "CCC"]
RIDGE = 2
"""The challenger's penalty on its slopes."""
MATCHES = """
    with candidates as (
        select 'simulated_model' as benchmark, entity_id, date as model_date, notch as model_notch, score
        from states where portfolio = 'simulated_model' and grade is not null
        union all by name
        select 'challenger' as benchmark, company as entity_id, date as model_date from accounts
    ),
    in_force as (
        from candidates join (select * exclude (score) from states) using (entity_id)
        where portfolio = 'simulated_corporates' and date <= model_date
        qualify date = max(date) over (partition by benchmark, entity_id, model_date, rater)
    ),
    matches as (from in_force where grade is not null and model_date - date <= 730),
    consensus as (
        select benchmark, entity_id, model_date, model_notch, score, floor(avg(notch) + 0.5)::int as benchmark_notch
        from matches join companies on company = entity_id
        where not is_default and model_notch is distinct from 22 and industry <> 'Financial' group by all
    )
"""


@pytest.fixture(scope="module", params=["notch", "letter"])
def level(request, plain):
    """The condition for a level's rows, its grades, and each company's latest matched rating in them."""
    pairs = plain.frame(f"""{MATCHES}
        from consensus where benchmark = 'simulated_model'
        qualify model_date = max(model_date) over (partition by entity_id)
    """)
    grades = AGENCY if request.param == "notch" else LETTERS
    for side in ("model", "benchmark"):
        notches = pairs[f"{side}_notch"].astype(int)
        ranks = notches if request.param == "notch" else np.minimum((notches + 4) // 3, 7)
        pairs[f"{side}_grade"] = pd.Categorical.from_codes(ranks - 1, grades)
    return f"{AVERAGE} and level = '{request.param}'", pairs


def test_benchmark_matches_are_each_agencys_rating_in_force(demo, plain):
    expected = plain.frame(f"""{MATCHES}
        select benchmark, entity_id, model_date, rater, date as benchmark_date, grade, is_default,
            if(is_default, null, notch) as benchmark_notch, line as source_row
        from matches
    """)
    assert_holds(demo, "benchmark_matches", expected, "against = 'average'")


def test_benchmark_attributes_are_what_the_company_files_said_by_each_rating(demo, plain):
    expected = plain.frame("""
        with known as (
            select benchmark, entity_id, model_date, industry, country, accounts.* exclude (company, date)
            from (
                select 'simulated_model' as benchmark, entity_id, date as model_date
                from states where portfolio = 'simulated_model' and grade is not null
                union all select 'challenger', company, date from accounts
            )
            join companies on companies.company = entity_id
            asof left join accounts on accounts.company = entity_id and model_date >= accounts.date
        ),
        texts as (
            select benchmark, entity_id, model_date, attribute, text_value
            from known unpivot (text_value for attribute in (industry, country))
        ),
        numbers as (
            select benchmark, entity_id, model_date, attribute, number_value from known
            unpivot include nulls (number_value for attribute in (revenue, debt_to_ebitda, interest_cover, margin))
        )
        select 'segment' as kind, * from texts
        union all by name select 'filter' as kind, * from texts where attribute = 'industry'
        union all by name select 'amount' as kind, * from numbers where attribute = 'revenue'
        union all by name select 'ratio' as kind, * from numbers where benchmark = 'challenger'
    """)
    assert_holds(demo, "benchmark_attributes", expected)


def test_benchmark_rating_changes_count_each_raters_moves_to_another_notch(demo, plain):
    expected = plain.frame("""
        with ratings as (
            select *, lag(notch) over (partition by portfolio, rater, entity_id order by date) as before
            from states where portfolio in ('simulated_corporates', 'simulated_model')
        )
        select rater, count(distinct entity_id) as companies, count(*) as ratings,
            count(*) filter (notch <> before) as changes, changes / companies as changes_per_company
        from ratings where not is_default group by rater
    """)
    assert_holds(demo, "benchmark_rating_changes", expected, f"benchmark = 'simulated_model' and {FROM_FILES}")


def test_benchmark_confusion_is_the_full_grid_of_each_companys_latest_pair(demo, level):
    where, pairs = level
    grid = pairs.groupby(["model_grade", "benchmark_grade"], observed=False).size().reset_index(name="pairs")
    ranks = {"model_rank": grid.model_grade.cat.codes + 1, "benchmark_rank": grid.benchmark_grade.cat.codes + 1}
    assert_holds(demo, "benchmark_confusion", grid.assign(**ranks), where)


def test_benchmark_scores_are_the_quartiles_in_each_grade_of_the_consensus(demo, level):
    where, pairs = level
    spread = pairs.groupby("benchmark_grade", observed=True).score.describe().drop(columns="std")
    spread.columns = ["pairs", "mean", "lowest", "lower_quartile", "median", "upper_quartile", "highest"]
    assert_holds(demo, "benchmark_scores", spread.reset_index(), where)


def challenger_terms(rows, is_taught):
    """Each ratio's rank among the fitted rows, averaged to date with a half-life of three years, and the dummies."""
    age = np.subtract.outer(rows.date.values, rows.date.values) / np.timedelta64(1, "D") / 365.25
    weights = 0.5 ** (age / 3) * (age >= 0) * np.equal.outer(*[pd.factorize(rows.company)[0]] * 2)
    terms = pd.get_dummies(rows[["industry", "country"]], prefix_sep=" = ").join(
        rows[RATIOS].isna().add_suffix(" is missing")
    )
    terms = terms[[name for name in terms if rows.company[is_taught & terms[name]].nunique() >= 5]].astype(float)
    for name in RATIOS:
        rank = stats.percentileofscore(rows[name][is_taught].dropna(), rows[name], kind="mean") / 100
        known = weights @ ~np.isnan(rank)
        terms[name] = weights @ np.nan_to_num((rank - 0.5) * np.sqrt(12)) / np.where(known > 0, known, 1)
    return terms[is_taught]


@pytest.mark.parametrize("fold", [0, 7])
def test_challenger_coefficients_maximise_the_penalised_likelihood_of_the_other_folds(demo, plain, fold):
    rows = plain.frame(f"""{MATCHES}
        select accounts.*, industry, country, benchmark_notch from accounts join companies using (company)
        left join consensus on benchmark = 'challenger' and entity_id = company and model_date = date
    """)
    held_out = demo.frame("select entity_id from challenger_ratings where fold = ?", fold).entity_id
    is_taught = rows.benchmark_notch.notna() & ~rows.company.isin(held_out)
    x, taught = challenger_terms(rows, is_taught), rows[is_taught]
    notches, place = np.unique(taught.benchmark_notch.astype(int), return_inverse=True)
    cuts = [f"cut:{AGENCY[notch - 1]}" for notch in notches[:-1]]
    weights = 1 / taught.groupby("company").company.transform("size").to_numpy()

    def objective(estimates):
        edges, slopes = np.r_[-np.inf, estimates[: len(cuts)], np.inf], estimates[len(cuts) :]
        score = x.to_numpy() @ slopes
        chances = special.expit(edges[place + 1] - score) - special.expit(edges[place] - score)
        return weights @ np.log(chances) - RIDGE / 2 * slopes @ slopes

    found = demo.frame("from challenger_coefficients where fold = ?", fold).set_index("term")
    assert set(found.companies) == {taught.company.nunique()}
    assert {term for term in found.index if not term.startswith("cut:")} == set(x)
    # The objective is concave, so it is flat at its maximum alone.
    assert np.abs(approx_fprime(found.estimate[[*cuts, *x]].to_numpy(), objective, centered=True)).max() < 1e-4
