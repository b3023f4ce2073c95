"""The backtest of PDs as Pillar 3 discloses it."""

from collections.abc import Iterator

from analytics.report.blocks import Block
from analytics.report.sections.assessments import Own
from analytics.report.sections.lookup import lookup

EVIDENT = r"(No obligor started|The closing book shows|These were in default)[^.]*\."
"""The notes that only say what the row shows."""
INDENT = "\u2003"


def of_rater(own: Own) -> Iterator[Block]:
    if (rows := own("pd_disclosure").sort_values(["cohort_date", "range_order"])).empty:
        return
    # A bank discloses its financial year, which mostly ends in December.
    year_ends = rows.cohort_date[rows.cohort_date.dt.month == 12]
    first = f"{(year_ends if len(year_ends) else rows.cohort_date).max():%Y-%m-%d}"
    labels = rows.pd_range.str.replace("-", " to under ").mask(rows.pd_range == "100", "100 (in default)")
    rows = rows.assign(
        cohort=rows.cohort_date.dt.strftime("%Y-%m-%d"),
        pd_range=labels.mask(rows.is_subrange, INDENT + "of which " + labels),
    )
    rows = rows.assign(note=rows.note.str.replace(EVIDENT, "", regex=True).str.strip().replace("", None))
    reading = (
        "Obligors by their PD at the start of the year. The weighted PD is that of the closing book, by exposure, and "
        "the historical rate is the mean of up to five years. The columns follow the wording of the UK's PRA, and "
        "were not checked against the EU's."
    )
    columns = {"cohort": "Start of the year", "pd_range": "PD, percent", "obligors": "Obligors|,"}
    columns |= {"defaults": "Defaulted|,.0f", "default_rate": "Default rate|.2%", "weighted_pd": "Weighted PD|.2%"}
    columns |= {"mean_pd": "Mean PD|.2%", "historical_default_rate": "Historical rate|.2%"}
    columns |= {"historical_years": "Its years|,.0f", "note": "Note|wrap"}
    yield lookup(
        "Backtest of PDs (CR9)", reading, rows, {"cohort": first}, "No obligor had a PD on {cohort}.", **columns
    )
