"""Counting by month never changes a figure, and starts where the history changed. NOTCHWORK_SEEDS=7,8 tries others."""

import os
import re
import signal
from contextlib import closing

import pytest

from tests.nights.comparing import assert_same_counts, assert_same_tables
from tests.nights.in_process import counted, night
from tests.nights.monthly import CHANGES, MONTH_ENDS, SHAPES, Bank
from tests.running import Published, command, notchwork
from warehouse.incremental.watermarks import months_kept

SEEDS = [int(seed) for seed in os.environ.get("NOTCHWORK_SEEDS", "0,1,2").split(",")]
NIGHTS = 3
"""With three seeds, every shape of book then meets every change."""
KILL_HALF_WAY = """
import os, signal
from dbt.adapters.duckdb.environments.local import DuckDBCursorWrapper
execute = DuckDBCursorWrapper.execute
def execute_and_kill(self, sql, bindings=None):
    if 'delete from "build"."intermediate"."int_cohort_outcomes"' in sql:
        os.kill(os.getpid(), signal.SIGKILL)
    return execute(self, sql, bindings)
DuckDBCursorWrapper.execute = execute_and_kill
"""


def kill_a_night(bank):
    (folder := bank.folder / "patch").mkdir()
    (folder / "sitecustomize.py").write_text(KILL_HALF_WAY)
    path = os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))
    killed = notchwork("build", bank.config, "--accept-row-fall", env=os.environ | {"PYTHONPATH": path})
    assert killed.returncode == -signal.SIGKILL


@pytest.mark.parametrize("seed", SEEDS)
def test_each_change_is_counted_from_its_month_and_gives_the_counts_of_a_clean_build(tmp_path, seed):
    (bank := Bank(tmp_path, seed)).write()
    with closing(counted(bank.config, bank.output)) as work, work.connect() as db:
        defaults = db.execute("select portfolio from marts.default_counts group by 1 having sum(defaults) > 0")
        assert {name for (name,) in defaults.fetchall()} == SHAPES.keys()
    for turn in range(NIGHTS):
        changes = [CHANGES[(NIGHTS * seed + turn + 2 * at) % len(CHANGES)] for at in range(len(SHAPES))]
        months = {book.name: change(book) for book, change in zip(bank.books, changes, strict=True)}
        print([change.__name__ for change in changes])
        bank.write()
        with closing(counted(bank.config, bank.output)) as work, work.connect() as db:
            assert months_kept(db) == {name: MONTH_ENDS[month].replace(day=1) for name, month in months.items()}
        assert_same_counts(work, counted(bank.config, tmp_path / "clean", is_clean=True))


def watermarks_of_a_night(bank):
    bank.write()
    return dict(re.findall(r"(\w+) was counted from (\S+) on", night(bank.config).printed))


def test_a_moved_as_of_a_killed_night_and_monthly_parts_keep_a_large_books_earlier_months(tmp_path, monkeypatch):
    monkeypatch.setattr("warehouse.database.LARGE_BOOK", 10)
    bank = Bank(tmp_path, SEEDS[0])
    bank.general = {"as_of": "2021-08-15"}
    assert watermarks_of_a_night(bank) == {}
    bank.general = {"as_of": "2021-02-28", "parquet": '"by_month"'}
    assert watermarks_of_a_night(bank) == dict.fromkeys(SHAPES, "2021-03")

    def written():
        return {file.stem: file.stat().st_mtime_ns for file in (bank.output / "parquet" / "rating_panel").iterdir()}

    before, published = written(), Published(bank.output)
    assert command(published, "freeze", "parts").exit_code == 0
    del bank.general["as_of"]
    bank.write()
    kill_a_night(bank)
    assert watermarks_of_a_night(bank) == dict.fromkeys(SHAPES, "2021-03")
    assert_same_tables(bank.output, night(bank.config, tmp_path / "clean").folder)
    assert len(before) == 26 and len(written()) == 40 and before.items() <= written().items()
    assert command(published, "verify", "parts").exit_code == 0
    assert len(list(bank.output.glob("frozen/parts/parquet/rating_panel/*"))) == 26

    rows = published.value("select count(*) from rating_panel")
    (bank.output / "ratings.duckdb").unlink()
    assert command(published, "sql", "select count(*) as n from rating_panel", "--format=csv").stdout == f"n\n{rows}\n"
