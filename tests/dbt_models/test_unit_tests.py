import shutil

import pytest

from dagster_project.dbt_runner import run_dbt
from warehouse.building.workbench import Workbench
from warehouse.output import Output


@pytest.mark.slow
def test_the_dbt_unit_tests_pass(demo, tmp_path):
    # They take their column types from a built warehouse.
    bench = Workbench(Output(tmp_path))
    bench.folder.mkdir(parents=True)
    shutil.copy(Workbench(Output(demo.folder)).database, bench.database)
    results = run_dbt(bench, ["test", "--select", "test_type:unit"])
    assert len(results) >= 5
    assert [result.message for result in results if result.status != "pass"] == []
