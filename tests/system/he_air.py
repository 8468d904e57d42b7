# SPDX-License-Identifier: GPL-2.0-or-later
"""HE PPDUs as the air's log, tshark and the driver's tracepoints show them."""
import itertools
from collections import Counter, namedtuple

from harness import AP, pairs, rows, tshark

SU, MU, TB = 0, 2, 3
TRIGGER = "wlan.fc.type_subtype == 0x12"
# tshark 4.0 takes valid reports for malformed if they are segmented or Ng=16.
MALFORMED = """(_ws.malformed || wlan.fcs.status == 0 ||
    _ws.expert.severity == error) && !(wlan.he.mimo.grouping == 1 ||
    wlan.he.mimo.first_feedback_seg == 0 ||
    wlan.he.mimo.remaining_feedback_segs > 0)"""
RADIOTAP = {
    "format": "data_1.ppdu_format", "color": "data_3.bss_color",
    "beam_change": "data_3.beam_change", "mcs": "data_3.data_mcs",
    "size": "data_5.data_bw_ru_allocation", "gi": "data_5.gi",
    "ltf": "data_5.ltf_symbol_size", "nsts": "data_6.nsts"}
# By radiotap's number for a width or a resource unit.
TONES = (242, 484, 996, 1992, 26, 52, 106, 242, 484, 996, 1992)

User = namedtuple("User", "start_us ta ra format color beam_change mcs tones "
                          "gi_ns ltf nsts")


def ppdus(out, kind=None):
    """The rows of each PPDU that has a user of that kind."""
    def same(row):
        return row["start_us"], row["format"] == "he-tb" or row["from"]
    found = (list(group)
             for _, group in itertools.groupby(rows(out / "air.tsv"), same))
    return [ppdu for ppdu in found
            if not kind or any(row["kind"] == kind for row in ppdu)]


def number(text):
    return int(text, 0) if text else None


def captured(out, display_filter="wlan.fc.type_subtype == 0x28"):
    """Each user of each HE PPDU, once."""
    users = set()
    for start, ta, ra, *fields in tshark(
            out, f"radiotap.he.data_1 && ({display_filter})",
            "radiotap.mactime", "wlan.ta", "wlan.ra",
            *(f"radiotap.he.{field}" for field in RADIOTAP.values())):
        got = dict(zip(RADIOTAP, map(number, fields)))
        got.update(tones=TONES[got.pop("size")], gi_ns=800 << got.pop("gi"),
                   ltf=1 << got["ltf"] - 1)
        users.add(User(int(start), ta, ra, **got))
    return sorted(users, key=lambda user: user[:3])


def triggers(out):
    """Each Trigger frame's time, UL HE-SIG-A2 Reserved, GI and LTF, and the
    MCS, streams and tones that it gives each AID."""
    fields = ("ul_he_sig_a2_reserved", "gi_and_ltf_type", "user_info.aid12",
              "mcs", "ru_number_of_spatial_stream", "ru_allocation")
    found = []
    for start, reserved, timing, *users in tshark(
            out, TRIGGER, "radiotap.mactime",
            *(f"wlan.trigger.he.{field}" for field in fields)):
        columns = (map(number, column.split(",")) for column in users)
        found.append((int(start), number(reserved),
                      ((1600, 1), (1600, 2), (3200, 4))[number(timing)],
                      {aid: (mcs, streams + 1, ru_tones(ru))
                       for aid, mcs, streams, ru in zip(*columns)}))
    return found


def ru_tones(ru):
    return TONES[4 + sum(ru >= first for first in (37, 53, 61, 65, 67, 68))]


def events(trace, name):
    """Those of the AP."""
    found = (pairs(line.partition(f" {name}: ")[2])
             for line in trace.splitlines() if f" {name}: " in line)
    return [event for event in found if event["radio"] == AP]


def bits(value, first, count=1):
    return value >> first & (1 << count) - 1


def chosen(trace):
    """HE-SIG-A of each PPDU that the AP's driver gave its card, but NDPs."""
    found = []
    for event in events(trace, "tutti_ppdu"):
        sig_a = int(event["sig_a"], 0)
        length = bits(int(event["l_sig"], 0), 5, 12)
        if event["format"] == "3" and length % 3 == 2:
            found.append(read_mu(sig_a))
        elif event["format"] == "3" and bits(sig_a, 0):
            found.append(read_su(sig_a))
    return found


def read_su(sig_a):
    gi_ns, ltf = ((800, 1), (800, 2), (1600, 2), (3200, 4))[bits(sig_a, 21, 2)]
    # DCM and STBC together stand for neither, and for the short interval.
    if bits(sig_a, 7) and bits(sig_a, 35):
        gi_ns = 800
    return {"format": SU, "color": bits(sig_a, 8, 6), "gi_ns": gi_ns,
            "ltf": ltf, "beam_change": bits(sig_a, 1),
            "mcs": bits(sig_a, 3, 4), "nsts": bits(sig_a, 23, 3) + 1,
            "tones": TONES[bits(sig_a, 19, 2)],
            "extended": not bits(sig_a, 40)}


def read_mu(sig_a):
    gi_ns, ltf = ((800, 4), (800, 2), (1600, 2), (3200, 4))[bits(sig_a, 23, 2)]
    return {"format": MU, "color": bits(sig_a, 5, 6), "gi_ns": gi_ns,
            "ltf": ltf, "extended": not bits(sig_a, 33)}


def assert_all_among(seen, offered):
    """The card may be given more than it gets to send, but not much."""
    seen, offered = Counter(seen), Counter(offered)
    assert seen and not seen - offered
    assert seen.total() > 0.6 * offered.total()
