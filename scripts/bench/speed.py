# SPDX-License-Identifier: GPL-2.0-or-later
"""Wall time for a simulated second, against ns-3."""
from pathlib import Path

from cache import cached
from figures import Failure, Figure, Json, Series, Target, series
from guests import Guest, goodput, traffic
from paths import DEMO, REFERENCES, absent
from programs import json_output, made, output
from suite import Benchmark, Point, Trial

SOURCE = REFERENCES / "ns3-downlink.cc"
SECONDS = 3
WIDTH, NSS, MCS = 80, 1, 9
ONE_STATION = {**traffic("udp", SECONDS), "stations.count": 1}
GUESTS = {
    "same": Guest({**ONE_STATION, "air.channel": "awgn", "ap.security": "open",
                   "ap.mu": "off", "ap.amsdu": "off", "ap.width": WIDTH,
                   "ap.rate": f"{NSS}:{MCS}"}),
    "default": Guest(ONE_STATION),
}


def ns3(program: Path, seed: int) -> Json:
    """In the fields of tutti's results."""
    text = output([program, "--stations=1", f"--width={WIDTH}", f"--nss={NSS}",
                   f"--mcs={MCS}", "--amsdu=0", f"--seconds={SECONDS}",
                   f"--RngRun={seed}"])
    try:
        mbps, pace = map(float, text.split()[-2:])
    except ValueError:
        raise Failure(f"ns-3 printed {text[:60]!r}") from None
    return {"total_mbps": mbps, "wall_s": pace * SECONDS, "virtual_s": SECONDS}


def in_turn(seed: int) -> Json:
    """Kept together: a reference from another day would be no reference."""
    programs = [made("build/bench/ns3-downlink")] if SOURCE.exists() else []
    words = {name: guest.measuring(seed) for name, guest in GUESTS.items()}
    return cached(words, [DEMO, Path(__file__), *programs], lambda: {
        **{"ns-3": ns3(program, seed) for program in programs},
        **{name: json_output(line) for name, line in words.items()}})


def pace(name: str) -> Series:
    return series("turn", lambda result:
                  result[name]["wall_s"] / result[name]["virtual_s"])


def mbps(name: str) -> Series:
    return series("turn", lambda result: goodput(result[name]))


def benchmark() -> Benchmark:
    found = SOURCE.exists()
    reference = pace("ns-3") if found else None
    figures = [
        Figure("as ns-3, wall s for 1 s", pace("same"), reference,
               Target(3, at_most=True, relative=True), digits=2),
        Figure("as ns-3, Mbit/s", mbps("same"),
               mbps("ns-3") if found else None),
        Figure("defaults, wall s for 1 s", pace("default"), reference,
               digits=2),
        Figure("defaults, Mbit/s", mbps("default"))]
    return Benchmark(
        "one saturated station; the reference is ns-3",
        [Point("stations=1 udp", {"turn": Trial(in_turn, True)}, figures)],
        [f"ns-3 runs {NSS}:{MCS} at {WIDTH} MHz on a lossless channel, with "
         "no cipher and no A-MSDU. The defaults add fading, WPA2, A-MSDUs, "
         "rate control and sounding.", *([] if found else [absent(SOURCE)])])
