"""What a heading says of its column.

A heading *names* a topic only if every word of it belongs to that topic, as in "Internal rating". With a word that is
not known here, as in "External rating", it only *mentions* the topic. That makes a candidate for a question, so a
gap in these lists costs a question and never a wrong draft.
"""

import re
from dataclasses import dataclass
from functools import cached_property

LONGEST_NAME = 40


def words_of(heading: str) -> str:
    """In small letters with a space between them, as from CustomerId, customer_id or Customer ID."""
    return " ".join(re.findall(r"[^\W\d_]+|\d+|%", re.sub(r"([a-z])([A-Z])", r"\1 \2", heading).lower()))


@dataclass(frozen=True)
class Topic:
    words: str
    """Patterns, of which a heading needs one. An underscore stands for a space or for none."""
    beside: str = ""
    """The further words that leave its meaning as it is."""

    def is_named_by(self, words: str) -> bool:
        return len(words) <= LONGEST_NAME and bool(self._name.fullmatch(words.replace(" ", "")))

    def is_mentioned_in(self, words: str) -> bool:
        return bool(self._mention.search(words)) or self.is_named_by(words)

    @cached_property
    def _name(self) -> re.Pattern[str]:
        needed, known = ("|".join(own.replace("_", "").split()) for own in (self.words, f"{self.words} {self.beside}"))
        return re.compile(f"(?:{known})*(?:{needed})(?:{known})*")

    @cached_property
    def _mention(self) -> re.Pattern[str]:
        """A long word counts at either end of another too, as in Ratingklasse."""
        words = (own.replace("_", " ?") for own in self.words.split())
        return re.compile(
            "|".join(rf"\b{own}|{own}\b" if own.isalpha() and len(own) > 4 else rf"(?<!\S){own}(?!\S)" for own in words)
        )


_ID = "id identifier nr no num number nummer key ref reference code"
_PARTY = "obligor customer cust cif client borrower entity counterparty company corporation issuer firm debtor kunden?"
_LOAN = "loan facility account acct contract deal konto application app applicant"
_DATE = "date datum dato fecha stichtag dt day period year yr quarter month as_of snapshot"
_YEAR_AHEAD = "12_m 12_months? 1_y 1_yr 1_year one_year"
_MADE = "originat(?:ed|ion) orig issued? opened granted booked vintage disburs(?:ed|ement|al) approv(?:ed|al) funded"

PARTY = Topic(f"{_PARTY} cik lei gvkey duns", f"{_ID} name unique")
FACILITY = Topic(_LOAN, f"{_ID} unique sequence seq")
ID = Topic("id identifier", "unique")
NAME = Topic("name country sovereign ticker")
KEY = Topic(_ID)
RATER = Topic("agency rater agentur nrsro", "rating name")
MEASURE = Topic(
    "amount amnt amt income salary balance score points age term tenor duration rate ratio limit price value weight pd "
    "exposure ead counts? zip postal"
)
"""No obligor and no date, whatever the values."""

DATE = Topic(_DATE, "reporting report reference ref observation obs rating action effective valid from end cut off of")
MADE = Topic(f"{_MADE} application applied scored", f"{_DATE} loan on at d of")
OTHER_DATE = Topic("maturity birth coupon updated default next review load extract extraction run due created last")
END_DATE = Topic("until to end expiry bis")
CLOSING = Topic("closed? closing paid_off pay_off repaid prepaid redeemed settled sold terminated", f"{_DATE} loan on")
YEAR, MONTH, QUARTER = Topic("year yr jahr"), Topic("month mth mon monat mm"), Topic("quarter qtr quartal q")
DAY = Topic("day dd tag")

RATING = Topic(
    "rating ratings grade klasse betyg risk_band risk_class risk_tier",
    "internal risk credit current final obligor customer borrower loan class to new",
)
STATE = Topic("class note rank state status stage bucket band category classification pool tier")
STAGE = Topic("stage stufe", "ifrs 9 current ecl")
EARLIER = Topic("old before from last former initial start lag pre prev previous prior orig original previo")
LATER = Topic("next future lead later after")
NEW = Topic("new end to current neu nuevo nouveau nuovo")
LATE_DAYS = Topic(
    "dpd past_due days_late days_overdue days_delinquent days_in_arrears arrears_days overdue_days", "days current"
)

COUNT = Topic(
    "counts? n obligors issuers customers borrowers companies firms loans accounts anzahl antal", "number num of"
)
DEFAULT = Topic(
    "default defaulted defaults def dflt npl npe bad non_performing charged?_off chg_off written_off write_off ausfall",
    rf"{_DATE} is in has flag ind indicator status event loan on of next within payment \d+_(?:m|months?|y|years?)",
)
OUTCOME = Topic("target outcome label status class result response event good paid repaid y flag delinq dlq", "loan")
DEFAULT_NOW = Topic("in is now current currently status npl npe non_performing")
DEFAULT_LATER = Topic(r"next future forward fwd within later ahead \d+_(?:m|months?|y|years?)")
CURE = Topic("end ended exit until resolved cured? recover")

PD = Topic(
    "pd prob_default probability_of_default default_probability default_prob",
    f"{_YEAR_AHEAD} % percent pct bps? model final current predicted pred estimated?",
)
PROBABILITY = Topic("prob proba probability pred predicted prediction p")
PERCENT, BASIS_POINTS = Topic("% percent pct prozent"), Topic("bps?")
SCORE = Topic("score fico points", "credit risk model application behaviou?r(?:al)? final total internal scorecard")
EXPOSURE = Topic("exposure ead balance outstanding saldo", "current principal loan amount amt total eur usd gbp")
AMOUNT = Topic("amount amnt amt principal gross betrag", f"{_MADE} loan original")
WEIGHT = Topic("weight wgt wt", "sample sampling case")
LGD = Topic("lgd loss_given_default")
VERSION = Topic("version model_id model_name scorecard")
