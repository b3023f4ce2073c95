"""What a heading says of its column. Contents decide a column's role, and these only break ties.

Each is a pattern for the heading's words in small letters, with one space between them.
"""

import re


def words_of(heading: str) -> str:
    """As in CustomerId, customer_id or Customer ID."""
    return " ".join(re.findall(r"[^\W\d_]+|\d+|%", re.sub(r"([a-z])([A-Z])", r"\1 \2", heading).lower()))


def _any(words: str, starts: str = "", ends: str = "") -> re.Pattern[str]:
    """Matches these whole words, words that start so, and words that end so. An underscore stands for a space."""
    choices = [*words.split(), *(rf"{own}\w*" for own in starts.split()), *(rf"\w*{own}" for own in ends.split())]
    return re.compile(rf"(?<!\S)(?:{'|'.join(choices).replace('_', ' ?')})(?!\S)")


DATE = _any("dato fecha stichtag dt day period year yr quarter month as_of snapshot from time", ends="date datum")
SNAPSHOT_DATE = _any("snapshot reporting report stichtag as_of period reference observation month")
END_DATE = _any("until to end expiry bis")
OTHER_DATE = _any(
    "maturity birth coupon updated default next review load loaded extract extraction run due opening open opened",
    starts="creat origin",
)
YEAR, MONTH, QUARTER = _any("year yr jahr"), _any("month mth mon monat mm"), _any("quarter qtr quartal q")
DAY = re.compile(r"^(day|dd|tag)$")

ID = _any("id identifier cik lei gvkey duns nr no num number key", ends="nummer")
PARTY = _any(
    "cust cif", starts="obligor customer client borrower entity counterpart compan corporation issuer firm kund debtor"
)
WEAK_PARTY = _any("name country sovereign ticker")
FACILITY = _any("loan facility account acct contract deal bond instrument tranche konto")
BOOKKEEPER = _any("bank branch mandant institution source system subsidiary unit")
NO_ID = _any(
    "index row zip postal postcode branch region sector industry group parent manager officer amount limit age"
)
RATER = _any("agency rater agentur provider nrsro")

RATING = _any("", starts="rating grade klasse betyg", ends="rating grade klasse klass betyg")
WEAK_RATING = _any("class note rank state status stage bucket band category classification pool")
STAGE = _any("stage stufe ifrs")
OTHER_RATING = _any("type action date outlook binary sub short st watch")
EARLIER = _any("old before from last former initial start lag", starts="prev prior orig")
LATER = _any("next future lead later after")
LATE_DAYS = _any("dpd past_due days_late days_overdue days_in_arrears arrears_days overdue_days")

COUNT = _any("count counts n obligors issuers customers borrowers companies firms loans accounts anzahl antal")
DEFAULT = _any(
    "def dflt npl npe bad non_performing charged?_off chg_off written_off write_off", starts="default ausfall"
)
DEFAULT_NOW = _any("in is now current currently status npl npe non_performing")
DEFAULT_LATER = _any(r"next future forward fwd within later ahead target outcome \d+_m \d+_months? \d+_y \d+_years?")
CURE = _any("end ended exit until resolved", starts="cure recover")

PD = _any("pd prob_default probability_of_default default_probability")
OTHER_PD = _any("lifetime lt stressed downturn", starts="prev prior orig")
PERCENT, BASIS_POINTS = _any("% percent pct prozent"), _any("bp bps")
EXPOSURE = _any("exposure ead balance outstanding saldo")
SCORE = _any("points", ends="score")
LGD = _any("lgd loss_given_default")
VERSION = _any("version model_id model_name scorecard", ends="version")
ORIGINATION = _any("orig opened opening issue issued granted booked vintage", starts="originat disburs approv")
CLOSING = _any("closed close closing paid payoff pay_off repaid prepaid redeemed settled sold", starts="terminat")
AMOUNT = _any("amount amnt amt principal gross funded", ends="betrag")
FIRST = _any("initial inception", starts="orig")
NEW = _any("new end to current neu nuevo nouveau nuovo")
