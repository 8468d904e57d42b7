# SPDX-License-Identifier: GPL-2.0-or-later
"""802.11ax under stock hostapd and wpa_supplicant: joining, and its gains."""
import json
import re
from collections import Counter

import pytest

from harness import (AP, ROOT, air, counters, guest, mac, measure, stations,
                     tshark)
from he_air import ppdus, triggers

HE = ROOT / "scenarios" / "he.ini"
OFDMA = ROOT / "scenarios" / "ofdma.ini"
NARROW = ["ap.standard=he", "ap.width=20"]
UP = "traffic.direction=up"
LINK = """
    ping -qc 30 -i 0.01 -s 1400 192.0.2.2 >/dev/null
    say link; on 1 iw dev sta1 link; say dump; iw dev ap0 station dump
    say stations; vendor stations
    """


def results(said, *names):
    return [json.loads(said[name]) for name in names]


def assert_he_link(said, width):
    known = stations(said["stations"])[mac(1)]
    assert (known["format"], known["width"]) == ("he", str(width))
    shown = f"{width}MHz " if width > 20 else ""
    for text in said["link"], said["dump"]:
        for way in "rx", "tx":
            assert re.search(rf"{way} bitrate:.*/s {shown}HE-MCS \d+ HE-NSS 1",
                             text), text


@pytest.mark.parametrize("band, width, security", [
    (5, 20, "open"), (5, 40, "wpa3"), (5, 80, "wpa2"), (5, 160, "wpa2"),
    (2.4, 20, "wpa2"), (2.4, 40, "open")])
def test_a_station_joins_with_he(band, width, security):
    assert_he_link(guest(LINK, "ap.standard=he", f"ap.band={band}",
                         f"ap.width={width}", f"ap.security={security}",
                         "stations.count=1"), width)


def test_one_line_in_a_users_own_hostapd_conf_is_enough(tmp_path):
    (tmp_path / "my.conf").write_text(
        "ssid=mine\ncountry_code=DE\nhw_mode=a\nchannel=44\nwmm_enabled=1\n"
        "ieee80211n=1\nieee80211ac=1\nieee80211ax=1\n")
    (tmp_path / "my.ini").write_text(
        "[ap]\nhostapd = my.conf\n[stations]\ncount = 1\n"
        "[stations old]\ncount = 1\nstandard = vht\n")
    said = guest(LINK, scenario=tmp_path / "my.ini")
    assert_he_link(said, 20)
    assert stations(said["stations"])[mac(2)]["format"] == "vht"


def test_vht_and_he_stations_share_a_bss(tmp_path):
    scenario = tmp_path / "mixed.ini"
    scenario.write_text("[stations new]\ncount = 3\n"
                        "[stations old]\ncount = 3\nstandard = vht\n")
    got = measure(*NARROW, "traffic.seconds=0.5", scenario=scenario,
                  out=tmp_path)
    shared = {(row["to"], row["format"]) for row in air(tmp_path, "data")
              if row["from"] == AP and row["users"] != "1"}
    assert shared == {(mac(n), "he-mu" if n <= 3 else "vht")
                      for n in range(1, 7)}
    for station in got["stations"]:
        assert station["ppdus"]["mu"] > 20
        assert station["airtime_share"] == pytest.approx(1 / 6, rel=0.15)


def test_block_ack_windows_have_256_frames(tmp_path):
    measure("ap.standard=he", "ap.amsdu=off", "stations.count=1",
            "traffic.seconds=0.1", out=tmp_path)
    assert 200 < max(int(row["received"])
                     for row in air(tmp_path, "data")) <= 256
    agreed = tshark(tmp_path, "wlan.fixed.action_code == 1 && "
                    "wlan.fixed.baparams", "wlan.fixed.baparams.buffersize",
                    options=["-c", "2000"])
    assert {size for size, in agreed} == {"256"}


def test_eight_stations_get_four_times_the_single_user_downlink():
    on, off = results(guest("""
        say on; traffic 0.3; vendor set mu=off >/dev/null; say off; traffic 0.3
        """, scenario=HE), "on", "off")
    assert off["total_mbps"] > 450 and off["ppdus"]["mu"] == 0
    assert on["total_mbps"] >= 4 * off["total_mbps"]
    assert on["ppdus"]["ofdma"] < 0.2 * on["ppdus"]["mu"]


def test_four_stations_get_more_uplink_than_by_contention():
    on, off = results(guest("""
        say on; traffic 0.3; vendor set uplink_mu=off >/dev/null
        say off; traffic 0.3
        """, UP, "stations.count=4", scenario=HE), "on", "off")
    assert off["total_mbps"] > 400 and off["ppdus"]["trigger_based"] == 0
    assert on["total_mbps"] >= 2.5 * off["total_mbps"]
    assert on["ppdus"]["trigger_based"] > 30
    assert on["ppdus"]["ofdma"] < 0.2 * on["ppdus"]["mu"]


def test_pings_do_not_keep_the_ap_from_triggering_eight_stations():
    got = measure(UP, "ap.width=160", "air.seed=3", "traffic.seconds=0.1",
                  scenario=HE)
    assert got["ppdus"]["trigger_based"] > 12 and got["total_mbps"] > 4800


def test_small_frames_go_by_ofdma_in_half_the_airtime():
    said = guest(f"""
        say down; traffic 1; say before; counter ofdma_ppdus
        say up; traffic 1 --set {UP}; say after; counter ofdma_ppdus
        vendor set ofdma=off >/dev/null; say off; traffic 1
        """, scenario=OFDMA)
    down, up, off, before, after = results(said, "down", "up", "off",
                                           "before", "after")
    for got in down, up, off:
        assert [station["loss"] for station in got["stations"]] == [0] * 16
    assert down["airtime_used"] <= 0.5 * off["airtime_used"]
    assert off["ppdus"]["ofdma"] == 0
    for got in down, up:
        assert got["ppdus"]["ofdma"] > 0.9 * got["ppdus"]["mu"]
        assert sum(station["ppdus"]["ofdma"]
                   for station in got["stations"]) > 16 * 50 / 2
    # The AP's own, such as two answers to ARP, are not triggered.
    own = after - before
    assert own < 0.2 * up["ppdus"]["ofdma"]
    assert up["ppdus"]["trigger_based"] >= up["ppdus"]["ofdma"] - own


def test_a_strong_station_is_turned_down_beside_a_weak_one(tmp_path):
    scenario = tmp_path / "two.ini"
    scenario.write_text("[stations near]\ncount = 1\nsnr = 60\n"
                        "[stations far]\ncount = 1\nsnr = 25\n")
    got = measure(*NARROW, UP, "traffic.seconds=0.2", scenario=scenario,
                  out=tmp_path)
    both = [{row["from"]: float(row["power_dbm"]) for row in ppdu}
            for ppdu in ppdus(tmp_path, "data") if len(ppdu) == 2 and
            ppdu[0]["format"] == "he-tb"]
    assert len(both) > 50
    assert all(dbm[mac(1)] < dbm[mac(2)] - 10 for dbm in both[-50:])
    assert min(station["mbps"] for station in got["stations"]) > 40


def test_tcp_both_ways():
    down, up = results(guest(f"""
        say down; traffic 0.5; say up; traffic 0.5 --set {UP}
        """, *NARROW, "traffic.kind=tcp"), "down", "up")
    # One station's top rate is 143 Mbit/s.
    for got in down, up:
        assert got["total_mbps"] > 200
        assert min(station["mbps"] for station in got["stations"]) > 30
    assert up["ppdus"]["trigger_based"] > 30


def test_a_station_is_triggered_only_while_it_is_awake(tmp_path):
    scenario = tmp_path / "two.ini"
    scenario.write_text("[stations dozing]\ncount = 1\npowersave = on\n"
                        "[stations busy]\ncount = 2\nrate = 1:0\n")
    said = guest("""
        on 1 sysctl -q net.ipv6.conf.sta1.disable_ipv6=1
        sleep 0.3; say slow; ping -c 4 -i 0.35 192.0.2.2
        for n in 2 3; do
            on $n ping -qf -l 30 -s 1400 -w 2 192.0.2.1 >/dev/null &
        done
        sleep 0.2; on 1 ping -qf -c 60 -l 30 -s 1400 192.0.2.1 >/dev/null
        wait; say stations; vendor stations
        """, *NARROW, "ap.rate=1:0", scenario=scenario, out=tmp_path)
    rtts = [float(t) for t in re.findall(r"time=([\d.]+)", said["slow"])]
    assert len(rtts) == 4 and 10 < max(rtts) < 110

    aid = int(stations(said["stations"])[mac(1)]["aid"])
    changes = [(int(start), dozes == "1") for start, dozes in tshark(
        tmp_path, f"wlan.ta == {mac(1)} && wlan.fc.type == 2",
        "radiotap.mactime", "wlan.fc.pwrmgt")]
    called = Counter()
    for start, *_, users in triggers(tmp_path):
        since, dozes = max(each for each in changes if each[0] < start)
        # The card may already hold a Trigger frame when the news comes.
        if not dozes or start > since + 20000:
            called[dozes, aid in users] += 1
    assert called[False, True] > 0 and called[True, False] > 10
    assert called[True, True] == 0


def test_the_triggered_uplink_returns_after_card_resets():
    """After an outage, a backoff of 1023 slots can last a second."""
    said = guest("""
        load; sleep 0.3
        for radio in 0 1; do
            tutti fault hang radio=$radio; sleep 1; await ul_mu_ppdus 5
            say before$radio; vendor stats; sleep 0.2
            say after$radio; vendor stats
        done
        quiet; say log; dmesg
        """, *NARROW, UP, "stations.count=2")
    for radio in 0, 1:
        before, after = (counters(said[f"{when}{radio}"])
                         for when in ("before", "after"))
        assert after["ul_mu_ppdus"] > before["ul_mu_ppdus"] + 20
    assert after["resets"] == 1
    assert said["log"].count("sta1: associated") == 1


@pytest.mark.parametrize("direction, form", [("down", "he-mu"),
                                             ("up", "he-tb")])
def test_he_through_samples(tmp_path, direction, form):
    settings = [*NARROW, "stations.count=2", "traffic.seconds=0.3",
                f"traffic.direction={direction}"]
    got = measure(*settings, "air.phy=waveform", out=tmp_path)
    whole = {row["from" if direction == "up" else "to"]
             for row in air(tmp_path, "data", 10000)
             if row["format"] == form and row["received"] == row["mpdus"]}
    assert whole == {mac(1), mac(2)} and got["ppdus"]["mu"] > 30
    assert got["total_mbps"] == pytest.approx(
        measure(*settings)["total_mbps"], rel=0.15)
