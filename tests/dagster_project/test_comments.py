"""Comments beside assessments and findings."""

import pandas as pd
import pytest

from analytics.checks.comments import unplaced
from dagster_project.assets.comments import with_comments
from dagster_project.assets.tables import _settings_for
from tests.warehouse.reading import portfolio, refusal
from warehouse.errors import InputError
from warehouse.settings.comment import Comment
from warehouse.settings.parsing import parse_settings

ASSESSMENTS = pd.DataFrame({"portfolio": "p", "rater": ["a", "b"], "question": "data", "status": ["red", None]})
FINDINGS = pd.DataFrame(
    {"portfolio": "p", "rater": "a", "test": "jeffreys_grade", "subject": ["a: B", "a: C"], "status": "amber"}
)
TABLES = {"assessments": ASSESSMENTS, "findings": FINDINGS}


def comment(**stated):
    return Comment(**{"portfolio": "p", "date": "2020-03-01", "status": "red", "text": "Known."} | stated)


def test_it_stands_beside_its_row_and_is_marked_once_the_colour_has_changed():
    comments = [
        comment(assessment="data", rater="a", author="Audit"),
        comment(assessment="data", rater="a", date="2019-01-01", status="green", text="Fine."),
        comment(finding="jeffreys_grade", subject="a: C"),
    ]
    assessments, findings = with_comments(TABLES, comments).values()
    assert assessments.comment[0].splitlines() == [
        "2020-03-01, Audit: Known.",
        "2019-01-01: [The colour has changed since, from green to red.] Fine.",
    ]
    assert assessments.is_comment_outdated[0] is False and findings.is_comment_outdated[1] is True
    assert pd.isna(assessments.comment[1]) and pd.isna(findings.comment[0])
    assert assessments[ASSESSMENTS.columns].equals(ASSESSMENTS) and findings[FINDINGS.columns].equals(FINDINGS)


@pytest.mark.parametrize(
    ("stated", "words"),
    [
        ({"assessment": "data"}, 'Set rater to one of "a", "b"'),
        ({"finding": "jeffreys_grade"}, 'Set subject to one of "a: B", "a: C"'),
    ],
)
def test_one_on_several_things_is_refused(stated, words):
    with pytest.raises(InputError, match="comments, number 1") as raised:
        with_comments(TABLES, [comment(**stated)])
    assert words in str(raised.value)


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ('portfolio = "q"\nassessment = "data"', 'comments, number 1: the portfolio "q" is not defined'),
        ('portfolio = "p"\nfinding = "herfindal"', 'number 1: The finding "herfindal" is not defined. Did you mean'),
        ('portfolio = "p"', "exactly one of assessment and finding"),
        ('assessment = "data"', '"portfolio" is missing in [comments], number 1'),
    ],
)
def test_a_fault_in_the_settings_is_named(tmp_path, lines, words):
    settings = f'{portfolio()}[[comments]]\ndate = 2020-03-01\nstatus = "red"\ntext = "x"\n{lines}'
    assert words in refusal(tmp_path, "id,date,rating\na,2020-01-01,A\n", settings)


def test_the_demos_comment_is_published(demo):
    query = "select question, status, is_comment_outdated, comment_date::varchar from assessments where comment <> ''"
    assert demo.rows(query) == [("calibration", "amber", False, "2026-02-16")]
    assert "Comment of 2026-02-16, Model validation" in (demo.folder / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("stated", [{"assessment": "data", "rater": "c"}, {"finding": "momentum"}])
def test_one_on_what_has_gone_is_warned_of(stated):
    comments = [comment(finding="jeffreys_grade", subject="a: C", text="Here."), comment(**stated)]
    tables = with_comments(TABLES, comments)
    [warning] = unplaced([own.model_dump(mode="json") for own in comments], tables.__getitem__)
    assert "(number 2) is not shown" in warning


def test_an_estimate_cannot_read_a_setting_that_its_key_leaves_out():
    narrowed = _settings_for(settings := parse_settings(portfolio(), "notchwork.toml"))["settings"]
    with pytest.raises(AttributeError):
        narrowed.thresholds  # noqa: B018
    assert settings.thresholds.herfindahl.amber == 0.25
