# SPDX-License-Identifier: GPL-2.0-or-later
"""Goodput through samples, against the link level on the same scenarios."""
from typing import Any

from figures import Figure, Target, series
from guests import Guest, goodput
from suite import Benchmark, Point

NARROW = {"ap.width": 20, "traffic.seconds": 1}
WIDE = {"ap.width": 80, "traffic.seconds": 0.3}
SCENARIOS: tuple[dict[str, Any], ...] = (
    *({**WIDE, "stations.snr": snr, "ap.mu": mu}
      for snr in (35, 15) for mu in ("on", "off")),
    *({**NARROW, "stations.snr": snr, "ap.mu": mu}
      for snr in (25, 8) for mu in ("on", "off")),
    {**NARROW, "stations.snr": 20, "ap.mu": "off", "ap.beamforming": "off"},
    {**NARROW, "stations.snr": 25, "stations.count": 2,
     "stations.antennas": 2},
)


def point(settings: dict[str, Any]) -> Point:
    return Point(
        " ".join(f"{key.partition('.')[2]}={value}"
                 for key, value in settings.items() if "seconds" not in key),
        {phy: Guest({**settings, "air.phy": phy}).trial()
         for phy in ("waveform", "link")},
        [Figure("waveform, Mbit/s", series("waveform", goodput),
                series("link", goodput),
                Target(0.9, relative=True, ceiling=1.1))])


def benchmark() -> Benchmark:
    return Benchmark("UDP goodput on samples; the reference is the link level",
                     [point(settings) for settings in SCENARIOS],
                     style="ratios")
