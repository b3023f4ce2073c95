"""What the command or the API asks of a night."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

from warehouse.loading.inputs import Place
from warehouse.output import Output


@dataclass(frozen=True)
class Request:
    config: Path
    output: Output
    as_of: date | None = None
    force: bool = False
    accept_row_fall: bool = False
    place: Place | None = None
    is_temporary: bool = False
    """Whether the output is thrown away, so that no history of runs is needed."""
