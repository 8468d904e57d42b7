# SPDX-License-Identifier: GPL-2.0-or-later
"""A benchmark's rows as text."""
import textwrap
from typing import Sequence

from figures import Estimate, Row
from suite import Benchmark

HEAD = ("point", "figure", "tutti", "reference", "ratio", "target", "")
ALIGN = "<<>>><<"
WIDTH = 100


def cell(estimate: Estimate | None, digits: int) -> str:
    if not estimate:
        return "-"
    error = "" if estimate.error is None else f" +-{estimate.error:.{digits}f}"
    return f"{estimate.mean:.{digits}f}{error}"


def cells(row: Row) -> tuple[str, ...]:
    digits = row.figure.digits
    target = str(row.figure.target or "") if row.verdict else ""
    return (row.point, row.figure.name, cell(row.value, digits),
            cell(row.reference, digits), cell(row.ratio, 3), target,
            f"{row.verdict}: {row.error}" if row.error else row.verdict)


def worst(rows: Sequence[Row]) -> str:
    """A point that failed is worse than any."""
    row = min(rows, key=lambda row: row.ratio.mean if row.ratio else -1)
    return f"Worst: {row.point}: {row.error or cell(row.ratio, 3)}"


def count(rows: Sequence[Row]) -> str:
    verdicts = [row.verdict for row in rows]
    return f"{verdicts.count('ok')} met, {verdicts.count('MISS')} missed"


def render(name: str, benchmark: Benchmark, rows: Sequence[Row],
           seeds: int) -> str:
    body = [HEAD, *map(cells, rows)]
    widths = [max(map(len, column)) for column in zip(*body)]
    lines = [f"== {name}: {benchmark.title}"]
    lines += ["  ".join(f"{text:{align}{width}}" for text, align, width
                        in zip(line, ALIGN, widths)).rstrip() for line in body]
    if benchmark.style == "ratios":
        lines.append(worst(rows))
    error = ("95% confidence interval" if benchmark.intervals
             else "standard error")
    basis = (f"Means of {seeds} seeds, +- their {error}." if seeds > 1
             else f"One seed, so no {error}.")
    lines += textwrap.wrap(" ".join([basis, *benchmark.notes]), WIDTH)
    return "\n".join(lines) + "\n"
