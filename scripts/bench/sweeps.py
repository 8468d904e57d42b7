# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs of `tutti phy sweep`, and the SNR at which errors fall to a share."""
import json
import math
from typing import Sequence

from cache import cached
from figures import Failure, Json, Series, series
from paths import TUTTI
from programs import output
from suite import Trial


def sweep(keys: str, ppdu: str = "vht") -> Trial:
    def measure(seed: int) -> Json:
        words = ["phy", "sweep", ppdu, *keys.split(), f"seed={seed}"]
        return cached(words, [], lambda: [
            json.loads(line) for line in output([TUTTI, *words]).splitlines()])
    return Trial(measure)


def crossing(points: Sequence[tuple[float, float]], per: float) -> float:
    """Of a curve of SNRs and error shares, straight on a log scale."""
    for (low_db, above), (high_db, below) in zip(points, points[1:]):
        if above >= per > below:
            return low_db + (high_db - low_db) * (math.log(above / per) /
                                                  math.log(above / below))
    raise Failure(f"the sweep does not cross {per:.0%} errors")


def snr_for(trial: str, per: float) -> Series:
    """A point without errors counts as half an error."""
    return series(trial, lambda result: crossing(
        [(point["snr_db"], max(point["errors"], 0.5) / point["packets"])
         for point in result], per))
