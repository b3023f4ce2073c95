"""Which files a build reads, and the hashes that identify them."""

import hashlib
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from warehouse.errors import InputError, Problems, quoted
from warehouse.settings.parsing import parse_settings
from warehouse.settings.root import Settings
from warehouse.sources.opening import find_files, reading
from warehouse.sources.text import open_text, sniff_encoding


@dataclass(frozen=True)
class Inputs:
    settings: Settings
    rating_files: dict[str, dict[str, Path]]
    """For each portfolio, its files by name in the order that they are read. A table has none until extracted."""
    company_files: dict[str, list[tuple[str, Path]]]
    macro_files: dict[tuple[str, str], tuple[str, Path]]
    """For each economy and series, its file's name and path."""

    @property
    def files(self) -> dict[str, Path]:
        ratings = {name: path for files in self.rating_files.values() for name, path in files.items()}
        companies = dict(file for files in self.company_files.values() for file in files)
        return ratings | companies | dict(self.macro_files.values())

    def file_hashes(self) -> dict[str, str]:
        hashes = {}
        for name, path in sorted(self.files.items()):
            with reading(name), path.open("rb") as file:
                hashes[name] = hashlib.file_digest(file, "sha256").hexdigest()
        return hashes


def load_settings(path: Path, as_of: date | None = None) -> Settings:
    try:
        with open_text(path, sniff_encoding(path, path.name)) as file:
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
    problems, rating_files, company_files = Problems(), {}, {}
    for name, portfolio in settings.portfolios.items():
        with problems.collect():
            rating_files[name] = find_files(config.parent, portfolio.files)
        with problems.collect():
            company_files[name] = [_one_file(config.parent, company.file) for company in portfolio.company_files]
    macro_files = {}
    for economy, series_by_name in settings.economies.items():
        for name, series in series_by_name.items():
            with problems.collect():
                macro_files[economy, name] = _one_file(config.parent, series.file)
    problems.raise_any()
    return Inputs(settings, rating_files, company_files, macro_files)


def _one_file(folder: Path, pattern: str) -> tuple[str, Path]:
    files = find_files(folder, [pattern])
    if len(files) > 1:
        raise InputError(f'"{pattern}" should match one file, but matches {quoted(files, most=5)}.')
    return files.popitem()
