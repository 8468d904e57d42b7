#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Fit the card's packet error curves and print card/air/per_curves.c.

usage: fit_per.py TABLE.tsv

The table has the columns coding, frame_bytes, mcs, snr_db and per.
"""
import csv
import sys

import numpy as np

FAMILIES = [("per_bcc_short", "BCC", 32), ("per_bcc_long", "BCC", 1458),
            ("per_ldpc", "LDPC", 1458)]
MCS_COUNT = 10


def fit(points: list[tuple[float, float]]) -> tuple[float, float, float]:
    """The SNR at which -ln(1 - PER) is 1, and the slope and bend there."""
    snr, per = np.array([p for p in points if 3e-4 < p[1] < 0.99]).T
    curve = np.polyfit(snr, np.log(-np.log1p(-per)), 2)
    roots = np.roots(curve).real
    knee = roots[np.argmin(abs(roots - snr.mean()))]
    return knee, 2 * curve[0] * knee + curve[1], curve[0]


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with open(sys.argv[1], encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))

    print("// SPDX-License-Identifier: GPL-2.0-or-later")
    print("/*\n * Made by scripts/fit_per.py from the AWGN error rates of "
          "ns-3.37.\n */")
    print('#include "per.h"')
    for name, coding, octets in FAMILIES:
        print(f"\nconst struct per_curve {name}[PER_CURVES] = {{")
        for mcs in range(MCS_COUNT):
            key = (coding, str(octets), str(mcs))
            knee, slope, bend = fit([
                (float(r["snr_db"]), float(r["per"])) for r in rows
                if (r["coding"], r["frame_bytes"], r["mcs"]) == key])
            print(f"\t{{ {knee:.3f}, {slope:.3f}, {bend:.3f} }},")
        print("};")


if __name__ == "__main__":
    main()
