# SPDX-License-Identifier: GPL-2.0-or-later
"""What spreading gains, and the three receivers, on samples."""
from figures import Figure, Results, Target
from suite import Benchmark, Point
from sweeps import snr_for, sweep

PER = 0.01
SPREAD = "spreading=hadamard"
GENERATORS = ("hadamard", "fourier", "rotation", "product", "random")
ONE_STREAM = ("antennas=4 mcs=1 length=500 channel=flat snr=4:40:2 errors=40 "
              "packets=3000")
TWO_STREAMS = ("antennas=4 nsts=2 mcs=1 length=300 channel=flat snr=1:60:3 "
               "errors=20 packets=1000 estimate=ideal")
STALE = "steering=eigen age_ms=100 speed=3"
INTERFERER = "interferer=15 interferer_bearing=30"


def panel(label: str, common: str, curves: dict[str, str],
          gains: dict[str, str], target: Target | None = None) -> Point:
    """gains names the curve that each of some others is held against."""
    def gain(name: str) -> Figure:
        def values(results: Results) -> list[float]:
            return [base - own for base, own in zip(
                snr_for(gains[name], PER)(results),
                snr_for(name, PER)(results))]
        return Figure(f"{name}: dB gained", values, target=target)

    return Point(
        label, {name: sweep(f"{common} {keys} until={PER / 2}")
                for name, keys in curves.items()},
        [*(Figure(f"{name}: SNR, dB", snr_for(name, PER)) for name in curves),
         *map(gain, gains)])


def benchmark() -> Benchmark:
    return Benchmark("the SNR for 1% errors, on samples at 20 MHz", [
        panel("4x1, no shifts, ideal estimate",
              f"{ONE_STREAM} csd=off estimate=ideal",
              {"off": "", **{name: f"spreading={name}"
                             for name in GENERATORS}},
              dict.fromkeys(GENERATORS, "off"), Target(8)),
        panel("4x1, no shifts on the data, real estimate", ONE_STREAM,
              {"off": "csd=legacy", "spread": f"csd=legacy {SPREAD}",
               "no legacy shifts either": f"csd=off {SPREAD}"},
              dict.fromkeys(("spread", "no legacy shifts either"), "off")),
        panel("4x1, on top of cyclic shifts", ONE_STREAM,
              {"ideal": "estimate=ideal",
               "ideal, spread": f"estimate=ideal {SPREAD}",
               "real": "", "real, spread": SPREAD,
               "real, by symbol": f"{SPREAD} spreading_span=symbol"},
              {"ideal, spread": "ideal", "real, spread": "real",
               "real, by symbol": "real"}),
        panel("4x2, stale feedback", TWO_STREAMS,
              {"fresh": "steering=eigen", "stale": STALE,
               "stale, spread": f"{STALE} {SPREAD}",
               "unsteered, spread": SPREAD},
              {"stale, spread": "stale", "unsteered, spread": "stale"}),
        panel("4x2, an interferer 15 dB above the noise",
              f"{TWO_STREAMS} {INTERFERER}",
              {"zf": "receiver=zf", "zf, spread": f"receiver=zf {SPREAD}",
               "mmse": "", "mmse, spread": SPREAD},
              {"zf, spread": "zf", "mmse, spread": "mmse"}),
        panel("4x4 on TGn D, the three receivers",
              "nsts=4 mcs=3 length=500 channel=tgn-d snr=12:40:2 errors=20 "
              "packets=700 estimate=ideal",
              {name: f"receiver={name}" for name in ("zf", "mmse", "sic")},
              {"mmse": "zf", "sic": "zf"}),
    ], style="sweeps")
