"""What the report works out itself, and what it leaves out for want of room."""

import json
from functools import partial

import numpy as np

from analytics import changes
from analytics.report.blocks import Explorer, Text
from analytics.report.sections import lookup, picker
from analytics.report.sections.distribution import quantile_ranks
from analytics.report.source import Source
from tests.running import command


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
