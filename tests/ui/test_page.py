"""report.html in a real browser."""

import re

import pytest

from tests.awkward_names import NAMES, TAG
from tests.browser import chromium, needs_chromium

pytestmark = needs_chromium
MARKS = ".point, .js-line, path.box"


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def opened(browser):
    page, faults = browser.new_page(), []
    page.on("console", lambda message: message.type in ("error", "warning") and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: request.url.endswith("report.html") or faults.append(request.url))

    def open_report(published):
        page.goto((published.folder / "report.html").as_uri())
        page.locator(".chart:not(.js-plotly-plot)").first.wait_for(state="detached", timeout=240_000)
        blank = f"charts => charts.filter(chart => !chart.querySelector('{MARKS}')).map(chart => chart.ariaLabel)"
        assert page.locator(".chart").evaluate_all(blank) == []
        assert not re.search(r"\b(nan|NaN|NaT|None)\b", page.inner_text("main"))
        return page

    yield open_report
    page.close()
    assert faults == []


def test_the_demo_draws_every_chart_offline(demo, opened):
    page = opened(demo)
    titles = set(page.locator("h5").all_text_contents())
    assert titles >= {
        *("Distribution over time", "Regulatory matrix, 12 months", "Trough matrix, 12 months", "Default curves"),
        *("RatVol and its parts", "Large changes and reversals", "CAP curves", "Accuracy over time", "RatVol"),
        *("GDP gap", "Correlogram of gdp", "Scree plot", "Loadings", "Scores", "The recommended model: pca"),
        *("Forecast errors beside the naive ones", "MAD and bias by industry", "Scores by benchmark grade"),
        *("PD curves", "The credit cycle", "Backtest", "The link", "Cumulative PD, weighted"),
    }
    assert page.locator("h2").first.inner_text() == "What needs attention"
    assert demo.value("select input_hash from builds") in page.inner_text("main")
    page.get_by_role("button", name="Snapshot").nth(2).click()
    query = """select obligors, probability from transition_matrices where rater = 'simulated_bank'
        and from_grade = 'R8' and to_state = 'R7' and convention = 'snapshot'
        and horizon_months = 12 and cycle_phase = 'all'"""
    obligors, probability = demo.row(query)
    cures = page.locator(".tab:visible", has_text="Snapshot matrix").locator("tr").last.locator("td").nth(7)
    assert cures.inner_text().split() == [f"{100 * probability:.1f}", str(obligors)]


def test_names_stay_text_among_thirty_raters(random_build, opened):
    page = opened(random_build)
    assert page.evaluate("window.harmed") is None and page.locator("main img").count() == 0
    assert all(name in page.inner_text("nav") for name in NAMES)
    assert TAG in page.locator(".legendtext").all_text_contents()
    assert page.locator(".lights tbody tr").count() >= 30
    assert "This study was not run. Add [readjustments.NAME]" in page.inner_text("main")
