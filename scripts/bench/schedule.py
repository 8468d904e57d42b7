# SPDX-License-Identifier: GPL-2.0-or-later
"""Run a benchmark's trials: many at once, then those that must be alone."""
import sys
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import Sequence

import programs
from figures import Failure, Json
from suite import Point, Trial


def attempt(trial: Trial, seed: int) -> tuple[Json | Failure, float]:
    started = time.monotonic()
    try:
        result = trial.measure(seed)
    except Failure as failure:
        result = failure
    return result, time.monotonic() - started


def run(name: str, points: Sequence[Point], seeds: int,
        jobs: int) -> dict[str, dict[str, list[Json | Failure]]]:
    """Returns the Results of each point, by its label."""
    results: dict[str, dict[str, list[Json | Failure]]] = {
        point.label: {part: [None] * seeds for part in point.trials}
        for point in points}
    tasks = [(trial, point.label, part, seed) for point in points
             for seed in range(1, seeds + 1)
             for part, trial in point.trials.items()]
    done = 0

    print(f"{name}: {len(tasks)} to measure", file=sys.stderr)
    for alone in (False, True):
        with ThreadPoolExecutor(1 if alone else jobs) as pool:
            try:
                futures = {pool.submit(attempt, trial, seed):
                           (label, part, seed)
                           for trial, label, part, seed in tasks
                           if trial.alone == alone}
                for future in as_completed(futures):
                    label, part, seed = futures[future]
                    result, seconds = future.result()
                    results[label][part][seed - 1] = result
                    done += 1
                    print(f"{name} {done}/{len(tasks)}: {label}, {part}, "
                          f"seed {seed}: {seconds:.0f} s" +
                          (f": FAILED: {result}"
                           if isinstance(result, Failure) else ""),
                          file=sys.stderr)
            except BaseException:
                pool.shutdown(wait=False, cancel_futures=True)
                programs.stop_all()
                raise
    return results
