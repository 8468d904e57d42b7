# SPDX-License-Identifier: GPL-2.0-or-later
"""HE on the air, against what the driver chose; and the extensions' marks."""
import bisect
import json

import pytest

from harness import AP, air, counters, guest, mac, stations, tshark, tutti
from he_air import (MALFORMED, MU, SU, TB, assert_all_among, captured, chosen,
                    events, ppdus, triggers)

HE = ["ap.standard=he", "ap.width=20", "ap.bss_color=17"]
SMALL = ["traffic.octets=200", "traffic.per_second=50"]
UP = "traffic.direction=up"
SIFS_US = 16
# traced NAME COMMAND...
TRACED = """
    cd /sys/kernel/tracing; echo 8192 >buffer_size_kb
    echo tutti:tutti_ppdu tutti:tutti_done >set_event
    traced() {
        sleep 0.1; echo >trace; say "$1 from"; vendor stats
        say "$1"; "${@:2}"; sleep 0.1
        say "$1 until"; vendor stats; say "$1 trace"; cat trace
    }
    """


def during(said, name):
    return range(*(counters(said[f"{name} {end}"])["tsf_us"]
                   for end in ("from", "until")))


def check_downlink(said, name, users):
    """By the signal fields that the driver made, and each user's rate."""
    trace, span = said[f"{name} trace"], during(said, name)
    users = [user for user in users if user.ta == AP and user.start_us in span]
    fields = {SU: "color gi_ns ltf beam_change mcs nsts tones".split(),
              MU: "color gi_ns ltf".split()}

    def key(ppdu):
        return ppdu["format"], *(ppdu[key] for key in fields[ppdu["format"]])

    firsts = {user.start_us: user._asdict() for user in users}
    assert_all_among(map(key, firsts.values()), map(key, chosen(trace)))
    assert_all_among(((user.ra, f"{user.nsts}:{user.mcs}") for user in users),
                     ((done["sta"], done["rate"])
                      for done in events(trace, "tutti_done")
                      if done["mpdus"] != "0" and done["sta"] != "00:" * 5 +
                      "00"))
    return users


def check_answers(out, said):
    """Each trigger-based PPDU is as the Trigger frame before it said."""
    aids = {address: int(line["aid"])
            for address, line in stations(said["stations"]).items()}
    sent, users = triggers(out), captured(out, "wlan.ta")
    starts = [start for start, *_ in sent]
    answers = [user for user in users if user.format == TB]
    for user in answers:
        *_, timing, rates = sent[bisect.bisect(starts, user.start_us) - 1]
        assert (user.gi_ns, user.ltf) == timing
        assert (user.mcs, user.nsts, user.tones) == rates[aids[user.ta]]
    assert {user.ta for user in answers} == set(aids)
    assert {user.color for user in users} == {17}


def check_beam_change(out):
    """Returns how many PPDUs had beam change 0."""
    found = end_us = 0
    for row, *others in ppdus(out):
        if row["format"] in ("he", "he-mu") and row["beam_change"] == "0":
            assert row["format"] == "he" and int(row["nss"]) <= 2
            assert abs(int(row["start_us"]) - end_us - SIFS_US) <= 1
            found += 1
        end_us = int(row["start_us"]) + int(row["duration_us"])
    return found


def test_downlink_mu_mimo_from_eight_antennas(tmp_path):
    said = guest(TRACED + """
        (sleep 1; tutti ctl ap0 top -n 1 -i 0.1 >/run/top) &
        traced bulk traffic 0.1; say stations; vendor stations
        say top; cat /run/top
        """, *HE, "ap.antennas=8", "stations.count=8", "ap.rate=1:2",
                 "ap.beam_change=0", "stations.extensions=off", out=tmp_path)
    assert not tshark(tmp_path, MALFORMED)
    users = check_downlink(said, "bulk", captured(tmp_path))
    assert {(user.mcs, user.nsts, user.tones) for user in users
            if user.format == MU and user.tones >= 242} == {(2, 1, 242)}
    assert any(len(ppdu) == 8 for ppdu in ppdus(tmp_path, "data"))
    assert "he:1,2,3,4,5,6,7,8" in said["top"]
    check_answers(tmp_path, said)
    check_beam_change(tmp_path)

    done = tutti("bf", tmp_path / "air.pcap")
    reports = [json.loads(line) for line in done.stdout.splitlines()]
    assert (done.returncode, done.stderr) == (0, "")
    assert {(each["nr"], each["nc"], each["width"]) for each in reports} == {
        (8, 1, 20)}
    assert {each["ta"] for each in reports if each["feedback"] == "mu"} == {
        mac(n) for n in range(1, 9)}


@pytest.mark.parametrize("width", [20, 160])
def test_ofdma(tmp_path, width):
    said = guest(TRACED + "traced small traffic 0.1; say stations;"
                 "vendor stations", *HE, *SMALL, f"ap.width={width}",
                 "stations.count=7", out=tmp_path)
    assert not tshark(tmp_path, MALFORMED)
    users = check_downlink(said, "small", captured(tmp_path))
    check_answers(tmp_path, said)

    # The log has the descriptor's resource units; the capture, HE-SIG-B's.
    shared = [(user.ra, user.tones) for user in users if user.format == MU]
    assert len(shared) > 200
    assert sorted(shared) == sorted(
        (row["to"], int(row["ru_tones"])) for row in air(tmp_path, "data")
        if row["format"] == "he-mu" and
        int(row["start_us"]) in during(said, "small"))


def test_uplink(tmp_path):
    said = guest("say bulk; traffic 0.1; say stations; vendor stations",
                 *HE, UP, "stations.count=3", "stations.snr=25", out=tmp_path)
    assert not tshark(tmp_path, MALFORMED)
    check_answers(tmp_path, said)
    assert tshark(tmp_path, "wlan.ba.control.ba_type == 11"), "Multi-STA"

    together = [ppdu for ppdu in ppdus(tmp_path, "data") if len(ppdu) == 3]
    assert any(sorted(row["first_stream"] for row in ppdu) == ["0", "1", "2"]
               for ppdu in together)
    counts = json.loads(said["bulk"])["ppdus"]
    assert counts["mu"] == pytest.approx(0.1 / 0.0055, rel=0.5)


def test_fixed_settings_show_in_the_capture(tmp_path):
    # rate, he_gi, he_ltf, beam_change; and the beam change that is allowed
    cases = {"1:11 800 1 1": 1, "2:10 800 2 0": 0, "1:0 1600 2 0": 0,
             "3:4 3200 4 0": 1, "2:7 800 4 1": 1}
    said = guest(TRACED + f"""
        for case in {' '.join(map(repr, cases))}; do
            set -- $case
            vendor set rate=$1 he_gi=$2 he_ltf=$3 beam_change=$4 >/dev/null
            traced "$case" ping -qc 5 -i 0.01 192.0.2.2
        done
        """, *HE, "ap.beamforming=off", "stations.count=1", "stations.snr=55",
                 "stations.antennas=4", out=tmp_path)
    assert not tshark(tmp_path, MALFORMED)
    everyone = captured(tmp_path)
    for case, beam_change in cases.items():
        assert "5 received" in said[case]
        assert {(f"{user.nsts}:{user.mcs} {user.gi_ns} {user.ltf}",
                 user.beam_change, user.format, user.color, user.tones)
                for user in check_downlink(said, case, everyone)} == {
            (case[:-2], beam_change, SU, 17, 242)}
    assert check_beam_change(tmp_path) >= 10


def run_extension(out, name, *settings):
    """Stations 1 and 2 have the extension; station 3 has not, and leaves."""
    scenario = out / "mixed.ini"
    scenario.write_text("[stations ours]\ncount = 2\nantennas = 2\n"
                        "[stations standard]\ncount = 1\nextensions = off\n")
    said = guest(TRACED + """
        traced all traffic 0.2; say stations; vendor stations
        on 3 wpa_cli -i sta3 disconnect >/dev/null
        traced ours traffic 0.2
        """, *HE, *settings, scenario=scenario, out=out)
    known = stations(said["stations"])
    assert [name in known[mac(n)]["extensions"].split(",")
            for n in (1, 2, 3)] == [True, True, False]
    assert known[mac(3)]["extensions"] == "none"
    for phase, count in ("all", 3), ("ours", 2):
        for station in json.loads(said[phase])["stations"][:count]:
            assert station["mbps"] > 0 and station["loss"] < 0.05
    return said


@pytest.mark.parametrize("setting, form, others", [
    ("csd_extra=400", "he", ["ap.beam_change=0", "ap.mu=off"]),
    ("csd_random=always", "he", ["ap.mu=off"]),
    ("csd_ofdma=on", "he-mu", [])])
def test_a_downlink_extension(tmp_path, setting, form, others):
    said = run_extension(tmp_path, setting.partition("=")[0], f"ap.{setting}",
                         "ap.beamforming=off", *SMALL, *others)
    for phase in "all", "ours":
        sent = [{row["to"] for row in ppdu} for ppdu in ppdus(tmp_path, "data")
                if (ppdu[0]["from"], ppdu[0]["format"]) == (AP, form) and
                int(ppdu[0]["start_us"]) in during(said, phase)]
        allowed = sum(mac(3) not in users for users in sent)
        marked = sum(ppdu["extended"]
                     for ppdu in chosen(said[f"{phase} trace"]))
        assert len(sent) - allowed > 40 if phase == "all" else allowed > 40
        # A PPDU whose RTS collided was made, but not sent.
        assert 0.9 * allowed <= marked <= allowed + sum(
            row["from"] == AP and row["received"] == "0"
            for row in air(tmp_path, "rts"))


@pytest.mark.parametrize("setting, name, reserved, others", [
    ("csd_trigger=double", "csd_trigger", 0x1df, []),
    ("beam_change=0", "tb_beam_change", 0x0ff, []),
    ("csd_ofdma=on", "csd_ofdma", 0x17f, SMALL)])
def test_an_extension_of_trigger_based_ppdus(tmp_path, setting, name, reserved,
                                             others):
    direction = [] if others else [UP, "stations.snr=20"]
    said = run_extension(tmp_path, name, f"ap.{setting}", *others, *direction)
    standard = int(stations(said["stations"])[mac(3)]["aid"])
    marks = [(standard in users, bits)
             for _, bits, _, users in triggers(tmp_path)]
    assert set(marks) - {(False, 0x1ff)} == {(True, 0x1ff), (False, reserved)}
    assert marks.count((False, reserved)) > 40

    answers = [row for row in air(tmp_path, "data") + air(tmp_path, "ba")
               if row["format"] == "he-tb"]
    assert {row["from"] for row in answers if row["beam_change"] == "0"} == (
        {mac(1), mac(2)} if name == "tb_beam_change" else set())
