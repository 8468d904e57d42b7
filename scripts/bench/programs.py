# SPDX-License-Identifier: GPL-2.0-or-later
"""Run other programs, and end them when the bench ends."""
import functools
import json
import subprocess
import tempfile
import threading
from pathlib import Path
from typing import Callable, Sequence

from figures import Failure, Json
from paths import ROOT

TIMEOUT_S = 1800

running: set["subprocess.Popen[str]"] = set()
stopping = threading.Event()


def stop_all() -> None:
    stopping.set()
    for process in running.copy():
        process.terminate()


def output(words: Sequence[str | Path],
           watch: Callable[[int, str], None] | None = None) -> str:
    """watch gets the process's ID and each line, as soon as it comes."""
    name, lines = Path(words[0]).name, []
    with tempfile.TemporaryFile("w+", errors="replace") as errors:
        try:
            process = subprocess.Popen(
                words, cwd=ROOT, text=True, stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE, stderr=errors)
        except OSError as error:
            raise Failure(f"cannot run {name}: {error.strerror}") from None

        timer = threading.Timer(TIMEOUT_S, process.terminate)
        timer.start()
        running.add(process)
        try:
            if stopping.is_set():
                process.terminate()
            for line in process.stdout or ():
                lines.append(line)
                if watch:
                    watch(process.pid, line)
            process.wait()
            late = not timer.is_alive()
        finally:
            timer.cancel()
            with process:
                process.terminate()
            running.discard(process)

        if process.returncode and late:
            raise Failure(f"{name} took over {TIMEOUT_S} s")
        if process.returncode:
            errors.seek(0)
            said = errors.read().strip().splitlines()
            raise Failure(said[-1] if said else
                          f"{name} ended with status {process.returncode}")
    return "".join(lines)


def json_output(words: Sequence[str | Path]) -> Json:
    text = output(words)
    try:
        return json.loads(text)
    except ValueError:
        raise Failure(f"not JSON: {text[:60]!r}") from None


@functools.cache
def made(target: str) -> Path:
    """Built on demand, so that no benchmark waits for another's compiler."""
    try:
        output(["make", "-s", target])
    except Failure as failure:
        raise Failure(f"{target} is not built: {failure}") from None
    return ROOT / target
