# SPDX-License-Identifier: GPL-2.0-or-later
"""Run the built product as a user would, and read what it leaves."""
import csv
import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
TUTTI = ROOT / "build" / "tutti"
DEMO = ROOT / "scenarios" / "demo.ini"
SHARED = ROOT.parent / "shared"
AP = "02:00:00:00:01:00"
# Of the tests that can run on any machine.
MACHINE = os.environ.get("TUTTI_MACHINE", "uml")
# Without KVM, a hundred reloads under the sanitizers take half an hour.
TIMEOUT = 5400 if MACHINE == "qemu-debug" else 1800


def mac(station):
    return f"02:00:00:00:00:{station:02x}"


def rows(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def shared_rows(name):
    if not (SHARED / name).exists():
        pytest.skip(f"../shared/{name} is absent")
    return rows(SHARED / name)


def tutti(*words, **options):
    if "input" not in options:
        options["stdin"] = subprocess.DEVNULL
    return subprocess.run([TUTTI, *words], capture_output=True, text=True,
                          timeout=TIMEOUT, **options)


def run_words(settings, out=None, scenario=DEMO, machine="uml"):
    words = ["run", scenario, "--machine", machine,
             *(["--out", out] if out else [])]
    for setting in settings:
        words += ["--set", setting]
    return words


def measure(*settings, **where):
    done = tutti(*run_words(settings, **where), "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def guest(script, *settings, **where):
    """Run a script in a guest, and return its sections of output.

    `say NAME` starts a section. guest.sh has that and the other helpers.
    """
    library = Path(__file__).with_name("guest.sh")
    done = tutti(*run_words(settings, **where), "--", "bash", "-ec",
                 f'. "$0"\n{script}', library)
    assert done.returncode == 0, done.stderr + done.stdout[-2000:]
    sections = [part.partition("\n") for part in done.stdout.split("@@ ")[1:]]
    return {name: text for name, _, text in sections}


def pairs(text):
    return dict(word.split("=", 1) for word in text.split())


def counters(text):
    return {key: int(value) for key, value in pairs(text).items()}


def stations(text):
    """A reply to `stations`, by address."""
    lines = [pairs(line) for line in text.splitlines()]
    return {line["station"]: line for line in lines if "station" in line}


def air(out, kind, min_octets=0):
    return [row for row in rows(out / "air.tsv")
            if row["kind"] == kind and int(row["octets"]) >= min_octets]


def tshark(out, display_filter, *fields, options=()):
    """Payloads are left alone, or random ones would pass for some protocol."""
    words = ["tshark", "-n", "-r", out / "air.pcap", *options,
             "-d", "tcp.port==1-65535,data", "-d", "udp.port==1-65535,data",
             "-o", "wlan.check_checksum:TRUE", "-Y", display_filter,
             "-T", "fields"]
    for field in fields or ["frame.number"]:
        words += ["-e", field]
    done = subprocess.run(words, capture_output=True, text=True, check=True)
    return [line.split("\t") for line in done.stdout.splitlines()]


def assert_mistake(done, *words):
    """One line that has these words in it, and exit status 2."""
    assert (done.returncode, done.stdout) == (2, "")
    assert len(done.stderr.splitlines()) == 1
    for word in words:
        assert word in done.stderr
