"""The tables about the inputs, and about the build itself."""

import platform
from importlib.metadata import version

import pandas as pd

from tests.tables.plainly import AGENCY, FROM_FILES, assert_holds


def test_default_evidence_adds_up_the_pds_and_the_years_at_ccc_or_worse(demo, plain):
    expected = plain.frame("""
        select portfolio, rater, bool_or(defaulted) as has_defaults, coalesce(sum(pd), 0) as expected_defaults,
            count(*) filter (notch >= 17) as weak_obligor_years, false as is_silent
        from one_year group by all
    """)
    assert_holds(demo, "default_evidence", expected, FROM_FILES)


def test_grade_groups_follow_the_settings_and_leave_default_a_group_of_its_own(demo):
    expected = {
        "grade": ["R1", "R2", "R3", "R4", "R5", "R6", "R7", "R8"],
        "grouping": "quality",
        "grade_group": ["Strong", "Strong", "Strong", "Fair", "Fair", "Weak", "Weak", "R8"],
        "group_rank": [1, 1, 1, 4, 4, 6, 6, 8],
    }
    assert_holds(demo, "grade_groups", expected, "portfolio = 'simulated_bank'")


def test_investment_grade_ends_at_bbb_minus(demo):
    expected = {
        "grade": [*AGENCY, "D"],
        "grade_group": ["IG"] * 10 + ["SG"] * 11 + ["D"],
        "group_rank": [1] * 10 + [11] * 11 + [22],
    }
    assert_holds(demo, "grade_groups", expected, "portfolio = 'simulated_agencies' and grouping = 'investment_grade'")


def test_register_summary_counts_every_row_of_the_register(demo, plain):
    expected = plain.frame("""
        select 'simulated_bank' as portfolio,
            if(borrower in (select borrower from bank), 'used', 'never_rated') as rule, count(*) as registered,
            'data/simulated_defaults.csv' as source_file, 2 as source_row
        from register group by all
    """)
    assert_holds(demo, "register_summary", expected)


def test_macro_series_span_the_whole_years_of_their_file(demo):
    years = pd.read_csv(demo.folder.parent / "data" / "us_macro.csv").quarter.str[:4].astype(int).value_counts()
    whole = years.index[years == 4]
    expected = {
        "series": ["gdp", "investment", "unemployment", "t_bill", "inflation"],
        "value_column": ["realgdp", "realinv", "unemp", "tbilrate", "infl"],
        "step_months": 3,
        "first_year": whole.min(),
        "last_year": whole.max(),
        "years": len(whole),
        "years_left_out": len(years) - len(whole),
    }
    assert_holds(demo, "macro_series", expected)


def test_build_software_has_the_installed_versions(demo):
    listed = dict(demo.rows("select package, version from build_software where build_id = 1"))
    assert listed.pop("python") == platform.python_version()
    assert listed.keys() >= {"notchwork", "dagster", "dbt-core", "duckdb", "numpy", "pandas", "scipy", "statsmodels"}
    assert listed == {package: version(package) for package in listed}


def test_diagnosis_history_keeps_the_three_things_that_happen_to_the_bank(demo):
    kept = dict(demo.rows("select item, value from diagnosis_history where portfolio = 'simulated_bank'"))
    ratio = demo.value("select ratio from weak_spots where segment = 'Construction' and is_leading")
    assert kept["sector Construction: defaults over expected"] == ratio
    assert kept["leverage: stale since"] == 2024
    # The new model first rates at the end of 2017, so its first outcomes are those of 2018.
    assert kept["calibration: year of the change"] == kept["accuracy: year of the change"] == 2018


def test_diagnosis_history_keeps_the_money_at_stake(demo):
    names = {"all": "book", "total": "all faults", "sector": "sector Construction"}
    expected = [
        {"item": f"{names[row['segment_type']]}: {figure}", "value": row[figure]}
        for row in demo.frame("from capital_at_stake").to_dict("records")
        for figure in ("rwea", "impact", "expected_loss", "recalibrated_expected_loss")
    ]
    assert_holds(demo, "diagnosis_history", expected, "source_table = 'capital_at_stake'")


def test_diagnosis_history_keeps_the_disclosed_defaults_of_the_latest_cohort(demo, plain):
    expected = plain.frame("""
        select portfolio, rater, 'cohort of 2024-12-31, PDs of 2.5-10%: defaults' as item, sum(defaulted::int) as value
        from one_year where year(cohort_date) = 2024 and pd >= 0.025 and pd < 0.1 group by all
    """)
    assert_holds(demo, "diagnosis_history", expected, f"{FROM_FILES} and contains(item, '2.5-10%: defaults')")
