"""What is said when a night fails or an assessment changes colour.

A failure's own message may quote rows of the input, so a notice gives only its kind.
"""

import json
import socket
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb
from pydantic import ValidationError

from warehouse.errors import BuildError, InputError
from warehouse.loading.inputs import settings_text
from warehouse.output import Output
from warehouse.publishing.published import open_published, stated_settings
from warehouse.publishing.sending import send
from warehouse.settings.notices import Notices
from warehouse.templates import sql


@contextmanager
def of_failure(config: Path, output: Output) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        failed(config, output, error)
        raise


def failed(config: Path, output: Output, error: BaseException | None) -> None:
    if (notices := _stated(config, output)).wants("failure"):
        cause = "the settings or an input need mending" if isinstance(error, InputError) else "it could not be finished"
        lines = [f"The night of {_whose(config)} failed: {cause}.", "The build's log has the message."]
        send(notices, "Notchwork: the night failed", lines, {"event": "failure", "settings": str(config)})


def never_ended(config: Path, output: Output, words: str) -> None:
    if (notices := _stated(config, output)).wants("failure"):
        lines = [f"A night of {_whose(config)} failed.", words, "The next one has begun."]
        send(notices, "Notchwork: a night never ended", lines, {"event": "failure", "settings": str(config)})


def of_changes(
    db: duckdb.DuckDBPyConnection, config: Path, notices: Notices, build_id: int, conclusion: list[str]
) -> None:
    """`db` has the history up to that build."""
    if notices.wants("change") and (
        changes := db.sql(sql(__file__, "changed_colours", build_id=build_id)).to_arrow_table().to_pylist()
    ):
        lines = [f"In build {build_id} of {_whose(config)}, these assessments changed colour:"]
        lines += ["{portfolio}, {rater}, {question}: from {before} to {after}".format(**own) for own in changes]
        lines += ["The conclusion is now:", *conclusion]
        facts = {"event": "change", "settings": str(config), "build_id": build_id, "changes": changes}
        send(notices, "Notchwork: an assessment changed colour", lines, facts)


def _whose(config: Path) -> str:
    return f"{config} on {socket.gethostname()}"


def _stated(config: Path, output: Output) -> Notices:
    """Those of the settings, even if the rest is faulty, or failing that those of the published build."""
    with suppress(InputError, tomllib.TOMLDecodeError, ValidationError):
        return Notices.model_validate(tomllib.loads(settings_text(config)).get("notices", {}))
    with suppress(BuildError, OSError, duckdb.Error, ValidationError), open_published(output) as db:
        if db:
            return Notices.model_validate(json.loads(stated_settings(db)).get("notices", {}))
    return Notices()
