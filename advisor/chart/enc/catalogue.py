"""What each class of the S-57 object catalogue, with its attributes, means to a chart."""

from advisor.chart.dangers import NON_DANGEROUS_WRECK_M, Restriction
from advisor.chart.enc.objects import EncObject
from advisor.chart.model import Hazard, Kind, PlaceKind

SCHEME = {
    "TSSLPT": Kind.LANE,
    "TSEZNE": Kind.SEPARATION_ZONE,
    "TSELNE": Kind.SEPARATION_LINE,
    "ISTZNE": Kind.INSHORE_ZONE,
    "PRCARE": Kind.PRECAUTIONARY_AREA,
    "TSSCRS": Kind.PRECAUTIONARY_AREA,
    "TSSRON": Kind.LANE,
}
# Routeing measures to which Rule 10 does not apply.
ROUTES = {
    "DWRTPT": "deep-water route",
    "DWRTCL": "deep-water route",
    "TWRTPT": "two-way route",
    "RCTLPT": "recommended traffic lane",
    "RCRTCL": "recommended route",
    "RECTRC": "recommended track",
    "FAIRWY": "fairway",
}
PLACES = dict.fromkeys(("ACHARE", "ACHBRT"), PlaceKind.ANCHORAGE) | dict.fromkeys(
    ("HRBARE", "HRBFAC", "BERTHS", "DOCARE"), PlaceKind.HARBOUR
)
DEPTHS = ("DEPARE", "DRGARE", "SOUNDG")

_BUOYS = ("BOYCAR", "BOYINB", "BOYISD", "BOYLAT", "BOYSAW", "BOYSPP", "LITFLT", "LITVES")
_BEACONS = ("BCNCAR", "BCNISD", "BCNLAT", "BCNSAW", "BCNSPP", "PILPNT", "MORFAC", "PYLONS")
_HARBOUR_WORKS = ("SLCONS", "PONTON", "HULKES", "FLODOC", "DRYDOC", "GRIDRN", "LOGPON", "OILBAR")
_INSTALLATIONS = ("OFSPLF", "MARCUL", "FSHFAC")
_BUILDINGS = ("LNDMRK", "BUISGL", "SILTNK", "FORSTC", "CRANES")  # mostly ashore, but a wind turbine is a landmark
_HAZARDS = {
    **dict.fromkeys(("LNDARE", "CAUSWY", "DAMCON", "DYKCON"), Hazard.LAND),
    "UNSARE": Hazard.SHOAL,
    **dict.fromkeys(("UWTROC", "WRECKS", "OBSTRN"), Hazard.WRECK),
    **dict.fromkeys(_BUOYS + _BEACONS + _HARBOUR_WORKS + _INSTALLATIONS + _BUILDINGS, Hazard.STRUCTURE),
}

_WIND_FARM = 9  # CATPRA
_NON_DANGEROUS_WRECK = 1  # CATWRK
_FOUL_GROUND = 7  # CATOBS: a danger to anchors and trawls, but not to a ship that passes over it
_ENTRY_PROHIBITED, _ENTRY_RESTRICTED, _TO_BE_AVOIDED = 7, 8, 14  # RESTRN
_OFFSHORE_SAFETY_ZONE, _MINEFIELD = 1, 14  # CATREA
_NOT_IN_USE, _HISTORIC = 4, 13  # STATUS


def hazard_of(charted: EncObject) -> Hazard | None:
    """What a ship could strike in this object, however deep it lies."""
    if charted.acronym == "OSPARE":  # an oil field is open between its platforms; a wind farm has no such room
        return Hazard.STRUCTURE if _WIND_FARM in charted.codes("CATPRA") else None
    return _HAZARDS.get(charted.acronym)


def lies_deep(charted: EncObject, safety_depth_m: float) -> bool:
    """Whether there is known to be the safety depth over a danger."""
    if "VALSOU" in charted.attributes:
        return bool(charted.attributes["VALSOU"] >= safety_depth_m)
    if _NON_DANGEROUS_WRECK in charted.codes("CATWRK"):
        return safety_depth_m <= NON_DANGEROUS_WRECK_M
    return _FOUL_GROUND in charted.codes("CATOBS")


def restriction_of(charted: EncObject) -> Restriction:
    """What an object says of entry. A wind farm or a firing range may forbid it, as well as a restricted area."""
    codes, categories = charted.codes("RESTRN"), charted.codes("CATREA")
    return Restriction(
        prohibited=bool(codes & {_ENTRY_PROHIBITED, _TO_BE_AVOIDED}),
        restricted=_ENTRY_RESTRICTED in codes,
        stated=bool(codes),
        minefield=_MINEFIELD in categories,
        safety_zone=_OFFSHORE_SAFETY_ZONE in categories,
    )


def is_withdrawn(charted: EncObject) -> bool:
    """Whether its status says that it is out of use. A disused platform is still there to be struck."""
    withdrawn = {_NOT_IN_USE, _HISTORIC} if charted.acronym in SCHEME else {_NOT_IN_USE}
    return hazard_of(charted) is None and charted.acronym not in DEPTHS and bool(charted.codes("STATUS") & withdrawn)
