import calendar
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from warehouse.sources.dates import AmbiguousDatesError, DateStyle, read_dates

DAYS = st.lists(st.dates(date(1950, 1, 1), date(2030, 12, 31)), min_size=1, max_size=6)
DAY_FORMS = [
    *["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%Y-%m-%dT%H:%M:%SZ", "%Y-%m-%d %H:%M:%S.%f-01:00"],
    *["%d/%m/%Y", "%d.%m.%Y", "%d-%m-%Y %H:%M", "%m/%d/%Y", "%m/%d/%Y %I:%M %p"],
    *["%d %B %Y", "%d-%b-%Y", "%d%b%Y", "%b %d, %Y", "%A, %B %d, %Y"],
]


def read(*texts, **options):
    return read_dates(dict.fromkeys(texts, 1), DateStyle(**options)).dates


@given(DAYS, st.sampled_from(DAY_FORMS))
def test_days_come_back_as_they_were_written(days, form):
    written = {day.strftime(form): day for day in [*days, date(2020, 1, 13)]}
    assert read(*written) == written


@given(DAYS, st.sampled_from(["%Y%m", "%Y-%m", "%YM%m", "%b %Y", "%m/%Y"]))
def test_a_month_means_its_last_day(days, form):
    written = {day.strftime(form): day.replace(day=calendar.monthrange(day.year, day.month)[1]) for day in days}
    assert read(*written) == written


@given(st.integers(1, 12), st.integers(1, 12))
def test_day_and_month_are_never_guessed(first, second):
    text = f"{first}/{second}/2020"
    if first != second:
        with pytest.raises(AmbiguousDatesError):
            read(text)
    assert read(text, format="%m/%d/%Y") == {text: date(2020, first, second)}


@pytest.mark.parametrize("text", ["2019Q4", "2019K4", "Q4 2019", "2019", "2019.0", "43830", "201912"])
def test_the_last_day_of_2019(text):
    assert read(text) == {text: date(2019, 12, 31)}


def test_a_column_that_shows_both_orders_is_refused():
    with pytest.raises(AmbiguousDatesError, match="has the day first"):
        read("13/01/2020", "01/13/2020")


def test_a_value_in_another_form_than_its_column_is_not_read():
    assert list(read("2020-01-05", "2020-02-05", "2020", "2020-02-30")) == ["2020-01-05", "2020-02-05"]


@pytest.mark.parametrize(
    "text", ["31MAR2019:00:00:00", "31-MAR-2019 12.00.00.000000 AM", "31. März 2019", "2019 mars", "1Q2019"]
)
def test_other_systems_and_languages(text):
    assert read_dates({text: 1}).dates == {text: date(2019, 3, 31)}


def test_day_numbers_are_excels_only_where_no_other_origin_is_plausible():
    with pytest.raises(AmbiguousDatesError, match="1959-03-14 in Excel, and 2019-03-15 in SAS"):
        read("21623")
    assert read("21623", "43830")["21623"] == date(1959, 3, 14)
    assert list(read("21623", "366", "-1", origin=date(1960, 1, 1)).values()) == [
        *(date(2019, 3, 15), date(1961, 1, 1), date(1959, 12, 31))
    ]


def test_six_digits_that_could_be_days_are_not_taken_for_months():
    with pytest.raises(AmbiguousDatesError, match="two digits"):
        read("190101", "200101")


@pytest.mark.parametrize("text", ["2019H1", "2019-S1", "H1 2019"])
def test_half_years(text):
    assert read(text) == {text: date(2019, 6, 30)}
