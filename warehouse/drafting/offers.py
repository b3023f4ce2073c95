"""Offers the columns that no role has taken: as segments, risk drivers, the model's version, the LGD or origination."""

from warehouse.drafting import headings
from warehouse.drafting.column import Column
from warehouse.drafting.table import Table

MOST_SEGMENT_VALUES, MOST_DRIVER_TEXTS, MOST_VERSIONS = 30, 200, 12
NO_DRIVERS = (headings.DEFAULT, headings.PD, headings.STAGE, headings.RATING, headings.LGD)
"""Such columns hold the model's output or the outcome, and not an input."""


def offer_further_columns(table: Table) -> None:
    draft, others = table.draft, table.free
    has_exposure = "columns.exposure" in draft.values
    if version := next((own for own in others if own.says(headings.VERSION) and own.distinct <= MOST_VERSIONS), None):
        draft.offer("The verdicts can be about the model in use alone:", {"columns.model_version": version.name})
    made = next((own for own in others if own.says(headings.MADE) and own.could_be_dates), None)
    if made and "columns.originated" not in draft.values:
        draft.offer("The date of origination gives the vintages:", {"columns.originated": made.name})
    if has_exposure and (lgd := next((own for own in others if own.says(headings.LGD) and own.is_numeric), None)):
        in_percent = {"derived.lgd_fraction": lgd.divided_by(100), "columns.lgd": "lgd_fraction"}
        draft.offer("The loss given default:", in_percent if lgd.numbers.max() > 2 else {"columns.lgd": lgd.name})
    if has_exposure and "columns.pd" in draft.values:
        classes = "corporate, mortgage, revolving or other_retail"
        draft.offer(f"For risk-weighted amounts, name the class: {classes}.", {"capital": {"class": "corporate"}})
    others = [own for own in others if own is not version and not own.could_be_dates and not own.says(headings.ID)]
    texts = [own for own in others if not own.is_numeric and own.flags is None]
    if segments := [own.name for own in texts if 1 < own.distinct <= MOST_SEGMENT_VALUES]:
        draft.offer("Columns that the results could be cut by:", {"segments": segments})
    drivers = [own.name for own in others if own.name not in segments and _could_be_a_driver(own)]
    if drivers and not draft["columns.weight"]:
        draft.offer("Columns to monitor, and to search for weak spots:", {"risk_drivers": drivers})


def _could_be_a_driver(column: Column) -> bool:
    is_mixed = column.numbers.nunique() > MOST_SEGMENT_VALUES and not column.is_numeric
    has_few = column.is_numeric or is_mixed or column.distinct <= MOST_DRIVER_TEXTS
    return column.distinct > 1 and has_few and not column.says(*NO_DRIVERS)
