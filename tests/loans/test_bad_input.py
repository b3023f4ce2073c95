"""What `check` says of tapes and stages that are wrong, or wrongly described."""

import pytest
from click.testing import CliRunner

from notchwork.cli import main

TAPE = 'history = "loans"\ncolumns = { entity = "id", originated = "day", default_date = "end", amount = "lent" }'
STAGES = 'history = "snapshots"\ncolumns = { entity = "id", date = "day", stage = "stage" }'
EVENTS = 'columns = { entity = "id", date = "day", pd = "pd", default_date = "end" }'
AS_OF, GOOD = "as_of = 2023-12-31", "a,2020-03-10,2020-09-01,10,1,0.1"


def check(folder, top, settings, *rows):
    (folder / "book.csv").write_text("\n".join(["id,day,end,lent,stage,pd", GOOD, *rows]))
    (folder / "notchwork.toml").write_text(f'{top}\n[portfolios.book]\nfiles = "book.csv"\n{settings}')
    result = CliRunner().invoke(main, ["check", str(folder / "notchwork.toml")])
    return result.exit_code, " ".join(result.output.split())


@pytest.mark.parametrize(
    ("top", "settings", "row", "words"),
    [
        (AS_OF, TAPE, GOOD, '"a" is in book.csv, row 2 and in book.csv, row 3'),
        (AS_OF, TAPE, "b,2020-03-10,2020-03-09,10,1,0.1", 'row 3: the default "2020-03-09" in column "end" is before'),
        (AS_OF, TAPE.replace("default_date", "closed"), "b,2020-03-10,2019-01-01,10,1,0.1", "the closing"),
        (AS_OF, TAPE, "b,2020-03-10,,-10,1,0.1", '"-10" in column "lent" is not an amount of zero or more'),
        ("", TAPE, "", "a tape needs as_of"),
        (AS_OF, f'{TAPE}\ncohort_every = "month"', "", "Set only vintage_every"),
        ("", STAGES, "b,2020-03-10,,10,4,0.1", 'row 3: "4" in column "stage" is not stage 1, 2, 3 or POCI'),
        ("", f'{STAGES}\nroll_up = "worst"', "", "Stages are not rolled up"),
        ("", STAGES.replace("}", ', pd_at_origination = "pd" }'), "", "needs today's PD"),
        ("", STAGES.replace("}", ', amount = "lent" }'), "", "An amount weighs the vintage curves"),
        ("", STAGES.replace('stage = "stage"', 'pd = "pd", days_past_due = "lent"'), "", "needs a stage"),
        ("", f'{EVENTS}\nvintage_every = "month"', "", "vintage_every needs a tape"),
    ],
)
def test_it_is_refused_with_its_cause(tmp_path, top, settings, row, words):
    code, printed = check(tmp_path, top, settings, row)
    assert code == 2 and words in printed


def test_defaults_after_the_last_rating_are_reported_unless_as_of_says_where_to_stop(tmp_path):
    row = "b,2020-01-10,2020-02-01,10,1,0.1"
    assert "1 of 2 defaults are left out" in check(tmp_path, "", EVENTS, row)[1]
    assert "left out" not in check(tmp_path, AS_OF, EVENTS, row)[1]


def test_stages_are_read_in_any_usual_spelling(tmp_path):
    labels = ["Stage 2", "stage_2", "S2", "2.0", "poci", "STAGE3", ""]
    code, printed = check(tmp_path, "", STAGES, *(f"{at},2020-03-10,,1,{own},0.1" for at, own in enumerate(labels)))
    assert code == 0 and "1 (1), 2 (4), 3 (1), POCI (1), blank (1). Stage 3 is default." in printed
    assert "1 obligors are in stage 3" in printed
