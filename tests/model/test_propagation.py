"""Path loss, shadowing and multipath, and the distance radio beside the spectrum radio."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import comb

import tschlab
from tschlab.campaign.loader import load_campaign

LINK = {"topology": "line", "schedule": {"slotframe": 1}, "selector": "blind"}
ECHOES = {"multipath": True, "shadowing": 4}
RADIOS = ["distance", "spectrum"]


def chance_of(snr_db, frame_bytes):
    """IEEE 802.15.4's bit error rate for O-QPSK, over a whole frame."""
    k = np.arange(2, 17)
    terms = (-1.0) ** k * comb(16, k) * np.exp(20 * 10 ** (snr_db / 10) * (1 / k - 1))
    return (1 - terms.sum() / 30) ** (8 * (frame_bytes + 6))


@pytest.mark.parametrize("radio", RADIOS)
@pytest.mark.parametrize("payload", [6, 100])
def test_a_grey_link_follows_the_standards_error_rate(simulate, radio, payload):
    scenario = LINK | {
        "slots": 4000,
        "topology": {"kind": "line", "spacing": 1},
        "traffic": {"payload": payload},
        "radio": {"kind": radio, "reference_loss": 100, "chip": "cc2538"},
    }
    powers = [0, 1, 2, 3]
    pdr = simulate(scenario, sweep={"radio.tx_power": powers}).runs["link_pdr"]
    expected = [chance_of(dbm - 100 + 97.407, payload + 14) for dbm in powers]
    assert list(pdr) == pytest.approx(expected, abs=0.03)


@pytest.mark.parametrize("options", [ECHOES, ECHOES | {"fading": "jakes"}, {"guard": 0}])
def test_the_radios_agree_link_by_link_on_clean_air(simulate, options):
    scenario = {"slots": 4000, "radio": {"kind": "distance", "tx_power": 7, **options}}
    scenario |= {"selector": "blind", "traffic": {"payload": 40}}
    links = simulate(scenario, sweep={"radio.kind": RADIOS}).links.query("tx_attempts > 300")
    for metric in ("link_pdr", "par"):
        table = links.pivot_table(index="src", columns="radio.kind", values=metric)
        assert len(table) > 20
        assert table["spectrum"].min() < 0.98
        assert list(table["distance"]) == pytest.approx(list(table["spectrum"]), abs=0.06)


@pytest.mark.parametrize("radio", RADIOS)
def test_the_stronger_of_two_frames_is_captured(simulate, radio):
    positions = {0: [0, 0], 1: [5, 0], 2: [37, 0], 3: [75, 0], 4: [80, 0]}
    cells = [{"slot": slot, "src": src} for slot, src in ((0, 1), (0, 4), (1, 2), (2, 3))]
    scenario = LINK | {
        "slots": 300,
        "topology": {
            "kind": "explicit",
            "parents": {1: 0, 2: 0, 3: 2, 4: 3},
            "positions": positions,
        },
        "schedule": {"kind": "explicit", "slotframe": 3, "cells": cells},
        "radio": {"kind": radio, "reference_loss": 42.5, "guard": 0},
    }
    assert list(simulate(scenario).links["link_pdr"]) == [1] * 4


def star_signals(simulate, **radio):
    scenario = {
        "slots": 1,
        "topology": {"kind": "star", "nodes": 601, "spacing": 10},
        "schedule": {"kind": "single-offset", "slotframe": 601, "cells_per_link": 1},
        "radio": {"kind": "distance", "reference_loss": 40, **radio},
        "selector": "blind",
    }
    signals = simulate(scenario).table("signals")
    return signals.pivot_table(index="src", columns="channel", values="rx_dbm") + 65


def test_shadowing_is_normal_in_decibels_and_the_same_on_all_channels(simulate):
    gains = star_signals(simulate, shadowing="6 dB")
    assert (gains.nunique(axis="columns") == 1).all()
    assert (gains[11].mean(), gains[11].std()) == pytest.approx((0, 6), abs=0.6)
    assert (gains[11].abs() < 6).mean() == pytest.approx(0.683, abs=0.06)


@pytest.mark.parametrize(("k", "spread"), [(0, 30), (3, 100), (0, 500)])
def test_multipath_has_rices_moments_and_the_delay_lines_correlation(simulate, k, spread):
    gains = 10 ** (star_signals(simulate, multipath=True, rician_k=k, delay_spread=spread) / 10)
    values = gains.to_numpy()
    assert values.mean() == pytest.approx(1, abs=0.05)
    assert values.var() == pytest.approx((1 + 2 * k) / (1 + k) ** 2, rel=0.15)
    if k == 0:
        found = np.corrcoef(values[:, 1:].ravel(), values[:, :-1].ravel())[0, 1]
        assert found == pytest.approx(1 / (1 + (2 * np.pi * 5e-3 * spread) ** 2), abs=0.05)


@pytest.mark.parametrize("radio", RADIOS)
def test_a_path_is_the_same_both_ways_and_under_every_selector(simulate, radio):
    def signals(parents, selector):
        topology = {"kind": "explicit", "parents": parents, "positions": [[0, 0], [30, 7]]}
        scenario = {"slots": 10, "topology": topology, "selector": selector}
        table = simulate(scenario | {"radio": {"kind": radio, **ECHOES}}).table("signals")
        return list(table["rx_dbm"])

    up = signals({1: 0}, "blind")
    assert len(set(up)) > 10
    assert up == signals({0: 1}, "tracker")


def test_an_interferers_path_fades_too(simulate):
    """The link is too strong to fade out, and Wi-Fi is about as strong within a channel."""
    scenario = LINK | {
        "slots": 800,
        "topology": {"kind": "line", "spacing": 10},
        "radio": {"kind": "spectrum", "multipath": True, "rician_k": 0, "delay_spread": 100},
        "interference": {"kind": "wifi", "position": [-10, 0], "phy_rate": 6, "load": "6 Mb/s"},
    }
    results = simulate(scenario)
    found = results.channels.set_index("channel")["link_pdr"].loc[16:19]
    dbm = results.table("signals").set_index("channel")["rx_dbm"].loc[16:19]
    # With a flat interferer the link's own signal would decide.
    flat = [chance_of(each - (20 - 77.5 - 9), 114) for each in dbm]
    assert np.abs(found - flat).max() > 0.5


def test_the_schedule_allows_for_shadowing_and_multipath(simulate):
    scenario = {"slots": 2000, "topology": {"nodes": 60, "area": 280}, "selector": "blind"}
    scenario["radio"] = {"kind": "distance", "multipath": True, "shadowing": 8}
    results = simulate(scenario | {"schedule": {"slotframe": 9}})
    weakest = results.table("signals").groupby("src")["rx_dbm"].min()
    pdr = results.links.set_index("src")["link_pdr"]
    assert (weakest > -91).sum() > 20
    assert pdr[weakest > -91].min() > 0.99


def test_a_learner_lifts_middling_links_without_any_interferer(tmp_path):
    runs = tschlab.run("multipath", tmp_path, plots=False).runs
    pdr = runs.groupby("selector")["link_pdr"].mean()
    assert pdr["blind"] == pytest.approx(0.5, abs=0.1)
    assert 0.85 < pdr["tracker"] <= pdr["oracle"]


@pytest.mark.parametrize(("metres", "exponent"), [(3000, 3.5), (50, 8), (100_000, 6)])
def test_fitted_loss_is_never_a_gain_and_still_covers_the_range(simulate, metres, exponent):
    topology = {"kind": "explicit", "parents": {1: 0, 2: 0}, "range": metres}
    scenario = {
        "slots": 100,
        "topology": topology | {"positions": [[0, 0], [1, 0], [metres, 0]]},
        "radio": {"kind": "spectrum", "exponent": exponent},
    }
    near, far = simulate(scenario).table("signals").groupby("src")["rx_dbm"].mean()
    assert far == pytest.approx(-92)
    assert near == pytest.approx(
        min(-92 + 20 * np.log10(metres), 10) if metres > 50 else -30.2, abs=0.01
    )
    warnings = " ".join(load_campaign({"scenario": scenario}).warnings)
    assert ("even in free space" in warnings) == (metres > 50)


@pytest.mark.parametrize(
    "kind", [{"kind": "ble", "rate": 200}, {"kind": "wifi"}, {"kind": "wifi", "model": "stack"}]
)
def test_an_interferer_at_a_nodes_own_place_is_as_one_beside_it(simulate, kind):
    scenario = LINK | {
        "slots": 600,
        "topology": {"kind": "line", "spacing": 3},
        "radio": "spectrum",
        "interference": kind | {"tx_power": -5},
    }
    sweep = {"radio.prune": [True, False], "interference.position": [[0, 0], [0, 0.001]]}
    pdr = simulate(scenario, sweep=sweep).runs["link_pdr"]
    assert pdr.min() > 0.8
    assert pdr.nunique() == 1


def test_pruning_changes_no_result_under_multipath(simulate):
    wifi = [{"kind": "wifi", "position": [100, y], "beacons": True} for y in (102, 110)]
    scenario = {"slots": 300, "radio": {"kind": "spectrum", **ECHOES}, "interference": wifi}
    links = simulate(scenario, sweep={"radio.prune": [True, False]}).links
    pruned, plain = (rows["par"].reset_index(drop=True) for _, rows in links.groupby("radio.prune"))
    pd.testing.assert_series_equal(pruned, plain)


def test_the_distance_radio_takes_slot_interferers(simulate):
    scenario = LINK | {"slots": 5000, "radio": "distance"}
    run = simulate(scenario | {"interference": {"kind": "stationary", "loss": 0.3}}).runs.iloc[0]
    assert run.link_pdr == pytest.approx(0.7, abs=0.03)


def test_options_of_multipath_need_it():
    scenario = {"radio": {"kind": "distance", "delay_spread": "0.02 us"}}
    assert "multipath: true" in " ".join(load_campaign({"scenario": scenario}).warnings)
