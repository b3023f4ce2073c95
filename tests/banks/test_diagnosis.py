"""The diagnosis of a whole build, against plain computations on the rows."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq
from scipy.stats import norm

from tests.banks.diagnosis import NEW_MODEL_FROM, YEARS, book
from tests.running import command, explain

PERFORMING = book().query("grade != 'X'")
COHORTS, LATEST = PERFORMING[PERFORMING.year < YEARS[-1]], PERFORMING[PERFORMING.year == YEARS[-1]]


def shifted(pds, shift):
    return norm.cdf(norm.ppf(pds) + shift)


def shift_that_fits(rows):
    return brentq(lambda shift: shifted(rows.pd, shift).sum() - rows.defaults.sum(), -3, 3)


def table(build, name, where="true"):
    return build.frame(f"from {name} where portfolio = 'diagnosed' and {where} order by all")


def verdict(build, question):
    return build.row(
        "select status, sentence from assessments where portfolio = 'diagnosed' and question = ?", question
    )


def test_each_candidate_has_the_defaults_and_the_expectation_of_its_rows(bank_build):
    shifts = COHORTS.groupby("year").apply(shift_that_fits)
    rows = COHORTS.assign(due=shifted(COHORTS.pd, COHORTS.year.map(shifts)), vintage=COHORTS.made.str[:4])
    spots = table(bank_build, "weak_spots", "segment_type in ('industry', 'vintage', 'is_listed', 'postcode')")
    assert len(spots) == 2 * (8 + 2 + 20) + 9 + 6
    for spot in spots.itertuples():
        own = rows[(rows[spot.segment_type].astype(str) == spot.segment) & (rows.year + 1 >= spot.first_year)]
        assert (spot.obligors, spot.defaults) == (len(own), own.defaults.sum())
        assert spot.pd_expected_defaults == pytest.approx(own.pd.sum())
        assert spot.expected_defaults == pytest.approx(own.due.sum(), rel=0.002)
        assert spot.ci_low < spot.ratio < spot.ci_high


def test_the_weak_industry_leads_and_accounts_for_its_region(bank_build):
    named = table(bank_build, "weak_spots", "is_named")
    assert set(named.segment) == {"Shipping", "Coast"}
    [leader] = named[named.is_leading].itertuples()
    assert (leader.segment, leader.first_year, leader.since_year) == ("Shipping", 2021, 2021)
    assert "Freight rates" in leader.comment and not leader.is_comment_outdated
    assert set(named.explained_by[named.segment == "Coast"]) == {"industry Shipping"}
    own = COHORTS.query("industry == 'Shipping' and year >= 2020")
    status, sentence = verdict(bank_build, "calibration")
    assert status == "amber" and "raise their risk-weighted amounts by" in sentence
    assert (
        f"Shipping had {own.defaults.sum()} defaults from 2021 to 2023, where the PDs expect {own.pd.sum():.0f}"
        in sentence
    )


def test_the_verdicts_are_about_the_model_in_use(bank_build):
    new, old = (COHORTS[COHORTS.model == name] for name in ("new", "old"))
    sentence = verdict(bank_build, "calibration")[1]
    assert f"Over 4 years, {new.defaults.sum()} defaulted where the PDs expect {new.pd.sum():.0f}" in sentence
    assert f"Under old, from 2015 to 2019, {old.defaults.sum()} defaulted" in sentence
    [change] = table(bank_build, "rating_breaks", "measure = 'calibration'").itertuples()
    assert (change.cause, change.year) == ("model_version", NEW_MODEL_FROM + 1)
    assert [change.before, change.after] == pytest.approx([own.defaults.sum() / own.pd.sum() for own in (old, new)])


def test_moves_across_the_change_are_counted_apart(bank_build):
    pairs = book().merge(book().assign(year=book().year + 1), on=["id", "year"], suffixes=("", "_before"))
    across = table(bank_build, "model_version_moves", "model_version <> version_year_before")
    assert across.obligors.sum() == (pairs.model != pairs.model_before).sum() > 2000
    earlier = pairs.query("model_before == 'new' and grade != 'X' and year < 2023")
    assert (
        f"{(earlier.grade != earlier.grade_before).mean():.1%} in the 3 years before"
        in verdict(bank_build, "stability")[1]
    )


def test_a_drivers_figures_are_those_of_its_rows(bank_build):
    first = PERFORMING.gearing[PERFORMING.year == YEARS[0]].dropna()
    cuts = np.unique(np.quantile(first, np.arange(1, 10) / 10, method="inverted_cdf"))
    rows = PERFORMING.assign(bin=np.where(PERFORMING.gearing.isna(), -1, np.searchsorted(cuts, PERFORMING.gearing)))
    shares = pd.crosstab(rows.year, rows.bin, normalize="index")
    found = table(bank_build, "risk_driver_monitoring", "risk_driver = 'gearing'")
    assert list(found.psi) == pytest.approx(
        list(((shares - shares.iloc[0]) * np.log(shares / shares.iloc[0])).sum(axis=1))
    )
    assert list(found.missing_share) == pytest.approx(list(shares[-1]))
    pairs = rows.merge(rows.assign(year=rows.year + 1), on=["id", "year"]).dropna(subset=["gearing_x", "gearing_y"])
    assert list(found.unchanged_share[1:]) == pytest.approx(
        list((pairs.gearing_x == pairs.gearing_y).groupby(pairs.year).mean())
    )
    for cohort, (_, own) in zip(found[:-1].itertuples(), rows.groupby("year"), strict=False):
        good, bad = (pd.crosstab(own.bin, own.defaults)[side] for side in (False, True))
        good, bad = good.replace(0, 0.5) / good.sum(), bad.replace(0, 0.5) / bad.sum()
        assert cohort.information_value == pytest.approx(((good - bad) * np.log(good / bad)).sum())
        gaps = np.subtract.outer(
            *(own.bin[(own.defaults == side) & (own.bin >= 0)].to_numpy() for side in (True, False))
        )
        assert cohort.auc == pytest.approx((gaps > 0).mean() + (gaps == 0).mean() / 2)
    assert found.iloc[-1][["information_value", "auc"]].isna().all() and "not known yet" in found.note.iloc[-1]


def test_only_the_frozen_driver_makes_the_data_amber(bank_build):
    stale = table(bank_build, "risk_driver_monitoring", "stale_since is not null")
    assert list(zip(stale.risk_driver, stale.stale_since.dt.year, strict=True)) == [("cover", 2022)]
    status, sentence = verdict(bank_build, "data")
    assert status == "amber" and "cover has stopped changing since 2022" in sentence


def test_awkward_drivers_get_a_warning(bank_build):
    rows = table(bank_build, "risk_driver_monitoring", "year(cohort_date) = 2022").set_index("risk_driver")
    words = {"same": "one value", "empty": "blank", "name": "too rare", "mixed": '"over 9"', "founded": "hold years"}
    assert {name: words[name] in warning for name, warning in rows.warning.dropna().items()} == dict.fromkeys(
        words, True
    )
    assert rows.missing_share["mixed"] == pytest.approx((COHORTS.query("year == 2022").mixed == "n/a").mean())
    assert "the risk driver founded needs a look" in bank_build.printed


def risk_weighted(rows, shift):
    pds = np.maximum(shifted(rows.pd, shift), 0.0005)
    weight, lgd = (1 - np.exp(-50 * pds)) / (1 - np.exp(-50)), rows.lgd.fillna(0.3)
    rho, slope = 0.12 * weight + 0.24 * (1 - weight) - 0.04 * (1 - 15 / 45), (0.11852 - 0.05478 * np.log(pds)) ** 2
    unexpected = norm.cdf((norm.ppf(pds) + np.sqrt(rho) * norm.ppf(0.999)) / np.sqrt(1 - rho)) - pds
    capital = lgd * unexpected * (1 + 0.5 * slope) / (1 - 1.5 * slope)
    return 12.5 * (capital * rows.owed).sum(), (pds * lgd * rows.owed).sum()


def test_the_money_at_stake_is_the_sum_over_the_loans(bank_build):
    stakes = table(bank_build, "capital_at_stake").set_index("segment")
    assert stakes["shift"]["all"] == pytest.approx(shift_that_fits(COHORTS[COHORTS.model == "new"]), abs=0.001)
    for segment, rows in [("all", LATEST), ("Shipping", LATEST[LATEST.industry == "Shipping"])]:
        own = stakes.loc[segment]
        now, then, low, high = (risk_weighted(rows, at) for at in (0, own["shift"], own.shift_low, own.shift_high))
        assert [own.rwea, own.expected_loss] == pytest.approx(now, abs=0.01)
        assert [own.recalibrated_rwea, own.recalibrated_expected_loss] == pytest.approx(then, abs=0.01)
        assert [own.ci_low, own.impact, own.ci_high] == pytest.approx(
            [at[0] / now[0] - 1 for at in (low, then, high)], abs=0.001
        )
    spot = COHORTS.query("industry == 'Shipping' and year >= 2020")
    assert stakes["shift"]["Shipping"] == pytest.approx(shift_that_fits(spot), abs=0.06)


def test_the_disclosure_table(bank_build):
    found = table(bank_build, "pd_disclosure", "cohort_date = date '2022-12-31'").set_index("pd_range")
    assert len(found) == 17 and found.obligors["100"] == len(book().query("year == 2022 and grade == 'X'"))
    assert found.obligors[~found.is_subrange].sum() == len(book().query("year == 2022"))
    floored = PERFORMING.assign(pd=PERFORMING.pd.clip(lower=0.0005))
    for label, row in found.drop("100").iterrows():
        low, high = (float(own) / 100 for own in label.split("-"))
        rows = floored[floored.pd.between(round(low, 6), round(high, 6), "left")]
        start, closing = rows[rows.year == 2022], rows[rows.year == 2023]
        assert (row.obligors, row.defaults) == (len(start), start.defaults.sum())
        history = rows[rows.year.between(2018, 2022)].groupby("year").defaults.mean().mean()
        weighted = np.average(closing.pd, weights=closing.owed) if len(closing) else np.nan
        expected = pytest.approx([start.pd.mean(), weighted, history], nan_ok=True)
        assert [row.mean_pd, row.weighted_pd, row.historical_default_rate] == expected


def test_mix_and_rate_add_up_to_the_change(bank_build):
    rows, change = table(bank_build, "default_rate_changes"), COHORTS.groupby("year").defaults.mean().diff()
    totals = (rows.mix_effect + rows.rate_effect).groupby([rows.segment_type, rows.cohort_date.dt.year]).sum()
    for kind in ("grade", "industry", "model"):
        assert totals[kind].to_dict() == pytest.approx(change.dropna().to_dict())


def test_explain_traces_a_spot_a_vintage_and_a_segment(bank_build):
    def ids(**options):
        return sorted(int(row["entity_id"]) for row in explain(bank_build, portfolio="diagnosed", **options))

    defaulters = COHORTS[COHORTS.defaults]
    assert ids(**{"weak-spot": "Shipping"}) == sorted(defaulters.query("industry == 'Shipping' and year >= 2020").id)
    assert ids(**{"weak-spot": "2016"}) == ids(segment="2016") == sorted(defaulters.id[defaulters.made == "2016-03-15"])
    assert ids(segment="Lakes", to="DEFAULT") == sorted(defaulters.id[defaulters.region == "Lakes"])
    rows = pd.DataFrame(explain(bank_build, portfolio="diagnosed", segment="Lakes"))
    assert len(rows) == (COHORTS.region == "Lakes").sum() and {"DEFAULT", "EXIT", "Q1"} <= set(rows.to_state)
    result = command(bank_build, "explain", "--portfolio=diagnosed", "--weak-spot=Shiping")
    assert result.exit_code == 2 and 'Did you mean "Shipping"?' in result.stderr


def test_a_cure_keeps_the_drivers_and_facilities_weigh_their_lgds(bank_build):
    query = """select risk_driver, list(segment order by segment) from risk_driver_bins
        where portfolio = 'cured' and cohort_date = date '2021-12-31' and risk_driver <> '(size)' group by 1"""
    assert dict(bank_build.rows(query)) == {"home": ["let", "own"], "staff": ["5", "9"]}
    expected_loss, rwea, note = bank_build.row(
        "select expected_loss, rwea, note from capital_at_stake where portfolio = 'cured' and segment = 'all'"
    )
    assert expected_loss == pytest.approx(0.02 * (100 * 0.2 + 300 * 0.6) + 0.01 * 50 * 0.45)
    assert rwea is None and "need the setting capital" in note


def test_an_undefined_figure_has_its_reason(bank_build):
    for name, figures in {
        "weak_spots": "ratio, ci_low, adjusted_p_value",
        "rating_breaks": "before, after, p_value",
        "risk_driver_monitoring": "psi, unchanged_share, information_value, auc",
        "capital_at_stake": "rwea, impact, recalibrated_expected_loss",
        "pd_disclosure": "default_rate, weighted_pd, historical_default_rate",
    }.items():
        lacking = " or ".join(f"{figure} is null" for figure in figures.split(", "))
        assert bank_build.rows(f"from {name} where ({lacking}) and note is null") == [], name
