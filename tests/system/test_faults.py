# SPDX-License-Identifier: GPL-2.0-or-later
"""What goes wrong in deployed drivers. TUTTI_MACHINE chooses the machine.

Times are asserted only in virtual time.
"""
import re

import pytest

from harness import (AP, MACHINE, air, counters, guest, mac, rows, stations,
                     tshark)

VIRTUAL_TIME = MACHINE == "uml"
ONE = ["stations.count=1", "ap.security=open"]
TWO = "stations.count=2"


def faulty(script, *settings, **where):
    # Queues must stand for MU, so the air has to be slower than the guest.
    slow = [] if VIRTUAL_TIME else ["ap.rate=1:0"]
    return guest(script, "ap.width=20", *slow, *settings, machine=MACHINE,
                 **where)


def test_the_counters_are_the_airs_and_stations_give_reasons(tmp_path):
    scenario = tmp_path / "mixed.ini"
    scenario.write_text("[stations]\ncount = 2\n"
                        "[stations old]\ncount = 1\nstandard = ht\n")
    said = faulty("load; await_mu 50; quiet; sleep 1; say stations;"
                  "vendor stations; say stats; vendor stats",
                  scenario=scenario, out=tmp_path)
    stats, known = counters(said["stats"]), stations(said["stations"])
    shared = [row for row in air(tmp_path, "data") if row["users"] != "1"]

    assert stats["mu_users"] == len(shared)
    assert stats["mu_ppdus"] == sum(row["user"] == "0" for row in shared)
    assert stats["soundings"] == len(air(tmp_path, "ndpa"))
    assert known[mac(3)]["su_reason"] == "not_capable"


def test_no_mu_without_fresh_feedback():
    said = faulty("""
        tutti fault lose radio=3 kind=report ms=1000000
        load; await_mu 100; say never; vendor stations
        tutti fault lose radio=2 kind=report ms=1000000; sleep 0.5
        say stale; vendor stations; await_mu 50; say later; vendor stations
        """)
    never = stations(said["never"])[mac(3)]
    stale, later = (stations(said[key])[mac(2)] for key in ("stale", "later"))

    assert (never["mu_ppdus"], never["feedback_age_ms"]) == ("0", "none")
    assert int(never["su_ppdus"]) > 10
    assert int(stale["mu_ppdus"]) > 0 and int(stale["feedback_age_ms"]) > 400
    assert later["mu_ppdus"] == stale["mu_ppdus"]


@pytest.mark.parametrize("fault", [
    "lose kind=report", "cut-reports", "misshape-reports"])
def test_bad_reports_leave_traffic_unsteered_and_mu_returns(fault):
    said = faulty(f"""
        load; await_mu 20
        for n in 1 2 3 4; do tutti fault {fault} radio=$n ms=1000000; done
        sleep 0.5; say a; vendor stats; sleep 0.5; say b; vendor stats
        for n in 1 2 3 4; do tutti fault {fault} radio=$n ms=0; done
        await_mu 20
        """)
    a, b = counters(said["a"]), counters(said["b"])
    assert b["su_ppdus"] > a["su_ppdus"] + 20
    for key in ("mu_ppdus", "steered_su_ppdus", "reports"):
        assert b[key] == a[key]


def test_multicast_waits_for_the_dtim(tmp_path):
    said = faulty("""
        on 1 sysctl -q net.ipv4.icmp_echo_ignore_broadcasts=0
        # Its own IPv6 chatter would wake the station.
        on 1 sysctl -q net.ipv6.conf.sta1.disable_ipv6=1
        sleep 1; say stats; vendor stats
        say ping; ping -b -c 4 -i 0.73 -W 2 192.0.2.255 2>&1
        """, *ONE, "stations.powersave=on", out=tmp_path)
    assert "4 received" in said["ping"]

    frames = tshark(tmp_path, "wlan.ra == ff:ff:ff:ff:ff:ff && (icmp || "
                    "wlan.tim.dtim_count)", "wlan.tim.dtim_count",
                    "wlan.tim.bmapctl.multicast")
    before = [frames[i - 1] for i, frame in enumerate(frames) if not frame[0]]
    assert len(before) == 4
    assert all(frame in (["0", "1"], ["", ""]) for frame in before)


def test_the_window_moves_on_across_the_wrap(tmp_path):
    said = faulty("""
        peer_on 1 print_numbers 4399 >/run/got & sleep 3
        peer send_numbers 192.0.2.2 0 4060; sleep 0.3
        peer send_numbers 192.0.2.2 4060 60 tutti fault lose ms=450; sleep 0.6
        peer send_numbers 192.0.2.2 4120 280; wait
        say got; cat /run/got; say stats; vendor stats
        """, *ONE, "ap.amsdu=off", out=tmp_path)
    got = list(map(int, said["got"].split()))

    # In real time, the outage may end before the last frames' retries do.
    lost = set(range(4060, 4120)) - set([] if VIRTUAL_TIME else got)
    assert lost
    assert got == [n for n in range(4400) if n not in lost]
    assert counters(said["stats"])["mpdus_dropped"] >= len(lost)
    assert any(row["received"] == "0" for row in air(tmp_path, "bar"))
    seq = {bytes.fromhex(payload): int(seq) for payload, seq in tshark(
        tmp_path, "udp.dstport == 7000", "udp.payload", "wlan.seq")}
    assert seq[b"4120"] < 4035 < seq[b"4059"]
    # In real time, other frames take numbers meanwhile too.
    assert seq[b"4120"] < 60 or not VIRTUAL_TIME


def test_a_frame_that_is_given_up_leaves_no_long_backoff(tmp_path):
    guest("""
        ping -qc 5 -i 0.05 192.0.2.2; tutti fault lose kind=data ms=1000000
        for i in {1..14}; do ping -qc 1 -W 0.1 -s 1000 192.0.2.2 || true; done
        """, *ONE, out=tmp_path)
    tries = air(tmp_path, "data", 1000)
    gaps = [int(b["start_us"]) - int(a["start_us"]) - int(a["duration_us"])
            for a, b in zip(tries, tries[1:])]
    # No backoff takes 20 ms, so a new frame follows such a gap.
    waits = [wait for before, wait in zip(gaps, gaps[1:]) if before > 20000]
    assert len(waits) >= 12
    # A window of 31 slots, a timeout and AIFS; and now and then a beacon.
    assert sum(wait > 31 * 9 + 150 for wait in waits) <= 3, waits


def longest_gap(ping_output):
    times = [float(t) for t in re.findall(r"^\[([\d.]+)\] \d+ bytes",
                                          ping_output, re.M)]
    return max(b - a for a, b in zip(times, times[1:]))


@pytest.mark.parametrize("radio", [0, 1])
def test_a_hung_card_is_dumped_and_reset(radio):
    said = faulty(f"""
        stdbuf -oL ping -D -i 0.02 192.0.2.2 >/run/pings &
        pinger=$!
        peer_on 1 take_stream >/run/got & sleep 3
        peer send_stream 192.0.2.2 5 0.5 >/run/sent & tcp=$!
        load; await_mu 20; tutti fault hang radio={radio}; sleep 1; await_mu 20
        quiet; wait $tcp; sleep 1; cmp /run/got /run/sent; kill $pinger
        say pings; cat /run/pings
        say dump; cat /sys/class/devcoredump/devcd*/data
        say link; on 1 iw dev sta1 station dump
        """, TWO)
    assert "ring=event" in said["dump"] and "broken=1" in said["dump"]
    assert int(re.search(r"connected time:\s*(\d+)", said["link"])[1]) >= 4
    if VIRTUAL_TIME:
        assert longest_gap(said["pings"]) < 1


def test_100_mb_keep_their_checksum_through_ten_resets():
    said = guest("""
        peer_on 1 take_stream >/run/got & sleep 3
        peer send_stream 192.0.2.2 100 0 "$(ap_debugfs)/reset" >/run/sent
        wait; say sent; cat /run/sent; say got; cat /run/got
        say resets; counter resets
        """, "stations.count=1", machine=MACHINE)
    assert len(said["sent"]) == 65 and said["got"] == said["sent"]
    assert int(said["resets"]) == 10


def test_a_hundred_reloads_under_traffic():
    said = faulty("""
        for ((i = 0; i < 100; i++)); do
            ping -qf -l 50 -s 1400 192.0.2.2 &>/dev/null & flood=$!
            sleep 0.03; rmmod tutti; kill $flood || true
            insmod /run/tutti/tutti.ko; rejoin
        done
        say rounds; echo $i
        """, *ONE)
    assert said["rounds"] == "100\n"


def test_the_rate_climbs_back_after_a_narrow_spell(tmp_path):
    # Radiotap, and an Operating Mode Notification but for its last octet.
    notice = "0000080000000000d0000000" + "".join(
        [AP, mac(1), AP, "00001502"]).replace(":", "")
    said = guest(f"""
        on 1 iw dev sta1 interface add mon type monitor
        on 1 ip link set mon up; load; sleep 0.5
        peer_on 1 inject mon {notice}01; sleep 0.5; say narrow; vendor stations
        peer_on 1 inject mon {notice}02; sleep 1; say wide; vendor stations
        """, *ONE, machine=MACHINE, out=tmp_path)
    narrow, wide = (stations(said[key])[mac(1)] for key in ("narrow", "wide"))
    assert (narrow["width"], narrow["mbps"]) == ("40", "200.0")
    assert (wide["width"], wide["mbps"]) == ("80", "433.3")


def test_a_station_joins_while_every_queue_is_full():
    said = faulty("""
        on 4 wpa_cli -i sta4 disconnect >/dev/null
        for tos in 0x20 0xa0 0xc0; do
            ping -qf -l 500 -s 1400 -Q $tos 192.0.2.2 &>/dev/null &
        done
        load; await_mu 5; on 4 wpa_cli -i sta4 reconnect >/dev/null
        for ((i = 0; i < 200; i++)); do
            on 4 wpa_cli -i sta4 status | grep -q =COMPLETED && break
            sleep 0.05
        done
        say steps; echo $i
        """)
    assert int(said["steps"]) < (40 if VIRTUAL_TIME else 200)


def test_no_group_without_the_ack_of_its_frame():
    said = faulty("""
        sleep 0.5; tutti fault lose radio=2 kind=ack ms=1000000
        load; await_mu 100; say without; vendor groups
        say counts; vendor stations
        tutti fault lose radio=2 ms=0; await_mu 100; say with; vendor groups
        say later; vendor stations
        """)
    assert stations(said["without"])[mac(2)]["acked"] != "yes"
    assert stations(said["counts"])[mac(2)]["mu_ppdus"] == "0"
    assert stations(said["with"])[mac(2)]["acked"] == "yes"
    assert int(stations(said["later"])[mac(2)]["mu_ppdus"]) > 0


def test_members_leave_and_rekey_under_mu(tmp_path):
    faulty(f"""
        on 3 wpa_cli -i sta3 set_network 0 wpa_ptk_rekey 1
        on 3 wpa_cli -i sta3 reassociate; reach 3
        load; await_mu 50; hostapd_cli -i ap0 deauthenticate {mac(4)}
        sleep 2.5; await_mu 50; quiet; reach 1 2 3
        """, out=tmp_path)

    assert not tshark(tmp_path, "wlan.fc.type_subtype == 0x28 && "
                      "wlan.fc.protected == 0 && !eapol")
    assert (tmp_path / "sta3.log").read_text().count(
        "Key negotiation completed") >= 4
    for n in (1, 2):
        mine = [row for row in rows(tmp_path / "air.tsv")
                if row["to"] == mac(n) and row["users"] != "1"]
        assert (sum(int(row["received"]) for row in mine)
                > 0.85 * sum(int(row["mpdus"]) for row in mine))


def test_the_card_vanishes_under_traffic():
    said = faulty("""
        load; await_mu 20; device=$(ap_device); tutti fault vanish; sleep 2
        say log; dmesg | grep -E 'tutti 0'
        echo 1 >"$device/remove"; say left; ls /sys/class/net
        """, TWO)
    assert said["log"].count("card fault") == 1
    assert "the card is gone" in said["log"]
    assert "ap0" not in said["left"]


def test_unbind_under_traffic_and_bind():
    said = faulty("""
        load; sleep 0.5; driver=/sys/bus/pci/drivers/tutti
        devices=$(cd $driver; echo 0*)
        for device in $devices; do echo $device >$driver/unbind; done; quiet
        say left; ls /sys/class/net
        for device in $devices; do echo $device >$driver/bind; done; rejoin
        """, *ONE)
    assert not re.search("ap0|wlan", said["left"])


@pytest.mark.parametrize("fault", ["bad-index", "bad-length", "bad-token"])
def test_a_card_that_lies_is_reset(fault):
    said = faulty(f"""
        load; await_mu 20; tutti fault {fault}; sleep 1; await_mu 20
        say log; dmesg | grep -E 'tutti 0'; say stats; vendor stats
        """, TWO)
    assert said["log"].count("card fault") == 1
    assert counters(said["stats"])["resets"] == 1


def test_a_card_of_another_version_is_refused():
    said = faulty("""
        rmmod tutti; tutti fault version value=2; insmod /run/tutti/tutti.ko
        say log; dmesg | grep -E 'tutti 0'
        say net; cat /sys/class/net/*/address
        """, *ONE)
    assert "the card has interface 2.0, not 1.x" in said["log"]
    assert mac(1) in said["net"] and "01:00\n" not in said["net"]


def test_lost_interrupts_need_no_reset():
    said = faulty("""
        load; await_mu 20; tutti fault lose-irqs value=10; await_mu 100
        tutti fault lose-irqs radio=1 value=10; await_mu 100
        say stats; vendor stats; say log; dmesg
        """, TWO)
    assert counters(said["stats"])["resets"] == 0
    assert "card fault" not in said["log"]


@pytest.mark.skipif(MACHINE != "qemu-debug", reason="needs fault injection")
def test_failed_allocations_and_mappings():
    said = faulty("""
        load; await_mu 5; cd /sys/kernel/debug
        attrs="$(ap_debugfs)/fail_mapping failslab fail_page_alloc"
        for attr in $attrs; do
            echo 0 >$attr/verbose; echo -1 >$attr/times
            echo 3 >$attr/probability
        done
        sleep 3
        for attr in $attrs; do echo 0 >$attr/probability; done
        await_mu 20; quiet; reach 1 2 3 4; say stats; vendor stats
        """)
    assert counters(said["stats"])["tx_errors"] > 0
