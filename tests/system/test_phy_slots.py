# SPDX-License-Identifier: GPL-2.0-or-later
"""tutti phy slots."""
import pytest

from harness import assert_mistake, tutti
from test_phy import lines


def slots(keys):
    return lines("slots", *keys.split())


@pytest.mark.parametrize("cover", ["tones", "16", "128"])
def test_loss_falls_with_snr_and_with_gain(cover):
    keys = f"cover={cover} hopping=on packets=8 snr=9:16:7"
    assert [(point["snr_db"], point["errors"], point["other_errors"])
            for point in slots(keys)] == [(9, 8, 8), (16, 0, 0)]
    weak = slots(f"{keys} own_gain=9")[0]
    assert (weak["errors"], weak["other_errors"]) == (0, 8)


def test_combining_loses_less_than_choosing():
    point, = slots("aps=2 channel=tgn-d antennas=4 snr=15 packets=30")
    assert (2 * point["combined_errors"] < point["both_errors"] <
            min(point["errors"], point["echo_errors"]))


def test_equalising_takes_the_leakage_away():
    keys = "cover=32 channel=tgn-d measure=leakage packets=4 snr=40"
    assert slots(f"{keys} equalise=phase")[0]["leakage_db"] > -15
    assert slots(keys)[0]["leakage_db"] < -30


@pytest.mark.parametrize("keys, words", [
    ("", ["snr is missing"]),
    ("snr=10 cover=8", ["cover must be tones, 16"]),
    ("snr=10 vht", ['"vht"', "--help"]),
    ("snr=10 calls=60 mcs=0", ["units", "1024"]),
    ("snr=10 aps=2 measure=leakage", ["aps=1"]),
])
def test_mistakes(keys, words):
    assert_mistake(tutti("phy", "slots", *keys.split()), *words)
