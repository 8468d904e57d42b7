# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs of `tutti run`, and the figures in their results."""
import configparser
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Mapping

from cache import cached
from figures import Failure, Figure, Json, Target, jain, series
from paths import DEMO, ROOT, TUTTI
from programs import json_output
from suite import Trial

# Measured, after the warm-up.
SECONDS = {"udp": 1, "tcp": 2}
PING_SECONDS = 5
PING_LIMITS_MS = {"p50": 10, "p99": 25}
PING_NOTE = (
    f"A station gets only about {10 * PING_SECONDS} pings in a run, so its "
    "p99 is its slowest answer, and a lost ping does not count. The figures "
    "are the worst station's of each seed.")
FAIR = Target(0.98)


@dataclass(frozen=True)
class Guest:
    settings: Mapping[str, Any]
    scenario: Path = DEMO
    # A shell command, between the joining and the traffic.
    first: str = ""

    def words(self, seed: int) -> list[str]:
        """Without what the file says anyway, so that equal runs look equal."""
        file = configparser.ConfigParser(inline_comment_prefixes=";")
        file.read(self.scenario)
        words = [str(TUTTI.relative_to(ROOT)), "run",
                 str(self.scenario.relative_to(ROOT))]
        for name, value in sorted({**self.settings, "air.seed": seed}.items()):
            section, key = name.rsplit(".", 1)
            if file.get(section, key, fallback=None) != str(value):
                words += ["--set", f"{name}={value}"]
        return words

    def measuring(self, seed: int) -> list[str]:
        script = f"{self.first} >&2 && tutti measure --json"
        return self.words(seed) + (["--", "sh", "-c", script] if self.first
                                   else ["--json"])

    def run(self, seed: int) -> Json:
        words = self.measuring(seed)
        return cached(words, [self.scenario], lambda: json_output(words))

    def trial(self) -> Trial:
        return Trial(self.run)


def traffic(kind: str, seconds: int = 0) -> dict[str, Any]:
    return {"traffic.kind": kind, "traffic.seconds": seconds or SECONDS[kind]}


def on_and_off(settings: Mapping[str, Any]) -> dict[str, Trial]:
    return {f"mu={mu}": Guest({**settings, "ap.mu": mu}).trial()
            for mu in ("on", "off")}


def goodput(result: Json) -> float:
    if result["total_mbps"] is None:
        raise Failure("the goodput could not be measured")
    return float(result["total_mbps"])


def of_stations(result: Json, key: str) -> list[float]:
    for station in result["stations"]:
        if station[key] is None:
            raise Failure(f"{station['name']} has no {key}")
    return [station[key] for station in result["stations"]]


def airtime_fairness(trial: str) -> Figure:
    return Figure("Jain's index of airtime",
                  series(trial, lambda result: jain(
                      of_stations(result, "airtime_share"))),
                  target=FAIR, digits=3)


def pings(trial: str, prefix: str = "", judged: bool = True) -> list[Figure]:
    def figure(rank: str, limit: int) -> Figure:
        return Figure(f"{prefix}ping {rank}, ms",
                      series(trial, lambda result: max(
                          of_stations(result, f"rtt_ms_{rank}"))),
                      target=Target(limit, at_most=True) if judged else None)
    return [figure(rank, limit) for rank, limit in PING_LIMITS_MS.items()]
