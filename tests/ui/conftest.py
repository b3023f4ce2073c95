import re

import pytest

from tests.browser import chromium


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def opened(browser):
    """Opens a build's report, and afterwards holds that it logged no error and made no request."""
    context, faults = browser.new_context(locale="en-GB", permissions=["clipboard-read"]), []
    page = context.new_page()
    page.on("console", lambda message: message.type in ("error", "warning") and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on(
        "request", lambda request: request.url.partition("#")[0].endswith("report.html") or faults.append(request.url)
    )

    def open_report(published):
        page.goto((published.folder / "report.html").as_uri())
        return page

    yield open_report
    assert not re.search(r"\b(nan|NaN|NaT|None|undefined\b(?! this))\b", page.inner_text("main"))
    context.close()
    assert faults == []
