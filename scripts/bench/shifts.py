# SPDX-License-Identifier: GPL-2.0-or-later
"""What beam change 0 and the cyclic shifts of HE do, on samples."""
from typing import Iterator

from figures import Figure, Json, Results, series
from suite import Benchmark, Point
from sweeps import snr_for, sweep

PER = 0.1
LTFS = (1, 2, 4)
EXTRAS = ("none", "200", "400")
TABLES = ("same", "double", "rounded")
CHANNELS = ("tgn-b", "tgn-d")
EIGHT_UNITS = "ru=" + ",".join(f"26:{n}" for n in (1, 2, 3, 4, 6, 7, 8, 9))


def pair(label: str, common: str, own: str, base: str,
         figures: list[Figure]) -> Point:
    return Point(label, {"with": sweep(f"{common} {own}", "he"),
                         "without": sweep(f"{common} {base}", "he")}, figures)


def gain_db(results: Results) -> list[float]:
    return [base - own for base, own in zip(snr_for("without", PER)(results),
                                            snr_for("with", PER)(results))]


def curves(first_db: int) -> str:
    """Both meet the same channels and the same noise."""
    return f"packets=800 errors=800 snr={first_db}:40:1 until={PER}"


def one_beam(label: str, keys: str, first_db: int, own: str = "",
             length: int = 100) -> Point:
    return pair(f"beam {label}",
                f"{keys} mcs=3 length={length} channel=tgn-d "
                f"{curves(first_db)}",
                f"beam_change=0 {own}", "beam_change=1",
                [Figure("SNR with beam change 1, dB", snr_for("without", PER)),
                 Figure("dB gained with 0", gain_db, digits=2)])


def stations(n: int) -> str:
    return f"kind=tb nsts={','.join('1' * n)}"


def beams() -> Iterator[Point]:
    for nsts, first_db in ((1, 10), (2, 13)):
        for ltf in LTFS:
            keys = f"nsts={nsts} ltf={ltf}"
            yield one_beam(f"antennas={nsts} {keys}", keys, first_db)
            for extra in EXTRAS:
                yield one_beam(f"antennas=4 {keys} csd_extra={extra}",
                               f"antennas=4 {keys}", first_db,
                               f"csd_extra={extra}")
    yield one_beam("antennas=1 nsts=1 ltf=2 length=1000", "ltf=2", 12,
                   length=1000)
    for n, first_db in ((1, 3), (2, 4), (4, 9)):
        for ltf in LTFS:
            yield one_beam(f"tb stations={n} ltf={ltf}",
                           f"{stations(n)} ltf={ltf} rx_antennas=4", first_db)


def deviation(result: Json) -> float:
    return float(result[0]["sd"])


def span(result: Json) -> float:
    return float(result[0]["p97_5"] - result[0]["p2_5"])


def stf(label: str, keys: str, own: str) -> Point:
    return pair(f"stf {label}", f"{keys} mcs=1 measure=stf packets=600", own,
                "csd=off",
                [Figure(f"STF against data: {name}, dB", series("with", read),
                        series("without", read), digits=2)
                 for name, read in (("deviation", deviation),
                                    ("span of 95%", span))])


def stfs() -> Iterator[Point]:
    for channel in CHANNELS:
        for n in (4, 8):
            for table in TABLES:
                yield stf(f"{channel} stations={n} {table}",
                          f"{stations(n)} length=200 channel={channel}",
                          f"csd_trigger={table}")
        for label, keys in (("tb", "kind=tb ru=26:2"), ("mu", EIGHT_UNITS)):
            for name, own in (("table", ""), ("csd_ofdma", "csd_ofdma=on")):
                yield stf(f"{channel} 26-tone {label} {name}",
                          f"{keys} antennas=4 ltf=4 length=20 "
                          f"channel={channel}", own)


def narrow_units() -> Iterator[Point]:
    for channel in CHANNELS:
        yield pair(f"errors {channel} 26-tone tb csd_ofdma",
                   "kind=tb ru=26:2 antennas=4 ltf=4 mcs=3 length=40 "
                   f"channel={channel} {curves(3)}", "csd_ofdma=on", "",
                   [Figure("dB gained over the table", gain_db, digits=2)])


def first_lost(result: Json) -> float:
    return 100 * float(result[0]["per"])


def second_lost(result: Json) -> float:
    return 100 * float(result[0]["second_errors"] / result[0]["errors"])


def retries() -> Iterator[Point]:
    for channel in CHANNELS:
        for label, keys in (("242-tone", "snr=14"),
                            ("26-tone", f"{EIGHT_UNITS} snr=17")):
            for when in ("retry", "always"):
                yield pair(
                    f"retry {channel} {label} {when}",
                    f"{keys} antennas=4 mcs=3 length=100 channel={channel} "
                    "tries=2 packets=1000 errors=1000", f"csd_random={when}",
                    "", [Figure("first tries lost, %",
                                series("with", first_lost)),
                         Figure("second tries lost after those, %",
                                series("with", second_lost),
                                series("without", second_lost))])


def benchmark() -> Benchmark:
    return Benchmark(
        "beam change and cyclic shifts, on samples at 20 MHz",
        [*beams(), *stfs(), *narrow_units(), *retries()],
        [f"SNRs are for {PER:.0%} errors. The references have no shifts, or "
         "no random ones."], intervals=True)
