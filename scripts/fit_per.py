#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Measure the baseband's packet errors, and print card/air/per_curves.c.

usage: fit_per.py TUTTI [MCS...]

`make curves` runs this. The sweeps are in AWGN, with the whole receiver, so
the curves hold its losses too. The link level draws a header's fate apart.
Given MCSs, it prints only their rows.
"""
import json
import math
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np

# The name, the coding, a frame's octets, the frames in a PPDU, and the width.
# Long frames come in aggregates, which give the receiver time to settle.
FAMILIES = [("per_bcc_short", "bcc", 32, 1, 40),
            ("per_bcc_long", "bcc", 1458, 8, 80),
            ("per_ldpc", "ldpc", 1458, 8, 80)]
BITS_PER_TONE = (0.5, 1, 1.5, 2, 3, 4, 4.5, 5, 6, 20 / 3, 7.5, 25 / 3)
# From here on there is only HE, and only LDPC.
FIRST_HE_MCS = 10
ERRORS = 80
FRAMES = 6000
LEAST_PER = 0.003

Curve = tuple[float, float, float]


def sweep(tutti: str, coding: str, octets: int, frames: int, width: int,
          mcs: int) -> list[dict[str, float]]:
    """Upwards from Shannon's limit, in steps that the curve's slope allows."""
    first = round(10 * math.log10(2 ** BITS_PER_TONE[mcs] - 1))
    step = 0.2 if frames > 1 else 0.5
    kind = "he" if mcs >= FIRST_HE_MCS else "vht"
    words = (f"phy sweep {kind} width={width} mcs={mcs} coding={coding} "
             f"length={octets * frames} snr={first}:60:{step} "
             f"errors={ERRORS} packets={FRAMES // frames} "
             f"until={LEAST_PER * frames}").split()
    done = subprocess.run([tutti, *words], stdout=subprocess.PIPE, check=True)
    return [json.loads(line) for line in done.stdout.splitlines()]


def fit(points: list[dict[str, float]], frames: int) -> Curve:
    """The SNR at which -ln(1 - PER) is 1, and the slope and bend there."""
    rows = [(p["snr_db"], p["errors"] - p["missed"],
             p["packets"] - p["missed"]) for p in points]
    snr, errors, packets = np.array(
        [row for row in rows if 0 < row[1] < 0.95 * row[2]]).T
    hazard = np.log(-np.log1p(-errors / packets) / frames)
    weight = np.sqrt(errors)

    # A parabola is a poor guide below its points, so a line finds the knee.
    first = slice(max(3, len(snr) // 2))
    slope, level = np.polyfit(snr[first], hazard[first], 1, w=weight[first])
    x = snr + level / slope
    (a, b), *_ = np.linalg.lstsq((weight * np.array([x, x * x])).T,
                                 weight * hazard, rcond=None)
    if b > 0:
        a, b = (weight * x) @ (weight * hazard) / np.sum((weight * x) ** 2), 0
    return -level / slope, a, b


def main() -> None:
    every = [str(mcs) for mcs in range(len(BITS_PER_TONE))]
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(every):
        sys.exit(__doc__)
    wanted = [int(mcs) for mcs in sys.argv[2:] or every]

    print("// SPDX-License-Identifier: GPL-2.0-or-later")
    print("/*\n * Made by `make curves`, from the card's own baseband.\n */")
    print('#include "per.h"')
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for name, coding, octets, frames, width in FAMILIES:
            print(f"  SWEEP   {coding}, {octets} octets", file=sys.stderr)
            sweeps = [pool.submit(sweep, sys.argv[1], coding, octets, frames,
                                  width, mcs)
                      for mcs in wanted
                      if coding == "ldpc" or mcs < FIRST_HE_MCS]
            print(f"\nconst struct per_curve {name}[PER_CURVES] = {{")
            for points in sweeps:
                knee, slope, bend = fit(points.result(), frames)
                print(f"\t{{ {knee:.3f}, {slope:.3f}, {bend:.3f} }},")
            print("};")


if __name__ == "__main__":
    main()
