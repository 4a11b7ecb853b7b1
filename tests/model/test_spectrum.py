"""The lr-wpan PHY beside Wi-Fi and BLE, and its captures."""

import io
import subprocess

import pandas as pd
import pytest

import tschlab
from support import cli, need_tool, problems_of

LINK = {
    "topology": {"kind": "line", "nodes": 2},
    "schedule": {"slotframe": 7},
    "radio": "spectrum",
    "selector": "blind",
}
BUSY_AIR = [
    {"kind": "wifi", "channel": 6, "position": [90, 110]},
    {"kind": "ble", "rate": 200, "position": [100, 102]},
]


def pdr_by_channel(results):
    return results.channels.groupby("channel")["link_pdr"].mean()


@pytest.mark.parametrize("model", ["bursts", "stack"])
def test_wifi_6_hurts_channels_16_to_19_and_spares_26(simulate, model):
    pdr = pdr_by_channel(
        simulate(
            LINK
            | {
                "slots": 1600,
                "interference": {
                    "kind": "wifi",
                    "channel": 6,
                    "model": model,
                },
            }
        )
    )
    assert pdr.loc[16:19].max() < 0.5
    assert pdr[26] == 1


def test_the_two_wifi_models_agree_from_1_to_50_metres(tmp_path):
    runs = tschlab.run("wifi-models", tmp_path, plots=False).runs
    pdr = runs.pivot_table(index="variant", columns="interference.model", values="link_pdr")
    assert pdr["stack"].min() < 0.6 and pdr["stack"]["3 m"] > 0.9
    assert (pdr["stack"] - pdr["bursts"]).abs().max() < 0.05


@pytest.mark.parametrize("mask", ["limit", "clean"])
def test_the_two_wifi_models_agree_on_every_channel(simulate, mask):
    scenario = LINK | {
        "slots": 3200,
        "topology": {"kind": "line", "spacing": 50},
        "interference": {"kind": "wifi", "mask": mask, "position": [0, 8], "load": "2 Mb/s"},
    }
    channels = simulate(scenario, sweep={"interference.model": ["bursts", "stack"]}).channels
    pdr = channels.pivot_table(index="channel", columns="interference.model", values="link_pdr")
    assert pdr["stack"][17] < 0.7
    assert (pdr["stack"][15] < 0.7) == (mask == "limit")
    assert (pdr["stack"] - pdr["bursts"]).abs().max() < 0.1


@pytest.mark.parametrize("model", ["bursts", "stack"])
def test_an_idle_access_point_sends_its_beacons(simulate, model):
    wifi = {"kind": "wifi", "model": model, "load": 0, "beacons": True}
    schedule = {"slotframe": 1, "hopping": 17}
    results = simulate(LINK | {"slots": 10240, "schedule": schedule, "interference": wifi})
    assert results.table("air").query("channel == 17")["airtime"].mean() == pytest.approx(
        2.192 / 102.4, rel=0.02
    )
    # A frame of 3.84 ms meets a beacon of 2.192 ms.
    assert 1 - results.runs["link_pdr"][0] == pytest.approx((3.84 + 2.192) / 102.4, rel=0.1)


def test_an_access_point_needs_something_to_send():
    wifi = {"kind": "wifi", "load": 0}
    assert "beacons: true" in problems_of({"scenario": LINK | {"interference": wifi}})


@pytest.mark.parametrize("model", ["bursts", "stack"])
def test_access_points_that_hear_each_other_share_the_air(simulate, model):
    """At 30 m they hear each other's preambles, but not each other's energy."""
    busy = {"kind": "wifi", "model": model, "phy_rate": 6, "load": "6 Mb/s"}
    wifi = [busy | {"position": [x, 1]} for x in (0, 30)]
    air = simulate(LINK | {"slots": 300, "interference": wifi}).table("air")
    # Two that were deaf would leave gaps under 1% of the time.
    assert 0.85 < air.query("channel == 17")["airtime"].mean() < 0.97


@pytest.mark.parametrize("model", ["bursts", "stack"])
def test_an_access_point_keeps_its_times(simulate, model):
    wifi = {
        "kind": "wifi",
        "model": model,
        "channel": 1,
        "channel_changes": {"4 s": 11},
        "active": [[2, 6]],
    }
    air = simulate(LINK | {"slots": 800, "interference": wifi}).table("air").query("airtime > 0")
    assert set(air.query("slot <= 400")["channel"]) == {11, 12, 13, 14}
    assert set(air.query("slot > 408")["channel"]) == {21, 22, 23, 24}
    assert (air["slot"].min(), air["slot"].max()) == pytest.approx((204, 604), abs=4)


def test_an_access_point_comes_goes_and_moves_at_random(simulate):
    wifi = {
        "kind": "wifi",
        "load": "1.2 Mb/s",
        "mean_on": 0.1,
        "mean_off": 0.3,
        "channels": [1, 6, 11],
        "dwell": 20,
    }
    scenario = LINK | {
        "slots": 40_000,
        "schedule": {"slotframe": 101, "cells_per_link": 1},
        "interference": wifi,
    }
    airtime = simulate(scenario).table("air").groupby("channel")["airtime"].mean()[[12, 17, 22]]
    # 100 frames a second of 254 us with an ACK of 34 us, a quarter of the time.
    assert airtime.sum() == pytest.approx(100 * 288e-6 / 4, rel=0.12)
    assert airtime.min() > 0.2 * airtime.sum()


@pytest.mark.parametrize("feedback", ["ideal", "in-band"])
def test_without_interference_the_radios_agree(simulate, feedback):
    scenario = {
        "slots": 1500,
        "traffic": {"kind": "poisson", "rate": 1},
        "mac": {"feedback": feedback},
    }
    runs = simulate(
        scenario,
        runs=2,
        sweep={"selector": ["aff-ots", "sensing"], "radio": ["collision", "spectrum"]},
    ).runs
    columns = ["delivered", "link_pdr", "delay_ms", "energy_per_packet_mj", "duty_cycle"]
    collision, spectrum = (
        runs.loc[runs["radio"] == radio, columns].to_numpy() for radio in ("collision", "spectrum")
    )
    assert spectrum == pytest.approx(collision, rel=1e-9)


def test_range_is_the_usable_range_and_power_extends_it(simulate):
    scenario = LINK | {
        "slots": 1000,
        "radio": {"kind": "spectrum", "reference_loss": 42.536},
    }  # what 50 m gives
    pdr = simulate(scenario, sweep={"topology.spacing": [50, 80], "radio.tx_power": [10, 20]}).runs[
        "link_pdr"
    ]
    assert list(pdr) == pytest.approx([1, 1, 0, 1], abs=0.01)
    fitted = simulate(
        LINK | {"slots": 1000, "topology": {"kind": "line", "spacing": 300}},
        sweep={"radio.tx_power": [10, 3]},
    ).runs
    assert list(fitted["link_pdr"]) == pytest.approx([1, 0], abs=0.01)


def test_rayleigh_fading_has_its_outage(simulate):
    # A full frame needs an SNR near -0.6 dB, and the mean at 40 m is 6.8 dB: exp(-10^-0.74) = 0.83.
    scenario = LINK | {"slots": 4000, "topology": {"kind": "line", "spacing": 40}}
    pdr = (
        simulate(scenario, runs=3, sweep={"radio.fading": ["nakagami", "jakes"]})
        .runs.groupby("radio.fading")["link_pdr"]
        .mean()
    )
    assert list(pdr) == pytest.approx([0.83, 0.83], abs=0.04)


@pytest.mark.parametrize("propagation", ["friis", "two-ray"])
def test_free_space_reaches_far(simulate, propagation):
    scenario = LINK | {"slots": 100, "radio": {"kind": "spectrum", "propagation": propagation}}
    assert list(simulate(scenario, sweep={"topology.spacing": [400, 5000]}).runs["link_pdr"]) == [
        1,
        0,
    ]


@pytest.mark.parametrize("selector", ["aff-ots", "sensing"])
def test_pruning_changes_no_result(simulate, selector):
    scenario = {
        "slots": 500,
        "radio": "spectrum",
        "selector": selector,
        "mac": {"feedback": "in-band"},
        "interference": BUSY_AIR,
    }
    links = simulate(scenario, runs=2, sweep={"radio.prune": [True, False]}).links.drop(
        columns="id"
    )
    pruned, plain = (
        rows.drop(columns="radio.prune").reset_index(drop=True)
        for _, rows in links.groupby("radio.prune")
    )
    assert pruned["link_pdr"].min() < 0.95
    pd.testing.assert_frame_equal(pruned, plain)


def test_the_floor_leaves_out_nothing_that_matters(simulate):
    scenario = {
        "slots": 300,
        "topology": {"nodes": 100, "area": 365},
        "radio": "spectrum",
        "selector": "blind",
        "interference": BUSY_AIR,
    }
    variants = {"default": {}, "exact": {"radio.prune": False, "radio.floor": 300}}
    default, exact = simulate(scenario, variants=variants).runs["link_pdr"]
    assert default < 0.99
    assert default == pytest.approx(exact, abs=0.003)


@pytest.mark.parametrize("radio", ["spectrum", "collision"])
@pytest.mark.parametrize("feedback", ["ideal", "in-band"])
def test_tshark_decodes_a_replayed_run(simulate, tmp_path, radio, feedback):
    tshark = need_tool("tshark")
    results = simulate(
        {
            "slots": 400,
            "radio": radio,
            "mac": {"feedback": feedback},
            "interference": BUSY_AIR[radio == "collision" :],
        }
    )
    run = results.runs.iloc[0]
    replayed = cli(
        "replay", results.folder, run.id, "--pcap", tmp_path / "captures", "--log", "TschMac"
    )
    assert "the same as the stored run" in replayed.stdout
    assert replayed.stderr.count(" sends data frame ") >= run.tx_attempts

    fields = {
        "time": "frame.time_epoch",
        "channel": "wpan-tap.ch_num",
        "asn": "wpan-tap.asn",
        "type": "wpan.frame_type",
        "version": "wpan.version",
        "fcs_ok": "wpan.fcs_ok",
        "nack": "wpan.nack",
        "vendor": "wpan.header_ie.vendor_specific.vendor_oui",
        "malformed": "_ws.malformed",
        "expert": "_ws.expert",
    }
    command = [
        tshark,
        "-n",
        "-r",
        tmp_path / "captures" / f"{run.id}.pcap",
        "-Tfields",
        *(f"-e{field}" for field in fields.values()),
    ]
    frames = pd.read_csv(
        io.StringIO(subprocess.run(command, capture_output=True, text=True, check=True).stdout),
        sep="\t",
        names=list(fields),
    )
    assert frames[["malformed", "expert"]].isna().all(axis=None)
    assert frames["fcs_ok"].astype(bool).all() and frames["fcs_ok"].notna().all()
    assert set(frames["version"]) == {2}
    assert set(frames["vendor"].notna()) == {feedback == "in-band"}
    data, acks = (frames[frames["type"] == kind] for kind in ("0x0001", "0x0002"))
    assert list(data["time"] - data["asn"] / 100) == pytest.approx([0.00212] * len(data))
    sent = results.channels.set_index("channel")
    assert data["channel"].value_counts().to_dict() == sent["tx_attempts"].to_dict()
    assert (
        acks["channel"].value_counts().to_dict()
        == (sent["tx_attempts"] * sent["link_pdr"]).round().to_dict()
    )
    assert acks["nack"].notna().all() and not acks["nack"].astype(bool).any()


@pytest.mark.parametrize("fading", [{"fading": "jakes", "doppler": 0.001}, {"fading": "nakagami"}])
def test_a_run_meets_the_same_fading_under_every_selector(simulate, fading):
    scenario = LINK | {
        "slots": 300,
        "topology": {"kind": "line", "spacing": 40},
        "radio": {"kind": "spectrum", **fading},
        "interference": {"kind": "wifi", "position": [0, 3000]},
    }
    sweep = {
        "selector": [{"kind": "whitelist", "channels": channel} for channel in (17, 26)],
        "radio.prune": [True, False],
    }
    pdr = simulate(scenario, runs=12, sweep=sweep).runs.groupby("run")["link_pdr"]
    assert pdr.min().min() < 0.9
    assert (pdr.max() - pdr.min()).max() < 0.01


@pytest.mark.parametrize("fading", ["jakes", "nakagami"])
def test_a_radio_that_wakes_in_a_burst_gets_that_bursts_fade(simulate, fading):
    scenario = {"slots": 300, "radio": {"kind": "spectrum", "fading": fading}}
    sweep = {"radio.prune": [True, False]}
    links = simulate(scenario | {"interference": BUSY_AIR}, sweep=sweep).links
    pruned, plain = (list(rows["par"]) for _, rows in links.groupby("radio.prune"))
    assert pruned == plain


def test_of_equally_strong_frames_either_may_be_received(simulate):
    """Nodes 1 and 3 are both 60 m from the gateway, whose link only a tie can decide."""
    positions = {0: [0, 0], 1: [-60, 0], 2: [65, 0], 3: [60, 0]}
    cells = [{"slot": 0, "src": 1}, {"slot": 0, "src": 3, "offset": 1}, {"slot": 1, "src": 2}]
    scenario = LINK | {
        "slots": 3000,
        "topology": {"kind": "explicit", "parents": {1: 0, 2: 0, 3: 2}, "positions": positions},
        "schedule": {"kind": "explicit", "slotframe": 3, "hopping": [11, 11], "cells": cells},
        "radio": {"kind": "spectrum", "reference_loss": 0},
    }
    # At an SINR of 0 dB, 85% of full frames survive.
    assert simulate(scenario).links["link_pdr"][0] == pytest.approx(0.85 / 2, abs=0.05)
