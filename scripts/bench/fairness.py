# SPDX-License-Identifier: GPL-2.0-or-later
"""Airtime is shared equally, or as the weights say."""
import statistics
from pathlib import Path

from figures import Failure, Figure, Json, jain, series
from guests import (FAIR, PING_NOTE, PING_SECONDS, Guest, airtime_fairness,
                    goodput, of_stations, pings, traffic)
from paths import DEMO, HERE
from suite import Benchmark, Point

MIXED = HERE / "mixed.ini"
DEFAULT_WEIGHT = 256
FACTOR = 2
FAVOUR_FIRST = ("iw dev ap0 station set 02:00:00:00:00:01 airtime_weight "
                f"{FACTOR * DEFAULT_WEIGHT}")
GOODPUT = Figure("Mbit/s", series("run", goodput))


def weighted_index(result: Json) -> float:
    first, *others = of_stations(result, "airtime_share")
    return jain([first / FACTOR, *others])


def achieved_factor(result: Json) -> float:
    first, *others = of_stations(result, "airtime_share")
    if not any(others):
        raise Failure("the other stations got no airtime")
    return first / statistics.fmean(others)


def weighted(name: str, scenario: Path) -> Point:
    return Point(
        f"{name} udp weights",
        {"run": Guest(traffic("udp"), scenario, FAVOUR_FIRST).trial()},
        [Figure("Jain's index of airtime/weight",
                series("run", weighted_index), target=FAIR, digits=3),
         Figure("sta1's airtime over the others'",
                series("run", achieved_factor), FACTOR, digits=2),
         GOODPUT])


def benchmark() -> Benchmark:
    udp = Guest(traffic("udp"), MIXED)
    tcp = Guest(traffic("tcp", PING_SECONDS), MIXED)
    return Benchmark(
        "airtime among fast and slow stations",
        [Point("mixed udp equal", {"run": udp.trial()},
               [airtime_fairness("run"), GOODPUT]),
         Point("mixed tcp equal", {"run": tcp.trial()},
               [airtime_fairness("run"), *pings("run"), GOODPUT]),
         weighted("mixed", MIXED), weighted("demo", DEMO)],
        [f"With weights, sta1 has {FACTOR} times the weight of each other "
         "station.", PING_NOTE])
