"""The shape of each cohort's matrix, and its layout on the supervisors' forms."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from scipy.special import ndtr

from analytics.frames import Floats, as_array, first_note, long_frame, ratio, stacked

FORMS = {
    "ecb": ([12], "other_model", "OTHER_MODEL", "TERMINATED"),
    "nrsro": ([12, 36, 120], "paid_off", "PAID_OFF", "WITHDRAWN"),
}
"""Each form's horizons, the one reason that has a column of its own, that column, and the column for the rest."""


def bandwidth(counts: Floats) -> tuple[Floats, Floats]:
    """Upper and lower. The last two axes are the K performing grades, from and to."""
    start, end = np.indices(counts.shape[-2:])
    moved, farthest = np.abs(end - start) * counts, np.maximum(start, start.max() - start) * counts
    upper, lower = (ratio(moved[..., side].sum(-1), farthest[..., side].sum(-1)) for side in (end > start, end < start))
    return upper, lower


def by_cohort(counts: pd.DataFrame, dates: Sequence[pd.Timestamp], grades: list[str]) -> Floats:
    """One rater's regulatory counts at one horizon, as cohort by grade by state, ending with DEFAULT and EXIT."""
    return as_array(counts, cohort_date=dates, from_grade=grades, to_state=[*grades, "DEFAULT", "EXIT"])


def bandwidths(counts: Floats, dates: Sequence[pd.Timestamp]) -> pd.DataFrame:
    performing = counts[..., :-2]
    upper, lower = bandwidth(performing)
    downgrades, upgrades = np.triu(performing, 1).sum((1, 2)), np.tril(performing, -1).sum((1, 2))
    note = first_note(
        (downgrades + upgrades == 0, "Nobody moved to another performing grade."),
        (downgrades == 0, "Nobody was downgraded."),
        (upgrades == 0, "Nobody was upgraded."),
    )
    return long_frame(
        {"cohort_date": dates}, downgrades=downgrades, upgrades=upgrades, upper_mwb=upper, lower_mwb=lower, note=note
    )


def matrix_stability(counts: Floats, dates: Sequence[pd.Timestamp], grades: list[str]) -> pd.DataFrame:
    start, end = np.indices((len(grades), len(grades)))
    obligors = counts.sum(-1, keepdims=True)
    cell = ratio(counts[..., :-2], obligors)
    nearer = cell[:, start, end + np.sign(start - end)]
    variance = ratio(cell * (1 - cell) + nearer * (1 - nearer) + 2 * cell * nearer, obligors)
    statistic = ratio(nearer - cell, np.sqrt(variance))
    tests = long_frame(
        {"cohort_date": dates, "from_grade": grades, "to_grade": grades},
        row_obligors=obligors,
        probability=cell,
        neighbour_probability=nearer,
        statistic=statistic,
        p_value=ndtr(statistic),
    )
    tests["note"] = first_note(
        (tests.row_obligors == 0, "No obligor started in this grade."),
        (tests.statistic.isna(), "Both cells are empty, or one holds the whole row, so there is no variance."),
    )
    return tests[tests.from_grade != tests.to_grade]


def forms(
    samples: Mapping[str, tuple[pd.DataFrame, pd.DataFrame]], cohorts: pd.DataFrame, grades: list[str]
) -> pd.DataFrame:
    """One rater's regulatory cohorts with EXIT split in two, as each form has it, from its counts and exits."""
    frames = []
    for form, (horizons, reason, own_state, other_state) in FORMS.items():
        counts, exits = samples[form]
        for horizon in horizons:
            dates = list(cohorts.cohort_date[cohorts.horizon_months == horizon])
            cells = by_cohort(counts[counts.horizon_months == horizon], dates, grades)
            left = exits[exits.horizon_months == horizon]
            reasons = as_array(left, cohort_date=dates, from_grade=grades, exit_reason=[reason, "unstated"])
            split = np.concatenate([cells[..., :-1], reasons[..., :1], cells[..., -1:] - reasons[..., :1]], axis=-1)
            obligors, states = cells.sum(-1, keepdims=True), [*grades, "DEFAULT", own_state, other_state]
            frame = long_frame(
                {"cohort_date": dates, "from_grade": grades, "to_state": states},
                obligors=split,
                row_obligors=obligors,
                probability=ratio(split, obligors),
                unstated_exits=reasons[..., 1:] * (np.array(states) == other_state),
            )
            frame["note"] = first_note(
                (frame.row_obligors == 0, "No obligor started in this grade."),
                (frame.unstated_exits > 0, "Exits without a stated reason are counted here."),
            )
            frames.append(frame.assign(form=form, horizon_months=horizon))
    return stacked(frames)
