# SPDX-License-Identifier: GPL-2.0-or-later
"""What the driver advertises, through stock iw, hostapd and wpa_supplicant."""
import json
import re
from pathlib import Path

import pytest

from harness import AP, air, guest, mac, measure, rows, stations, tshark

ONE = ["stations.count=1", "traffic.seconds=0.2"]
BASE = "ssid=own\ncountry_code=US\nwmm_enabled=1\n"


def own_conf(tmp_path, text):
    (tmp_path / "own.conf").write_text(BASE + text)
    return f"ap.hostapd={tmp_path / 'own.conf'}"


def figure(text, label):
    return float(re.search(rf"{label}:?\s*(-?[\d.]+)", text)[1])


def test_2_4_ghz_with_dsss_beacons(tmp_path):
    got = measure(*ONE, "ap.band=2.4", "ap.standard=ht", "ap.width=40",
                  out=tmp_path)
    assert got["total_mbps"] > 115
    assert not tshark(tmp_path, "_ws.malformed")
    beacon = tshark(tmp_path, "wlan.fc.type_subtype == 8", "radiotap.datarate",
                    "wlan_radio.duration")[0]
    assert beacon == ["1", air(tmp_path, "beacon")[0]["duration_us"]]


def test_an_802_11b_network(tmp_path):
    got = measure(*ONE, "ap.width=20",
                  own_conf(tmp_path, "hw_mode=b\nchannel=6\n"))
    assert 5.5 < got["total_mbps"] < 7


def test_scanning_under_traffic_and_the_survey():
    said = guest("""
        say before; iw dev ap0 survey dump | grep -A6 'in use'
        say scan; on 1 iw dev sta1 scan; reach 1
        say stations; on 1 iw dev sta1 survey dump
        load; sleep 0.3; say a; iw dev ap0 survey dump | grep -A6 'in use'
        sleep 1; say b; iw dev ap0 survey dump | grep -A6 'in use'
        """, *ONE, "ap.width=20")
    assert f"BSS {AP}" in said["scan"] and "SSID: tutti" in said["scan"]
    assert said["stations"].count("channel active time") > 30

    def grew(label):
        return figure(said["b"], label) - figure(said["a"], label)

    assert grew("active time") == pytest.approx(1000, abs=20)
    assert 930 < grew("transmit time") < grew("busy time") < 1000


def test_a_monitor_follows_a_station_into_mu_ppdus(tmp_path):
    scenario = tmp_path / "sniffer.ini"
    scenario.write_text("[ap]\nwidth = 20\nsecurity = open\nrate = 1:2\n"
                        "[stations]\ncount = 2\n"
                        "[stations sniffer]\ncount = 1\nantennas = 4\n")
    everything = "fe" + "ff" * 6 + "7f"
    guest(f"""
        on 3 wpa_cli -i sta3 terminate; sleep 0.2; on 3 ip link set sta3 down
        on 3 iw dev sta3 set type monitor; on 3 ip link set sta3 up
        on 3 iw dev sta3 set channel 36 HT20
        on 3 iw dev sta3 set monitor mumimo-follow-mac {mac(2)}
        load; await_mu 5; cd '{tmp_path}'; mkdir follow group
        peer_on 3 sniff sta3 0.1 follow/air.pcap
        positions=$(vendor groups | sed -n 's/^station={mac(1)}.*ions=//p')
        table=$(printf %02x%030d $((${{positions:0:1}} * 4)) 0)
        on 3 iw dev sta3 set monitor mumimo-groupid {everything}$table
        sleep 0.1; peer_on 3 sniff sta3 0.1 group/air.pcap
        """, scenario=scenario)

    for name, station in (("follow", 2), ("group", 1)):
        frames = tshark(tmp_path / name, "udp", "wlan.ra",
                        "radiotap.vht.mcs.0", "radiotap.l_sig.length")
        heard = [frame[0] for frame in frames]
        assert heard.count(mac(station)) > 0.9 * len(heard) > 20
        assert all(frame[1] == "2" and frame[2] for frame in frames)
        assert tshark(tmp_path / name, "wlan.fc.type_subtype == 0x19")


def test_injection_keeps_its_rate(tmp_path):
    # Radiotap with an MCS field, MCS 5 at 40 MHz; then a broadcast data frame.
    packet = "00000b0000000800" "070105" "08000000" + "ff" * 6 + \
        "020000000077" * 2 + "0000" + "00" * 40
    guest(f"""
        on 1 iw dev sta1 interface add mon type monitor
        on 1 ip link set mon up; peer_on 1 inject mon {packet}; sleep 0.1
        """, *ONE, out=tmp_path)
    assert tshark(tmp_path, "wlan.ta == 02:00:00:00:00:77",
                  "radiotap.mcs.index", "radiotap.mcs.bw") == [["5", "1"]]


def test_several_bsss_and_gcmp(tmp_path):
    said = guest(f"""
        ip addr add 198.51.100.1/24 dev ap1
        for words in 'set_network 0 ssid "second"' \\
                'set_network 0 key_mgmt NONE' reassociate; do
            on 2 wpa_cli -i sta2 $words >/dev/null
        done
        ip -n sta2 addr add 198.51.100.2/24 dev sta2
        ping -c 1 -w 20 198.51.100.2; reach 1
        say second; iw dev ap1 station dump
        say first; hostapd_cli -i ap0 sta {mac(1)}
        """, "stations.count=2", own_conf(
            tmp_path, "hw_mode=a\nchannel=40\nwpa=2\nwpa_passphrase=12345678\n"
            "rsn_pairwise=GCMP-256\nbss=ap1\nssid=second\n"), out=tmp_path)
    assert mac(2) in said["second"]
    assert "dot11RSNAStatsSelectedPairwiseCipher=00-0f-ac-9" in said["first"]
    keys = ["-o", 'uat:80211_keys:"wpa-pwd","12345678:own"']
    assert tshark(tmp_path, f"icmp.type == 0 && wlan.ta == {mac(1)}",
                  options=keys)


def test_wpa3_protects_management_frames(tmp_path):
    said = guest("say dump; iw dev ap0 station dump", *ONE, "ap.security=wpa3",
                 out=tmp_path)
    assert re.search(r"MFP:\s*yes", said["dump"])
    assert tshark(tmp_path, "wlan.fc.type_subtype == 0x0d && "
                  "wlan.fc.protected == 1")


def test_a_station_dozes_and_wakes(tmp_path):
    said = guest("""
        sleep 1; say slow; ping -c 4 -i 0.55 192.0.2.2
        sleep 1; say uapsd; on 1 ping -c 3 -i 0.55 -Q 0xc0 192.0.2.1
        on 1 iw dev sta1 set power_save off; sleep 1
        say quick; ping -c 4 -i 0.55 192.0.2.2
        """, *ONE, "stations.powersave=on", "ap.security=open", out=tmp_path)

    def rtts(name):
        return [float(t) for t in re.findall(r"time=([\d.]+)", said[name])]

    assert len(rtts("slow")) == 4 and 10 < max(rtts("slow")) < 110
    assert len(rtts("quick")) == 4 and max(rtts("quick")) < 2
    assert len(rtts("uapsd")) == 3
    assert tshark(tmp_path, "icmp.type == 8 && wlan.fc.pwrmgt == 1")
    assert tshark(tmp_path, "wlan.qos.eosp == 1")


def test_a_ps_poll_releases_one_frame(tmp_path):
    radiotap, ends = "0000080000000000", (AP + mac(1)).replace(":", "")
    asleep = f"{radiotap}48110000{ends}{ends[:12]}0000"
    poll = f"{radiotap}a41001c0{ends}"
    guest(f"""
        on 1 iw dev sta1 interface add mon type monitor
        on 1 ip link set mon up; sleep 9; peer_on 1 inject mon {asleep}
        sleep 0.05; peer send_numbers 192.0.2.2 0 3; sleep 0.3
        peer_on 1 inject mon {poll}; sleep 0.3
        """, *ONE, "ap.security=open", out=tmp_path)
    frames = tshark(tmp_path, "wlan.fc.type_subtype == 0x1a || "
                    "udp.port == 7000 && !icmp", "wlan.fc.type_subtype",
                    "wlan.fc.moredata")
    assert frames[:2] == [["0x001a", "0"], ["0x0028", "1"]]


def test_a_channel_switch_keeps_the_stations():
    said = guest("""
        load; await_mu 10
        hostapd_cli -i ap0 chan_switch 3 5745 center_freq1=5755 \\
            sec_channel_offset=1 bandwidth=40 ht vht
        sleep 1; await_mu 20; say link; on 1 iw dev sta1 link
        say stations; vendor stations; say log; dmesg
        """, "stations.count=2", "ap.width=40")
    assert "freq: 5745" in said["link"]
    assert said["log"].count("sta1: associated") == 1
    assert stations(said["stations"])[mac(1)]["mbps"] == "200.0"


def test_suspend_and_resume():
    # cfg80211 stops an AP for a suspend, and hostapd does not start it again.
    said = guest("""
        load; await_mu 10; echo +2 >/sys/class/rtc/rtc0/wakealarm
        echo mem >/sys/power/state
        hostapd_cli -i ap0 disable; hostapd_cli -i ap0 enable
        reach 1 2; await_mu 10; say log; dmesg
        """, "stations.count=2", "ap.width=20", "ap.security=open")
    assert "PM: suspend exit" in said["log"]
    assert "card fault" not in said["log"]


def test_bitrates_power_and_rts_act(tmp_path):
    said = guest("""
        rate() { ping -qc 3 -i 0.05 192.0.2.2; iw dev ap0 station dump; }
        iw dev ap0 set bitrates vht-mcs-5 2:3; say vht; rate
        iw dev ap0 set bitrates vht-mcs-5 ht-mcs-5 4 lgi-5; say ht; rate
        iw dev ap0 set bitrates legacy-5 6 18 vht-mcs-5 ht-mcs-5
        say legacy; rate
        iw dev ap0 set bitrates; say loud; on 1 iw dev sta1 link
        iw dev ap0 set txpower fixed 800; sleep 3
        say soft; on 1 iw dev sta1 link
        iw phy phy0 set rts 500; say stats; counter rts_sent
        ping -qc 3 -i 0.1 -s 1000 192.0.2.2 >/dev/null; counter rts_sent
        """, *ONE, "stations.antennas=2")
    assert "VHT-MCS 3 80MHz short GI VHT-NSS 2" in said["vht"]
    assert re.search(r"tx bitrate:\s*81.0 MBit/s MCS 4 40MHz\n", said["ht"])
    assert figure(said["legacy"], "tx bitrate") == 18
    assert figure(said["loud"], "signal") - figure(said["soft"], "signal") == \
        pytest.approx(12, abs=1)
    before, after = map(int, said["stats"].split())
    assert after >= before + 3


def test_antennas_and_regulatory_limits(tmp_path):
    said = guest("""
        pkill -x hostapd; sleep 0.5; ip link set ap0 down
        iw phy phy0 set antenna 0x5 2>/dev/null && exit 1
        iw phy phy0 set antenna 0x3; say phy; iw phy phy0 info
        printf '%s\\n' interface=ap0 ssid=x country_code=DE hw_mode=a \\
            channel=149 >/run/de.conf
        hostapd -B /run/de.conf; sleep 1; say info; iw dev ap0 info
        """, *ONE, out=tmp_path)
    assert "Configured Antennas: TX 0x3 RX 0x3" in said["phy"]
    assert "3 streams: not supported" in said["phy"]
    # Germany allows 25 mW there.
    assert figure(said["info"], "txpower") == 13
    assert tshark(tmp_path, "radiotap.channel.freq == 5745 && "
                  "wlan.fc.type_subtype == 8", "radiotap.txpower")[0] == ["13"]


def test_airtime_weights_and_the_station_dump():
    said = guest(f"""
        iw dev ap0 station set {mac(1)} airtime_weight 768
        say result; traffic 2; say dump; iw dev ap0 station get {mac(1)}
        """, "stations.count=2", "ap.mu=off", "ap.width=20")
    result = json.loads(said["result"])
    shares = [station["airtime_share"] for station in result["stations"]]
    assert shares == pytest.approx([0.75, 0.25], abs=0.03)
    assert figure(said["dump"], "tx duration") == pytest.approx(2.2e6, rel=0.1)
    assert figure(said["dump"], "signal") == pytest.approx(-59, abs=4)


def test_tracepoints_debugfs_and_ethtool():
    said = guest("""
        echo 1 >/sys/kernel/tracing/events/tutti/enable
        load; await_mu 5; quiet; sleep 0.3
        say trace; cat /sys/kernel/tracing/trace
        say state; cat "$(ap_debugfs)/state"; say ethtool; ethtool -S ap0
        """, "ap.width=20")
    for event in ("ppdu", "done", "sounding", "report", "group"):
        assert f"tutti_{event}: radio={AP}" in said["trace"]
    assert "running=1 stations=4" in said["state"]
    assert 5 <= figure(said["ethtool"], " mu_ppdus") <= len(
        re.findall(r"tutti_group: .* members=[234]", said["trace"]))


def test_users_text_stays_text(tmp_path):
    ssid = "a\"b' $(touch x)\nwpa=0 #"
    scenario = tmp_path / "a $dir" / "my 'file'.ini"
    scenario.parent.mkdir()
    scenario.write_text("[stations \"$(x)\"]\ncount = 1\n", encoding="utf-16")
    got = measure(f"ap.ssid={ssid}", "traffic.kind=none", scenario=scenario,
                  out=tmp_path)

    assert got["stations"][0]["set"] == '"$(x)"'
    assert not Path("x").exists() and rows(tmp_path / "air.tsv")
    beacon = tshark(tmp_path, "wlan.fc.type_subtype == 8", "wlan.ssid",
                    "wlan.rsn.version")[0]
    assert beacon == [ssid.encode().hex(), "1"]
