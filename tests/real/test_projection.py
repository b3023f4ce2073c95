"""S&P's counts under the Federal Reserve's scenarios, against figures that were computed apart from Notchwork."""

import openpyxl
import pytest


def test_both_correlations_and_the_cycle(real_projection):
    found = {
        own[:2]: own[2] for own in real_projection.rows("select rater, source, correlation from asset_correlations")
    }
    assert (found["sp", "migrations"], found["sp_defaults", "defaults"]) == pytest.approx((0.033013, 0.05527), abs=5e-6)
    z = dict(real_projection.rows("select year, z from credit_cycle where source = 'migrations'"))
    assert [z[2002], z[2007], z[2009], z[2020]] == pytest.approx([-2.256, 1.512, -1.901, -1.090], abs=5e-4)
    query = "select pd from pd_curves where rater = 'sp_defaults' and grade = 'B' and is_chosen"
    assert real_projection.value(query) == pytest.approx(0.048960, abs=5e-7)


def test_the_link_and_its_backtest(real_projection):
    line = real_projection.row("select intercept, slope, residual_variance, r_squared from projection_links")
    assert line == pytest.approx((-0.48576, 0.23463, 0.95068, 0.15853), abs=1e-5)
    assert "passed its backtest" not in real_projection.printed and "lifetime PDs" in real_projection.printed


@pytest.mark.parametrize(
    ("scenario", "growth", "bbb", "b"),
    [
        ("baseline", [2.241, 1.963, 1.994], [0.000820, 0.001888, 0.003170], [0.011716, 0.027675, 0.045716]),
        ("severely_adverse", [-3.962, -2.445, 4.882], [0.001963, 0.004221, 0.005403], [0.022662, 0.050586, 0.066764]),
        ("two_bad_years", [None, None], [0.002383, 0.004435], [0.027062, 0.054063]),
    ],
)
def test_cumulative_pds(real_projection, scenario, growth, bbb, b):
    query = "select list(driver_value order by years) from scenario_paths where is_stated and scenario = ?"
    assert real_projection.value(query, scenario) == pytest.approx(growth, abs=5e-4)
    query = "select grade, list(cumulative_pd order by years) from lifetime_pds where scenario = ? group by 1"
    pds = dict(real_projection.rows(query, scenario))
    assert pds["BBB"][: len(b)] + pds["B"][: len(b)] == pytest.approx(bbb + b, abs=1e-6)


def test_the_provisioning_sheet(real_projection):
    rows = list(openpyxl.load_workbook(real_projection.folder / "report.xlsx")["PDs fed"].values)
    assert "Do not rely on this projection" in rows[2][0] and rows[4][4:6] == ("2025", "2026")
    [weighted] = [row[4] for row in rows if row[:4] == ("cumulative", "weighted", None, "B")]
    assert weighted == pytest.approx(0.8 * 0.011716 + 0.2 * 0.022662, abs=1e-6)
