import shutil

import pytest

from warehouse.building.workbench import Workbench
from warehouse.output import Output


@pytest.fixture
def bench(demo, tmp_path):
    """A copy of the demo's output folder, with its finished tables ready to be published again."""
    shutil.copytree(demo.folder, tmp_path / "output", ignore=shutil.ignore_patterns("dagster", "dbt", "manifests"))
    return Workbench(Output(tmp_path / "output"))
