"""A blocking check that fails is recorded, and fails its step in words."""

from types import SimpleNamespace

import dagster as dg
import pytest

from dagster_project.assets import checks
from dagster_project.keys import Keys
from warehouse.building.checks import Check


@pytest.mark.parametrize("name", ["rows_reconcile", "rows_have_not_fallen"])
def test_the_steps_error_is_the_checks_own_message(monkeypatch, name):
    monkeypatch.setattr(Check, "offenders", lambda *_: ["Ten rows are lost."])
    monkeypatch.setattr(checks, "row_falls", lambda _: ["Ten rows are lost."])
    workspace = SimpleNamespace(work=SimpleNamespace(require=len), accept_row_fall=False)
    [check] = [own for own in checks.blocking_checks(Keys()) if own.check_key.name == name]
    job = dg.define_asset_job("checking", dg.AssetSelection.checks(check))
    definitions = dg.Definitions(asset_checks=[check], jobs=[job], resources={"workspace": workspace})
    result = definitions.resolve_job_def("checking").execute_in_process(raise_on_error=False)
    [recorded], [failure] = result.get_asset_check_evaluations(), result.get_step_failure_events()
    error = failure.step_failure_data.error
    assert not recorded.passed and error.cls_name == "Failure"
    assert f"The check {name} on intake_summary failed." in error.message and "Ten rows are lost." in error.message
