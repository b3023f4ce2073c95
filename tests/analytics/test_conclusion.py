"""The conclusion, from tables that are written by hand."""

import pandas as pd
import pytest

from analytics.assessments.checks import LEVELS, QUESTIONS
from analytics.conclusion.advice import ACTIONS, BREACHES
from analytics.conclusion.models import conclusions, overall
from analytics.conclusion.text import SCREEN, as_lines, as_text
from analytics.report.source import Source
from warehouse.schema.catalog import published_tables
from warehouse.settings.thresholds import Thresholds

TOO_LOW = "The PDs are too low: defaults are 2.00 times those expected since 2021 (p < 0.001). That costs 5m."


def source(verdicts, **tables):
    """`verdicts` has each rater's colours, in the order of the questions."""
    tables["assessments"] = [
        {"rater": rater, "question": question, "status": status, "sentence": "Words."}
        for rater, colours in verdicts.items()
        for question, status in zip(QUESTIONS, colours, strict=True)
    ]

    def read(name):
        rows = [{"portfolio": "p"} | row for row in tables.get(name, [])]
        return pd.DataFrame(rows, columns=[column.name for column in published_tables()[name].columns])

    return Source(read)


def finding(rater, test, status, beyond_chance, subject=None):
    row = {"rater": rater, "test": test, "status": status, "beyond_chance": beyond_chance, "study": "migration"}
    return row | {"subject": subject or rater, "sentence": f'Of {test}, as for "C-417" (p = 0.001).'}


GREEN = ["green"] * 4


def test_every_test_has_its_advice():
    assert ACTIONS.keys() == LEVELS.keys() and BREACHES.keys() == Thresholds.model_fields.keys()


@pytest.mark.parametrize(
    ("colours", "status", "words"),
    [
        (GREEN, "green", "fit for use: no fault"),
        (["green", "green", "green", None], "green", "fit for use: no fault"),
        (["green", None, "green", "green"], None, "PDs could not be confirmed"),
        (["amber", "green", "green", "green"], "amber", "only with corrections"),
        (["amber", None, None, "green"], "amber", "PDs and ranking of risk could not be confirmed"),
        (["green", "red", "green", "green"], "red", "not fit for use"),
        (["red", "green", "green", "green"], "red", "until its data is corrected"),
    ],
)
def test_only_a_confirmed_model_is_called_fit(colours, status, words):
    [model] = conclusions(source({"a": colours}))
    assert (model.status, words in model.headline) == (status, True)
    assert len(model.faults) == sum(colour in ("amber", "red") for colour in colours)


def test_the_worst_comes_first_and_every_red_is_named():
    verdicts = {"calm": GREEN, "jumpy": GREEN, "lucky": GREEN, "wrong": ["green", "red", "green", "green"]}
    tests = [{"rater": "wrong", "question": "calibration", "test": "pds_too_low", "status": "red", "sentence": TOO_LOW}]
    findings = [
        finding("jumpy", "reversals", "red", True),
        finding("lucky", "jeffreys_grade", "red", False, "lucky, grade 4"),
        finding("lucky", "jeffreys_grade", "red", False, "lucky, grade 7"),
        finding("calm", "herfindahl", "amber", False),
        finding(None, "benchmark_bias", "red", True, "model against average"),
    ]
    models = conclusions(source(verdicts, assessment_tests=tests, findings=findings))
    assert [(model.rater or model.name, model.status) for model in models] == [
        ("wrong", "red"),
        ("jumpy", "amber"),
        ("model against average", "amber"),
        ("lucky", "green"),
        ("calm", "green"),
    ]
    assert overall(models) == "Of 4 rating models, 1 cannot be relied on, 1 needs attention and 2 are fit for use."
    [fault] = models[0].faults
    assert (fault.title, fault.evidence) == (TOO_LOW.partition(" (p")[0] + ".", "That costs 5m.")
    assert models[0].actions == [ACTIONS["pds_too_low"]]
    assert "grades 4 and 7" in models[3].faults[0].title and "may be chance" in models[3].headline
    assert "C-417" in models[1].faults[0].evidence and "C-417" not in " ".join(as_lines(models))


def test_a_console_drops_evidence_to_fit_a_screen_but_no_fault():
    raters = [f"rater {number}" for number in range(8)]
    findings = [finding(rater, "reversals", "red", True) | {"sentence": "Long words. " * 30} for rater in raters]
    text = as_text(source(dict.fromkeys(raters, GREEN), findings=findings))
    assert text.count("\n") <= SCREEN and text.count(BREACHES["reversals"]) == 8 and "Long words" in text


def test_the_demo_leads_with_its_bank(demo):
    first = demo.printed.partition("CONCLUSION\n")[2].split("\nAMBER ")[1]
    words = " ".join(first.split())
    assert words.startswith("simulated_bank: It is fit for use only with corrections. The model changed in 2017")
    assert "too low for sector Construction" in words and "leverage has stopped changing since 2024" in words
    assert demo.value("select count(*) from findings where status = 'red'") == 0


def test_a_test_that_passes_does_not_state_its_fault(demo):
    passed = demo.frame("from assessment_tests where status = 'green'")
    assert passed.test.nunique() > 10
    assert not passed.sentence.str.contains("PDs are too|is too low|getting worse|are erratic|unlike any|weakly").any()
