"""What a result gives, on builds that other tests share."""

import subprocess
import sys

import pandas as pd
import pytest

import notchwork
from tests.running import explain

BANK = {"portfolio": "simulated_bank"}


@pytest.fixture(scope="module")
def build(demo):
    return notchwork.open(demo.folder)


def test_opening_loads_neither_dagster_nor_dbt(demo):
    code = "import sys, notchwork; repr(notchwork.open(sys.argv[1])); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code, demo.folder], capture_output=True, text=True, check=True
    ).stdout
    assert "duckdb" in loaded.split() and not {"dagster", "dbt"} & set(loaded.split())


def test_it_shows_the_conclusion_that_the_command_printed(build, demo):
    assert repr(build) in demo.printed and "Construction" in repr(build)
    assert "The PDs are too low for sector Construction." in build._repr_html_()
    assert build.report == demo.folder / "report.html"


def test_a_table_comes_with_its_descriptions(build, demo):
    rows = build.table("weak_spots")
    assert len(rows) == demo.value("select count(*) from weak_spots") and "weak_spots" in build.tables
    assert list(rows.attrs["columns"]) == list(rows.columns) and all(rows.attrs["columns"].values())
    with pytest.raises(notchwork.InputError, match='Did you mean "weak_spots"'):
        build.table("weakspots")


def test_a_matrix_is_that_of_the_files(build, demo):
    files = [demo.folder.parent / "data" / f"simulated_bank_{year}.csv" for year in (2020, 2021)]
    start, end = (pd.read_csv(file).query("grade.str.match('R[0-9]')").groupby("borrower") for file in files)
    pairs = pd.concat({"start": start.grade.max(), "end": end.grade.max()}, axis=1, join="inner")
    pairs = pairs.join(start.sector.first()).join(start.exposure.sum()).query("sector == 'Retail'")
    chosen = BANK | {"cohort": 2020, "convention": "snapshot", "segment": "Retail"}
    counts = build.matrix(**chosen, counts=True)
    assert (counts.to_numpy() == pd.crosstab(pairs.start, pairs.end).reindex_like(counts).fillna(0).to_numpy()).all()
    shares = pd.crosstab(pairs.start, pairs.end, pairs.exposure, aggfunc="sum", normalize="index")
    assert build.matrix(**chosen, by="exposure").loc["R4", "R5"] == pytest.approx(shares.loc["R4", "R5"])


def test_a_pooled_matrix_is_the_published_one(build, demo):
    query = """select from_grade, to_state, probability from transition_matrices where portfolio = 'simulated_bank'
        and convention = 'regulatory' and horizon_months = 36 and cycle_phase = 'all'"""
    found = build.matrix(horizon_months=36, **BANK)
    assert list(found.columns[-2:]) == ["DEFAULT", "EXIT"]
    assert found.stack().to_dict() == pytest.approx({(start, end): own for start, end, own in demo.rows(query)})
    assert list(build.matrix(**BANK, grouping="quality").index) == ["Strong", "Fair", "Weak"]


def test_explain_and_sql_give_what_the_commands_do(build, demo):
    rows = build.explain(**BANK, cohort=2020, from_grade="R6", to_state="DEFAULT")
    printed = explain(demo, **BANK, cohort=2020, to="DEFAULT", **{"from": "R6"})
    assert printed and list(rows.entity_id) == [row["entity_id"] for row in printed]
    query = "select sum(obligors) as total from grade_counts"
    assert build.sql(query).total[0] == demo.value(query)
    assert build.diff().empty


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda build: build.matrix(), "portfolio"),
        (lambda build: build.matrix(7, **BANK), '"7" is not one of'),
        (lambda build: build.matrix(**BANK, by="balance"), '"balance" is not one of'),
        (lambda build: build.explain(form_grade="R1"), 'Did you mean "from_grade"'),
        (lambda build: build.sql("copy builds to 'stolen.csv'"), "only reads"),
        (lambda build: build.chart("accuracy over time"), "Several charts"),
        (lambda build: notchwork.open(build.folder / "nothing"), "no warehouse"),
        (lambda build: notchwork.validate("loans.csv"), "not a str"),
    ],
)
def test_a_faulty_call_says_why(build, call, words):
    with pytest.raises(notchwork.InputError, match=words):
        call(build)


def test_a_chart_is_a_plotly_figure_of_the_published_figures(build, demo):
    query = """select accuracy_ratio from rating_accuracy where portfolio = 'simulated_bank' and horizon_months = 12
        order by cohort_date"""
    figure = build.chart("Accuracy over time", "simulated_bank")
    assert list(figure.data[0].y) == pytest.approx([own for (own,) in demo.rows(query)], abs=1e-5)


@pytest.mark.slow
def test_plotly_accepts_every_chart(demo, loan_build):
    for published in (demo, loan_build):
        build = notchwork.open(published.folder)
        sections = (published.folder / "report.html").read_text().partition('id="printing"')[2]
        assert len(build.charts) >= sections.count('class="chart"') > 10
        assert all(build.chart(name).data for name in build.charts)


def test_names_stay_text_in_a_notebook(random_build):
    shown = notchwork.open(random_build.folder)._repr_html_()
    assert "&lt;" in shown and "<script" not in shown and "<img" not in shown
