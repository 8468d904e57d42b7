# SPDX-License-Identifier: GPL-2.0-or-later
"""Where things are."""
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
TUTTI = ROOT / "build" / "tutti"
DEMO = ROOT / "scenarios" / "demo.ini"
OUT = ROOT / "build" / "bench"
PLOTS = ROOT / "Documentation" / "plots"
REFERENCES = ROOT.parent / "shared" / "reference"


def absent(reference: Path) -> str:
    return (f"../shared/reference/{reference.name} is absent, so our figures "
            "stand alone.")
