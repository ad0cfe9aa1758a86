"""Writes a small S-57 cell, in ISO 8211 records, for GDAL to read."""

import struct

from tests.chart.drawing import places

END_OF_UNIT, END_OF_FIELD = b"\x1f", b"\x1e"
ISOLATED_NODE, CONNECTED_NODE, EDGE, FEATURE = 110, 120, 130, 100
INSERT, DELETE, NULL = 1, 2, 255
OBJECTS = {"DEPARE": 42, "DRGARE": 46, "ISTZNE": 68, "LNDARE": 71, "PRCARE": 96, "RESARE": 112, "SOUNDG": 129}
OBJECTS |= {"TSELNE": 145, "TSSLPT": 148, "TSSRON": 149, "TSEZNE": 150, "UWTROC": 153, "WRECKS": 159}
OBJECTS |= {"ACHARE": 4, "BCNCAR": 5, "BOYLAT": 17, "CBLARE": 20, "FAIRWY": 51, "HRBFAC": 64, "LNDMRK": 74}
OBJECTS |= {"MARCUL": 82, "MIPARE": 83, "OBSTRN": 86, "OFSPLF": 87, "OSPARE": 88, "SBDARE": 121, "SLCONS": 122}
ATTRIBUTES = {"CATWRK": 71, "DRVAL1": 87, "DRVAL2": 88, "ORIENT": 117, "RESTRN": 131, "VALSOU": 179}
ATTRIBUTES |= {"CATOBS": 42, "CATPRA": 48, "CATREA": 56, "OBJNAM": 116, "STATUS": 149}
ATTRIBUTES |= {"DATEND": 85, "DATSTA": 86, "PEREND": 118, "PERSTA": 119}
FIELDS = {
    "0001": ("", "(b12)"),
    "DSID": (
        "RCNM!RCID!EXPP!INTU!DSNM!EDTN!UPDN!UADT!ISDT!STED!PRSP!PSDN!PRED!PROF!AGEN!COMT",
        "(b11,b14,2b11,3A,2A(8),R(4),b11,2A,b11,b12,A)",
    ),
    "DSSI": ("DSTR!AALL!NALL", "(3b11)"),
    "DSPM": ("RCNM!RCID!COMF!SOMF", "(b11,3b14)"),
    "VRID": ("RCNM!RCID!RVER!RUIN", "(b11,b14,b12,b11)"),
    "VRPT": ("*NAME!ORNT!USAG!TOPI!MASK", "(B(40),4b11)"),
    "SG2D": ("*YCOO!XCOO", "(2b24)"),
    "SG3D": ("*YCOO!XCOO!VE3D", "(3b24)"),
    "FRID": ("RCNM!RCID!PRIM!GRUP!OBJL!RVER!RUIN", "(b11,b14,2b11,2b12,b11)"),
    "ATTF": ("*ATTL!ATVL", "(b12,A)"),
    "FSPT": ("*NAME!ORNT!USAG!MASK", "(B(40),3b11)"),
}


def cell(*objects, **header):
    """Each object is (class, points in miles, attributes). One point is a point, and a closed line an area."""
    spatial, features = [], []
    for number, (acronym, points, attributes) in enumerate(objects, 1):
        positions = [struct.pack("<ii", round(lat * 1e7), round(lon * 1e7)) for lon, lat in places(points)]
        if acronym == "SOUNDG":
            depths = (struct.pack("<i", round(10 * depth)) for depth in attributes["depths"])
            soundings = b"".join(position + depth for position, depth in zip(positions, depths, strict=True))
            spatial.append({"VRID": _vector(ISOLATED_NODE, number), "SG3D": soundings})
        elif len(points) == 1:
            spatial.append({"VRID": _vector(ISOLATED_NODE, number), "SG2D": positions[0]})
        else:
            spatial += _edge(number, positions)
        primitive = 1 if acronym == "SOUNDG" or len(points) == 1 else 3 if points[0] == points[-1] else 2
        fields = {"FRID": struct.pack("<BIBBHHB", FEATURE, number, primitive, 2, OBJECTS[acronym], 1, INSERT)}
        values = {ATTRIBUTES[key]: str(value).encode() for key, value in attributes.items() if key in ATTRIBUTES}
        if values:
            fields["ATTF"] = b"".join(struct.pack("<H", code) + value + END_OF_UNIT for code, value in values.items())
        pointer = struct.pack("<BIBBB", ISOLATED_NODE if primitive == 1 else EDGE, number, 1, 1, NULL)
        features.append(fields | {"FSPT": pointer})
    return _file(1, [{"DSPM": struct.pack("<BIII", 20, 1, 10**7, 10)}, *spatial, *features], **header)


def update_deleting(number, acronym, update=1, **header):
    deletion = {"FRID": struct.pack("<BIBBHHB", FEATURE, number, 1, 2, OBJECTS[acronym], 2, DELETE)}
    return _file(2, [deletion], update=update, **header)


def cancellation(update, **header):
    return _file(2, [], edition=0, update=update, **header)


def _vector(kind, number):
    return struct.pack("<BIHB", kind, number, 1, INSERT)


def _edge(number, positions):
    ends = {2 * number: positions[0], 2 * number + 1: positions[-1]}
    nodes = [{"VRID": _vector(CONNECTED_NODE, node), "SG2D": position} for node, position in ends.items()]
    pointers = [struct.pack("<BIBBBB", CONNECTED_NODE, node, NULL, NULL, k, NULL) for k, node in enumerate(ends, 1)]
    between = {"SG2D": b"".join(positions[1:-1])} if len(positions) > 2 else {}
    return [*nodes, {"VRID": _vector(EDGE, number), "VRPT": b"".join(pointers), **between}]


def _file(purpose, records, name="TEST", edition=1, update=0, issued="20200101"):
    """`purpose` is 1 for a base cell and 2 for an update."""
    fields = [f"{name}.{update:03}", edition, update, f"20200101{issued}03.1\1", "2.0", "\1\0\0", ""]
    names = END_OF_UNIT.join(str(field).encode() for field in fields)
    identity = {"DSID": struct.pack("<BIBB", 10, 1, purpose, 5) + names, "DSSI": bytes([2, 1, 1])}
    tree = {"0000": b"0000;&   " + END_OF_UNIT + b"0001DSIDDSIDDSSI0001DSPM0001VRID0001FRID"}
    described = tree | {
        tag: (b"2600;&   " if labels.startswith("*") else b"1600;&   " if labels else b"0500;&   ")
        + END_OF_UNIT.join([tag.encode(), labels.encode(), formats.encode()])
        for tag, (labels, formats) in FIELDS.items()
    }
    data = [{"0001": struct.pack("<H", k), **fields} for k, fields in enumerate([identity, *records], 1)]
    return _record(b"3LE1 09", b" ! ", described) + b"".join(_record(b" D     ", b"   ", fields) for fields in data)


def _record(kind, character_set, fields):
    directory = body = b""
    for tag, content in fields.items():
        directory += b"%s%03d%04d" % (tag.encode(), len(content) + 1, len(body))
        body += content + END_OF_FIELD
    start = 24 + len(directory) + 1
    return b"%05d%s%05d%s3404" % (start + len(body), kind, start, character_set) + directory + END_OF_FIELD + body
