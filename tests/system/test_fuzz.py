# SPDX-License-Identifier: GPL-2.0-or-later
"""A moment of each fuzzer, so that they keep up with what they test."""
import re
import subprocess

from harness import ROOT, TIMEOUT

RUNS = 2000


def test_every_fuzzer_builds_and_runs(tmp_path):
    targets = {path.stem for path in (ROOT / "tests" / "fuzz").glob("*.c")
               if "int fuzz_one(" in path.read_text()}
    made = subprocess.run(
        ["make", "fuzz", f"BUILD={tmp_path}",
         f"FUZZ_FLAGS=-seed=1 -runs={RUNS}"],
        cwd=ROOT, capture_output=True, text=True, timeout=TIMEOUT)
    assert made.returncode == 0, made.stdout + made.stderr

    runs = dict(re.findall(r"(?m)^ok +(\w+): (\d+) executions", made.stdout))
    assert set(runs) == targets
    assert all(int(n) >= RUNS for n in runs.values())
