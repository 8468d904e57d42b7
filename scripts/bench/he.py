# SPDX-License-Identifier: GPL-2.0-or-later
"""What HE's multi-user PPDUs gain, each against the same BSS without them."""
from typing import Any, Mapping

from figures import Figure, Json, Target, series
from guests import Guest, goodput, of_stations, traffic
from paths import ROOT
from suite import Benchmark, Point, Trial

HE = ROOT / "scenarios" / "he.ini"
OFDMA = ROOT / "scenarios" / "ofdma.ini"
# Stations, the setting that the reference has off, and the least gain.
DIRECTIONS = {"down": (8, "mu", 4), "up": (4, "uplink_mu", 2.5)}
# The target is for the first.
BULK = (("udp", 35), ("udp", 20), ("tcp", 35))


def with_and_without(guest: Guest, setting: str) -> dict[str, Trial]:
    def trial(changes: Mapping[str, Any]) -> Trial:
        return Guest({**guest.settings, **changes}, guest.scenario).trial()
    return {"with": trial({}), "without": trial({f"ap.{setting}": "off"})}


def bulk(direction: str, kind: str, snr: int) -> Point:
    stations, setting, gain = DIRECTIONS[direction]
    guest = Guest({**traffic(kind), "traffic.direction": direction,
                   "stations.count": stations, "stations.snr": snr}, HE)
    return Point(
        f"{direction} stations={stations} snr={snr} {kind}",
        with_and_without(guest, setting),
        [Figure("Mbit/s", series("with", goodput), series("without", goodput),
                Target(gain, relative=True) if (kind, snr) == BULK[0]
                else None)])


def busy(result: Json) -> float:
    return 100 * float(result["airtime_used"])


def delay(result: Json) -> float:
    return max(of_stations(result, "delay_ms_p99"))


def loss(result: Json) -> float:
    return 100 * max(of_stations(result, "loss"))


def small(direction: str) -> Point:
    guest = Guest({"traffic.direction": direction}, OFDMA)
    return Point(
        f"{direction} stations=16 small", with_and_without(guest, "ofdma"),
        [Figure("air busy, %", series("with", busy), series("without", busy),
                Target(0.5, at_most=True, relative=True)
                if direction == "down" else None, digits=2),
         Figure("delay p99, ms", series("with", delay),
                series("without", delay), digits=2),
         Figure("loss, %", series("with", loss), digits=2)])


def benchmark() -> Benchmark:
    return Benchmark(
        "HE multi-user PPDUs; the reference is the same BSS without them",
        [*(bulk(direction, *case) for direction in DIRECTIONS
           for case in BULK), *map(small, DIRECTIONS)],
        ["The reference has mu=off for the downlink, uplink_mu=off for the "
         "uplink, and ofdma=off for small frames: 200 octets for each "
         "station, 50 times a second. Delay and loss are the worst "
         "station's."], intervals=True)
