# SPDX-License-Identifier: GPL-2.0-or-later
"""The baseband's 10% error points, against another simulator's tables."""
import csv
import itertools

from figures import Figure, Results, Target
from paths import REFERENCES, absent
from suite import Benchmark, Point
from sweeps import crossing, snr_for, sweep

TABLE = REFERENCES.parent / "data/per/awgn-per.tsv"
PER = 0.1


def point(coding: str, octets: str, mcs: int, table_db: float) -> Point:
    """MCS 9 does not exist at 20 MHz."""
    def distances(results: Results) -> list[float]:
        return [abs(db - table_db) for db in snr_for("ideal", PER)(results)]

    keys = (f"mcs={mcs} width={40 if mcs == 9 else 20} coding={coding} "
            f"length={octets} estimate=ideal errors=50 packets=500 "
            f"snr={table_db - 1.5:.2f}:{table_db + 2:.2f}:0.25 until={PER}")
    return Point(f"{coding} octets={octets} mcs={mcs}", {"ideal": sweep(keys)},
                 [Figure("SNR, dB", snr_for("ideal", PER), digits=2),
                  Figure("dB from the table", distances,
                         target=Target(1, at_most=True), digits=2)])


def benchmark() -> Benchmark:
    title = "10% errors in AWGN with an ideal estimate, against ns-3's tables"
    if not TABLE.exists():
        return Benchmark(title, [], [absent(TABLE)])
    table = csv.DictReader(TABLE.read_text().splitlines(), delimiter="\t")
    curves = itertools.groupby(table, lambda row: (
        row["coding"].lower(), row["frame_bytes"], int(row["mcs"])))
    return Benchmark(title, [
        point(coding, octets, mcs, crossing(
            [(float(row["snr_db"]), float(row["per"])) for row in rows], PER))
        for (coding, octets, mcs), rows in curves if mcs <= 9])
