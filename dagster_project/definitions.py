"""The Dagster definitions of one workspace."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path

import dagster as dg

from dagster_project.assets import (
    benchmarking,
    continuous,
    cycle,
    findings,
    projection,
    ratings,
    readjustment,
    supervisory,
    validation,
)
from dagster_project.assets.checks import BLOCKING_CHECKS
from dagster_project.assets.dbt import dbt_models
from dagster_project.assets.intake import intake_assets
from dagster_project.assets.publishing import publishing
from dagster_project.dbt_runner import manifest_path
from dagster_project.instance import CONFIG_VARIABLE, OUTPUT_VARIABLE
from dagster_project.night import Night
from dagster_project.resources import Workspace
from warehouse.building.inputs import load_settings
from warehouse.errors import InputError

JOB = "nightly_build"
STUDIES = [ratings, supervisory, validation, continuous, cycle, projection, readjustment, benchmarking, findings]


def make_definitions(
    workspace: Workspace,
    loggers: Mapping[str, dg.LoggerDefinition] | None = None,
    night_of: Callable[[Workspace], Night] = Workspace.night,
) -> dg.Definitions:
    settings = load_settings(Path(workspace.config_path))
    job = dg.define_asset_job(JOB, description="Reads the files, estimates, checks and publishes.")
    scheduled = workspace.model_dump(exclude_none=True) | {"skip_unchanged": True}
    try:
        schedule = dg.ScheduleDefinition(
            name="nightly",
            job=job,
            run_config={"resources": {"workspace": {"config": scheduled}}},
            cron_schedule=settings.schedule,
            execution_timezone=settings.timezone,
            default_status=dg.DefaultScheduleStatus.RUNNING,
        )
    except dg.DagsterInvalidDefinitionError:
        raise InputError(f'schedule: "{settings.schedule}" is not a valid cron schedule.') from None
    return dg.Definitions(
        assets=[
            *intake_assets(settings, night_of),
            dbt_models(manifest_path(workspace.bench, settings.memory_limit)),
            *dg.load_assets_from_modules(STUDIES),
            publishing,
        ],
        asset_checks=BLOCKING_CHECKS,
        jobs=[job],
        schedules=[schedule],
        resources={"workspace": workspace},
        loggers=loggers,
        # Steps in parallel processes would collide on the one DuckDB file.
        executor=dg.in_process_executor,
    )


@dg.definitions
def notchwork() -> dg.Definitions:
    """What the UI loads."""
    return make_definitions(Workspace(config_path=os.environ[CONFIG_VARIABLE], output_path=os.environ[OUTPUT_VARIABLE]))
