import pytest

from advisor.chart.model import Chart
from advisor.watch.core import Core
from advisor.watch.memory import Memory, recall_picture, recall_watch, remember
from tests.advice.watch import ALFA, BRAVO, PLANE, Watch, listener


@pytest.fixture
def watch():
    """ALFA has begun to give way, and the watch has acknowledged the encounter and given a command."""
    watch = Watch().add(ALFA, -2j, 0, crew=listener()).add(BRAVO, 2, 270)
    watch.run(900, lambda: any(each.compliance == "complying" for each in watch.manoeuvres(ALFA)))
    for command in (
        {"type": "acknowledge", "id": watch.of_type("encounter")[0].id},
        {"type": "company", "mmsis": [1, 2], "minutes": 10},
    ):
        assert watch.core.take_input(command, watch.now)[0].ok
    return watch


def restart(watch, down_s, heard_first=False, **settings):
    """Gives the ids that stood before, and what stands after the new core's first look."""
    before, old = {each.id for each in watch.core.current()}, watch.core
    memory = Memory.model_validate_json(remember(old, watch.now).model_dump_json())
    for _ in range(0, down_s, 10):
        watch.sail()
    watch.core = Core(Chart(), plane=PLANE, **settings)
    watch.core.picture.restore_particulars(old.picture.export_particulars(), watch.now)
    recall_picture(watch.core, memory, watch.now)
    if heard_first:
        watch.sail()
    recall_watch(watch.core, memory, watch.now)
    watch.tell(watch.core.tick(watch.now))
    return before, watch.core.current()


def test_after_a_short_stop_all_goes_on_under_its_id_to_its_end(watch):
    advice = watch.manoeuvres(ALFA)[-1]
    before, after = restart(watch, 20)
    assert {each.id for each in after} == before and list(watch.core.desk.in_force) == ["company-1-2"]
    assert next(each for each in after if each.type == "encounter").acknowledged
    again = watch.manoeuvres(ALFA)[-1]
    assert (again.revision, again.receipt, again.orders) == (advice.revision, "accepted", advice.orders)
    assert (again.rules, again.encounters) == (advice.rules, advice.encounters)
    ending = watch.run_until_ended(ALFA)
    assert ending.id == advice.id and ending.reason in ("past_and_clear", "no_longer_needed")


def test_ships_that_have_gone_stale_meanwhile_get_no_advice(watch):
    _, after = restart(watch, 160)
    assert not [each for each in after if each.type == "advisory"]
    assert [target.stale for target in watch.core.picture.targets(watch.now)] == [True, True]


def test_after_a_long_stop_nothing_old_comes_back_though_the_ships_are_heard(watch):
    before, after = restart(watch, 700, heard_first=True)
    assert before.isdisjoint(each.id for each in after) and not watch.core.desk.in_force


def test_a_core_that_gives_no_advice_takes_up_the_encounter_alone(watch):
    before, after = restart(watch, 20, advice=None)
    assert [each.type for each in after] == ["encounter"] and after[0].id in before


def test_recalled_advice_ends_with_the_feed_if_that_is_never_heard_again(watch):
    """Fault 55."""
    restart(watch, 20)
    watch.tell(watch.core.lose_source("the feed", watch.now + 5))
    assert watch.advisories(ALFA)[-1].reason == "source_lost" and not watch.core.current()
