"""A table and a chart for each combination of some choices, of which views.js shows one at a time."""

import json
from collections.abc import Callable, Mapping, Sequence
from itertools import product

from analytics.report.blocks import Chart, Choice, Explorer, Table, packed

View = tuple[Table, Chart | None]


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
    listed = [(key, {"table": table, "chart": chart}) for key, (table, chart) in made.items()]
    table, chart = next(iter(made.values()))
    return Explorer("views", offered, table, {"views": packed(json.dumps(listed, default=vars).encode())}, chart)
