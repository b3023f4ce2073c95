"""What the report works out itself, and what it leaves out for want of room."""

import json
from functools import partial

import numpy as np
import pandas as pd
import pytest

from analytics import changes
from analytics.report.blocks import Explorer, Text
from analytics.report.sections import attention, figures, lookup, picker, stages, vintages
from analytics.report.sections.distribution import quantile_ranks
from analytics.report.source import Source
from tests.running import command
from warehouse.schema.catalog import published_tables


def source_of(published):
    return Source(lambda name: published.frame(f"from {name} order by all"))


def queried(published, words):
    return json.loads(command(published, "sql", words.partition("This query gives one: ")[2], "--format=json").stdout)


def test_a_cut_that_is_too_large_gives_its_query(demo, monkeypatch):
    source = source_of(demo)
    whole_books = {cut for cut in picker.cuts_that_fit(source) if cut[2] == picker.WHOLE_BOOK}
    explorer, _, note = picker.picker(source, "simulated_bank", "simulated_bank", whole_books)
    assert (
        isinstance(explorer, Explorer) and len(explorer.data["cuts"]) == 1 and "by sector are too large" in note.words
    )
    assert sum(row["sum(obligors)"] for row in queried(demo, note.words)) > 1000
    monkeypatch.setattr(picker, "MOST_BYTES", 0)
    table, *notes = picker.picker(source, "simulated_bank", "simulated_bank", picker.cuts_that_fit(source))
    assert f"{sum(row['sum(obligors)'] for row in queried(demo, notes[0].words)):,} obligors" in table.reading
    monkeypatch.setattr(lookup, "MOST_ROWS", 20)
    *_, note = lookup.by_segment_and_cohort(partial(source, portfolio="simulated_bank", rater="simulated_bank"), 12, "")
    assert isinstance(note, Text) and command(demo, "sql", note.words.partition("them: ")[2]).exit_code == 0


def test_the_quartiles_of_counts_are_those_of_their_obligors():
    counts = np.array([[0, 5, 0, 2, 9], [1, 0, 0, 0, 0], [3, 3, 3, 3, 0]])
    for share in (1e-12, 0.25, 0.5, 0.75, 1):
        expected = [np.quantile(np.arange(1, 6).repeat(row), share, method="inverted_cdf") for row in counts]
        assert list(quantile_ranks(counts, share)) == expected


def declared(table, rows):
    return pd.DataFrame(rows, columns=[column.name for column in published_tables()[table].columns])


def parts(**tables):
    """The first block of each section on vintages, for a rater who has only these tables."""
    sections = vintages.of_rater(lambda name: declared(name, tables.get(name)), "year")
    return {section.title: section.blocks[0] for section in sections}


def curves(loans, **rates):
    """Each vintage's rates at 12, 24 and 36 months."""
    return [
        {"vintage": pd.Timestamp(year[1:]), "months_on_book": 12 * at, "loans": size, "defaults": size * rate}
        | {"cumulative_default_rate": rate}
        for size, (year, own) in zip(loans, rates.items(), strict=True)
        for at, rate in enumerate(own, start=1)
    ]


def test_the_worst_vintage_is_worst_for_its_age_and_not_the_oldest_or_a_tiny_one():
    rows = curves([300, 100, 200, 4], _2019=[0.01, 0.04, 0.2], _2020=[0.05, 0.06], _2021=[0.09], _2022=[0.5])
    assert parts(vintage_curves=rows)["Vintages"].lead == (
        "In the whole book, the vintage of 2021 has done worst for its age: 9.0% of its 200 loans defaulted within "
        "12 months, against 2.0% in the other vintages. Those of under 30 loans are not compared."
    )
    assert parts(vintage_curves=curves([100, 100], _2019=[0.1, 0.3], _2020=[0.1]))["Vintages"].lead == ""


def test_each_rate_of_cures_stands_beside_its_own_counts():
    row = {"horizon_months": 6, "defaults": 50, "cures": 20, "cure_rate": 0.4}
    shown = parts(cure_rates=[row | {"followed_cures": 32, "redefaults": 8, "redefault_rate": 0.25}])["Cures"]
    found = {head.text: own.text for head, own in zip(shown.head, shown.rows[0], strict=True)}
    assert [found[name] for name in ("Defaults", "Cures", "Cure rate", "Defaulted again")] == ["50", "20", "40.0%", "8"]


def test_a_book_without_exposures_leads_from_opening_to_closing_in_loans():
    # Of five loans in stage 1, two stay, one worsens and two go. One is new, and one returns. Stage 3's one loan goes.
    moves = [("2022-12-31", "1", "1", 5, 0, 5), ("2022-12-31", "1", "3", 1, 0, 1)]
    moves += [("2023-12-31", "1", "1", 4, 1, 2), ("2023-12-31", "1", "2", 1, 0, 1)]
    rows = pd.DataFrame(moves, columns=["period_end", "from_stage", "to_stage", "loans", "new_loans", "held_loans"])
    tables = {"stage_transfers": rows.assign(portfolio="p", period_end=pd.to_datetime(rows.period_end))}
    *_, shown = stages.of_portfolio(Source(lambda name: declared(name, tables.get(name))), "p")
    assert [[own.text for own in column] for column in zip(shown.first.head, *shown.first.rows, strict=True)][1:] == [
        ["Stage 1", "5", "0", "-1", "1", "-2", "1", "4"],
        ["Stage 2", "0", "1", "0", "0", "0", "0", "1"],
        ["Stage 3", "1", "0", "0", "0", "-1", "0", "0"],
        ["Total", "6", "1", "-1", "1", "-3", "1", "5"],
    ]


def test_findings_follow_the_scale_and_not_the_alphabet():
    scale = ["AAA", "A", "BBB", "B"]
    findings = pd.DataFrame({"grade": sorted(scale), "subject": sorted(scale), "status": "red", "beyond_chance": None})
    tables = {"grades": pd.DataFrame({"grade": scale, "grade_rank": [1, 2, 3, 4]}), "findings": findings}
    source = Source(lambda name: tables[name].assign(portfolio="p", rater="r", test="jeffreys_grade"))
    assert list(attention.by_urgency(source).grade) == scale


@pytest.mark.parametrize("count", [1, 2, 7, 12, 22])
def test_every_grades_line_has_the_contrast_that_wcag_asks_of_graphics(count):
    colours = figures.in_order(count)
    channels = np.array([list(bytes.fromhex(own[1:])) for own in colours]) / 255
    linear = np.where(channels > 0.04045, ((channels + 0.055) / 1.055) ** 2.4, channels / 12.92)
    assert len(set(colours)) == count and (1.05 / (linear @ [0.2126, 0.7152, 0.0722] + 0.05) >= 3).all()


def test_restated_cells_and_colours_but_not_new_cohorts(demo):
    new = source_of(demo)
    counts, colours = new("transition_counts").copy(), new("assessment_history").copy()
    counts = counts[counts.cohort_date.dt.year < 2022]
    at = counts.query("rater == 'simulated_bank' and from_grade == 'R2' and to_state == 'R3'").index[0]
    counts.loc[at, "obligors"] += 1
    colours.loc[(colours.rater == "simulated_bank") & (colours.question == "calibration"), "status"] = "green"
    old = {"transition_counts": counts, "assessment_history": colours}
    found = changes.between(lambda name: old.get(name, new(name)), new, with_cells=True)
    assert found[["kind", "item", "before", "after"]].to_numpy().tolist() == [
        ["assessment", "calibration", "green", "amber"],
        [
            "cell",
            "obligors from R2 to R3, regulatory, cohort of 2007-12-31",
            counts.obligors[at],
            counts.obligors[at] - 1,
        ],
    ]
