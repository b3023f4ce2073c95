"""Labels the bins of the risk drivers, and finds the rows that lie in one."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from analytics.frames import RATER

MISSING_BIN, OTHER_BIN = 0, 11
MISSING, OTHER, VINTAGE, SIZE = "(missing)", "(other)", "vintage", "(size)"
DRIVER = [*RATER, "driver_number"]


def labelled_bins(bins: pd.DataFrame) -> pd.DataFrame:
    """int_driver_bins with the bins that it only implies, and each one's `segment`, `above` and `up_to`."""
    bins = bins.sort_values([*DRIVER, "bin"])
    cuts = bins[bins.number_value.notna() & ~bins.is_exact]
    last = cuts.drop_duplicates(DRIVER, keep="last")
    ranges = pd.concat(
        [
            cuts.assign(above=cuts.groupby(DRIVER).number_value.shift(), up_to=cuts.number_value),
            last.assign(bin=last.bin + 1, above=last.number_value, up_to=float("nan")),
        ]
    )
    ends = zip(ranges.bin, ranges.above, ranges.up_to, strict=True)
    exact, missing = bins[bins.is_exact], bins[bins.bin == MISSING_BIN]
    parts = [
        ranges.assign(segment=[_range(*own) for own in ends], is_range=True),
        exact.assign(segment=[f"{value:.15g}" for value in exact.number_value], up_to=exact.number_value),
        bins[bins.text_value.notna()].assign(segment=bins.text_value.dropna()),
        missing.assign(segment=MISSING),
        missing.assign(segment=OTHER, bin=OTHER_BIN),
    ]
    every = pd.concat([part.astype({"segment": "str"}) for part in parts], ignore_index=True)
    return every.assign(is_range=every.is_range.eq(True)).sort_values([*DRIVER, "bin"], ignore_index=True)


def _range(place: int, above: float, up_to: float) -> str:
    ends = [f"{words} {value:.10g}" for words, value in [("over", above), ("up to", up_to)] if pd.notna(value)]
    return f"{place:02}: {', '.join(ends)}"


def with_labels(rows: pd.DataFrame, bins: pd.DataFrame) -> pd.DataFrame:
    """Rows that have a driver_number and a bin, with the driver as segment_type and the label as segment."""
    labels = bins[[*DRIVER, "bin", "risk_driver", "segment", "is_range"]]
    return rows.merge(labels.rename(columns={"risk_driver": "segment_type"}), on=[*DRIVER, "bin"])


def holds(rows: pd.DataFrame, segment_type: str, segment: str, sets: pd.DataFrame, bins: pd.DataFrame) -> np.ndarray:
    """Which of the rows, each with its segment_set and its `bins`, lie in a segment or a labelled bin."""
    if (is_of_type := sets.segment_type == segment_type).any():
        return np.asarray(rows.segment_set.isin(sets.segment_set[is_of_type & (sets.segment == segment)]))
    wanted = bins.bin[(bins.risk_driver == segment_type) & (bins.segment == segment)].astype(str)
    lists = pc.split_pattern(pa.array(rows.bins, pa.string()), ",")
    return np.asarray(
        pc.list_element(lists, sorted(set(bins.risk_driver)).index(segment_type)).to_pandas().isin(wanted)
    )
