"""Recordings and Wi-Fi on the two radios whose signals have a strength."""

import json
import subprocess

import numpy as np
import pytest

import tschlab
from captures import ADDRESS, SECRET, packet, pcap
from support import ROOT, assert_same_tables, problems_of
from tschlab.campaign.loader import load_campaign
from tschlab.native import native_file

RADIOS = pytest.mark.parametrize("radio", ["distance", "spectrum"])
LINK = {"topology": {"kind": "line", "nodes": 2}, "selector": "blind", "slots": 8000}
LINK |= {"schedule": {"slotframe": 1, "hopping": [12]}}
LINK |= {"traffic": {"kind": "saturated", "payload": 50}}  # frames of 2,240 us, and ACKs of 544


def recorded(tmp_path, data, **options):
    (file := tmp_path / "air.dat").write_bytes(data.encode() if isinstance(data, str) else data)
    return {"interference": {"kind": "recorded", "file": file, **options}}


def bursts(period_us=20_011, **fields):
    """Frames of 2,592 us, whose period lets them pass through every part of a slot."""
    return pcap((period_us * n, packet(**{"dbm": -10} | fields)) for n in range(1, 1000))


@RADIOS
def test_frames_acks_and_cca_each_meet_it_at_their_own_moment(simulate, tmp_path, radio):
    scenario = LINK | {"radio": radio} | recorded(tmp_path, bursts())
    run = simulate(scenario, runs=3).runs.mean(numeric_only=True)
    assert run.link_pdr == pytest.approx(1 - (2592 + 2240) / 20_011, abs=0.01)
    assert run.par == pytest.approx(1 - (2592 + 2240 + 840 + 544) / 20_011, abs=0.01)
    # A CCA, 160 us before the frame, spares the frames that would start within a burst.
    careful = simulate(scenario | {"mac": {"cca": True}}, runs=3).runs.mean(numeric_only=True)
    assert careful.tx_attempts / 8000 == pytest.approx(1 - (2592 + 128) / 20_011, abs=0.01)


@RADIOS
@pytest.mark.parametrize(
    ("fields", "options", "hit"),
    [
        ({}, {"nodes": [1]}, False),  # the sender, who loses only ACKs
        ({}, {"gain": -90}, False),
        ({"mhz": 2462}, {"gain": -30}, False),
        ({"mhz": None, "dbm": None}, {"channel": 1, "power": -10}, True),
    ],
)
def test_who_hears_it_and_how_loud(simulate, tmp_path, radio, fields, options, hit):
    scenario = LINK | {"radio": radio} | recorded(tmp_path, bursts(**fields), **options)
    assert simulate(scenario).runs["link_pdr"][0] == pytest.approx(
        0.76 if hit else 1, abs=0.03 * hit
    )


@RADIOS
def test_energy_measurements_find_the_clear_channel(simulate, tmp_path, radio):
    header, row = ",".join(map(str, range(11, 27))), ",".join(["-20"] * 9 + ["-110"] + ["-20"] * 6)
    scenario = LINK | {
        "radio": radio,
        "schedule": {"slotframe": 3},
    }
    scenario |= {"selector": {"kind": "sensing", "keep": 1}}
    scenario |= recorded(tmp_path, f"{header}\n{row}\n{row}\n", step=60)
    assert (
        simulate(scenario | {"radio": {"kind": radio, "tx_power": -10}}).runs["link_pdr"][0] > 0.95
    )


@RADIOS
@pytest.mark.parametrize(
    ("between", "pdr"), [("hold", 0.75), ("resample", 0.88 * 0.75**2 + 0.12 * 0.75**3)]
)
def test_between_samples(simulate, tmp_path, radio, between, pdr):
    """A quarter are busy. Drawn for each 2 ms, a frame meets 2 samples, or 3 with chance 0.12."""
    levels = "\n".join(["-10", "-110", "-110", "-110"] * 8)
    scenario = LINK | {"radio": radio, "slots": 1600}
    scenario |= recorded(tmp_path, levels, channel=12, step=0.5, between=between)
    assert simulate(scenario, runs=30).runs["link_pdr"].mean() == pytest.approx(pdr, abs=0.025)


def test_each_run_has_its_own_start_and_keeps_it_under_any_selector(simulate, tmp_path):
    scenario = LINK | {"radio": "distance", "slots": 500}
    scenario |= recorded(tmp_path, "-10\n-110\n", channel=12, step=5)
    pdrs = simulate(scenario, runs=6, sweep={"selector": ["blind", "aff-ots"]}).runs
    pdrs = pdrs.pivot(index="run", columns="selector", values="link_pdr")
    assert pdrs["blind"].nunique() == 6 and (pdrs["blind"] == pdrs["aff-ots"]).all()
    once = scenario | recorded(tmp_path, "-10\n-110\n", channel=12, step=1, on_end="silence")
    assert simulate(once).runs["link_pdr"][0] == 0.8


def test_the_folder_keeps_no_address_or_payload_and_runs_again(simulate, tmp_path):
    results = simulate(LINK | {"radio": "distance", "slots": 500} | recorded(tmp_path, bursts()))
    (tmp_path / "air.dat").unlink()
    for file in filter(lambda path: path.is_file(), results.folder.rglob("*")):
        assert ADDRESS not in file.read_bytes() and SECRET not in file.read_bytes()
    again = tschlab.run(results.folder / "campaign.yaml", tmp_path / "again", plots=False)
    assert_same_tables(results, again)
    busy = results.table("air").groupby("channel")["airtime"].mean()
    assert (busy[12], busy[26]) == pytest.approx((2592 / 20_011, 0), abs=0.02)


@RADIOS
@pytest.mark.parametrize(("mbps", "busy_us"), [(1, 4480 + 314), (5.5, 972 + 258), (11, 582 + 258)])
def test_802_11b_takes_its_airtime(simulate, radio, mbps, busy_us):
    """20 packets of 500 bytes a second, each with its ACK, at random moments."""
    wifi = {"kind": "wifi", "channel": 1, "phy_rate": mbps, "load": 80_000, "payload": 500}
    scenario = LINK | {"radio": radio, "interference": wifi | {"heard_at": -10}, "slots": 20_000}
    clear = (1 - 20e-6 * busy_us) * np.exp(-20e-6 * 2240)
    assert simulate(scenario).runs["link_pdr"][0] == pytest.approx(clear, abs=0.01)


def test_ns_3s_stack_has_802_11bs_rates_too(simulate):
    wifi = {"kind": "wifi", "channel": 1, "phy_rate": 5.5, "load": "1 Mb/s", "position": [0, 9]}
    scenario = LINK | {
        "radio": {"kind": "spectrum", "tx_power": -10},
        "slots": 2000,
        "interference": wifi,
    }
    ours, theirs = simulate(scenario, sweep={"interference.model": ["bursts", "stack"]}).runs[
        "link_pdr"
    ]
    assert ours < 0.8 and ours == pytest.approx(theirs, abs=0.04)
    assert "needs radio: spectrum" in problems_of(
        {"scenario": scenario | {"radio": "distance", "interference": wifi | {"model": "stack"}}}
    )


def test_networks_and_management_frames_take_their_airtime(simulate):
    wifi = {"kind": "wifi", "channel": 1, "load": 0, "beacons": True, "networks": 3}
    wifi |= {"management": 20, "spell": 2, "spell_share": 0.2}
    results = simulate(LINK | {"radio": "distance", "interference": wifi, "slots": 200_000})
    airtime = results.table("air").query("channel == 12")["airtime"]
    assert airtime.mean() == pytest.approx(3 * 2192 / 102_400 + 20 * 1792e-6, abs=0.008)
    assert airtime.min() < 0.07 and airtime.max() > 0.14  # over 20 s each


def test_a_home_fills_three_wifi_channels(simulate):
    scenario = LINK | {"radio": "distance", "interference": "home", "slots": 60_000}
    airtime = simulate(scenario).table("air").groupby("channel")["airtime"].mean()
    assert list(airtime[[12, 17, 22, 26]]) == pytest.approx([0.095] * 3 + [0], abs=0.015)


BESIDE_WIFI = {
    "office": {"runs": 3},
    "wifi-models": {"runs": 1, "interference.model": "bursts", "slots": 3000},
    "plant": {"runs": 2, "slots": "20 min", "warmup": "10 min"},
}


@pytest.mark.parametrize("name", BESIDE_WIFI)
def test_the_two_radios_agree_beside_wifi(tmp_path, name):
    file, pdrs = ROOT / "scenarios" / f"{name}.yaml", []
    for radio in ("distance", "spectrum"):
        overrides = BESIDE_WIFI[name] | {"radio.kind": radio}
        summary = tschlab.run(file, tmp_path / radio, overrides=overrides, plots=False).summary
        pdrs.append(list(summary.query("metric == 'link_pdr'")["mean"]))
    assert min(pdrs[1]) < 0.97
    assert pdrs[0] == pytest.approx(pdrs[1], abs=0.03)


def test_a_recorders_own_noise_is_no_jammer(simulate, tmp_path):
    weak = LINK | {"radio": {"kind": "distance", "tx_power": 0, "reference_loss": 93}, "slots": 300}
    weak |= {"topology": {"kind": "line", "nodes": 2, "spacing": 1}}
    pdrs = [
        simulate(weak | recorded(tmp_path, f"{dbm}\n" * 9, channel=12, step=1)).runs["link_pdr"][0]
        for dbm in (-92, -85)
    ]
    assert pdrs == [1, 0]


def test_a_table_of_frames_whose_clock_jumps_keeps_its_load(simulate, tmp_path):
    rows = [f"{20_111 * n + 3600_000_000 * (n > 500)},2592,2412,-10" for n in range(1000)]
    table = "\n".join(["start_us,air_us,mhz,dbm", *rows])
    results = simulate(LINK | {"radio": "distance"} | recorded(tmp_path, table))
    assert results.runs["link_pdr"][0] == pytest.approx(1 - (2592 + 2240) / 20_111, abs=0.01)


@pytest.mark.parametrize("period", [0.1, 5])
def test_watching_the_wifi_changes_no_result(period):
    """Unwatched Wi-Fi is worked out late and in part. A portrait sees each burst as it starts."""
    wifi = {"kind": "wifi", "load": "4 Mb/s", "beacons": True}
    air = [
        wifi | {"position": [3, 3], "channel": 1, "mean_on": 1, "mean_off": 1},
        wifi | {"position": [9, 3], "channel": 11, "channel_changes": [[20, 1], [40, 6]]},
        wifi | {"position": [9, 30], "channel": 6, "active": [[5, 50]], "management": 9},
        {"kind": "ble", "position": [4, 3]},
    ]
    scenario = {"topology": {"kind": "line", "nodes": 3, "spacing": 8}, "slots": 6000}
    scenario |= {"radio": "distance", "mac": {"cca": True}, "interference": air}
    scenario |= {"traffic": {"kind": "periodic", "period": period}}
    text = load_campaign({"scenario": scenario}).points[0].scenario.text
    plain, watched = (
        json.loads(subprocess.check_output([native_file("tsch-sim"), *more], input=text, text=True))
        for more in ([], ["--portrait"])
    )
    assert 0 < plain["runs"]["link_pdr"][0] < 1 and set(plain) < set(watched)
    assert (plain["runs"], plain["links"]) == (watched["runs"], watched["links"])
