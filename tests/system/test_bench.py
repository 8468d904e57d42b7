# SPDX-License-Identifier: GPL-2.0-or-later
"""The arithmetic and the verdicts of `make bench`. Nothing is measured."""
import importlib
import itertools
import subprocess
import sys

import pytest

from harness import AP, ROOT, assert_mistake

sys.path.append(str(ROOT / "scripts" / "bench"))
(cache, cpu, crowd, fairness, figures, gain, grid, guests, he, programs, rates,
 schedule, speed, suite, sweeps, table, tcp) = map(importlib.import_module, """
    cache cpu crowd fairness figures gain grid guests he programs rates
    schedule speed suite sweeps table tcp""".split())


def run(mbps=100, **columns):
    stations = [{"name": f"sta{n}", **dict(zip(columns, values))}
                for n, values in enumerate(zip(*columns.values()), 1)]
    return {"total_mbps": mbps, "stations": stations}


def judged(point, results):
    return [figures.judge(point.label, figure, results)
            for figure in point.figures]


def grid_row(on, off, index=0):
    results = {"mu=on": on, "mu=off": off}
    return judged(grid.benchmark().points[index], results)[0]


def test_standard_error():
    assert figures.estimate([2, 6]) == figures.Estimate(4, pytest.approx(2))
    assert figures.estimate([3]) == figures.Estimate(3, None)


def test_ratio_is_of_means_and_its_error_is_paired():
    assert figures.ratio([20, 200], [10, 100]) == figures.Estimate(2, 0)
    assert figures.ratio([10, 50], [10, 30]) == figures.Estimate(
        1.5, pytest.approx(0.25))


def test_a_confidence_interval_takes_students_t():
    row = grid_row([run(2), run(6)], [run(1), run(1)])
    figures.widen(row, 2)
    assert row.value == row.ratio == figures.Estimate(
        4, pytest.approx(2 * 12.706))


def test_he_judges_three_ratios():
    def results(factor):
        def result(value):
            return {**run(value, loss=[0], delay_ms_p99=[1]),
                    "airtime_used": 1 / value}
        return {"with": [result(100 * factor)], "without": [result(100)]}

    def verdicts(factor):
        return [row.verdict for point in he.benchmark().points
                for row in judged(point, results(factor)) if row.verdict]

    assert verdicts(1.9) == ["MISS"] * 3 and verdicts(4) == ["ok"] * 3
    assert verdicts(2.4) == ["MISS", "MISS", "ok"]
    assert verdicts(3.9) == ["MISS", "ok", "ok"]


def test_jain():
    assert figures.jain([3, 3, 3]) == 1
    assert figures.jain([1, 0, 0, 0]) == 0.25
    with pytest.raises(figures.Failure):
        figures.jain([0, 0])


@pytest.mark.parametrize("on, off, verdict", [
    (98, 100, "ok"), (97.9, 100, "MISS"), (0, 0, "MISS"), (None, 1, "MISS")])
def test_grid_verdict(on, off, verdict):
    assert grid_row([run(on)], [run(off)]).verdict == verdict


def test_a_range_has_two_ends():
    target = figures.Target(0.9, relative=True, ceiling=1.1)
    assert [target.met(x) for x in (0.89, 0.9, 1.1, 1.11)] == \
        [False, True, True, False]
    assert str(target) == "ratio 0.9 to 1.1"


def test_a_sweep_is_crossed_on_a_log_scale():
    curve = [(0, 1), (2, 0.1), (4, 0.001)]
    assert sweeps.crossing(curve, 0.01) == pytest.approx(3)
    with pytest.raises(figures.Failure):
        sweeps.crossing(curve, 0.0001)


def test_a_failed_seed_is_a_miss_and_the_worst():
    rows = [grid_row([run(50)], [run(100)]),
            grid_row([run(300), figures.Failure("no join")], [run()] * 2, 1),
            grid_row([run(200)], [run(100)], 2)]
    text = table.render("grid", grid.benchmark(), rows, 2)
    assert "MISS: mu=on, seed 2: no join" in text
    assert f"Worst: {rows[1].point}" in text
    assert table.worst(rows[::2]) == f"Worst: {rows[0].point}: 0.500"
    assert table.count(rows) == "1 met, 2 missed"


def test_grid_covers_every_pair():
    for a, b in itertools.combinations(range(len(grid.AXES)), 2):
        assert ({(place[a], place[b]) for place in grid.PAIRWISE} ==
                set(itertools.product(grid.AXES[a], grid.AXES[b])))
    assert len({point.label for point in grid.full().points}) == 320


def test_gain_takes_the_four_antenna_rows(tmp_path, monkeypatch):
    monkeypatch.setattr(gain, "TABLE", tmp_path / "mu-gain.tsv")
    gain.TABLE.write_text("antennas\tstations\tsnr_db\tsu_mbps\tmu_mbps\n"
                          "4\t2\t30\t100\t200\n8\t8\t30\t100\t400\n")
    point, = gain.benchmark().points
    rows = judged(point, {"mu=on": [run(179)], "mu=off": [run(91)]})
    assert [row.verdict for row in rows] == ["MISS", "ok"]


def test_without_references_figures_stand_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(gain, "TABLE", tmp_path / "mu-gain.tsv")
    monkeypatch.setattr(speed, "SOURCE", tmp_path / "ns3-downlink.cc")
    ours = {**run(), "wall_s": 2, "virtual_s": 1}
    results = {"mu=on": [ours], "mu=off": [ours],
               "turn": [{"same": ours, "default": ours}]}
    for benchmark in gain.benchmark(), speed.benchmark():
        rows = judged(benchmark.points[0], results)
        assert all(row.value and not row.verdict for row in rows)
        assert "is absent" in benchmark.notes[-1]


def test_the_worst_station_has_the_say_on_pings():
    on = run(240, rtt_ms_p50=[2, 11], rtt_ms_p99=[25, 12])
    off = run(100, rtt_ms_p50=[50, 50], rtt_ms_p99=[90, None])
    rows = judged(tcp.benchmark().points[0], {"mu=on": [on], "mu=off": [off]})
    assert [row.verdict for row in rows] == ["ok", "MISS", "ok", "", "MISS"]


@pytest.mark.parametrize("shares, factor, verdict", [
    ([0.4, 0.2, 0.2, 0.2], 2, "ok"), ([0.25] * 4, 1, "MISS")])
def test_weights(shares, factor, verdict):
    index, achieved, _ = judged(fairness.benchmark().points[-1],
                                {"run": [run(airtime_share=shares)]})
    assert index.verdict == verdict
    assert achieved.value.mean == pytest.approx(factor)


@pytest.mark.parametrize("peak", range(10))
def test_the_climb_finds_the_peak_from_anywhere(peak):
    def goodput(mcs):
        return 0.85 * rates.PHY_MBPS[mcs] * (mcs <= peak)

    for auto in range(0, 450, 25):
        assert max(rates.climb(auto, goodput).values()) == goodput(peak)
    assert len(rates.climb(goodput(peak), goodput)) <= 3


def test_ppdu_duration_counts_each_measured_data_ppdu_once():
    log = ["\t".join(map(str, row)) for row in [
        ("start_us", "duration_us", "from", "kind", "user"),
        (2.9e6, 9000, AP, "data", 0),
        (3.1e6, 4000, AP, "data", 0), (3.1e6, 4000, AP, "data", 1),
        (3.2e6, 2000, AP, "data", 0), (3.3e6, 60, "sta", "data", 0),
        (3.4e6, 300, AP, "beacon", 0), (4.1e6, 70, AP, "data", 0)]]
    assert crowd.mean_ppdu_us(log, 3e6, 1) == 3000


def test_cpu_is_for_each_delivered_packet():
    start = {"user_us": 900, "system_us": 700, "sent": 50, "delivered": 40}
    end = {"user_us": 1200, "system_us": 800, "sent": 250, "delivered": 240}
    assert cpu.per_packet(start, end)["us_per_packet"] == 2
    with pytest.raises(figures.Failure, match="only 100 of 200"):
        cpu.per_packet(start, {**end, "delivered": 140})


def test_equal_runs_share_a_key():
    plain = guests.Guest({"stations.snr": 5})
    spelt = guests.Guest({"stations.speed": 0, "stations.snr": "5"})
    assert plain.measuring(2) == spelt.measuring(2) != plain.measuring(3)


def test_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "RUNS", tmp_path / "runs")
    file, counter = tmp_path / "scenario", itertools.count()

    def ask(what, text):
        file.write_text(text)
        return cache.cached(what, [file], counter.__next__)

    assert [ask(1, "a"), ask(1, "a"), ask(2, "a"), ask(1, "b")] == [0, 0, 1, 2]
    monkeypatch.setattr(cache, "product_now", lambda: "another driver")
    with pytest.raises(cache.ProductChanged):
        ask(3, "a")
    monkeypatch.setattr(cache, "product", cache.product_now)
    assert ask(1, "a") == 4


def test_a_failing_program_keeps_its_place_and_its_words():
    trial = suite.Trial(lambda seed: programs.json_output(
        ["sh", "-c", f"echo why >&2; echo {seed}; test {seed} != 2"]))
    point = suite.Point("p", {"t": trial}, [])
    found = schedule.run("test", [point], 3, 2)["p"]["t"]
    assert list(map(str, found)) == ["1", "why", "3"]


@pytest.mark.parametrize("word, named", [
    ("BENCH=gain nonsense", "nonsense"), ("SEEDS=0", "seeds"),
    ("JOBS=many", "jobs"), ("ONLY=snr=99", "snr=99")])
def test_mistakes(word, named):
    done = subprocess.run(["make", "--no-print-directory", "bench", word],
                          cwd=ROOT, capture_output=True, text=True,
                          env={"PATH": "/usr/bin:/bin"}, timeout=60)
    assert_mistake(done, named)
