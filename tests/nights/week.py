"""A week of bad nights in one workspace, with real processes. The tests judge what it records."""

import hashlib
import resource
import shutil
import subprocess
import sys
from types import SimpleNamespace

import duckdb

from tests.running import NOTCHWORK, Published, build, imports, notchwork

LABELS = ["AA", "A", "BBB", "BB", "B", "BB", "D", "NR", "A", "BBB", "B"]
ROWS = "id,date,rating,pd\n" + "".join(
    f"{at:03},{year}-06-30,{LABELS[(at * year // 7 + at) % 11]},0.0{at + 1}\n"
    for at in range(60)
    for year in range(2015, 2021)
)
CORRECTED = ROWS.replace("000,2016-06-30,AA", "000,2016-06-30,B")
BI_CLIENT = """
import duckdb, sys
db = duckdb.connect(sys.argv[1], read_only=True)
for _ in sys.stdin:
    print(db.sql("select max(build_id) from marts.builds").fetchall()[0][0], flush=True)
"""


def fingerprint(output):
    files = (path for path in output.rglob("*") if path.is_file() and ".work" not in path.parts)
    return {path.relative_to(output): hashlib.sha256(path.read_bytes()).digest() for path in files}


def figures(output):
    with duckdb.connect() as db:
        return {file.stem: db.read_parquet(str(file)).fetchall() for file in (output / "parquet").iterdir()}


def start(*command):
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def read_until(process, words):
    return next(line for line in process.stdout if words in line)


def ask(client):
    print(file=client.stdin, flush=True)
    return int(client.stdout.readline())


def run(folder):
    config, data, output = folder / "notchwork.toml", folder / "r.csv", folder / "output"
    seen = SimpleNamespace(published=Published(output))
    data.write_text(ROWS)
    notchwork("init", data, "--dir", folder)
    build(config)
    seen.digest = notchwork("freeze", "first", "--output", output).stdout.split()[-1]
    seen.first, seen.first_figures = fingerprint(output), figures(output)

    data.touch()
    seen.unchanged, seen.unchanged_imports = imports("build", config)
    seen.after_unchanged = fingerprint(output)

    data.write_text(CORRECTED)
    with start(sys.executable, "-c", BI_CLIENT, output / "ratings.duckdb") as client:
        seen.client_saw = [ask(client)]
        with start(NOTCHWORK, "build", config) as doomed:
            read_until(doomed, "Read the input files")
            heir = start(NOTCHWORK, "build", config)
            seen.waiting, seen.doomed_id = read_until(heir, "Waiting"), doomed.pid
            doomed.kill()
        seen.after_kill, seen.kill_code = fingerprint(output), doomed.returncode
        seen.heir_errors, seen.heir_code = heir.communicate()[1], heir.returncode
        seen.client_saw.append(ask(client))
    seen.second, seen.second_page = fingerprint(output), (output / "report.html").read_text(encoding="utf-8")
    seen.since_frozen = notchwork("diff", "first", "--output", output, "--format=json").stdout

    data.write_text(ROWS)
    with start(NOTCHWORK, "build", config) as cramped:
        read_until(cramped, "Built and tested")
        # From here no file can grow past this size, as on a disk that has filled up.
        resource.prlimit(cramped.pid, resource.RLIMIT_FSIZE, (4_000_000, 4_000_000))
        seen.full_errors = cramped.communicate()[1]
    seen.after_full_disk, seen.full_code = fingerprint(output), cramped.returncode

    shutil.rmtree(output / ".work")
    build(config)
    seen.last_figures = figures(output)
    return seen
