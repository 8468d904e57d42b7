# SPDX-License-Identifier: GPL-2.0-or-later
"""Results in virtual time."""
import statistics
import subprocess

import pytest

from harness import (DEMO, ROOT, TIMEOUT, TUTTI, air, mac, measure,
                     shared_rows)


def test_the_demo():
    done = subprocess.run([ROOT / "scripts" / "demo.py", TUTTI, DEMO],
                          capture_output=True, text=True, timeout=TIMEOUT)
    assert done.returncode == 0, done.stderr
    total = done.stdout.splitlines()[-1].split()
    udp_su, udp_mu, tcp_su, tcp_mu = (float(total[i]) for i in (1, 2, 4, 5))
    assert udp_su >= 300
    assert udp_mu >= 2 * udp_su
    assert tcp_su >= 250
    assert tcp_mu >= 1.5 * tcp_su


@pytest.mark.parametrize("index", range(7))
def test_a_fixed_rate_gives_the_goodput_of_ns3(index):
    table = shared_rows("reference/ns3-downlink.tsv")
    row = [row for row in table if row["amsdu"] == "0"][index]
    got = measure("air.channel=awgn", "ap.mu=off", "ap.amsdu=off",
                  "ap.security=open", f"ap.width={row['width_mhz']}",
                  f"ap.rate={row['nss']}:{row['mcs']}",
                  f"stations.antennas={row['nss']}",
                  f"stations.count={row['stations']}")
    assert got["total_mbps"] == pytest.approx(float(row["udp_mbps"]), rel=0.05)


@pytest.mark.parametrize("settings, kind, low, high", [
    (["ap.standard=legacy", "ap.width=20"], "legacy", 25, 31),
    (["stations.standard=legacy"], "legacy", 25, 31),
    (["ap.standard=ht", "ap.width=20"], "ht", 58, 72),
    (["stations.standard=ht", "stations.antennas=2"], "ht", 220, 300),
    (["ap.width=160", "ap.antennas=1"], "vht", 700, 867),
    (["traffic.direction=up", "ap.security=wpa3"], "vht", 350, 434),
])
def test_one_station_reaches_its_top_rate(tmp_path, settings, kind, low, high):
    got = measure("stations.count=1", "stations.snr=45", "traffic.seconds=0.5",
                  *settings, out=tmp_path)
    assert low < got["total_mbps"] < high
    assert air(tmp_path, "data", 1500)[-1]["format"] == kind


def test_rate_control_finds_a_weak_links_rate(tmp_path):
    got = measure("air.channel=awgn", "ap.antennas=1", "stations.count=1",
                  "stations.snr=13", "traffic.seconds=1", out=tmp_path)
    # MCS 4 needs 11 dB and MCS 5 needs 15.
    used = [row["mcs"] for row in air(tmp_path, "data", 10000)]
    assert used.count("4") > 0.9 * len(used)
    assert got["total_mbps"] > 165


def test_users_get_several_streams_each(tmp_path):
    got = measure("stations.count=2", "stations.antennas=2", "stations.snr=40",
                  "traffic.seconds=0.5", out=tmp_path)
    last = air(tmp_path, "data", 10000)[-100:]
    assert sum(r["users"] == "2" and r["nss"] == "2" for r in last) > 80
    assert got["total_mbps"] > 1200


def test_stations_that_cannot_be_grouped_keep_their_share(tmp_path):
    scenario = tmp_path / "mixed.ini"
    scenario.write_text("[stations]\ncount = 3\n"
                        "[stations old]\ncount = 1\nstandard = ht\n")
    got = measure("traffic.seconds=1", scenario=scenario)
    old = got["stations"][3]
    assert old["ppdus"]["mu"] == 0 < got["ppdus"]["mu"]
    assert old["airtime_share"] == pytest.approx(0.25, abs=0.05)


def test_stale_reports_lower_the_sinr(tmp_path):
    def sinr_db(out, sounding_ms):
        script = (f"tutti ctl ap0 session {mac(1)} {mac(2)} {mac(3)}"
                  " && tutti measure")
        subprocess.run([TUTTI, "run", DEMO, "--out", out,
                        "--set", "stations.count=3",
                        "--set", "stations.speed=0.3",
                        "--set", "traffic.seconds=0.5", "--set", "ap.rate=1:0",
                        "--set", f"ap.sounding_ms={sounding_ms}",
                        "--", "sh", "-c", script], stdin=subprocess.DEVNULL,
                       check=True, timeout=TIMEOUT)
        return statistics.median(
            float(row["sinr_db"]) for row in air(out, "data")
            if row["users"] == "3" and row["sinr_db"] != "nan")

    assert sinr_db(tmp_path / "a", 10) > sinr_db(tmp_path / "b", 500) + 10
