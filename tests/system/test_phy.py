# SPDX-License-Identifier: GPL-2.0-or-later
"""tutti phy, against others' waveforms and recordings, and against theory."""
import itertools
import json
import random
import subprocess
from pathlib import Path

import numpy as np
import pytest

from harness import SHARED, TUTTI, assert_mistake, shared_rows, tutti

WAVEFORMS = SHARED / "data/vht/waveforms"
IQ = SHARED / "data/iq"


def lines(*words):
    done = tutti("phy", *words)
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


def load(paths):
    return np.array([np.fromfile(path, np.complex64) for path in paths])


def send(tmp_path, line, *more):
    sent, = lines("tx", *line.split(), *more, "--out", tmp_path / "a ppdu")
    return sent, load(sent["files"])


def receive(tmp_path, chains, *options):
    paths = [tmp_path / f"rx{i}.cf32" for i in range(len(chains))]
    for path, chain in zip(paths, chains):
        np.asarray(chain, np.complex64).tofile(path)
    return lines("rx", *options, *paths)


def noise(shape, power, seed=1):
    rng = np.random.default_rng(seed)
    return np.sqrt(power / 2) * (rng.normal(size=shape) +
                                 1j * rng.normal(size=shape))


def error_db(ours, theirs):
    """With one scale factor, and without the windowed samples."""
    kept = ~np.isin(np.arange(ours.shape[1]) % 80, (0, 79))
    a, b = (x[:, kept].ravel().astype(complex) for x in (ours, theirs))
    rest = a * np.vdot(a, b) / np.vdot(a, a) - b
    return 10 * np.log10(np.vdot(rest, rest).real / np.vdot(b, b).real)


def references():
    index = shared_rows("data/vht/waveforms/index.tsv")
    ppdus = [list(users) for _, users in
             itertools.groupby(index, lambda row: row["name"])]
    assert len(ppdus) == 10
    return [(users, [WAVEFORMS / f"{users[0]['name']}.tx{i}.cf32"
                     for i in range(int(users[0]["chains"]))])
            for users in ppdus]


def test_the_transmitter_matches_every_reference(tmp_path):
    for users, paths in references():
        first = users[0]
        keys = {"nsts": "nsts", "mcs": "mcs", "psdu": "psdu_hex",
                "length": "apep_length"}
        words = [f"{key}={','.join(user[column] for user in users)}"
                 for key, column in keys.items() if first[column] != "-"]
        keys = {"gid": "group_id", "paid": "partial_aid",
                "scrambler": "scrambler_seed", "antennas": "chains"}
        words += [f"{key}={first[column]}"
                  for key, column in keys.items() if first[column] != "-"]
        if first["q_file"] != "-":
            words.append(f"q={WAVEFORMS / first['q_file']}")

        _, ours = send(tmp_path, first["format"].split("-")[0], *words)
        assert ours.shape == load(paths).shape
        error = error_db(ours, load(paths))
        print(f"{first['name']}: {error:.1f} dB")
        assert error < -60, first["name"]


def test_the_transmitter_matches_annex_g(tmp_path):
    row = shared_rows("data/iq/expected.tsv")[-1]
    _, ours = send(tmp_path, f"legacy mcs=5 psdu={row['psdu_hex']}")
    theirs = load([IQ / row["file"]])[:, :ours.shape[1]]
    # The example has three decimals, and an amplitude of about 0.11.
    assert error_db(ours, theirs) < -45


def test_the_receiver_decodes_every_reference():
    for users, paths in references():
        for user in users:
            got, = lines("rx", "--user", user["user"], *paths)
            own = user["apep_length"].replace("-", user["psdu_length"])
            assert got["psdu"] == user["psdu_hex"][:2 * int(own)]
            assert got["format"] == user["format"].split("-")[0]
            assert got["mcs"] == int(user["mcs"])
            for key in ("l_sig", "sig_a", "sig_b"):
                assert got.get(key, "-") == user[key]
        assert len(lines("rx", *paths)) == len(users)


def test_the_receiver_decodes_every_recording():
    expected = shared_rows("data/iq/expected.tsv")
    assert len(expected) == 33
    for name, rows in itertools.groupby(expected, lambda row: row["file"]):
        rows, got = list(rows), lines("rx", IQ / name)
        assert [packet["psdu"] for packet in got] == \
            [row["psdu_hex"] for row in rows], name
        for packet, row in zip(got, rows):
            assert packet["format"] == row["format"]
            assert packet["rate_mbps"] == float(row["rate_mbps"])
            assert packet["scrambler"] == row["scrambler_first7"]
            assert packet["good_frames"] == int(row["fcs_ok"])
            assert abs(packet["start"] - int(row["start_sample"])) <= 5
            assert abs(packet["cfo_hz"] - float(row["cfo_hz"])) < 3000


def random_ppdu(rng):
    """Keys that make a PPDU, and its width."""
    width, mcs = rng.choice((20, 40, 80, 160)), rng.randrange(8)
    length = rng.choice((1, 14, 77, 300, 1000, 4000))
    common = f"coding={rng.choice(('bcc', 'ldpc'))} sgi={rng.randrange(2)}"
    kind = rng.choice(("legacy", "ht", "vht", "vht", "vht", "mu"))
    if kind == "legacy":
        return f"legacy mcs={mcs} length={length}", width
    if kind == "ht":
        return (f"ht mcs={rng.randrange(32)} length={length} {common}",
                min(width, 40))
    if kind == "mu":
        return (f"vht gid=9 nsts={rng.randint(1, 4)},0,2,1 mcs=5,{mcs},0 "
                f"length={length},44,200 coding=ldpc,bcc,ldpc"), width
    nsts, mcs = rng.randint(1, 8), rng.choice((0, 1, 2, 3, 4, 5, 7, 8))
    return f"vht nsts={nsts} mcs={mcs} length={length} {common}", width


def test_random_ppdus_come_back_through_a_channel(tmp_path):
    rng = random.Random(5)
    for seed in range(120):
        line, width = random_ppdu(rng)
        sent, x = send(tmp_path, line, f"width={width}", f"seed={seed}")
        mixing = np.linalg.qr(noise((len(x), len(x)), 1, seed))[0]
        x = np.pad(mixing @ x, ((0, 0), (rng.randrange(999), 50)))
        x = x * np.exp(2j * np.pi * rng.uniform(-0.2, 0.2) / width *
                       np.arange(x.shape[1]))
        got = receive(tmp_path, x + noise(x.shape, 1e-4 / len(x), seed),
                      "--width", str(width),
                      "--receiver", rng.choice(("zf", "mmse", "sic")))
        assert len(got) == len(sent["psdu"]), (line, width)
        for packet, psdu in zip(got, sent["psdu"]):
            assert packet["psdu"].startswith(psdu), (line, width)
            assert packet["width"] == width


@pytest.mark.parametrize("line", ["nsts=5 mcs=5", "nsts=5 mcs=6",
                                  "nsts=7 mcs=5", "nsts=7 mcs=6",
                                  "nsts=8 mcs=9"])
def test_the_parsers_place_the_bits_that_fill_no_block(tmp_path, line):
    sent, x = send(tmp_path, f"vht width=160 length=30000 {line}")
    got, = receive(tmp_path, x, "--width", "160")
    assert [got["psdu"]] == sent["psdu"]
    assert got["good_frames"] == 8


def tones(chains, width, tick):
    """Of the symbol whose body begins at that tick of 50 ns."""
    scale = width // 20
    return np.fft.fft(chains[:, tick * scale:(tick + 64) * scale])


@pytest.mark.parametrize("width,used", [(20, 56), (40, 114), (80, 242),
                                        (160, 484)])
def test_fields_have_their_tones_their_power_and_low_peaks(tmp_path, width,
                                                           used):
    _, x = send(tmp_path, f"vht width={width} mcs=0 length=100")
    copies = width // 20
    for tick, count in ((16, 12 * copies), (192, 52 * copies),
                        (336, 52 * copies), (576, 12 * copies), (656, used),
                        (736, used), (816, used)):
        power = abs(tones(x, width, tick)[0] / (64 * copies)) ** 2
        assert (power > 1e-6).sum() == count
        assert power.sum() == pytest.approx(1, abs=1e-4)

    # The sequences and the rotation were chosen for this. 160 MHz is two
    # equal halves, which add up.
    for tick in (16, 192, 656):
        spectrum = np.fft.fftshift(tones(x, width, tick)[0])
        power = abs(np.fft.ifft(spectrum, 8 * len(spectrum))) ** 2
        assert 10 * np.log10(power.max() / power.mean()) < \
            6.6 + 3 * (width == 160)


def test_cyclic_shifts_show_in_the_samples(tmp_path):
    def shifts_ns(tick):
        own = tones(x, 80, tick)
        # The sign of the cover is the same on neighbouring tones.
        turned = (own * own[0].conj())[:, 40:60]
        steps = (turned[:, 1:] * turned[:, :-1].conj()).sum(1)
        return list(np.rint(-np.angle(steps) / (2 * np.pi) * 3200))

    _, x = send(tmp_path, "vht width=80 nsts=8 mcs=0 length=9")
    assert shifts_ns(192) == [0, -175, -150, -125, -25, -100, -50, -200]
    assert shifts_ns(656) == [0, -400, -200, -600, -350, -650, -100, -750]


@pytest.mark.parametrize("span", ["tone", "symbol"])
def test_a_spread_ppdu_is_undone_from_its_samples(tmp_path, span):
    spreadings = ("hadamard", "fourier", "rotation", "product", "random")
    orders = itertools.cycle(("sequential", "random", "permuted"))
    seen = set()
    for spreading, antennas in itertools.product(spreadings, (3, 4)):
        sent, x = send(tmp_path, f"vht nsts=2 mcs=4 length=500 "
                       f"antennas={antennas} spreading={spreading} "
                       f"spreading_order={next(orders)} spreading_span={span}")
        assert (abs(x) ** 2).sum(0).mean() == pytest.approx(1, abs=0.05)
        assert sent["sig_a"][33] == "10"[span == "symbol"]
        got, = receive(tmp_path, noise((3, antennas), 1) @ x)
        assert [got["psdu"]] == sent["psdu"]
        seen.add(x.tobytes())
    assert len(seen) == 10


def test_a_narrow_ppdu_is_found_in_a_wide_recording(tmp_path):
    for line, offset_mhz in (("legacy", -30), ("ht", 10), ("vht", 30),
                             ("vht width=40", -20)):
        sent, x = send(tmp_path, f"{line} mcs=4 length=200")
        spectrum = np.fft.fft(np.pad(x[0], 400))
        half, n = len(spectrum) // 2, len(spectrum) * (2 if "=" in line else 4)
        wide = np.zeros(n, complex)
        wide[:half], wide[-half:] = spectrum[:half], spectrum[-half:]
        y = np.fft.ifft(wide) * np.exp(2j * np.pi * offset_mhz / 80 *
                                       np.arange(n))
        got, = receive(tmp_path, [y + noise(n, 1e-4)], "--width", "80")
        assert [got["psdu"]] == sent["psdu"]
        assert got["width"] == (40 if "=" in line else 20)


@pytest.mark.parametrize("ppm", [-40, 40])
def test_the_longest_ppdu_is_tracked_between_two_clocks(tmp_path, ppm):
    """Its end comes four samples off, and the carrier's phase wanders."""
    sent, x = send(tmp_path, "vht mcs=5 length=35000")
    x = np.pad(x[0], 100)
    at = np.arange(50, len(x) - 50) * (1 + ppm * 1e-6)
    near = np.floor(at).astype(int)[:, None] + np.arange(-23, 25)
    apart = at[:, None] - near
    y = (x[near] * np.sinc(apart) * np.cos(np.pi * apart / 50) ** 2).sum(1)
    wander = np.cumsum(noise(len(y), 2e-6).real)
    y = y * np.exp(1j * (2 * np.pi * ppm * 5210 / 20e6 * at + wander))
    got, = receive(tmp_path, [y + noise(len(y), 1e-3)])
    assert [got["psdu"]] == sent["psdu"]


def test_the_converter_clips_what_the_stf_did_not_announce(tmp_path):
    def sinr_db(stf_gain):
        y = x.copy()
        y[:, 560:640] *= stf_gain
        return max((packet["sinr_db"] for packet in receive(tmp_path, y)
                    if packet["good_frames"]), default=None)

    _, x = send(tmp_path, "vht mcs=7 length=1000")
    assert sinr_db(1) > 45
    assert sinr_db(0.1) is None
    assert sinr_db(1000) is None


def test_a_stream_of_packets_is_read_in_pieces(tmp_path):
    sent, x = send(tmp_path, "legacy mcs=0 length=3000")
    y = np.tile(np.pad(x[0], (0, 333)), 20)
    y = (y + noise(len(y), 0.01) + 0.3).astype(np.complex64)
    done = subprocess.run([TUTTI, "phy", "rx", "-"], input=y.tobytes(),
                          capture_output=True, check=True)
    got = [json.loads(line) for line in done.stdout.splitlines()]
    assert [packet["start"] for packet in got] == \
        list(range(0, len(y), len(y) // 20))
    assert {packet["psdu"] for packet in got} == set(sent["psdu"])


def test_what_is_no_packet_gives_none(tmp_path):
    n = 1_000_000
    garbage = np.random.default_rng(1).bytes(80_000)
    for y in ([], [1], np.zeros(5000), np.ones(5000), noise(n, 1),
              np.exp(0.7j * np.arange(5000)), np.tile(noise(16, 1), 500),
              np.full(5000, np.nan), np.frombuffer(garbage, np.complex64)):
        assert receive(tmp_path, [y]) == []

    for line in ("legacy", "ht", "vht"):
        _, x = send(tmp_path, f"{line} mcs=1 length=100")
        for end in range(100, x.shape[1] - 10, 123):
            assert receive(tmp_path, x[:, :end]) == []
        faded = np.pad(x[:, :-200], ((0, 0), (0, 2000)))
        assert receive(tmp_path, faded + noise(faded.shape, 1e-3)) == []


def test_sig_b_must_agree_with_service(tmp_path):
    _, x = send(tmp_path, "vht mcs=0 length=100")
    _, other = send(tmp_path, "vht mcs=0 length=96")
    assert len(receive(tmp_path, x)) == 1
    x[:, 720:800] = other[:, 720:800]
    assert receive(tmp_path, x) == []


def test_a_user_stops_at_its_own_length(tmp_path):
    sent, x = send(tmp_path, "vht gid=3 nsts=1,1 mcs=1,1 length=40,900")
    x[:, 2500:] = noise(x[:, 2500:].shape, 0.5)
    short, long = receive(tmp_path, x)
    assert (short["psdu"], short["good_frames"]) == (sent["psdu"][0], 1)
    assert long["good_frames"] == 0


@pytest.mark.parametrize("kind,datatype", [("cf32", "cf32_le"),
                                           ("cs16", "ci16_le")])
def test_sigmf_tells_the_width_and_the_format(tmp_path, kind, datatype):
    sent, = lines("tx", *"vht width=80 nsts=2 mcs=7 length=900".split(),
                  "--format", kind, "--out", tmp_path / "x")
    metas = [Path(name).with_suffix(".sigmf-meta") for name in sent["files"]]
    meta = json.loads(metas[1].read_text())
    assert meta["global"]["core:datatype"] == datatype
    assert meta["global"]["core:sample_rate"] == 80e6
    assert [(note["core:label"], note["core:sample_count"] / 80)
            for note in meta["annotations"]] == [
        ("L-STF", 8), ("L-LTF", 8), ("L-SIG", 4), ("VHT-SIG-A", 8),
        ("VHT-STF", 4), ("VHT-LTF", 8), ("VHT-SIG-B", 4),
        ("Data", 4 * sent["n_sym"])]
    for names in (metas, sent["files"]):
        assert [got["psdu"] for got in lines("rx", *names)] == sent["psdu"]
    assert_mistake(tutti("phy", "rx", "--width", "40", metas[0]), "80 MHz")

    both = np.stack([np.fromfile(name, "V8" if kind == "cf32" else "V4")
                     for name in sent["files"]], 1)
    both.tofile(tmp_path / "both.sigmf-data")
    meta["global"]["core:num_channels"] = 2
    (tmp_path / "both.sigmf-meta").write_text(json.dumps(meta))
    got, = lines("rx", tmp_path / "both.sigmf-meta")
    assert [got["psdu"]] == sent["psdu"]


def per(line):
    point, = lines("sweep", "vht", *line.split())
    return point["per"]


def test_ten_percent_points_are_within_a_db_of_the_tables():
    table = shared_rows("data/per/awgn-per.tsv")
    for (coding, octets, mcs), rows in itertools.groupby(
            table, lambda r: (r["coding"], r["frame_bytes"], int(r["mcs"]))):
        snr, errors = np.array([(float(r["snr_db"]), float(r["per"]))
                                for r in rows if float(r["per"])]).T
        point = np.interp(np.log(10), -np.log(errors), snr)
        line = (f"mcs={mcs} width={40 if mcs == 9 else 20} length={octets} "
                f"coding={coding.lower()} estimate=ideal packets=200")
        if mcs < 10:
            assert per(f"{line} snr={point - 1}") > 0.1, line
            assert per(f"{line} snr={point + 1}") < 0.1, line


def test_flat_fading_loses_what_theory_says():
    """A packet is lost when Rayleigh's power is below what AWGN needs."""
    need_db = 2.6
    line = "mcs=1 length=200 channel=flat estimate=ideal errors=9999"
    assert per(f"{line} packets=2000 snr={need_db + 10}") == \
        pytest.approx(1 - np.exp(-0.1), abs=0.02)


@pytest.mark.parametrize("antennas", [1, 2, 4, 8])
def test_antennas_add_up_with_a_real_estimate(antennas):
    """To within 1.5 dB of what one needs with an ideal estimate."""
    line = "mcs=8 coding=ldpc length=4000 packets=40"
    assert per(f"{line} snr=21 estimate=ideal") > 0.1
    assert per(f"{line} rx_antennas={antennas} "
               f"snr={23 - 10 * np.log10(antennas):.1f}") < 0.1


def test_eigenmodes_lose_under_2_db_to_a_real_estimate():
    line = ("nsts=3 mcs=5 coding=ldpc length=4000 antennas=4 rx_antennas=4 "
            "channel=tgn-d steering=eigen packets=60")
    assert per(f"{line} snr=16") < per(f"{line} snr=14 estimate=ideal")


def test_spreading_gains_8_db_without_cyclic_shifts():
    line = ("mcs=1 length=200 channel=flat antennas=4 csd=legacy "
            "estimate=ideal packets=4000")
    assert per(f"{line} snr=20") > 0.01
    assert per(f"{line} snr=12 spreading=hadamard") < 0.01


def test_the_receivers_rank_as_they_should():
    line = "nsts=4 mcs=4 length=500 channel=tgn-d snr=22 estimate=ideal"
    zf, mmse, sic = (per(f"{line} packets=150 errors=150 receiver={receiver}")
                     for receiver in ("zf", "mmse", "sic"))
    assert zf > mmse > sic

    line = ("mcs=3 length=300 channel=flat rx_antennas=3 snr=20 packets=200 "
            "interferer=20 interferer_bearing=30 estimate=ideal")
    assert per(f"{line} receiver=zf") > 0.5 > 0.1 > per(line)


@pytest.mark.parametrize("line,words", [
    ("", ["tx, rx or sweep"]),
    ("tx eht mcs=0 length=1 --out x", ["legacy, ht, vht or he"]),
    ("tx vht mcs=0 length=1", ["--out"]),
    ("tx vht length=1 --out x", ["mcs is missing"]),
    ("tx vht mcs=9 length=1 --out x", ["mcs=9", "20 MHz"]),
    ("tx ht mcs=1 width=80 length=1 --out x", ["20 or 40"]),
    ("tx legacy mcs=1 sgi=1 length=1 --out x", ["long guard"]),
    ("tx vht mcs=0 nsts=3 antennas=2 length=1 --out x", ["antennas", "3"]),
    ("tx vht mcs=0 psdu=abc --out x", ["hex"]),
    ("tx vht mcs=0 psdu=ab length=9 --out x", ["1 octets", "length=9"]),
    ("tx vht mcs=0 length=1 spreading=fourier --out x", ["antennas"]),
    ("tx vht mcs=0 length=1 colour=red --out x", ["colour=red"]),
    ("tx vht mcs=0 length=1 q=absent --out x", ["absent"]),
    ("tx vht mcs=0 length=1 --out absent/x", ["absent/x"]),
    ("rx", ["file"]),
    ("rx absent", ["absent"]),
    ("rx .", ["directory"]),
    ("rx absent.sigmf-meta", ["absent.sigmf-meta"]),
    ("rx --width 30 x", ["20, 40, 80 or 160"]),
    ("rx --user 8 x", ["0 to 7"]),
    ("sweep vht mcs=0 length=1", ["snr is missing"]),
    ("sweep vht mcs=0 length=1 snr=5:1", ["5 to 80"]),
    ("sweep vht mcs=0 length=1 snr=1 channel=z", ["tgn-d"]),
    ("sweep vht mcs=0 length=1 snr=1 gid=5", ["gid 0 or 63"]),
])
def test_mistakes(tmp_path, line, words):
    assert_mistake(tutti("phy", *line.split(), cwd=tmp_path), *words)
    assert not list(tmp_path.iterdir())
