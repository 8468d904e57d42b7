#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Measure one guest single-user and then multi-user, and compare the two.

usage: demo.py TUTTI SCENARIO [OPTION OF tutti run]...
"""
import json
import subprocess
import sys
from typing import Any

IN_GUEST = """
set -e
for mu in off on; do
    echo "echo 'set mu=$mu' | iw dev ap0 vendor recvbin 0x027475 0x1 -" >&2
    echo "set mu=$mu" | iw dev ap0 vendor recvbin 0x027475 0x1 - >/dev/null
    for kind in tcp udp; do
        echo "  measuring $kind" >&2
        tutti measure --json --set traffic.kind=$kind
    done
done
"""


def row(name: str, figures: list[float]) -> str:
    """figures are in the order of measurement: TCP and UDP, twice."""
    cells = [f"{name:<8}"]
    for single, multi in (figures[1::2], figures[0::2]):
        gain = f"{multi / single:.2f}x" if single else "-"
        cells.append(f"{single:9.1f} {multi:9.1f} {gain:>7}")
    return "   ".join(cells)


def table(results: list[dict[str, Any]]) -> str:
    lines = [f"{'':8}   {'UDP Mbit/s':^27}   {'TCP Mbit/s':^27}".rstrip(),
             f"{'':8}" + f"   {'mu=off':>9} {'mu=on':>9} {'gain':>7}" * 2]
    for stations in zip(*(result["stations"] for result in results)):
        lines.append(row(stations[0]["name"], [s["mbps"] for s in stations]))
    lines.append(row("total", [result["total_mbps"] for result in results]))
    return "\n".join(lines)


def main() -> int:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    print("Booting a guest with the simulated card, hostapd and the stations",
          file=sys.stderr)
    guest = subprocess.run(
        [sys.argv[1], "run", *sys.argv[2:], "--", "sh", "-c", IN_GUEST],
        stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True)
    if not guest.returncode:
        results = [json.loads(line) for line in guest.stdout.splitlines()]
        print(f"\n{table(results)}")
    return guest.returncode


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
