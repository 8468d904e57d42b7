# SPDX-License-Identifier: GPL-2.0-or-later
"""VHT's extensions carry real traffic, as the air's log shows it."""
import json
from collections import Counter

import pytest

from harness import (AP, ROOT, air, assert_mistake, counters, guest, mac,
                     measure, rows, run_words, shared_rows, stations, tshark,
                     tutti)

EIGHT = ROOT / "scenarios" / "eight.ini"
EIGENMODES = ROOT / "scenarios" / "eigenmodes.ini"
NARROW = ("ap.width=20", "ap.security=open")
UNSTEERED = ("ap.unequal_modulation=off", "ap.beamforming=off")
# A few losses as TCP starts can keep a station unsteered for a second, which
# is longer than a phase. A fixed interval takes that rule out.
STEADY = "ap.sounding_ms=50"
BULK = 1000
LONGEST_MPDU = 11454
FAULTY = "_ws.malformed || _ws.expert.severity == error"

CODES = ["stream_code=fixed",
         *(f"stream_code=unary unary_form={form}"
           for form in ("whole", "short", "cut", "zeros", "ones")),
         "stream_code=rank",
         "stream_code=ordered stream_order=descending",
         "stream_code=ordered stream_order=ascending",
         "stream_code=preset",
         "stream_code=rank positions=aid",
         "stream_code=rank positions=frame group_ac=on"]
# The most octets that each can state. The first two count symbols instead.
FORMATS = {"last16": None, "last24": None, "total24": 2**17 - 1,
           "total32": 2**18 - 1, "long32": 2**20 - 1,
           "blocks512": 511 * 512, "blocks256": 1023 * 256}
DATA_BITS_PER_TONE = (1 / 2, 1, 3 / 2, 2, 3, 4, 9 / 2, 5, 6, 20 / 3)


def phases(script, *settings, out, **where):
    """The AP's bulk data in each `phase`, and the other sections' text."""
    said = guest(script, *settings, out=out, **where)
    data = [row for row in air(out, "data", BULK) if row["from"] == AP]

    def during(text):
        times = text.split()
        if len(times) != 2 or not all(time.isdecimal() for time in times):
            return text
        return [row for row in data
                if int(times[0]) <= int(row["start_us"]) < int(times[1])]
    return {name: during(text) for name, text in said.items()}


def total(data, column):
    return sum(int(row[column]) for row in data)


def having(data, extension):
    return [row for row in data if extension in row["extension"].split(",")]


def assert_carried(data, extension, share=0.6):
    """That share of the octets had the extension, and they were received."""
    extended = having(data, extension)
    assert total(extended, "octets") > share * total(data, "octets")
    assert total(extended, "received") > 0.85 * total(extended, "mpdus")


def assert_wide(data, n_stations, least_users=5):
    assert_carried(data, "wide")
    assert max(int(row["users"]) for row in data) >= least_users
    assert {row["to"] for row in having(data, "wide") if int(row["received"])
            } == {mac(n + 1) for n in range(n_stations)}


def mbps(text):
    return json.loads(text)["total_mbps"]


def scenario_file(directory, text):
    (directory / "own.ini").write_text(text)
    return directory / "own.ini"


@pytest.fixture(scope="module")
def eight_and_four():
    said = guest("""
        say 8; traffic 0.4; vendor set max_users=4 >&2; say 4; traffic 0.4
        """, scenario=EIGHT)
    return mbps(said["8"]), mbps(said["4"])


def test_eight_users_beat_four(eight_and_four):
    assert eight_and_four[0] >= 1.4 * eight_and_four[1]


def test_eight_users_come_near_the_reference(eight_and_four):
    row, = [row for row in shared_rows("reference/mu-gain.tsv")
            if (row["snr_db"], row["max_users"]) == ("35", "8")]
    assert eight_and_four[0] >= 0.85 * float(row["mu_mbps"])


@pytest.fixture(scope="module")
def codes(tmp_path_factory):
    out = tmp_path_factory.mktemp("codes")
    script = "".join(f"phase '{code}' 0.15 {code}\n" for code in CODES)
    return out, phases(f"""
        load_tcp; await_mu 40
        {script}
        vendor session {' '.join(map(mac, range(2, 8)))} >&2
        phase session 0.2 group_ac=off
        say stations; vendor stations
        say top; tutti ctl ap0 top -n 1 -i 0.05
        """, *NARROW, STEADY, out=out, scenario=EIGHT)


@pytest.mark.parametrize("code", CODES)
def test_iperf3_under_each_stream_code(codes, code):
    assert_wide(codes[1][code], 8)
    # Only TCP that goes on sends more than two users' top rate of 87 Mbit/s.
    assert 8 * total(codes[1][code], "octets") / 0.15 > 2 * 87e6


def test_a_pinned_session_of_six(codes):
    members = set(map(mac, range(2, 8)))
    data = codes[1]["session"]
    assert {row["to"] for row in data if row["users"] != "1"} == members
    assert_carried([row for row in data if row["to"] in members], "wide")
    assert Counter(row["users"] for row in having(data, "wide")
                   ).most_common(1)[0][0] == "6"


def test_the_tools_read_wide_groups(codes):
    out, said = codes
    assert {line["extensions"] for line in stations(said["stations"]).values()
            } == {"stream_code,eight_antennas"}
    assert "% wide" in said["top"]
    assert '"wide"]' in (out / "report.html").read_text()
    assert not tshark(out, FAULTY)

    done = tutti("bf", out / "air.pcap")
    reports = [json.loads(line) for line in done.stdout.splitlines()]
    assert (done.returncode, done.stderr) == (0, "")
    assert {(report["ta"], report["nr"], len(report["angles"][0]))
            for report in reports} == {(mac(n + 1), 8, 14) for n in range(8)}


def test_twelve_stations_overload_the_positions(tmp_path):
    said = phases("""
        load_tcp; await_mu 60; phase frame 0.3; say groups; vendor groups
        phase aid 0.2 positions=aid
        """, *NARROW, STEADY, "stations.count=12", out=tmp_path,
                  scenario=EIGHT)
    assert_wide(said["frame"], 12)
    assert_wide(said["aid"], 12)
    groups = zip(*(line["positions"]
                   for line in stations(said["groups"]).values()))
    assert any("-" not in group for group in groups)


def test_mixed_antennas_under_the_ordered_code(tmp_path):
    scenario = scenario_file(tmp_path, """
        [ap]
        antennas = 8
        stream_code = ordered
        [stations one]
        count = 3
        [stations two]
        count = 2
        antennas = 2
        """)
    said = phases("""
        load_tcp; await_mu 40; phase descending 0.3
        phase ascending 0.3 stream_order=ascending
        """, *NARROW, STEADY, out=tmp_path, scenario=scenario)
    for order, data in said.items():
        assert_wide(data, 5)
        ppdus = {}
        for row in having(data, "wide"):
            ppdus.setdefault(row["start_us"], []).append(row["nss"])
        assert any(len(set(streams)) > 1 for streams in ppdus.values())
        for streams in ppdus.values():
            assert streams == sorted(streams, reverse=order == "descending")


@pytest.fixture(scope="module")
def formats(tmp_path_factory):
    """Two streams at 80 MHz fill a PPDU with twice what total32 can state."""
    out = tmp_path_factory.mktemp("formats")
    script = "".join(
        f"phase '{name} {users}' 0.15 service_format={name} mu={mu}\n"
        for users, mu in (("mu", "on"), ("su", "off")) for name in FORMATS)
    return out, phases(
        "load_tcp; await_mu 60\n" + script, "ap.service_format=long32",
        "ap.security=open", "ap.ppdu_us=5484", "stations.count=2",
        "stations.antennas=2", "stations.snr=45", out=out)


def limit_of(name, row):
    bits = 234 * int(row["nss"]) * DATA_BITS_PER_TONE[int(row["mcs"])]
    return FORMATS[name] or (1023 * round(bits) - int(name[-2:])) // 8


@pytest.mark.parametrize("users", ["su", "mu"])
@pytest.mark.parametrize("name", FORMATS)
def test_iperf3_fills_each_service_format(formats, name, users):
    data = formats[1][f"{name} {users}"]
    assert_carried(data, name, 0.99)
    data = [row for row in having(data, name)
            if (row["users"] == "1") == (users == "su")]
    assert total(data, "received") > 0.85 * total(data, "mpdus")
    room = min(limit_of(name, row) - int(row["octets"]) for row in data)
    assert room >= 0
    if name == "long32":
        assert max(int(row["octets"]) for row in data) > FORMATS["total32"]
    else:
        assert room < LONGEST_MPDU


def test_tshark_reads_the_service_formats(formats):
    assert not tshark(formats[0], FAULTY)


def test_a_standard_station_keeps_its_share(tmp_path):
    scenario = scenario_file(tmp_path, """
        [ap]
        antennas = 8
        max_users = 8
        service_format = total32
        unequal_modulation = on
        stream_rates = on
        [stations]
        count = 6
        [stations standard]
        count = 1
        antennas = 2
        extensions = off
        """)
    said = guest("say result; traffic 1; say stations; vendor stations",
                 *NARROW, out=tmp_path, scenario=scenario)
    result = json.loads(said["result"])["stations"]
    assert result[6]["airtime_share"] > 0.9 / 7 and result[6]["mbps"] > 10
    assert {row["extension"] for row in rows(tmp_path / "air.tsv")
            if mac(7) in (row["from"], row["to"])} == {"-"}
    assert_wide([row for row in air(tmp_path, "data", BULK)
                 if row["to"] != mac(7)], 6)
    links = stations(said["stations"])
    assert links[mac(7)]["extensions"] == "none"
    assert links[mac(1)]["extensions"] == (
        "stream_code,service_format,unequal_modulation,stream_rates,"
        "eight_antennas")


# Each would announce stream codes. The first shows that the others arrive.
ELEMENTS = {"good": "dd0702747501014000", "version": "dd0702747501024000",
            "truncated": "dd06027475010140", "bare": "dd0402747501",
            "type": "dd0702747509014000", "oui": "dd0702747601014000"}


@pytest.mark.parametrize("reader, announce, ask", [
    ("ap", "on 1 wpa_cli -i sta1 vendor_elem_remove 13 '*'; "
     "on 1 wpa_cli -i sta1 vendor_elem_add 13", "vendor stations"),
    ("stations", "hostapd_cli -i ap0 set assocresp_elements",
     "echo stations | on 1 iw dev sta1 vendor recvbin 0x027475 0x1 -")],
    ids=["ap", "station"])
def test_an_odd_element_leaves_the_link_standard(reader, announce, ask):
    script = "".join(f"""
        {{ {announce} {element}; on 1 wpa_cli -i sta1 disconnect; sleep 0.1
          on 1 wpa_cli -i sta1 reconnect; }} >&2
        reach 1; say {name}; {ask}
        """ for name, element in ELEMENTS.items())
    said = guest(script, *NARROW, "stations.count=1",
                 f"{reader}.stream_code=rank",
                 f"stations.extensions={'off' if reader == 'ap' else 'on'}")
    assert {name: line["extensions"] for name, text in said.items()
            for line in stations(text).values()} == {
        name: "stream_code" if name == "good" else "none" for name in ELEMENTS}


def action(to, sender, body):
    """Radiotap, and a vendor-specific Action frame from its type on."""
    addresses = (to + sender + AP).replace(":", "")
    return f"0000080000000000d0000000{addresses}00007f027475{body}"


def test_malformed_group_frames_change_nothing(tmp_path):
    # Taken even in part, each would put station 1 out of all its groups.
    empty = "".join(f"{group:02x}f600" for group in range(1, 53))
    bad = [f"0202{empty}", *(f"0201{empty}{end}" for end in (
        "01", "01f6020100", "00f600", "35f600", "01fa00",
        "01f611" + "0900" * 17))]
    inject = "".join(f"peer inject mon {action(mac(1), AP, body)}\n"
                     for body in bad)
    said = phases(f"""
        iw dev ap0 interface add mon type monitor; ip link set mon up
        vendor session {mac(1)} {mac(2)} >&2; load; await_mu 50
        {inject}
        phase bad 0.1
        peer inject mon {action(mac(1), AP, '0201' + empty)}
        sleep 0.05
        """, *NARROW, "ap.stream_code=rank", "stations.count=2", out=tmp_path)
    lost = [int(row["start_us"]) for row in having(air(tmp_path, "data", BULK),
                                                   "wide")
            if (row["to"], row["received"], row["collided"]) ==
            (mac(1), "0", "0")]
    assert_carried(said["bad"], "wide")
    assert lost and min(lost) > int(said["bad"][-1]["start_us"])


def test_malformed_feedback_frames_change_nothing():
    bad = ["0301", "030102", "0301020005", "03010000", "030105000101010101",
           "030102040505", "03010200050a", "030202000505"]
    inject = "".join(f"peer_on 1 inject mon {action(AP, mac(1), body)}\n"
                     for body in bad)
    said = guest(f"""
        on 1 iw dev sta1 interface add mon type monitor
        on 1 ip link set mon up; sleep 0.5; say before; counter rate_feedbacks
        {inject}
        sleep 0.1; say bad; counter rate_feedbacks
        peer_on 1 inject mon {action(AP, mac(1), '030102000505')}
        sleep 0.1; say good; counter rate_feedbacks; reach 1
        """, *NARROW, *UNSTEERED, "ap.stream_rates=on", scenario=EIGENMODES)
    assert int(said["before"]) == int(said["bad"]) == int(said["good"]) - 1


REFUSED = {
    "max_users=5 stream_code=standard": "needs HE or a stream_code",
    **{f"spreading_span=symbol {other}": "bits of VHT-SIG-A" for other in (
        "service_format=last16", "unequal_modulation=on", "stream_rates=on")},
    "unequal_modulation=on beamforming=off": "needs eigenmodes",
    "unequal_modulation=subband spreading_steered=on": "would mix",
    **{f"rate=1:5 {other}=on": "need rate=auto" for other in (
        "unequal_modulation", "stream_rates", "rate_feedback")},
    "stream_code=fixed rate=4:5": "over 3 streams",
    "group_ac=on positions=aid": "needs positions=frame"}


def test_the_vendor_command_refuses_with_the_reason():
    said = guest("say before; vendor get\n" + "".join(
        f"say '{words}'; vendor set {words} 2>/dev/null || echo failed\n"
        for words in REFUSED) + "say after; vendor get", "stations.count=1")
    for words, reason in REFUSED.items():
        error, status = said[words].splitlines()
        assert error.startswith("error: ") and reason in error
        assert status == "failed"
    assert said["before"] == said["after"]


@pytest.mark.parametrize("words", REFUSED)
def test_a_scenario_is_refused_with_the_reason(words):
    assert_mistake(tutti(*run_words(f"ap.{word}" for word in words.split())),
                   "[ap]", REFUSED[words])


def test_unequal_modulation_does_not_lose(tmp_path):
    said = guest("".join(f"""
        vendor set unequal_modulation={kind} >&2; say {kind}; traffic 0.5
        say '{kind} stations'; vendor stations
        say '{kind} stats'; vendor stats
        """ for kind in ("off", "on", "subband")) + """
        say top; load; sleep 0.3; tutti ctl ap0 top -n 1 -i 0.1; quiet
        """, *NARROW, out=tmp_path, scenario=EIGENMODES)
    sent = [counters(said[f"{kind} stats"])["unequal_ppdus"]
            for kind in ("off", "on", "subband")]
    assert sent[0] + 100 < sent[1] < sent[2] - 100
    assert min(mbps(said["on"]), mbps(said["subband"])) >= mbps(said["off"])
    assert stations(said["off stations"])[mac(1)]["loading"] == "equal"
    assert "," in stations(said["on stations"])[mac(1)]["loading"]
    assert "% unequal" in said["top"] and ":* " in said["top"]
    assert_carried(air(tmp_path, "data", BULK), "unequal", 0.5)
    assert not tshark(tmp_path, FAULTY)


def test_stream_rates_beat_mmse_at_one_rate(tmp_path):
    settings = (*NARROW, *UNSTEERED, "stations.snr=25", "traffic.seconds=0.5")
    one_rate = measure(*settings, scenario=EIGENMODES)
    apart = measure(*settings, "ap.stream_rates=on", out=tmp_path,
                    scenario=EIGENMODES)
    assert apart["total_mbps"] > 1.05 * one_rate["total_mbps"]
    assert_carried(air(tmp_path, "data", BULK), "apart")
    assert not tshark(tmp_path, FAULTY)


def test_fed_back_rates_are_standard(tmp_path):
    """The interferer is at the station, so the AP cannot hear it."""
    measure(*NARROW, "ap.antennas=1", "ap.rate_feedback=on",
            "air.channel=awgn", "stations.count=1", "stations.interferer=20",
            "traffic.seconds=0.3", out=tmp_path)
    assert "[HTC-VHT]" in (tmp_path / "hostapd.conf").read_text()
    assert not tshark(tmp_path, FAULTY)
    assert {row["extension"] for row in rows(tmp_path / "air.tsv")} == {"-"}
    fed = tshark(tmp_path, f"wlan.ta == {mac(1)} && "
                 "wlan.htc.unsolicited_mfb == 1", "wlan.htc.vht_mcs")
    advised = Counter(int(mcs, 0) for mcs, in fed).most_common(1)[0][0]
    data = air(tmp_path, "data", BULK)
    assert 0 < advised < 7
    assert total([row for row in data if int(row["mcs"]) == advised],
                 "octets") > 0.8 * total(data, "octets")


def test_a_fed_back_rate_steers(tmp_path):
    """The station is told to say nothing, and the test speaks for it."""
    addresses = (AP + mac(1) + AP).replace(":", "")
    # A QoS Null whose HT Control has an unsolicited MFB of MCS 2, with LDPC.
    null = f"0000080000000000c8810000{addresses}00000700c121002f"
    said = phases(f"""
        on 1 iw dev sta1 interface add mon type monitor
        on 1 ip link set mon up; load; sleep 0.3; phase before 0.05
        peer_on 1 inject mon {null}; phase after 0.03
        """, *NARROW, "ap.antennas=1", "ap.rate_feedback=on",
                  "stations.count=1", "stations.extensions=off",
                  "air.channel=awgn", out=tmp_path)
    assert {row["mcs"] for row in said["before"]} == {"8"}
    assert {row["mcs"] for row in said["after"]} in ({"2"}, {"2", "3"})


def test_wide_groups_outlive_a_reset(tmp_path):
    said = guest("""
        load; await_mu 30; echo 1 >"$(ap_debugfs)/reset"; sleep 0.5
        say ap; counter tsf_us
        for file in /sys/kernel/debug/ieee80211/*/tutti/reset; do
            [[ $file == "$(ap_debugfs)/reset" ]] || { echo 1 >"$file"; break; }
        done
        sleep 1; await_mu 40; say stats; vendor stats; say log; dmesg
        """, *NARROW, out=tmp_path, scenario=EIGHT)
    assert counters(said["stats"])["resets"] == 1
    assert said["log"].count("Hardware restart was requested") > 1
    assert_wide(air(tmp_path, "data", BULK)[-200:], 8)


WAVEFORM = (*NARROW, STEADY, "air.phy=waveform")


def test_wide_groups_on_samples(tmp_path):
    said = phases("load_tcp; await_mu 20; phase wide 0.1", *WAVEFORM,
                  "stations.count=5", out=tmp_path, scenario=EIGHT)
    assert_wide(said["wide"], 5)


def test_service_formats_on_samples(tmp_path):
    script = "".join(
        f"phase '{name} {users}' 0.02 service_format={name} mu={mu}\n"
        for users, mu in (("mu", "on"), ("su", "off")) for name in FORMATS)
    said = phases("load_tcp; await_mu 20\n" + script, *WAVEFORM,
                  "stations.count=2", "ap.service_format=last16", out=tmp_path)
    for name in FORMATS:
        assert_carried(said[f"{name} su"], name, 0.99)
        assert_carried([row for row in said[f"{name} mu"]
                        if row["users"] == "2"], name, 0.99)


@pytest.mark.parametrize("layout, settings", [
    ("unequal", ["ap.unequal_modulation=subband"]),
    ("apart", [*UNSTEERED, "ap.stream_rates=on", "stations.snr=28"])])
def test_layouts_on_samples(tmp_path, layout, settings):
    """At SNRs where the layout is clearly faster, or it would not be used."""
    said = phases("load_tcp; sleep 0.4; phase data 0.15", *WAVEFORM,
                  *settings, out=tmp_path, scenario=EIGENMODES)
    assert_carried(said["data"], layout)
