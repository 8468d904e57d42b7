#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Measure tutti, and print each figure beside its reference and target.

Exits with 1 if a target is missed, and with 2 for a mistake.
"""
import argparse
import dataclasses
import json
import os
import signal
import subprocess
import sys
from typing import NoReturn

import awgn
import baseband
import cache
import circuits
import covers
import cpu
import crowd
import eight
import fairness
import gain
import grid
import he
import loading
import modes
import rates
import schedule
import shifts
import speed
import spreading
import table
import tcp
import unequal
from figures import Row, judge, widen
from paths import OUT, PLOTS, ROOT, TUTTI
from suite import Benchmark

DEFAULT = {"gain": gain.benchmark, "grid": grid.benchmark,
           "tcp": tcp.benchmark, "fairness": fairness.benchmark,
           "rates": rates.benchmark, "crowd": crowd.benchmark,
           "cpu": cpu.benchmark, "speed": speed.benchmark,
           "awgn": awgn.benchmark, "spreading": spreading.benchmark,
           "modes": modes.benchmark, "baseband": baseband.benchmark,
           "he": he.benchmark, "shifts": shifts.benchmark,
           "loading": loading.benchmark,
           "eight": eight.benchmark, "unequal": unequal.benchmark,
           "circuits": circuits.benchmark, "covers": covers.benchmark}
EVERY = {**DEFAULT, "grid-full": grid.full}


def mistake(message: str) -> NoReturn:
    print(f"bench: {message}", file=sys.stderr)
    sys.exit(2)


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        mistake(message)


def positive(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(
            f'must be a whole number from 1, not "{text}"')
    return int(text)


def parse() -> argparse.Namespace:
    parser = Parser(description=__doc__)
    add = parser.add_argument
    add("names", nargs="*", metavar="NAME",
        help=f"of {', '.join(EVERY)}; all but grid-full by default")
    add("--seeds", type=positive, default=5, metavar="N",
        help="means are over air.seed=1 to N; 5 by default")
    add("--jobs", type=positive, default=len(os.sched_getaffinity(0)),
        metavar="N", help="guests at a time; one for each core by default")
    add("--only", default="", metavar="WORDS",
        help='just the points whose labels have these words, as in '
             '"stations=4 snr=25"; commas part further choices')
    add("--fresh", action="store_true",
        help="measure again what is in build/bench/runs")
    add("--list", action="store_true", help="only print the points")
    return parser.parse_intermixed_args()


def choose(names: list[str], only: str) -> dict[str, Benchmark]:
    chosen = {}
    for name in names or DEFAULT:
        if name not in EVERY:
            mistake(f'no benchmark is called "{name}"; there are '
                    f"{', '.join(EVERY)}")
        whole = EVERY[name]()
        points = [point for point in whole.points
                  if not only or point.matches(only)]
        if points:
            chosen[name] = dataclasses.replace(whole, points=points)
        elif names and not whole.points:
            mistake(f"{name}: {' '.join(whole.notes)}")
    if not chosen:
        mistake(f'no point has the words "{only}"; '
                "scripts/bench/bench.py --list shows them")
    return chosen


def build_guest() -> None:
    """Here, where its progress shows, and not inside the first run."""
    if not TUTTI.exists():
        mistake("build/tutti is missing; run make bench")
    kernel = subprocess.check_output(
        [ROOT / "scripts/kernel/build.sh", "uml"], text=True).strip()
    subprocess.check_output([ROOT / "scripts/module.sh", kernel])


def perform(name: str, benchmark: Benchmark,
            options: argparse.Namespace) -> list[Row]:
    # Listing points and refusing mistakes must work without matplotlib.
    import plots

    results = schedule.run(name, benchmark.points, options.seeds, options.jobs)
    rows = [judge(point.label, figure, results[point.label])
            for point in benchmark.points for figure in point.figures]
    for row in rows if benchmark.intervals else []:
        widen(row, options.seeds)
    text = table.render(name, benchmark, rows, options.seeds)
    print(f"\n{text}", flush=True)

    # A few points must not replace the whole table, or the manual's plot.
    out = OUT / "only" if options.only else OUT
    out.mkdir(parents=True, exist_ok=True)
    (out / f"{name}.txt").write_text(text)
    (out / f"{name}.json").write_text(json.dumps(
        {"product": cache.product(), "points": results}, indent=1,
        default=lambda failure: {"error": str(failure)}))
    plot = (out if options.only else PLOTS) / f"{name}.svg"
    if benchmark.plot:
        benchmark.plot(plot, rows)
    elif benchmark.style == "sweeps":
        plots.draw_sweeps(plot, results)
    elif benchmark.style == "families":
        plots.draw_families(plot, benchmark, rows)
    else:
        plots.draw(plot, benchmark, rows)
    return rows


def main() -> int:
    options = parse()
    chosen = choose(options.names, options.only)
    if options.list:
        for name, benchmark in chosen.items():
            for point in benchmark.points:
                print(f"{name}: {point.label}")
        return 0

    cache.fresh = options.fresh
    build_guest()
    rows = {name: perform(name, benchmark, options)
            for name, benchmark in chosen.items()}
    for name, its_rows in rows.items():
        print(f"{name}: {table.count(its_rows)}")
    every = [row for its_rows in rows.values() for row in its_rows]
    print(table.count(every))
    return any(row.verdict == "MISS" for row in every)


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        print("bench: interrupted; the finished runs are kept",
              file=sys.stderr)
        sys.exit(130)
    except cache.ProductChanged:
        sys.exit("bench: the tool, the card or the driver changed under the "
                 "bench; start it again")
    except subprocess.CalledProcessError:
        sys.exit("bench: cannot build the guest")
