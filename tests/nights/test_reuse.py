"""Reuse never changes a figure. NOTCHWORK_SEED=7 tries another order of changes."""

import os
import shutil

import dagster as dg

from tests.nights.changes import CHANGES, MISHAPS, Changing
from tests.nights.comparing import assert_same_counts, assert_same_tables
from tests.nights.in_process import counted, night
from tests.running import build
from warehouse.incremental.plan import Plan


def test_after_any_changes_every_count_is_that_of_a_clean_build(tmp_path):
    workspace = Changing(tmp_path, int(os.environ.get("NOTCHWORK_SEED", 0)))
    changes = workspace.draw.sample(CHANGES, len(CHANGES))
    mishaps = workspace.draw.sample([*MISHAPS, *[None] * (len(CHANGES) // 2 - len(MISHAPS))], len(CHANGES) // 2)
    counted(workspace.config, workspace.output)
    reusing = 0
    for steps in zip(changes[::2], changes[1::2], mishaps, strict=True):
        for step in filter(None, steps):
            print(step.__name__)
            step(workspace)
        work = counted(workspace.config, workspace.output)
        reusing += bool((plan := Plan.load(work)).reused)
        assert_same_counts(work, counted(workspace.config, tmp_path / "clean", is_clean=True))
        kept = list((workspace.output / ".work" / "kept").rglob("*.rows.parquet"))
        assert len(kept) <= sum(outline.sources for outline in plan.tonight.outlines.values())
    assert reusing >= 2


def test_only_what_changed_is_made_again_and_the_summary_and_the_lineage_say_so(tmp_path):
    def written():
        return {file.stem: file.stat().st_mtime_ns for file in (workspace.output / "parquet").iterdir()}

    night((workspace := Changing(tmp_path, 0)).config)
    before = written()
    workspace.change_a_threshold()
    assert "Reused: 12 of 12 files, 3 of 3 portfolios' counts" in build(workspace.config).printed
    again = {name for name, time in written().items() if time != before[name]}
    assert {"findings", "builds"} <= again and not again & {"rating_events", "rating_panel", "transition_matrices"}
    with dg.DagsterInstance.from_config(str(workspace.output / ".work" / "dagster")) as instance:
        events = map(
            instance.get_latest_materialization_event, map(dg.AssetKey, ["grade_counts", "cap_curves", "findings"])
        )
        assert [event.asset_materialization.metadata["reused"].value for event in events] == [True, True, False]

    workspace.add_a_portfolio()
    workspace.change_a_method()
    workspace.change_the_projection()
    assert "Reused: 12 of 13 files, 3 of 4 portfolios' counts" in night(workspace.config).printed
    workspace.remove_that_portfolio()
    workspace.remove_the_benchmark_with_its_portfolios()
    workspace.damage_a_published_file()
    assert "1 of 1 portfolios' counts" in night(workspace.config).printed
    reused = shutil.copytree(workspace.output, tmp_path / "reused")
    assert "Reused" not in night(workspace.config, force=True).printed
    assert_same_tables(reused, workspace.output)
