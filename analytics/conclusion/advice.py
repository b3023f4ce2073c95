"""What each fault is called on a first page, and what to do about it."""

CORRECT_DATA = "Have the data corrected, and build again before you rely on the other verdicts."
RECALIBRATE = "Recalibrate the PDs, and add a margin of conservatism until that is done."
REVIEW_RANKING = "Review which of the model's inputs still predict default, and redevelop it if too few do."
EXPLAIN_MOVES = "Find out what moved the ratings: a change of method, of policy or of the data."
EXPLAIN_BREACH = "Record the reason for each breach of a threshold, or correct its cause."
WATCH = "Do not count this as a pass. Supply what the tests lack, or look again when another year's defaults are known."

ACTIONS = {
    "missing_defaults": CORRECT_DATA,
    "stale_drivers": "Restore the feed of each stale input, and rate the affected obligors again.",
    "pds_too_low": RECALIBRATE,
    "pds_too_high": "Check that all defaults are recorded. If they are, consider lowering the PDs.",
    "latest_defaults": "Review the latest year's defaults, and recalibrate unless the economy explains them.",
    "grade_defaults": "Raise the PD of that grade, or review who is put in it.",
    "rising_defaults": RECALIBRATE,
    "weak_spots": "Raise the PDs of each weak part of the book, and find out what the model misses there.",
    "weak_accuracy": REVIEW_RANKING,
    "very_weak_accuracy": REVIEW_RANKING,
    "latest_accuracy": "Find out what changed in the latest year, and check that ratings were not revised afterwards.",
    "falling_accuracy": REVIEW_RANKING,
    "inverted_grades": "Review the boundary between the two grades, or merge them.",
    "latest_movement": EXPLAIN_MOVES,
    "frozen_years": "Check that every rating is reviewed at least once a year.",
    "latest_distribution": EXPLAIN_MOVES,
    "erratic_ratings": "Look for noisy inputs, or for ids that are reused.",
    "very_erratic_ratings": "Look for noisy inputs, or for ids that are reused.",
}
"""For each test behind the assessments."""

BREACHES = {
    "jeffreys_overall": "The latest year had more defaults than the PDs allow",
    "jeffreys_grade": "The latest year had more defaults than the PD allows",
    "accuracy_ratio": "The ratings ranked risk weakly in the latest year",
    "auc_against_initial": "The ratings rank risk less well than at first",
    "upper_bandwidth": "Downgrades span many notches",
    "lower_bandwidth": "Upgrades span many notches",
    "matrix_stability": "A longer move between grades is more common than a shorter one",
    "herfindahl": "The obligors crowd into few grades",
    "concentration_against_initial": "The obligors crowd into fewer grades than at first",
    "population_stability": "The spread over the grades has shifted since the start",
    "large_changes": "Many ratings jump by several grades",
    "reversals": "Many rating changes are undone a year later",
    "momentum": "One downgrade tends to be followed by another",
    "cycle_dependence": "The ratings follow the business cycle",
    "readjustment_error": "The restated history forecasts poorly",
    "benchmark_mad": "The ratings are far from the benchmark's",
    "benchmark_bias": "The ratings lean to one side of the benchmark's",
    "rejected_rows": "Bad rows were set aside",
    "missing_snapshots": "Snapshots are missing",
    "missing_years": "Whole years are missing",
    "mass_exit": "Most of the book leaves at once",
    "unmatched_defaults": "Some defaults match no rated obligor",
    "faulty_loans": "Some loans have impossible dates",
    "unfollowed_defaults": "The latest defaults are not counted",
    "unscored_defaults": "Defaulters often lack a PD or a score",
    "silent_on_defaults": "The data records no defaults",
    "disagreeing_rows": "Rows for the same obligor and date disagree",
    "reversed_scale": "The grades seem to run backwards",
    "reversed_score": "The score seems to run backwards",
    "no_moves": "No rating ever changes",
    "no_repeats": "No obligor appears twice",
    "partial_period": "The latest period seems incomplete",
    "stale_ratings": "Many ratings are over a year old",
}
"""For each finding, what it means to pass its threshold."""
