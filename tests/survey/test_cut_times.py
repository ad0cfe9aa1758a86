from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from advisor.survey.cut_times import USUAL_CUT_S, WARM_UP_S, by_the_clock, evenly, evenly_or_as_before
from advisor.survey.store import HOUR_S
from advisor.survey.workspace import Workspace

MIDNIGHT = 1_714_521_600


def steady(hours, first=0):
    """The reports by hour, and the span, of some hours of even traffic."""
    start = MIDNIGHT + first * HOUR_S
    return {start + k * HOUR_S: 1000 for k in range(hours)}, (start, start + hours * HOUR_S - 1)


def test_cuts_by_the_clock_pass_over_hours_with_no_report():
    hours = [MIDNIGHT, MIDNIGHT + 5 * HOUR_S]
    starts = by_the_clock(hours, (MIDNIGHT + 2000, MIDNIGHT + 5 * HOUR_S + 10), 1800)
    assert starts == [MIDNIGHT + 1800, MIDNIGHT + 5 * HOUR_S]


@pytest.mark.parametrize(("hours", "workers", "cuts"), [(5, 1, 1), (5, 2, 2), (14, 2, 2), (24, 8, 8), (30, 2, 4)])
def test_each_worker_has_as_many_cuts_and_each_cut_as_much_to_run(hours, workers, cuts):
    reports, span = steady(hours)
    bounds = [*evenly(reports, span, workers), span[1]]
    run_s = [end - start + WARM_UP_S * (k > 0) for k, (start, end) in enumerate(pairwise(bounds))]
    assert len(run_s) == cuts and max(run_s) - min(run_s) <= 120 and max(run_s) <= USUAL_CUT_S + WARM_UP_S


def test_a_short_log_is_not_cut_finer_than_the_warm_up():
    assert [len(evenly(*steady(hours), 64)) for hours in (1, 3)] == [1, 4]


def test_busy_hours_make_a_short_cut():
    reports, span = steady(20)
    reports |= dict.fromkeys(list(reports)[:4], 4000)
    assert 4 * HOUR_S < evenly(reports, span, 2)[1] - MIDNIGHT < 5 * HOUR_S


@given(st.dictionaries(st.integers(0, 2000), st.integers(1, 10**6), min_size=1), st.integers(1, 64), st.data())
def test_cuts_begin_in_order_on_whole_minutes_and_the_last_has_a_report(counts, workers, data):
    reports = {MIDNIGHT + hour * HOUR_S: count for hour, count in counts.items()}
    span = sorted(hour + data.draw(st.floats(0, HOUR_S - 1)) for hour in (min(reports), max(reports)))
    starts = evenly(reports, span, workers)
    assert starts[0] <= span[0] and starts[-1] <= span[1]
    assert all(a < b for a, b in pairwise(starts)) and not any(start % 60 for start in starts)


def test_a_later_run_keeps_the_cuts_unless_earlier_hours_have_changed(tmp_path):
    workspace = Workspace.under(tmp_path)
    first = evenly_or_as_before(workspace, *steady(24), lambda: 4)
    assert evenly_or_as_before(workspace, *steady(24), lambda: 3) == first
    longer = evenly_or_as_before(workspace, *steady(48), lambda: 3)
    assert longer[:4] == first and len(longer) == 3 + 3
    assert evenly_or_as_before(workspace, *steady(50, first=-2), lambda: 3) == evenly(*steady(50, first=-2), 3)
