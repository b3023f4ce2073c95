"""notchwork freeze and verify, on a copy of the demo's output."""

import hashlib
import json
import shutil
import subprocess
import sys

import duckdb
import pytest

from tests.running import Published, command, explain
from tests.warehouse.reading import write
from warehouse.building.work_dir import WorkDir
from warehouse.errors import InputError
from warehouse.night import Night
from warehouse.output import Output


def copy_of(demo, folder):
    return Published(shutil.copytree(demo.folder, folder / "output", ignore=shutil.ignore_patterns(".work")))


def contents(folder):
    return {path.relative_to(folder): path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.fixture(scope="module")
def signed(demo, tmp_path_factory):
    published = copy_of(demo, tmp_path_factory.mktemp("signed"))
    result = command(published, "freeze", "2025 Q4")
    assert result.exit_code == 0, result.output
    return Published(published.folder, result.stdout)


@pytest.fixture
def kept(signed, tmp_path):
    """A copy of the frozen build, whose files may be written."""
    return shutil.copytree(signed.folder / "frozen", tmp_path / "frozen", copy_function=shutil.copyfile) / "2025 Q4"


def verify(kept, *options):
    return command(Published(kept.parents[1]), "verify", kept.name, *options)


def test_it_keeps_the_build_with_the_hashes_of_its_files_and_inputs(signed, kept, demo):
    manifest, digest = json.loads((kept / "manifest.json").read_text()), signed.printed.split()[-1]
    assert digest == hashlib.sha256((kept / "manifest.json").read_bytes()).hexdigest()
    for name in ["ratings.duckdb", "report.html", "report.xlsx", "parquet/rating_panel.parquet"]:
        assert manifest["files"][name] == hashlib.sha256((demo.folder / name).read_bytes()).hexdigest()
    macro = demo.folder.parent / "data" / "us_macro.csv"
    assert manifest["inputs"]["data/us_macro.csv"] == hashlib.sha256(macro.read_bytes()).hexdigest()
    assert manifest["software"]["duckdb"] == duckdb.__version__ and "python" in manifest["software"]
    assert json.loads((kept / "settings.json").read_text())["as_of"] == "2025-12-31"
    assert verify(kept).exit_code == verify(kept, "--digest", digest.upper()).exit_code == 0


def flip_a_bit(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 1
    path.write_bytes(data)


def link_elsewhere(path):
    path.symlink_to(path.rename(path.parents[2] / "elsewhere"))


@pytest.mark.parametrize(
    ("name", "tamper", "words"),
    [
        ("ratings.duckdb", flip_a_bit, "Changed: ratings.duckdb"),
        ("parquet/findings.parquet", flip_a_bit, "Changed: parquet/findings.parquet"),
        ("settings.json", flip_a_bit, "Changed: settings.json"),
        ("manifest.json", flip_a_bit, "Changed: manifest.json"),
        ("manifest.sha256", flip_a_bit, "no longer agree"),
        ("report.html", link_elsewhere, "Changed: report.html"),
        ("parquet/.more", lambda path: path.touch(), "Added: parquet/.more"),
        ("notes", lambda path: path.mkdir(), "Added: notes"),
        ("report.xlsx", lambda path: path.unlink(), "Removed: report.xlsx"),
        ("parquet", shutil.rmtree, "Removed: parquet/builds.parquet"),
        ("manifest.json", lambda path: path.unlink(), "manifest.json cannot be read"),
    ],
)
def test_tampering_is_found(kept, name, tamper, words):
    tamper(kept / name)
    result = verify(kept)
    assert result.exit_code == 1 and words in result.stderr


def test_a_renamed_build_and_a_forged_manifest_are_found(signed, kept):
    assert 'frozen as "2025 Q4"' in verify(shutil.copytree(kept, kept.with_name("2026"))).stderr
    manifest = json.loads((kept / "manifest.json").read_text())
    (kept / "report.html").write_bytes(b"All is well")
    manifest["files"]["report.html"] = hashlib.sha256(b"All is well").hexdigest()
    (kept / "manifest.json").write_bytes(forged := json.dumps(manifest).encode())
    (kept / "manifest.sha256").write_bytes(f"{hashlib.sha256(forged).hexdigest()}  manifest.json\n".encode())
    assert verify(kept, "--digest", signed.printed.split()[-1]).exit_code == 1


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        *(
            (("freeze", name), "not a plain folder name")
            for name in ["../x", "a/b", "a\\b", "..", ".x", "", "NUL", "a."]
        ),
        (("freeze", "2025 q4"), "never overwritten"),
        (("verify", "2025 Q3"), 'Did you mean "2025 Q4"?'),
        (("verify", "../frozen/2025 Q4"), "not a plain folder name"),
        (("verify", "2025 Q4", "--digest", "abc"), "64 digits"),
        (("sql", "select 1", "--frozen", "other"), 'no frozen build "other"'),
        (("diff", "other"), 'no frozen build "other"'),
    ],
)
def test_a_bad_name_is_refused(signed, arguments, words):
    result = command(signed, *arguments)
    assert result.exit_code == 2 and words in result.stderr
    assert [path.name for path in (signed.folder / "frozen").iterdir()] == ["2025 Q4"]


def test_it_is_read_without_a_trace_and_never_built_upon(kept, demo):
    before, published = contents(kept), Published(kept.parents[1])
    assert "R7" in command(published, "sql", "from grades", "--frozen", kept.name).stdout
    cell = {"rater": "simulated_bank", "from": "R5", "to": "DEFAULT", "cohort": 2022}
    assert explain(published, frozen=kept.name, **cell) == explain(demo, **cell) != []
    assert "is the first" in command(Published(kept), "diff").stdout
    for name in ["build", "ui"]:
        result = command(Published(kept), name, demo.folder.parent / "notchwork.toml")
        assert result.exit_code == 2 and "is a frozen build" in result.stderr
    with pytest.raises(InputError, match="is a frozen build"), Output(kept / "inner").lock(print):
        pass
    assert contents(kept) == before


def test_a_file_that_was_edited_after_the_build_is_not_frozen(demo, tmp_path):
    published = copy_of(demo, tmp_path)
    (kept := Output(published.folder).kept).mkdir(parents=True)
    shutil.copy(Output(demo.folder).kept / "ledger.json", kept)
    assert (whole := command(published, "freeze", "whole")).exit_code == 0 and "would not have" not in whole.stdout
    flip_a_bit(published.folder / "report.xlsx")
    # A forced build that fails must not take the record away.
    config, output = write(tmp_path, "id,date,rating\n1,never,A\n", None), Output(published.folder)
    with pytest.raises(InputError, match="never"):
        Night(config, output, None, may_reuse=False).read_files(WorkDir(output))
    result = command(published, "freeze", "edited")
    assert result.exit_code == 1 and '"report.xlsx" changed after the build' in result.output
    assert [own.name for own in (published.folder / "frozen").iterdir()] == ["whole"]


def test_without_the_builds_record_both_commands_say_that_an_edit_would_not_show(signed):
    assert "would not have shown" in signed.printed
    assert "would not have shown" in command(signed, "verify", "2025 Q4").stdout


def test_diff_shows_a_restated_cell_of_a_segment(signed, tmp_path):
    with duckdb.connect((later := copy_of(signed, tmp_path)).folder / "ratings.duckdb") as db:
        query = "update marts.segment_transition_counts set obligors = obligors + 1 where rowid = 0"
        db.execute(query)
        [(kind, segment, obligors)] = db.execute(
            "select segment_type, segment, obligors from marts.segment_transition_counts where rowid = 0"
        ).fetchall()
    [row] = json.loads(command(later, "diff", "2025 Q4", "--format=json").stdout)
    assert row["item"].endswith(f"{kind} {segment}") and (row["before"], row["after"]) == (obligors - 1, obligors)


def test_a_killed_freeze_leaves_nothing_and_can_be_done_again(demo, tmp_path):
    published = copy_of(demo, tmp_path)
    dying = "import os, sys; os.fsync = lambda _: os._exit(9); from notchwork.cli import main; main(sys.argv[1:])"
    killed = subprocess.run([sys.executable, "-c", dying, "freeze", "x", "--output", published.folder])
    assert killed.returncode == 9 and not (published.folder / "frozen").exists()
    assert command(published, "freeze", "x").exit_code == command(published, "verify", "x").exit_code == 0


def test_whatever_reads_an_edited_frozen_build_refuses_it(signed, kept):
    shutil.copy(signed.folder / "ratings.duckdb", (published := Published(kept.parents[1])).folder)
    readers = [["sql", "--frozen", kept.name, "from grades"], ["diff", kept.name]]
    assert [command(published, *own).exit_code for own in readers] == [0, 0]
    with duckdb.connect(kept / "ratings.duckdb") as db:
        db.execute("update marts.default_rates set defaults = 0")
    results = [command(published, *own) for own in readers] + [command(Published(kept), "sql", "from grades")]
    assert all(own.exit_code == 1 and "Changed: ratings.duckdb" in own.stderr for own in results)


def test_each_portfolios_last_day_is_given_where_they_differ(bank_build, tmp_path):
    printed = command(copy_of(bank_build, tmp_path), "freeze", "mixed").stdout
    for day, names in bank_build.rows(
        "select as_of, string_agg(portfolio, ', ' order by portfolio) from portfolios group by 1"
    ):
        assert f"{day} ({names})" in printed
