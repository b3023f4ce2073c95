import json
import signal

from tests.running import command
from warehouse.schema.history import HISTORY_TABLES


def test_an_unchanged_night_stops_before_loading_dagster_or_dbt(nights):
    assert nights.unchanged.returncode == 0 and "Nothing to do" in nights.unchanged.stdout
    assert "duckdb" in nights.unchanged_imports and not nights.unchanged_imports & {"dagster", "dbt", "statsmodels"}
    assert nights.after_unchanged == nights.first


def test_a_second_build_waits_and_says_for_whom(nights):
    assert f"process {nights.doomed_id} on" in nights.waiting


def test_a_killed_build_changes_nothing_and_the_next_recovers(nights):
    assert nights.kill_code == -signal.SIGKILL and nights.after_kill == nights.first
    assert (nights.heir_code, nights.heir_errors) == (0, "") and nights.second != nights.first


def test_a_client_that_holds_the_file_blocks_nothing_and_keeps_its_build(nights):
    assert nights.client_saw == [1, 1] and nights.heir_code == 0


def test_a_full_disk_changes_nothing_and_is_named(nights):
    assert nights.full_code == 1 and nights.after_full_disk == nights.second
    assert nights.full_errors.splitlines()[-1].startswith("Stopped:") and "Traceback" not in nights.full_errors


def test_deleting_the_work_folder_loses_no_history(nights):
    assert nights.published.rows("select distinct build_id from metric_history order by 1") == [(1,), (2,), (3,)]


def test_the_same_inputs_give_the_same_figures_to_the_last_bit(nights):
    differing = {name for name, rows in nights.first_figures.items() if rows != nights.last_figures[name]}
    assert differing == {table.name for table in HISTORY_TABLES if nights.published.rows(f"from {table.name}")}


def test_diff_shows_the_corrected_file_and_the_years_that_it_restates(nights):
    rows = json.loads(command(nights.published, "diff", 1, 2, "--format", "json").stdout)
    assert [row["subject"] for row in rows if row["kind"] == "input"] == ["r.csv"]
    assert {row["period_end"] for row in rows if row["item"] == "ratvol"} == {"2016-12-31", "2017-12-31"}
    [rank] = [row for row in rows if row["item"] == "mean_rank"]
    rated = nights.published.value("select sum(obligors) from grade_counts where period_end = date '2016-12-31'")
    assert round((rank["after"] - rank["before"]) * rated, 9) == 4
    assert "Past figures that were restated</h5>" in nights.second_page


def test_a_frozen_build_outlasts_the_week_and_shows_the_restated_cells(nights):
    assert command(nights.published, "verify", "first", "--digest", nights.digest).exit_code == 0
    cells = [row for row in json.loads(nights.since_frozen) if row["kind"] == "cell" and "snapshot" in row["item"]]
    # One obligor's grade at the end of 2016 was corrected, so it leaves a cell and enters one on either side of that.
    changes = [(row["item"][-10:], row["after"] - row["before"]) for row in cells if row["period_end"] < "2018"]
    assert sorted(changes) == [("2015-12-31", -1), ("2015-12-31", 1), ("2016-12-31", -1), ("2016-12-31", 1)]
    assert "headline figures or matrices" in command(nights.published, "diff", "first").stdout


def test_diff_of_equal_builds_and_of_one_that_does_not_exist(nights):
    assert "Nothing differs" in command(nights.published, "diff", 1).stdout
    assert "From build 2" in command(nights.published, "diff").stdout
    assert command(nights.published, "diff", 7).exit_code == 2
