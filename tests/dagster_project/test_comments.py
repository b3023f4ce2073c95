"""Comments beside assessments and findings."""

import pandas as pd
import pytest

from dagster_project.assets.comments import with_comments
from tests.warehouse.reading import portfolio, refusal
from warehouse.errors import InputError
from warehouse.settings.comment import Comment

ASSESSMENTS = pd.DataFrame({"portfolio": "p", "rater": ["a", "b"], "question": "data", "status": ["red", None]})
FINDINGS = pd.DataFrame(
    {"portfolio": "p", "rater": "a", "test": "jeffreys_grade", "subject": ["a: B", "a: C"], "status": "amber"}
)


def comment(**stated):
    return Comment(**{"portfolio": "p", "date": "2020-03-01", "status": "red", "text": "Known."} | stated)


def test_it_stands_beside_its_row_and_is_marked_once_the_colour_has_changed():
    comments = [
        comment(assessment="data", rater="a", author="Audit"),
        comment(assessment="data", rater="a", date="2019-01-01", status="green", text="Fine."),
        comment(finding="jeffreys_grade", subject="a: C"),
    ]
    assessments, findings = with_comments(ASSESSMENTS, FINDINGS, comments).values()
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
        ({"assessment": "data", "rater": "c"}, 'no assessment "data" for the rater "c". It has one for "a", "b"'),
        ({"finding": "momentum"}, 'has no finding "momentum" in this build'),
        ({"finding": "jeffreys_grade"}, 'Set subject to one of "a: B", "a: C"'),
    ],
)
def test_one_on_nothing_or_on_several_things_is_refused(stated, words):
    with pytest.raises(InputError, match="comments, number 1") as raised:
        with_comments(ASSESSMENTS, FINDINGS, [comment(**stated)])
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
    assert demo.rows(query) == [("calibration", "red", False, "2009-02-16")]
    assert "Comment of 2009-02-16, Model validation" in (demo.folder / "report.html").read_text(encoding="utf-8")
