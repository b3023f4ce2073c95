"""Refuses a tape on which a loan has several rows."""

from warehouse.errors import InputError
from warehouse.loading.loader import Loader
from warehouse.schema import raw


def require_each_loan_once(loader: Loader, name: str) -> None:
    """Which of two rows is right cannot be known, and counting both would count a default twice."""
    rows = loader.rows_of(raw.RATING_ROWS, name)
    repeated = f"select entity_id from {rows} group by entity_id having count(*) > 1"
    [(loans, first)] = loader.fetch(f"select count(*), min(entity_id) from ({repeated})")
    if not loans:
        return
    files = dict(loader.db.execute("select file_id, source_file from raw.rating_files").fetchall())
    found = f"select file_id, source_row from {rows} where entity_id = {loader.literal(first)} order by 1, 2 limit 2"
    places = " and in ".join(f"{files[file]}, row {row}" for file, row in sorted(loader.fetch(found)))
    others = f" {loans:,} loans have several rows." * (loans > 1)
    raise InputError(
        f'portfolios.{name}: a tape has one row a loan, but "{first}" is in {places}.{others}\n'
        "  Remove the repeats, or list all the parts of the loan's id in entity. If each file shows the book on "
        'another day, set history = "snapshots".'
    )
