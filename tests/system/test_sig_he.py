# SPDX-License-Identifier: GPL-2.0-or-later
"""tutti sig he and tutti sig decode, and their frames as tshark reads them."""
import json
import random
import struct

import pytest

from harness import assert_mistake, shared_rows, tshark, tutti

WIDTHS = [20, 40, 80, 160]


def sig(line):
    done = tutti("sig", *line.split())
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def decode(ppdu):
    words = [f"{key}={ppdu[key]}" for key in ("l_sig", "rl_sig", "sig_a")
             if key in ppdu]
    words += [f"{key}={','.join(ppdu[key])}"
              for key in ("sig_b", "service_crc") if ppdu.get(key)]
    return sig("decode " + " ".join(words))


def failed(value):
    """The names of the verdicts that are not good."""
    if isinstance(value, list):
        return [name for item in value for name in failed(item)]
    if not isinstance(value, dict):
        return []
    return [key for key in value if key.endswith("_ok")
            and not value[key]] + failed(list(value.values()))


def assert_has(got, **wanted):
    assert {key: got[key] for key in wanted} == wanted


def flip(text, at):
    return text[:at] + "10"[int(text[at])] + text[at + 1:]


def test_the_standards_crc_example():
    row, = [row for row in shared_rows("data/vht/crc-examples.tsv")
            if row["field"] == "HE-SIG-A"]
    got = sig("he width=20 mcs=7 length=100 gi=3200 txop=0")
    assert got["sig_a"] == row["input_bits"] + row["crc_bits"] + "000000"


def test_the_defaults():
    got = sig("he width=80 nsts=1 mcs=7 length=1000")
    assert_has(got, kind="su", coding=["ldpc"], sig_b=[], n_sym=2,
               txtime_us=71, rl_sig=got["l_sig"], psdu_length=[1060])
    assert_has(decode(got)["sig_a"], gi=800, ltf=2, beam_change=True,
               txop_us=None)


@pytest.mark.parametrize("gi, ltf", [(800, 1), (800, 4), (1600, 2), (3200, 4)])
def test_single_user_keys_come_back(gi, ltf):
    ppdu = sig(f"he width=40 nsts=2 mcs=10 length=5000 gi={gi} ltf={ltf} "
               "color=37 uplink=1 beam_change=0 txop=700 beamformed=1 "
               "padding=16")
    got = decode(ppdu)
    assert not failed(got) and got["kind"] == "su"
    assert_has(got["sig_a"], width=40, nsts=2, mcs=10, gi=gi, ltf=ltf,
               color=37, uplink=True, beam_change=False, txop_us=640,
               beamformed=True, dcm=False, stbc=False,
               pre_fec_factor=ppdu["pre_fec_factor"])
    assert ppdu["pe_us"] == 4 * ppdu["pre_fec_factor"]
    assert 0 <= got["l_sig"]["txtime_us"] - ppdu["txtime_us"] < 4


@pytest.mark.parametrize("keys", [
    "extended=1", "kind=mu extended=1", "ru=26:1 csd_ofdma=on gi=3200",
    "kind=tb beam_change=0", "kind=tb csd_trigger=rounded"])
def test_extensions_show_in_reserved_bits(keys):
    got = decode(sig(f"he width=20 mcs=0 length=9 {keys}"))
    assert failed(got) == ["reserved_ok"]


def tile(rng, tones, n):
    """Cut the nth unit of a size, from 0, at random."""
    parts = {
        1992: [(996, 0), (996, 1)],
        996: [(484, 2 * n), (484, 2 * n + 1), (26, 37 * n + 18)],
        484: [(242, 2 * n), (242, 2 * n + 1)],
        242: [(106, 2 * n), (106, 2 * n + 1), (26, 9 * n + (n + 2) // 4 + 4)],
        106: [(52, 2 * n), (52, 2 * n + 1)],
        52: [(26, 2 * n + (n + 2) // 4 + (n + 8) // 16 + i) for i in (0, 1)]}
    if tones == 26 or rng.random() < 0.3:
        return [(tones, n)]
    return [unit for part in parts[tones] for unit in tile(rng, *part)]


@pytest.mark.parametrize("width", WIDTHS)
def test_every_user_of_an_mu_ppdu_is_found(width):
    rng = random.Random(width)
    for _ in range(60):
        units = tile(rng, {20: 242, 40: 484, 80: 996, 160: 1992}[width], 0)
        users = []
        for tones, n in rng.sample(units, min(len(units), 3)):
            first = 0
            for nsts in rng.choice([[5], [1]] + (tones >= 106) * [[3, 2]]):
                users.append(dict(ru=f"{tones}:{n + 1}", nsts=nsts,
                                  mcs=rng.randrange(12), first=first,
                                  sta_id=100 + len(users)))
                first += nsts
        got = decode(sig(f"he kind=mu width={width} length=99 sig_b_mcs=1 "
                         + " ".join(
                             f"{key}={','.join(str(u[key]) for u in users)}"
                             for key in ("ru", "nsts", "mcs", "sta_id"))))
        assert not failed(got) and got["kind"] == "mu"
        assert users == sorted(
            (dict(ru=u["ru"], nsts=u["nsts"], mcs=u["mcs"],
                  first=u.get("first_stream", 0), sta_id=u["sta_id"])
             for channel in got["sig_b"] for u in channel["users"]
             if u["sta_id"] != 2046), key=lambda user: user["sta_id"])


def test_every_vht_vector_is_decoded():
    for row in shared_rows("data/vht/vht-sig-vectors.tsv"):
        crcs = row["service_crc8"].split(",")
        got = decode(dict(l_sig=row["l_sig"], sig_a=row["vht_sig_a"],
                          sig_b=row["vht_sig_b"].split(","),
                          service_crc=[crc for crc in crcs if crc != "-"]))
        nsts, mcs, lengths = ([int(word) for word in row[key].split(",")]
                              for key in ("nsts", "mcs", "apep_length"))
        assert not failed(got)
        assert got["l_sig"]["txtime_us"] == int(row["txtime_us"])
        assert_has(got["sig_a"], width=int(row["bw_mhz"]),
                   gid=int(row["group_id"]), sgi=row["short_gi"] == "1")
        assert [user["length"] for user in got["sig_b"]] == [
            -(-length // 4) * 4 for length in lengths
            if length or not nsts[1:]]
        if got["kind"] == "su":
            assert_has(got["sig_a"], nsts=nsts[0], mcs=mcs[0],
                       paid=int(row["partial_aid"]))
        else:
            assert got["sig_a"]["nsts"] == (nsts + [0] * 3)[:4]
            assert [user["mcs"] for user in got["sig_b"]] == [
                m for m, length in zip(mcs, lengths) if length]


def test_a_wrong_bit_is_noticed():
    he = sig("he width=20 ru=106:1,106:2 mcs=3 length=99")
    vht = sig("vht width=20 nsts=1 mcs=3 length=99")
    for ppdu, key, at, verdicts in [
            (he, "sig_a", 6, ["crc_ok"]), (he, "sig_a", 51, ["tail_ok"]),
            (he, "rl_sig", 9, ["parity_ok", "repeats_ok"]),
            (he, "sig_b", 1, ["crc_ok"]), (he, "sig_b", 20, ["crc_ok"] * 2),
            (vht, "l_sig", 17, ["parity_ok"]), (vht, "sig_a", 29, ["crc_ok"]),
            (vht, "sig_b", 3, ["crc_ok"])]:
        wrong = ([flip(ppdu[key][0], at)] if key == "sig_b"
                 else flip(ppdu[key], at))
        assert failed(decode({**ppdu, key: wrong})) == verdicts


def dissect(out, frame, prefix, **wanted):
    (out / "air.pcap").write_bytes(
        struct.pack("<IHHiIII4I", 0xa1b2c3d4, 2, 4, 0, 0, 65535, 105,
                    0, 0, len(frame), len(frame)) + frame)
    row, = tshark(out, "!_ws.malformed",
                  *(prefix + name.replace("__", ".") for name in wanted))
    assert wanted == {name: [int(word, 0) for word in text.split(",")]
                      for name, text in zip(wanted, row)}


@pytest.mark.parametrize("number, keys, dependent", [
    (0, "basic aci=2", {"trigger.he.preferred_ac": 2,
                        "trigger.he.tid_aggregation_limit": 1}),
    (1, "bfrp", {"trigger.he.feedback_bm": 255}),
    (2, "mu-bar tid=5 ssn=2748", {
        "ba.control.ba_type": 2, "ba.basic.tidinfo": 5,
        "fixed.ssc.sequence": 2748}),
    (4, "bsrp", {})])
def test_trigger_frames(tmp_path, number, keys, dependent):
    ppdu = sig("he kind=tb width=160 ru=996:2,996:2,52:3 nsts=2,1,1 "
               "mcs=11,4,0 length=900,90,9 sta_id=2007,5,6 gi=3200 padding=16 "
               f"ap_power=17 target=-60 cs_required=1 trigger={keys}")
    common = dict(
        trigger_type=number, ul_length=decode(ppdu)["l_sig"]["length"],
        cs_required=1, ul_bw=3, gi_and_ltf_type=2, ap_tx_power=37,
        num_he_ltf_syms_and_midamble_per=2, ul_he_sig_a2_reserved=511,
        ldpc_extra_symbol_segment=ppdu["ldpc_extra_symbol"],
        packet_extension=(ppdu["pre_fec_factor"] % 4
                          | ppdu["pe_disambiguity"] << 2))
    frame = bytes.fromhex(ppdu["trigger"])
    dissect(tmp_path, frame, "wlan.trigger.he.",
            user_info__aid12=[2007, 5, 6], ru_allocation_region=[1, 1, 0],
            ru_allocation=[67, 67, 39], coding_type=[1, 1, 0], mcs=[11, 4, 0],
            ru_starting_spatial_stream=[0, 2, 0], target_rssi=[50] * 3,
            ru_number_of_spatial_stream=[1, 0, 0],
            **{key: [value] for key, value in common.items()})
    dissect(tmp_path, frame, "wlan.", **{"fc.type_subtype": [0x12]},
            **{key: [value] * 3 for key, value in dependent.items()})


def test_sta_infos(tmp_path):
    infos = [sig(f"he nsts=4 length=0 {keys}")["sta_info"] for keys in [
        "width=20 aid=2007", "width=40 feedback=mu nc=2",
        "width=80 ng=16 codebook=1", "width=160 feedback=mu ng=16 nc=8"]]
    dissect(tmp_path, b"\x54" + bytes(15) + b"\2"
            + bytes.fromhex("".join(infos)), "wlan.he_ndp.sta_info.",
            aid11=[2007, 1, 1, 1], ru_start=[0] * 4, ru_end=[8, 17, 36, 73],
            feedback_type_and_ng=[0, 1, 2, 3], disambiguation=[1] * 4,
            codebook_size=[0, 0, 1, 1], nc=[0, 1, 0, 7])


@pytest.mark.parametrize("line, words", [
    ("mcs=12 length=1", ["mcs", "0 to 11"]),
    ("length=1", ["mcs is missing"]),
    ("mcs=0 length=1 sgi=1", ["sgi=1", "--help"]),
    ("mcs=0 length=1 coding=bcc", ["BCC", "242"]),
    ("mcs=0 length=1 gi=3200 ltf=1", ["guard interval", "LTF"]),
    ("mcs=0 length=1 ru=5", ["ru", "TONES:N"]),
    ("mcs=0 length=1 ru=26:0", ["ru", "TONES:N"]),
    ("mcs=0 length=1 ru=26:19", ["26:19", "40 MHz"]),
    ("mcs=0 length=1 ru=26:1,52:1", ["overlap"]),
    ("mcs=0 length=1 nsts=1,2", ["most streams first"]),
    ("mcs=0 length=1 nsts=0", ["nsts", "at least 1"]),
    ("mcs=0,0 length=1,1,1", ["mcs", "length", "3"]),
    ("mcs=0 length=1,1 beam_change=0", ["beam_change", "kind=mu"]),
    ("mcs=0 length=1 tid=1", ["tid=1", "kind=tb"]),
    ("mcs=0 length=1 nc=1", ["nc=1", "length=0"]),
    ("mcs=0 length=1 kind=tb target=0", ["target", "-110 to -20"]),
    ("mcs=0 length=99999", ["length", "5484"]),
])
def test_mistakes(line, words):
    assert_mistake(tutti("sig", "he", "width=40", *line.split()), *words)


@pytest.mark.parametrize("line, words", [
    ("", ["sig_a is missing"]),
    ("sig_a=012", ["sig_a", "0 and 1"]),
    ("sig_a=01", ["48", "52"]),
    ("l_sig=01", ["l_sig", "24"]),
    ("vht sig_a=" + "0" * 52, ["sig_a", "48"]),
    ("sig_a=" + "0" * 52, ["l_sig", "kind"]),
    (f"kind=mu sig_a={'0' * 52} sig_b=0101", ["sig_b ends"]),
    (f"kind=mu sig_a={'0' * 52} sig_b=0,1", ["one content channel"]),
    (f"sig_a={'0' * 48} sig_b=0", ["sig_b", "26"]),
])
def test_mistakes_in_decoding(line, words):
    assert_mistake(tutti("sig", "decode", *line.split()), *words)
