# SPDX-License-Identifier: GPL-2.0-or-later
"""The receiver's speed against real time, and its decoder's against libfec."""
import array
import json
import random
import tempfile
import time
from pathlib import Path

from cache import cached
from figures import Failure, Figure, Json, Target, series
from paths import TUTTI
from programs import json_output, made, output
from suite import Benchmark, Point, Trial

SAMPLE_RATE = 20e6
PACKETS = 2000
SIFS_SAMPLES = 320
SNR_DB = 25


def recording(path: Path, coding: str, seed: int) -> str:
    """Packets a SIFS apart. Returns their PSDU."""
    sent = json_output([TUTTI, "phy", "tx", "vht", "mcs=7", "length=1500",
                        f"coding={coding}", f"seed={seed}", "--out", path])
    clean = array.array("f", Path(sent["files"][0]).read_bytes())
    clean.extend([0] * 2 * SIFS_SAMPLES)
    draw, deviation = random.Random(seed).gauss, (10 ** (-SNR_DB / 10) / 2)**.5
    noisy = [array.array("f", (x + draw(0, deviation) for x in clean))
             for _ in range(10)]
    path.write_bytes(b"".join(map(bytes, noisy)) * (PACKETS // len(noisy)))
    return str(sent["psdu"][0])


def receive(coding: str) -> Trial:
    def measure(seed: int) -> Json:
        with tempfile.TemporaryDirectory() as directory:
            path = Path(directory, "packets")
            psdu = recording(path, coding, seed)
            started = time.monotonic()
            output(["sh", "-c", '"$0" phy rx "$1" >"$1.json"', TUTTI, path])
            wall_s = time.monotonic() - started
            lines = path.with_suffix(".json").read_text().splitlines()
            air_s = path.stat().st_size / 8 / SAMPLE_RATE
        good = sum(json.loads(line)["psdu"] == psdu for line in lines)
        if good != PACKETS:
            raise Failure(f"only {good} of {PACKETS} packets were decoded")
        return {"pace": air_s / wall_s}
    return Trial(lambda seed: cached([coding, seed], [Path(__file__)],
                                     lambda: measure(seed)), alone=True)


def decode(seed: int) -> Json:
    program = made("build/bench/viterbi")
    return cached([program.name, seed], [program],
                  lambda: json_output([program, str(seed)]))


def benchmark() -> Benchmark:
    points = [Point(f"rx {coding}", {"rx": receive(coding)},
                    [Figure("times real time",
                            series("rx", lambda result: result["pace"]),
                            target=Target(1), digits=2)])
              for coding in ("bcc", "ldpc")]
    points.append(Point("viterbi", {"both": Trial(decode, alone=True)}, [
        Figure("Mbit/s", series("both", lambda result: result["mbps"]),
               series("both", lambda result: result["libfec_mbps"]),
               Target(4, relative=True)),
        Figure("wrong bits", series("both", lambda result: result["errors"]),
               series("both", lambda result: result["libfec_errors"]),
               digits=0)]))
    return Benchmark(
        "the receiver on one core; the reference is libfec", points,
        [f"rx is the wall time of tutti phy rx on {PACKETS} packets of 1500 "
         f"octets at 20 MHz, MCS 7 and {SNR_DB} dB, a SIFS apart."])
