# SPDX-License-Identifier: GPL-2.0-or-later
"""VHT's extensions on samples."""
import itertools
import json
import random
from pathlib import Path

import numpy as np
import pytest

from harness import assert_mistake, tutti
from test_phy import lines, noise, receive, send

WIDTHS = (20, 40, 80, 160)
LARGEST = {"last16": None, "last24": None, "total24": 131071,
           "total32": 262143, "long32": 1048575, "blocks512": 261632,
           "blocks256": 261888}
FORMATS = ("standard", *LARGEST)
# In the order of their numbers: rx's name, tx's keys, and an allocation.
CODES = {"fixed": ("fixed", "3,0,1,0,0,2,1,1"),
         "unary": ("unary", "1,1,1,1,1,1,1,1"),
         "unary-short": ("unary unary_form=short", "0,0,0,0,0,4,0,1"),
         "unary-cut": ("unary unary_form=cut", "2,2,0,4"),
         "unary-zeros": ("unary unary_form=zeros", "0,1,0,1,0,1,0,3"),
         "unary-ones": ("unary unary_form=ones", "1,0,0,0,2"),
         "rank": ("rank", "2,1,0,1,1,1"),
         "ordered": ("ordered", "3,2,2,1"),
         "ordered-ascending": ("ordered stream_order=ascending",
                               "0,0,0,1,1,1,2,2"),
         "preset": ("preset", "2,2,1,1,1,1")}


def come_back(tmp_path, line, width, *options, seed=1):
    """Through a mixing channel with an offset, to the very octet."""
    sent, x = send(tmp_path, f"vht {line} width={width} seed={seed}")
    assert x.shape[1] <= sent["txtime_us"] * width < x.shape[1] + 4 * width
    x = np.linalg.qr(noise((len(x), len(x)), 1, seed))[0] @ x
    x = np.pad(x, ((0, 0), (77, 50)))
    x = x * np.exp(0.5j / width * np.arange(x.shape[1]))
    got = receive(tmp_path, x + noise(x.shape, 1e-4 / len(x), seed),
                  "--width", str(width), *options)
    assert len(got) == len(sent["psdu"]), line
    for user, (packet, psdu) in enumerate(zip(got, sent["psdu"])):
        assert packet["psdu"].startswith(psdu), line
        own = len(psdu) // 2
        if "service_format" not in packet:
            own = min(own + -own % 4, sent["psdu_length"][user])
        assert packet["length"] == own, line
        assert packet.get("sig_x") == sent.get("sig_x")
        assert packet.get("sig_b") == (sent["sig_b"] or [None])[user]
    return got


def tones_of(sent, x, label, width):
    """By chain, symbol and subcarrier from the lowest, of a field."""
    meta = json.loads(Path(sent["files"][0]).with_suffix(".sigmf-meta")
                      .read_text())
    field, = (each for each in meta["annotations"]
              if each["core:label"] == label)
    at, n = field["core:sample_start"], field["core:sample_count"]
    bodies = x[:, at:at + n].reshape(len(x), -1, 4 * width)
    return np.fft.fftshift(np.fft.fft(bodies[..., 4 * width // 5:]), -1)


def used(tones):
    power = (abs(tones) ** 2).sum((0, 1))
    return set(np.flatnonzero(power > power.max() / 1e6) - len(power) // 2)


@pytest.mark.parametrize("name", CODES)
def test_wide_ppdus_come_back_in_every_code(tmp_path, name):
    number, (code, nsts) = list(CODES).index(name), CODES[name]
    positions = [p for p, n in enumerate(nsts.split(",")) if n != "0"]
    line = (f"stream_code={code} nsts={nsts} "
            f"mcs={','.join(str(p % 5) for p in positions)} "
            f"length={','.join(str(61 + 97 * p) for p in positions)} "
            f"coding={('bcc', 'ldpc')[number % 2]} "
            f"service_format={FORMATS[number % 8]}")
    for gid, options in ((7, ["--stream-code", name]), (53 + number, [])):
        got = come_back(tmp_path, f"{line} gid={gid}", WIDTHS[number % 4],
                        *options)
        assert [packet["user"] for packet in got] == positions


def test_a_wide_ppdu_needs_its_code(tmp_path):
    sent, _ = send(tmp_path, "vht gid=7 stream_code=rank nsts=1,1 mcs=0,0 "
                   "length=40,40")
    for options, reason in (([], "--stream-code"),
                            (["--stream-code", "preset"], "no word")):
        done = tutti("phy", "rx", *options, *sent["files"])
        assert not done.stdout and reason in done.stderr
    assert_mistake(tutti("phy", "rx", "--stream-code", "z", "x"), "rank")


@pytest.mark.parametrize("name", LARGEST)
def test_service_formats_give_the_length_to_the_octet(tmp_path, name):
    rng = random.Random(name)
    for width, coding in itertools.product(WIDTHS, ("bcc", "ldpc")):
        common = (f"service_format={name} coding={coding} "
                  f"sgi={rng.randrange(2)} scrambler={rng.randint(1, 127)}")
        come_back(tmp_path, f"{common} nsts={rng.choice((1, 2, 4))} "
                  f"mcs={rng.randrange(8)} "
                  f"length={rng.choice((1, 255, 512, 513, 3001))}", width)
        come_back(tmp_path, f"{common} gid=9 nsts=2,0,1 mcs=4,1 "
                  f"length={rng.randint(1, 99)},1023", width)


def test_a_short_scrambler_never_starts_with_only_zeros(tmp_path):
    line = "vht service_format=last16 mcs=0 length=9"
    sent = [send(tmp_path, line, f"scrambler={state}")
            for state in range(1, 128, 2)]
    got = receive(tmp_path, np.hstack([np.pad(x, ((0, 0), (0, 200)))
                                       for _, x in sent]))
    assert [[each["psdu"]] for each in got] == [s["psdu"] for s, _ in sent]
    assert {each["scrambler"] for each in got} == \
        {f"{n:04b}" for n in range(1, 16)}


@pytest.mark.parametrize("name", LARGEST)
def test_the_largest_length_comes_back(tmp_path, name):
    # The others end with symbol 1023, here of 26 bits.
    length = LARGEST[name] or (1023 * 26 - int(name[-2:])) // 8
    rate, width = ("nsts=2 mcs=9", 160) if LARGEST[name] else ("mcs=0", 20)
    line = f"service_format={name} {rate} coding=ldpc sgi=1"
    come_back(tmp_path, f"{line} length={length}", width)
    assert_mistake(tutti("phy", "tx", "vht", *line.split(), f"width={width}",
                         f"length={length + 1}", "--out", tmp_path / "x"),
                   str(length))


def test_the_receiver_stops_at_the_length_in_service(tmp_path):
    sent, x = send(tmp_path, "vht gid=3 nsts=1,1 mcs=1,1 length=41,900 "
                   "service_format=total32")
    x[:, 2400:] = 0
    got, = receive(tmp_path, x + noise(x.shape, 1e-4))
    assert got["psdu"] == sent["psdu"][0]


def test_total24_leaves_out_a_single_users_sig_b(tmp_path):
    with_it, without = (send(tmp_path, "vht mcs=4 length=100 "
                             f"service_format={name}")[0]["samples"]
                        for name in ("last24", "total24"))
    assert with_it - without == 80


@pytest.mark.parametrize("width", WIDTHS)
@pytest.mark.parametrize("name", ["standard", "blocks512", "blocks256"])
def test_sig_b_has_the_power_of_vht_ltf(tmp_path, name, width):
    for keys in ("mcs=1 length=99", "nsts=2 antennas=4 mcs=1 length=99",
                 "gid=9 nsts=1,2 mcs=1,3 length=99,300"):
        sent, x = send(tmp_path, f"vht service_format={name} width={width}",
                       *keys.split())
        sig_a, ltf, sig_b, data = (tones_of(sent, x, label, width) for label in
                                   ("VHT-SIG-A", "VHT-LTF", "VHT-SIG-B",
                                    "Data"))
        ratio = np.mean(abs(sig_b) ** 2) / np.mean(abs(ltf) ** 2)
        assert abs(10 * np.log10(ratio)) < 0.1

        if name == "standard":
            assert used(sig_b) == used(data)
            continue
        centres = range(32 - width * 8 // 5, width * 8 // 5, 64)
        own = used(sig_a) - {centre + k for centre in centres
                             for k in (-21, -7, 7, 21)}
        pilots = {20: (7, 21), 40: (11, 25, 53), 80: (11, 39, 75, 103),
                  160: (25, 53, 89, 117, 139, 167, 203, 231)}[width]
        assert len(own) == 48 * len(centres)
        assert used(sig_b) == own | {*pilots, *(-k for k in pilots)}


def random_layout(rng, apart):
    """Keys, and what rx is to say of them."""
    nss = rng.randint(1 + apart, 4)
    if apart:
        mcs = [rng.randrange(10) for _ in range(nss)]
        return f"stream_mcs={','.join(map(str, mcs))}", {"stream_mcs": mcs}
    bits = [sorted(rng.choices((1, 2, 4, 6, 8), k=nss), reverse=True)
            for _ in range(4)]
    rate = rng.choice(("1/2", "2/3", "3/4", "5/6"))
    text = "/".join(",".join(map(str, each)) for each in bits)
    return f"bits={text} code_rate={rate}", {"bits": bits, "code_rate": rate}


@pytest.mark.parametrize("apart", [False, True])
def test_streams_that_differ_come_back(tmp_path, apart):
    rng = random.Random(3)
    for seed, name in enumerate(4 * FORMATS):
        keys, fields = random_layout(rng, apart)
        got, = come_back(tmp_path, f"{keys} service_format={name} "
                         f"length={rng.choice((1, 77, 1500, 4000))} "
                         f"sgi={rng.randrange(2)}", WIDTHS[seed // 8],
                         "--receiver", rng.choice(("zf", "mmse", "sic")),
                         seed=seed)
        assert fields.items() <= got.items()


def test_each_subband_has_its_own_constellations(tmp_path):
    bits = ((8, 2), (6, 6), (4, 1), (2, 1))
    sent, x = send(tmp_path, "vht bits=8,2/6,6/4,1/2,1 code_rate=1/2 "
                   "length=9000")
    data = [32 + k for k in range(-28, 29) if abs(k) not in (0, 7, 21)]
    tones = tones_of(sent, x, "Data", 20)[..., data]
    # Each tone's phase is that of the first long training symbol.
    tones = tones / tones_of(sent, x, "VHT-LTF", 20)[:, :1, data]
    for subband, stream in itertools.product(range(4), range(2)):
        own = tones[stream, :, 13 * subband:13 * (subband + 1)]
        assert len(np.unique(own.round(2))) == 1 << bits[subband][stream]
        assert abs(np.mean(abs(own) ** 2) - 1) < 0.05


def from_one_direction(tmp_path, x):
    """Stream 1 has 30 dB alone, and each has about 11 beside the other."""
    x = np.array([[1, 1], [0, 0.1]]) @ x
    return receive(tmp_path, x + noise(x.shape, 5e-4))


def test_a_decoded_stream_is_subtracted_from_the_next(tmp_path):
    sent, x = send(tmp_path, "vht stream_mcs=1,7 length=6000")
    got, = from_one_direction(tmp_path, x)
    assert [got["psdu"]] == sent["psdu"]
    first, second = got["stream_sinr_db"]
    assert 8 < first < 14 and 28 < second < 33
    _, x = send(tmp_path, "vht stream_mcs=7,1 length=6000")
    assert not from_one_direction(tmp_path, x)


def test_a_codeword_that_fails_is_not_subtracted(tmp_path):
    """From stream 0's fourth codeword, half its symbols are another's."""
    line = "vht stream_mcs=1,4 length=4000"
    sent, x = send(tmp_path, line)
    _, other = send(tmp_path, line, "seed=2")
    x[0].reshape(-1, 80)[66::2] = other[0].reshape(-1, 80)[66::2]
    got, = from_one_direction(tmp_path, x)
    assert got["psdu"][:2000] != sent["psdu"][0][:2000]
    assert got["psdu"][2020:] == sent["psdu"][0][2020:]


@pytest.mark.parametrize("keys", [
    "bits=6,2 code_rate=1/2", "stream_mcs=4,1", "mcs=3 service_format=total24",
    "gid=5 stream_code=rank nsts=0,0,0,0,0,1,1 mcs=3,1 length=300,99"])
def test_sweeps_take_the_extensions(keys):
    length = [] if "length" in keys else ["length=300"]
    low, high = lines("sweep", "vht", *keys.split(), *length, "snr=5:30:25",
                      "packets=10")
    assert (low["errors"], high["errors"]) == (10, 0)


def test_the_best_rates_lie_between_one_mcs_and_capacity():
    keys = "sweep vht length=1500 width=40 snr=20 packets=5".split()
    cable, = lines(*keys, "measure=rates")
    assert cable["capacity"] == pytest.approx(np.log2(101))
    assert cable["equal"] == pytest.approx(5, abs=0.05)

    keys += ["antennas=2", "rx_antennas=2", "channel=tgn-d"]
    got, = lines(*keys, "measure=rates", "steering=eigen")
    assert got["equal"] < got["unequal"] <= got["subband"] < got["capacity"]
    model, = lines(*keys, "measure=rates")
    sent, = lines(*keys, "measure=goodput", "margin=1", "estimate=ideal")
    assert 0.8 * model["apart"] < sent["apart"] < 1.05 * model["apart"]
    assert_mistake(tutti("phy", *keys, "measure=rates", "mcs=1"), "mcs")
    assert_mistake(tutti("phy", *keys, "margin=1", "mcs=1"), "goodput")
