"""The checks that block publishing."""

import dagster as dg

from dagster_project.keys import Keys
from dagster_project.resources import Workspace
from warehouse.building.checks import CHECKS, Check
from warehouse.publishing.falls import ACCEPT_FALL, row_falls


def _blocking(keys: Keys, check: Check) -> dg.AssetChecksDefinition:
    @dg.asset_check(
        asset=keys(check.table),
        name=check.name,
        description=check.description,
        additional_deps=list(map(keys, check.reads)),
        blocking=True,
    )
    def run(workspace: Workspace) -> dg.AssetCheckResult:
        if not (offenders := check.offenders(workspace.work)):
            workspace.work.passed.add((check.table, check.name))
        return dg.AssetCheckResult(
            passed=not offenders,
            description="\n".join([check.description, *offenders]),
            metadata={"offenders": offenders},
        )

    return run


def blocking_checks(keys: Keys) -> list[dg.AssetChecksDefinition]:
    @dg.asset_check(asset=keys("intake_summary"), additional_deps=[keys("register_summary")], blocking=True)
    def rows_have_not_fallen(workspace: Workspace) -> dg.AssetCheckResult:
        """No portfolio lost more than max_row_fall of its rows since the published build."""
        work = workspace.work
        work.require(["intake_summary", "register_summary"])
        falls = row_falls(work)
        verdict = "The operator accepted this." if workspace.accept_row_fall else ACCEPT_FALL
        return dg.AssetCheckResult(
            passed=not falls or workspace.accept_row_fall,
            description="\n".join([*falls, verdict]) if falls else None,
            metadata={"offenders": falls},
        )

    return [*(_blocking(keys, check) for check in CHECKS), rows_have_not_fallen]
