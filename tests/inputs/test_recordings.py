"""Captures, sweeps and tables of levels."""

import gzip
import random
import subprocess

import pytest

import tschlab
from captures import packet, pcap, pcapng
from support import damage, need_tool, problems_of
from tschlab import limits
from tschlab.campaign.loader import load_campaign
from tschlab.inputs.air import read_recording

FRAMES = [(10**9 + 10_000 * n, packet()) for n in range(50)]  # each takes 2,592 us


def hackrf(sweeps=20):
    """Bins of 1 MHz out of order, at -80 but for -40 from 2,424 to 2,426 MHz."""
    return "".join(
        f"2024-05-01, 10:00:{n / 10:09.6f}, {low}000000, {low + 5}000000, 1000000.00, 20, "
        + ", ".join("-40.00" if 2424 <= mhz < 2426 else "-80.00" for mhz in range(low, low + 5))
        + "\n"
        for n in range(sweeps)
        for start in range(2400, 2500, 20)
        for low in (start, start + 10, start + 5, start + 15)
    )


RTL_POWER = "".join(
    f"2024-05-01, 10:00:{n // 2:02}, 2400000000, 2490000000, 500000.00, 64, "
    + ", ".join("-43.01" if 48 <= place < 52 else "-83.01" for place in range(180))
    + "\n"
    for n in range(20)
)
UBERTOOTH = "".join(
    f"{n / 10 + mhz / 1e5:.4f}, {mhz}, {14 if 2424 <= mhz <= 2426 else -26}\n"
    for n in range(20)
    for mhz in range(2402, 2481)
)
WIDE = "time (ms),ch15,ch20\n0,-50,-90\n10,-60,\n30,-70,-91\n"
LONG = "time;channel;dBm\n0;15;-50\n0;20;-90\n0,01;15;-60\n0,03;15;-70\n0,03;20;-91\n"
NOISE = "-39\n-98\n\n-97\n"
TABLE = "start_us,mhz,mbps,dbm,air_us\n0,2412,1,-50,2592\n9000,2412,6,-60,44\n"


def read(tmp_path, data):
    (file := tmp_path / "air").write_bytes(data.encode() if isinstance(data, str) else data)
    return read_recording(file)


@pytest.mark.parametrize(
    "data",
    [
        pcap(FRAMES, order=">"),
        pcap(FRAMES, snap=40),
        pcapng(FRAMES),
        pcapng(FRAMES, ">"),
        gzip.compress(pcap(FRAMES)),
    ],
    ids=["big-endian", "cut to its headers", "pcapng", "big-endian pcapng", "gzip"],
)
def test_every_container_gives_the_same(tmp_path, data):
    plain = read(tmp_path, pcap(FRAMES))
    assert plain.records[1].tolist() == (10_000, 2592, 2412, -50, 22)
    assert read(tmp_path, data) == plain
    assert read(tmp_path, plain.data) == plain


def test_airtimes_are_tsharks(tmp_path):
    kinds = [{"mbps": rate} for rate in (1, 2, 5.5, 11, 6, 9, 24, 54)]
    kinds += [{"mbps": 11, "flags": 0x12}, {"mbps": 54, "flags": 0}]
    kinds += [{"mcs": (flags, mcs), "mbps": 6} for flags in (0, 4) for mcs in (0, 4, 7, 15)]
    frames = [packet(size, **kind) for kind in kinds for size in (60, 1500)]
    ours = read(tmp_path, pcap((20_000 * n, each) for n, each in enumerate(frames))).records
    command = [need_tool("tshark"), "-r", tmp_path / "air", "-Tfields", "-ewlan_radio.duration"]
    theirs = subprocess.check_output(command, text=True, stderr=subprocess.DEVNULL).split()
    assert list(ours["air"]) == pytest.approx(list(map(int, theirs)), abs=4)


def test_a_frame_of_40_mhz_has_108_carriers(tmp_path):
    """That is 54 bits in a symbol at MCS 0, where tshark counts twice the 26 of 20 MHz."""
    wide = packet(1500, mcs=(1, 0), mbps=6)
    frame = read(tmp_path, pcap((20_000 * n, wide) for n in range(20))).records[0]
    assert (frame["air"], frame["mhz"], frame["width"]) == (36 + 4 * -(-12_022 // 54), 2422, 40)


@pytest.mark.parametrize("container", [pcap, pcapng])
def test_a_capture_that_ends_in_mid_packet_keeps_the_rest(tmp_path, container):
    recording = read(tmp_path, container(FRAMES)[:-100])
    assert len(recording.records) == 49
    assert "cut off" in recording.warnings[0]


@pytest.mark.parametrize("jump_us", [-(10**9), 10**9])
def test_a_clock_that_jumps_leaves_no_hole(tmp_path, jump_us):
    recording = read(
        tmp_path, pcap((us + jump_us * (n >= 25), each) for n, (us, each) in enumerate(FRAMES))
    )
    assert recording.length == pytest.approx(500_000, rel=0.02)
    assert "jumps" in recording.warnings[0]


def test_the_radios_clock_wins_over_the_computers_batches(tmp_path):
    frames = [
        (50_000 * (n // 5), packet(tsft=7 + 10_000 * n - 10**5 * (n > 30))) for n in range(50)
    ]
    assert list(read(tmp_path, pcap(frames)).records["start"][:30]) == list(
        range(0, 300_000, 10_000)
    )


def test_other_bands_and_links_are_left_out(tmp_path):
    recording = read(tmp_path, pcap([*FRAMES, (FRAMES[-1][0], packet(mhz=5180, mbps=6))]))
    assert len(recording.records) == 50 and "2.4 GHz" in recording.warnings[0]
    with pytest.raises(tschlab.InputError, match="monitor mode"):
        read(tmp_path, pcap(FRAMES, link=1))


@pytest.mark.parametrize(
    ("text", "seconds"),
    [(hackrf(), 2), (RTL_POWER, 10), (UBERTOOTH, 2)],
    ids=["hackrf", "rtl", "ubertooth"],
)
def test_a_sweeps_bins_add_up_to_a_channels_power(tmp_path, text, seconds):
    recording = read(tmp_path, text)
    assert recording.records["dbm"].tolist() == [[-77] * 4 + [-37] + [-77] * 11] * 20
    assert recording.length == pytest.approx(1e6 * seconds, rel=0.001)
    assert recording.floor_dbm == -71
    assert "cut off" in read(tmp_path, text + text[:9]).warnings[0]


def test_tables_of_levels(tmp_path):
    wide, long = read(tmp_path, WIDE).records, read(tmp_path, LONG).records
    assert wide["start"].tolist() == long["start"].tolist() == [0, 10_000, 30_000]
    assert wide["dbm"][:, [4, 9]].tolist() == [[-50, -90], [-60, -128], [-70, -91]]
    assert long["dbm"][:, [4, 9]].tolist() == [[-50, -90], [-60, -90], [-70, -91]]
    assert read(tmp_path, NOISE).records["dbm"][:, 0].tolist() == [-39, -98, -97]


def test_a_column_that_names_no_channel_is_warned_of(tmp_path):
    (warning,) = read(tmp_path, "time,Wi-Fi 6,20\n0,-30,-90\n1,-30,-90\n").warnings
    assert "left out" in warning and "Wi-Fi 6" in warning


def test_thousands_in_a_table_of_frames_are_not_taken_for_decimals(tmp_path):
    with pytest.raises(tschlab.InputError, match="start_us is ambiguous"):
        read(tmp_path, 'start_us,air_us\n0,200\n"1,700",200\n')


def scenario(tmp_path, data, **options):
    read(tmp_path, data)
    recorded = {"kind": "recorded", "file": tmp_path / "air", **options}
    return {"scenario": {"radio": "distance", "interference": recorded, "slots": 10}}


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (NOISE, {"step": "1 ms"}, "lacks its channel"),
        (NOISE, {"channel": 15}, "has no times"),
        (WIDE, {"step": 1}, "step: has no effect"),
        (WIDE, {"start": 9}, "the recording ends after"),
        (WIDE, {"on_end": "refuse"}, "the run lasts 0.1 s"),
        (WIDE, {"nodes": ["Pump"]}, "Pump"),
        (TABLE, {"between": "hold"}, "no effect on a file of frames"),
        ("start_us,air_us\n0,100\n900,100\n", {"power": -50}, "lack their channel"),
        ("start_us,air_us\n0,100\n900,100\n", {"channel": 6}, "give one in dBm"),
    ],
)
def test_what_a_file_lacks_is_asked_for(tmp_path, data, options, cause):
    assert cause in problems_of(scenario(tmp_path, data, **options))


def test_what_is_assumed_is_said(tmp_path):
    campaign = load_campaign(scenario(tmp_path, hackrf()))
    assert "each 2 ms gets one of the nearest 16" in str(campaign.notes)
    assert "not calibrated" in str(campaign.warnings)
    assert "lacks channel 11" in str(load_campaign(scenario(tmp_path, WIDE)).warnings)


def test_limits_refuse_at_once(tmp_path, monkeypatch):
    with (huge := tmp_path / "huge.pcap").open("wb") as file:
        file.truncate(limits.CAPTURE_BYTES + 1)
    with pytest.raises(tschlab.InputError, match="limit of 8 GiB"):
        read_recording(huge)
    monkeypatch.setattr(limits, "CAPTURE_FRAMES", 40)
    monkeypatch.setattr(limits, "LEVEL_SAMPLES", 10)
    for data in (pcap(FRAMES), hackrf()):
        with pytest.raises(tschlab.InputError, match="more than the limit"):
            read(tmp_path, data)


SAMPLES = {"pcap": pcap(FRAMES, snap=30), "pcapng": pcapng((us, each[:30]) for us, each in FRAMES)}
SAMPLES |= {"hackrf": hackrf(3), "rtl": RTL_POWER[:6000], "ubertooth": UBERTOOTH[:4000]}
SAMPLES |= {"wide": WIDE, "long": LONG, "noise": NOISE, "frames": TABLE}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SAMPLES)
def test_damage_gives_a_recording_or_a_clear_error(tmp_path, name):
    draw, refused = random.Random(1), 0
    for _ in range(150):
        try:
            recording = read(tmp_path, damage(SAMPLES[name], draw))
            assert read(tmp_path, recording.data).data == recording.data
        except tschlab.InputError:
            refused += 1
    assert 0 < refused < 150
