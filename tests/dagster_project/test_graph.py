from pathlib import Path

import dagster as dg
import duckdb
import pytest

from dagster_project.assets.intake import size_of
from dagster_project.definitions import make_definitions
from dagster_project.resources import Workspace
from warehouse.schema import raw


@pytest.fixture(scope="module")
def definitions(demo):
    return make_definitions(
        Workspace(config_path=str(demo.folder.parent / "notchwork.toml"), output_path=str(demo.folder))
    )


@pytest.fixture(scope="module")
def graph(definitions):
    return definitions.resolve_asset_graph()


def test_every_asset_lies_between_the_files_and_the_published_warehouse(graph):
    upstream = graph.get_ancestor_asset_keys(dg.AssetKey("ratings_duckdb"), include_self=True)
    assert upstream == graph.get_all_asset_keys()
    assert {node.group_name for node in graph.asset_nodes if not node.parent_keys} == {"sources"}


def test_a_register_of_defaults_and_a_company_file_are_sources_of_what_is_read_from_them(graph):
    def sources_of(table):
        return {key.path[-1]: graph.get(key).description for key in graph.get(dg.AssetKey(["raw", table])).parent_keys}

    assert "simulated_defaults.csv" in sources_of("register_rows")["simulated_bank_defaults"]
    assert "simulated_corporates_companies" in sources_of("attributes")
    assert "simulated_bank_defaults" not in {*sources_of("macro_rows"), *sources_of("rating_rows")}


@pytest.mark.parametrize(
    ("table", "is_any_reused", "is_on_spark", "count"),
    [
        (raw.RATING_ROWS, False, False, 7),
        (raw.RATING_ROWS, True, False, None),
        (raw.SCALE_GRADES, True, False, None),
        (raw.RATING_ROWS, False, True, None),
        (raw.MACRO_ROWS, True, True, 7),
    ],
)
def test_a_raw_table_shows_a_row_count_only_if_it_is_whole(table, is_any_reused, is_on_spark, count):
    assert size_of(table, 7, is_any_reused, is_on_spark).get("dagster/row_count") == count


def test_every_published_table_is_an_asset_with_a_description(graph, demo):
    described = {node.key.to_user_string() for node in graph.asset_nodes if node.description}
    assert {name for (name,) in demo.rows("show tables")} <= described


def test_the_checks_block(graph):
    names = {"rows_reconcile", "matrix_rows_sum_to_one", "ratvol_parts_add_up", "rows_have_not_fallen"}
    assert names <= {key.name for key in graph.asset_check_keys if graph.get_check_spec(key).blocking}


def test_every_check_has_a_description_and_those_on_verdicts_do_not_block(graph):
    specs = list(map(graph.get_check_spec, graph.asset_check_keys))
    assert len(specs) > 50 and [spec.name for spec in specs if len(spec.description or "") < 15] == []
    assert {spec.blocking for spec in specs if spec.name.startswith("verdict_on")} == {False}


def test_the_schedule_is_nightly_and_on(definitions):
    schedule = definitions.resolve_schedule_def("nightly")
    assert (schedule.cron_schedule, schedule.default_status) == ("0 2 * * *", dg.DefaultScheduleStatus.RUNNING)


def test_a_build_records_row_counts_where_the_ui_finds_them(demo):
    with dg.DagsterInstance.from_config(str(demo.folder / ".work" / "dagster")) as instance:
        assert not instance.telemetry_enabled
        for table in ["transition_counts", "rating_accuracy"]:
            metadata = instance.get_latest_materialization_event(dg.AssetKey(table)).asset_materialization.metadata
            assert metadata["dagster/row_count"].value == demo.value(f"select count(*) from {table}")
        [seen] = instance.fetch_observations(dg.AssetKey("rating_panel"), limit=1).records
        assert seen.asset_observation.metadata["dagster/row_count"].value == demo.value(
            "select count() from rating_panel"
        )


def test_the_scheduled_run_skips_an_unchanged_night_as_the_command_does(definitions, demo):
    [request] = definitions.resolve_schedule_def("nightly").evaluate_tick(dg.build_schedule_context()).run_requests
    instance = dg.DagsterInstance.ephemeral()
    result = definitions.resolve_job_def("nightly_build").execute_in_process(request.run_config, instance)
    assert result.success and [event.step_key for event in result.get_step_success_events()] == ["intake"]
    assert demo.value("select max(build_id) from builds") == 1

    def shown(name):
        record = instance.get_latest_asset_check_evaluation_record(
            dg.AssetCheckKey(dg.AssetKey("ratings_duckdb"), name)
        )
        return record.evaluation.passed, record.evaluation.description

    # The demo's stability has no fault, but its young model has no colour there.
    assert demo.rows("select distinct status from assessments where question = 'stability' order by 1") == [
        ("green",),
        (None,),
    ]
    assert (
        not shown("verdict_on_stability")[0]
        and "The evidence on its stability is thin" in shown("verdict_on_stability")[1]
    )
    assert not shown("no_weak_spots")[0] and "Construction" in shown("verdict_on_calibration")[1]


def test_released_asset_and_check_keys_remain(graph):
    held = Path(__file__).with_name("asset_keys.txt").read_text().split()
    keys = {key.to_user_string() for key in [*graph.get_all_asset_keys(), *graph.asset_check_keys]}
    assert set(held) - keys == set()
    assert keys - set(held) == set(), "Add these"


def test_obligors_are_numbered_by_name_so_that_one_model_can_be_materialised_again(demo):
    with duckdb.connect(demo.folder / ".work" / "bench" / "scratch.duckdb", read_only=True) as db:
        query = "select rater_key, entity_id from scratch.intermediate.int_obligors order by obligor_key"
        obligors = db.execute(query).fetchall()
    assert len(obligors) > 1000 and obligors == sorted(obligors)
