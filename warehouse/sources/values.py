"""The text of a typed value, as a CSV export that loses nothing would have it."""

from datetime import MAXYEAR, MINYEAR, UTC, datetime, time
from decimal import Decimal
from math import isnan

EXACT_BELOW, SINGLE_EXACT_BELOW = 2**53, 2**24


class Single(float):
    """A number that was stored in four bytes."""


def as_text(value: object) -> str | None:
    """None for a missing value. A whole number has no decimals, so the id 7 is the same in every type."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, float):
        return float_text(value, SINGLE_EXACT_BELOW if isinstance(value, Single) else EXACT_BELOW)
    if isinstance(value, Decimal):
        whole, _, decimals = format(value, "f").partition(".")
        return None if value.is_nan() else f"{whole}.{decimals}" if decimals.strip("0") else whole
    if isinstance(value, datetime):
        if value.tzinfo and value.time() == time():
            # A server gives midnight in its own zone for a mere date, as date_trunc does. In UTC that may be yesterday.
            return value.date().isoformat()
        # 9999-12-31 stands for "never" in many systems, and has no equal in UTC west of Greenwich.
        return (value.astimezone(UTC) if value.tzinfo and MINYEAR < value.year < MAXYEAR else value).isoformat()
    if isinstance(value, bytes | memoryview):
        return value.hex()
    return str(value).lower() if isinstance(value, bool) else str(value)


def float_text(value: float, exact_below: float = EXACT_BELOW) -> str | None:
    """From `exact_below` on, two ids can become one float. Written with an exponent, such an id is a bad row."""
    if abs(value) >= exact_below:
        return f"{value:.16E}"
    return None if isnan(value) else str(int(value)) if value.is_integer() else repr(value)
