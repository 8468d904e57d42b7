# SPDX-License-Identifier: GPL-2.0-or-later
"""Many backlogged stations, and what it costs to choose among them."""
import csv
import re
import statistics
import tempfile
from pathlib import Path
from typing import Iterable

from cache import cached
from figures import Failure, Figure, Json, Target, series
from guests import Guest, airtime_fairness, goodput, traffic
from paths import ROOT
from programs import json_output, made
from suite import Benchmark, Point, Trial

STATIONS = 32
GUEST = Guest({**traffic("udp"), "stations.count": STATIONS})
AP = "02:00:00:00:01:00"
WARM_UP_US = 1e6
# The AP's TSF is the log's clock, and tells where in it the traffic starts.
SCRIPT = ("echo stats | iw dev ap0 vendor recvbin 0x027475 0x1 - "
          '>"$0/stats" && tutti measure --json')


def mean_ppdu_us(log: Iterable[str], start_us: float, seconds: float) -> float:
    """Of the AP's data PPDUs, each once whatever its users."""
    durations = [
        float(row["duration_us"])
        for row in csv.DictReader(log, delimiter="\t")
        if (row["kind"], row["from"], row["user"]) == ("data", AP, "0") and
        0 <= float(row["start_us"]) - start_us < seconds * 1e6]
    if not durations:
        raise Failure("the AP sent no data")
    return statistics.fmean(durations)


def on_air(seed: int) -> Json:
    words = GUEST.words(seed)

    def measure() -> Json:
        with tempfile.TemporaryDirectory(dir=ROOT / "build") as out:
            result = json_output(
                [*words, "--out", out, "--", "sh", "-c", SCRIPT, out])
            tsf = re.search(r"tsf_us=(\d+)", Path(out, "stats").read_text())
            if not tsf:
                raise Failure("the AP gave no TSF")
            with open(Path(out, "air.tsv")) as log:
                return {**result, "ppdu_us": mean_ppdu_us(
                    log, int(tsf[1]) + WARM_UP_US, result["virtual_s"])}
    return cached(words, [GUEST.scenario, Path(__file__)], measure)


def decide(seed: int) -> Json:
    program = made("build/bench-decide")
    return cached([program.name, seed], [program],
                  lambda: json_output([program, str(seed)]))


def benchmark() -> Benchmark:
    figures = [
        Figure("Mbit/s", series("run", goodput)),
        airtime_fairness("run"),
        Figure("decision, mean us",
               series("decide", lambda result: result["mean_us"]),
               series("run", lambda result: result["ppdu_us"]),
               Target(0.02, at_most=True, relative=True)),
        Figure("decision, p99 us",
               series("decide", lambda result: result["p99_us"])),
        Figure("allocations",
               series("decide", lambda result: result["allocations"]),
               target=Target(0, at_most=True))]
    trials = {"run": Trial(on_air), "decide": Trial(decide, alone=True)}
    return Benchmark(
        "many backlogged stations; the reference is a data PPDU's duration",
        [Point(f"stations={STATIONS} udp", trials, figures)],
        ["Decisions are timed on the host, in the driver's own mu/ files."])
