"""The checks that block publishing."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

import dagster as dg

from dagster_project.failures import failed_check
from dagster_project.keys import Keys
from dagster_project.resources import Workspace
from warehouse.building.checks import CHECKS, Check
from warehouse.publishing.falls import ACCEPT_FALL, row_falls


def blocking_checks(keys: Keys) -> list[dg.AssetChecksDefinition]:
    def blocking(
        name: str, table: str, reads: Iterable[str], about: str, evaluate: Callable[[Workspace], dg.AssetCheckResult]
    ) -> dg.AssetChecksDefinition:
        asset, deps = keys(table), list(map(keys, reads))
        spec = dg.AssetCheckSpec(name, asset=asset, description=about, additional_deps=deps, blocking=True)

        @dg.multi_asset_check(name=f"{'__'.join(asset.path)}_{name}", specs=[spec])
        def run(workspace: Workspace) -> Iterator[dg.AssetCheckResult]:
            yield (result := evaluate(workspace))
            if not result.passed:
                # Dagster's own error would name the check, but not what it found.
                raise dg.Failure(failed_check(name, asset, result.description))

        return run

    about = "No portfolio lost more than max_row_fall of its rows since the published build."
    return [
        *(blocking(own.name, own.table, own.reads, own.description, partial(_evaluate, own)) for own in CHECKS),
        blocking("rows_have_not_fallen", "intake_summary", ["register_summary"], about, _rows_have_not_fallen),
    ]


def _evaluate(check: Check, workspace: Workspace) -> dg.AssetCheckResult:
    if not (offenders := check.offenders(workspace.work)):
        workspace.work.passed.add((check.table, check.name))
    return dg.AssetCheckResult(
        passed=not offenders,
        description="\n".join([check.description, *offenders]),
        metadata={"offenders": offenders},
    )


def _rows_have_not_fallen(workspace: Workspace) -> dg.AssetCheckResult:
    workspace.work.require(["intake_summary", "register_summary"])
    falls = row_falls(workspace.work)
    verdict = "The operator accepted this." if workspace.accept_row_fall else ACCEPT_FALL
    return dg.AssetCheckResult(
        passed=not falls or workspace.accept_row_fall,
        description="\n".join([*falls, verdict]) if falls else None,
        metadata={"offenders": falls},
    )
