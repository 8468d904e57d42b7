# SPDX-License-Identifier: GPL-2.0-or-later
"""UDP goodput against the calculation of ideal zero-forcing."""
import csv

from figures import Figure, Target, series
from guests import goodput, on_and_off, traffic
from paths import REFERENCES, absent
from suite import Benchmark, Point

TABLE = REFERENCES / "mu-gain.tsv"
TARGET = Target(0.9, relative=True)
# Stations and SNR, for when there is no table to say.
OWN_POINTS = ((2, 35), (3, 35), (4, 35), (4, 25), (4, 15), (4, 5))


def point(row: dict[str, str]) -> Point:
    settings = {**traffic("udp"), "stations.count": row["stations"],
                "stations.snr": row["snr_db"]}
    return Point(
        f"stations={row['stations']} snr={row['snr_db']}",
        on_and_off(settings),
        [Figure(f"{trial}, Mbit/s", series(trial, goodput),
                float(row[column]) if column in row else None, TARGET)
         for trial, column in (("mu=on", "mu_mbps"), ("mu=off", "su_mbps"))])


def benchmark() -> Benchmark:
    title = "UDP goodput; the reference is ideal zero-forcing"
    if not TABLE.exists():
        return Benchmark(title, [point({"stations": str(n), "snr_db": str(db)})
                                 for n, db in OWN_POINTS], [absent(TABLE)])
    rows = csv.DictReader(TABLE.read_text().splitlines(), delimiter="\t")
    return Benchmark(
        title, [point(row) for row in rows if row["antennas"] == "4"],
        ["The reference is a mean over more channels than the seeds give."])
