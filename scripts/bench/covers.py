# SPDX-License-Identifier: GPL-2.0-or-later
"""How circuits fare on sets of tones and under Walsh covers, on samples."""
import json
from typing import Iterator

from cache import cached
from figures import Figure, Json, Series, Target, series
from paths import TUTTI
from programs import output
from suite import Benchmark, Point, Trial
from sweeps import snr_for

PER = 0.1
LENGTHS = ("16", "32", "64", "128")
DEFAULTS = ("tones", "16")
TGN_D = "channel=tgn-d antennas=4"
REST_DB, WEAK_DB = 25, 10
LOSS_DBS = (14, 16, 18, 20, 22)
MIDWAY_DBS = (12, 14, 16, 18)


def slots(cover: str, keys: str) -> Trial:
    def measure(seed: int) -> Json:
        words = f"phy slots cover={cover} {keys} seed={seed}".split()
        return cached(words, [], lambda: [
            json.loads(line) for line in output([TUTTI, *words]).splitlines()])
    return Trial(measure)


def loss(trial: str, snr_db: int, errors: str = "errors") -> Series:
    def read(result: Json) -> float:
        point, = (each for each in result if each["snr_db"] == snr_db)
        return 100 * float(point[errors] / point["packets"])
    return series(trial, read)


def isolation(trial: str, at: int = 0) -> Series:
    return series(trial, lambda result: -result[at]["leakage_db"])


def leakages() -> Iterator[Point]:
    common = f"measure=leakage packets=16 snr={REST_DB}:45:20"
    for cover in ("tones", *LENGTHS):
        flat = f"{common} channel=flat"
        yield Point(
            f"flat cover={cover}",
            {"equal": slots(cover, f"{flat} equalise=phase"),
             "weak": slots(cover, f"{flat} equalise=phase own_gain=-15")},
            [Figure("flat: isolation, dB", isolation("equal"),
                    target=Target(45)),
             Figure("flat: 15 dB under the rest, dB", isolation("weak"))])
    for cover in LENGTHS:
        yield Point(
            f"tgn-d cover={cover}",
            {how: slots(cover, f"{common} {TGN_D} equalise={how}")
             for how in ("phase", "mmse", "zf")},
            [Figure("TGn D: isolation by MMSE at 25 dB, and unequalised",
                    isolation("mmse"), isolation("phase")),
             Figure("by MMSE at 45 dB", isolation("mmse", 1)),
             Figure("by zero forcing", isolation("zf"))])


def curve(label: str, trial: Trial) -> Point:
    return Point(f"loss {label}", {"it": trial},
                 [Figure(f"lost at {db} dB, %", loss("it", db))
                  for db in LOSS_DBS])


def curves() -> Iterator[Point]:
    common = f"{TGN_D} packets=200 snr={LOSS_DBS[0]}:{LOSS_DBS[-1]}:2"
    crossing = [(f"cover={cover}", slots(cover, common))
                for cover in ("tones", *LENGTHS)]
    crossing.append(("cover=tones hopping",
                     slots("tones", f"{common} hopping=on")))
    for label, trial in crossing:
        point = curve(label, trial)
        point.trials["tones"] = crossing[0][1]
        point.figures.append(Figure(
            f"SNR for {PER:.0%} loss, dB, and with fixed sets of tones",
            snr_for("it", PER), snr_for("tones", PER)))
        yield point
    for how in ("zf", "phase"):
        yield curve(f"cover=16 equalise={how}",
                    slots("16", f"{common} equalise={how}"))


def weak_stations() -> Iterator[Point]:
    common = f"{TGN_D} packets=200 snr={WEAK_DB}:{REST_DB}:{REST_DB - WEAK_DB}"
    for cover in DEFAULTS:
        for mcs, gain in ((4, 0), (4, 6), (4, 15), (1, 0), (1, 6)):
            yield Point(
                f"weak cover={cover} mcs={mcs} gain={gain}",
                {"it": slots(cover,
                             f"{common} own_mcs={mcs} own_gain={gain}")},
                [Figure("lost by the weak station, %",
                        loss("it", WEAK_DB),
                        target=Target(1, at_most=True)
                        if (mcs, gain) == (1, 6) else None),
                 Figure("lost by the rest, %",
                        loss("it", REST_DB, "other_errors"))])


def handoffs() -> Iterator[Point]:
    keys = (f"{TGN_D} aps=2 packets=150 "
            f"snr={MIDWAY_DBS[0]}:{MIDWAY_DBS[-1]}:2")
    for cover in DEFAULTS:
        yield Point(
            f"midway cover={cover}", {"it": slots(cover, keys)},
            [Figure(f"{name} at {db} dB: lost, %", loss("it", db, errors))
             for db in MIDWAY_DBS
             for name, errors in (("AP", "errors"), ("echo", "echo_errors"),
                                  ("either", "both_errors"),
                                  ("combined", "combined_errors"))] +
            [Figure("midway at 16 dB: lost with combining, %, and without",
                    loss("it", 16, "combined_errors"), loss("it", 16),
                    Target(0.5, at_most=True, relative=True))])


def benchmark() -> Benchmark:
    return Benchmark(
        "sixteen calls in a slot, on samples at 80 MHz",
        [*leakages(), *curves(), *weak_stations(), *handoffs()],
        ["Isolation is a call's power over what the others leave in it, "
         "without noise."], intervals=True)
