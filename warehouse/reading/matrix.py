"""A transition matrix, added up from the published counts."""

import pandas as pd
from duckdb import DuckDBPyConnection

from warehouse.database import frame
from warehouse.errors import InputError
from warehouse.publishing.published import fill_in, stated_settings
from warehouse.reading.question import Question, cell_of, states_of
from warehouse.settings.root import Settings
from warehouse.templates import sql


def matrix(db: DuckDBPyConnection, question: Question) -> pd.DataFrame:
    """The obligors or the exposure that went from each grade to each state."""
    fill_in(db, "cohorts", "transition_counts", "segment_transition_counts", "segment_sets")
    whole = cell_of(db, question, is_whole=True)
    if not whole.has_moves:
        raise InputError(f'The rows of "{whole.rater}" show no moves between grades. default_rates has its defaults.')
    cells = frame(db, sql(__file__, "matrix", cell=whole))
    if whole.is_by_exposure and cells.weight.isna().all():
        raise InputError(f'Nobody in this matrix of "{whole.rater}" has an exposure.')
    scale = Settings.model_validate_json(stated_settings(db)).scale_of(whole.portfolio)
    starts, ends = states_of(scale, question)
    group_of = {grade: group for group, grades in ends.items() for grade in grades}
    sums = cells.weight.groupby([cells.from_grade.map(group_of), cells.to_state.map(group_of)]).sum()
    found = sums.unstack(fill_value=0).reindex(index=list(starts), columns=list(ends), fill_value=0)
    found.attrs["description"] = f"By {question.by}: {whole.described}."
    return found.rename_axis(index="from_grade", columns="to_state")
