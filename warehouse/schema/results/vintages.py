"""Loans followed from their origination, and balances rolled forward."""

from collections.abc import Sequence

from warehouse.schema.table import NOTE, Column, Table, flag, measure, shared, text, whole


def _table(name: str, description: str, key: Sequence[Column], *figures: Column) -> Table:
    return Table(name, "vintages", description, [*shared("portfolio", "rater"), *key], figures)


_CURVE = [
    whole("loans", "The vintage's loans, repaid ones included. NULL if the history starts after the vintage did."),
    whole("defaults", "Those that have ever defaulted by this age. NULL unless every loan has reached it."),
    measure("cumulative_default_rate", "defaults over loans."),
    measure("amount", "The amount of the loans at origination."),
    measure("cumulative_amount_rate", "The share of that amount that was lent to those that have defaulted."),
    measure("completed_rate", "cumulative_default_rate, continued by the chain ladder where that is NULL."),
    measure("backtest_rate", "For the last twelve ages reached, completed_rate as it would have been a year earlier."),
    whole("at_risk", "Loans that are followed in this month of their life, whether or not they were seen when new."),
    whole("new_defaults", "Those of them that default in it."),
    measure("monthly_default_rate", "new_defaults over at_risk."),
    NOTE,
]

VINTAGE_CURVES = _table(
    "vintage_curves",
    "The share of each vintage that has defaulted by each age.",
    shared("vintage", "months_on_book"),
    *_CURVE,
)
SEGMENT_VINTAGE_CURVES = _table(
    "segment_vintage_curves",
    "The same for each segment, as a loan's first row has it.",
    [
        *shared("segment_type"),
        text("segment", "That column's value, or its decile."),
        *shared("vintage", "months_on_book"),
    ],
    *_CURVE,
)
ROLL_RATE_FORECASTS = _table(
    "roll_rate_forecasts",
    "Performing balances run through the one-month matrix by exposure of the twelve months before, for twelve months.",
    [
        Column("start_date", "date", "The latest book's date, or for a backtest one a whole number of years before."),
        Column("months_ahead", "integer", "From 0, which is the book itself, to 12."),
        text("state", "A performing grade, DEFAULT or EXIT. The last two only grow."),
    ],
    flag("is_backtest", "Whether the twelve months have passed."),
    measure(
        "balance", "The part of the starting balances that is expected in this state. Nothing is amortised or lent."
    ),
    measure("loss", "For DEFAULT, the balance times the book's LGD."),
    measure("actual_balance", "For a backtest at twelve months, the part of the starting balances that did end here."),
    NOTE,
)
