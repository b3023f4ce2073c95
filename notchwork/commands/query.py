"""notchwork sql"""

import sys
from functools import partial

from notchwork.commands.formats import print_result
from warehouse.output import Output
from warehouse.reading.query import queried


def run_query(query: str, output: Output, form: str) -> None:
    with queried(query, output, partial(print, file=sys.stderr)) as db:
        print_result(db, form)
