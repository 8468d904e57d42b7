# SPDX-License-Identifier: GPL-2.0-or-later
"""Rate control against the best fixed rate on the same channel."""
from typing import Callable

from figures import Figure, Json, Target, series
from guests import Guest, goodput, traffic
from suite import Benchmark, Point, Trial

# One stream at 80 MHz with the short guard interval, by MCS.
PHY_MBPS = [234 * bits / 3.6
            for bits in (1 / 2, 1, 3 / 2, 2, 3, 4, 9 / 2, 5, 6, 20 / 3)]
# Only to choose where the search starts.
EFFICIENCY = 0.9


def climb(auto_mbps: float,
          measure: Callable[[int], float]) -> dict[int, float]:
    """Goodput by MCS, until neither neighbour of the best can beat it."""
    every = range(len(PHY_MBPS))
    start = min(every,
                key=lambda mcs: abs(EFFICIENCY * PHY_MBPS[mcs] - auto_mbps))
    found = {start: measure(start)}
    while True:
        # Ties go down: rates that are too high all give nothing.
        best = max(sorted(found), key=found.__getitem__)
        untried = [mcs for mcs in (best - 1, best + 1)
                   if mcs in every and mcs not in found and
                   PHY_MBPS[mcs] > found[best]]
        if not untried:
            return found
        # A faster rate that works spares the run of the slower one.
        mcs = untried[-1 if found[best] > PHY_MBPS[best] / 2 else 0]
        found[mcs] = measure(mcs)


def point(snr: int) -> Point:
    settings = {**traffic("udp"), "stations.count": 1, "stations.snr": snr}
    auto = Guest(settings)

    def search(seed: int) -> Json:
        # Set after the joining, which too high a rate would prevent.
        found = climb(goodput(auto.run(seed)), lambda mcs: goodput(Guest(
            settings, first=f"tutti ctl ap0 set rate=1:{mcs}").run(seed)))
        return {"auto": goodput(auto.run(seed)), "best": max(found.values()),
                "by_mcs": found}

    return Point(f"snr={snr}", {"search": Trial(search)},
                 [Figure("rate=auto, Mbit/s",
                         series("search", lambda result: result["auto"]),
                         series("search", lambda result: result["best"]),
                         Target(0.95, relative=True))])


def benchmark() -> Benchmark:
    return Benchmark(
        "one station; the reference is each seed's best fixed rate",
        [point(snr) for snr in range(5, 41, 5)], style="curve")
