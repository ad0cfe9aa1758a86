"""Turns the other codes and the words that archives give for a ship's type into the AIS code of ITU-R M.1371."""

import re

AIS_CODES = range(1, 100)

# The US Coast Guard's vessel services, which MarineCadastre's files of 2015 to 2017 give in place of the AIS code.
_BY_VESSEL_SERVICE: dict[float, int] = {
    **dict.fromkeys(range(1001, 1026), 90),  # those not below: industrial, offshore, research, school and the like
    **dict.fromkeys((1001, 1002), 30),  # fishing, fish processing
    **dict.fromkeys((1003, 1004, 1016), 70),  # freight barge, freight ship, public freight
    1011: 54,  # oil recovery
    **dict.fromkeys((1012, 1013, 1014, 1015), 60),  # passenger ships and barges
    **dict.fromkeys((1017, 1023, 1024), 80),  # public tank ship, tank barge, tank ship
    1019: 37,  # recreational
    1021: 51,  # search and rescue
    1025: 52,  # towing vessel
}

# The first pattern that matches gives the code, so "fishery patrol" comes before "fishing".
_BY_WORDS = {
    r"\bwig\b|wing in ground": 20,
    r"\blaw\b|police|patrol|coast ?guard|customs": 55,
    r"pollution|oil recovery": 54,
    r"tank|\bl[np]g\b|gas carrier|\b[uv]lcc\b|crude|chemical|oil products": 80,
    r"fish(ing)?\b(?! (carrier|farm))|trawl|seine|long ?line|gill ?net": 30,
    r"towing.*(long|exceeds|200)": 32,
    r"towing": 31,
    r"dredg": 33,
    r"diving": 34,
    r"military|naval|navy|warship": 35,
    r"pleasure|recreation": 37,
    r"sail": 36,
    r"yacht": 37,
    r"\bhsc\b|high ?speed|hydrofoil": 40,
    r"pilot": 50,
    r"\bsar\b|rescue": 51,
    r"\btug|pusher|tow ?boat": 52,
    r"tender": 53,
    r"medical|hospital": 58,
    r"passenger|ferry|cruise|ro ?pax": 60,
    r"cargo|bulk|container|freight|carrier|reefer|\bro ?ro\b|coaster|heavy lift": 70,
    r"\bother|supply|offshore|research|survey|ice ?breaker|cable": 90,
}
_WITH_HAZARD_CATEGORIES = (20, 40, 60, 70, 80, 90)
_HAZARD_CATEGORY = re.compile(r"hazard\w* (?:cat\w* )?([abcdxyz]|os)\b")
_LAST_DIGITS = {"a": 1, "x": 1, "b": 2, "y": 2, "c": 3, "z": 3, "d": 4, "os": 4}


def from_code(code: float | None) -> int | None:
    """The AIS code for a number, or None if it stands for no type."""
    if not code:
        return None
    return int(code) if code in AIS_CODES else _BY_VESSEL_SERVICE.get(code)


def from_words(text: str) -> int | None:
    """The AIS code for words such as "Bulk Carrier" or "Tanker - Hazard A", or None if they name no type."""
    words = re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)).lower()
    code = next((code for pattern, code in _BY_WORDS.items() if re.search(pattern, words)), None)
    if code in _WITH_HAZARD_CATEGORIES and (category := _HAZARD_CATEGORY.search(words)):
        return code + _LAST_DIGITS[category[1]]
    return code
