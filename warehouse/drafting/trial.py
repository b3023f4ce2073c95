"""Reads a draft's files as a build would, to find what would stop it and to say back what it understood."""

import re
import tempfile
from pathlib import Path

from duckdb import DuckDBPyConnection

from analytics.wording import plural
from warehouse import database
from warehouse.drafting.draft import Draft, as_text, comment
from warehouse.drafting.review import remarks
from warehouse.drafting.sample import Sample
from warehouse.errors import InputError
from warehouse.loading.inputs import Inputs
from warehouse.loading.raw_tables import load_raw
from warehouse.settings.parsing import parse_settings
from warehouse.settings.root import Settings
from warehouse.templates import sql

LARGEST_TRIED = 200_000_000
MOST_SET_ASIDE = 0.01
# Any other bad row may be a default under a label of its own, or a sign of a wrong column or a mixed file.
_MISSPELT_GRADE = r"[ABC]{1,4}[a-c]{0,2}[-+\d]{0,2}(\.[a-z]{2}|[a-c])?"
_STRAY = re.compile(rf'^the row |is empty$|^rating "(N/A|{_MISSPELT_GRADE})" is not on the scale "agency')


def try_out(draft: Draft, files: dict[str, Path], sample: Sample) -> tuple[bool, str]:
    """Whether it builds, and what it understood. A few stray rows are set aside, and any other fault is noted."""
    name, obstacles = draft.name, list[str]()
    lead = f"{'WITH THE FIRST CANDIDATES' if draft.questions else 'UNDERSTOOD'}, {name}: "
    try:
        lenient = Draft(name, draft.values | {"bad_rows": "set_aside"})
        settings = parse_settings(as_text(lenient.tables()), "the draft")
        doubts = remarks(sample, settings.portfolios[name], settings.scale_of(name))
        draft.notes += [line for doubt in doubts for line in comment(f"LOOKS WRONG: {doubt}")]
        if sum(files[file].stat().st_size for file in sample.names) > LARGEST_TRIED:
            return not draft.questions, f"{lead}the files are large, so notchwork check has their figures."
        with tempfile.TemporaryDirectory() as spill, database.connect(temp_directory=spill) as db:
            listed = [str(register.file) for register in settings.portfolios[name].default_files]
            registers = [{file: files.get(file, Path(file))} for file in listed]
            ratings = {file: files[file] for file in sample.names}
            load_raw(db, Inputs(settings, {name: ratings}, {name: []}, {name: registers}))
            obstacles, understood = _settle_bad_rows(draft, db), _understood(db, settings, name)
    except InputError as error:
        obstacles, understood = list(error.problems), "the files cannot be read so."
    draft.notes += [line for obstacle in obstacles for line in comment(f"TO MEND: {obstacle}")]
    return not (obstacles or draft.questions), lead + understood


def _settle_bad_rows(draft: Draft, db: DuckDBPyConnection) -> list[str]:
    [(kept,)] = db.execute("select sum(data_rows - filtered_rows) from raw.rating_files").fetchall()
    reasons = dict(db.execute("select reason, count(*) from raw.bad_rows group by 1 order by 2 desc, 1").fetchall())
    found = f"{(bad := sum(reasons.values())):,} of {kept:,} rows are bad: {'; '.join(list(reasons)[:3])}."
    if bad and bad <= MOST_SET_ASIDE * kept and all(map(_STRAY.search, reasons)):
        draft.guess({"bad_rows": "set_aside"}, f"{found} Mend them and remove this line, or build without them.")
    return [found] * bool(bad and draft["bad_rows"] != "set_aside")


def _understood(db: DuckDBPyConnection, settings: Settings, name: str) -> str:
    """In figures that the user can check against what they know of the file."""
    own, scale = settings.portfolios[name], settings.scale_of(name)
    query = sql(__file__, "understood", portfolio=own, performing=len(scale.grades))
    [(rows, units, defaults, first, last, mean_pd, raters)] = db.execute(query).fetchall()
    if not rows:
        return "no row can be read."
    kinds = {
        "events": f"{units:,.0f} obligors in {rows:,} rows, each of which holds until the next",
        "snapshots": f"{units:,.0f} obligors in {rows:,} rows, listed each {own.snapshot_every.replace('_', ' ')}",
        "counts": f"{units:,.0f} obligors, summed over the dates",
        "transitions": f"{units:,.0f} moves over {own.outcome_months} months",
    }
    weighed = f", which stand for {units:,.0f}" * bool(own.columns.weight)
    within = f" within {own.outcome_months} months" * (own.history in ("sample", "counts"))
    parts = [
        kinds.get(own.history, f"{rows:,} loans, one row each{weighed}"),
        f"{raters} raters" * (raters > 1),
        f"dated {first}" + f" to {last}" * (last != first),
        f"{plural(round(defaults), 'default')} ({defaults / units:.1%}){within}" if defaults else "no defaults",
        f'grades from "{scale.grades[0]}" (best) to "{scale.grades[-1]}"' * scale.is_graded,
        "" if mean_pd is None else f"a mean PD of {mean_pd:.2%}",
        f"a {own.score_best} score is good" * bool(own.columns.score),
    ]
    return "; ".join(filter(None, parts)) + "."
