"""Layouts that only their values give away, under headings in other languages or under none that help."""

import random
import tomllib

import pandas as pd
import pytest
from click.testing import CliRunner

from notchwork.cli import main
from tests.drafting.drafts import asked, drafted, init, settings_in
from warehouse.drafting.workspace import draft_settings

HEADINGS = [
    ["klient", "dzien", "ocena", "zrodlo", "kwota"],
    ["asiakas", "paiva", "luokka", "antaja", "maara"],
    ["musteri", "tarih", "derece", "kurum", "tutar"],
    ["ugyfel", "nap", "besorolas", "minosito", "osszeg"],
    ["ca", "cb", "cc", "cd", "ce"],
]
AGENCY = ["AAA", "AA", "A", "BBB", "BB", "B", "CCC"]
layouts = pytest.mark.parametrize("at", [0, *(pytest.param(at, marks=pytest.mark.slow) for at in range(1, 5))])


def histories(seed, grades, default="D", exit="NR", every=None):
    """Rows of an id, a day and a label. Only the two worst grades default."""
    draw, rows = random.Random(seed), []
    for number in range(150):
        rank, day = draw.randrange(len(grades)), pd.Timestamp("2015-12-31")
        while day.year < 2023:
            chance = draw.random()
            label = default if rank >= len(grades) - 2 and chance < 0.15 else exit if chance > 0.97 else grades[rank]
            if label:
                rows.append((f"K{number:04}", f"{day:%Y-%m-%d}", label))
            if label != grades[rank]:
                break
            rank = min(max(rank + draw.choice([0, 0, 0, 0, 1, -1]), 0), len(grades) - 1)
            day += pd.offsets.MonthEnd(every) if every else pd.Timedelta(days=draw.randrange(100, 500))
    return rows


def answered(folder, rows, headings, *files):
    """The portfolio and its scale with the first answer to each question, and the keys that were asked for."""
    if rows:
        pd.DataFrame(rows, columns=headings[: len(rows[0])]).to_csv(folder / "book.csv", index=False)
    keys, patterns = [], [str(folder / own) for own in files or ["book.csv"]]
    text, is_ready = draft_settings(patterns, folder, lambda own: keys.append(own.key) or own.candidates[0])
    assert is_ready and "LOOKS WRONG" not in text, text
    [portfolio] = (settings := tomllib.loads(text))["portfolios"].values()
    return portfolio | portfolio["columns"] | settings.get("scales", {}).get(portfolio.get("scale"), {}), keys


@layouts
def test_a_label_that_is_never_left_is_no_grade(tmp_path, at):
    grades, default = [
        (["E1", "E2", "E3", "E4"], "D"),
        (["K1", "K2", "K3", "K4", "K5"], "D"),
        (["1", "2", "3", "4", "5"], "0"),
        (["B", "C", "D", "E"], "A"),
        (["R2", "R3", "R4", "R5"], "R1"),
    ][at]
    found, _ = answered(tmp_path, histories(at, grades, default, "WD"), HEADINGS[at])
    assert (found["grades"], found["defaults"], found["exits"]) == (grades, [default], ["WD"])


def with_two_raters(at):
    first, second = histories(at, AGENCY), histories(at + 10, AGENCY)
    names = [("Norte", "Sur"), ("1", "2"), ("x", "y"), ("Alfa", "Beta"), ("intern", "extern")][at]
    return [(*row, name) for rows, name in zip((first, second), names, strict=True) for row in rows if row[1] > "2016"]


@layouts
def test_a_column_that_flips_with_the_rating_is_asked_about(tmp_path, at):
    found, keys = answered(tmp_path, with_two_raters(at), HEADINGS[at])
    assert keys and (found["rating"], found["rater"]) == tuple(HEADINGS[at][2:4])


@layouts
def test_a_column_that_flips_by_itself_is_no_rater(tmp_path, at):
    draw = random.Random(at)
    found, keys = answered(tmp_path, [(*row, draw.choice("xyz")) for row in histories(at, AGENCY)], HEADINGS[at])
    assert "rater" not in found and "columns.rater" not in keys


STATES = [
    ["1.Sano", "2.Leve", "3.Grave"],
    ["hyva", "kohtalainen", "heikko", "huono"],
    ["1", "2", "3", "4", "5"],
    ["jo", "kozepes", "gyenge"],
    ["T1", "T2", "T3", "T4"],
]


@layouts
def test_two_columns_of_labels_and_a_count_are_transitions(tmp_path, at):
    draw, labels = random.Random(at), STATES[at]
    rows = [(start, end, draw.randrange(6, 90) + 800 * (start == end)) for start in labels for end in labels]
    found, keys = answered(tmp_path, rows, HEADINGS[at])
    assert [found[role] for role in ("history", "rating", "to", "count")] == ["transitions", *HEADINGS[at][:3]]
    assert {"cohort_date", "outcome_months"} <= set(keys)


@layouts
@pytest.mark.parametrize("kind", ["days", "labels"])
def test_a_state_before_and_after_in_each_row(tmp_path, at, kind):
    draw, rows = random.Random(at), []
    for _ in range(400):
        late = draw.choice([0, 0, draw.randrange(1, 120)])
        pair = late, draw.choice([0, late + 30, late]) if late else draw.choice([0, 0, 0, 0, draw.randrange(1, 30)])
        labels = [STATES[at][min((own + 29) // 30, len(STATES[at]) - 1)] for own in pair]
        rows.append(("2024-05-31", *(pair if kind == "days" else labels), draw.randrange(100_000, 900_000) / 100))
    found, keys = answered(tmp_path, rows, HEADINGS[at])
    assert [found[role] for role in ("history", "rating", "to")] == ["transitions", *HEADINGS[at][1:3]]
    assert "entity" not in found and "history" in keys


@layouts
def test_letters_that_no_agency_has_make_a_scale_of_its_own(tmp_path, at):
    grades = [
        ["A", "BBB", "BB", "B", "CCC", "CC", "C+", "C"],
        ["AAA+", "AAA", "AA", "A", "BBB", "BB"],
        ["AA", "A", "BB", "B", "CC+", "CC", "CC-"],
        ["AAA", "AAA-", "AA", "A", "BBB", "BB", "B"],
        ["AAA", "AA", "A", "BBB", "BB", "B", "C", "C-"],
    ][at]
    assert answered(tmp_path, histories(at, grades), HEADINGS[at])[0]["grades"] == grades


@layouts
def test_the_date_in_a_files_name(tmp_path, at):
    form = ["b_%Y-%m-%d", "%Y%m%d_salkku", "portfoy %d.%m.%Y", "v2_%Y_%m", "%b%Y"][at]
    rows = pd.DataFrame(histories(at, AGENCY, every=12), columns=HEADINGS[at][:3])
    for day, own in rows.groupby(date := HEADINGS[at][1]):
        own.drop(columns=date).to_csv(tmp_path / f"{pd.Timestamp(day):{form}}.csv", index=False)
    found, _ = answered(tmp_path, [], [], "*.csv")
    assert [found[role] for role in ("history", "date", "entity")] == ["snapshots", "(file date)", HEADINGS[at][0]]
    assert "snapshot_every" not in found


def two_ratings(folder):
    rows = {row[:2]: row[2] for row in histories(1, AGENCY, every=12)}
    numbered = [(*row, rows[row[:2]]) for row in histories(2, ["1", "2", "3", "4"], "9", None, 12) if row[:2] in rows]
    numbered = [(name, f"01/02/{day[:4]}", *labels) for name, day, *labels in numbered]
    pd.DataFrame(numbered, columns=HEADINGS[4][:4]).to_csv(folder / "book.csv", index=False)
    return folder / "book.csv"


def test_an_answer_has_the_rest_drafted_anew_and_the_open_draft_is_kept(tmp_path):
    book = two_ratings(tmp_path)
    assert asked(drafted(tmp_path, book)) == {"date_format", "rating"}
    found = drafted(
        tmp_path, book, "--answer", "columns.rating=cc", "--answer", "date_format=#1", "--answer", "defaults=[9]"
    )
    assert (found["grades"], found["defaults"], asked(found)) == (["1", "2", "3", "4"], [9], set())
    assert "<choose>" in (tmp_path / "notchwork.toml.1").read_text()
    assert "exists already" in init(tmp_path, book, "--answer", "columns.rating=cd").output
    assert settings_in(tmp_path)["portfolios"]["book"]["columns"]["rating"] == "cc"


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ("colums.rating=cc", "is no setting"),
        ("date_format=#9", "no number 9"),
        ("columns.rater=#1", "no question on columns.rater"),
        ("columns.rating=cx", 'no column "cx"'),
        ("history=7", "history: Input should be"),
        ("columns.rating", "a key and a value"),
    ],
)
def test_a_faulty_answer_is_named(tmp_path, answer, words):
    result = init(tmp_path, two_ratings(tmp_path), "--answer", answer)
    assert result.exit_code == 2 and words in result.output


def test_counts_from_a_sample_say_so(tmp_path, monkeypatch):
    monkeypatch.setattr("warehouse.drafting.sample.MOST_ROWS", 5000)
    rows = [(f"{name}{copy}", *rest) for copy in range(8) for name, *rest in histories(copy, AGENCY, every=12)]
    pd.DataFrame(rows, columns=["id", "date", "rating"]).to_csv(tmp_path / "book.csv", index=False)
    printed = init(tmp_path, tmp_path / "book.csv").output
    assert f"of the {len(rows):,} rows" in printed and f"1,200 obligors in {len(rows):,} rows" in printed


def checked(folder, rows, settings):
    pd.DataFrame(rows, columns=HEADINGS[4][: len(rows[0])]).to_csv(folder / "book.csv", index=False)
    roles = 'columns = { entity = "ca", date = "cb", rating = "cc" }'
    (folder / "notchwork.toml").write_text(f'[portfolios.p]\nfiles = "book.csv"\n{roles}\n{settings}')
    result = CliRunner().invoke(main, ["check", str(folder / "notchwork.toml")])
    assert result.exit_code == 0, result.output
    return " ".join(result.output.split())


def test_check_applies_the_same_tests_to_settings_written_by_hand(tmp_path):
    assert "Looks wrong nothing" in checked(tmp_path, histories(0, AGENCY), 'scale = "agency"')
    assert 'changes mostly when "cd" does' in checked(tmp_path, with_two_raters(0), 'scale = "agency"')
    scale = 'scale = "own"\n[scales.own]\ngrades = ["D", "E1", "E2", "E3"]\nexits = "NR"'
    assert 'reach the grade "D" and never leave it' in checked(tmp_path, histories(0, ["E1", "E2", "E3"]), scale)
    rows = pd.DataFrame(histories(0, AGENCY), columns=["id", "day", "now"])
    rows.insert(2, "before", rows.groupby("id").now.shift().fillna(rows.now))
    assert 'repeats what "cd" had a row before' in checked(tmp_path, rows.to_numpy().tolist(), 'scale = "agency"')


def test_a_count_beside_moves_is_not_lost_where_pairs_repeat(tmp_path):
    rows = [(start, end, 10 + at) for at in range(3) for start in AGENCY for end in [*AGENCY, "D"]]
    found, _ = answered(tmp_path, rows, ["Rating", "Rating12", "N"])
    assert (found["history"], found["count"]) == ("transitions", "N")


def test_counts_by_grade_without_a_date(tmp_path):
    rows = [(grade, 900 - 100 * at, 2 * at, 0.002 * at + 0.001) for at, grade in enumerate(AGENCY)]
    found, keys = answered(tmp_path, rows, ["rating", "obligors", "defaults", "pd"])
    assert [found[role] for role in ("count", "defaults", "pd")] == ["obligors", "defaults", "pd"]
    assert keys == ["cohort_date", "outcome_months"]


def test_days_late_in_steps_of_thirty_may_be_in_default_at_ninety(tmp_path):
    rows = [(name, day, 30 * "ABCD".index(label)) for name, day, label in histories(0, list("ABC"), exit=None, every=1)]
    found, keys = answered(tmp_path, rows, ["id", "date", "dpd"])
    assert keys == ["bands"] and found["bands"]["61-90"] == 89
