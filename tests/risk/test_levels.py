"""A caution is worth a look, a warning means that she should be acting, and an alarm means call them now."""

import pytest

from advisor.messages.level import Level
from advisor.risk.settings import RiskSettings
from tests.risk.traffic import A, B, Sea, Vessel


def collision(**settings):
    return Sea([Vessel(A, -1j, 0, 12), Vessel(B, 3 + 2j, 270, 12)], settings=RiskSettings(**settings))


def test_a_collision_rises_through_each_level_once():
    sea = collision().run(880)
    levels = [each.level for each in sea.said]
    assert levels == sorted(levels, key=lambda level: level.rank)
    caution, warning, alarm = (next(each.tcpa_s for each in sea.said if each.level is level) for level in Level)
    assert caution >= 600 > 500 > warning >= 360 > 250 > alarm >= 180


@pytest.mark.parametrize(("setting", "level"), [("warning_min", Level.WARNING), ("alarm_min", Level.ALARM)])
def test_the_operator_sets_how_early_each_level_comes(setting, level):
    minutes = getattr(RiskSettings(), setting) + 2
    usual, earlier = (
        each.run_until_raised(level=level).tcpa_s for each in (collision(), collision(**{setting: minutes}))
    )
    assert 100 <= earlier - usual <= 140


def test_a_close_passing_that_cannot_be_a_collision_is_never_an_alarm():
    sea = Sea([Vessel(A, 0, 0, 12), Vessel(B, -0.22 + 5j, 180, 12)]).run(900)
    assert sea.raised and Level.ALARM not in {each.level for each in sea.said}


def test_ships_that_are_seen_sorting_it_out_lower_the_level():
    sea = collision()
    sea.run_until_raised(level=Level.WARNING)
    sea.vessels[0].course = 25
    assert sea.run(50).encounter.level is Level.CAUTION


def test_a_sudden_turn_towards_another_ship_is_an_alarm_at_the_report_that_shows_it():
    own = Vessel(A, 0, 0, 12)
    sea = Sea([own, Vessel(B, 0.5 + 3j, 180, 12)]).run(360)
    assert not sea.raised
    own.course = 75
    assert sea.run(10).encounter.level is Level.ALARM


def test_each_ship_has_a_short_call_that_says_where_the_other_is_and_what_her_duty_is():
    sea = collision()
    sea.vessels[0].name, sea.vessels[1].name = "ALFA", "BRAVO"
    to_alfa, to_bravo = (call.text for call in sea.run_until_raised(level=Level.WARNING).calls)
    assert to_alfa.startswith("ALFA, this is Traffic Control. WARNING. Risk of collision with BRAVO, bearing 045 deg")
    assert to_alfa.endswith("Keep out of her way.") and to_bravo.endswith("She is the give-way vessel.")
    assert "Act now" in sea.run_until_raised(level=Level.ALARM).calls[1].text
    assert max(len(call.text.split()) for each in sea.said for call in each.calls) <= 30
