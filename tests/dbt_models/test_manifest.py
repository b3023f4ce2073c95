"""The rules that every model follows, as the parsed project shows them."""

import os
import re
from functools import cache

import dagster as dg
import pytest

from dagster_project.dbt.project import CACHE_VARIABLE, parsed_project
from dagster_project.definitions import workspace_definitions
from warehouse.building.subjects import CORE, subject_of
from warehouse.loading.files import ROWS_PER_FILE
from warehouse.output import Output


@pytest.fixture(scope="module")
def manifest(demo):
    return parsed_project(Output(demo.folder)).manifest


def losing_their_old_months(manifest):
    """The kept or published models that read only tonight's months, and do not say which of their rows those give."""
    nodes = manifest["nodes"]

    def is_kept(id):
        return nodes[id]["config"]["materialized"] == "incremental"

    @cache
    def is_of_tonight(id):
        parents = (parent for parent in manifest["parent_map"][id] if parent in nodes and not is_kept(parent))
        return id.endswith(".int_watermarks") or any(map(is_of_tonight, parents))

    return [
        node["name"]
        for id, node in nodes.items()
        # The portfolios of a benchmark are always counted whole.
        if node["resource_type"] == "model" and "benchmarks" not in node["fqn"] and is_of_tonight(id)
        if (is_kept(id) or "marts" in node["fqn"]) and not (is_kept(id) and "recounted_where" in node["meta"])
    ]


def test_a_model_that_reads_only_tonights_months_must_say_which_rows_it_recounts(manifest):
    assert losing_their_old_months(manifest) == []


@pytest.mark.parametrize("materialized", ["incremental", "table"])
def test_a_new_mart_on_the_states_is_refused_until_it_does(manifest, materialized):
    node = {"name": "new", "resource_type": "model", "fqn": ["marts"], "config": {"materialized": materialized}}
    extended = {
        "nodes": manifest["nodes"] | {"new": node | {"meta": {}}},
        "parent_map": manifest["parent_map"] | {"new": ["model.notchwork.int_states"]},
    }
    assert losing_their_old_months(extended) == ["new"]


def test_the_project_has_no_materialization_of_its_own(manifest):
    macros = {macro["name"]: macro for macro in manifest["macros"].values() if macro["package_name"] == "notchwork"}
    assert [name for name in macros if name.startswith("materialization")] == []
    assert "2 ** 40" in macros["rows_per_file"]["macro_sql"] and ROWS_PER_FILE == 2**40


def test_a_core_model_asks_before_it_reads_one_that_a_workspace_may_lack(manifest):
    models = {id: node for id, node in manifest["nodes"].items() if node["resource_type"] == "model"}
    subjects = {id: subject_of(node["fqn"][-2]) for id, node in models.items()}
    unasked = [
        (node["name"], subjects[parent])
        for id, node in models.items()
        for parent in manifest["parent_map"][id]
        if subjects[id] == CORE != subjects.get(parent, CORE)
        and subjects[parent] not in re.findall(r"has\('(\w+)'\)", node["raw_code"])
    ]
    assert unasked == [] and len(set(subjects.values())) > 10


def test_the_exposure_of_the_estimates_names_the_marts_that_they_read(manifest, demo):
    graph = workspace_definitions(demo.folder.parent / "notchwork.toml", demo.folder).resolve_asset_graph()
    estimates = [node for node in graph.asset_nodes if "python" in node.kinds and node.group_name != "history"]
    read = {key for node in estimates for key in node.parent_keys if "dbt" in graph.get(key).kinds}
    named = manifest["exposures"]["exposure.notchwork.rating_estimates"]["depends_on"]["nodes"]
    assert {dg.AssetKey(id.split(".")[-1]) for id in named} == read


@pytest.mark.slow
def test_a_damaged_or_unwritable_cache_costs_only_time(tmp_path, monkeypatch):
    monkeypatch.setenv(CACHE_VARIABLE, str(folder := tmp_path / "cache"))
    first = parsed_project(output := Output(tmp_path / "output"))
    [file] = folder.iterdir()
    assert parsed_project(output) == first and list(folder.iterdir()) == [file]

    file.write_bytes(b"damaged")
    for name in (f"dbt-{'0' * 32}.json", "mine.json"):
        (folder / name).touch()
        os.utime(folder / name, (0, 0))
    assert parsed_project(output).manifest["nodes"].keys() == first.manifest["nodes"].keys()
    assert sorted(own.stem for own in folder.iterdir()) == [file.stem, "mine"]

    monkeypatch.setenv(CACHE_VARIABLE, str(folder / "mine.json" / "below a file"))
    assert parsed_project(output).packed and len(list(output.work.glob("cache/dbt-*"))) == 1
