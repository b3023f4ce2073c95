"""Nights and parts of nights in the tests' own process, which spares each the loading of Dagster and dbt."""

import shutil
from contextlib import closing
from dataclasses import replace

from dagster_project.dbt.project import parsed_project
from dagster_project.dbt.running import build_models
from notchwork.commands.summary import summary
from notchwork.console import Listener
from notchwork.nightly import run_night
from notchwork.request import Request
from notchwork.tuning import tune_interpreter
from tests.running import Published
from warehouse.building.subjects import absent_subjects, subject_of
from warehouse.building.work_dir import WorkDir
from warehouse.engines import engine_for
from warehouse.hashing import file_hash
from warehouse.incremental.plan import Plan
from warehouse.incremental.saving import keep
from warehouse.night import Night
from warehouse.output import Output


def night(config, output=None, **options):
    """A whole night, but without a history of runs."""
    tune_interpreter()
    output = Output.of(config, output)
    run_night(Request(config, output, accept_row_fall=True, is_temporary=True, **options), Listener())
    return Published(output.folder, summary(output))


def counted(config, folder, is_clean=False):
    """Reads the files, runs dbt's models and keeps the counts for the next call. It estimates and reports nothing.

    A clean count starts from nothing, and runs even the models of the subjects that the workspace lacks.
    """
    tune_interpreter()
    if is_clean:
        shutil.rmtree(folder, ignore_errors=True)
    with (output := Output(folder)).lock(print), closing(WorkDir(output)) as work:
        Night(config, output, None, True).read_files(work)
        plan, project = Plan.load(work), parsed_project(output)
        absent = set() if is_clean else absent_subjects(work.settings)
        models = [node for node in project.manifest["nodes"].values() if node["resource_type"] == "model"]
        subjects = {model["name"]: subject_of(model["fqn"][-2]) for model in models}
        work.leave_out(name for name, subject in subjects.items() if subject in absent)
        idle = [name for name, subject in subjects.items() if not (is_clean or subject in plan.changed_subjects)]
        with engine_for(work.settings).counting(work) as counting:
            results = build_models(work, counting, ["resource_type:test", *idle], absent, project.for_the_runner)
        assert [result.message for result in results if result.status != "success"] == []
        shutil.copyfile(work.published, output.database)
        keep(work, replace(plan.tonight, files={output.database.name: file_hash(output.database)}), with_counts=True)
    return work
