# SPDX-License-Identifier: GPL-2.0-or-later
"""The same driver and card on real kernels, with two CPUs."""
import json

from harness import guest, tshark


def test_mu_mimo_on_debians_own_kernel(tmp_path):
    said = guest("say kernel; uname -r; nproc; say result; traffic 3;"
                 "say joined; hostapd_cli -i ap0 list_sta",
                 "ap.width=20", machine="qemu", out=tmp_path)
    assert len(said["joined"].split()) == 4
    release, cpus = said["kernel"].split()
    assert release.startswith("6.12.") and release.endswith("-amd64")
    assert cpus == "2"
    assert all(s["mbps"] > 0 for s in json.loads(said["result"])["stations"])
    assert tshark(tmp_path, "radiotap.vht.gid > 0 && radiotap.vht.gid < 63")


def test_resets_unbinding_and_reloads_under_the_sanitizers():
    said = guest("""
        load; await_mu 5
        for fault in hang bad-index 'bad-token radio=1'; do
            tutti fault $fault; sleep 2; await_mu 5
        done
        say resets; counter resets; device=$(ap_device)
        echo "${device##*/}" >"$device/driver/unbind"; quiet
        rmmod tutti; insmod /run/tutti/tutti.ko; rejoin
        """, "stations.count=2", "ap.width=20", "ap.rate=1:0",
                 machine="qemu-debug")
    assert int(said["resets"]) >= 2
