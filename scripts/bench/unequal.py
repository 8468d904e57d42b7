# SPDX-License-Identifier: GPL-2.0-or-later
"""One link's goodput over SNR, with streams that are loaded unequally."""
from typing import Any

from figures import Figure, Target, series
from guests import Guest, goodput
from paths import ROOT
from suite import Benchmark, Point

EIGENMODES = ROOT / "scenarios" / "eigenmodes.ini"
SNRS = (5, 12, 19, 26, 33)
COMMON: dict[str, Any] = {"ap.width": 20, "traffic.seconds": 0.5}
UNSTEERED = {"ap.unequal_modulation": "off", "ap.beamforming": "off"}
# The first of each is the others' reference.
STEERED_WAYS = {f"unequal_modulation={kind}": {"ap.unequal_modulation": kind}
                for kind in ("off", "on", "subband")}
UNSTEERED_WAYS = {"one rate, MMSE": UNSTEERED,
                  **{key: {**UNSTEERED, f"ap.{key}": "on"}
                     for key in ("rate_feedback", "stream_rates")}}
# Where both ways choose the same rate, chance alone parts them by this much.
NO_LOSS = Target(0.99, relative=True)


def point(name: str, antennas: int, snr: int,
          ways: dict[str, dict[str, Any]]) -> Point:
    link = {**COMMON, "ap.antennas": antennas, "stations.antennas": antennas,
            "stations.snr": snr}
    plain, *others = ways
    return Point(
        f"{antennas}x{antennas} {name} snr={snr}",
        {way: Guest({**link, **settings}, EIGENMODES).trial()
         for way, settings in ways.items()},
        [Figure(f"{way}, Mbit/s", series(way, goodput), series(plain, goodput),
                None if way == "rate_feedback" else NO_LOSS)
         for way in others])


def benchmark() -> Benchmark:
    return Benchmark(
        "UDP goodput of one link at 20 MHz; the reference has one rate",
        [*(point("steered", antennas, snr, STEERED_WAYS)
           for antennas in (2, 4) for snr in SNRS),
         *(point("unsteered", 4, snr, UNSTEERED_WAYS) for snr in SNRS)],
        ["The reference has one MCS for all streams, which the sender "
         "chooses, and an MMSE receiver."], style="families", intervals=True)
