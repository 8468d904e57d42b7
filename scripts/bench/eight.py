# SPDX-License-Identifier: GPL-2.0-or-later
"""Eight users in a VHT PPDU, against four and against ideal zero-forcing."""
import csv
from typing import Any

from figures import Figure, Target, series
from gain import TABLE
from guests import Guest, goodput
from paths import ROOT, absent
from suite import Benchmark, Point, Trial

EIGHT = ROOT / "scenarios" / "eight.ini"
SNRS = (35, 25)
# With one stream for each user, the codes need no more than 20 MHz to differ.
CODES: tuple[dict[str, str], ...] = (
    {"stream_code": "fixed"},
    *({"stream_code": "unary", "unary_form": form}
      for form in ("whole", "short", "cut", "zeros", "ones")),
    *({"stream_code": "ordered", "stream_order": order}
      for order in ("descending", "ascending")),
    {"stream_code": "preset"},
    {"stream_code": "rank", "positions": "aid"})


def trial(snr: int, **ap: Any) -> Trial:
    return Guest({"traffic.seconds": 0.5, "stations.snr": snr,
                  **{f"ap.{key}": value for key, value in ap.items()}},
                 EIGHT).trial()


def users(snr: int, ideal: dict[tuple[int, int], float]) -> Point:
    judged = snr == SNRS[0]
    return Point(
        f"snr={snr}", {f"max_users={n}": trial(snr, max_users=n)
                       for n in (8, 4)},
        [*(Figure(f"max_users={n}, Mbit/s", series(f"max_users={n}", goodput),
                  ideal.get((snr, n)),
                  Target(0.85, relative=True) if judged and n == 8 else None)
           for n in (8, 4)),
         Figure("8 against 4, Mbit/s", series("max_users=8", goodput),
                series("max_users=4", goodput),
                Target(1.4, relative=True) if judged else None)])


def code(settings: dict[str, str]) -> Point:
    return Point(
        " ".join(f"{key}={value}" for key, value in settings.items()),
        {"code": trial(SNRS[0], width=20, **settings),
         "rank": trial(SNRS[0], width=20)},
        [Figure("at 20 MHz against rank, Mbit/s", series("code", goodput),
                series("rank", goodput))])


def benchmark() -> Benchmark:
    lines = TABLE.read_text().splitlines() if TABLE.exists() else []
    ideal = {(int(row["snr_db"]), int(row["max_users"])): float(row["mu_mbps"])
             for row in csv.DictReader(lines, delimiter="\t")
             if row["antennas"] == "8"}
    return Benchmark(
        "UDP goodput of eight VHT stations on eight antennas",
        [*(users(snr, ideal) for snr in SNRS), *map(code, CODES)],
        ["The reference for max_users is ideal zero-forcing, as a mean over "
         "more channels than the seeds give." if ideal else absent(TABLE)],
        intervals=True)
