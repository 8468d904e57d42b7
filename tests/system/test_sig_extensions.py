# SPDX-License-Identifier: GPL-2.0-or-later
"""VHT's extensions through tutti sig vht, decode and streams."""
import json

import pytest

from harness import assert_mistake, tutti
from test_sig_he import assert_has, failed, flip, sig

FORMATS = ["last16", "last24", "total24", "total32", "long32", "blocks512",
           "blocks256"]
CODES = {
    "fixed": [3, 0, 1, 0, 1, 1, 0, 2],
    **{f"unary unary_form={form}": [0, 4, 1, 0, 1, 2, 0, 0]
       for form in ("whole", "short", "cut", "zeros", "ones")},
    "rank": [1, 1, 1, 1, 1, 1, 1, 1],
    "ordered": [3, 2, 1, 1, 0, 0, 0, 0],
    "ordered stream_order=ascending": [0, 0, 0, 0, 0, 1, 2, 4],
    "preset": [2, 2, 1, 1, 1, 1, 0, 0],
}
TWO = "vht width=80 gid=5 mcs=1,1 length=9,9"
ONE = "vht width=80 length=9"


def joined(values):
    return ",".join(map(str, values))


def decode(ppdu, more=""):
    words = [f"{key}={ppdu[key]}" for key in ("l_sig", "sig_a", "sig_x")
             if key in ppdu]
    words += [f"{key}={joined(ppdu[key])}"
              for key in ("sig_b", "service") if ppdu[key]]
    return sig(f"decode {' '.join(words)} {more}")


def streams(line):
    done = tutti("sig", "streams", *line.split())
    assert done.returncode == 0, done.stderr
    return [json.loads(row) for row in done.stdout.splitlines()]


def lengths(read):
    return [user["length"] for user in read["service"]]


@pytest.mark.parametrize("code", CODES)
def test_every_code_with_every_format(code):
    nsts = CODES[code]
    mcs = list(range(8 - nsts.count(0)))
    sent = [1 + 1024 * u for u in mcs]
    for name in FORMATS:
        ppdu = sig(f"vht width=40 gid=9 stream_code={code} coding=ldpc "
                   f"nsts={joined(nsts)} mcs={joined(mcs)} "
                   f"length={joined(sent)} service_format={name}")
        assert ppdu["word"] == ppdu["sig_a"][10:22] + ppdu["sig_a"][28:32]
        read = decode(ppdu, f"stream_code={code}")
        assert not failed(read)
        assert_has(read["sig_a"], nsts=nsts, service_format=name,
                   coding=["ldpc" if n else None for n in nsts])
        assert [user["mcs"] for user in read["sig_b"]] == mcs
        assert lengths(read) == sent


def test_a_word_needs_its_groups_code():
    ppdu = sig(f"{TWO} nsts=2,1 stream_code=unary service_format=last16")
    read = decode(ppdu)
    assert read["sig_a"]["word"] == "1101000000011111"
    assert "nsts" not in read["sig_a"] and lengths(read) == [None, None]
    assert failed(decode(ppdu, "stream_code=preset")) == ["word_ok"]


@pytest.mark.parametrize("rate, loading", [
    ("nsts=2 mcs=4", None),
    ("bits=8,6,4,2 code_rate=3/4",
     {"bits": [[8, 6, 4, 2]] * 4, "code_rate": "3/4"}),
    ("bits=8,4/6,6/2,1/1,1 code_rate=5/6",
     {"bits": [[8, 4], [6, 6], [2, 1], [1, 1]], "code_rate": "5/6"}),
    ("stream_mcs=9,0,4", {"stream_mcs": [9, 0, 4]}),
])
def test_single_users(rate, loading):
    for name in FORMATS:
        ppdu = sig(f"vht width=20 {rate} length=12345 service_format={name}")
        assert (name == "total24") == (not ppdu["sig_b"])
        read = decode(ppdu)
        assert not failed(read) and lengths(read) == [12345]
        assert_has(read.get("sig_x", {}), **loading or {})


def test_damage_is_named():
    ppdu = sig(f"{ONE} stream_mcs=9,7 service_format=last24")
    service, = ppdu["service"]
    for change, verdicts in [
        ({"sig_x": flip(ppdu["sig_x"], 20)}, ["loading_ok", "crc_ok"]),
        ({"service": [flip(service, 8)]}, ["crc_ok"]),
        ({"service": [flip(service, 23)]}, ["reserved_ok"]),
        ({"sig_b": [flip(ppdu["sig_b"][0], 12)]}, ["reserved_ok", "crc_ok"]),
        ({"sig_a": flip(ppdu["sig_a"], 19)}, ["reserved_ok", "crc_ok"]),
    ]:
        assert failed(decode({**ppdu, **change})) == verdicts


def test_the_standards_service():
    ppdu = sig(f"{TWO} nsts=1,1")
    assert ppdu["service"] == ["0" * 8 + crc for crc in ppdu["service_crc"]]
    assert not failed(decode(ppdu))
    ppdu["service"][1] = flip(ppdu["service"][1], 15)
    assert failed(decode(ppdu)) == ["crc_ok"]


def test_tables_of_streams():
    rows = streams("n=3 s=2 stream_code=unary unary_form=ones list=1")
    assert " ".join(row["string"] for row in rows) == (
        "00011 00101 00110 01001 01010 01100 10001 10010 10100 11000")
    sizes = {row["code"]: (row["allocations"], row["bits"])
             for row in streams("shared=1")}
    assert sizes["rank"] == (12870, 14)
    assert sizes["ordered ascending"] == (58, 6)

    code = "n=4 t=4 stream_code=rank"
    row, = streams(f"{code} nsts=4,4")
    assert row["index"] == 354
    assert streams(f"{code} string={row['string']}") == [row]


@pytest.mark.parametrize("line, words", [
    (f"{TWO} nsts=1,0,0,0,1", ["nsts", "stream_code"]),
    (f"{TWO} nsts=1,2 stream_code=ordered", ["cannot express"]),
    (f"{TWO} nsts=1,1 stream_code=rank coding=bcc,ldpc", ["same coding"]),
    (f"{TWO} nsts=1,1 unary_form=cut", ["stream_code=unary"]),
    (f"{ONE} nsts=1 mcs=1 stream_code=rank", ["2 users"]),
    (f"{ONE} nsts=1 mcs=1 paid=3 service_format=last16", ["paid"]),
    (f"{ONE} bits=4,6 code_rate=1/2", ["bits", "before it"]),
    (f"{ONE} bits=4,3 code_rate=1/2", ["bits", "1, 2, 4, 6 and 8"]),
    (f"{ONE} bits=4/2 code_rate=1/2", ["bits", "four"]),
    (f"{ONE} bits=4/2/2/2,1 code_rate=1/2", ["bits", "every subband"]),
    (f"{ONE} bits=4,2", ["code_rate"]),
    (f"{ONE} stream_mcs=1,2,3,4,5", ["stream_mcs", "2 to 4"]),
    (f"{ONE} stream_mcs=1,2 coding=bcc", ["LDPC"]),
    (f"{ONE} stream_mcs=1,2 gid=4", ["single user"]),
    ("vht width=80 nsts=4 mcs=9 length=131072 service_format=total24",
     ["length", "131071"]),
    ("streams n=9", ["n", "1 to 8"]),
    ("streams list=1", ["stream_code"]),
    ("streams stream_code=preset nsts=1,2", ["preset", "cannot express"]),
    ("streams n=3 s=2 stream_code=rank string=0101", ["string", "rank"]),
])
def test_mistakes(line, words):
    assert_mistake(tutti("sig", *line.split()), *words)
