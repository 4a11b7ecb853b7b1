"""The fit to surveys that were made up here, from known parameters."""

import itertools

import numpy as np
import pandas as pd
import pytest

from support import problems_of
from tschlab.campaign.loader import load_campaign
from tschlab.surveying.multipath import describe_echoes

RADIO = {"kind": "distance", "tx_power": 0}
WALLS = [{"from": [x, -1], "to": [x, 99], "material": "brick"} for x in (20, 40)]


def make_survey(tmp_path, nodes=40, exponent=3.5, shadowing=5, wall=0, channels=(None,), seed=1):
    """Links end at -92 dBm, and each channel has a gain of its own."""
    draw = np.random.default_rng(seed)
    places, rows = draw.uniform(0, 60, (nodes, 2)).round(2), []
    for a, b in itertools.combinations(range(nodes), 2):
        walls = abs(places[a, 0] // 20 - places[b, 0] // 20)
        metres = max(np.linalg.norm(places[a] - places[b]), 1)
        dbm = -45 - 10 * exponent * np.log10(metres) - wall * walls + draw.normal(0, shadowing)
        for channel in channels:
            if (own := round(dbm + draw.normal(0, 3) * bool(channel), 1)) > -92:
                rows += [(a, b, channel, own), (b, a, channel, own)]
    table = pd.DataFrame(rows, columns=["src", "dst", "channel", "rssi"])
    table.to_csv(tmp_path / "survey.csv", index=False)
    topology = {"kind": "explicit", "positions": places.tolist()}
    scenario = {"topology": topology, "radio": RADIO, "routing": "rpl", "schedule": "minimal"}
    return scenario | {"selector": "blind", "site": {"survey": tmp_path / "survey.csv"}}, table


def fitted(scenario):
    campaign = load_campaign({"scenario": scenario})
    return campaign.points[0].scenario.resolved["radio"], campaign


def test_silent_pairs_count_as_censored(tmp_path):
    radios = []
    for seed in range(8):
        scenario, table = make_survey(tmp_path, nodes=60, seed=seed)
        radio, campaign = fitted(scenario)
        radios.append(radio)
    assert len(table) < 0.4 * 60 * 59
    radio = pd.DataFrame(radios).mean(numeric_only=True)
    assert radio["exponent"] == pytest.approx(3.5, abs=0.12)
    assert radio["reference_loss"] == pytest.approx(45, abs=1.5)
    assert radio["shadowing"] == pytest.approx(5, abs=0.3)
    assert radio["sensitivity"] == pytest.approx(-92 + 2, abs=0.5)
    assert "left out of the fit" in str(campaign.notes) and "follow those" not in str(
        campaign.notes
    )
    # A fit to the heard pairs alone has only the lucky ones among the far.
    scenario["site"]["survey_unlisted"] = "untried"
    assert fitted(scenario)[0]["exponent"] < 2.9


def test_the_loss_of_walls_is_fitted_unless_it_is_given(tmp_path):
    scenario, _ = make_survey(tmp_path, nodes=60, exponent=2.5, shadowing=3, wall=11)
    scenario["site"]["walls"] = WALLS
    radio, campaign = fitted(scenario)
    assert radio["exponent"] == pytest.approx(2.5, abs=0.15)
    note = next(note for note in campaign.notes if "brick" in note)
    assert float(note.split("brick ")[1].split()[0]) == pytest.approx(11, abs=0.7)
    scenario["site"]["walls"] = [each | {"material": None, "loss": 11} for each in WALLS]
    radio, campaign = fitted(scenario | {"radio": RADIO | {"exponent": 2.5}})
    assert radio["reference_loss"] == pytest.approx(45, abs=0.5)
    assert "fitted the loss" not in str(campaign.notes)


@pytest.mark.parametrize("radio", ["distance", "spectrum"])
def test_a_measured_pair_keeps_its_gain_on_each_channel(simulate, tmp_path, radio):
    scenario, table = make_survey(tmp_path, nodes=20, exponent=2.5, channels=range(11, 27))
    scenario["site"]["survey_power"] = 0
    scenario |= {"radio": {"kind": radio, "tx_power": 4}, "slots": 1}
    results = simulate(scenario)
    both = results.table("signals").merge(table, on=["src", "dst", "channel"])
    assert len(both) > 15 * 16
    assert list(both["rx_dbm"]) == pytest.approx(list(both["rssi"] + 4), abs=0.02)


@pytest.mark.parametrize("radio", ["distance", "spectrum"])
def test_frames_arrive_on_the_channels_that_were_heard(simulate, tmp_path, radio):
    scenario, table = make_survey(tmp_path, nodes=20, channels=range(11, 27))
    table = table[table["src"] + table["dst"] != 1]
    odd = [(a, 1 - a, channel, -60) for a in (0, 1) for channel in range(11, 27, 2)]
    pd.concat([table, pd.DataFrame(odd, columns=table.columns)]).to_csv(
        tmp_path / "survey.csv", index=False
    )
    places = scenario["topology"]["positions"]
    pair = {"topology": {"kind": "explicit", "positions": places[:2]}, "slots": 2000}
    pair |= {"site": scenario["site"] | {"survey_positions": places}, "selector": "blind"}
    channels = simulate(
        pair | {"radio": RADIO | {"kind": radio}, "schedule": {"slotframe": 3}}
    ).channels
    assert list(channels["link_pdr"]) == pytest.approx([1, 0] * 8, abs=0.02)


def test_the_receiver_is_fitted_to_delivery_by_power(simulate, tmp_path):
    """The survey's deliveries come from the simulator's own receiver, at -97 dBm."""
    scenario, table = make_survey(tmp_path, nodes=30, exponent=3)
    table["rssi"] -= 10
    levels = range(-102, -90)
    probe = {"topology": {"kind": "line", "nodes": 2, "spacing": 1}, "selector": "blind"}
    probe |= {"radio": {"kind": "distance", "sensitivity": -97, "tx_power": 0, "link_pdr": 0.9}}
    probe |= {"traffic": {"kind": "saturated", "payload": 86}, "slots": 4000}
    sweep = {"radio.reference_loss": [-dbm for dbm in levels]}
    curve = simulate(probe, sweep=sweep).runs["link_pdr"]
    table["pdr"] = np.interp(table["rssi"].round(), levels, curve)
    table.assign(rssi=table["rssi"].round()).to_csv(tmp_path / "survey.csv", index=False)
    radio, _ = fitted(scenario)
    assert radio["sensitivity"] == pytest.approx(-97, abs=0.4)
    assert radio["link_pdr"] == pytest.approx(0.9, abs=0.01)


def test_the_fit_knows_what_the_simulators_multipath_does(simulate):
    radio = RADIO | {"reference_loss": 40, "multipath": True, "rician_k": 2, "delay_spread": 12}
    star = {"topology": {"kind": "star", "nodes": 3000, "spacing": 1}, "slots": 1, "radio": radio}
    signals = simulate(star | {"schedule": "minimal", "selector": "blind"}).table("signals")
    gains, echoes = (
        signals.pivot(index="src", columns="channel", values="rx_dbm") + 40,
        describe_echoes(2, 12),
    )
    found = gains.mean(axis=None), gains.mean(axis=1).std(), gains.var(axis=1, ddof=0).mean() ** 0.5
    assert found == pytest.approx((echoes.mean, echoes.between, echoes.within), abs=0.25)


def test_a_nodes_share_of_the_shadowing_is_common_to_its_links(simulate):
    radio = RADIO | {"reference_loss": 40, "shadowing": 6, "node_share": 0.8}
    star = {"topology": {"kind": "star", "nodes": 60, "spacing": 1}, "slots": 1, "radio": radio}
    runs = [
        simulate(star | {"schedule": "minimal", "selector": "blind"}, seed=s) for s in (1, 2, 3, 4)
    ]
    within = np.mean(
        [each.table("signals").query("channel == 11")["rx_dbm"].var() for each in runs]
    )
    assert within == pytest.approx(36 * (1 - 0.8 / 2), rel=0.25)  # the gateway's part is the same


def test_paths_near_surveyed_ones_follow_them(simulate, tmp_path):
    """All links of the western half are 20 dB weaker, which the survey's nodes show."""
    scenario, table = make_survey(tmp_path, nodes=50, exponent=2, shadowing=1)
    places = np.array(scenario["topology"]["positions"])
    table["rssi"] -= 10 * (places[table[["src", "dst"]].to_numpy(), 0] < 30).sum(axis=1)
    table.to_csv(tmp_path / "survey.csv", index=False)
    scenario["site"]["survey_positions"] = places.tolist()
    dbm = []
    for x in (12, 48):
        topology = {"kind": "explicit", "parents": {1: 0}, "positions": [[x, 25], [x, 35]]}
        dbm.append(
            simulate(scenario | {"topology": topology, "slots": 1}).table("signals")["rx_dbm"][0]
        )
    assert dbm == pytest.approx([-85, -65], abs=5)


def test_a_small_survey_is_refused_or_warned_of(tmp_path):
    assert "a fit needs 10" in problems_of(
        {"scenario": make_survey(tmp_path, nodes=4, exponent=2)[0]}
    )
    assert "too small to trust" in str(
        fitted(make_survey(tmp_path, nodes=7, exponent=2)[0])[1].warnings
    )


def test_a_swept_power_does_not_move_the_survey(tmp_path):
    campaign = {"scenario": make_survey(tmp_path)[0], "sweep": {"radio.tx_power": [0, 8]}}
    assert "give survey_power" in problems_of(campaign)


def test_a_surveyed_node_needs_a_position(tmp_path):
    scenario, _ = make_survey(tmp_path)
    scenario["topology"]["positions"].pop()
    assert "node 39 has no position" in problems_of({"scenario": scenario})


def test_one_row_for_each_pair_stands_for_both_ways(tmp_path):
    scenario, table = make_survey(tmp_path)
    both = fitted(scenario)[0]
    table[table["src"] < table["dst"]].to_csv(tmp_path / "survey.csv", index=False)
    once = fitted(scenario)[0]
    for name in ("exponent", "reference_loss", "shadowing"):
        assert once[name] == pytest.approx(both[name], rel=0.03)


def test_a_survey_from_the_gateway_alone_says_nothing_of_other_pairs(tmp_path):
    scenario, table = make_survey(tmp_path, nodes=60, exponent=2.2, shadowing=1)
    table[table["src"] * table["dst"] == 0].to_csv(tmp_path / "survey.csv", index=False)
    assert fitted(scenario)[0]["exponent"] == pytest.approx(2.2, abs=0.2)


def test_a_node_that_was_moved_or_has_no_row_is_named(tmp_path):
    scenario, table = make_survey(tmp_path, nodes=30, exponent=2.5, shadowing=3)
    assert "off the fit" not in str(fitted(scenario)[1].warnings)
    places = scenario["topology"]["positions"]
    moved = [*places[:7], [900, 0], *places[8:]]
    sweep = {"topology.positions": [places, moved]}
    assert "give survey_positions" in problems_of({"scenario": scenario, "sweep": sweep})
    elsewhere = scenario | {"topology": {"kind": "explicit", "positions": moved}}
    assert "the links of 7 are" in str(fitted(elsewhere)[1].warnings)
    table.query("src != 7 and dst != 7").to_csv(tmp_path / "survey.csv", index=False)
    assert "no row has 7," in str(fitted(scenario)[1].warnings)


def test_what_a_survey_cannot_tell_is_refused(tmp_path):
    scenario, table = make_survey(tmp_path)
    sweep = {"radio.chip": ["cc2538", "efr32mg21"]}
    assert "give radio.sensitivity" in problems_of({"scenario": scenario, "sweep": sweep})
    table.assign(rssi=table["rssi"].where(table["src"] > 0, 0)).to_csv(
        tmp_path / "survey.csv", index=False
    )
    assert "an RSSI of 0 is no reading" in problems_of({"scenario": scenario})


def test_a_fixed_tree_avoids_a_link_that_is_silent_on_the_channels_in_use(simulate, tmp_path):
    scenario, table = make_survey(tmp_path, nodes=12, exponent=2, channels=range(11, 27))
    is_cut = (table["src"] + table["dst"] == 1) & (table["channel"] == 26)
    table[~is_cut].to_csv(tmp_path / "survey.csv", index=False)
    scenario |= {"routing": "static", "schedule": {"kind": "minimal", "hopping": [26]}}
    scenario["radio"] = RADIO | {"sensitivity": -92}
    nodes = simulate(scenario | {"slots": 1}).nodes
    assert nodes.set_index("node")["depth"][1] == 2
