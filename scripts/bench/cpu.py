# SPDX-License-Identifier: GPL-2.0-or-later
"""The guest's CPU time for a packet, against mac80211_hwsim."""
import functools
import os
from pathlib import Path

from cache import cached
from figures import Failure, Figure, Json, Series, Target, series
from guests import Guest
from paths import HERE, ROOT
from programs import made, output
from suite import Benchmark, Point, Trial

CONF = HERE / "open.conf"
IN_GUEST = HERE / "cpu-guest.sh"
GUEST = Guest({"air.channel": "awgn", "stations.count": 1,
               "ap.hostapd": CONF.relative_to(ROOT)})
MIN_DELIVERED = 0.99
TICKS_PER_US = os.sysconf("SC_CLK_TCK") / 1e6


def guest_cpu_us(tutti: int) -> dict[str, float]:
    """Of all that `tutti run` started but the card: UML and its processes."""
    children: dict[int, list[tuple[int, list[str]]]] = {}
    for stat in Path("/proc").glob("[0-9]*/stat"):
        try:
            head, _, tail = stat.read_text(errors="replace").rpartition(")")
        except OSError:
            continue
        fields = tail.split()
        if fields and not head.endswith("(tutti-card"):
            children.setdefault(int(fields[1]), []).append(
                (int(stat.parent.name), fields))

    user = system = 0
    family = children.get(tutti, [])
    if not family:
        raise Failure("the guest ended before its CPU time was read")
    while family:
        pid, fields = family.pop()
        family += children.get(pid, [])
        utime, stime, cutime, cstime = map(int, fields[11:15])
        user += utime + cutime
        system += stime + cstime
    return {"user_us": user / TICKS_PER_US, "system_us": system / TICKS_PER_US}


def per_packet(start: Json, end: Json) -> Json:
    spent = {key: end[key] - start[key] for key in end}
    if spent["delivered"] < max(MIN_DELIVERED * spent["sent"], 1):
        raise Failure(f"only {spent['delivered']} of {spent['sent']} packets "
                      "came, so the loads differ")
    return {**spent, "us_per_packet":
            (spent["user_us"] + spent["system_us"]) / spent["delivered"]}


def measure(seed: int, driver: str, *arguments: Path) -> Json:
    marks: dict[str, list[Json]] = {}

    def watch(pid: int, line: str) -> None:
        mode, sent, delivered = line.split()
        marks.setdefault(mode, []).append(
            {**guest_cpu_us(pid), "sent": int(sent),
             "delivered": int(delivered)})

    try:
        output([*GUEST.words(seed), "--", IN_GUEST, *arguments], watch)
        return {mode: per_packet(*pair) for mode, pair in marks.items()}
    except Failure as failure:
        raise Failure(f"{driver}: {failure}") from None


@functools.cache
def hwsim() -> Path:
    return Path(output([HERE / "hwsim.sh"]).strip())


def both(seed: int) -> Json:
    """Kept as a pair: a reference from another day would be no reference."""
    sender, module = made("build/bench/paced-udp"), hwsim()
    return cached(
        GUEST.words(seed),
        [GUEST.scenario, CONF, IN_GUEST, Path(__file__), sender, module],
        lambda: {"tutti": measure(seed, "tutti", sender),
                 "hwsim": measure(seed, "hwsim", sender, module)})


def cost(driver: str, mode: str) -> Series:
    return series("pair", lambda result: result[driver][mode]["us_per_packet"])


def benchmark() -> Benchmark:
    figures = [Figure(f"us a packet, {name}", cost("tutti", mode),
                      cost("hwsim", mode),
                      Target(1, at_most=True, relative=True), digits=2)
               for mode, name in (("gro", "UDP_GRO"), ("plain", "no UDP_GRO"))]
    return Benchmark(
        "the guest's CPU time; the reference is mac80211_hwsim",
        [Point("open vht80", {"pair": Trial(both, alone=True)}, figures)],
        ["Both ends of the link are counted, and the card is not. tutti pays "
         "for UML's emulation of doorbells and interrupts; hwsim copies each "
         "frame in the guest, and has no NAPI poll for UDP_GRO to work in."])
