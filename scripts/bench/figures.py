# SPDX-License-Identifier: GPL-2.0-or-later
"""From a value for each seed to a mean, its standard error and a verdict."""
import math
import statistics
from dataclasses import dataclass
from typing import Any, Callable, Mapping, Sequence

Json = Any
# Student's t for 95% in both tails, by the least degrees of freedom.
T_95 = {1: 12.706, 2: 4.303, 3: 3.182, 4: 2.776, 5: 2.571, 6: 2.447, 7: 2.365,
        8: 2.306, 9: 2.262, 14: 2.145, 19: 2.093, 29: 2.045}


class Failure(Exception):
    """Something could not be measured; the text says why."""


# By the name of a trial: what each seed gave.
Results = Mapping[str, Sequence[Json | Failure]]
Series = Callable[[Results], list[float]]


@dataclass(frozen=True)
class Estimate:
    mean: float
    # One seed has none.
    error: float | None = None


@dataclass(frozen=True)
class Target:
    limit: float
    at_most: bool = False
    # The limit is on the ratio to the reference.
    relative: bool = False
    # With this too, the limit is the lower end of a range.
    ceiling: float = math.inf

    def met(self, value: float) -> bool:
        if self.at_most:
            return value <= self.limit
        return self.limit <= value <= self.ceiling

    def __str__(self) -> str:
        bound = (f"{self.limit:g} to {self.ceiling:g}"
                 if math.isfinite(self.ceiling) else
                 f"{'<=' if self.at_most else '>='} {self.limit:g}")
        return f"{'ratio ' if self.relative else ''}{bound}"


@dataclass(frozen=True)
class Figure:
    name: str
    value: Series
    reference: Series | float | None = None
    target: Target | None = None
    digits: int = 1


@dataclass
class Row:
    point: str
    figure: Figure
    value: Estimate | None = None
    reference: Estimate | None = None
    ratio: Estimate | None = None
    error: str = ""

    @property
    def verdict(self) -> str:
        """ok, MISS, or nothing for a figure that is only shown."""
        target = self.figure.target
        if self.error:
            return "MISS"
        judged = self.ratio if target and target.relative else self.value
        if not target or not judged:
            return ""
        return "ok" if target.met(judged.mean) else "MISS"


def estimate(values: Sequence[float]) -> Estimate:
    if len(values) < 2:
        return Estimate(values[0])
    return Estimate(statistics.fmean(values),
                    statistics.stdev(values) / math.sqrt(len(values)))


def ratio(values: Sequence[float], references: Sequence[float]) -> Estimate:
    """Of the means. Both share each seed's channels, so errors are paired."""
    base = statistics.fmean(references)
    if not base:
        raise Failure("the reference is zero")
    mean = statistics.fmean(values) / base
    residues = [(value - mean * reference) / base
                for value, reference in zip(values, references, strict=True)]
    return Estimate(mean, estimate(residues).error)


def widen(row: Row, seeds: int) -> None:
    """From standard errors to half the width of a 95% confidence interval."""
    def wider(each: Estimate | None) -> Estimate | None:
        if not each or each.error is None:
            return each
        return Estimate(each.mean, each.error * min(
            t for freedom, t in T_95.items() if freedom < seeds))
    row.value, row.reference, row.ratio = map(
        wider, (row.value, row.reference, row.ratio))


def jain(shares: Sequence[float]) -> float:
    if not any(shares):
        raise Failure("no station got anything")
    return sum(shares) ** 2 / (len(shares) * sum(x * x for x in shares))


def series(trial: str, read: Callable[[Json], Json]) -> Series:
    """One failed seed fails the figure: a mean of the rest would flatter."""
    def values(results: Results) -> list[float]:
        found = []
        for seed, result in enumerate(results[trial], 1):
            try:
                if isinstance(result, Failure):
                    raise result
                found.append(float(read(result)))
            except Failure as failure:
                raise Failure(f"{trial}, seed {seed}: {failure}") from None
        return found
    return values


def judge(point: str, figure: Figure, results: Results) -> Row:
    row = Row(point, figure)
    try:
        values = figure.value(results)
        row.value = estimate(values)
        if callable(figure.reference):
            references = figure.reference(results)
            row.reference = estimate(references)
            row.ratio = ratio(values, references)
        elif figure.reference is not None:
            row.reference = Estimate(figure.reference)
            row.ratio = ratio(values, [figure.reference] * len(values))
    except Failure as failure:
        row.error = str(failure)
    return row
