# SPDX-License-Identifier: GPL-2.0-or-later
"""The vendor command, through iw and through tutti ctl."""
import json
import shlex

from harness import air, counters, guest, mac, pairs, stations

BAD_LINES = {
    "set mu=maybe": "mu must be on or off",
    "set mu=off sounding_ms=0": "sounding_ms must be auto or 1 to 60000",
    "set mu=off rate=5:0": "rate must have NSS 1 to 4",
    "set mu=off rate=3:6": "rate 3:6 does not exist at 80 MHz",
    "set colour=red": "the settings are mu, ",
    "frobnicate": "the commands are get, set, ",
    f"session {mac(1)} {mac(9)}": f"{mac(9)} is not associated",
    f"sound {mac(9)}": f"{mac(9)} is not associated",
    "set " + "mu=off " * 130: "at most 896 octets",
}


def test_a_bad_line_says_why_and_changes_nothing():
    script = "say before; vendor get; vendor groups\n"
    for i, line in enumerate(map(shlex.quote, BAD_LINES)):
        script += (f"say iw{i}; vendor {line} || echo failed\n"
                   f"say ctl{i}; tutti ctl ap0 {line} 2>&1 || echo $?\n")
    said = guest(script + "say after; vendor get; vendor groups")

    assert said["after"] == said["before"]
    for i, words in enumerate(BAD_LINES.values()):
        error, verdict = said[f"iw{i}"].splitlines()
        assert error.startswith("error: ") and words in error
        assert verdict == "failed"
        assert said[f"ctl{i}"] == f"tutti: {error[7:]}\n2\n"


def test_settings_act(tmp_path):
    said = guest("""
        say get; vendor get
        vendor set max_users=2 rate=1:3 amsdu=off sounding_ms=50 >/dev/null
        traffic 0.1 >/dev/null; say stations; vendor stations
        say table; tutti ctl ap0 stations
        say set; vendor set mu=off; traffic 0.1; say off; vendor stations
        say station; on 1 tutti ctl sta1 stats
        """, "ap.width=40", out=tmp_path)

    assert pairs(said["get"]).items() >= {
        "mu": "on", "sounding_ms": "auto", "rate": "auto", "amsdu": "on",
    }.items()
    data = air(tmp_path, "data", 20000)
    assert {row["users"] for row in data} == {"1", "2"}
    assert {row["mcs"] for row in data} == {"3"}
    assert all(int(row["octets"]) < 1600 * int(row["mpdus"]) for row in data)

    for station in stations(said["stations"]).values():
        assert (station["rate"], station["feedback"]) == ("1:3", "mu")
        assert station["sounding_ms"] == "50"
    assert {s["su_reason"] for s in stations(said["off"]).values()} == {
        "mu_off"}
    assert said["table"].split()[0] == "station"
    assert len(said["table"].splitlines()) == 5
    assert int(dict(line.split() for line in said["station"].splitlines())
               ["rx_mu_ppdus"]) > 50


def test_a_session_pins_one_group():
    said = guest(f"""
        vendor session {mac(2)} {mac(4)}
        say pinned; traffic 0.3; say stations; vendor stations
        say auto; vendor session auto; say free; traffic 0.3
        """, "ap.width=20")

    def grouped(name):
        return [s["ppdus"]["mu"] > 0
                for s in json.loads(said[name])["stations"]]

    assert grouped("pinned") == [False, True, False, True]
    assert stations(said["stations"])[mac(1)]["su_reason"] == "not_in_session"
    assert said["auto"] == "session=auto\n"
    assert grouped("free") == [True] * 4


def test_sounding_on_request_and_long_lists():
    said = guest(f"""
        vendor sound {mac(3)}; sleep 0.1; say one; tutti ctl ap0 stations
        say all; vendor sound; sleep 0.1; say stats; vendor stats
        say page; vendor stations
        """, "stations.count=24", "ap.security=open")

    table = [line.split() for line in said["one"].splitlines()]
    feedback = {row[0]: row[table[0].index("feedback")] for row in table[1:]}
    assert feedback == {mac(n): "mu" if n == 3 else "none"
                        for n in range(1, 25)}
    stats = counters(said["stats"])
    assert stats["soundings"] == 4
    assert stats["reports"] + stats["reports_missed"] == 25
    assert len(said["page"]) < 4000
    assert said["page"].splitlines()[-1].startswith("next=")
