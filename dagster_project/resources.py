"""The one resource that every asset uses."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from datetime import date
from pathlib import Path

import dagster as dg
from pydantic import Field, PrivateAttr

from dagster_project.failures import failure_of, forget_inherited_failure, has_ended, show_failure
from warehouse.building.work_dir import WorkDir
from warehouse.incremental.plan import Plan
from warehouse.night import Night
from warehouse.output import Output
from warehouse.publishing import nights, notices
from warehouse.publishing.export import Export


class Workspace(dg.ConfigurableResource["Workspace"]):
    """A settings file and its output folder. A run holds the folder's lock from start to end."""

    config_path: str = Field(description="The settings file.")
    output_path: str = Field(description="The output folder.")
    as_of: str | None = Field(default=None, description="A date such as 2024-12-31, in place of the settings' as_of.")
    accept_row_fall: bool = Field(default=False, description="Publish even if rows fell by more than max_row_fall.")
    skip_unchanged: bool = Field(default=False, description="Do nothing if the published build has these very inputs.")
    reuse: bool = Field(default=True, description="Take over what has not changed since the published build.")
    _work: WorkDir | None = PrivateAttr(default=None)
    _plan: Plan | None = PrivateAttr(default=None)
    _export: Export | None = PrivateAttr(default=None)

    @property
    def config(self) -> Path:
        return Path(self.config_path)

    @property
    def output(self) -> Output:
        return Output(Path(self.output_path))

    @property
    def work(self) -> WorkDir:
        return self._work or WorkDir(self.output)

    @property
    def plan(self) -> Plan:
        """That which intake has saved."""
        self._plan = self._plan or Plan.load(self.work)
        return self._plan

    def begin_export(self) -> Export:
        """It goes on beside the later steps, and is stopped if the run ends without publishing."""
        self._export = self._export or Export(self.work)
        return self._export

    def night(self) -> Night:
        as_of = date.fromisoformat(self.as_of) if self.as_of else None
        return Night(self.config, self.output, as_of, self.reuse)

    def tell_of_failure(self, context: dg.InitResourceContext) -> None:
        """Ends a failed run's log with our message, and sends one notice, whichever job or selection it ran."""
        if context.instance and context.run and (failure := failure_of(context.instance, context.run)):
            show_failure(context.instance, context.run, failure)
            notices.failed(self.config, self.output, failure)

    @contextmanager
    def yield_for_execution(self, context: dg.InitResourceContext) -> Iterator["Workspace"]:
        with ExitStack() as held:
            # No step has begun yet, so none would send the notice.
            with notices.of_failure(self.config, self.output):
                held.enter_context(self.output.lock(on_wait=dg.get_dagster_logger().warning))
            self._work = held.enter_context(closing(WorkDir(self.output)))
            self._plan = self._export = None
            # `dagster job execute` opens the resources once more after the run.
            if not has_ended(context):
                forget_inherited_failure(context)
                held.callback(self.tell_of_failure, context)
            held.callback(nights.end, self.output, "failed")
            try:
                yield self
            finally:
                if self._export:
                    self._export.close()
