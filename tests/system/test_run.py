# SPDX-License-Identifier: GPL-2.0-or-later
"""tutti run as a command: its input, its output, and what it leaves behind."""
import json
import os
import pty
import re
import signal
import subprocess
import time
from pathlib import Path

import pytest

from harness import (DEMO, TUTTI, assert_mistake, guest, mac, measure,
                     run_words, stations, tutti)

SMALL = ["stations.count=1"]


@pytest.mark.parametrize("words, says", [
    (["run", DEMO, "--set", "ap.width=60"], ["width", "20, 40, 80 or 160"]),
    (["run", DEMO, "--set", "ap.widht=80"], ["widht", "did you mean width"]),
    (["run", DEMO, "--set", "ap.mu=a\nb"], ["mu", "on or off"]),
    (["run", DEMO, "--set", "stations.count=999"], ["count", "128"]),
    (["run", DEMO, "--set", "ap.rate=1:11"], ["rate", "HE"]),
    (["run", DEMO, "--set", "ap.hostapd=/none"], ["hostapd", "/none"]),
    (["run", DEMO, "--machine", "vax"], ["--machine", "uml"]),
    (["run", DEMO, "--frob"], ["--frob"]),
    (["run", DEMO, "--set"], ["--set"]),
    (["run", DEMO, "true"], ["after --"]),
    (["run", "/none.ini"], ["/none.ini", "No such file"]),
    (["run", "/dev/zero"], ["65536"]),
    (["run", "/"], ["Is a directory"]),
    (["ctl", "none0", "get"], ["none0"]),
    (["measure"], ["guest"]),
    (["walk"], ["walk"]),
])
def test_a_mistake_gets_one_line_and_changes_nothing(tmp_path, words, says):
    out = ["--out", tmp_path / "out"] if words[0] == "run" else []
    assert_mistake(tutti(words[0], *out, *words[1:]), *says)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("command", ["run", "measure", "ctl", "sig"])
def test_help(command):
    done = tutti(command, "--help")
    assert done.returncode == 0
    assert done.stdout.startswith(f"usage: tutti {command}")
    assert command in tutti("--help").stdout


def test_results_and_logs(tmp_path):
    out = tmp_path / "new" / "out dir"
    got = measure("stations.count=2", "ap.width=20", "traffic.seconds=0.5",
                  out=out)

    assert json.loads((out / "results.json").read_text()) == got
    assert {"air.pcap", "air.tsv", "kernel.log", "hostapd.log", "sta2.log",
            "hostapd.conf"} <= {path.name for path in out.iterdir()}
    assert got["virtual_s"] == pytest.approx(0.5, abs=0.01)
    assert got["wall_s"] > 0 and 0.9 < got["airtime_used"] < 1
    assert got["ppdus"]["mu"] == pytest.approx(0.5 / 0.0058, rel=0.15)
    assert [s["name"] for s in got["stations"]] == ["sta1", "sta2"]
    assert got["total_mbps"] == pytest.approx(
        sum(s["mbps"] for s in got["stations"]), abs=0.02)
    for station in got["stations"]:
        assert station["airtime_share"] == pytest.approx(0.5, abs=0.05)
        assert 0 <= station["loss"] < 0.05
        assert 0 < station["rtt_ms_p50"] <= station["rtt_ms_p99"]


@pytest.mark.parametrize("direction", ["down", "up"])
def test_paced_traffic_is_counted_exactly(tmp_path, direction):
    said = guest("""
        say whole; traffic 1; (sleep 1.3; on 2 ip link set sta2 down) &
        say cut; traffic 1
        """, "stations.count=2", "traffic.octets=100", "traffic.per_second=50",
                 f"traffic.direction={direction}", out=tmp_path)
    whole, cut = (json.loads(said[key]) for key in ("whole", "cut"))

    assert whole["total_mbps"] == pytest.approx(0.08, rel=0.001)
    assert 0.003 < whole["airtime_used"] < 0.03
    for station in whole["stations"]:
        assert station["loss"] == 0 and station["rtt_ms_p50"] is None
        assert 0.05 < station["delay_ms_p50"] <= station["delay_ms_p99"] < 20
    assert [station["loss"] for station in cut["stations"]] == [
        0, pytest.approx(0.7, abs=0.05)]
    assert "Worst p99 delay" in (tmp_path / "report.html").read_text()


def test_udp_saturates_with_small_packets_too():
    got = measure(*SMALL, "ap.width=20", "traffic.octets=200",
                  "traffic.seconds=0.2")
    assert got["airtime_used"] > 0.9 and 50 < got["total_mbps"] < 70
    assert got["stations"][0]["loss"] < 0.05


def test_a_command_gets_input_directory_and_status(tmp_path):
    here = tmp_path / "a dir"
    here.mkdir()
    text = "line\n" * 50000
    done = tutti(*run_words(SMALL), "--", "sh", "-c",
                 'cat >copy; echo "$1 $MARK"; echo sorry >&2; exit 7', "sh",
                 "$(a b)'\"", input=text, cwd=here,
                 env=dict(os.environ, MARK="kept"))
    assert (done.returncode, done.stdout, done.stderr) == (
        7, "$(a b)'\" kept\n", "sorry\n")
    assert (here / "copy").read_text() == text
    assert tutti(*run_words(SMALL), "--", "no-such").returncode == 127


def test_the_guest_is_as_documented():
    said = guest("""
        say ap; ip -br addr show ap0; hostapd_cli -i ap0 list_sta
        say sta; on 11 ip -br addr show sta11; on 11 ip -br link show sta11
        ls /sys/kernel/debug/ieee80211/phy0; on 11 ping -c 1 192.0.2.2
        """, "stations.count=11", "ap.security=open")
    assert "192.0.2.1/24" in said["ap"] and mac(11) in said["ap"]
    assert "192.0.2.12/24" in said["sta"] and mac(11) in said["sta"]


def test_a_users_own_hostapd_conf(tmp_path):
    (tmp_path / "my.conf").write_text(
        "interface=wlan7\nssid=mine\ncountry_code=DE\nhw_mode=a\nchannel=44\n"
        "wpa=2\nwpa_passphrase=a \"b\" $c #d\nrsn_pairwise=CCMP\n")
    (tmp_path / "my.ini").write_text("[ap]\nhostapd = my.conf\n")
    said = guest("say link; on 1 iw dev sta1 link", *SMALL,
                 scenario=tmp_path / "my.ini")
    assert "SSID: mine" in said["link"] and "freq: 5220" in said["link"]

    (tmp_path / "my.conf").write_text("ssid=mine\nchanel=44\n")
    done = tutti("run", tmp_path / "my.ini")
    assert done.returncode == 1
    assert "Line 2" in done.stderr and "chanel" in done.stderr


def test_stations_that_had_to_ask_twice_still_get_mu_mimo(tmp_path):
    (tmp_path / "deaf.conf").write_text(
        "ssid=deaf\ncountry_code=US\nhw_mode=a\nchannel=36\nwmm_enabled=1\n"
        "ieee80211n=1\nieee80211ac=1\nignore_assoc_probability=0.5\n"
        "vht_capab=[SU-BEAMFORMER][MU-BEAMFORMER][SOUNDING-DIMENSION-4]"
        "[SU-BEAMFORMEE][BF-ANTENNA-4]\n")
    said = guest("say groups; vendor groups; say log; dmesg",
                 "stations.count=20", f"ap.hostapd={tmp_path}/deaf.conf")
    assert re.search(r"associate with \S+ \(try 2/3\)", said["log"])
    assert len(stations(said["groups"])) == 20


def test_a_shell_is_interactive_and_keeps_the_walls_time():
    master, slave = pty.openpty()
    shell = subprocess.Popen([TUTTI, *run_words(SMALL), "--", "sh"],
                             stdin=slave, stdout=slave, start_new_session=True,
                             preexec_fn=lambda: open(os.ttyname(0)))
    os.close(slave)

    def wait_for(text):
        seen = b""
        while text not in seen:
            seen += os.read(master, 4096)

    try:
        os.write(master, b"test -t 0 && echo on$((1+1))\n")
        wait_for(b"on2")
        start = time.monotonic()
        os.write(master, b"sleep 2; echo up$((1+1)); exit 3\n")
        wait_for(b"up2")
        assert time.monotonic() - start > 1.9
        assert shell.wait(60) == 3
    finally:
        shell.kill()
        os.close(master)


def descendants(pid):
    found = []
    for task in Path(f"/proc/{pid}/task").glob("*/children"):
        for child in map(int, task.read_text().split()):
            found += [child, *descendants(child)]
    return found


def alive(pid):
    try:
        return ") Z " not in Path(f"/proc/{pid}/stat").read_text()
    except OSError:
        return False


def start(tmp_path, script):
    """A run that waits for a line of input before its script."""
    run = subprocess.Popen(
        [TUTTI, *run_words(SMALL), "--", "sh", "-c",
         f"echo up; read go; {script}"],
        stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
        text=True, env=dict(os.environ, TMPDIR=str(tmp_path)))
    assert run.stdout.readline() == "up\n"
    family = descendants(run.pid)
    assert len(family) > 4
    return run, family


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_nothing_behind(tmp_path_factory, number):
    tmp = tmp_path_factory.mktemp("t")
    run, family = start(tmp, "true")
    run.send_signal(number)
    assert run.wait(30) == -number
    assert not any(map(alive, family))
    assert not list(tmp.iterdir())


def test_even_sigkill_leaves_no_process(tmp_path_factory):
    run, family = start(tmp_path_factory.mktemp("t"), "true")
    run.kill()
    deadline = time.monotonic() + 30
    while any(map(alive, family)) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not any(map(alive, family))


@pytest.mark.parametrize("script, says", [
    ("echo 2 >/proc/sys/vm/panic_on_oom; mount -o remount,size=9G /run;"
     "cat /dev/zero >/run/all", "Kernel panic"),
    ("echo '<4>WARNING: CPU: 0 at test' >/dev/kmsg", "WARNING: CPU: 0"),
])
def test_a_panic_or_a_warning_fails_the_run(tmp_path_factory, script, says):
    tmp = tmp_path_factory.mktemp("t")
    run, family = start(tmp, script)
    _, errors = run.communicate("go\n", 120)
    assert run.returncode == 1
    assert says in errors and len(errors.splitlines()) == 1
    assert not any(map(alive, family))
    assert not list(tmp.iterdir())
