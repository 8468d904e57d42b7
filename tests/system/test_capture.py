# SPDX-License-Identifier: GPL-2.0-or-later
"""The air as tshark reads it. One test, since the run is what takes time."""
from harness import AP, counters, guest, mac, stations, tshark

STATIONS = {mac(n) for n in range(1, 5)}
MU = "radiotap.vht.gid > 0 && radiotap.vht.gid < 63"


def check_groups_and_rates(out, groups):
    told = tshark(out, "wlan.vht.action == 1", "wlan.ra")
    assert {ra for ra, in told} == STATIONS

    fields = [f"radiotap.vht.{name}.{position}"
              for name in ("nss", "mcs") for position in range(4)]
    frames = tshark(out, MU, "wlan.ra", "radiotap.vht.gid", *fields)
    assert {frame[0] for frame in frames} == STATIONS
    assert any(frame[2:6] == ["1"] * 4 for frame in frames)
    for ra, gid, *rates in frames:
        position = int(groups[ra]["positions"][int(gid) - 1])
        assert rates[position] == "1" and rates[4 + position].isdigit()


def check_sounding(out):
    frames = tshark(out, "wlan.fc.type_subtype in {0x15, 0x14, 0x0e} || "
                    "radiotap.0_len_psdu.type == 0", "wlan.fc.type_subtype")
    names = {"0x0015": "A", "": "n", "0x000e": "r", "0x0014": "p"}
    assert "Anrprprpr" in "".join(names[kind] for kind, in frames)

    reports = tshark(out, "wlan.vht.mimo_control.feedbacktype == 1 && "
                     "wlan.vht.exclusive_beamforming_report", "wlan.ta")
    assert {ta for ta, in reports} == STATIONS


def check_decryption(out):
    keys = ["-o", 'uat:80211_keys:"wpa-pwd","tutti-passphrase:tutti"']
    assert not tshark(out, "icmp")
    replies = tshark(out, "icmp.type == 0", "wlan.ta", options=keys)
    assert {ta for ta, in replies} == STATIONS


def test_the_capture(tmp_path):
    said = guest("traffic 0.2; say groups; vendor groups; sleep 0.2;"
                 "say stats; vendor stats", "ap.width=20", out=tmp_path)

    assert not tshark(tmp_path, "_ws.malformed || wlan.fcs.status == 0 || "
                      "_ws.expert.severity == error")
    check_groups_and_rates(tmp_path, stations(said["groups"]))
    check_sounding(tmp_path)
    check_decryption(tmp_path)

    asked = tshark(tmp_path, f"wlan.fc.type_subtype == 0x18 && wlan.ta == {AP}"
                   " || wlan.fc.type_subtype == 0x19", "wlan.fc.type_subtype")
    assert "98989" in "".join(kind[-1] for kind, in asked)

    mu_ppdus = {t for t, in tshark(tmp_path, MU, "radiotap.mactime")}
    assert counters(said["stats"])["mu_ppdus"] == len(mu_ppdus)
