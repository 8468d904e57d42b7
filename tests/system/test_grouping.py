# SPDX-License-Identifier: GPL-2.0-or-later
"""Grouping, sounding and fairness, in virtual time. make bench has more."""
import collections
import json

import pytest

from harness import AP, air, counters, guest, mac, measure, stations, tutti

NARROW = ["ap.width=20", "traffic.seconds=1"]


def jain(values):
    return sum(values) ** 2 / len(values) / sum(x * x for x in values)


def reports(out):
    done = tutti("bf", out / "air.pcap")
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


def off_on_and_baseline(snr):
    said = guest("""
        vendor set mu=off; say off; traffic 1
        vendor set mu=on >/dev/null; say on; traffic 1
        vendor set policy=baseline precoder=zf >/dev/null
        say plain; traffic 1
        """, *NARROW, f"stations.snr={snr}")
    return [json.loads(said[key])["total_mbps"]
            for key in ("off", "on", "plain")]


def test_weak_stations_gain_where_the_baseline_does_not():
    off, on, plain = off_on_and_baseline(10)
    assert on > 1.25 * max(off, plain)


def test_the_weakest_lose_nothing_where_the_baseline_loses_much():
    off, on, plain = off_on_and_baseline(5)
    assert on > off > 1.5 * plain


def test_still_stations_of_two_antennas_are_not_taken_to_move():
    said = guest("traffic 1 >/dev/null; say stations; vendor stations",
                 *NARROW, "stations.snr=25", "stations.count=2",
                 "stations.antennas=2")
    for station in stations(said["stations"]).values():
        assert int(station["sounding_ms"]) > 50
        assert int(station["mu_ppdus"]) > 5 * int(station["su_ppdus"])


def test_mu_steps_aside_for_stations_that_move(tmp_path):
    said = guest("say result; traffic 1; say stations; vendor stations",
                 *NARROW, "stations.speed=20", "stations.snr=45", out=tmp_path)
    result = json.loads(said["result"])
    # 86.7 Mbit/s carry 80 of UDP.
    assert result["total_mbps"] > 76
    assert result["ppdus"]["mu"] < 0.02 * result["ppdus"]["su"]
    assert sum(float(row["duration_us"])
               for row in air(tmp_path, "report")) < 20000
    assert {line["su_reason"] for line in stations(said["stations"]).values()
            } <= {"no_gain", "no_feedback", "alone", "no_block_ack"}


def test_only_stations_with_traffic_are_sounded_each_at_its_pace(tmp_path):
    scenario = tmp_path / "paces.ini"
    scenario.write_text("[stations]\ncount = 2\n"
                        "[stations moving]\ncount = 1\nspeed = 0.2\n"
                        "[stations idle]\ncount = 1\n")
    guest("""
        for n in 2 3 4; do ping -qf -l 60 -s 1400 -w 1 192.0.2.$n & done; wait
        """, *NARROW, scenario=scenario, out=tmp_path)
    sounded = collections.Counter(report["ta"] for report in reports(tmp_path))
    assert sounded[mac(4)] == 0
    assert sounded[mac(3)] > 2 * sounded[mac(1)] > 0


def test_weights_hold_within_mu_ppdus():
    said = guest(f"""
        iw dev ap0 station set {mac(1)} airtime_weight 512
        say result; traffic 1
        """, *NARROW)
    result = json.loads(said["result"])
    assert [station["airtime_share"] for station in result["stations"]
            ] == pytest.approx([0.4, 0.2, 0.2, 0.2], abs=0.02)
    assert result["ppdus"]["mu"] > 100


def test_widths_and_stream_counts_coexist(tmp_path):
    scenario = tmp_path / "mixed.ini"
    scenario.write_text("[stations]\ncount = 3\n"
                        "[stations two]\ncount = 1\nantennas = 2\n"
                        "[stations old]\ncount = 1\nstandard = ht\n")
    # Stations 1 and 2 tell the AP that they take only 20 MHz.
    notices = "".join(f"""
        on {n} iw dev sta{n} interface add mon type monitor
        on {n} ip link set mon up
        peer_on {n} inject mon 0000080000000000d0000000{
            (AP + mac(n) + AP).replace(":", "")}0000150200
        on {n} iw dev mon del""" for n in (1, 2))
    said = guest(f"{notices}\nsay result; traffic 1", "ap.width=40",
                 "ap.security=open", scenario=scenario, out=tmp_path)

    result = json.loads(said["result"])
    assert jain([s["airtime_share"] for s in result["stations"]]) > 0.98
    shared = {(row["to"], row["width"], row["nss"])
              for row in air(tmp_path, "data")[-400:] if row["users"] == "2"}
    assert shared >= {(mac(1), "20", "1"), (mac(2), "20", "1"),
                      (mac(3), "40", "1"), (mac(4), "40", "2")}


def test_round_trips_stay_short_under_tcp():
    got = measure("ap.width=20", "traffic.kind=tcp")
    assert got["ppdus"]["mu"] > 300
    for station in got["stations"]:
        assert station["rtt_ms_p50"] <= 10 and station["rtt_ms_p99"] <= 25


def test_every_codebook_and_grouping_steers(tmp_path):
    said = guest("""
        load
        for ng in 1 2 4; do for codebook in coarse fine; do
            for n in 1 2; do
                on $n tutti ctl sta$n set feedback_ng=$ng \\
                    feedback_codebook=$codebook >/dev/null
            done
            sleep 0.15; await_mu 20
        done; done
        say stats; vendor stats
        """, *NARROW, "stations.count=2", "stations.snr=25", out=tmp_path)
    assert len({(report["ng"], report["codebook"])
                for report in reports(tmp_path)}) == 6
    assert counters(said["stats"])["reports_rejected"] == 0


def test_reports_come_in_segments_to_an_ap_of_short_mpdus(tmp_path):
    (tmp_path / "short.conf").write_text(
        "ssid=short\ncountry_code=PA\nhw_mode=a\nchannel=36\nwmm_enabled=1\n"
        "ieee80211n=1\nht_capab=[HT40+]\nieee80211ac=1\nvht_oper_chwidth=2\n"
        "vht_oper_centr_freq_seg0_idx=50\nvht_capab=[VHT160][SU-BEAMFORMER]"
        "[MU-BEAMFORMER][SOUNDING-DIMENSION-4][SU-BEAMFORMEE][BF-ANTENNA-4]\n")
    said = guest("load; await_mu 20; say stats; vendor stats",
                 f"ap.hostapd={tmp_path / 'short.conf'}", "ap.width=160",
                 "stations.count=2", "stations.antennas=2", out=tmp_path)
    assert {report["segments"] for report in reports(tmp_path)
            if report["feedback"] == "mu"} == {2}
    assert counters(said["stats"])["reports_rejected"] == 0
    last = [row for row in air(tmp_path, "data") if row["users"] == "2"][-10:]
    assert (sum(int(row["received"]) for row in last)
            > 0.7 * sum(int(row["mpdus"]) for row in last))


def test_thirty_two_stations_share_the_air():
    got = measure("stations.count=32", *NARROW)
    assert jain([s["airtime_share"] for s in got["stations"]]) > 0.98
    assert got["total_mbps"] > 240
