# SPDX-License-Identifier: GPL-2.0-or-later
"""report.html: what it says, and what it gives its script to draw."""
import json
import re
from html.parser import HTMLParser

import pytest

from harness import AP, mac, measure, rows, run_words, tutti

MARKUP = "</script><img src=x>&lt'\""
MU, SU, UPLINK, SOUNDING, OTHER, COLLISION = range(6)
ALL = "ff:ff:ff:ff:ff:ff"


class Page(HTMLParser):
    def __init__(self, out):
        super().__init__()
        self.source = (out / "report.html").read_text(encoding="utf-8")
        self.text, self.table, self.attributes = "", [], set()
        self.tag = self.id = None
        self.feed(self.source)

    def handle_starttag(self, tag, attributes):
        self.tag, self.id = tag, dict(attributes).get("id")
        self.attributes |= set(dict(attributes))
        if tag == "tr":
            self.table.append([])

    def handle_endtag(self, tag):
        self.tag = self.id = None

    def handle_data(self, data):
        if self.id == "air":
            self.air = json.loads(data)
        elif self.tag == "td":
            self.table[-1].append(data)
        elif self.tag not in ("script", "style"):
            self.text += data + " "


@pytest.fixture(scope="module")
def measured(tmp_path_factory):
    out = tmp_path_factory.mktemp("out")
    scenario = out / "<img src=y>\udcff.ini"
    scenario.write_text(f"[stations {MARKUP}]\ncount = 2\nsnr = 31.5\n")
    results = measure("ap.width=20", "traffic.seconds=0.3",
                      f"ap.ssid={MARKUP}", scenario=scenario, out=out)
    return Page(out), results, rows(out / "air.tsv")


def test_it_has_the_results_and_the_scenario(measured):
    page, results, _ = measured
    assert page.table[1:] == [
        [f"{value:.1f}" for value in (
            station["mbps"], station["rtt_ms_p50"], station["rtt_ms_p99"],
            100 * station["airtime_share"], 100 * station["loss"])]
        for station in results["stations"]]
    for words in (f"Total goodput {results['total_mbps']:.1f}", "width 20 MHz",
                  "snr 31.5 dB", "mu on", "channel tgn-d", "sta1 to sta2"):
        assert words in page.text
    assert "left out" not in page.text and "failed" not in page.text


def test_it_needs_nothing_else_and_text_stays_text(measured):
    page = measured[0]
    assert not page.attributes & {"src", "href"}
    assert not re.search(r"https?:|url\(|@import", page.source)
    # The SSID, the set, and the set beside each of its stations.
    assert page.text.count(MARKUP) == 4
    assert page.text.count("<img src=y>\ufffd.ini") == 2


def test_the_timeline_is_the_airs_log(measured):
    page, _, log = measured
    radios = {AP: 0, mac(1): 1, mac(2): 2}
    assert [(start, duration, sender, len(users), user[0], user[1], user[4])
            for start, duration, _, sender, *_, users in page.air["ppdus"]
            for user in users] == [
        (int(row["start_us"]), int(row["duration_us"]), radios[row["from"]],
         int(row["users"]), radios.get(row["to"], -1), row["kind"],
         int(row["octets"])) for row in log]
    assert {ppdu[2] for ppdu in page.air["ppdus"]} >= {
        MU, SU, UPLINK, SOUNDING, OTHER}


def test_the_answers_to_a_trigger_are_one_ppdu(tmp_path):
    results = measure("ap.standard=he", "ap.width=20", "stations.count=3",
                      "traffic.direction=up", "traffic.seconds=0.1",
                      out=tmp_path)
    page, counts = Page(tmp_path), results["ppdus"]
    senders = [sorted(user[-1][0] for user in users)
               for _, _, use, _, form, *_, users in page.air["ppdus"]
               if (use, form) == (UPLINK, "he-tb")]
    assert senders.count([1, 2, 3]) > 100 and "Trigger-based" in page.text

    assert 15 < counts["trigger_based"] < 40
    for station in results["stations"]:
        assert station["ppdus"]["trigger_based"] == pytest.approx(
            counts["trigger_based"], abs=3)
        assert station["airtime_share"] == pytest.approx(1 / 3, abs=0.04)


def test_a_long_failed_command_gets_a_bounded_timeline(tmp_path):
    """The command puts a log of 600 s in place of the card's."""
    period_us, periods = 20000, 30000
    sent = [  # start, duration, from, to, kind, users, user, collided
        (0, 8000, AP, mac(1), "data", 2, 0, 0),
        (0, 8000, AP, mac(2), "data", 2, 1, 0),
        (9000, 2000, AP, mac(1), "data", 1, 0, 0),
        (11000, 1000, mac(2), AP, "data", 1, 0, 0),
        (12000, 600, AP, ALL, "ndpa", 1, 0, 0),
        (13000, 400, AP, ALL, "beacon", 1, 0, 0),
        (18000, 1000, mac(1), AP, "data", 1, 0, 1),
        (18000, 2000, mac(2), AP, "data", 1, 0, 1)]
    with open(tmp_path / "long.tsv", "w") as log:
        log.write("start_us\tduration_us\tfrom\tto\tkind\tusers\tuser\t"
                  "collided\tformat\toctets\tsinr_db\n")
        tails = [(start, "\t".join(map(str, rest))) for start, *rest in sent]
        for at in range(0, periods * period_us, period_us):
            log.writelines(f"{at + start}\t{tail}\tvht\t50000\tnan\n"
                           for start, tail in tails)
        log.write("600000000\t8000\t02:00")
    (tmp_path / "results.json").write_text('{"total_mbps": 123.4}')

    done = tutti(*run_words(["stations.count=2", "ap.width=20"], out=tmp_path),
                 "--", "sh", "-c", 'ln -sf "$1" /run/tutti/air.tsv; exit 3',
                 MARKUP, tmp_path / "long.tsv")
    assert (done.returncode, done.stderr) == (3, "")
    page = Page(tmp_path)

    assert len(page.source) < 2e6
    for words in (MARKUP, "failed", "measured no goodput",
                  "20000 of the 240000 rows"):
        assert words in page.text
    assert page.table[1:] == [["50.0"], ["50.0"]]
    for shares in page.air["bins"]:
        assert shares == pytest.approx([0.4, 0.1, 0.05, 0.03, 0.02, 0.1, 0])

    ppdus = page.air["ppdus"]
    assert page.air["focus_us"] == pytest.approx(540e6, abs=period_us)
    assert ppdus[0][0] < 520e6 and ppdus[-1][0] > 560e6
    assert {(ppdu[0] % period_us, ppdu[2], len(ppdu[-1]))
            for ppdu in ppdus} == {
        (0, MU, 2), (9000, SU, 1), (11000, UPLINK, 1), (12000, SOUNDING, 1),
        (13000, OTHER, 1), (18000, COLLISION, 1)}
