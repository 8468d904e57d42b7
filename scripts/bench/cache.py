# SPDX-License-Identifier: GPL-2.0-or-later
"""Raw results, kept under a key of everything that affects them."""
import functools
import hashlib
import json
import threading
from pathlib import Path
from typing import Callable, Iterable

from figures import Json
from paths import OUT, ROOT

RUNS = OUT / "runs"
PRODUCT = ("build/tutti", "build/tutti-card", "build/tutti-phy",
           "scripts/kernel/uml.config", "Kbuild", "drivers/**/Kbuild",
           "drivers/**/*.mk", "drivers/**/*.[ch]", "firmware-if/*.h")

# Set to trust only what this process has measured.
fresh = False
measured: set[Path] = set()


class ProductChanged(Exception):
    """One table must not mix the figures of two drivers."""


def digest(files: Iterable[Path]) -> str:
    total = hashlib.sha256()
    for file in files:
        total.update(hashlib.sha256(file.read_bytes()).digest())
    return total.hexdigest()[:16]


def product_now() -> str:
    return digest(file for pattern in PRODUCT
                  for file in sorted(ROOT.glob(pattern)))


@functools.cache
def product() -> str:
    return product_now()


def cached(what: Json, files: Iterable[Path],
           measure: Callable[[], Json]) -> Json:
    """A failure is not kept, so the next bench tries again."""
    key = {"what": what, "files": digest(files), "product": product()}
    name = hashlib.sha256(json.dumps(key, sort_keys=True).encode()).hexdigest()
    path = RUNS / f"{name[:24]}.json"
    if not fresh or path in measured:
        try:
            return json.loads(path.read_text())["result"]
        except (OSError, ValueError):
            pass

    try:
        result = measure()
    finally:
        if product_now() != product():
            raise ProductChanged
    RUNS.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{threading.get_native_id()}")
    draft.write_text(json.dumps({**key, "result": result}, indent=1))
    draft.replace(path)
    measured.add(path)
    return result
