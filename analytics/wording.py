"""Counts in words, for the assessments, the report and the commands."""

from collections.abc import Mapping, Sequence
from datetime import date


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * bool(count != 1)}"


def amount(value: float) -> str:
    """An exposure in a few characters, such as 12.3m."""
    for size, unit in [(1e12, "tn"), (1e9, "bn"), (1e6, "m"), (1e4, "k")]:
        if abs(value) >= size:
            return f"{value / (1e3 if unit == 'k' else size):,.1f}{unit}"
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def about(count: float) -> str:
    """An expected number of defaults."""
    return f"{count:,.0f}" if count >= 9.95 else f"{count:.2g}"


def span(first: float, last: float) -> str:
    return f"in {first:.0f}" if first == last else f"from {first:.0f} to {last:.0f}"


def sentences(*parts: str | None) -> str:
    return " ".join(filter(None, parts))


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def as_of(days: Mapping[str, date]) -> str:
    """The day on which the portfolios end, or each such day with its portfolios."""
    names = {day: [name for name in days if days[name] == day] for day in sorted(set(days.values()))}
    return " and ".join(f"{day:%Y-%m-%d}" + f" ({', '.join(own)})" * (len(names) > 1) for day, own in names.items())
