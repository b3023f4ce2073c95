"""Notchwork in a Dagster deployment and beside a dbt project that are not its own."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import dagster as dg
import pytest

from dagster_project.definitions import workspace_definitions
from tests.listeners import SETTINGS, listening
from tests.nights.week import ROWS
from tests.running import NOTCHWORK, build, notchwork
from tests.warehouse.reading import write
from warehouse.schema.catalog import published_tables

BIN = Path(NOTCHWORK).parent
LOCATION = (
    "from dagster_project.definitions import workspace_definitions\ndefs = workspace_definitions({!r}, prefix={!r})"
)


def dagster(folder, *arguments, **variables):
    (home := folder / "home").mkdir(exist_ok=True)
    (home / "dagster.yaml").write_text("telemetry: { enabled: false }")
    environment = os.environ | {"DAGSTER_HOME": str(home)} | variables
    return subprocess.run([BIN / "dagster", *arguments], cwd=folder, env=environment, capture_output=True, text=True)


@pytest.fixture
def config(tmp_path):
    (folder := tmp_path / "book").mkdir()
    (folder / "r.csv").write_text(ROWS)
    notchwork("init", "r.csv", cwd=folder)
    return write(folder, {}, (folder / "notchwork.toml").read_text() + SETTINGS)


def test_the_module_needs_only_the_settings_and_says_so(tmp_path, config):
    listing = ["asset", "list", "-m", "dagster_project.definitions"]
    assert "Set NOTCHWORK_CONFIG to the path" in dagster(tmp_path, *listing).stderr
    assert "ratings_duckdb" in dagster(tmp_path, *listing, NOTCHWORK_CONFIG=str(config)).stdout.split()


def test_two_workspaces_share_a_deployment_and_both_ways_of_building_send_notices(tmp_path, config):
    other = shutil.copytree(config.parent, tmp_path / "other") / config.name
    for name, own in [("retail", config), ("corporate", other)]:
        (tmp_path / f"{name}.py").write_text(LOCATION.format(str(own), name))
    (tmp_path / "workspace.yaml").write_text("load_from: [python_file: retail.py, python_file: corporate.py]")
    assert dagster(tmp_path, "definitions", "validate", "-w", "workspace.yaml").returncode == 0
    graph = (definitions := workspace_definitions(config, prefix="retail")).resolve_asset_graph()
    assert {key.path[0] for key in graph.get_all_asset_keys()} == {"retail"}
    night = ["job", "execute", "-f", "retail.py", "-j", "nightly_build"]
    with listening() as heard:
        build(config)
        text = config.read_text()
        config.write_text(f"as_of = 2016-12-31\n{text}")
        accepting = {"config_path": str(config), "output_path": str(config.parent / "output"), "accept_row_fall": True}
        (tmp_path / "run.yaml").write_text(json.dumps({"resources": {"workspace": {"config": accepting}}}))
        result = dagster(tmp_path, *night, "--config=run.yaml")
        assert result.returncode == 0, result.stderr[-3000:]
        config.write_text(text)
        published = build(config)
        there, back = ({tuple(own.values()) for own in post["changes"]} for post in heard.posts)
        assert there == {(*key, after, before) for *key, before, after in back} != set() and len(heard.mails) == 2
        state = "coalesce(status, if(standing = 'doubtful', standing, 'none'))"
        colours = dict(published.rows(f"select question, {state} from assessments"))
        assert all(colours[question] == after for *_, question, _, after in back)

        (config.parent / "r.csv").write_text(ROWS + "OBLIGOR-42,2016-12-31,NO-GRADE\n" * 50)
        assert dagster(tmp_path, *night).returncode == 1 and notchwork("build", config).returncode == 2
        config.write_text("[not TOML")
        with pytest.raises(dg.DagsterError):
            definitions.resolve_schedule_def("nightly").evaluate_tick(dg.build_schedule_context())
        assert [post["event"] for post in heard.posts[2:]] == ["failure"] * 3
        assert "OBLIGOR" not in str(heard.posts) and "NO-GRADE" not in str(heard.posts)
    with dg.DagsterInstance.from_config(str(tmp_path / "home")) as instance:
        assert instance.get_latest_materialization_event(dg.AssetKey(["retail", "ratings_duckdb"]))


def test_dbts_site_has_every_column_and_a_banks_project_reads_the_sources(demo, tmp_path):
    assert notchwork("docs", "--output", tmp_path).returncode == 0
    page = (tmp_path / "docs" / "index.html").read_text(encoding="utf-8")
    start = page.rindex("{", 0, page.rindex('"metadata"', 0, page.index("dbt/catalog/v1.json")))
    catalog = json.JSONDecoder().raw_decode(page, start)[0]
    found = {
        own["metadata"]["name"]: set(own["columns"])
        for kind in ("nodes", "sources")
        for own in catalog[kind].values()
        if own["metadata"]["schema"] != "raw"
    }
    assert all(found[name] == {column.name for column in table.columns} for name, table in published_tables().items())
    assert "valid_from" in found["int_spells"] and published_tables()["lifetime_pds"].description in page

    (project := tmp_path / "bank" / "models").mkdir(parents=True)
    shutil.copy(tmp_path / "docs" / "sources.yml", project)
    (project / "reds.sql").write_text("select * from {{ source('notchwork', 'assessments') }} where status = 'red'")
    warehouse = {"path": str(demo.folder / "ratings.duckdb"), "alias": "ratings", "read_only": True}
    target = {"type": "duckdb", "path": str(tmp_path / "ratings_mart.duckdb"), "attach": [warehouse]}
    (project.parent / "profiles.yml").write_text(json.dumps({"bank": {"target": "t", "outputs": {"t": target}}}))
    (project.parent / "dbt_project.yml").write_text(
        "{name: bank, profile: bank, flags: {send_anonymous_usage_stats: false}}"
    )
    shown = subprocess.check_output(
        [BIN / "dbt", "show", "--select=reds", "--output=json", "--quiet"], cwd=project.parent
    )
    assert len(json.loads(shown)["show"]) == demo.value("select count(*) from assessments where status = 'red'")
