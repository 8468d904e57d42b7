# SPDX-License-Identifier: GPL-2.0-or-later
"""What sixteen calls cost on circuits, against frames and against OFDMA."""
from pathlib import Path
from typing import Any, Callable, Mapping

from figures import Failure, Figure, Json, Target, series
from guests import Guest
from he import busy
from paths import ROOT
from suite import Benchmark, Point, Trial

VOICE = ROOT / "scenarios" / "voice.ini"
HANDOFF = ROOT / "scenarios" / "handoff.ini"
SINGLE_USER = {"ap.circuits": "off", "ap.mu": "off"}
OFDMA = {"ap.circuits": "off", "ap.standard": "he"}
COVERS: dict[str, Mapping[str, Any]] = {
    "tones": {}, "walsh": {"ap.circuit_cover": "walsh"}}
WAYS: dict[str, Mapping[str, Any]] = {
    "single-user": SINGLE_USER, **COVERS, "ofdma spread": OFDMA,
    "ofdma aligned": {**OFDMA, "traffic.phases": "aligned"}}
# Talk spurts need longer to average out.
SECONDS = {0.5: 4, 1: 1}
# HE would be a faster link for the flow, whatever the calls take.
BULK: dict[str, Any] = {"stations.bulk.count": 1,
                        "stations.bulk.standard": "vht"}
LOSS = Target(1, at_most=True)
DELAY = Target(30, at_most=True)


def trial(settings: Mapping[str, Any], scenario: Path = VOICE) -> Trial:
    return Guest(settings, scenario).trial()


def field(key: str, scale: float = 1,
          last_station: bool = False) -> Callable[[Json], float]:
    def read(result: Json) -> float:
        value = (result["stations"][-1] if last_station else result)[key]
        if value is None:
            raise Failure(f"{key} could not be measured")
        return scale * float(value)
    return read


def bounds(name: str, judged: bool, suffix: str = "") -> list[Figure]:
    return [Figure(f"loss{suffix}, %", series(name, field("loss", 100)),
                   target=LOSS if judged else None, digits=2),
            Figure(f"delay p99{suffix}, ms",
                   series(name, field("delay_ms_p99")),
                   target=DELAY if judged else None)]


def calls(way: str, activity: float) -> Point:
    traffic: dict[str, Any] = {"traffic.activity": activity,
                               "traffic.seconds": SECONDS[activity]}
    trials = {"calls": trial({**traffic, **WAYS[way]}),
              "frames": trial({**traffic, **SINGLE_USER})}
    judged = way in COVERS
    figures = [Figure("air busy, %", series("calls", busy),
                      series("frames", busy),
                      Target(0.333, at_most=True, relative=True)
                      if judged else None, digits=2),
               *bounds("calls", judged)]
    if activity == 1:
        bulk = {**traffic, **BULK}
        trials["bulk"] = trial({**bulk, **WAYS[way]})
        trials["bulk, frames"] = trial({**bulk, **SINGLE_USER})
        goodput = field("mbps", last_station=True)
        figures += [Figure("TCP beside, Mbit/s", series("bulk", goodput),
                           series("bulk, frames", goodput),
                           Target(1, relative=True) if judged else None),
                    *bounds("bulk", judged, " beside TCP")]
    return Point(f"{way} activity={activity}", trials, figures)


def weak(cover: str, power: str) -> Point:
    settings: dict[str, Any] = {
        **COVERS[cover], "stations.count": 15, "traffic.activity": 1,
        "stations.weak.count": 1, "ap.circuit_power": power,
        "traffic.seconds": 4 if power == "on" else 1}
    return Point(
        f"weak {cover} power={power}", {"calls": trial(settings)},
        [Figure("its loss, %", series("calls", field("loss", 100, True)),
                target=LOSS if power == "on" else None, digits=2),
         Figure("air busy, %", series("calls", busy), digits=2)])


def handoff() -> Point:
    loss = field("loss", 100)
    return Point(
        "handoff", {each: trial({"ap.handoff": each}, HANDOFF)
                    for each in ("on", "off")},
        [Figure("loss, %", series("on", loss), series("off", loss),
                Target(1, at_most=True, relative=True), digits=2),
         Figure("air busy, %", series("on", busy), series("off", busy),
                digits=2)])


def benchmark() -> Benchmark:
    return Benchmark(
        "Sixteen calls at 25 dB; the reference is single-user frames",
        [*(calls(way, activity) for activity in SECONDS for way in WAYS),
         *(weak(cover, power) for cover in COVERS for power in ("on", "off")),
         handoff()],
        ["Loss and delay are over all packets. Calls start at random phases, "
         "but for \"aligned\". The TCP flow goes to a seventeenth station, "
         "which has VHT. The weak station is one of the sixteen, at 10 dB. "
         "The handoff is scenarios/handoff.ini, and its reference is "
         "handoff=off."], intervals=True)
