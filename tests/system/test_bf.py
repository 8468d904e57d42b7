# SPDX-License-Identifier: GPL-2.0-or-later
"""tutti bf: real stations' reports, and every wrapping of a frame."""
import json
import random
import re
import select
import struct
import subprocess
import zlib
from pathlib import Path

import numpy as np
import pytest

from harness import (AP, SHARED, TUTTI, air, assert_mistake, mac, measure,
                     shared_rows, tshark, tutti)

REAL = ["vht-su-3x1-40", "vht-su-2x2-80", "vht-su-3x2-80", "vht-mu-2x1-20",
        "vht-mu-3x2-80"]
PLAIN, RADIOTAP = 105, 127
FCS, BAD_FCS = 0x10, 0x40
WIDTHS = [20, 40, 80, 160]
# For Ng of 1, 2, 4 and 8.
TONES = {20: [52, 30, 16, 10], 40: [108, 58, 30, 16], 80: [234, 122, 62, 32],
         160: [468, 244, 124, 64]}
# HE, for Ng of 4 and 16: the subcarriers above DC, and the 26-tone units.
HE_TONES = {20: [[2, *range(4, 121, ng), 122] for ng in (4, 16)],
            40: [[*range(4, 245, ng)] for ng in (4, 16)],
            80: [[*range(4, 501, ng)] for ng in (4, 16)],
            160: [[*range(12, 509, ng), *range(516, 1013, ng)]
                  for ng in (4, 16)]}
HE_UNITS = {20: 9, 40: 18, 80: 37, 160: 74}
# The driver's V has 14 bits after the point, and is rounded at each rotation.
V_TOLERANCE = 2e-4


class Report:
    """A report with random values, unless angles are given."""

    category, control_len = 21, 3

    def __init__(self, nr=3, nc=2, width=20, grouping=0, codebook=1, mu=1,
                 token=9, sta=1, angles=None):
        rng = random.Random(f"{nr} {nc} {width} {token} {sta}")
        psi = [[2, 4], [5, 7]][mu][codebook]
        sizes = [size for column in range(nc)
                 for size in [psi + 2] * (nr - 1 - column)
                 + [psi] * (nr - 1 - column)]
        n_tones, n_deltas = self.count_tones(width, grouping)
        angles = angles or [[rng.getrandbits(size) for size in sizes]
                            for _ in range(n_tones)]
        snrs = [rng.randint(-128, 127) for _ in range(nc)]
        deltas = [[rng.randint(-8, 7) for _ in range(nc)]
                  for _ in range(n_deltas * mu)]
        self.sta = sta
        self.control = (nc - 1 | nr - 1 << 3 | WIDTHS.index(width) << 6
                        | grouping << 8 | codebook << 10 | mu << 11
                        | token << 18)
        self.data = (struct.pack(f"{nc}b", *snrs) + pack(angles, sizes)
                     + pack(deltas, [4] * nc))
        self.fields = dict(
            format="vht",
            ta=mac(sta), ra=AP, nr=nr, nc=nc, width=width, ng=1 << grouping,
            codebook=codebook, feedback="mu" if mu else "su", token=token,
            phi_bits=psi + 2, psi_bits=psi, angles=angles,
            snr_db=[22 + snr / 4 for snr in snrs], delta_snr_db=deltas or None)

    def count_tones(self, width, grouping):
        return TONES[width][grouping:grouping + 2]

    def segments(self, cut):
        parts = [self.data[at:at + cut]
                 for at in range(0, len(self.data), cut)]
        addresses = bytes.fromhex((AP + mac(self.sta) + AP).replace(":", ""))
        return [b"\xe0\0\0\0" + addresses + bytes([0, 0, self.category, 0])
                + (self.control | len(parts) - 1 - i << 12
                   | (i == 0) << 15).to_bytes(self.control_len, "little")
                + part
                for i, part in enumerate(parts)]

    def frame(self):
        return self.segments(len(self.data))[0]

    def __eq__(self, line):
        return self.fields == {key: line.get(key) for key in self.fields}


class HeReport(Report):
    """Of the whole width, or of units that span the subcarriers given."""

    category, control_len = 30, 5

    def __init__(self, nr=3, nc=2, width=20, ng=4, codebook=1, mu=1, token=9,
                 units=None, span=(-1024, 1024)):
        above = HE_TONES[width][ng == 16]
        self.tones = [k for k in [-k for k in above[::-1]] + above
                      if span[0] <= k <= span[1]]
        super().__init__(nr, nc, width, 0, codebook, mu, token)
        start, end = units or (0, HE_UNITS[width] - 1)
        self.control = (self.control & 0xff | (ng == 16) << 8 | codebook << 9
                        | mu << 10 | start << 16 | end << 23 | token << 30)
        self.fields.update(format="he", ng=ng, ru_start=start, ru_end=end,
                           subcarriers=self.tones,
                           delta_subcarriers=self.tones if mu else None)

    def count_tones(self, width, grouping):
        return len(self.tones), len(self.tones)


def pack(rows, sizes):
    bits = "".join(f"{value % (1 << size):0{size}b}"[::-1]
                   for row in rows for value, size in zip(row, sizes))
    return int(bits[::-1] or "0", 2).to_bytes((len(bits) + 7) // 8, "little")


def with_fcs(frame):
    return frame + struct.pack("<I", zlib.crc32(frame))


def radiotap(flags=None, tsft=False, words=1):
    """What is not the flags is all ones, which as flags says "bad FCS"."""
    present = [tsft | (flags is not None) << 1 | 1 << 5] + [1 << 5] * words
    fields = b"".join(struct.pack("<I", word | (i + 1 < words) * 0xa0000000)
                      for i, word in enumerate(present[:words]))
    if tsft:
        fields += b"\xff" * (-(4 + len(fields)) % 8 + 8)
    fields += bytes([] if flags is None else [flags]) + b"\xff" * words
    return struct.pack("<HH", 0, 4 + len(fields)) + fields


def pcap(packets, link=PLAIN, order="<", nano=False, snap=65535, step_us=1):
    """Packet n, from 0, is stamped 3e9 s + n steps."""
    parts = [struct.pack(order + "IHHiIII", 0xa1b23c4d if nano else 0xa1b2c3d4,
                         2, 4, 0, 0, snap, link)]
    for n, packet in enumerate(packets):
        seconds, us = divmod(n * step_us, 10**6)
        parts += [struct.pack(order + "4I", 3 * 10**9 + seconds,
                              us * 1000 if nano else us, len(packet[:snap]),
                              len(packet)), packet[:snap]]
    return b"".join(parts)


def pcapng(packets, link=PLAIN, order="<"):
    def block(kind, layout, *fields, tail=b""):
        body = (struct.pack(order + layout, *fields) + tail
                + bytes(-len(tail) % 4))
        length = struct.pack(order + "I", len(body) + 12)
        return struct.pack(order + "I", kind) + length + body + length

    return b"".join([
        block(0x0a0d0d0a, "IHHq", 0x1a2b3c4d, 1, 0, -1),
        block(1, "HHI", link, 0, 65535),
        *(block(6, "5I", 0, *divmod(3 * 10**15 + n, 1 << 32), len(packet),
                len(packet), tail=packet)
          for n, packet in enumerate(packets))])


def bf(capture, *options, says="", status=0):
    piped = isinstance(capture, bytes)
    done = subprocess.run([TUTTI, "bf", "-" if piped else capture, *options],
                          input=capture if piped else b"", capture_output=True,
                          timeout=60)
    assert done.returncode == status
    assert len(done.stderr.splitlines()) == bool(says)
    assert says in done.stderr.decode()
    return [json.loads(line) for line in done.stdout.splitlines()]


def numbers(text, kind=int):
    return [kind(word) for word in text.split(",")]


def matrices(line):
    return np.array(line["v"]) @ [1, 1j]


def v_error(line, tone, text):
    wanted = np.reshape(numbers(text, complex), (line["nr"], line["nc"]))
    return abs(np.array(line["v"][tone]) @ [1, 1j] - wanted).max()


def real(name, table=""):
    rows = shared_rows(f"data/captures/{name}{table}.tsv")
    return rows, bf(SHARED / f"data/captures/{name}.pcap", "--v")


@pytest.mark.parametrize("name", REAL)
def test_fields_of_real_reports(name):
    rows, lines = real(name)
    assert len(lines) == len(rows)
    for line, row in zip(lines, rows):
        for key in "frame ta ra nr nc ng codebook token phi_bits".split():
            assert str(line[key]) == row[key]
        assert line["psi_bits"] == int(row["psi_bits"])
        assert line["width"] == int(row["bw_mhz"])
        assert line["feedback"] == row["feedback"].lower()
        assert line["snr_db"] == numbers(row["avg_snr_db"], float)
        assert len(line["angles"]) == int(row["n_subcarriers"])
        assert line["angles"][:4] == [
            numbers(tone) for tone in row["angles_first4"].split(";")]
        assert list(np.sum(line["angles"], 0)) == numbers(row["angle_sums"])
        deltas = sum(line.get("delta_snr_db", []), [])[:8]
        assert (",".join(map(str, deltas)) or "-") == row["delta_snr_first8"]


@pytest.mark.parametrize("name", REAL)
def test_angles_and_v_of_real_reports(name):
    rows, lines = real(name, ".angles")
    assert len(rows) >= len(lines[0]["angles"])
    for row in rows:
        line = lines[int(row["frame"]) - 1]
        tone = line["subcarriers"].index(int(row["subcarrier"]))
        assert line["angles"][tone] == numbers(row["angles"])
        assert row["v"] == "-" or v_error(line, tone, row["v"]) < V_TOLERANCE


@pytest.mark.parametrize("name", ["vht-mu-2x1-20", "vht-mu-3x2-80"])
def test_model_labelled_delta_snrs(name):
    rows, lines = real(name, ".delta-snr")
    assert len(rows) >= len(lines[0]["delta_snr_db"])
    for row in rows:
        line = lines[int(row["frame"]) - 1]
        tone = line["delta_subcarriers"].index(int(row["subcarrier"]))
        assert (line["delta_snr_db"][tone][int(row["stream"]) - 1]
                == int(row["delta_snr_db"]))


def test_v_from_real_angles():
    rows = shared_rows("data/captures/vht-mu-3x1-80.angles-to-v.tsv")
    angles = [numbers(row["angles"]) for row in rows]
    angles += [[0] * 4] * (234 - len(angles))
    line, = bf(pcap([Report(3, 1, 80, angles=angles).frame()]), "--v")
    assert len(rows) == 90
    for tone, row in enumerate(rows):
        assert v_error(line, tone, row["v"]) < V_TOLERANCE


def test_announcements_are_not_reports():
    assert real("ndpa")[1] == []


def givens(line, angles):
    """V by the standard's product of matrices."""
    nr, angles = line["nr"], iter(angles)
    v = np.eye(nr, dtype=complex)
    for i in range(line["nc"]):
        for row in range(i, nr - 1):
            v[:, row] *= np.exp(2j * np.pi * (next(angles) + 0.5)
                                / 2 ** line["phi_bits"])
        for row in range(i + 1, nr):
            psi = np.pi / 2 * (next(angles) + 0.5) / 2 ** line["psi_bits"]
            v[:, [i, row]] = v[:, [i, row]] @ [[np.cos(psi), -np.sin(psi)],
                                               [np.sin(psi), np.cos(psi)]]
    return v[:, :line["nc"]]


def test_every_shape():
    shapes = [(nr, nc) for nr in range(2, 9) for nc in range(1, nr + 1)]
    reports = [Report(*shapes[i % len(shapes)], WIDTHS[i % 4], i % 3,
                      i // 12 % 2, i // 24) for i in range(48)]
    lines = bf(pcap(report.frame() for report in reports), "--v")
    assert reports == lines
    for line in lines:
        edge = {20: 28, 40: 58, 80: 122, 160: 250}[line["width"]]
        tones = line["subcarriers"]
        assert len(tones) == len(line["v"]) == len(line["angles"])
        assert tones[:2] == [-edge, -edge + line["ng"]]
        assert tones == sorted({-k for k in tones})
        assert (len(line.get("delta_subcarriers", []))
                == len(line.get("delta_snr_db", [])))
        assert abs(np.array(line["v"][-1]) @ [1, 1j]
                   - givens(line, line["angles"][-1])).max() < 2 * V_TOLERANCE


def test_every_he_shape():
    shapes = [(nr, nc) for nr in range(2, 9) for nc in range(1, nr + 1)]
    reports = [HeReport(*shapes[i % len(shapes)], WIDTHS[i % 4],
                        [4, 16][i // 4 % 2], i // 8 % 2, i // 16 % 2, 63 - i)
               for i in range(64)]
    lines = bf(pcap(report.frame() for report in reports), "--v")
    assert reports == lines
    assert [len(line["angles"]) for line in lines[:8]] == [
        64, 122, 250, 500, 20, 32, 64, 128]
    for line in lines:
        assert abs(np.array(line["v"][-1]) @ [1, 1j]
                   - givens(line, line["angles"][-1])).max() < 2 * V_TOLERANCE


def test_he_reports_of_a_part_of_the_width():
    reports = [HeReport(width=width, ng=ng, units=units, span=span)
               for width, ng, units, span in [
                   (20, 4, (4, 4), (-16, 16)), (20, 16, (0, 3), (-122, -4)),
                   (40, 4, (1, 8), (-220, -4)), (40, 16, (9, 10), (4, 68)),
                   (80, 16, (9, 18), (-260, 20)),
                   (80, 4, (36, 36), (472, 500)),
                   (160, 4, (36, 37), (-40, 40)),
                   (160, 16, (55, 73), (492, 1012))]]
    assert reports == bf(pcap(report.frame() for report in reports))


def test_he_headers_and_subcarriers_are_tsharks(tmp_path):
    """Its table has a wrong start for the third unit of 40 MHz."""
    units = [(width, unit) for width in WIDTHS[:3]
             for unit in range(HE_UNITS[width]) if (width, unit) != (40, 2)]
    probes = [HeReport(2, 1, width, units=(unit, unit), mu=0).frame()
              for width, unit in units]
    (tmp_path / "air.pcap").write_bytes(pcap(probes))
    reports = []
    for (width, unit), tones in zip(units, he_subcarriers(tmp_path)):
        reports.append(HeReport(2 + unit % 7, 1 + unit % 2, width, 4,
                                unit // 2 % 2, unit // 4 % 2, 63 - unit,
                                (unit, unit), (tones[0], tones[-1])))
    (tmp_path / "air.pcap").write_bytes(pcap(r.frame() for r in reports))
    lines = bf(tmp_path / "air.pcap")
    assert len(lines) == len(units) and reports == lines

    names = ["nr_index", "nc_index", "bw", "grouping", "codebook_info",
             "feedback_type", "ru_start_index", "ru_end_index",
             "sounding_dialog_token_num"]
    theirs = tshark(tmp_path, "wlan", *(f"wlan.he.mimo.{n}" for n in names))
    assert [[int(value, 0) for value in row] for row in theirs] == [
        [line["nr"] - 1, line["nc"] - 1, WIDTHS.index(line["width"]),
         line["ng"] == 16, line["codebook"], line["feedback"] == "mu",
         line["ru_start"], line["ru_end"], line["token"]] for line in lines]


def he_subcarriers(out):
    return [[int(k) for k in re.findall(r"SCIDX: (-?\d+)", row)] for row in
            subprocess.run(["tshark", "-Vr", out / "air.pcap"], check=True,
                           capture_output=True, text=True
                           ).stdout.split("\n\n")[:-1]]


def test_he_segments():
    longest, short = HeReport(8, 8, 160), HeReport(token=63)
    frames = [*longest.segments(3860)[::-1],
              *map(with_fcs, short.segments(99))]
    lines = bf(pcap(frames))
    assert [longest, short] == lines
    assert [line["segments"] for line in lines] == [8, 5]


def test_he_feedback_that_is_not_read():
    def changed(bits):
        report = HeReport()
        report.control ^= bits
        return report.frame()

    frames = [changed(3 << 10), changed(1 << 36), changed(9 << 16),
              changed(1 << 23), HeReport().frame()[:-1],
              HeReport().frame()[:30]]
    assert bf(pcap(frames), says="2 with CQI, punctured or EHT feedback, "
              "4 malformed") == []


def htc(frame):
    return frame[:1] + b"\x80" + frame[2:24] + b"\xff" * 4 + frame[24:]


WRAPPINGS = {
    "plain": (PLAIN, lambda f: f),
    "plain with FCS": (PLAIN, with_fcs),
    "Action": (PLAIN, lambda f: f.replace(b"\xe0", b"\xd0", 1)),
    "+HTC": (PLAIN, lambda f: with_fcs(htc(f))),
    "no flags": (RADIOTAP, lambda f: radiotap() + f),
    "no flags, FCS": (RADIOTAP, lambda f: radiotap(tsft=True) + with_fcs(f)),
    "flags": (RADIOTAP, lambda f: radiotap(0) + f),
    "flags, FCS": (RADIOTAP, lambda f: radiotap(FCS) + with_fcs(f)),
    "TSFT": (RADIOTAP, lambda f: radiotap(FCS, True) + with_fcs(f)),
    "two words": (RADIOTAP, lambda f: radiotap(0, False, 2) + f),
    "TSFT after a gap": (RADIOTAP, lambda f: radiotap(0, True, 2) + f),
    "three words": (RADIOTAP, lambda f: radiotap(FCS, True, 3) + with_fcs(f)),
}


@pytest.mark.parametrize("name", WRAPPINGS)
def test_every_wrapping(name):
    link, wrap = WRAPPINGS[name]
    reports = [Report(mu=0), Report(token=1), Report(token=2)]
    frames = [reports[0].frame(), b"\xd4" + bytes(29),
              *reports[1].segments(150),
              *reports[2].segments(len(reports[2].data) - 1)[::-1]]
    packets = [wrap(frame) for frame in frames]

    for capture in (pcap(packets, link), pcap(packets, link, ">"),
                    pcap(packets, link, nano=True), pcapng(packets, link),
                    pcapng(packets, link, ">")):
        lines = bf(capture)
        assert reports == lines and "v" not in lines[0]
        assert [(line["frame"], line["segments"], line["time"])
                for line in lines] == [(1, 1, 3e9), (5, 3, 3000000000.000004),
                                       (7, 2, 3000000000.000006)]


def test_what_is_skipped_is_counted():
    report = Report()
    frame, head = report.frame(), radiotap(0)
    packets = [
        radiotap(FCS | BAD_FCS, True, 2) + with_fcs(frame),
        head + frame[:1] + b"\x40" + frame[2:],
        head + Report(4).frame(), head + Report(5).frame(),
        head + frame[:-1], head + with_fcs(frame), head + frame[:27],
        head + frame[:24] + b"\x24" + frame[25:],
        b"\0\0\xff\xff" + head[4:] + frame,
        head + report.segments(200)[0],
        # Data that is cut or damaged is none of its business.
        head + b"\x88" + bytes(999), radiotap(BAD_FCS) + b"\x88" + bytes(99),
        head + frame[:25] + b"\1" + frame[26:], head,
        head + frame]
    assert [report] == bf(
        pcap(packets, RADIOTAP, snap=500),
        says="skipped 10 frames: 1 with a bad radiotap header, 1 with a bad "
        "FCS, 1 protected, 2 cut by the snap length, 1 with CQI, punctured or "
        "EHT feedback, 3 malformed, 1 with a segment")


def test_segments_of_many_senders_interleave():
    reports = [Report(sta=n) for n in range(1, 65)]
    cut = [report.segments(150) for report in reports]
    assert reports == bf(pcap(parts[i] for i in (2, 0, 2, 1) for parts in cut),
                         says="skipped 64 frames: 64 with a segment")


def test_the_longest_report_in_eight_segments():
    report = Report(8, 8, 160)
    assert [report] == bf(pcap(report.segments(3862)))


def test_old_segments_are_not_used():
    segments = Report().segments(200)
    assert bf(pcap(segments, step_us=10**6), says="skipped 2 frames") == []


def test_a_stream_is_answered_at_once_and_in_constant_memory():
    frame, first = Report().frame(), Report().segments(200)[0]

    def peak_kb_after(senders):
        """Each leaves a report unfinished."""
        reader.stdin.write(pcap([*(first[:12] + struct.pack("I", n)
                                   + first[16:] for n in senders),
                                 frame])[24:])
        reader.stdin.flush()
        assert select.select([reader.stdout], [], [], 30)[0]
        assert Report() == json.loads(reader.stdout.readline())
        status = Path(f"/proc/{reader.pid}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0])

    with subprocess.Popen([TUTTI, "bf", "-"], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as reader:
        reader.stdin.write(pcap([]))
        before = peak_kb_after(range(1000))
        assert peak_kb_after(range(1000, 50000)) < before + 256


@pytest.mark.parametrize("write", [pcap, pcapng])
def test_a_file_that_is_cut_off_gives_what_it_has(write):
    reports = [Report(token=n) for n in range(3)]
    frames = [report.frame() for report in reports]
    for end in len(write(frames[:2])) + 3, -1, -200:
        assert reports[:2] == bf(write(frames)[:end],
                                 says="is cut off after frame 2")


def test_a_damaged_file_fails_after_what_it_has():
    capture = pcap([Report().frame()]) + b"\x7f" * 99
    assert [Report()] == bf(capture, says="beyond frame 1", status=1)


@pytest.mark.parametrize("content, words", [
    (b"", ["not a pcap"]),
    (b"some text that is long enough for a header\n", ["not a pcap"]),
    (pcap([bytes(60)], link=1), ["link type 1", "Ethernet"]),
    (pcapng([bytes(60)], link=113), ["link type 113"]),
], ids=["empty", "text", "Ethernet", "cooked"])
def test_other_files_are_mistakes(tmp_path, content, words):
    (tmp_path / "it").write_bytes(content)
    assert_mistake(tutti("bf", tmp_path / "it"), str(tmp_path / "it"), *words)


def test_the_command_line():
    assert tutti("bf", "--help").stdout.startswith("usage: tutti bf")
    assert_mistake(tutti("bf"), "capture is needed")
    assert_mistake(tutti("bf", "/none"), "/none", "No such file")
    assert_mistake(tutti("bf", "/"), "Is a directory")
    assert_mistake(tutti("bf", "a", "b"), '"b"')
    assert_mistake(tutti("bf", "a", "--w"), "--w")


def test_a_full_disk_is_a_failure():
    with open("/dev/full", "w") as full:
        done = subprocess.run([TUTTI, "bf", "-"], stdout=full,
                              input=pcap([Report().frame()]),
                              stderr=subprocess.PIPE)
    assert done.returncode == 1 and b"No space" in done.stderr


def test_the_capture_of_a_run(tmp_path):
    measure("stations.count=2", "ap.width=20", "traffic.seconds=0.1",
            out=tmp_path)
    lines = bf(tmp_path / "air.pcap", "--v")
    assert [line["ta"] for line in lines] == [
        row["from"] for row in air(tmp_path, "report")]
    assert {line["ta"] for line in lines} == {mac(1), mac(2)}
    for line in lines:
        assert (line["ra"], line["nr"], line["width"]) == (AP, 4, 20)
        assert np.allclose(np.linalg.norm(matrices(line), axis=1), 1,
                           atol=1e-3)
