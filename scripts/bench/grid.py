# SPDX-License-Identifier: GPL-2.0-or-later
"""MU-MIMO must not lose to single-user, wherever it is turned on."""
import itertools
from typing import Iterable

from figures import Figure, Target, series
from guests import goodput, on_and_off, traffic
from suite import Benchmark, Point

# Stations, SNR, speed, bearing and kind of traffic.
Place = tuple[int, int, int, int | None, str]

AXES = ((1, 2, 4, 8, 16), (5, 15, 25, 40), (0, 1, 3, 10), (None, 30),
        ("udp", "tcp"))
# Any two values of two axes meet in one of these.
PAIRWISE: tuple[Place, ...] = (
    (1, 5, 0, None, "udp"), (1, 15, 1, 30, "tcp"),
    (1, 25, 3, None, "tcp"), (1, 40, 10, 30, "udp"),
    (2, 5, 1, 30, "udp"), (2, 15, 3, None, "udp"),
    (2, 25, 10, None, "tcp"), (2, 40, 0, 30, "tcp"),
    (2, 40, 3, None, "udp"),
    (4, 5, 3, 30, "tcp"), (4, 15, 0, 30, "tcp"),
    (4, 15, 10, None, "udp"), (4, 25, 0, 30, "udp"),
    (4, 40, 1, None, "tcp"), (4, 40, 10, None, "udp"),
    (8, 5, 10, None, "tcp"), (8, 15, 0, None, "tcp"),
    (8, 25, 1, None, "udp"), (8, 40, 3, 30, "udp"),
    (16, 5, 0, 30, "udp"), (16, 15, 1, None, "tcp"),
    (16, 25, 3, 30, "tcp"), (16, 25, 10, 30, "udp"),
    (16, 40, 10, None, "udp"),
)


def point(place: Place) -> Point:
    stations, snr, speed, bearing, kind = place
    settings = {**traffic(kind), "stations.count": stations,
                "stations.snr": snr, "stations.speed": speed}
    if bearing is not None:
        settings["stations.bearing"] = bearing
    return Point(f"stations={stations} snr={snr} speed={speed} "
                 f"bearing={'none' if bearing is None else bearing} {kind}",
                 on_and_off(settings),
                 [Figure("mu=on, Mbit/s", series("mu=on", goodput),
                         series("mu=off", goodput),
                         Target(0.98, relative=True))])


def over(places: Iterable[Place]) -> Benchmark:
    return Benchmark("goodput with mu=on; the reference is mu=off",
                     [point(place) for place in places], style="ratios")


def benchmark() -> Benchmark:
    return over(PAIRWISE)


def full() -> Benchmark:
    return over(itertools.product(*AXES))
