# SPDX-License-Identifier: GPL-2.0-or-later
"""A benchmark's rows as a small SVG, whose bytes depend on them alone."""
import math
from pathlib import Path
from typing import Any, Mapping, Sequence

import matplotlib.figure  # type: ignore[import]
import matplotlib.style  # type: ignore[import]

from figures import Estimate, Failure, Json, Results, Row
from suite import Benchmark

STYLE = {"svg.hashsalt": "tutti", "svg.fonttype": "none", "font.size": 8,
         "font.sans-serif": ["DejaVu Sans"], "axes.titlesize": 8,
         "axes.spines.top": False, "axes.spines.right": False,
         "legend.frameon": False}
OURS, MISSED, REFERENCE = "#0072b2", "#d55e00", "#999999"
SWEEPS = (REFERENCE, OURS, MISSED, "#009e73", "#cc79a7", "#e69f00")
WIDTH_IN, ROW_IN, PANEL_IN, CURVE_IN = 7.0, 0.2, 0.6, 3.0


def means(estimates: Sequence[Estimate | None]) -> list[float]:
    return [each.mean if each else math.nan for each in estimates]


def errors(estimates: Sequence[Estimate | None]) -> list[float]:
    return [each.error or 0 if each else 0 for each in estimates]


def limit(row: Row, as_ratio: bool) -> float:
    target = row.figure.target
    if not target:
        return math.nan
    if target.relative and not as_ratio:
        return target.limit * means([row.reference])[0]
    return target.limit


def bars(axes: Any, rows: Sequence[Row], as_ratio: bool) -> None:
    places = range(len(rows))
    values = [row.ratio if as_ratio else row.value for row in rows]
    axes.barh(places, [each.mean if each else 0 for each in values], 0.6,
              xerr=errors(values),
              color=[MISSED if row.verdict == "MISS" else OURS
                     for row in rows])
    if not as_ratio and any(row.reference for row in rows):
        axes.plot(means([row.reference for row in rows]), places, "D",
                  color=REFERENCE, markersize=4, label="reference")
    if any(row.verdict and row.figure.target for row in rows):
        axes.plot([limit(row, as_ratio) for row in rows], places, "k|",
                  markersize=12, label="target")
    axes.set_yticks(places, [row.point + (" (failed)" if row.error else "")
                             for row in rows])
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.set_xlim(left=0)
    axes.set_title("ratio" if as_ratio else rows[0].figure.name, loc="left")
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))


def curve(axes: Any, rows: Sequence[Row]) -> None:
    """Each point's label is AXIS=NUMBER."""
    places = [float(row.point.partition("=")[2]) for row in rows]
    for label, colour, values in (
            ("reference", REFERENCE, [row.reference for row in rows]),
            ("tutti", OURS, [row.value for row in rows])):
        axes.errorbar(places, means(values), errors(values), color=colour,
                      marker="o", markersize=3, label=label)
    axes.plot(places, [limit(row, False) for row in rows], "k:",
              label="target")
    axes.set(xlabel=rows[0].point.partition("=")[0],
             ylabel=rows[0].figure.name, ylim=(0, None))
    axes.legend()


def save(figure: Any, path: Path) -> None:
    figure.tight_layout()
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def pooled(seeds: Sequence[Json | Failure]) -> list[tuple[float, float]]:
    """SNRs and error shares, as far as every seed went."""
    sweeps = [each for each in seeds if not isinstance(each, Failure)]
    return [(points[0]["snr_db"],
             sum(point["errors"] for point in points) /
             sum(point["packets"] for point in points) or math.nan)
            for points in zip(*sweeps)]


def draw_sweeps(path: Path, panels: Mapping[str, Results]) -> None:
    rows = math.ceil(len(panels) / 2)
    with matplotlib.style.context(["default", STYLE]):
        figure = matplotlib.figure.Figure((WIDTH_IN, 0.85 * CURVE_IN * rows))
        for place, (title, curves) in enumerate(panels.items(), 1):
            axes = figure.add_subplot(rows, 2, place)
            for colour, (name, seeds) in zip(SWEEPS, curves.items()):
                axes.semilogy(*zip(*pooled(seeds)), color=colour, marker="o",
                              markersize=2, linewidth=1, label=name)
            axes.axhline(0.01, color="k", linestyle=":", linewidth=0.5)
            axes.set(xlabel="SNR, dB", ylabel="packet errors", ylim=(2e-3, 1))
            axes.set_title(title, loc="left")
            axes.legend(fontsize=7)
        save(figure, path)


def family(axes: Any, rows: Sequence[Row]) -> None:
    """A curve for each figure, and one for the reference that they share."""
    names = list(dict.fromkeys(row.figure.name for row in rows))
    for colour, name in zip(SWEEPS, ["reference", *names]):
        own = [row for row in rows if row.figure.name ==
               (name if name in names else names[0])]
        values = [row.value if name in names else row.reference for row in own]
        axes.errorbar([float(row.point.rpartition("=")[2]) for row in own],
                      means(values), errors(values), color=colour, marker="o",
                      markersize=2, linewidth=1, label=name.split(",")[0])
    axes.set(xlabel="SNR, dB", ylim=(0, None))
    axes.legend(fontsize=6, loc="lower right")


def draw_families(path: Path, benchmark: Benchmark,
                  rows: Sequence[Row]) -> None:
    """Each point's label is its panel's title, and then snr=NUMBER."""
    panels: dict[str, list[Row]] = {}
    for row in rows:
        panels.setdefault(row.point.rpartition(" ")[0], []).append(row)
    with matplotlib.style.context(["default", STYLE]):
        figure = matplotlib.figure.Figure((WIDTH_IN, CURVE_IN))
        figure.suptitle(benchmark.title)
        line = figure.subplots(1, len(panels), squeeze=False)[0]
        for axes, (title, panel) in zip(line, panels.items()):
            family(axes, panel)
            axes.set_title(title, loc="left")
        line[0].set_ylabel(rows[0].figure.name.rpartition(", ")[2])
        save(figure, path)


def draw_curves(path: Path, panels: Mapping[str, Mapping[str, Sequence[Row]]],
                across: str, up: str) -> None:
    """By panel and curve. Each point's label ends in =NUMBER."""
    lines = math.ceil(len(panels) / 3) or 1
    with matplotlib.style.context(["default", STYLE]):
        figure = matplotlib.figure.Figure((WIDTH_IN, 0.75 * CURVE_IN * lines))
        for place, (title, curves) in enumerate(panels.items(), 1):
            axes = figure.add_subplot(lines, 3, place)
            for colour, (name, rows) in zip(SWEEPS, curves.items()):
                values = [row.value for row in rows]
                axes.errorbar([float(row.point.rpartition("=")[2])
                               for row in rows], means(values), errors(values),
                              color=colour, linewidth=1, label=name)
            axes.set(xlabel=across, ylabel=up, ylim=(0, None))
            axes.set_title(title, loc="left")
            axes.legend(fontsize=7)
        save(figure, path)


def draw(path: Path, benchmark: Benchmark, rows: Sequence[Row]) -> None:
    panels: dict[str, list[Row]] = {}
    for row in rows:
        if row.figure.target or row.reference:
            panels.setdefault(row.figure.name, []).append(row)
    heights = [len(panel) for panel in panels.values()]
    height = (CURVE_IN if benchmark.style == "curve" else
              ROW_IN * (sum(heights) + 1) + PANEL_IN * len(heights))

    with matplotlib.style.context(["default", STYLE]):
        figure = matplotlib.figure.Figure((WIDTH_IN, height))
        figure.suptitle(benchmark.title[0].upper() + benchmark.title[1:])
        column = figure.subplots(len(panels), squeeze=False,
                                 gridspec_kw={"height_ratios": heights})[:, 0]
        for axes, panel in zip(column, panels.values()):
            if benchmark.style == "curve":
                curve(axes, panel)
            else:
                bars(axes, panel, benchmark.style == "ratios")
        save(figure, path)
