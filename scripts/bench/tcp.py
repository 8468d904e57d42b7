# SPDX-License-Identifier: GPL-2.0-or-later
"""The demo with TCP: its gain, and the round trips beside it."""
from figures import Figure, Target, series
from guests import (PING_NOTE, PING_SECONDS, goodput, on_and_off, pings,
                    traffic)
from suite import Benchmark, Point


def benchmark() -> Benchmark:
    figures = [Figure("mu=on, Mbit/s", series("mu=on", goodput),
                      series("mu=off", goodput), Target(2.3, relative=True)),
               *pings("mu=on", "mu=on, "),
               *pings("mu=off", "mu=off, ", judged=False)]
    return Benchmark(
        "the demo with TCP; the reference is mu=off",
        [Point("demo tcp", on_and_off(traffic("tcp", PING_SECONDS)), figures)],
        [PING_NOTE])
