"""Which files a build reads, and the hashes that identify them."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from warehouse.errors import InputError, Problems, quoted
from warehouse.keeping import file_hash
from warehouse.settings.parsing import parse_settings
from warehouse.settings.root import Settings
from warehouse.sources.derived import require_valid
from warehouse.sources.opening import find_files, reading
from warehouse.sources.text import open_text, sniff_encoding


class Contents(NamedTuple):
    name: str
    stamp: tuple[int, ...]
    sha256: str


@dataclass(frozen=True)
class Inputs:
    settings: Settings
    rating_files: dict[str, dict[str, Path]]
    """For each portfolio, its files by name in the order that they are read. A table has none until extracted."""
    company_files: dict[str, list[tuple[str, Path]]]
    default_files: dict[str, list[dict[str, Path]]]
    """For each portfolio and each entry of its `default_files`, the files that match."""
    macro_files: dict[tuple[str, str], tuple[str, Path]]
    """For each economy and series, its file's name and path."""
    scenario_files: dict[tuple[str, str], tuple[str, Path]] = field(default_factory=dict)
    """The same for each projection and scenario that has a file."""

    @property
    def files(self) -> dict[str, Path]:
        ratings = {name: path for files in self.rating_files.values() for name, path in files.items()}
        companies = dict(file for files in self.company_files.values() for file in files)
        registers = dict(file for own in self.default_files.values() for files in own for file in files.items())
        return ratings | companies | registers | dict([*self.macro_files.values(), *self.scenario_files.values()])

    @cached_property
    def contents(self) -> dict[Path, Contents]:
        """Each file as it was when this was first asked for."""
        with ThreadPoolExecutor(4) as pool:
            return dict(zip(self.files.values(), pool.map(_contents, self.files, self.files.values()), strict=True))

    def file_hashes(self) -> dict[str, str]:
        return {name: self.contents[path].sha256 for name, path in sorted(self.files.items())}

    def require_unchanged(self, *paths: Path) -> None:
        """What was read of these files must belong to their hashes."""
        found = (self.contents[path] for path in paths if _stamp(path) != self.contents[path].stamp)
        if changed := [contents.name for contents in found]:
            raise InputError(f"{quoted(changed)} changed while it was being read. Build again.")


def _contents(name: str, path: Path) -> Contents:
    with reading(name):
        return Contents(name, _stamp(path), file_hash(path))


def _stamp(path: Path) -> tuple[int, ...]:
    stat = path.stat()
    return stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns


def load_settings(path: Path, as_of: date | None = None) -> Settings:
    try:
        with open_text(path, sniff_encoding(path, path.name).name) as file:
            text = file.read()
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such settings file. `notchwork demo` writes an example.") from None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from None
    except UnicodeError as error:
        raise InputError(f"{path.name} is not valid TOML: {error}.") from None
    return parse_settings(text, path.name, as_of)


def find_inputs(config: Path, as_of: date | None = None) -> Inputs:
    settings = load_settings(config, as_of)
    _require_valid_expressions(settings)
    problems, rating_files, company_files, default_files = Problems(), {}, {}, {}
    for name, portfolio in settings.portfolios.items():
        with problems.collect():
            rating_files[name] = find_files(config.parent, portfolio.files)
        with problems.collect():
            company_files[name] = [_one_file(config.parent, company.file) for company in portfolio.company_files]
        with problems.collect():
            default_files[name] = [find_files(config.parent, [own.file]) for own in portfolio.default_files]
    macro_files, scenario_files = {}, {}
    for economy, series_by_name in settings.economies.items():
        for name, series in series_by_name.items():
            with problems.collect():
                macro_files[economy, name] = _one_file(config.parent, series.file)
    for projection, own in settings.projections.items():
        for name, scenario in own.scenarios.items():
            if scenario.file:
                with problems.collect():
                    scenario_files[projection, name] = _one_file(config.parent, scenario.file)
    problems.raise_any()
    return Inputs(settings, rating_files, company_files, default_files, macro_files, scenario_files)


def _require_valid_expressions(settings: Settings) -> None:
    problems = Problems()
    for where, options in settings.file_options():
        with problems.collect():
            require_valid(where, options.derived)
    problems.raise_any()


def _one_file(folder: Path, pattern: str) -> tuple[str, Path]:
    files = find_files(folder, [pattern])
    if len(files) > 1:
        raise InputError(f'"{pattern}" should match one file, but matches {quoted(files, most=5)}.')
    return files.popitem()
