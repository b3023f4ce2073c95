"""Each check fails on the damage that it is there to find."""

import pytest

from warehouse.building.checks import CHECKS

DAMAGE = {
    "intake_summary": "set rows = rows - 1 where rule = 'used'",
    "exit_counts": "set obligors = obligors + 1 where exit_reason = 'paid_off'",
    "transition_counts": "set obligors = obligors + 1 where to_state = 'EXIT'",
    "transition_matrices": "set probability = probability + 1e-6 where to_state = 'DEFAULT'",
    "segment_transition_matrices": "set probability = null where to_state = 'EXIT' and obligors = 0",
    "default_counts": "set obligors = obligors + 1 where defaults > 0",
    "grouped_transition_matrices": "set exposure_probability = exposure_probability * 1.001",
    "rating_stability": "set ratvol = 2 * ratvol, ratvol_up = 2 * ratvol_up, ratvol_down = 2 * ratvol_down",
}


@pytest.mark.parametrize("check", CHECKS, ids=lambda check: check.table)
def test_a_check_passes_until_its_table_is_damaged(work, check):
    assert check.offenders(work) == []
    with work.connect() as db:
        db.execute(f"update marts.{check.table} {DAMAGE[check.table]}")
    assert "simulated" in check.offenders(work)[0]
