"""The failures that a user is told about in words, without a traceback."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class BuildError(Exception):
    """The work could not be finished, for a reason outside the settings and input files."""

    exit_code = 1

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class InputError(BuildError):
    """The settings or an input file need mending. Each problem says where, what and what to do."""

    exit_code = 2


class AmbiguityError(InputError):
    """A frame can be read in several ways. The message has the keywords that settle it."""


@contextmanager
def worded() -> Iterator[None]:
    """Turns the failures of the machine, such as a full disk, into a BuildError."""
    import duckdb

    try:
        yield
    except BrokenPipeError:
        raise
    except (OSError, duckdb.OperationalError) as error:
        raise BuildError(f"Stopped: {error}") from error


class Problems:
    """Gathers input errors, so that one run reports them all."""

    def __init__(self) -> None:
        self._found: list[str] = []

    @contextmanager
    def collect(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._found.extend(error.problems)

    def raise_any(self) -> None:
        if self._found:
            raise InputError(*dict.fromkeys(self._found))


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, led by a space; empty when none is near."""
    by_folded = {choice.casefold(): choice for choice in choices}
    nearest = get_close_matches(word.casefold(), by_folded, n=1)
    return f' Did you mean "{by_folded[nearest[0]]}"?' if nearest else ""


def quoted(words: Iterable[str], most: int = 30) -> str:
    listed = [f'"{word}"' for word in words]
    return ", ".join(listed[:most]) + (f" and {len(listed) - most} more" if len(listed) > most else "")
