# SPDX-License-Identifier: GPL-2.0-or-later
"""Guests whose PPDUs pass through samples; spreading and receivers."""
import json

import pytest

from harness import air, counters, guest, mac, measure, stations, tshark

NARROW = ["ap.width=20", "traffic.seconds=0.5"]
WAVEFORM = "air.phy=waveform"


def test_four_stations_get_mu_ppdus_through_samples(tmp_path):
    result = measure(*NARROW, WAVEFORM, out=tmp_path)
    assert result["ppdus"]["mu"] > 50
    got = {row["to"] for row in air(tmp_path, "data", 10000)
           if row["users"] == "4" and row["received"] == row["mpdus"]}
    assert got == {mac(n) for n in range(1, 5)}
    assert result["total_mbps"] == pytest.approx(
        measure(*NARROW)["total_mbps"], rel=0.1)


def test_tcp_up_with_mixed_stations_and_collisions(tmp_path):
    scenario = tmp_path / "mixed.ini"
    scenario.write_text("""
        [ap]
        width = 40
        antennas = 2
        [stations a]
        count = 1
        antennas = 2
        [stations b]
        count = 1
        standard = ht
        [stations c]
        count = 1
        standard = legacy
        [traffic]
        kind = tcp
        direction = up
        seconds = 0.5
        """)
    result = measure(WAVEFORM, scenario=scenario, out=tmp_path / "out")
    assert min(station["mbps"] for station in result["stations"]) > 1
    rows = air(tmp_path / "out", "data", 1000)
    assert {row["format"] for row in rows if int(row["received"])} == \
        {"legacy", "ht", "vht"}
    assert any(row["collided"] == "1" and row["received"] == "0"
               for row in rows + air(tmp_path / "out", "rts"))


def test_dsss_stays_at_the_link_level_beside_samples():
    result = measure(*NARROW, WAVEFORM, "ap.band=2.4", "ap.standard=ht",
                     "stations.count=1")
    assert result["total_mbps"] > 50


@pytest.mark.parametrize("phy", ["link", "waveform"])
def test_spreading_by_symbol_is_only_for_those_who_announce_it(tmp_path, phy):
    scenario = tmp_path / "two.ini"
    scenario.write_text("""
        [ap]
        width = 20
        mu = off
        beamforming = off
        rate = 1:4
        spreading = product
        spreading_span = symbol
        [stations ours]
        count = 1
        [stations standard]
        count = 1
        extensions = off
        """)
    out = tmp_path / "out"
    said = guest("""
        ping -c 1 -s 500 192.0.2.2; ping -c 1 -s 500 192.0.2.3
        say run; traffic 0.3; say stations; vendor stations
        """, f"air.phy={phy}", scenario=scenario, out=out)
    assert [stations(said["stations"])[mac(n)]["extensions"]
            for n in (1, 2)] == ["spreading_span", "none"]
    assert min(each["mbps"] for each in
               json.loads(said["run"])["stations"]) > 15

    ping_us = {row["to"]: int(row["duration_us"]) for row in air(out, "data")
               if 500 < int(row["octets"]) < 700}
    assert ping_us[mac(1)] == ping_us[mac(2)] + 3 * 4, "three more LTFs"

    senders = tshark(out, "wlan.fc.type_subtype <= 1 && "
                     "wlan.tag.oui == 0x027475", "wlan.ta")
    assert {sender for sender, in senders} == {"02:00:00:00:01:00", mac(1)}
    assert not tshark(out, "_ws.malformed && wlan.fc.type == 0")


def test_by_default_nothing_is_announced_and_unsteered_data_is_spread(
        tmp_path):
    said = guest("""
        vendor set beamforming=off >/dev/null
        ping -c 3 -i 0.1 -s 100 192.0.2.2
        vendor set spreading=off >/dev/null
        ping -c 3 -i 0.1 -s 200 192.0.2.2
        say stats; vendor stats
        """, "stations.count=1", out=tmp_path)
    assert counters(said["stats"])["tx_errors"] == 0
    assert not tshark(tmp_path, "wlan.tag.oui == 0x027475")
    rough = tshark(tmp_path, f"wlan.ra == {mac(1)} && radiotap.vht && "
                   "wlan.fc.type == 2 && frame.len > 200", "frame.len",
                   "radiotap.vht.beamformed")
    assert [bit for _, bit in rough][-6:] == ["1"] * 3 + ["0"] * 3


def test_a_station_nulls_an_interferer_unless_it_forces_zeros():
    said = guest("""
        say mmse; traffic 0.3
        on 1 tutti ctl sta1 set receiver=zf >/dev/null
        say zf; traffic 0.3
        """, *NARROW, "stations.count=1", "stations.antennas=2",
                 "stations.snr=30", "ap.beamforming=off",
                 "stations.interferer=22", "stations.interferer_bearing=-20")
    mmse, zf = (json.loads(said[key])["total_mbps"] for key in ("mmse", "zf"))
    assert mmse > 60 > 45 > zf > 5
