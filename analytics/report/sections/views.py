"""A table and a chart for each combination of some choices, of which views.js shows one at a time."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from analytics.report.blocks import Chart, Choice, Explorer, Table, packed


@dataclass(frozen=True)
class View:
    """All that depends on the choices."""

    table: Table
    chart: Chart | None = None
    lead: str | None = None


def views(choices: Mapping[str, Sequence[str]], view: Callable[..., View]) -> Explorer:
    """`choices` has the options under each label, of which the first is chosen. `view` takes one of each."""
    places = product(*(range(len(options)) for options in choices.values()))
    made = {
        " ".join(map(str, own)): view(*(options[at] for options, at in zip(choices.values(), own, strict=True)))
        for own in places
    }
    offered = [
        Choice(f"choice_{number}", label, {str(at): option for at, option in enumerate(options)}, "0")
        for number, (label, options) in enumerate(choices.items())
    ]
    listed, first = json.dumps(list(made.items()), default=vars), next(iter(made.values()))
    return Explorer("views", offered, first.table, {"views": packed(listed.encode())}, first.chart, first.lead)
