from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from advisor.chart.dates import DateFields, DateFilter, Period, Validity


@pytest.mark.parametrize(
    ("fields", "first", "last"),
    [
        (("20300601", "20310102"), date(2030, 6, 1), date(2031, 1, 2)),
        (("2030-06-01", None), date(2030, 6, 1), date.max),
        ((None, "2030/06/01"), date.min, date(2030, 6, 1)),
        (("2030-06", "203202"), date(2030, 6, 1), date(2032, 2, 29)),
        ((2030, "2030"), date(2030, 1, 1), date(2030, 12, 31)),
        ((None, "99991231", "20300401", "20301015"), date(2030, 4, 1), date(2030, 10, 15)),
    ],
)
def test_a_date_covers_the_whole_of_the_day_month_or_year_that_it_names(fields, first, last):
    assert Validity.parse(DateFields(*fields)) == Validity(Period(first, last))


@pytest.mark.parametrize("season", [("--1101", "--0331"), ("--11", "--03"), ("11-01", "--03-31"), ("----11--", "--03")])
def test_a_season_may_run_over_the_new_year(season):
    winter = Validity.parse(DateFields(None, None, *season))
    assert date(2030, 1, 15) in winter and date(2030, 7, 1) not in winter
    assert winter.unchanged_round(date(2030, 1, 15)) == Period(date(2029, 11, 1), date(2030, 3, 31))


@pytest.mark.parametrize(
    "fields", [("24/02/1969",), ("20301301",), ("2031", "2030"), (None, None, "--0401"), (None, None, "--0230", "--04")]
)
def test_an_object_whose_dates_cannot_be_read_is_kept_and_named(fields):
    dates = DateFilter(date(2026, 1, 1))
    assert dates.keeps("way 1", DateFields(*fields))
    assert list(dates.doubts()) == ["taken to be in force, as its dates cannot be read: way 1"]


def test_a_long_list_of_objects_is_counted():
    dates = DateFilter(date(2026, 1, 1))
    assert {dates.keeps(f"buoy {k}", DateFields(end="2020")) for k in range(500)} == {False}
    assert next(dates.doubts()).endswith("buoy 19 (until 2020-12-31) and 480 more")


DAYS = st.dates(date(2020, 1, 1), date(2029, 12, 31))
IN_A_LEAP_YEAR = st.dates(date(2024, 1, 1), date(2024, 12, 31)).map(lambda day: (day.month, day.day))


@given(st.lists(DAYS, min_size=2, max_size=2), st.none() | st.tuples(IN_A_LEAP_YEAR, IN_A_LEAP_YEAR), DAYS)
def test_the_days_of_change_are_those_that_a_search_day_by_day_finds(ends, season, day):
    validity = Validity(Period(*sorted(ends)), season)
    days = [date(2019, 1, 1) + timedelta(k) for k in range(12 * 366)]
    other = [each for each in days if (each in validity) != (day in validity)]
    first = max((each + timedelta(1) for each in other if each < day), default=date.min)
    last = min((each - timedelta(1) for each in other if each > day), default=date.max)
    assert validity.unchanged_round(day) == Period(first, last)
