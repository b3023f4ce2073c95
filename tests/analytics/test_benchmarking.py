from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import spearmanr
from sklearn.metrics import cohen_kappa_score

from analytics.benchmarking.agreement import agreement
from analytics.benchmarking.challenger import challenge, folds
from analytics.benchmarking.levels import levels
from analytics.benchmarking.study import Plan, compare
from warehouse.settings.scales import agency_letters

pytestmark = pytest.mark.filterwarnings("error")

LEVELS = levels(agency_letters())
PLAN = Plan(["average"], False, "latest", {}, LEVELS, 5, 0.95)
DAY = pd.Timestamp("2020-12-31")


def candidates(model, benchmark, **more):
    rows = {
        "entity_id": [f"c{at:03}" for at in range(len(benchmark))],
        "model_notch": model,
        "benchmark_notch": benchmark,
    }
    rest = {"against": "average", "model_date": DAY, "status": "matched", "years_of_history": 0, "model_grade": None}
    return pd.DataFrame(rows | rest | {"score": np.nan, "notch_before_override": np.nan} | more)


def attributes(rows, kind="segment", **columns):
    long = rows[["entity_id", "model_date"]].assign(**columns).melt(["entity_id", "model_date"], var_name="attribute")
    return long.assign(kind=kind, text_value=long.value, number_value=long.value)


def metrics(rows, described=None, plan=PLAN):
    tables = compare(rows, attributes(rows) if described is None else described, len(rows), plan)
    return tables["benchmark_metrics"].set_index(["level", "segment_type", "segment"]).sort_index()


def test_aa_and_bbb_against_a_for_both():
    row = metrics(candidates([3, 9], [6, 6])).loc["letter", "all", "all"]
    assert (row.mad, row.bias) == (1, 0)


def test_a_model_that_rates_better_has_positive_bias():
    assert metrics(candidates([3, 3], [6, 9])).bias["notch", "all", "all"] == 4.5


def test_agreement_measures_are_the_libraries():
    random = np.random.default_rng(0)
    model = random.integers(1, 15, 400)
    benchmark = (model + random.integers(-2, 4, 400)).clip(1)
    found = agreement(model, benchmark, np.arange(400), 0.95)
    assert found["rank_correlation"] == pytest.approx(spearmanr(model, benchmark).statistic)
    assert found["weighted_kappa"] == pytest.approx(
        cohen_kappa_score(model, benchmark, labels=range(1, 22), weights="quadratic")
    )
    width = found["bias_ci_high"] - found["bias_ci_low"]
    assert width == pytest.approx(2 * 1.96 * np.std(benchmark - model) / 20, rel=0.1)
    # Rating every company nine times over adds no evidence.
    repeated = agreement(*(np.repeat(values, 9) for values in (model, benchmark, np.arange(400))), 0.95)
    assert repeated["bias_ci_high"] - repeated["bias_ci_low"] == pytest.approx(width)


def test_small_groups_are_pooled_and_amounts_cut_into_deciles():
    rows = candidates([5] * 50, [6] * 50)
    described = pd.concat(
        [attributes(rows, country=["US"] * 43 + ["SE"] * 4 + ["NA"] * 3), attributes(rows, "amount", sales=range(50))]
    )
    companies = metrics(rows, described.astype({"number_value": object})).companies["notch"]
    assert companies["country"].to_dict() == {"US": 43, "OTHER": 7}
    assert list(companies["sales"]) == [5] * 10


def test_the_funnel_overrides_and_largest_disagreements():
    status = ["matched"] * 3 + ["no_match", "default", "matched"]
    rows = candidates([5, 6, 2, 5, 5, 5], [6, 6, 9, 1, 1, 6], status=status, notch_before_override=[3, 6, 4, 5, 5, 5])
    described = attributes(rows, "filter", sector=["a"] * 5 + ["Banks"])
    tables = compare(rows, described, 8, replace(PLAN, exclude={"sector": ["bank*"]}))
    assert list(tables["benchmark_funnel"].companies) == [2, 1, 1, 1, 3]
    assert list(tables["benchmark_disagreements"].entity_id) == ["c002", "c000"]
    row = tables["benchmark_overrides"].iloc[0]
    assert (row.overridden, row.closer, row.farther, row.mad_before, row.mad_after) == (2, 1, 1, 8 / 3, 8 / 3)


@pytest.mark.parametrize("is_challenger", [False, True])
@pytest.mark.parametrize("count", [0, 3])
def test_no_pair_gives_a_note(is_challenger, count):
    rows = candidates([5] * 3, [np.nan] * 3, status="no_match")[:count]
    [note] = set(metrics(rows, plan=replace(PLAN, is_challenger=is_challenger)).note)
    assert ("needs 30 companies" if is_challenger else "No company has a rating from both") in note


def challenger_data():
    random = np.random.default_rng(1)
    notch = random.integers(3, 18, 240)
    dates = np.tile([DAY, DAY + pd.Timedelta(days=365)], 120)
    rows = candidates(np.nan, notch, entity_id=np.repeat([f"c{at}" for at in range(120)], 2), model_date=dates)
    leverage = np.exp(notch / 4 + random.normal(0, 0.3, 240))
    return rows, {"leverage": np.where(random.random(240) < 0.1, np.nan, leverage), "noise": random.normal(size=240)}


def held_out(rows, ratios):
    found = challenge(rows, attributes(rows, "ratio", **ratios), LEVELS)["challenger_ratings"]
    return rows[["entity_id", "model_date"]].merge(found, "left")


def test_no_company_is_in_the_fit_that_scores_it():
    rows, ratios = challenger_data()
    before, in_fold = held_out(rows, ratios), folds(rows.entity_id) == folds(rows.entity_id)[0]
    # Its own ratings change, and so do the ratings and ratios of all the others in its fold.
    is_other = in_fold & (rows.entity_id != "c0")
    after = held_out(
        rows.assign(benchmark_notch=rows.benchmark_notch.mask(in_fold, 21)),
        {name: np.where(is_other, 1e9, values) for name, values in ratios.items()},
    )
    assert is_other.any() and after[:2].equals(before[:2])
    assert (after.score != before.score)[~in_fold].all()


def test_the_challenger_ignores_outliers_and_later_accounts():
    rows, ratios = challenger_data()
    before = held_out(rows, ratios)
    assert held_out(rows, ratios | {"leverage": ratios["leverage"] ** 9}).equals(before)
    assert (
        held_out(rows, ratios | {"noise": np.r_[ratios["noise"][0], 99, ratios["noise"][2:]]}).score[0]
        == before.score[0]
    )
    assert (before.model_notch - rows.benchmark_notch).abs().mean() < 2.6
