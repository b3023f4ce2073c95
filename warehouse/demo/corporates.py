"""Large companies as a bank's model, two agencies and the bond market see them.

Each has one true notch that drifts from quarter to quarter, and that every rater sees through noise.
"""

import numpy as np
import pandas as pd

from warehouse.settings.scales import built_in

COMPANIES = 600
QUARTERS = pd.date_range("2012-03-31", "2025-12-31", freq="QE")
RECENT_FROM = 2023
"""The model and the spreads begin in this year, long after the agencies."""
AGENCIES = ["North (simulated)", "South (simulated)"]
GRADE_NOTCHES = {"M1": 2, "M2": 4, "M3": 6, "M4": 8, "M5": 10, "M6": 12, "M7": 14, "M8": 16, "M9": 18}
FLATTERED_INDUSTRY, FLATTERY = "Energy", 2.0
"""The model rates this industry so many notches too well."""
INDUSTRIES = ["Consumer", "Energy", "Financial", "Industrial", "Technology", "Utilities"]
COUNTRIES = {"US": 0.5, "GB": 0.15, "DE": 0.13, "FR": 0.12, "SE": 0.085, "NA": 0.005, "IS": 0.005, "LU": 0.005}
OVERRIDE_RATE = 0.15
EXIT_RATE = 0.02


def simulate(random: np.random.Generator) -> dict[str, pd.DataFrame]:
    companies = pd.DataFrame(
        {
            "company": [f"Simulated Group {number:03}" for number in range(1, COMPANIES + 1)],
            "industry": random.choice(INDUSTRIES, COMPANIES),
            "country": random.choice(list(COUNTRIES), COMPANIES, p=list(COUNTRIES.values())),
            "first_year": RECENT_FROM + random.choice([0, 0, 0, 0, 1, 1, 2], COMPANIES),
        }
    )
    drift = random.normal(0, 0.35, (COMPANIES, len(QUARTERS))).cumsum(axis=1)
    truth = companies.merge(pd.DataFrame({"date": QUARTERS}), "cross")
    truth["notch"] = (random.normal(9.5, 3, (COMPANIES, 1)) + drift).ravel()
    yearly = truth[(truth.date.dt.month == 3) & (truth.date.dt.year >= truth.first_year)]
    agencies, model = pd.concat(_agency(name, truth, random) for name in AGENCIES), _model(yearly, random)
    spreads, accounts, ends = _spreads(truth, random), _accounts(yearly, random), _ends(truth, random)
    return {
        "corporate_agencies": _ended(agencies, ends, ["company", "agency"], "rating"),
        "corporate_model": _ended(model, ends, ["company"], "grade"),
        "corporate_spreads": spreads[
            ~(spreads.date >= spreads.company.map(ends.date)) & (spreads.date.dt.year >= RECENT_FROM)
        ],
        "corporate_accounts": accounts,
        "corporate_register": companies[["company", "industry", "country"]],
    }


def _ends(truth: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """The day and the label of each company's default or exit, if it has one."""
    draw, quarterly_pd = random.random(len(truth)), 0.00008 * 1.52 ** (truth.notch - 1) / 4
    labels = pd.Series("D", truth.index).where(draw < quarterly_pd).mask(draw > 1 - EXIT_RATE / 4, "NR")
    ends = truth.assign(label=labels, date=truth.date - pd.Timedelta(days=20)).dropna(subset="label")
    return ends.drop_duplicates("company").set_index("company")[["date", "label"]]


def _ended(rows: pd.DataFrame, ends: pd.DataFrame, key: list[str], column: str) -> pd.DataFrame:
    """Each history up to its company's end, and a last row for that."""
    before = rows[~(rows.date >= rows.company.map(ends.date))]
    last = before[key].drop_duplicates().join(ends.rename(columns={"label": column}), on="company", how="inner")
    return pd.concat([before, last])


def _agency(name: str, truth: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """Covers most companies, reviews each once a year, and keeps an opinion of its own about each."""
    opinion, review = (
        np.repeat(draw, len(QUARTERS)) for draw in (random.normal(0, 0.7, COMPANIES), random.integers(1, 6, COMPANIES))
    )
    notch = (truth.notch + opinion).round().clip(1, 21).astype(int)
    rows = truth.assign(agency=name, rating=np.take(built_in("agency").grades, notch - 1))
    return rows.loc[truth.date.dt.quarter == review, ["company", "agency", "date", "rating"]]


def _model(yearly: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """An override moves one grade towards the truth."""
    error = random.normal(0, 1.2, COMPANIES)[yearly.index // len(QUARTERS)] + random.normal(0, 0.4, len(yearly))
    score = yearly.notch + error - FLATTERY * (yearly.industry == FLATTERED_INDUSTRY)
    own, true = ((notch / 2 - 1).round().clip(0, len(GRADE_NOTCHES) - 1).astype(int) for notch in (score, yearly.notch))
    final = own + np.sign(true - own) * (random.random(len(yearly)) < OVERRIDE_RATE)
    grades = {"grade": np.take(list(GRADE_NOTCHES), final), "before_override": np.take(list(GRADE_NOTCHES), own)}
    return yearly[["company", "date"]].assign(**grades, score=(100 - 5 * score).round(1))


def _spreads(truth: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    market = np.where(truth.date > "2024-06-30", 0.9, 0)
    opinion = np.repeat(random.normal(0, 0.3, COMPANIES), len(QUARTERS))
    spread = np.exp(2.3 + 0.24 * truth.notch + market + opinion + random.normal(0, 0.03, len(truth)))
    return truth[["company", "date"]].assign(spread_bp=spread.round(1))


def _accounts(yearly: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    risk, noise = (yearly.notch - 9.5) / 3, random.normal(size=(4, len(yearly)))
    return yearly[["company", "date"]].assign(
        revenue=np.exp(8.5 - 0.6 * risk + noise[0]).round(),
        debt_to_ebitda=np.exp(0.9 + 0.4 * risk + 0.3 * noise[1]).round(2),
        interest_cover=np.exp(1.8 - 0.6 * risk + 0.5 * noise[2]).round(2).mask(random.random(len(yearly)) < 0.05),
        margin=(0.12 - 0.03 * risk + 0.06 * noise[3]).round(3),
    )
