"""Runs Notchwork as a user does, and reads what it publishes."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import duckdb
from click.testing import CliRunner

from notchwork.cli import main

NOTCHWORK = str(Path(sys.executable).parent / "notchwork")


def notchwork(*arguments, **options):
    return subprocess.run([NOTCHWORK, *map(str, arguments)], capture_output=True, text=True, timeout=2400, **options)


def imports(*arguments, **options):
    """The command's result, and the modules that it loaded."""
    result = notchwork(*arguments, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}, **options)
    return result, {line.split("|")[-1].strip() for line in result.stderr.splitlines()}


@dataclass
class Published:
    folder: Path
    printed: str = ""

    def connect(self):
        db = duckdb.connect(self.folder / "ratings.duckdb", read_only=True)
        return db.execute("use marts")

    def rows(self, query, *parameters):
        with self.connect() as db:
            return db.execute(query, parameters).fetchall()

    def row(self, query, *parameters):
        [row] = self.rows(query, *parameters)
        return row

    def value(self, query, *parameters):
        [value] = self.row(query, *parameters)
        return value

    def frame(self, query, *parameters):
        with self.connect() as db:
            return db.sql(query, params=parameters).to_arrow_table().to_pandas(date_as_object=False)


def publish(*arguments, output):
    result = notchwork(*arguments)
    assert result.returncode == 0, result.stdout + result.stderr
    assert result.stderr == ""
    return Published(output, result.stdout)


def build(config, output=None):
    output = output or config.parent / "output"
    return publish("build", config, "--output", output, output=output)


def command(published, *arguments):
    """A command that only reads, run in this process."""
    return CliRunner().invoke(main, [*map(str, arguments), "--output", str(published.folder)])


def explain(published, **options):
    result = command(published, "explain", "--format=json", *(f"--{name}={value}" for name, value in options.items()))
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)
