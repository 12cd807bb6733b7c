import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.sentences import ais, base_station, checked, position_line, rmc, tagged

from aisman_ros.formats.nmea.decoder import NmeaDecoder
from aisman_ros.formats.nmea.fragments import MOST_PENDING
from aisman_ros.formats.nmea.stamps import stamp_in
from aisman_ros.formats.nmea.tag import with_time

REPORT = position_line()
PAYLOAD = REPORT.split(",")[5]
HEADING = checked("HEHDT,12.5,T")
ALFA, BRAVO = (ais(5, sequence=1, mmsi=n, shipname=name, draught=n) for n, name in ((1, "ALFA"), (2, "BRAVO")))


def vdm(fields):
    return checked(f"AIVDM,{fields}", "!")


def decode(*lines, **options):
    decoder = NmeaDecoder(**options)
    events = [event for line in lines for event in decoder.decode(line, 5.0)]
    decoder.finish()
    assert decoder.read == len(lines)
    return events, dict(decoder.rejected)


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        (REPORT.replace("1,1,", "1,2,"), "bad_checksum"),
        (HEADING[:-1], "bad_checksum"),
        (HEADING[:-2], "bad_checksum"),
        (REPORT[:-3], "no_checksum"),
        (REPORT[9:], "not_nmea"),
        ("\x00\xfe☃", "not_nmea"),
        (checked("GPTXT," + "A" * 2000), "too_long"),
        (HEADING + REPORT, "run_together"),
        (tagged("c:1700000000", REPORT).replace("17", "18", 1), "bad_tag_block"),
        (vdm(f"0,1,,A,{PAYLOAD},0"), "bad_fragment_number"),
        (vdm(f"2,3,1,A,{PAYLOAD},0"), "bad_fragment_number"),
        (vdm(f",,,A,{PAYLOAD},0"), "bad_fragment_number"),
        (vdm("1,1,,A"), "bad_field"),
        (vdm("1,1,,A,,0"), "bad_payload"),
        (vdm(f"1,1,,A,{PAYLOAD[:20]},0"), "bad_payload"),
        (vdm(f"1,1,,A,{PAYLOAD[:-1]}z,0"), "bad_payload"),
        (ALFA[0], "missing_fragment"),
        (ALFA[1], "missing_fragment"),
    ],
)
def test_a_corrupt_line_is_counted_and_skipped(line, reason):
    assert decode(line, REPORT) == (decode(REPORT)[0], {reason: 1})


@pytest.mark.parametrize(
    "line",
    [
        vdm(f"1,1,,,{PAYLOAD},0"),
        vdm(f"1,1,3,,{PAYLOAD},0,0"),
        checked(f"BSVDM,1,1,,2,{PAYLOAD},", "!"),
        f"\xff\x00{REPORT},r003669945,1241544035\r\n",
        f"\\s:x\\{REPORT}",
    ],
)
def test_sound_oddities_are_read(line):
    assert decode(line) == decode(REPORT)


def test_a_checksum_may_be_lower_case_or_lack_its_zero():
    events, rejected = decode("$IIRSA,28,A,,*b", "$IIRSA,-16,A,,*2b")
    assert (len(events), rejected) == (2, {})


def test_a_talker_may_send_no_checksums_but_not_only_sometimes():
    bare = HEADING[:-3]
    assert decode(bare) == decode(HEADING)
    assert decode(HEADING, bare)[1] == {"no_checksum": 1}
    assert decode(with_time(HEADING, 1.0, "new gyro"), with_time(bare, 1.0, "old gyro"))[1] == {}
    assert decode(bare[:-4]) == ([], {"bad_field": 1})


@pytest.mark.parametrize(
    "relabelled",
    [
        lambda line, ship: with_time(line, 5.0, f"port{ship}"),
        lambda line, ship: with_time(tagged(f"s:station{ship}", line), 5.0, "port"),
        lambda line, ship: tagged(f"g:{line[9]}-2-{ship}" + ",s:x" * (line[9] == "1"), line),
        lambda line, ship: checked(line[1:-3].replace("AI", ("AI", "AB")[ship], 1), "!"),
        lambda line, ship: checked(line[1:-3].replace(",1,A,", f",{ship},A,"), "!"),
        lambda line, ship: checked(line[1:-3].replace(",1,A,", f",1,{'AB'[ship]},"), "!"),
    ],
)
def test_interleaved_fragments_are_kept_apart(relabelled):
    lines = [relabelled(message[part], ship) for part in (0, 1) for ship, message in enumerate((ALFA, BRAVO))]
    assert decode(*lines) == decode(*ALFA, *BRAVO)


def test_a_lost_fragment_costs_one_message_only():
    assert decode(ALFA[0], *BRAVO) == (decode(*BRAVO)[0], {"missing_fragment": 1})


def test_an_empty_fragment_adds_nothing():
    whole = "".join(line.split(",")[5] for line in ALFA)
    assert decode(vdm(f"2,1,1,A,{whole},0"), vdm("2,2,1,A,,2")) == decode(*ALFA)


def test_a_fragment_does_not_wait_for_ever():
    assert decode(with_time(ALFA[0], 1.0), with_time(BRAVO[1], 60.0)) == ([], {"missing_fragment": 2})


def test_pending_fragments_are_limited():
    flood = [tagged(f"s:{number}", ALFA[0]) for number in range(MOST_PENDING + 10)]
    events, rejected = decode(*flood, *BRAVO)
    assert (events[0].name, rejected["too_many_fragments"]) == ("BRAVO", 11)


def test_any_sound_ais_shows_that_the_receiver_lives():
    decoder = NmeaDecoder()
    for time, line in enumerate((position_line(kind="VDO"), base_station(0), HEADING, REPORT[:-1])):
        decoder.decode(line, float(time))
    assert (decoder.last_vdo_time, decoder.last_ais_time) == (0.0, 1.0)


def test_each_half_alone():
    own = position_line(kind="VDO")
    assert decode(REPORT, HEADING, own, targets=False) == decode(HEADING, own)
    assert decode(REPORT, HEADING, own, own_ship=False) == (decode(REPORT, own)[0][:2], {})


def test_the_tag_blocks_time_wins():
    assert decode(tagged("c:1700000000250", HEADING))[0][0].time == 1700000000.25


KINDS = ["HDT", "THS", "HDG", "ROT", "RSA", "RMC", "GGA", "VTG", "VHW", "ZDA", "VDM", "VDO"]
ADDRESSES = ["PGHP", *(f"GP{kind}" for kind in KINDS)]
FIELDS = st.sampled_from(["", "1", "2", "A", "T", "N", "E", "nan", "-1", "1e999", "120000", "9" * 30, "²"]) | st.text()
SOUND = [REPORT, *ALFA, rmc(0), base_station(0), *ais(19), *ais(24), *ais(27)]


@st.composite
def mangled(draw):
    """With a right checksum, so that it gets past the first check."""
    fields = draw(st.sampled_from(SOUND))[1:-3].split(",")
    fields[draw(st.integers(0, len(fields) - 1))] = draw(FIELDS)
    payload = draw(st.sampled_from("12345BCHK")) + draw(st.text("0123456789:;<=>?@AHW`w", min_size=10, max_size=80))
    invented = [draw(st.sampled_from(ADDRESSES)), *draw(st.lists(FIELDS, max_size=14))]
    body = ",".join(draw(st.sampled_from([fields, invented, ["AIVDO", "1", "1", "", "A", payload, "0"]])))
    return checked(body.encode("latin-1", "replace").decode("latin-1"))


@settings(max_examples=200)
@given(st.lists(mangled() | st.text() | st.binary().map(lambda data: data.decode("latin-1")), max_size=4))
def test_no_line_raises(lines):
    decoder = NmeaDecoder()
    for line in lines:
        stamp_in(NmeaDecoder().check(line))
        assert "nan" not in repr([event[:3] for event in decoder.decode(with_time(line, 1.0, line), 1.0)])
        decoder.decode(line, 1.0)
