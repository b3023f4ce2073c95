"""What `notchwork check` understands and doubts. The build stores the same doubts as findings."""

import re

import pytest
from click.testing import CliRunner

from notchwork.cli import main
from tests.running import imports
from tests.warehouse.reading import COLUMNS, portfolio, write

LETTERS = ["AA", "A", "BBB", "BB", "B"]


def history(label=lambda id, year: LETTERS[min(id % 5 + (id % 7 == year % 7), 4)], years=range(2016, 2020)):
    """A hundred obligors at each year's end. The ten with ids that end in 9 are rated B, and default in the last."""
    rows = [
        (id, year, "D" if id % 10 == 9 and year == 2019 else label(id, year)) for id in range(100) for year in years
    ]
    return "id,date,rating,score\n" + "".join(f"{id},{year}-12-31,{own},{id % 5}\n" for id, year, own in rows)


def check(folder, rows, more='history = "snapshots"', columns=COLUMNS):
    result = CliRunner().invoke(main, ["check", str(write(folder, rows, portfolio(more, columns)))])
    assert result.exit_code == 0, result.output
    return re.sub(r"\s+", " ", result.stdout)


def test_it_says_what_it_understood_without_dagster_dbt_or_a_build(tmp_path):
    rows = history().replace("0,2019-12-31,AA", "0,2019-12-31,NR", 1)
    result, modules = imports("check", write(tmp_path, rows, portfolio('history = "snapshots"')))
    assert "duckdb" in modules and not {"dagster", "dbt"} & modules and not (tmp_path / "output").exists()
    screen = re.sub(r" +", " ", result.stdout)
    for line in ["Obligors 100", "Periods 4 years", f"BB ({rows.count(',BB,')})", "utf-8", "Looks wrong nothing"]:
        assert line in screen
    assert re.search(r"Defaults 10 .*D", screen) and re.search(r"Exits .*NR", screen)


@pytest.mark.parametrize(
    ("rows", "doubt"),
    [
        (history() + "".join(f"{id},2018-12-31,CCC,0\n" for id in range(4)), "the rows disagree.*set roll_up"),
        (history(lambda id, year: LETTERS[4 - id % 5 + (id == 1 and year > 2017)]), "had better grades"),
        (history(lambda id, year: LETTERS[id % 5]), "Nobody ever moves.*current rating"),
        (history(years=[2019]).replace("9,2019", "9,2018"), "Nobody has rows on two dates.*entity"),
        (history() + "1,2020-12-31,A,0\n", "covered only in part.*as_of = 2019-12-31"),
        (history().replace("2019-12-31", "2019-03-31"), "no row after 2019-03-31"),
        (history().replace(",D,", ",B,"), "no default at all.*default_files"),
    ],
)
def test_each_planted_fault_is_named_with_its_cure(tmp_path, rows, doubt):
    assert re.search(f"Looks wrong .*{doubt}", check(tmp_path, rows))


@pytest.mark.parametrize(("best", "is_doubted"), [("low", False), ("high", True)])
def test_a_score_that_runs_backwards(tmp_path, best, is_doubted):
    screen = check(tmp_path, history(), f'history = "snapshots"\nscore_best = "{best}"', f'{COLUMNS}, score = "score"')
    assert ("score_best" in screen) == is_doubted


@pytest.mark.parametrize(("worse_pd", "is_doubted"), [(0.1, False), (0.09, True)])
def test_equal_pds_do_not_make_a_scale_run_backwards(tmp_path, worse_pd, is_doubted):
    # As floats, the mean of three times 0.1 is above 0.1.
    rows = "id,date,rating,pd\n" + "".join(f"{id},2019-12-31,AA,0.1\n" for id in "abc") + f"d,2019-12-31,B,{worse_pd}\n"
    assert ("backwards" in check(tmp_path, rows, "", f'{COLUMNS}, pd = "pd"')) == is_doubted


def test_a_refusal_is_that_of_the_build(tmp_path):
    result = CliRunner().invoke(main, ["check", str(write(tmp_path, history() + "7,2019-13-45,A,0\n", None))])
    assert result.exit_code == 2 and "r.csv, row 402" in result.stderr


@pytest.mark.parametrize("role", ["segments", "risk_drivers"])
def test_near_twins_are_named_with_a_setting_that_merges_them(tmp_path, role):
    header, *lines = history().splitlines()
    sectors = ["Men's wear", "MEN'S WEAR", "Men's wear.", "Energy"]
    rows = "\n".join([f"{header},Main sector", *(f"{line},{sectors[at // 4 % 4]}" for at, line in enumerate(lines))])
    stated = f'history = "snapshots"\n{role} = ["Main sector"]\n'
    screen = check(tmp_path, rows, stated)
    assert re.search("""Looks wrong .*"Men's wear", "Men's wear." and "MEN'S WEAR" in Main sector""", screen)
    merged = check(tmp_path, rows, stated + re.search(r'derived\..*\)"', screen)[0])
    assert "Looks wrong nothing" in merged and re.search("Main sector: 2 (values|texts)", merged)
    assert "Looks wrong nothing" in check(tmp_path, rows, stated + "[thresholds]\nnear_twins.amber = 1")
