# SPDX-License-Identifier: GPL-2.0-or-later
"""tutti ctl top, into a pipe and on a terminal."""
import json
import os
import pty
import re
import select
import subprocess
import termios

import pytest

from harness import (TUTTI, assert_mistake, guest, mac, run_words, stations,
                     tutti)

# More than one reply to `stations` holds.
STATIONS = 14
CHEAP = ["ap.width=20", "ap.security=open"]
COLUMNS = "aid station rate snr mbps air bar mu age interval reason".split()


def views(text):
    return ["ap0: " + view for view in text.split("ap0: ")[1:]]


def table(view):
    lines = [dict(zip(COLUMNS, line.split())) for line in view.splitlines()
             if re.match(r" *\d+ \w\w:", line)]
    return {line["station"]: line for line in lines}


@pytest.fixture(scope="module")
def said():
    return guest("""
        top() { tutti ctl ap0 top "$@"; }
        top -i 0.4 -n 3 >/run/busy &
        say measured; traffic 0.3
        wait; say busy; cat /run/busy
        say page; vendor stations

        say churn; top -i 0.5 -n 12 &
        sleep 0.7
        hostapd_cli -i ap0 deauthenticate 02:00:00:00:00:03 >/dev/null
        wait

        say memory
        tutti ctl ap0 top -i 0.01 >/dev/null &
        for nap in 0.2 2; do sleep $nap; grep RssAnon /proc/$!/status; done
        kill $!
        """, *CHEAP, f"stations.count={STATIONS}")


def test_a_pipe_gets_plain_views_that_agree_with_the_traffic(said):
    assert "\033" not in said["busy"] and "next=" in said["page"]
    assert len(views(said["busy"])) == 3
    view, measured = views(said["busy"])[2], json.loads(said["measured"])
    rows = table(view)
    assert set(rows) == {mac(n + 1) for n in range(STATIONS)}

    count, mbps, air = map(float, re.match(
        r"ap0: (\d+) stations, (\S+) Mbit/s, (\d+)% airtime", view).groups())
    assert count == STATIONS and 85 < air <= 102
    assert mbps == pytest.approx(measured["total_mbps"], rel=0.2)
    for key, total in ("mbps", mbps), ("air", air):
        assert sum(float(row[key]) for row in rows.values()) == pytest.approx(
            total, abs=1.3)

    busiest = max(float(row["air"]) for row in rows.values())
    for row in rows.values():
        assert row["bar"].count("#") == pytest.approx(
            len(row["bar"]) * float(row["air"]) / max(busiest, 100 / STATIONS),
            abs=1)
        assert int(row["mu"]) > 50 and int(row["age"]) < 1000
    for address, line in stations(said["page"]).items():
        assert rows[address]["aid"] == line["aid"]
        assert abs(int(rows[address]["snr"]) - int(line["snr_db"])) <= 1

    groups = re.findall(r" \d+:(\d+(?:,\d+)+)", view)
    assert set(",".join(groups).split(",")) == {
        row["aid"] for row in rows.values()}


def test_a_station_that_joins_again_counts_from_zero(said):
    tables = [table(view) for view in views(said["churn"])]
    assert mac(3) in tables[0] and mac(3) in tables[-1]
    assert tables[-1][mac(3)]["age"] == "-" != tables[0][mac(3)]["age"]
    assert all(float(row["mbps"]) < 1 and float(row["air"]) < 10
               for rows in tables[1:] for row in rows.values())
    assert "Groups (ID:AIDs)  none" in views(said["churn"])[-1]


def test_two_hundred_views_take_no_more_memory(said):
    before, after = map(int, re.findall(r"\d+", said["memory"]))
    assert after - before <= 8


def test_a_terminal_is_fitted_and_restored():
    master, slave = pty.openpty()
    termios.tcsetwinsize(slave, (10, 60))
    script = """
        trap : INT
        for round in 1 2; do
            modes=$(stty -g); tutti ctl ap0 top -i 0.1; status=$?
            [ $modes = $(stty -g) ] && echo "restored $status"
            stty rows 24 cols 80; echo "end of round"
        done"""
    run = subprocess.Popen(
        [TUTTI, *run_words(CHEAP), "--realtime", "--", "sh", "-c", script],
        stdin=slave, stdout=slave, start_new_session=True,
        env=dict(os.environ, TERM="xterm"),
        preexec_fn=lambda: open(os.ttyname(0)))
    seen = ""

    def read_until(text):
        nonlocal seen
        while text not in seen:
            assert select.select([master], [], [], 300)[0]
            seen += os.read(master, 4096).decode()
        before, _, seen = seen.partition(text)
        return before

    def one_round(key, status):
        assert "\033[?25l" in read_until("ap0: ")
        view = re.sub(r"\033\[\d*[Km]", "", "ap0: " + read_until("\033[J"))
        os.write(master, key)
        assert read_until("end of round").endswith(
            f"\033[?25hrestored {status}\r\n")
        return view

    try:
        small, large = one_round(b"xq", 0), one_round(b"\x03", 130)
        assert run.wait(120) == 0
    finally:
        run.kill()
        os.close(master)
        os.close(slave)

    assert len(small.splitlines()) == 9
    assert max(map(len, small.splitlines())) == 60
    assert len(table(small)) == 2 and "and 2 more" in small
    assert max(map(len, large.splitlines())) == 80
    assert set(table(large)) == {mac(n) for n in range(1, 5)}
    assert "SU_REASON" in large and "Groups" in small


@pytest.mark.parametrize("words, says", [
    (["--interval", "0"], ["--interval", "0.01 to 3600"]),
    (["--interval", "nan"], ["--interval"]),
    (["-n", "0"], ["--count"]),
    (["--count"], ["--count", "needs a value"]),
    (["now"], ["now"]),
    ([], ["none0"]),
])
def test_mistakes(words, says):
    assert_mistake(tutti("ctl", "none0", "top", *words), *says)
