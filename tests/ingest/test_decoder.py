import pytest
from pyais import decode

from ingest.decoder import LineDecoder
from ingest.formats.fragments import MAX_PENDING
from ingest.lines import MAX_LINE_BYTES, LineSplitter
from ingest.reports import NavStatus
from ingest.tally import Cause, Tally
from tests.ingest.sentences import (
    ALFA,
    ALFA_1,
    ALFA_2,
    BRAVO_1,
    BRAVO_2,
    NOON,
    G,
    decoded,
    encoded,
    position,
    rejects,
    summed,
    tags,
)


def motion(report):
    return report.lat, report.lon, report.sog_kn, report.cog_deg, report.heading_deg, report.turn_deg_min


def voyages(reports):
    return [(report.name, report.destination) for report in reports]


def test_a_position_is_read_in_full():
    [report] = decoded(G)
    assert (report.mmsi, report.time, report.status, report.second) == (ALFA, None, NavStatus.UNDER_WAY, 10)
    assert motion(report) == (51.0, 1.5, 12.0, 45.0, 45, 0.0)


@pytest.mark.parametrize("kind", [1, 2, 3, 18, 19])
@pytest.mark.parametrize(("lat", "lon"), [(-33.85, 151.25), (48.25, -123.5), (-89.5, -179.75)])
def test_every_kind_of_position_is_read_in_every_quarter_of_the_globe(kind, lat, lon):
    report = decoded(position(type=kind, lat=lat, lon=lon, speed=102.2, course=359.9, heading=359, second=59))[0]
    assert motion(report) == (lat, lon, 102.2, 359.9, 359, None)
    assert (report.class_b, report.second) == (kind > 3, 59)


def test_the_rate_of_turn_is_in_degrees_a_minute_with_port_negative():
    line = position(turn=-20)
    assert decoded(line)[0].turn_deg_min == pytest.approx(decode(line).turn, abs=0.5) == -20


def test_class_b_sends_her_name_and_her_size_apart():
    size = {"ship_type": 36, "to_bow": 8, "to_stern": 4, "to_port": 1, "to_starboard": 3}
    name, hull = decoded(
        *encoded(type=24, partno=0, mmsi=ALFA, shipname="SY"), *encoded(type=24, partno=1, mmsi=ALFA, **size)
    )
    assert (name.name, name.length_m) == ("SY", None)
    assert (hull.name, hull.length_m, hull.beam_m, hull.ship_type) == (None, 12, 4, 36)


def test_an_extended_class_b_report_gives_both_position_and_particulars():
    _, static = decoded(position(type=19, shipname="SY", to_bow=8, to_stern=4))
    assert (static.name, static.length_m) == ("SY", 12)


@pytest.mark.parametrize("end", [b"\r\n", b"\n", b"\r"])
def test_a_message_cut_between_reads_at_any_byte_comes_out_once(end):
    stream = ALFA_1.encode() + end + ALFA_2.encode() + end
    for cut in range(len(stream) + 1):
        splitter = LineSplitter()
        lines = splitter.feed(stream[:cut]) + splitter.feed(stream[cut:])
        [report] = decoded(*(line.decode() for line in lines))
        assert (report.name, report.destination, report.length_m, report.beam_m) == ("TEST ALFA", "PORT ALFA", 180, 25)


def test_a_fragment_does_not_wait_a_minute_for_a_stranger():
    decoder = LineDecoder(Tally())
    assert not decoder.decode(ALFA_1.encode(), arrival=0)
    assert not decoder.decode(BRAVO_2.encode(), arrival=60)
    assert not decoded(tags(f"c:{NOON}") + ALFA_1, tags(f"c:{NOON + 60}") + BRAVO_2)


def test_in_a_log_with_no_times_a_fragment_does_not_wait_for_ever():
    assert len(decoded(ALFA_1, *[G] * 600, BRAVO_2)) == 600


def test_an_orphan_second_half_is_not_spliced_into_the_next_message():
    assert voyages(decoded(BRAVO_2, ALFA_1, ALFA_2)) == [("TEST ALFA", "PORT ALFA")]
    assert rejects(BRAVO_2, ALFA_1, ALFA_2) == {Cause.LONE_FRAGMENT: 1}


@pytest.mark.parametrize(
    "heard",
    [
        lambda station, part, line: tags(f"s:rx{station}") + line,
        lambda station, part, line: tags(f"g:{part}-2-{station}") + line,
        lambda station, part, line: f"{line},r00{station},{NOON}",
    ],
    ids=["station tag", "group", "USCG station"],
)
def test_two_receivers_may_use_the_same_sequence_id(heard):
    lines = heard(1, 1, ALFA_1), heard(2, 1, BRAVO_1), heard(1, 2, ALFA_2), heard(2, 2, BRAVO_2)
    assert voyages(decoded(*lines)) == [("TEST ALFA", "PORT ALFA"), ("TEST BRAVO", "SOMEWHERE ELSE BRAVO")]


def test_pending_fragments_are_bounded_and_those_given_up_are_counted():
    decoder = LineDecoder(tally := Tally())
    for station in range(MAX_PENDING + 7):
        decoder.decode((tags(f"s:{station}") + ALFA_1).encode())
    assert tally.rejects == {Cause.LONE_FRAGMENT: 7}


def test_malformed_lines_are_counted_and_the_stream_goes_on():
    lines = "!AIVDM,0,1,,A,12vg20@01p06oM0M;c@1hQJD0000,0*41", "!AIVDM,1,1,,A,,0*26", G
    assert len(decoded(*lines)) == 1
    assert rejects(*lines) == {Cause.MALFORMED: 1, Cause.EMPTY_PAYLOAD: 1}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("!AIVDM,1,1,,A,12vg20@01p06oM0MhC01hQJD0000,0*40", Cause.BAD_CHECKSUM),
        (G[:-3], Cause.MALFORMED),
        ("!AIVDM,1,1,,A,12vg20@01p06oM0M;,0*65", Cause.WRONG_LENGTH),
        ("!" + summed(f"AIVDM,1,1,,A,{G.split(',')[5] * 2},0"), Cause.WRONG_LENGTH),
        ("!" + summed("AIVDM,1,1,,A," + ALFA_1.split(",")[5] + ",0"), Cause.WRONG_LENGTH),
        ("!AIVDM,1,1,,A,100000001p06oM0NDrh1hQJD0000,0*64", Cause.NO_MMSI),
        ("x" * MAX_LINE_BYTES + G, Cause.TOO_LONG),
        ('{"a":' * 5000, Cause.BAD_JSON),
        ("hello", Cause.UNRECOGNISED),
    ],
    ids=lambda value: value[:24],
)
def test_a_damaged_line_gives_no_report_and_is_counted_by_its_cause(line, cause):
    assert decoded(line) == []
    assert rejects(line) == {cause: 1}


def test_payloads_that_real_equipment_pads_are_read():
    padded = "!AIVDM,1,1,,A,12vg20@01p06oM0M;c@1hQJD0000000000,0*40", "!AIVDM,1,1,,A,H2vg20Q@E=B0985Ht0000000000,0*5C"
    moving, named, voyage = decoded(*padded, ALFA_1, "!AIVDM,2,2,3,A,00000000000,0*25")
    assert (moving.lat, named.name, voyage.name) == (51.0, "TEST BRAVO", "TEST ALFA")


def test_not_available_is_never_a_number():
    nothing, coarse = decoded("!AIVDM,1,1,,A,12vg20OP?w<tSF0l4Q@>4?wp0000,0*77", "!AIVDM,1,1,,A,Kjvg20@03Q3g4Owt,0*2A")
    assert (*motion(nothing), nothing.status, nothing.second) == (None,) * 8
    assert motion(coarse) == (51.0, 1.5, None, None, None, None)


def test_values_out_of_range_are_unknown_and_a_turn_with_no_rate_keeps_its_side():
    [report] = decoded("!AIVDM,1,1,,A,12vg20@Oip06oM0nG0@?`>@D0000,0*08")
    assert motion(report) == (None, None, 12.0, None, None, None)
    assert report.turn_side == 1


def test_an_encoder_that_fills_gaps_with_zero_puts_no_ship_at_0_n_0_e():
    [report] = decoded(*encoded(type=1, mmsi=ALFA))
    assert (report.lat, report.lon) == (None, None)


def test_a_heading_of_north_is_a_heading():
    assert decoded(position(course=0, heading=0))[0].heading_deg == 0


@pytest.mark.parametrize("talker", ["AIVDO", "BSVDM", "ABVDM", "B2VDM", "--VDM"])
def test_any_talker_is_heard(talker):
    assert decoded("!" + summed(talker + G[6:-3])) == decoded(G)


def test_a_field_added_by_gofree_is_passed_over():
    assert decoded("!" + summed(G[1:-3] + ",0")) == decoded(G)


def test_two_sentences_run_together_are_both_read():
    assert len(decoded(G + G)) == 2


@pytest.mark.parametrize(
    ("lines", "seconds"),
    [
        ([tags(f"c:{NOON}") + G], 0),
        ([tags(f"s:2000001,c:{NOON}250,t:{NOON + 70}") + G], 0.25),
        ([tags(f"c:{NOON}"), G], 0),
        ([tags(f"g:1-2-7,c:{NOON}") + ALFA_1, tags("g:2-2-7") + ALFA_2], 0),
        ([f"\\g:{part}-2-9999,{summed(f'c:{NOON}')}\\{line}" for part, line in ((1, ALFA_1), (2, ALFA_2))], 0),
        ([f"{G},x259906,s28320,d-098,T33.71033565,r003669973,{NOON}"], 0),
        ([f"{NOON}.938 {G}"], 0.938),
        ([f"{G},{NOON}"], 0),
        ([f"2024-05-01T12:00:00Z {G}"], 0),
        ([f"[2024-05-01 14:00:00.5+02:00] {G}"], 0.5),
        ([f"{G};2024-05-01 12:00:00"], 0),
        ([f"1 May 2024 12:00:00\t{G}"], 0),
        (["$" + summed("PGHP,1,2024,5,1,12,0,0,390,219,,2190067,1,40"), G], 0.39),
        ([f"{NOON}151;N;{G}"], 0.151),
        (["timestamp,type,id,message", f'2024-05-01T12:00:00.000Z,AIS,,"{G}"'], 0),
        ([f"{G} ( MSG: 1, REPEAT: 0, MMSI: {ALFA}, signalpower: -44.0, ppm: 0, timestamp: 20240501120000)"], 0),
    ],
)
def test_the_time_is_found_wherever_a_logger_puts_it(lines, seconds):
    [report] = decoded(*lines)
    assert report.time == pytest.approx(NOON + seconds, abs=1e-4)
    assert not rejects(*lines)


def test_a_damaged_tag_block_gives_no_time_but_its_sentence_is_read():
    line = tags(f"c:{NOON}").replace("c:17", "c:18") + G
    assert decoded(line) == decoded(G)
    assert rejects(line) == {Cause.BAD_TAG_BLOCK: 1}
