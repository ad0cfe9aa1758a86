import pytest

from advisor.survey.report import rates
from tests.alerts.rig import START


def test_each_way_of_grouping_accounts_for_all_the_traffic_and_all_the_encounters(whole):
    found, count = whole.findings, len(whole.rows)
    for groups, each_counts in ((rates.by_month(found), 1), (rates.by_hour(found), 1), (rates.by_ship_type(found), 2)):
        assert sum(rate.ship_hours for rate in groups) == pytest.approx(found.ship_hours)
        assert sum(rate.encounters for rate in groups) == each_counts * count
    assert sum(rate.per_1000 for rate in rates.by_kind(found)) == pytest.approx(1000 * count / found.ship_hours)


def test_a_ship_counts_while_she_is_under_way_in_the_watched_area(whole):
    """The ferry, at 12 knots, enters the area 5.1 miles before her last report, and is stale 150 s after that."""
    by_type = {rate.group: rate for rate in rates.by_ship_type(whole.findings)}
    assert by_type["passenger"].ship_hours == pytest.approx(5.1 / 12 + 150 / 3600, abs=1 / 60)
    assert by_type["passenger"].encounters == 2  # the crossing, and then through the domain of a large tanker
    assert by_type["passenger"].per_1000 == pytest.approx(2000 / by_type["passenger"].ship_hours)


def test_only_whole_hours_with_no_report_are_gaps(whole):
    assert rates.gaps(whole.findings.hours) == [(START + 3 * 3600, START + 4 * 3600)]
