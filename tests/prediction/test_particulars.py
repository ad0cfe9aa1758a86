import pytest

from advisor.sea.ship import Status
from ingest.reports import NavStatus
from tests.risk.traffic import A, Vessel, forecast_of


def ship(**particulars):
    forecast = forecast_of(Vessel(A, 0, **{"knots": 4, **particulars}))
    return forecast.as_ship(forecast.likeliest, forecast.reported)


@pytest.mark.parametrize(
    ("particulars", "status"),
    [
        ({}, Status.POWER_DRIVEN),
        ({"status": NavStatus.NOT_UNDER_COMMAND}, Status.NOT_UNDER_COMMAND),
        ({"status": NavStatus.RESTRICTED_MANOEUVRABILITY}, Status.RESTRICTED_MANOEUVRABILITY),
        ({"status": NavStatus.CONSTRAINED_BY_DRAUGHT}, Status.CONSTRAINED_BY_DRAUGHT),
        ({"status": NavStatus.TOWING_ASTERN, "ship_type": 31}, Status.POWER_DRIVEN),
        ({"status": NavStatus.FISHING, "ship_type": 30}, Status.FISHING),
        ({"status": NavStatus.FISHING, "ship_type": 30, "knots": 11}, Status.POWER_DRIVEN),
        ({"status": NavStatus.UNDER_WAY, "ship_type": 30}, Status.POWER_DRIVEN),
        ({"status": None, "ship_type": 30}, Status.FISHING),
        ({"status": None, "ship_type": 30, "knots": 9}, Status.POWER_DRIVEN),
        ({"status": None, "ship_type": 33}, Status.RESTRICTED_MANOEUVRABILITY),
        ({"status": None, "ship_type": 36}, Status.SAILING),
        ({"status": NavStatus.UNDER_WAY, "ship_type": 36}, Status.POWER_DRIVEN),
        ({"status": NavStatus.SAILING, "ship_type": 36, "length_m": 110}, Status.SAILING),
        ({"status": NavStatus.SAILING, "ship_type": None, "length_m": None}, Status.SAILING),
        ({"status": NavStatus.SAILING, "ship_type": 80, "length_m": 240}, Status.POWER_DRIVEN),
    ],
)
def test_rule_18_goes_by_what_she_is_doing(particulars, status):
    assert ship(**particulars).status is status


@pytest.mark.parametrize(
    ("ship_type", "dangerous"),
    [(70, False), (71, True), (74, True), (79, False), (80, True), (31, False), (None, False)],
)
def test_tankers_and_declared_hazards_are_dangerous_cargo(ship_type, dangerous):
    assert ship(ship_type=ship_type).dangerous_cargo is dangerous
