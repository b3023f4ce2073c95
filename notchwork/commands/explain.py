"""notchwork explain"""

import sys

from notchwork.commands.formats import print_result, printable
from warehouse.output import Output
from warehouse.publishing.rows import NoSparkError
from warehouse.reading.explain import explained
from warehouse.reading.question import Question


def explain(question: Question, output: Output, form: str) -> None:
    try:
        with explained(question, output) as (db, words):
            print_result(db.execute("from traced"), form)
    except NoSparkError as error:
        reason, query = error.problems
        print(printable(reason), file=sys.stderr)
        print(query)
        return
    if words and form == "table":
        print(printable(f"\n{words}"))
