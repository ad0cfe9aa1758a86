"""AIS ship types (ITU-R M.1371) in the groups by which traffic is usually counted."""

from advisor.prediction.particulars import TOWING_TYPES
from ingest.particulars import FISHING_TYPES

_GROUPS = {
    "cargo": range(70, 80),
    "tanker": range(80, 90),
    "passenger": range(60, 70),
    "high-speed": range(40, 50),
    "fishing": FISHING_TYPES,
    "tug": TOWING_TYPES,
    "sailing or pleasure": (36, 37),
    "service": (33, 34, 35, 50, 51, *range(53, 60)),
}
_GROUP_OF = {code: group for group, codes in _GROUPS.items() for code in codes}


def type_group(ship_type: int | None) -> str:
    return _GROUP_OF.get(ship_type, "other") if ship_type else "unknown"
