# SPDX-License-Identifier: GPL-2.0-or-later
"""What a benchmark is made of."""
from dataclasses import dataclass, field
from pathlib import Path
from typing import Callable, Literal, Sequence

from figures import Figure, Json, Row


@dataclass(frozen=True)
class Trial:
    """Measures something for one seed, or raises Failure."""
    measure: Callable[[int], Json]
    # It measures the host's time, so nothing may run beside it.
    alone: bool = False


@dataclass(frozen=True)
class Point:
    label: str
    trials: dict[str, Trial]
    figures: list[Figure]

    def matches(self, only: str) -> bool:
        """Commas part the choices; the label needs every word of one."""
        return any(set(choice.split()) <= set(self.label.split())
                   for choice in only.split(",") if choice.strip())


@dataclass(frozen=True)
class Benchmark:
    title: str
    points: list[Point]
    notes: list[str] = field(default_factory=list)
    # Ratios are all of one kind, so the table also names the worst.
    style: Literal["bars", "ratios", "curve", "sweeps", "families"] = "bars"
    # Errors are shown as 95% confidence intervals.
    intervals: bool = False
    # Draws the rows, where no style suits them.
    plot: Callable[[Path, Sequence[Row]], None] | None = None
