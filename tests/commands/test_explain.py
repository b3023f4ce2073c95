import csv
from collections import defaultdict

import pytest

from tests.awkward_names import FORMULA, GRADES, QUOTES, SCRIPT, TAG
from tests.dbt_models.plain_rules import PlainRules
from tests.dbt_models.random_histories import DEFAULTS, HISTORIES
from tests.dbt_models.random_histories import GRADES as LETTERS
from tests.running import command, explain


@pytest.mark.parametrize("history", [HISTORIES[at] for at in (1, 3, 6, 14)], ids=lambda history: history.name)
def test_it_lists_the_obligors_that_the_plain_rules_put_in_the_cell(random_build, history):
    cells = defaultdict(list)
    for start, months, row, last, has_defaulted in PlainRules(history).followed():
        if months == 12 and row.rater == "one":
            cells["snapshot", row.label, last].append((str(start), row.entity))
            for convention in ["regulatory", "withdrawal_adjusted"] * (row.label in LETTERS):
                cells[convention, row.label, "DEFAULT" if has_defaulted else last or "EXIT"].append(
                    (str(start), row.entity)
                )
    asked = [("regulatory", "B", "DEFAULT"), ("regulatory", "D", "EXIT"), ("withdrawal_adjusted", "C", "C")]
    asked += [("snapshot", "X", "A"), ("snapshot", "E", "X")]
    for convention, grade, state in asked:
        found = explain(
            random_build, portfolio=history.name, rater="one", convention=convention, to=state, **{"from": grade}
        )
        assert [(row["cohort_date"], row["entity_id"]) for row in found] == sorted(cells[convention, grade, state])
    assert sum(len(cells[cell]) for cell in asked) >= 5


def test_its_rows_are_those_of_the_files(random_build):
    grade = random_build.value(
        """select min(from_grade) from transition_counts where portfolio = 'p17' and rater = 'one'
        and horizon_months = 18 and cohort_date = '2013-12-31' and to_state = 'DEFAULT'"""
    )
    found = explain(random_build, portfolio="p17", rater="one", horizon=18, cohort=2013, to="X", **{"from": grade})
    assert found and {row["cohort_date"] for row in found} == {"2013-12-31"}
    for row in found:
        for side, labels in {"start": [grade], "end": DEFAULTS}.items():
            lines = list(csv.reader((random_build.folder.parent / row[f"{side}_file"]).read_text().splitlines()))
            entity, rater, day, label, *_ = lines[row[f"{side}_row"] - 1]
            assert (entity, rater, day) == (row["entity_id"], "one", row[f"{side}_date"]) and label in labels


@pytest.mark.parametrize("history", [HISTORIES[2], HISTORIES[6]], ids=lambda history: history.name)
def test_a_segment_over_some_cohorts_by_exposure(random_build, history):
    expected = [
        (row.exposure, str(start), row.entity)
        for start, months, row, last, has_defaulted in PlainRules(history).followed()
        if (months, row.sector, row.label) == (12, "y", "B") and has_defaulted and 2012 <= start.year <= 2014
    ]
    options = {"from": "B", "to": "DEFAULT", "cohort-from": 2012, "cohort-to": 2014, "segment": "y", "by": "exposure"}
    found = [
        (row["exposure"], row["cohort_date"], row["entity_id"])
        for row in explain(random_build, portfolio=history.name, **options)
    ]
    assert found == sorted(expected, key=lambda own: (-own[0], *own[1:])) != []


def test_a_pooled_cell_of_one_phase(demo):
    found = explain(demo, rater="simulated_bank", phase="trough", to="R3", **{"from": "r2"})
    query = """select obligors from transition_matrices where rater = 'simulated_bank' and convention = 'regulatory'
        and cycle_phase = 'trough' and from_grade = 'R2' and to_state = 'R3'"""
    assert len(found) == demo.value(query) > 0


def test_one_obligors_history_has_its_replaced_rows_too(random_build):
    found = explain(random_build, portfolio="p02", entity="007")
    rows = [row for row in HISTORIES[2].rows if row.entity == "007"]
    assert sorted((row["rating_date"], row["label"]) for row in found) == sorted((str(r.day), r.label) for r in rows)


def test_names_stay_text(random_build):
    options = ["explain", "--portfolio", QUOTES, "--rater", SCRIPT, "--from", TAG, "--to", GRADES[2], "--format", "csv"]
    rows = list(csv.DictReader(command(random_build, *options).stdout.splitlines()))
    assert rows and all(row["entity_id"].startswith(f"'{FORMULA}") and row["end_label"] == "it's" for row in rows)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "Give --from and --to"),
        ("--from R1 --to R2", "Give --portfolio"),
        ("--rater simulated_bank --from R8 --to R2", '--from "R8" is not one of'),
        ("--rater simulated_bank --from R1 --to EXIT --convention snapshot", '--to "EXIT" is not one of'),
        ("--rater simulated_bank --from R1 --to R2 --cohort 2025", "They run from 2007-12-31 to 2024-12-31"),
        ("--rater simulated_bank --from R1 --to R2 --horizon 24", '"12", "36", "60", "120"'),
        ("--rater simulated_bank --from R1 --to R2 --cohort-from 2025", "They run from 2007-12-31 to 2024-12-31"),
        ("--rater simulated_bank --from R1 --to R2 --cohort-to 31/12/2018", "is not a date, a month or a year"),
        ("--rater simulated_bank --from R1 --to R2 --cohort 2018 --cohort-to 2019", "but not both"),
        ("--rater simulated_bank --from R1 --to R2 --segment x", '--segment "x" is not one of'),
        ("--rater simulated_model --from M1 --to M2 --segment x", "has no segments"),
        ("--rater simulated_model --from M4 --to M4 --by exposure", "has an exposure"),
        ("--entity sim000001", '"SIM000001"'),
    ],
)
def test_a_question_without_an_answer_says_what_there_is(demo, options, message):
    result = command(demo, "explain", *options.split())
    assert result.exit_code == 2 and message in result.stderr
