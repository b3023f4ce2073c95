"""The builds that tests share. Those that the selected tests need start at once, two at a time.

If NOTCHWORK_TEST_BUILDS names a folder, they stay there for the suites that follow.
"""

import os
import pickle
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import settings

from tests import guide
from tests.banks import workspace as banks
from tests.dbt_models import random_histories
from tests.drafting import workspace as drafted
from tests.loans import books as loans
from tests.nights import week
from tests.running import build, publish
from warehouse.building.provenance import code_hash

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=60)
settings.load_profile("seeded")

REAL_DATA = os.environ.get("NOTCHWORK_REAL_DATA")
OWN_SUITES = ("nights", "postgres", "real", "spark", "ui")
SLOW_BUILDS = {"bank_build", "loan_build", "drafted_build"}
AWKWARD_PATH = 'Review #2? 100%41 [it\'s] "{{a}}" Отчёт'
MORE_LOANS = """
[portfolios.second_score]
files = "../data/loans/two_scores.csv"
history = "sample"
cohort_date = 2020-12-31
columns = { score = "gr_score", defaults_later = "default" }
score_best = "high"
compare_with = "scorecard"

[scales.lending_club_2018]
grades = ["A", "B", "C", "D", "E", "F", "G"]

[portfolios.lending_club_2018]
files = "../data/loans/lending_club_2018_drivers.csv"
scale = "lending_club_2018"
history = "sample"
cohort_date = 2018-12-31
columns = { entity = "id", rating = "grade", defaults_later = "loan_status" }
risk_drivers = ["purpose", "term", "emp_length", "addr_state", "dti", "dti_joint", "annual_inc", "inq_last_12m"]
"""


def _demo(folder):
    return publish("demo", folder, output=folder / "output")


def _real(*names, more=""):
    """Several real workspaces in one build, since a build's cost is mostly fixed."""

    def run(folder):
        root = Path(REAL_DATA).resolve()
        text = "\n".join((root / "workspaces" / f"{name}.toml").read_text() for name in names) + more
        (folder / "notchwork.toml").write_text(text.replace('"../data/', f'"{root.as_posix()}/data/'))
        return build(folder / "notchwork.toml")

    return run


BUILDS = {
    "demo": _demo,
    "random_build": lambda folder: build(random_histories.write(folder)),
    "bank_build": lambda folder: build(banks.write(folder / AWKWARD_PATH)),
    "loan_build": lambda folder: build(loans.write(folder)),
    "drafted_build": lambda folder: build(drafted.write(folder)),
    "real": _real("textbook", "moodys", "readjustment", "benchmark", "loans", more=MORE_LOANS),
    "followed_guide": guide.follow,
    "nights": week.run,
    "real_cycle": _real("cycle"),
    "real_projection": _real("projection"),
}


def _shared(name, root):
    root.mkdir(parents=True, exist_ok=True)
    with FileLock(root / f"{name}.lock"):
        if not (record := root / f"{name}.pickle").exists():
            shutil.rmtree(root / name, ignore_errors=True)
            (root / name).mkdir()
            record.write_bytes(pickle.dumps(BUILDS[name](root / name)))
        return pickle.loads(record.read_bytes())


@pytest.fixture(scope="session", autouse=True)
def builds(request, tmp_path_factory):
    needed = {name for item in request.session.items for name in item.fixturenames}
    names = [name for name in BUILDS if name in needed and (REAL_DATA or not name.startswith("real"))]
    kept = os.environ.get("NOTCHWORK_TEST_BUILDS")
    # Each of pytest-xdist's workers has its temporary folder within that of the run.
    of_run = tmp_path_factory.getbasetemp() / (".." if "PYTEST_XDIST_WORKER" in os.environ else "")
    root = Path(kept, code_hash()[:16]) if kept else of_run.resolve() / "builds"
    with ThreadPoolExecutor(2) as pool:
        yield {name: pool.submit(_shared, name, root) for name in names}
        pool.shutdown(cancel_futures=True)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that need no build run while the builds do. The quick suite has time for two builds."""
    for item in items:
        if item.path.parent.name not in OWN_SUITES and SLOW_BUILDS & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)
    items.sort(key=lambda item: max((at for at, name in enumerate(BUILDS) if name in item.fixturenames), default=-1))


@pytest.fixture(scope="session")
def real_data():
    if not REAL_DATA:
        pytest.skip("NOTCHWORK_REAL_DATA does not name the folder of real data")
    return Path(REAL_DATA) / "data"


@pytest.fixture(scope="session")
def demo(builds):
    return builds["demo"].result()


@pytest.fixture(scope="session")
def random_build(builds):
    return builds["random_build"].result()


@pytest.fixture(scope="session")
def bank_build(builds):
    return builds["bank_build"].result()


@pytest.fixture(scope="session")
def loan_build(builds):
    return builds["loan_build"].result()


@pytest.fixture(scope="session")
def drafted_build(builds):
    return builds["drafted_build"].result()


@pytest.fixture(scope="session")
def real(real_data, builds):
    return builds["real"].result()


@pytest.fixture(scope="session")
def real_cycle(real_data, builds):
    return builds["real_cycle"].result()


@pytest.fixture(scope="session")
def real_projection(real_data, builds):
    return builds["real_projection"].result()


@pytest.fixture(scope="session")
def followed_guide(builds):
    return builds["followed_guide"].result()


@pytest.fixture(scope="session")
def nights(builds):
    return builds["nights"].result()
