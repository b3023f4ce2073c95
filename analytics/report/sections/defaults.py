"""A rater's defaults, and how well its ratings foresaw them."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from analytics.frames import months_before, ratio
from analytics.report.blocks import Block, Chart, Table, Tabs, aside, between, table
from analytics.report.sections import figures as f
from analytics.report.sections.lookup import ALL, by_segment_and_cohort, lookup
from analytics.report.source import Source
from analytics.wording import p_words, plural

MOST_CURVES = 7
MOST_CAP_CURVES = 5


class DefaultsReport:
    """It shows the cohorts of twelve months, or failing those the shortest that there are."""

    def __init__(self, source: Source, portfolio: str, rater: str, confidence: float) -> None:
        self.source, self.portfolio = source, portfolio
        self.own = partial(source, portfolio=portfolio, rater=rater)
        self.interval = f"{100 * confidence:g}% interval"
        horizons = set(self.own("rating_accuracy").horizon_months)
        self.months = 12 if 12 in horizons else min(horizons, default=12)
        self.span = "a year" if self.months == 12 else plural(self.months, "month")

    def blocks(self) -> Iterator[Block]:
        accuracy = self.own("rating_accuracy", horizon_months=self.months)
        if accuracy.empty:
            yield aside("These need a cohort whose defaults are known over a whole horizon.")
            return
        for note in self.own("default_evidence").note.dropna():
            yield aside(note)
            return
        if (exits := self.own("default_rates").exits.dropna()).size and not exits.any():
            yield aside("Nobody ever leaves this history. If it lacks withdrawals, its default rates are too low.")
        ranked = accuracy.dropna(subset="accuracy_ratio")
        if ranked.empty:
            yield aside(
                f"No cohort has both defaulters and survivors within {self.span}, so there is no accuracy ratio."
            )
        else:
            if len(accuracy) > 1:
                yield self.accuracy(accuracy.loc[ranked.index[0] :])
            if not self.own("cap_curves").empty:
                yield self.cap_curves(ranked.tail(MOST_CAP_CURVES))
            if self.own("default_curves").observed_default_rate.notna().any():
                yield self.default_curves()
            yield self.rankings(ranked.iloc[-1])
        cohorts = self.own("overall_calibration")
        if cohorts.default_rate.count() > 1 and (cohorts.defaults.any() or cohorts.pd.any()):
            yield against_pds(cohorts, "Default rates against PDs", "full")
        yield from self.new_defaults()
        yield self.pooled()
        yield from by_segment_and_cohort(self.own, self.months, self.interval)
        if self.months == 12:
            yield self.calibration()

    def rankings(self, cohort: pd.Series) -> Table:
        exact = self.own("score_accuracy", horizon_months=self.months, cohort_date=cohort.cohort_date)
        rows = exact.assign(measure=exact.measure.map({"pd": "PD", "score": "Score"}))
        if not self.own("cap_curves").empty:
            rows = pd.DataFrame([cohort.to_dict() | {"measure": "Grade"}, *rows.to_dict("records")])
        reading = f"For defaults within {self.span}." + " PDs and scores are ranked as they are, ungrouped." * bool(
            len(exact)
        )
        columns = {"measure": "Ranked by", "obligors": "Obligors|,", "defaults": "Defaults|,", "auc": "AUC|.4f"}
        columns |= {"auc_se": "Standard error|.4f", "accuracy_ratio": "Accuracy ratio|.3f", "note": "Note|wrap"}
        title = f"Accuracy, cohort of {cohort.cohort_date:%Y-%m-%d}"
        return table(title, reading, rows.assign(accuracy_ratio=2 * rows.auc - 1), **columns)

    def pooled(self) -> Block:
        views = {"By grade": self.own("default_rates", horizon_months=self.months)}
        for grouping in self.source.groupings(self.portfolio):
            rates = self.own("grouped_default_rates", horizon_months=self.months, grouping=grouping)
            views[f"By {grouping.replace('_', ' ')}"] = rates
        tables = {name: self._pooled(name, rates) for name, rates in views.items()}
        return Tabs(tables) if len(tables) > 1 else tables["By grade"]

    def _pooled(self, name: str, rates: pd.DataFrame) -> Table:
        figures = ["obligors", "defaults", "exposure", "defaulted_exposure"]
        rows = rates.groupby(["grade_rank", "grade"], as_index=False)[figures].sum().query("obligors > 0")
        if len(rows) > 1:
            rows = pd.DataFrame(
                [*rows.to_dict("records"), {"grade": "All"} | {own: rows[own].sum() for own in figures}]
            )
        is_known = rates.default_rate.notna().any()
        rows["default_rate"] = ratio(rows.defaults, rows.obligors * is_known)
        rows["weighted"] = ratio(rows.defaulted_exposure, rows.exposure * is_known)
        columns = {
            "grade": "Grade",
            "obligors": "Obligors|,",
            "defaults": "Defaults|,",
            "default_rate": "Default rate|.2%",
        }
        if rows.exposure.any():
            columns |= {"exposure": "Exposure|amount", "defaulted_exposure": "Defaulted|amount"}
            columns["weighted"] = "Default rate by exposure|.2%"
        cohorts = rates.cohort_date.nunique()
        reading = f"Summed over {cohorts:,} cohorts, so an obligor counts once in each." if cohorts > 1 else ""
        return table(f"Defaults within {self.span}, {name.lower()}", reading, rows, **columns)

    def accuracy(self, rows: pd.DataFrame) -> Chart:
        x = f.periods(months_before(rows.cohort_date, -self.months))
        errors = f.interval(rows.accuracy_ratio, rows.ci_low, rows.ci_high, f.SKY)
        trace = f.line("Accuracy ratio", x, rows.accuracy_ratio, f.BLUE, error_y=errors)
        reading = (
            f"1 is a perfect ranking and 0 is chance, with a {self.interval}. Cohorts have {between(rows.obligors)} "
            f"obligors and {between(rows.defaults)} defaults. A gap is a cohort without defaults."
        )
        y = f.axis("Accuracy ratio", range=[min(0, rows.ci_low.min(), rows.accuracy_ratio.min()) - 0.03, 1.03])
        ends = "Twelve months to" if self.months == 12 else f"{self.span} to"
        return Chart("Accuracy over time", reading, f.figure([trace], f.time_axis(ends, x), y))

    def cap_curves(self, cohorts: pd.DataFrame) -> Chart:
        curves = self.own("cap_curves", horizon_months=self.months).sort_values("grade_rank", ascending=False)
        traces = [f.line("Chance", [0, 1], [0, 1], f.GREY, "dot", mode="lines", showlegend=False)]
        for at, day in enumerate(cohorts.cohort_date[::-1]):
            own, name = curves[curves.cohort_date == day], f"{day:%b %Y}"
            traces.append(f.line(name, [0, *own.obligor_share], [0, *own.default_share], f.COLOURS[at], f.DASHES[at]))
        reading = (
            f"The latest cohorts with defaults ({between(cohorts.obligors)} obligors, {between(cohorts.defaults)} "
            "defaults). The steeper the start, the more of the defaulters were in the worst grades."
        )
        axes = f.axis("Obligors, worst grades first", ".0%"), f.axis(f"Defaulters within {self.span}", ".0%")
        return Chart("CAP curves", reading, f.figure(traces, *axes))

    def default_curves(self) -> Chart:
        rows = self.own("default_curves").sort_values(["grade_rank", "years"])
        first = rows[(rows.years == 1) & rows.observed_default_rate.notna()]
        shown = set(first.grade.iloc[np.linspace(0, len(first) - 1, MOST_CURVES).round().astype(int)])
        traces, colours = [], f.grade_colours(self.source("grades", portfolio=self.portfolio))
        for grade in first.grade:
            own, colour = rows[rows.grade == grade], colours[grade]
            both: f.Trace = {"legendgroup": f.plain(grade), "visible": grade in shown or "legendonly"}
            traces.append(f.line(grade, own.years, own.observed_default_rate, colour, **both))
            traces.append(
                f.line(grade, own.years, own.markov_default_rate, colour, "dot", mode="lines", showlegend=False, **both)
            )
        reading = (
            f"Solid lines are observed, adjusted for exits; dotted ones project the one-year matrix. Grades start with "
            f"{between(first.at_risk)} obligors over all cohorts, and later years rest on fewer."
        ) + " Click a faded grade to add it." * (len(first) > len(shown))
        axes = f.axis("Years since the cohort date", "d"), f.axis("Cumulative default rate", ".1~%", rangemode="tozero")
        return Chart("Default curves", reading, f.figure(traces, *axes, **f.side_legend(len(first))), "full")

    def new_defaults(self) -> Iterator[Block]:
        rows = self.own("new_default_rates").dropna(subset="new_default_rate")
        if not (rows := rows[rows.period_end.dt.month == rows.period_end.max().month]).new_defaults.any():
            return
        x, colours = f.periods(rows.period_end), f.COLOURS[::-1]
        traces = [
            f.bars(
                grade,
                x[own.index],
                own.new_default_rate,
                colours[at % len(colours)],
                text=f.values(own.new_defaults),
                texttemplate="%{text:,}",
            )
            for at, (grade, own) in enumerate(rows.groupby("grade"))
            if own.new_defaults.any()
        ]
        reading = (
            "Obligors who are in default at the year's end and were not a year before. Each bar shows their number."
        )
        axes = f.time_axis("Twelve months to", x), f.axis("Share of all who are rated", ".2~%")
        yield Chart("New defaults by year", reading, f.figure(traces, *axes, barmode="stack", height=250), "full")

    def calibration(self) -> Block:
        rows = self.own("calibration_tests")
        rows = rows[rows.obligors + rows.stale_obligors > 0].sort_values(["cohort_date", "grade_rank"])
        if rows.empty:
            return aside("No obligor was performing at any cohort date.")
        rows = rows.merge(self.own("long_run_default_rates")[["grade", "long_run_default_rate"]])
        captions: dict[str, str] = {}
        columns = {"cohort": "Cohort", "grade": "Grade", "obligors": "Obligors|,", "defaults": "Defaults|,"}
        columns |= {"default_rate": "Default rate|.2%", "long_run_default_rate": "Long-run average|.2%"}
        reading = "To test PDs against these defaults, name a pd column or give the scale a master_scale."
        if rows.pd.notna().any():
            if (rows.tested_obligors < rows.obligors).any():
                columns |= {"tested_obligors": "With a PD|,", "tested_defaults": "Their defaults|,"}
            columns |= {"pd": "PD|.3%", "jeffreys_p_value": "Jeffreys p|p", "binomial_p_value": "Binomial p|p"}
            columns["correlated_p_value"] = "Correlated p|p"
            reading = (
                "A small p-value says that the PD is too low. Only the correlated one allows for bad years. In a grade "
                "without defaults, ignore Jeffreys' p-value."
            )
            for row in self.own("overall_calibration").dropna(subset="hosmer_lemeshow").itertuples():
                words = f"Over all grades of {row.cohort_date:%Y-%m-%d}, Hosmer-Lemeshow gives "
                words += p_words(row.hosmer_lemeshow_p_value)
                words += f" and Spiegelhalter {p_words(row.spiegelhalter_p_value)}" * pd.notna(row.spiegelhalter_z)
                captions[f"{row.cohort_date:%Y-%m-%d}"] = f"{words}, for independent obligors."
        if rows.stale_obligors.any() and self.source.settings["portfolios"][self.portfolio]["ecb_sample"]:
            columns["stale_obligors"] = "Left out as stale|,"
        rows = rows.assign(cohort=rows.cohort_date.dt.strftime("%Y-%m-%d"))
        chosen = {"cohort": rows.cohort.max(), "grade": ALL}
        empty = "No obligor was in grade {grade} on {cohort}."
        return lookup("Defaults by cohort and grade", reading, rows, chosen, empty, captions, **columns)


def against_pds(cohorts: pd.DataFrame, title: str, width: str) -> Chart:
    """A rater's rows of overall_calibration over time. Where there are PDs, the rate is of those who have one."""
    rows = cohorts.dropna(subset="default_rate")
    x = f.periods(months_before(rows.cohort_date, -12))
    rates = rows.default_rate.mask(rows.pd.notna(), ratio(rows.tested_defaults, rows.tested_obligors))
    traces = [f.line("Default rate", x, rates, f.BLUE)]
    traces += [f.line("Mean PD", x, rows.pd, f.ORANGE, "dash")] * bool(rows.pd.notna().any())
    reading = f"Each year starts with {between(rows.obligors)} obligors." + " There are no PDs." * (len(traces) == 1)
    axes = f.time_axis("Twelve months to", x), f.axis("", ".2~%", rangemode="tozero")
    return Chart(
        title, reading, f.figure(traces, *axes, showlegend=True, height=190 if width == "third" else 290), width
    )
