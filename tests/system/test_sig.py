# SPDX-License-Identifier: GPL-2.0-or-later
import json

import pytest

from harness import assert_mistake, shared_rows, tutti


def sig(line):
    done = tutti("sig", "vht", *line.split())
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_every_vector():
    vectors = shared_rows("data/vht/vht-sig-vectors.tsv")
    assert len(vectors) == 140
    for row in vectors:
        line = ("width={bw_mhz} gid={group_id} nsts={nsts} mcs={mcs} "
                "length={apep_length} sgi={short_gi}").format(**row)
        if row["partial_aid"] != "-":
            line += f" paid={row['partial_aid']}"
        got = sig(line)

        def joined(key):
            return ",".join(map(str, got[key])) or "-"

        assert got["l_sig"] == row["l_sig"], line
        assert got["sig_a"] == row["vht_sig_a"], line
        assert joined("sig_b") == row["vht_sig_b"], line
        assert joined("service_crc") == row["service_crc8"], line
        assert joined("psdu_length") == row["psdu_length"], line
        assert joined("n_es") == row["n_es"], line
        assert got["n_sym"] == int(row["n_sym"]), line
        assert got["txtime_us"] == int(row["txtime_us"]), line


def test_lists_go_by_position_or_by_user():
    by_user = sig("width=160 gid=7 nsts=0,2,0,1 mcs=3,4 length=9,99")
    assert by_user["sig_a"][10:22] == "000010000100"
    assert by_user == sig("width=160 gid=7 nsts=0,2,0,1 mcs=0,3,0,4 "
                          "length=0,9,0,99 coding=bcc")


@pytest.mark.parametrize("line, words", [
    ("width=60 nsts=1 mcs=0 length=1", ["width", "20, 40, 80 or 160"]),
    ("width=20 nsts=1 mcs=9 length=1", ["mcs=9", "20 MHz"]),
    ("width=80 nsts=1,1 mcs=1,1 length=1,1", ["gid", "1 to 62"]),
    ("width=80 gid=1 nsts=1,1 mcs=1 length=1,1", ["mcs", "2"]),
    ("width=20 nsts=1 mcs=0 length=9999", ["length", "5484"]),
    ("width=20 nsts=1 mcs=0 length=-1", ["length", "0 to 1048575"]),
    ("width=20 nss=1", ["nss", "nsts"]),
    ("nsts=1 mcs=0 length=1", ["width"]),
])
def test_mistakes(line, words):
    assert_mistake(tutti("sig", "vht", *line.split()), *words)
