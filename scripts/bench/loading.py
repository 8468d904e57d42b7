# SPDX-License-Identifier: GPL-2.0-or-later
"""What unequal modulation and streams coded apart deliver."""
import statistics
from pathlib import Path
from typing import Iterator, Sequence

from figures import Figure, Results, Row, Series, Target, series
from suite import Benchmark, Point
from sweeps import crossing, snr_for, sweep

# At 40 MHz no MCS is excluded, so the loadings gain nothing by that.
COMMON = "width=40 length=1500 channel=tgn-d"
SHAPES = ("1x2", "1x4", "2x2", "2x4", "4x4", "8x4")
SNRS = range(0, 41, 5)
PER = 0.1
UNSTEERED = "antennas=4 rx_antennas=4"
# Each with an SNR at which most packets are lost.
CHECKED = (("2x2", "bits=6,2 code_rate=1/2", 7),
           ("2x2", "bits=8,4/8,6/6,4/6,2 code_rate=2/3", 17),
           ("4x4", "bits=8,6,4,1 code_rate=3/4", 16),
           ("4x4", "nsts=2 mcs=4 coding=ldpc", 3),
           ("apart", "stream_mcs=1,3,4,7", 14),
           ("apart", "stream_mcs=2,5", 9),
           ("apart", "nsts=4 mcs=3 coding=ldpc", 11))


def steered(shape: str) -> str:
    """The sender's antennas come first."""
    sender, receiver = shape.split("x")
    return (f"antennas={sender} rx_antennas={receiver}"
            f"{' steering=eigen' * (sender != '1')}")


def bits(trial: str, scheme: str) -> Series:
    return series(trial, lambda result: result[0][scheme])


def at_best_margin(margins: Sequence[int], scheme: str) -> Series:
    """One margin for all seeds, so that none picks its own luck."""
    return lambda results: max((bits(f"margin {margin}", scheme)(results)
                                for margin in margins), key=statistics.fmean)


def efficiency(shape: str, snr: int) -> Point:
    keys = f"{COMMON} {steered(shape)} snr={snr} packets=20 measure=rates"
    return Point(f"model {shape} snr={snr}", {"model": sweep(keys)}, [
        Figure("capacity", bits("model", "capacity"), digits=2),
        Figure("equal", bits("model", "equal"), digits=2),
        *(Figure(scheme, bits("model", scheme), bits("model", "equal"),
                 digits=2) for scheme in ("unequal", "subband"))])


def confirmed(shape: str, snr: int) -> Point:
    keys = f"{COMMON} {steered(shape)} snr={snr} packets=20"
    margins = range(5)
    return Point(
        f"samples {shape} snr={snr}",
        {"model": sweep(f"{keys} measure=rates"),
         "ideal": sweep(f"{keys} measure=goodput estimate=ideal"),
         **{f"margin {margin}": sweep(f"{keys} measure=goodput "
                                      f"margin={margin}")
            for margin in margins}},
        [*(Figure(f"{scheme}, ideal estimate, against the model",
                  bits("ideal", scheme), bits("model", scheme), digits=2)
           for scheme in ("equal", "unequal")),
         Figure("unequal against equal, real estimate",
                at_best_margin(margins, "unequal"),
                at_best_margin(margins, "equal"), digits=2)])


def cancelled(snr: int) -> Point:
    keys = f"{COMMON} {UNSTEERED} snr={snr} packets=20"
    margins = (0, 1, 2, 3)
    return Point(
        f"samples unsteered snr={snr}",
        {f"margin {margin}": sweep(f"{keys} measure=goodput margin={margin}")
         for margin in margins},
        [Figure("capacity", bits("margin 0", "capacity"), digits=2),
         Figure("equal", at_best_margin(margins, "equal"), digits=2),
         Figure("apart", at_best_margin(margins, "apart"),
                at_best_margin(margins, "equal"), digits=2)])


MODEL_DB = series("model", lambda result: crossing(
    [(point["snr_db"], max(point["per"], 1e-9)) for point in result], PER))


def beyond_model(trial: str) -> Series:
    def values(results: Results) -> list[float]:
        return [own - model for own, model in
                zip(snr_for(trial, PER)(results), MODEL_DB(results))]
    return values


def checks() -> Iterator[Point]:
    for shape, rates, first_db in CHECKED:
        keys = (f"{COMMON} {UNSTEERED if shape == 'apart' else steered(shape)}"
                f" {rates} snr={first_db}:50:1 until={PER} packets=40")
        yield Point(
            f"check {shape.replace('apart', 'unsteered')} {rates}",
            {"model": sweep(f"{keys} measure=model"),
             "ideal": sweep(f"{keys} errors=10 estimate=ideal"),
             "real": sweep(f"{keys} errors=10")},
            [Figure("model's SNR, dB", MODEL_DB),
             Figure("dB more, ideal estimate", beyond_model("ideal"),
                    target=Target(-1, ceiling=1), digits=2),
             Figure("dB more, real estimate", beyond_model("real"), digits=2)])


def draw(path: Path, rows: Sequence[Row]) -> None:
    import plots

    panels: dict[str, dict[str, list[Row]]] = {}
    for row in rows:
        if row.point.startswith(("model", "samples unsteered")):
            panel = panels.setdefault(row.point.rpartition(" ")[0], {})
            panel.setdefault(row.figure.name, []).append(row)
    plots.draw_curves(path, panels, "SNR, dB", "bits on a tone")


def benchmark() -> Benchmark:
    return Benchmark(
        "unequal modulation and streams coded apart, at 40 MHz in TGn D",
        [*(efficiency(shape, snr) for shape in SHAPES for snr in SNRS),
         *(confirmed(shape, snr) for shape in ("2x2", "4x4")
           for snr in (10, 20, 30)),
         *map(cancelled, (10, 20, 30, 40)), *checks()],
        ["Figures are data bits delivered on a tone, and 8x4 has eight "
         "antennas at the sender. Unless said, the reference is the best "
         f"equal rate. SNRs are for {PER:.0%} errors."],
        intervals=True, plot=draw)
