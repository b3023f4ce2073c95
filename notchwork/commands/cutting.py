"""For notchwork check: how each segment and risk driver of a portfolio will be cut."""

import re
from collections.abc import Iterator, Mapping

import pandas as pd

from analytics.assessments.twins import near_twins
from analytics.checks.records import FAULTS, About, Limit, Result
from analytics.wording import plural
from warehouse import database
from warehouse.errors import quoted
from warehouse.loading.drivers import BETWEEN_TEXTS, in_sample
from warehouse.loading.loader import Loader
from warehouse.loading.segments import DECILES, MISSING
from warehouse.schema import raw
from warehouse.settings.portfolio import VINTAGE, Portfolio

MOST_TEXTS = 200
"""As in dbt's int_driver_bins."""
IF_CODES = "If they are codes, list the column in coded_segments."


class Cutting:
    """`parts` has lines by heading, and `doubts` those on what looks wrong."""

    def __init__(self, loader: Loader, name: str, portfolio: Portfolio, limits: Mapping[str, Limit]) -> None:
        self.doubts: list[str] = []
        self._binned: list[tuple[str, str]] = []
        query = "select distinct segment_type, segment from raw.segment_sets where portfolio = ? order by segment"
        segments = loader.db.execute(query, [name]).df()
        labels = segments.groupby("segment_type").segment.agg(list)
        version = portfolio.columns.model_version
        self.parts = {
            "Segments": [self._segment(own, labels[own]) for own in portfolio.segments if own in labels],
            "Drivers": list(self._drivers(loader, name, portfolio)),
            "Versions": [f"{version}: {quoted(labels[version], most=8)}"] if version else [],
            "Capital": list(_capital(portfolio)),
        }
        for figures in near_twins.measure(
            None, segments, pd.DataFrame(self._binned, columns=["risk_driver", "text_value"])
        ):
            if (result := Result.of(near_twins, About(name), figures, limits)).status in FAULTS:
                self.doubts.append(result.sentence)

    def _segment(self, column: str, labels: list[str]) -> str:
        tops = [float(found[1]) for label in labels if (found := re.fullmatch(r"\d\d: up to ([-+.\de]+)", label))]
        if len(tops) < len(labels) - (MISSING in labels) or not tops:
            return f"{column}: {plural(len(labels), 'value')}, {quoted(labels, most=5)}"
        ends = ", ".join(f"{top:.10g}" for top in tops)
        return f"{column}: numbers, cut into deciles that end at {ends}.{self._if_codes(column, pd.Series(tops))}"

    def _drivers(self, loader: Loader, name: str, portfolio: Portfolio) -> Iterator[str]:
        if not portfolio.drivers:
            return
        query = "select sum(data_rows) from raw.rating_files where portfolio = ?"
        [(rows,)] = loader.db.execute(query, [name]).fetchall()
        sampled = f"select numbers, texts from {loader.rows_of(raw.DRIVER_ROWS, name)} where {in_sample(rows)}"
        cells, places = database.frame(loader.db, f"from {loader.here(sampled)}"), range(len(portfolio.drivers))
        numbers = pd.DataFrame(cells.numbers.tolist(), columns=places, dtype=float)
        texts = cells.texts.astype("str").fillna("").str.split(chr(BETWEEN_TEXTS), expand=True).reindex(columns=places)
        for at, driver in enumerate(portfolio.drivers):
            words = texts[at].dropna().astype("str")
            words, is_vintage = words[words != ""], driver == VINTAGE and portfolio.columns.originated
            blank = 1 - (numbers[at].count() + len(words)) / max(len(cells), 1)
            if is_vintage and len(words):
                cut = f'the year of "{portfolio.columns.originated}", from {words.min()} to {words.max()}.'
            else:
                cut = self._driver(driver, numbers[at].dropna(), words.value_counts())
            yield f"{driver}: {cut}" + f" {blank:.1%} of the rows are blank." * bool(0 < blank < 1)
        if len(cells) < rows * 0.9:
            yield f"That is from a sample of {len(cells):,} rows."

    def _driver(self, driver: str, numbers: pd.Series, texts: pd.Series) -> str:
        values = numbers.nunique() + len(texts)
        if values < 2:
            self.doubts.append(f"The risk driver {driver} {'has one value' if values else 'is blank'} throughout.")
            return "one value, so it can show nothing." if values else "blank, so it can show nothing."
        binned = texts if len(texts) <= MOST_TEXTS else texts[texts * MOST_TEXTS >= texts.sum() + len(numbers)]
        self._binned += [(driver, text) for text in binned.index]
        listed = f"{plural(len(texts), 'text')}, {quoted(texts.index, most=3)}"
        if len(texts) > MOST_TEXTS:
            self.doubts.append(f"The risk driver {driver} has over {MOST_TEXTS} texts. The rare ones will be pooled.")
        listed += ". The rare ones are pooled." if len(texts) > MOST_TEXTS else ". Each has a bin."
        if numbers.empty:
            return listed
        cut = f"{plural(numbers.nunique(), 'number')}. Each has a bin."
        if numbers.nunique() > DECILES:
            cut = f"numbers from {numbers.min():.10g} to {numbers.max():.10g}, cut at the initial cohort's deciles."
            cut += self._if_codes(driver, numbers, texts.index.str.fullmatch(r"0\d[\d.]*").any())
        return cut + f" Among them: {listed}" * bool(len(texts))

    def _if_codes(self, column: str, numbers: pd.Series, has_leading_zeros: bool = False) -> str:
        are_whole = (numbers % 1 == 0).all()
        if has_leading_zeros or (are_whole and numbers.between(1900, 2100).all()):
            seems = f"{column} seems to hold {'codes' if has_leading_zeros else 'years'}"
            self.doubts.append(f"{seems}, but will be cut into deciles. List it in coded_segments.")
        return f" They are whole numbers. {IF_CODES}" * bool(are_whole)


def _capital(portfolio: Portfolio) -> Iterator[str]:
    if own := portfolio.capital:
        lgd = f'the LGD in "{portfolio.columns.lgd}" or else of' if portfolio.columns.lgd else "an LGD of"
        terms = [f"{own.exposure_class.replace('_', ' ')} risk weights", f"{lgd} {100 * own.lgd:g}%"]
        terms += [f"a maturity of {own.maturity:g} years"] * (own.exposure_class == "corporate")
        terms += [f"sales of {own.sales:g} million"] if own.sales else []
        yield f"{', '.join(terms)}, and a PD floor of {100 * own.pd_floor:g}%"
