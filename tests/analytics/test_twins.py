"""Which values are taken for one that was typed in several ways."""

import pandas as pd
import pytest

from analytics.assessments.twins import near_twins
from analytics.assessments.verdicts import OF_PORTFOLIOS


def found(segments, texts=()):
    sets = pd.DataFrame({"segment_type": "sector", "segment": list(segments)})
    bins = pd.DataFrame({"risk_driver": "purpose", "text_value": [None, *texts]})
    return [figures["named"] for figures in near_twins.measure(None, sets, bins)]


@pytest.mark.parametrize(
    "values",
    [
        ("Retail", "RETAIL"),
        ("Retail", "Retail."),
        ("Real Estate", "real_estate"),
        ("Oil & Gas", "oil&gas"),
        ("Caf\u00e9", "cafe\u0301"),
        ("Stage 1", "stage1"),
    ],
)
def test_twins(values):
    assert found(values) == ['"{}" and "{}" in sector'.format(*values)]
    assert found([], values) == ['"{}" and "{}" in purpose'.format(*values)]


def test_signs_and_digits_tell_values_apart_and_so_do_columns():
    values = ["A", "A+", "A-", "<30", ">30", "30", "-30", "1.5", "15", "1-5", "1 5", ".5", "5", "v1.1", "v11", "?", "."]
    assert found(values, ["a"]) == []


def test_every_build_looks_for_them():
    assert near_twins in OF_PORTFOLIOS
