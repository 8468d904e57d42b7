# SPDX-License-Identifier: GPL-2.0-or-later
"""Calls, and the slots of circuits that carry them."""
import itertools
import json
import re
from collections import Counter

import pytest

from harness import (AP, DEMO, ROOT, air, assert_mistake, counters, guest, mac,
                     measure, stations, tshark, tutti)
from he_air import ppdus

VOICE = ROOT / "scenarios" / "voice.ini"
HANDOFF = ROOT / "scenarios" / "handoff.ini"
PARTNER = "02:00:00:00:02:00"
TALKING = "traffic.activity=1"
FEW = ["stations.count=4", TALKING]
SLOTS_PER_S = 50


def calls(script, *settings, **where):
    return guest(script, *settings, scenario=VOICE, **where)


def assert_good(got):
    assert got["loss"] < 0.01 and got["delay_ms_p99"] < 30


def assert_on_circuits(got):
    """Of calls that talk all the time."""
    assert_good(got)
    for station in got["stations"]:
        assert station["ppdus"]["slots"] >= 0.95 * station["packets"]["sent"]


def states(text):
    return Counter(call["state"] for call in stations(text).values())


def growth(said, before, after):
    before, after = counters(said[before]), counters(said[after])
    return {key: after[key] - before[key] for key in after}


@pytest.mark.parametrize("direction", ["down", "up"])
def test_calls_talk_and_pause_in_the_voice_category(tmp_path, direction):
    got = measure("traffic.kind=voice", "traffic.seconds=60", "ap.width=20",
                  "traffic.activity=0.3", "ap.security=open",
                  f"traffic.direction={direction}", out=tmp_path)
    sent = tshark(tmp_path, "udp && wlan.fc.retry == 0", "wlan.qos.tid",
                  "udp.length", "udp.dstport")
    assert {(tid, int(octets) - 8) for tid, octets, _ in sent} == {
        ("6", 160), ("6", 15)}
    sizes = Counter(int(octets) - 8 for _, octets, _ in sent)
    assert sizes[160] + 8 * sizes[15] == pytest.approx(4 * 61 * 50, rel=0.03)
    # Some 36 spurts: the bounds are about three standard deviations.
    assert 0.15 < sizes[160] / (4 * 61 * 50) < 0.45
    spurts = sum(octets == "168" for port in range(9001, 9005)
                 for octets, _ in itertools.groupby(
                     each[1] for each in sent if each[2] == str(port)))
    assert 22 < spurts < 58
    assert got["packets"]["sent"] == got["packets"]["received"] > 3000
    assert got["loss"] == 0 and got["stations"][0]["rtt_ms_p50"] is None


def test_loss_is_what_was_sent_and_never_came():
    got = json.loads(guest("""
        (sleep 1.5; ip -n sta1 addr flush dev sta1) &
        say got; traffic 1
        """, "traffic.kind=voice", *FEW)["got"])
    assert [each["packets"]["sent"] for each in got["stations"]] == [50] * 4
    cut, *others = (each["loss"] for each in got["stations"])
    assert cut == pytest.approx(0.5, abs=0.1) and others == [0] * 3
    assert got["loss"] == pytest.approx(cut / 4)


def test_aligned_calls_wait_for_each_other():
    said = guest("""
        say spread; traffic 1
        say aligned; traffic 1 --set traffic.phases=aligned
        """, "traffic.kind=voice", *FEW)
    spread, aligned = (json.loads(said[name])["delay_ms_p50"] for name in said)
    assert aligned > 1.5 * spread


@pytest.fixture(scope="module")
def sixteen(tmp_path_factory):
    """Every measurement has the same talk spurts."""
    out = tmp_path_factory.mktemp("sixteen")
    return out, calls(f"""
        say tones; traffic 5
        say talking; traffic 1 --set {TALKING}
        say active; vendor circuits; say table; tutti ctl ap0 circuits
        say own; on 1 tutti ctl sta1 circuits
        sleep 0.5; say silent; vendor circuits
        sleep 2; say released; vendor circuits
        say before; vendor stats; sleep 1; say after; vendor stats
        vendor set circuit_cover=walsh >/dev/null; say walsh; traffic 5
        vendor set circuits=off >/dev/null; say off; traffic 5
        say talking_off; traffic 1 --set {TALKING}
        """, out=out)


def results(fixture, *names):
    return [json.loads(fixture[1][name]) for name in names]


@pytest.mark.parametrize("cover", ["tones", "walsh"])
def test_sixteen_calls_take_a_third_of_the_airtime(sixteen, cover):
    on, off = results(sixteen, cover, "off")
    assert off["ppdus"]["slots"] == 0 and off["loss"] == 0
    assert on["packets"]["sent"] == pytest.approx(off["packets"]["sent"], 0.01)
    assert_good(on)
    assert on["airtime_used"] <= off["airtime_used"] / 3


def test_silence_lowers_the_airtime():
    """For long enough that the first seconds' ARP and IPv6 count little."""
    pausing, talking = (measure("traffic.seconds=20", *more, scenario=VOICE)
                        for more in ([], [TALKING]))
    assert_good(pausing)
    assert_on_circuits(talking)
    assert pausing["airtime_used"] < 0.9 * talking["airtime_used"]


def test_calls_fall_silent_and_are_released_when_their_flows_end(sixteen):
    said = sixteen[1]
    assert states(said["active"]).total() == 16
    assert states(said["silent"]) == {"silent": 16}
    assert not states(said["released"])
    assert growth(said, "before", "after")["slots"] == 0


def test_ctl_shows_calls_as_a_table(sixteen):
    for name, lines in ("table", 16), ("own", 1):
        head, *body = sixteen[1][name].split("\n\n")[-1].splitlines()
        assert head.split()[:5] == ["station", "state", "circuit", "units",
                                    "mcs"]
        assert len(body) == lines


def test_tshark_finds_nothing_malformed(sixteen):
    out, _ = sixteen
    assert not tshark(out, "_ws.malformed || wlan.fcs.status == 0 || "
                      "_ws.expert.severity == error")
    # Radiotap's time is that of the data field.
    starts = {str(int(row["start_us"]) + 44) for row in air(out, "slot")}
    assert sum(start in starts for start, in tshark(
        out, "wlan.qos.tid == 6", "radiotap.mactime")) > 5000


def test_the_page_and_top_show_slots(tmp_path):
    said = calls("""
        traffic 1 >/dev/null & sleep 1; say ap; tutti ctl ap0 top -n 1 -i 0.4
        say station; on 1 tutti ctl sta1 top -n 1 -i 0.4; wait
        """, *FEW, out=tmp_path)
    assert re.search(r"(4[789]|5[0-2]) slots/s with 4.0 voice", said["ap"])
    assert re.search(r"(4[789]|5[0-2]) slots/s heard", said["station"])
    page = (tmp_path / "report.html").read_text()
    got = json.loads((tmp_path / "results.json").read_text())
    assert_on_circuits(got)
    assert f"<dt>Slots</dt><dd>{got['ppdus']['slots']} " in page
    assert f"<dt>Lost</dt><dd>{100 * got['loss']:.2f} " in page


def test_a_bulk_flow_gets_the_freed_airtime(sixteen):
    said = calls("""
        say on; traffic 1.5; vendor set circuits=off >/dev/null
        say off; traffic 1.5
        """, "stations.bulk.count=1", TALKING)
    on, off = (json.loads(said[name]) for name in ("on", "off"))
    with_slots, without = results(sixteen, "talking", "talking_off")
    freed = without["airtime_used"] - with_slots["airtime_used"]
    assert_good(on)
    assert off["stations"][16]["mbps"] > 100 and freed > 0.03
    assert (on["stations"][16]["mbps"] >=
            (1 + 0.8 * freed) * off["stations"][16]["mbps"])


@pytest.mark.parametrize("hopping", ["off", "on"])
def test_every_cover_carries_calls(tmp_path, hopping):
    said = calls("""
        say tones; traffic 1
        for chips in 16 32 64 128; do
            vendor set circuit_cover=walsh walsh_chips=$chips >/dev/null
            say walsh$chips; traffic 1
        done
        """, *FEW, f"ap.circuit_hopping={hopping}", out=tmp_path)
    used = Counter(name for row in air(tmp_path, "slot")
                   for name in row["extension"].split(","))
    for cover, text in said.items():
        assert_on_circuits(json.loads(text))
        assert used[cover] > 4 * SLOTS_PER_S
    assert len(said) == 5


@pytest.mark.parametrize("setting", [
    "ap.security=open", "ap.security=wpa3", "ap.width=20", "ap.width=160",
    "ap.standard=he", "stations.antennas=2"])
def test_other_stations_carry_calls(setting):
    assert_on_circuits(measure(*FEW, setting, "traffic.seconds=1",
                               scenario=VOICE))


def test_calls_without_a_circuit_go_on_as_ordinary_frames():
    got = measure("stations.count=8", TALKING, "ap.max_circuits=4",
                  "traffic.seconds=2", scenario=VOICE)
    left = [each for each in got["stations"] if not each["ppdus"]["slots"]]
    assert len(left) == 4
    assert all(each["loss"] == 0 and each["ppdus"]["su"] +
               each["ppdus"]["mu"] >= 100 for each in left)
    assert_on_circuits({**got, "stations": [
        each for each in got["stations"] if each not in left]})


def test_other_traffic_rides_in_slots():
    said = calls("""
        load; sleep 1
        try() {
            say before_$1; vendor stats
            say $1; peer_on 1 print_numbers 59 & sleep 0.2
            peer drip_numbers $2 $3 60; wait $!
            say after_$1; vendor stats
        }
        try video 192.0.2.2 0x88
        try best_effort 192.0.2.2 0
        try broadcast 192.0.2.255 0
        quiet
        """, *FEW)
    # Best effort waits only in the last quarter of the time between slots.
    for name, least, most in (("video", 58, 70), ("best_effort", 8, 30),
                              ("broadcast", 58, 70)):
        assert said[name].split() == [str(number) for number in range(60)]
        assert least <= growth(said, f"before_{name}",
                               f"after_{name}")["slot_packets"] <= most, name


def test_a_station_without_extensions_is_never_in_a_slot(tmp_path):
    said = calls("say got; traffic 1; say stations; vendor stations", *FEW,
                 "stations.weak.count=1", "stations.weak.snr=25",
                 "stations.weak.extensions=off", out=tmp_path)
    got = json.loads(said["got"])
    assert got["stations"].pop()["loss"] == 0
    assert_on_circuits(got)
    assert mac(5) not in {row["to"] for row in air(tmp_path, "slot")}
    assert {address for address, known in stations(said["stations"]).items()
            if "circuits" in known["extensions"]} == set(map(mac, range(1, 5)))


@pytest.mark.parametrize("cover", ["tones", "walsh"])
def test_power_control_carries_a_weak_station(cover):
    said = calls("""
        say on; traffic 4; vendor set circuit_power=off >/dev/null
        say off; traffic 1
        """, "stations.count=7", "stations.weak.count=1", TALKING,
                 f"ap.circuit_cover={cover}")
    on, off = (json.loads(said[name]) for name in ("on", "off"))
    assert_on_circuits(on)
    assert on["stations"][7]["loss"] < 0.01 < off["stations"][7]["loss"]


@pytest.mark.parametrize("lost_ms", [40, 100])
def test_calls_recover_within_five_slots_from_a_lost_change(tmp_path, lost_ms):
    """Each pause silences one call and moves another into its gap."""
    said = calls(f"""
        peer pause_calls 4 6 tutti fault lose kind=slot ms={lost_ms}
        say stats; vendor stats
        """, "stations.count=5", out=tmp_path)
    slots = ppdus(tmp_path, "slot")
    heard = [any(row["received"] == "1" for row in slot) for slot in slots]
    # The last circuit is the packets', where the fifth station's video is.
    served = [len({row["to"] for row in slot[:-1] if row["received"] == "1"} -
                  {"-"}) for slot in slots]
    returns = [n for n in range(SLOTS_PER_S // 2, len(slots) - 8)
               if heard[n] and not heard[n - 1]]
    assert len(returns) == 6
    for n in returns:
        assert min(served[n + 4:n + 8]) == 3, served[n - 8:n + 8]
    assert counters(said["stats"])["circuit_changes"] >= 4 + 3 * 6
    # A change was hit, if the control circuit has to repeat it. That is
    # longer than a shared circuit, and shorter than any broadcast frame.
    assert any(row["mcs"] == "0" and 8 < int(row["octets"]) <= 24
               for n in returns for row in slots[n])


def test_combining_two_aps_beats_either_alone(tmp_path):
    said = guest("""
        say partner; vendor circuits; say got; traffic 6; say ap; vendor stats
        for n in 1 2 3 4; do
            say $n; echo stats |
                on $n iw dev sta$n vendor recvbin 0x027475 0x1 -
        done
        """, scenario=HANDOFF, out=tmp_path)
    on = json.loads(said["got"])
    off = measure("ap.handoff=off", "traffic.seconds=6", scenario=HANDOFF)
    assert f"partner={PARTNER}" in said["partner"]
    assert {row["from"] for row in air(tmp_path, "echo")} == {PARTNER}
    beacons = air(tmp_path, "beacon")
    assert {row["from"] for row in beacons} == {AP, PARTNER}
    assert sum(row["collided"] == "1" for row in beacons) < len(beacons) / 10
    assert off["loss"] > 0.01 and on["loss"] < off["loss"] / 2

    total = sum((Counter(counters(said[n])) for n in "1234"), Counter())
    sent = counters(said["ap"])["circuit_packets"]
    for one_ap in "circuit_alone", "circuit_echo":
        assert 0.5 < total[one_ap] / sent < 1 - on["loss"]
    # Choosing the better of the two would have lost these.
    assert total["circuit_combined"] > 0.002 * total["circuit_alone"]


def test_bad_circuits_lines_are_refused():
    lines = ["circuits now", "circuits partner", "circuits partner 02:00",
             f"circuits partner {AP}", f"circuits partner {mac(1)}",
             f"circuits partner none {PARTNER}", "circuits from=x",
             "set circuits=maybe", "set walsh_chips=8", "set max_circuits=0",
             "set max_circuits=61", "set circuit_cover=gold"]
    said = guest("\n".join(
        ["say before; vendor get; vendor circuits",
         *(f"say '{line}'; tutti ctl ap0 {line} 2>&1 || echo status $?"
           for line in lines),
         "say after; vendor get; vendor circuits"]),
        "stations.count=1", "stations.snr=30", scenario=HANDOFF)
    for line in lines:
        assert said[line].splitlines()[1:] == ["status 2"], line
    assert said["before"] == said["after"]


@pytest.mark.parametrize("setting, word", [
    ("traffic.activity=0", "0.01 to 1"), ("traffic.phases=random", "aligned"),
    ("stations.traffic=video", "voice"), ("stations.snr2=90", "-10 to 80"),
    ("ap.handoff=soft", "off or on")])
def test_bad_scenarios_are_refused(setting, word):
    assert_mistake(tutti("run", DEMO, "--set", setting), word)


def test_calls_outlive_resets_and_a_leaving_station_until_the_unloading():
    said = guest("""
        load; sleep 1
        for radio in 0 1; do
            tutti fault hang radio=$radio; sleep 2
            say before$radio; vendor stats; say heard$radio
            on 1 tutti ctl sta1 circuits; sleep 0.5
            say after$radio; vendor stats
        done
        on 2 wpa_cli -i sta2 disconnect >/dev/null; sleep 0.5
        say left; vendor circuits
        rmmod tutti; quiet
        """, "stations.snr=20", "stations.snr2=20", scenario=HANDOFF)
    for radio in 0, 1:
        grown = growth(said, f"before{radio}", f"after{radio}")
        assert grown["circuit_packets"] > 90
        assert "active" in said[f"heard{radio}"]
    assert counters(said["after1"])["resets"] == 1
    assert set(stations(said["left"])) == {mac(1), mac(3), mac(4)}


@pytest.mark.parametrize("cover", ["tones", "walsh"])
def test_calls_through_samples(cover):
    assert_on_circuits(measure(*FEW, "ap.width=20", "air.phy=waveform",
                               f"ap.circuit_cover={cover}",
                               "traffic.seconds=1", scenario=VOICE))
