# SPDX-License-Identifier: GPL-2.0-or-later
"""tutti phy with HE: samples against 802.11ax, and then through the receiver.

Times are in samples at 20 MHz, and tones are 78.125 kHz apart.
"""
import json
import random
from pathlib import Path

import numpy as np
import pytest

from harness import assert_mistake, tutti
from test_phy import lines, noise, receive, send

STF_AT = 640
STREAM_SHIFTS = [0, -400, -200, -600, -350, -650, -100, -750]
TONES_242 = np.r_[-122:-1, 2:123]
PILOTS_242 = [-116, -90, -48, -22, 22, 48, 90, 116]
COUNTS = {20: {26: 9, 52: 4, 106: 2, 242: 1},
          40: {26: 18, 52: 8, 106: 4, 242: 2, 484: 1},
          80: {26: 37, 52: 16, 106: 8, 242: 4, 484: 2, 996: 1},
          160: {26: 74, 52: 32, 106: 16, 242: 8, 484: 4, 996: 2}}


def spectrum(x, at, body=256, width=20):
    """By antenna and tone, with negative tones counted from the end."""
    scale = width // 20
    part = x[..., at * scale:(at + body) * scale]
    return np.fft.fft(np.tile(part, 256 // body)) / (256 * scale)


def used(tones):
    n = tones.shape[-1]
    return sorted((np.flatnonzero(abs(tones) > 1e-4) + n // 2) % n - n // 2)


def fields(sent):
    meta = Path(sent["files"][0]).with_suffix(".sigmf-meta").read_text()
    return {note["core:label"]: (note["core:sample_start"],
                                 note["core:sample_count"])
            for note in json.loads(meta)["annotations"]}


def scrambler(state, n):
    bits = [state >> 6 - i & 1 for i in range(7)]
    for _ in range(n):
        bits.append(bits[-7] ^ bits[-4])
    return np.array(bits[7:])


def uncode(coded):
    """Rate 1/2 without errors: the first output gives each bit away."""
    bits = [0] * 6
    for a, b in coded.reshape(-1, 2):
        bits.append(a ^ bits[-2] ^ bits[-3] ^ bits[-5] ^ bits[-6])
        assert b == bits[-1] ^ bits[-2] ^ bits[-3] ^ bits[-4] ^ bits[-7]
    return np.array(bits[6:])


def deinterleave(points, columns):
    """Of BPSK."""
    assert abs(points.imag).max() < 1e-4
    return (points.real > 0).astype(int).reshape(columns, -1).T.ravel()


def text(bits):
    return "".join(map(str, bits))


def signal_symbol(x, n, edge, channel=0, width=20):
    """The data tones of the nth symbol after L-LTF."""
    k = np.setdiff1d(np.r_[-edge:edge + 1], [-21, -7, 0, 7, 21])
    centre = 64 * channel + 32 - 32 * width // 20
    return spectrum(x, 336 + 80 * n, 64, width)[4 * (centre + k)]


def test_numpy_demodulates_a_ppdu(tmp_path):
    sent, (x,) = send(tmp_path, "he mcs=0 length=100 scrambler=127")
    for n in (0, 1):
        coded = deinterleave(signal_symbol(x, n, 26), 16)
        assert text(uncode(coded)) == sent["l_sig"]
        assert list(np.sign(signal_symbol(x, n, 28)[[0, 1, -2, -1]].real)) \
            == [-1, -1, -1, 1]
    coded = np.r_[deinterleave(signal_symbol(x, 2, 28), 13),
                  deinterleave(signal_symbol(x, 3, 28), 13)]
    assert text(uncode(coded)) == sent["sig_a"]

    polarity = 1 - 2 * scrambler(127, 127)
    pattern, coded = np.array([1, 1, 1, -1, -1, 1, 1, 1]), []
    for n in range(sent["n_sym"]):
        tones = spectrum(x, STF_AT + 80 + 144 + 16 + 272 * n) * np.sqrt(242)
        assert tones[PILOTS_242] == pytest.approx(
            polarity[4 + n] * np.roll(pattern, -n), abs=1e-4)
        coded += list(deinterleave(
            tones[np.setdiff1d(TONES_242, PILOTS_242)], 26))

    # 822 bits need seven symbols of 117, and a segment of 30.
    assert (sent["n_sym"], sent["pre_fec_factor"]) == (8, 1)
    bits = uncode(np.array(coded[:7 * 234 + 60]))
    assert not bits[-6:].any()
    bits ^= scrambler(127, len(bits))
    assert not bits[:16].any()
    assert np.packbits(bits[16:816], bitorder="little").tobytes().hex() == \
        sent["psdu"][0]


def test_numpy_reads_both_content_channels(tmp_path):
    sent, (x,) = send(tmp_path, "he width=80 ru=242:1,106:3,106:4,484:2 "
                      "mcs=1 length=50")
    signs = np.r_[np.ones(26), np.resize([1, -1], 26)]
    for channel, rotation in enumerate((1, -1, -1, -1)):
        coded = [deinterleave(signal_symbol(x, 4 + n, 28, channel, 80) *
                              signs * rotation, 13)
                 for n in range(sent["sig_b_n_sym"])]
        bits, wanted = text(uncode(np.concatenate(coded))), sent["sig_b"]
        assert bits == wanted[channel % 2].ljust(len(bits), "0")


@pytest.mark.parametrize("width,tones", [(20, 242), (40, 484), (80, 996),
                                         (160, 1992)])
@pytest.mark.parametrize("ltf,guard", [(1, 16), (2, 32), (4, 64)])
def test_fields_have_their_length_tones_and_power(tmp_path, width, tones, ltf,
                                                  guard):
    sent, (x,) = send(tmp_path, f"he width={width} mcs=1 length=700 ltf={ltf} "
                      f"gi={50 * guard} padding=16")
    scale, data_at = width // 20, STF_AT + 80 + guard + 64 * ltf
    assert [(name, count / scale) for name, (_, count)
            in fields(sent).items()] == [
        ("L-STF", 160), ("L-LTF", 160), ("L-SIG", 80), ("RL-SIG", 80),
        ("HE-SIG-A", 160), ("HE-STF", 80), ("HE-LTF", guard + 64 * ltf),
        ("Data", sent["n_sym"] * (guard + 256)),
        ("PE", 80 * sent["pre_fec_factor"])]
    assert -(-len(x) // width) == sent["txtime_us"]

    for at, body, count, power in (
            (16, 64, 12 * scale, 52 / 56), (192, 64, 52 * scale, 52 / 56),
            (336, 64, 56 * scale, 1), (496, 64, 56 * scale, 1),
            (STF_AT, 64, 16 * scale - 2 * (1 + (width == 160)), 1),
            (data_at + guard, 256, tones, 1)):
        own = spectrum(x, at, body, width)
        assert len(used(own)) == count
        assert (abs(own) ** 2).sum() == pytest.approx(power, abs=1e-4)

    trained = spectrum(x, STF_AT + 80 + guard, 64 * ltf, width)
    assert used(trained) == [k for k in used(own) if k % (4 // ltf) == 0]
    assert abs(trained).max() ** 2 == pytest.approx(4 / ltf / tones, rel=1e-3)
    # The sequences were chosen for low peaks; random ones are 2.5 dB worse.
    peaks = abs(np.fft.ifft(np.fft.fftshift(trained), 8 * len(trained))) ** 2
    assert 10 * np.log10(peaks.max() / peaks.mean()) < \
        {20: 5, 40: 6, 80: 6.4, 160: 7}[width]

    for at, body in ((data_at - guard - 64 * ltf, 64 * ltf), (data_at, 256)):
        own = x[at * scale:]
        assert own[:guard * scale] == pytest.approx(
            own[body * scale:][:guard * scale], abs=1e-5)


@pytest.mark.parametrize("kind,period", [("su", 16), ("tb", 32)])
def test_the_stf_has_five_periods(tmp_path, kind, period):
    _, (x,) = send(tmp_path, f"he kind={kind} mcs=0 length=10")
    stf = x[STF_AT:STF_AT + 5 * period]
    assert stf[period:] == pytest.approx(stf[:-period], abs=1e-5)
    assert abs(stf[period // 2:] - stf[:-period // 2]).mean() > 0.5
    assert (abs(stf) ** 2).mean() == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize("ru,tones,channels", [
    ("26:1", np.r_[-499:-473], [0]), ("26:19", np.r_[-16:-3, 4:17], [1, 2]),
    ("106:6", np.r_[152:258], [2]), ("484:2", np.r_[17:501], [2, 3])])
def test_a_station_puts_its_whole_power_in_its_unit(tmp_path, ru, tones,
                                                    channels):
    sent, (x,) = send(tmp_path, f"he kind=tb width=80 ru={ru} mcs=1 length=99")
    data = spectrum(x, fields(sent)["Data"][0] // 4 + 32, width=80)
    l_sig = spectrum(x, 336, 64, 80)
    assert used(data) == list(tones)
    assert sorted({(k + 512) // 256 for k in used(l_sig)}) == channels
    for own in (data, l_sig):
        assert (abs(own) ** 2).sum() == pytest.approx(1, abs=1e-4)


def shifts_ns(tmp_path, line, plain=None):
    """By field and antenna: the delay against the PPDU without any shifts."""
    common = "he mcs=0 length=30 ltf=4 gi=3200"
    sent, x = send(tmp_path, f"{common} {line}")
    _, unshifted = send(tmp_path, f"{common} csd=off {plain or line}")
    found = {}
    for field, at, body in (
            ("L-STF", 0, 64), ("L-LTF", 32, 64), ("L-SIG", 16, 64),
            ("HE-SIG-A", 16, 64), ("HE-STF", 0, 64), ("HE-LTF", 64, 256),
            ("Data", 64, 256)):
        own, base = (spectrum(each, fields(sent)[field][0] + at, body)
                     for each in (x, unshifted))
        # An extension changes the second symbol of HE-SIG-A only.
        k = np.array(used(base[0]))
        delays = np.arange(0, -12800 // np.gcd.reduce(k), -25)
        match = (own[:, k] / base[:, k]) @ np.exp(
            2j * np.pi * np.outer(k, delays) / 12800) / len(k)
        assert match.real.max(1) == pytest.approx(1, abs=1e-4)
        found[field] = list(delays[match.real.argmax(1)])
    return found


def assert_shifts(tmp_path, line, legacy, later, plain=None):
    """A short field's period leaves a shift open by its multiples."""
    stf_ns = 1600 if "kind=tb" in line else 800
    assert shifts_ns(tmp_path, line, plain) == {
        "L-STF": [-(-ns % 800) for ns in legacy], "L-LTF": legacy,
        "L-SIG": legacy, "HE-SIG-A": legacy,
        "HE-STF": [-(-ns % stf_ns) for ns in later], "HE-LTF": later,
        "Data": later}


def test_shifts_by_antenna_and_by_stream(tmp_path):
    by_antenna = [0, -175, -150, -125, -25, -100, -50, -200]
    assert_shifts(tmp_path, "nsts=8", by_antenna, STREAM_SHIFTS)
    assert_shifts(tmp_path, "antennas=8", by_antenna, by_antenna)
    assert_shifts(tmp_path, "kind=mu nsts=2,1", [0, -100, -200],
                  STREAM_SHIFTS[:3])


def test_beam_change_0_shifts_the_legacy_fields_by_stream(tmp_path):
    assert_shifts(tmp_path, "nsts=2 beam_change=0", [0, -400], [0, -400])


@pytest.mark.parametrize("extra,step", [("none", 0), (200, -50), (400, -100)])
def test_csd_extra_covers_the_whole_ppdu(tmp_path, extra, step):
    line, shifts = "antennas=4 beam_change=0", [step * a for a in range(4)]
    assert_shifts(tmp_path, f"{line} csd_extra={extra}", shifts, shifts, line)


@pytest.mark.parametrize("table,shifts", [
    ("same", STREAM_SHIFTS), ("double", [2 * ns for ns in STREAM_SHIFTS]),
    ("rounded", [0, -800, -400, -1000, -600, -1200, -200, -1400])])
def test_a_station_shifts_its_streams_by_their_global_index(tmp_path, table,
                                                            shifts):
    for user in range(4):
        line = f"kind=tb nsts=2,2,2,2 user={user} csd_trigger={table}"
        own = shifts[2 * user:][:2]
        assert_shifts(tmp_path, line, [0, -200], own)
        assert_shifts(tmp_path, f"{line} beam_change=0", own, own)


def test_a_station_takes_its_rows_of_p_by_their_global_index(tmp_path):
    rows = [[1, -1, 1, 1], [1, 1, -1, 1], [1, 1, 1, -1], [-1, 1, 1, 1]]
    for user, row in enumerate(rows):
        _, (x,) = send(tmp_path, "he kind=tb nsts=1,1,1,1 mcs=0 length=9 "
                       f"ltf=4 csd=off user={user}")
        symbols = np.array([spectrum(x, STF_AT + 160 + 64 + 320 * n)
                            for n in range(4)]) * np.sqrt(242)
        # The sequence is -1 on the first tone, and 1 on the first pilot.
        assert -symbols[:, -122] == pytest.approx(row, abs=1e-4)
        assert symbols[:, -116] == pytest.approx(rows[0], abs=1e-4)


@pytest.mark.parametrize("kind", ["mu", "tb"])
def test_csd_ofdma_shifts_narrow_units_by_antenna(tmp_path, kind):
    line = f"kind={kind} antennas=8 ru=106:2"
    assert_shifts(tmp_path, f"{line} csd_ofdma=on",
                  [0, -175, -150, -125, -25, -100, -50, -200],
                  [0, -2000, -1000, -3000, -1150, -3050, -100, -3150], line)


def test_csd_random_differs_from_seed_to_seed(tmp_path):
    line, seen = f"antennas=4 psdu={'5a' * 30}", set()
    for seed in range(5):
        drawn = f"{line} csd_random=always seed={seed}"
        shifts = shifts_ns(tmp_path, drawn, line)["Data"]
        assert_shifts(tmp_path, drawn, [0, -50, -100, -150], shifts, line)
        assert min(shifts) >= -400
        seen.add(tuple(shifts))
    assert len(seen) == 5


def random_user(rng, tones, streams):
    nsts, mcs = rng.randint(1, streams), rng.randrange(12)
    bcc = tones <= 242 and nsts <= 4 and mcs < 10 and rng.randrange(2)
    return {"nsts": nsts, "mcs": mcs, "coding": "bcc" if bcc else "ldpc",
            "length": rng.randint(1, min(4 * tones, 3000))}


def random_ppdu(rng, kind):
    """Keys that make a PPDU, its users and its width."""
    width = rng.choice((20, 20, 40, 80, 160))
    ltf, gi = rng.choice([(2, 1600), (4, 3200)] + {
        "su": [(1, 800), (2, 800), (4, 800)], "mu": [(2, 800), (4, 800)],
        "tb": []}[kind])
    line = (f"kind={kind} width={width} ltf={ltf} gi={gi} "
            f"padding={rng.choice((0, 8, 16))}")
    if kind == "su":
        users = [random_user(rng, 242 * width // 20, rng.choice((2, 8)))]
        line += f" beam_change={int(users[0]['nsts'] > 2 or rng.randrange(2))}"
    elif rng.randrange(3):
        tones, count = rng.choice(list(COUNTS[width].items()))
        users = [{**random_user(rng, tones, 2), "ru": f"{tones}:{n + 1}"}
                 for n in sorted(rng.sample(range(count), min(count, 5)))]
    else:
        users = sorted((random_user(rng, 242 * width // 20, 2)
                        for _ in range(rng.randint(2, 4))),
                       key=lambda user: -user["nsts"])
    if kind == "mu":
        line += f" sig_b_mcs={rng.randrange(6)}"
    for key in users[0]:
        line += f" {key}={','.join(str(user[key]) for user in users)}"
    return line, len(users), width


def turned(x, hz, width):
    return x * np.exp(2j * np.pi * hz / (width * 1e6) * np.arange(x.shape[1]))


def stations(tmp_path, line, users, offsets_hz, width=20):
    """Their PSDUs, and their antennas as if they were one sender's."""
    parts = [send(tmp_path, f"he {line} user={user}") for user in range(users)]
    return ([sent["psdu"][0] for sent, _ in parts],
            [turned(x, hz, width) for (_, x), hz in zip(parts, offsets_hz)])


def mixed(parts, antennas, seed, echo=0):
    """Each sender takes the next columns of a unitary matrix."""
    mixing = np.linalg.qr(noise((antennas, antennas), 1, seed))[0]
    x = np.vstack(parts)
    y = mixing[:, np.arange(len(x)) % antennas] @ x
    y = np.pad(y, ((0, 0), (100 + seed, 100)))
    return y + echo * np.roll(y, 1, 1)


@pytest.mark.parametrize("kind", ["su", "mu", "tb"])
def test_random_ppdus_come_back_through_a_channel(tmp_path, kind):
    rng = random.Random(11)
    for seed in range(40):
        line, users, width = random_ppdu(rng, kind)
        options = ["--width", str(width), "--receiver",
                   rng.choice(("zf", "mmse", "sic"))]
        if kind == "tb":
            offsets = [rng.uniform(-50, 50) for _ in range(users)]
            psdus, parts = stations(tmp_path, line, users, offsets, width)
            options += ["--expect", line]
        else:
            sent, x = send(tmp_path, f"he {line} seed={seed}")
            psdus, parts = sent["psdu"], [x]
        antennas = len(parts[0]) if kind != "tb" or "ru=" in line else 8
        y = turned(mixed(parts, antennas, seed, 0.3j),
                   rng.uniform(-2e5, 2e5), width)
        got = receive(tmp_path, y + noise(y.shape, 3e-5 / antennas, seed),
                      *options)
        assert len(got) == users, line
        for packet, psdu in zip(got, psdus):
            assert packet["psdu"].startswith(psdu), line
            assert (packet["kind"], packet["width"]) == (kind, width)


def test_each_station_is_tracked_by_itself(tmp_path):
    """In 2 ms they turn against each other more than once."""
    line = "kind=tb nsts=1,1,1 mcs=4 length=12000"
    psdus, parts = stations(tmp_path, line, 3, (350, -350, 100))
    y = mixed([parts[0], 0.5 * parts[1], parts[2]], 3, 1, 0.3)
    got = receive(tmp_path, y + noise(y.shape, 3e-4), "--expect", line)
    assert [packet["psdu"][:24000] for packet in got] == psdus


def test_an_absent_station_gives_no_packet(tmp_path):
    for line in ("kind=tb nsts=1,1,1", "kind=tb ru=26:1,26:2,26:3"):
        line += " mcs=3 length=200"
        _, parts = stations(tmp_path, line, 3, (0, 0, 0))
        y = mixed([parts[0], 0 * parts[1], parts[2]], 3, 2)
        y += noise(y.shape, 3e-3)
        assert [(packet["user"], packet["good_frames"]) for packet in
                receive(tmp_path, y, "--expect", line)] == [(0, 1), (2, 1)]
        assert receive(tmp_path, y) == []


def test_two_stations_with_one_stream_index_collide(tmp_path):
    def good_frames(first_stream):
        line = f"kind=tb mcs=4 length=500 first_stream={first_stream}"
        y = mixed(stations(tmp_path, line, 2, (0, 0))[1], 2, 3)
        return sum(packet["good_frames"] for packet in receive(
            tmp_path, y + noise(y.shape, 1e-3), "--expect", line))

    assert (good_frames("0,1"), good_frames("1,1")) == (2, 0)


def test_one_user_of_several_is_picked_out(tmp_path):
    sent, x = send(tmp_path, "he width=40 ru=242:2,106:2,52:1 sta_id=7,300,9 "
                   "mcs=1,5,9 length=100")
    got, = receive(tmp_path, x, "--width", "40", "--user", "1")
    assert (got["sta_id"], got["ru"], got["mcs"]) == (300, "106:2", 5)
    assert got["psdu"].startswith(sent["psdu"][1]) and got["good_frames"] == 1


def test_an_ndp_has_no_psdu(tmp_path):
    _, x = send(tmp_path, "he nsts=8 length=0")
    assert x.shape[1] == STF_AT + 80 + 8 * 144 + 80
    got, = receive(tmp_path, x.sum(0, keepdims=True))
    assert (got["nsts"], got["n_sym"], got["psdu"]) == (8, 0, "")


def test_he_is_known_by_its_repeated_l_sig(tmp_path):
    _, x = send(tmp_path, "he mcs=0 length=100")
    _, other = send(tmp_path, "he mcs=0 length=900")
    x = np.pad(x, ((0, 0), (0, 100)))
    assert [packet["format"] for packet in receive(tmp_path, x)] == ["he"]
    x[:, 400:480] = other[:, 400:480]
    assert "he" not in [packet["format"] for packet in receive(tmp_path, x)]


def test_the_gain_is_set_again_from_the_he_stf(tmp_path):
    def good_frames(stf_gain, later_gain):
        y = x.copy()
        y[:, STF_AT:STF_AT + 80] *= stf_gain
        y[:, STF_AT + 80:] *= later_gain
        return sum(packet["good_frames"] for packet in receive(tmp_path, y))

    _, x = send(tmp_path, "he mcs=9 length=1000")
    assert (good_frames(10, 10), good_frames(1, 10)) == (1, 0)


def test_a_narrow_ppdu_is_found_in_a_wide_recording(tmp_path):
    for line in ("mcs=7 beam_change=0", "ru=106:1,26:5 mcs=4"):
        sent, x = send(tmp_path, f"he {line} length=200")
        tones = np.fft.fft(np.pad(x[0], 400))
        half, wide = len(tones) // 2, np.zeros(4 * len(tones), complex)
        wide[:half], wide[-half:] = tones[:half], tones[-half:]
        y = turned(np.fft.ifft(wide)[None], 10e6, 80)
        got = receive(tmp_path, y + noise(y.shape, 1e-4), "--width", "80")
        assert [packet["psdu"][:400] for packet in got] == sent["psdu"]


def test_a_ppdu_that_is_cut_off_gives_no_packet(tmp_path):
    for line in ("mcs=1", "ru=106:1,106:2 mcs=3"):
        _, x = send(tmp_path, f"he {line} length=100")
        for end in range(560, x.shape[1] - 10, 171):
            assert receive(tmp_path, x[:, :end]) == []


def sweep(line):
    point, = lines("sweep", "he", *line.split())
    return point


@pytest.mark.parametrize("kind", ["su", "tb"])
def test_beam_change_0_puts_the_legacy_fields_to_use(kind):
    """With one antenna, only the receiver makes a difference."""
    line = (f"kind={kind} ltf=1 mcs=4 length=150 snr=13 packets=500 "
            "errors=500")
    assert sweep(f"{line} beam_change=0")["errors"] < \
        0.7 * sweep(f"{line} beam_change=1")["errors"]


@pytest.mark.parametrize("line", [
    "antennas=4 nsts=2 steering=eigen mcs=7 snr=24",
    "antennas=4 nsts=2 steering=eigen beam_change=0 ltf=1 mcs=7 snr=24",
    "antennas=8 nsts=2 rx_antennas=4 beam_change=0 csd_extra=400 mcs=7 snr=28",
    "antennas=8 kind=tb ru=52:2 ltf=4 csd_ofdma=on rx_antennas=2 mcs=4 snr=20",
    "kind=tb nsts=2,2,2 rx_antennas=8 ltf=1 csd_trigger=double mcs=3 snr=22"])
def test_the_estimate_copes_with_steering_and_long_shifts(line):
    assert sweep(f"{line} length=400 channel=tgn-d packets=60")["per"] < 0.05


def test_the_window_is_placed_by_a_single_symbol():
    assert sweep("rx_antennas=4 mcs=11 length=142 padding=16 channel=tgn-d "
                 "snr=31 packets=200")["errors"] == 0


def test_the_stf_strays_from_the_data_without_shifts():
    line = "kind=tb nsts=1,1,1,1 mcs=1 length=200 measure=stf channel=flat"
    assert sweep(f"{line} packets=200 csd=off")["sd"] > 3
    assert sweep(f"{line} packets=200")["sd"] < 0.3


def test_a_second_try_meets_the_same_fade_unless_it_is_shifted():
    line = ("ru=26:1,26:2 antennas=4 mcs=4 length=60 channel=flat snr=12 "
            "tries=2 errors=60")
    assert sweep(line)["second_errors"] > 48
    assert sweep(f"{line} csd_random=retry")["second_errors"] < 36


@pytest.mark.parametrize("line,words", [
    ("tx he mcs=12 length=1 --out x", ["0 to 11"]),
    ("tx he mcs=0 length=1 gid=5 --out x", ["gid=5"]),
    ("tx he mcs=0 length=1 csd_extra=200 --out x", ["beam_change=0"]),
    ("tx vht mcs=0 length=1 csd_random=always --out x", ["needs he"]),
    ("tx he mcs=0 length=1 user=1 --out x", ["kind=tb"]),
    ("tx he mcs=0 length=1 q=q.tsv --out x", ["ht and vht"]),
    ("tx he mcs=0 length=1 antennas=2 spreading=fourier --out x",
     ["ht or vht"]),
    ("rx --expect mcs=1 x", ["length is missing"]),
    ("sweep he kind=tb mcs=0 length=9 snr=1 estimate=ideal", ["kind=su"]),
    ("sweep he kind=tb mcs=0,0 length=9 snr=1 rx_antennas=1", ["2 streams"]),
    ("sweep vht mcs=0 length=9 measure=stf", ["needs he"]),
])
def test_mistakes(tmp_path, line, words):
    assert_mistake(tutti("phy", *line.split(), cwd=tmp_path), *words)
    assert not list(tmp_path.iterdir())
