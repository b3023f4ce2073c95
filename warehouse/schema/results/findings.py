"""What needs attention, over all studies."""

from warehouse.schema.table import Column, Table, flag, measure, shared, text

COMMENT = [
    text("comment", "The comments on it in the settings, a line for each with its date, the newest first."),
    Column("comment_date", "date", "The newest one's date."),
    text("comment_status", "The colour that it was written on, or none."),
    flag("is_comment_outdated", "Whether status is no longer that colour."),
]
FINDINGS = Table(
    "findings",
    "findings",
    "The latest result of each test against the thresholds in the settings.",
    [
        text("test", "Its key under [thresholds]."),
        *shared("portfolio"),
        text("subject", "What was tested: the portfolio, a rater, one of its grades, a benchmark or a readjustment."),
    ],
    [
        text("rater", "The rater concerned, if there is one."),
        text("study", "calibration, accuracy, migration, cycle, readjustment, benchmarking or data."),
        Column("period_end", "date", "End of the twelve months tested. NULL for a test of the whole history."),
        measure("value", "The figure that is held against the thresholds."),
        text("status", "green, amber or red. NULL if the test could not be made."),
        measure("threshold", "red_threshold for a red finding, and otherwise amber_threshold."),
        measure("amber_threshold", "Beyond this, the finding is amber."),
        measure("red_threshold", "Beyond this, it is red."),
        text("worse_when", "above or below."),
        text("threshold_basis", "Always policy: the thresholds are settings, and no regulation prescribes them."),
        text("sentence", "The finding in words, or why the test could not be made."),
        text("source_table", "The table that holds the figure."),
        flag(
            "beyond_chance",
            "Whether a breach is too large to be chance, allowing for bad years and the number of tests. "
            "NULL if there is no breach, or if that cannot be told.",
        ),
        *COMMENT,
    ],
)
QUESTION = text("question", "data, calibration, discrimination or stability.")
ASSESSMENTS = Table(
    "assessments",
    "findings",
    "Four verdicts on each rater, from all its years, with a measured rate of false alarms.",
    [*shared("portfolio", "rater"), QUESTION],
    [
        text("status", "green, amber or red. NULL if the evidence is too little for a green and shows no fault."),
        text("sentence", "The verdict in words, with its evidence."),
        *COMMENT,
    ],
)
ASSESSMENT_TESTS = Table(
    "assessment_tests",
    "findings",
    "The statistical tests behind the assessments, whose units are years.",
    [*shared("portfolio", "rater"), QUESTION, text("test", "Its name in the manual.")],
    [
        text("grade", "For a test of several grades, the one with the lowest p-value."),
        measure("p_value", "Corrected for the number of grades, years or statistics within the test."),
        measure("amber_below", "The test's share of the rater's false alarms."),
        measure("red_below", "Its share of the red ones."),
        text("status", "green, amber or red."),
        text("sentence", "What the test found, with its p-value."),
    ],
)
