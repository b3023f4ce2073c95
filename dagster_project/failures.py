"""Why a run failed, in the words that the command would print."""

from collections.abc import Callable, Iterator
from functools import wraps
from textwrap import shorten
from typing import Any, ParamSpec

import dagster as dg

from warehouse.errors import BuildError, InputError

TAG = "failure"
Arguments = ParamSpec("Arguments")


def failing_in_words(step: Callable[Arguments, Iterator[Any]]) -> Callable[Arguments, Iterator[Any]]:
    """Dagster shows a Failure's message first, where it puts that of any other error under its own stack trace."""

    @wraps(step)
    def wrapped(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Iterator[Any]:
        try:
            yield from step(*arguments, **keywords)
        except BuildError as error:
            raise dg.Failure(str(error)) from error

    return wrapped


def has_ended(context: dg.InitResourceContext) -> bool:
    """Whether the run is over. The context's own copy of it is as old as its start."""
    run = context.instance.get_run_by_id(context.run.run_id) if context.instance and context.run else None
    return run is not None and run.is_finished


def forget_inherited_failure(context: dg.InitResourceContext) -> None:
    """Sets the tag to "none" on a run that repeats a failed one, whose tags it is given. No tag can be removed."""
    if context.instance and context.run and TAG in context.run.tags:
        context.instance.add_run_tags(context.run.run_id, {TAG: "none"})


def failure_of(instance: dg.DagsterInstance, run: dg.DagsterRun) -> BuildError | None:
    """That of its first failed step. None if no step failed."""

    def logged(kind: dg.DagsterEventType) -> list[dg.DagsterEvent]:
        return [entry.dagster_event for entry in instance.all_logs(run.run_id, kind) if entry.dagster_event]

    if not (failed := logged(dg.DagsterEventType.STEP_FAILURE)):
        return None
    checks = (event.asset_check_evaluation_data for event in logged(dg.DagsterEventType.ASSET_CHECK_EVALUATION))
    if blocking := [own for own in checks if not own.passed and own.severity == dg.AssetCheckSeverity.ERROR]:
        return BuildError(*(failed_check(own.check_name, own.asset_key, own.description) for own in blocking))
    if not (error := failed[0].step_failure_data.error):
        return BuildError(f"The step {failed[0].step_key} failed.")
    error = error.cause or error
    words = error.message.partition(": ")[2] if error.cls_name in ("InputError", "BuildError") else error.message
    return (InputError if error.cls_name == "InputError" else BuildError)(words.strip())


def failed_check(name: str, asset: dg.AssetKey, description: str | None) -> str:
    return f"The check {name} on {asset.to_user_string()} failed.\n{description or ''}"


def show_failure(instance: dg.DagsterInstance, run: dg.DagsterRun, failure: BuildError) -> None:
    """The list of runs shows the tag, and a run's page opens on the end of its log."""
    instance.add_run_tags(run.run_id, {TAG: shorten(str(failure), 250, placeholder=" ...")})
    instance.report_engine_event(f"The night failed.\n{failure}", run)
