import gzip

import pytest

from advisor.chart.model import Kind
from advisor.chart.reading import read_chart
from advisor.files.errors import InputError
from tests.chart.drawing import as_osm_geojson, doubts, places, saved, two_lanes

WAYS = [(tags, [{"lat": lat, "lon": lon} for lon, lat in places(points)]) for tags, points in two_lanes()]


def with_geometry():
    return [{"type": "way", "id": k, "tags": tags, "geometry": nodes} for k, (tags, nodes) in enumerate(WAYS, 1)]


def with_nodes():
    elements = []
    for k, (tags, nodes) in enumerate(WAYS, 1):
        elements.append({"type": "way", "id": k, "tags": tags, "nodes": [100 * k + n for n in range(len(nodes))]})
        elements += [{"type": "node", "id": 100 * k + n, **node} for n, node in enumerate(nodes)]
    return elements


def with_a_relation():
    elements = with_geometry()
    zone = elements.pop(2)
    halves = [
        {"type": "way", "role": "outer", "geometry": half} for half in (zone["geometry"][:3], zone["geometry"][2:])
    ]
    return [*elements, {"type": "relation", "id": 9, "tags": zone["tags"], "members": halves}]


def as_xml(elements, more=""):
    def written(element):
        fields = " ".join(f'{key}="{element[key]}"' for key in ("id", "lat", "lon") if key in element)
        inside = [f'<nd ref="{ref}"/>' for ref in element.get("nodes", ())]
        inside += [f'<nd lat="{node["lat"]}" lon="{node["lon"]}"/>' for node in element.get("geometry", ())]
        inside += [f'<tag k="{key}" v="{value}"/>' for key, value in element.get("tags", {}).items()]
        return f"<{element['type']} {fields}>{''.join(inside)}</{element['type']}>\n"

    return f'<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">\n{"".join(map(written, elements))}{more}</osm>'


def with_tags_packed(pack):
    document = as_osm_geojson(two_lanes())
    for feature in document["features"]:
        feature["properties"] = pack(feature["properties"]["seamark:type"])
    return document


@pytest.mark.parametrize(
    "content",
    [
        {"elements": with_geometry()},
        {"elements": with_nodes()},
        {"elements": with_a_relation()},
        as_xml(with_geometry()),
        as_xml(with_nodes()),
        as_xml(with_nodes(), '<way id="7" action="delete"><nd ref="100"/><tag k="natural" v="coastline"/></way>'),
        with_tags_packed(lambda seamark: {"tags": {"seamark:type": seamark}}),
        with_tags_packed(lambda seamark: {"other_tags": f'"seamark:type"=>"{seamark}"'}),
    ],
    ids=["out geom", "out body", "relation", "XML geom", "XML body", "editor", "tags", "ogr2ogr"],
)
def test_every_form_of_an_extract_gives_the_same_chart(tmp_path, content):
    expected = read_chart([saved(tmp_path, as_osm_geojson(two_lanes()))])
    chart = read_chart([saved(tmp_path, content, "chart.txt")])
    assert [(part.kind, part.direction_deg) for part in chart.parts] == [
        (p.kind, p.direction_deg) for p in expected.parts
    ]
    assert all(part.geometry.equals(same.geometry) for part, same in zip(chart.parts, expected.parts, strict=True))
    assert chart.doubts == expected.doubts
    assert "OpenStreetMap contributors" in chart.attribution


@pytest.mark.parametrize(
    ("declared", "encoding"), [("UTF-8", "utf-16"), ("ISO-8859-1", "latin-1"), ("UTF-8", "utf-8-sig")]
)
def test_xml_is_read_in_the_encoding_that_it_is_marked_with(tmp_path, declared, encoding):
    elements = with_geometry()
    elements[0]["tags"] = elements[0]["tags"] | {"name": "Rügen"}
    text = as_xml(elements).replace("UTF-8", declared).replace("\n", "\r\n")
    (tmp_path / "chart.osm.gz").write_bytes(gzip.compress(text.encode(encoding)))
    assert "Rügen" in [part.name for part in read_chart([tmp_path / "chart.osm.gz"]).parts]


def test_a_way_whose_nodes_are_missing_is_named_and_other_seamarks_are_counted(tmp_path):
    pilots = {"type": "node", "id": 1, "lat": 10, "lon": 20, "tags": {"seamark:type": "pilot_boarding"}}
    elements = [element for element in with_nodes() if element["id"] not in (100, 101)]
    chart = read_chart([saved(tmp_path, {"elements": [*elements, pilots]})])
    assert [part.kind for part in chart.parts].count(Kind.LANE) == 1
    assert 'not built, as nodes are missing from the file (end an Overpass query with "out geom;"): way 1' in doubts(
        chart
    )
    assert "1 pilot_boarding" in doubts(chart)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ({"elements": with_geometry(), "remark": "runtime error: Query timed out"}, "did not finish.*timed out"),
        (as_xml(with_nodes(), "<remark>runtime error: out of memory</remark>"), "did not finish.*memory"),
        ({"elements": []}, "holds no lane"),
        ({"elements": [3]}, "not a list of OpenStreetMap nodes"),
        (as_xml(with_nodes())[:300], r"line \d+, column \d+: not XML"),
        ('<!DOCTYPE osm [<!ENTITY a "aaaa">]><osm>&a;</osm>', "line 1: has a DOCTYPE"),
        ("<gpx></gpx>", "XML of <gpx>"),
        ("<osm>" + "<a>" * 100, "nested deeper than the limit"),
        (as_xml(with_nodes()).replace('lat="', 'lat="north '), "way .*is not a position"),
    ],
    ids=range(9),
)
def test_a_bad_extract_is_refused_with_its_cause(tmp_path, content, said):
    with pytest.raises(InputError, match=f"chart.geojson.*{said}"):
        read_chart([saved(tmp_path, content)])
