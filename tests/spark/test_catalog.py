"""Ratings from a table in a Hive catalog, and results in a folder that only Spark can read."""

import json
import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

from tests.running import build, command, notchwork

RATER = "O'Brien\\ ${env:HOME}"
# By seq, a ends 2020 in B and b in A. The moment of c's default is already 2022 in Berlin.
ROWS = [
    ("a", "2020-05-01 10:00:00Z", 2, "B"),
    ("a", "2020-05-01 10:00:00Z", 1, "A"),
    ("b", "2020-05-01 10:00:00Z", 3, "B"),
    ("b", "2020-05-01 10:00:00Z", 4, "A"),
    ("c", "2020-05-01 10:00:00Z", 5, "A"),
    ("a", "2021-03-01 10:00:00Z", 6, "D"),
    ("c", "2021-12-31 23:30:00Z", 7, "D"),
]
FROZEN = f"build_{'1' * 32}"
SCRIPT = """
import json, sys
from pyspark.sql import SparkSession
config, rows, queries = json.load(sys.stdin)
spark = SparkSession.builder.master("local[1]").config(map=config).config("spark.ui.enabled", "false").getOrCreate()
if rows:
    spark.sql("create schema risk")
    spark.sql(f"create table risk.ratings using parquet as select * from values {rows[0]} t(id, at, seq, rating, by)")
    spark.sql("create schema notchwork")
    spark.sql("create table notchwork.registered_defaults using parquet as select 1 as theirs")
    spark.sql("insert into risk.ratings select id, timestamp '2020-06-01', id, 'unknown', 'x' from range(1200)")
    moves = "('x', 'A', 'A'), ('y', 'A', 'BB'), ('z', 'A', 'BB') t(id, was, became)"
    spark.sql(f"create table risk.moves using parquet as select * from values {moves}")
print(json.dumps([[row[0] for row in spark.sql(query).collect()] for query in queries]))
"""


def in_spark(folder, config, rows=(), queries=()):
    result = subprocess.run(
        [sys.executable, "-c", SCRIPT],
        input=json.dumps([config, rows, queries]),
        env=os.environ | {"SPARK_LOCAL_IP": "127.0.0.1"},
        cwd=folder,
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout.splitlines()[-1])


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("catalog")
    (folder / "far").mkdir()
    config = {
        "spark.sql.catalogImplementation": "hive",
        "spark.sql.warehouse.dir": f"{folder}/tables",
        "spark.hadoop.javax.jdo.option.ConnectionURL": f"jdbc:derby:{folder}/metastore;create=true",
        "spark.hadoop.fs.viewfs.mounttable.site.link./far": f"file://{folder}/far",
    }
    rater = f"cast(x'{RATER.encode().hex()}' as string)"
    rows = ", ".join(f"('{id}', timestamp '{at}', {seq}, '{label}', {rater})" for id, at, seq, label in ROWS)
    in_spark(folder, config, [rows])
    settings = [
        *('engine = "spark"', 'timezone = "Europe/Berlin"', "[spark]", 'folder = "viewfs://site/far"'),
        *(f"config.{json.dumps(key)} = {json.dumps(value)}" for key, value in config.items()),
        *("[portfolios.p]", 'table = "risk.ratings"', 'order_by = ["at", "seq"]', 'scale = "agency"'),
        *('columns = { entity = "id", date = "at", rating = "rating", rater = "by" }', 'bad_rows = "set_aside"'),
        *("[portfolios.moves]", 'table = "risk.moves"', 'order_by = ["id"]', 'scale = "agency"'),
        *('history = "transitions"', "cohort_date = 2020-12-31"),
        'columns = { entity = "id", rating = "was", to = "became" }',
    ]
    (folder / "notchwork.toml").write_text("\n".join(settings))
    for name in (f"build_{'0' * 32}", FROZEN, "build_notes"):
        (folder / "far" / "notchwork" / name).mkdir(parents=True)
    (signed := folder / "output" / "frozen" / "earlier").mkdir(parents=True)
    elsewhere = {"rating_events": f"viewfs://site/far/notchwork/{FROZEN}/rating_events"}
    (signed / "manifest.json").write_text(json.dumps({"rows_elsewhere": elsewhere}))
    return SimpleNamespace(folder=folder, config=config, published=build(folder / "notchwork.toml"))


def test_a_table_is_read_in_its_stated_order_and_time_zone(site):
    rows = "transition_counts where portfolio = 'p' and convention = 'regulatory' order by all"
    assert site.published.rows(f"select from_grade, to_state, obligors from {rows}") == [
        ("A", "A", 2),
        ("B", "DEFAULT", 1),
    ]


def explained(site, *question, portfolio="p", **options):
    return notchwork("explain", "--format=json", "--portfolio", portfolio, *question, cwd=site.folder, **options).stdout


def test_explain_goes_through_spark_also_for_a_frozen_build(site):
    # Each has a process of its own, since a process keeps the first Spark that it starts.
    assert "stay in Spark" in notchwork("freeze", "signed", cwd=site.folder).stdout
    found = json.loads(explained(site, "--from", "A", "--to", "A", "--frozen", "signed"))
    assert [(row["entity_id"], row["start_row"]) for row in found] == [("b", 4), ("c", 5)]
    assert [row["label"] for row in json.loads(explained(site, "--entity", "c", "--rater", RATER))] == ["A", "D"]
    assert notchwork("verify", "signed", cwd=site.folder).returncode == 0


def test_explain_finds_the_rows_of_transitions_that_stayed_in_spark(site):
    assert site.published.value("select count(*) from counted_rows") == 0
    found = json.loads(explained(site, "--from", "A", "--to", "BB", portfolio="moves"))
    assert [(row["entity_id"], row["source_row"]) for row in found] == [("y", 2), ("z", 3)]


def test_without_spark_explain_prints_a_query_that_runs_there(site):
    query = explained(site, "--from", "B", "--to", "D", env=os.environ | {"JAVA_HOME": str(site.folder)})
    counts = [
        f"select count(*) from notchwork.{name}" for name in ("rating_events", "rejected_rows", "registered_defaults")
    ]
    assert in_spark(site.folder, site.config, queries=[query, *counts]) == [["a"], [len(ROWS)], [1200], [1]]


def test_explain_fails_where_spark_starts_and_the_rows_are_gone(site):
    [events] = (site.folder / "far" / "notchwork").glob("*/rating_events")
    aside = events.rename(site.folder / "aside")
    try:
        result = notchwork("explain", "--portfolio", "p", "--from", "B", "--to", "D", cwd=site.folder)
    finally:
        aside.rename(events)
    assert (result.returncode, result.stdout) == (1, "") and "rating_events" in result.stderr


def test_only_the_first_bad_rows_come_back_and_all_are_counted(site):
    assert site.published.row("select count(*), min(source_row) from rejected_rows") == (1000, 6)
    assert "set aside (1,200)" in site.published.printed
    assert "Only the first rows" in command(site.published, "sql", "from rejected_rows").stderr


def test_executors_without_python_give_the_same_rows_by_way_of_the_driver(site):
    usual = notchwork("check", cwd=site.folder)
    without = notchwork("check", cwd=site.folder, env=os.environ | {"PYSPARK_PYTHON": str(site.folder / "no_python")})
    assert "1,200 rows are set aside" in usual.stdout and usual.stderr == ""
    assert without.stdout == usual.stdout and "they have no Python with Notchwork" in without.stderr


def test_sql_does_not_pass_the_empty_table_off_as_the_panel(site):
    assert "are in Spark" in command(site.published, "sql", "from rating_panel").stderr


def test_only_the_folders_of_other_builds_that_are_not_frozen_are_deleted(site):
    [(own,)] = site.published.rows("select distinct split(location, '/')[-2] from spark_tables")
    assert {path.name for path in (site.folder / "far" / "notchwork").iterdir()} == {own, FROZEN, "build_notes"}


def test_an_unchanged_table_is_nothing_to_do(site):
    assert "Nothing to do" in notchwork("build", cwd=site.folder).stdout


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [('"seq"', '"sqe"', 'there is no column "sqe"'), ("risk.ratings", "risk.other", 'no table "risk.other"')],
)
def test_a_wrong_name_is_bad_input(site, old, new, words):
    (site.folder / "wrong.toml").write_text((site.folder / "notchwork.toml").read_text().replace(old, new))
    result = notchwork("build", site.folder / "wrong.toml")
    assert result.returncode == 2 and words in result.stderr


def test_without_java_it_says_so(site):
    result = notchwork("build", cwd=site.folder, env=os.environ | {"JAVA_HOME": str(site.folder)})
    assert result.returncode == 1 and "needs Java 17" in result.stderr and "Traceback" not in result.stderr
