"""The selectors that measure energy: hybrid with its probes, and tsch-cs."""

import pytest

from support import REFERENCE_LINK, problems_of, write_campaign
from tschlab.campaign.loader import load_campaign

LINK = REFERENCE_LINK | {
    "radio": {"ack_loss": 0.05},
    "mac": {"feedback": "in-band"},
    "slots": "2000 s",
    "selector": "hybrid",
}
SLOW, FAST = ({"kind": "markov", "transitions": speed} for speed in ("slow", "fast"))
ON_BATTERY = LINK | {
    "mac": {"feedback": "in-band", "retries": 7},
    "energy": {"kind": "cc2538", "battery": "2400 mAh"},
}
FOUR = [15, 25, 26, 20]
CS = {
    "topology": {"kind": "line", "nodes": 4},
    "schedule": {"kind": "orchestra", "hopping": FOUR},
    "sync": "beacons",
    "selector": "tsch-cs",
    "mac": {"retries": 7},
    "traffic": {"kind": "periodic", "period": 2, "jitter": 1},
}


def sparse(rate):
    return {"traffic": {"kind": "poisson", "rate": rate}}


def jamming(*channels, loss=0.8):
    return {
        "interference": {
            "kind": "stationary",
            "loss": [loss * (at in channels) for at in range(11, 27)],
        }
    }


def probes(results):
    return results.table("control").query("kind == 'probe'")["frames"]


def used(results):
    return set(results.channels.query("tx_attempts > 0")["channel"])


@pytest.mark.parametrize(
    ("interference", "pdr", "life"),
    [("none", 0.99, 0.85), ("stationary", 0.88, 1.8), (SLOW, 0.7, 1)],
)
def test_hybrid_pays_its_way(simulate, interference, pdr, life):
    scenario = ON_BATTERY | sparse(0.1) | {"interference": interference}
    means = simulate(scenario, 30, sweep={"selector": ["blind", "hybrid"]}).runs.groupby("selector")
    days = means["lifetime_days"].mean()
    assert means["link_pdr"].mean()["hybrid"] >= pdr
    assert days["hybrid"] >= life * days["blind"]


def test_urgency_trades_battery_for_delay(simulate):
    scenario = ON_BATTERY | sparse(0.1) | {"interference": SLOW}
    runs = simulate(scenario, 10, sweep={"selector.urgency": [0.1, 1, 4]}).runs
    means = runs.groupby("selector.urgency")[["delay_ms", "lifetime_days"]].mean()
    assert means["delay_ms"].is_monotonic_decreasing
    assert means["lifetime_days"][4] < 0.7 * means["lifetime_days"][1]


def test_bursts_do_not_unsettle_it(simulate):
    scenario = LINK | {"interference": "memory", "slots": "200 s"}
    runs = simulate(scenario, 10, sweep={"selector": ["aff-ots", "hybrid"]}).runs
    pdr = runs.groupby("selector")["link_pdr"].mean()
    assert pdr["hybrid"] > pdr["aff-ots"] - 0.01


@pytest.mark.parametrize("selector", ["aff-ots", "mabo", "sensing", "tracker", "oracle"])
@pytest.mark.parametrize("most", [0.5, 4])
def test_any_learner_gets_its_probes(simulate, selector, most):
    scenario = LINK | sparse(0.1) | {"selector": selector, "slots": "5000 s"}
    results = simulate(scenario | {"mac": LINK["mac"] | {"probes": most}})
    assert 0.8 * most < probes(results).iloc[0] / results.runs["generated"][0] <= 1.1 * most


def test_probes_help_a_rival_and_the_mac_limits_hybrids(simulate):
    scenario = LINK | sparse(0.1) | {"interference": SLOW}
    sweep = {"selector": [{"kind": "sensing", "keep": 1}, {"kind": "hybrid", "urgency": 9}]}
    runs = simulate(scenario, 8, sweep=sweep | {"mac.probes": [0, 3]}).runs
    for _, own in runs.groupby("selector"):
        sums = own.groupby("mac.probes")[["link_pdr", "control_frames", "tx_attempts"]].mean()
        assert sums["link_pdr"][3] > sums["link_pdr"][0] + 0.1
        assert sums["control_frames"][0] == 0 < sums["control_frames"][3]
        assert sums["control_frames"][3] < 3.3 * sums["tx_attempts"][3]


def test_in_moving_air_a_rivals_probes_keep_their_cap_and_delay_no_packet(simulate):
    scenario = ON_BATTERY | sparse(0.1) | {"interference": SLOW, "selector": "aff-ots"}
    runs = simulate(scenario, 10, sweep={"mac.probes": [0, 0.1, 2]}).runs
    means = runs.groupby("mac.probes")[["control_frames", "tx_attempts", "delay_ms"]].mean()
    assert (means["control_frames"] <= 1.2 * means.index * means["tx_attempts"]).all()
    assert means["delay_ms"].max() < 1.1 * means["delay_ms"][0]


def test_a_processor_that_could_not_keep_up_is_warned_of(simulate):
    star = {"topology": {"kind": "star", "nodes": 8}, "schedule": {"slotframe": 7}}
    results = simulate(star | {"selector": "aff-ots", "energy": "cc2538", "slots": "10 s"})
    received = results.runs["link_pdr"][0] * results.runs["tx_attempts"][0]
    share = results.nodes["arithmetic_share"][0]
    assert share == pytest.approx(received * 410_000 * 1.5 / 32e6 / 10, rel=0.01)
    assert results.runs["arithmetic_share"][0] == share == results.nodes["arithmetic_share"].max()
    assert "node 0 would need up to" in results.troubles[0]


def test_a_probe_between_a_frame_and_its_retry_makes_no_second_delivery(simulate):
    scenario = LINK | sparse(0.2) | {"radio": {"ack_loss": 0.6}, "drain": "1 min"}
    results = simulate(scenario | {"selector": "mabo", "mac": ON_BATTERY["mac"] | {"probes": 2}})
    assert results.runs["delivered"][0] == pytest.approx(results.runs["generated"][0], rel=0.01)
    assert results.runs["delivered"][0] <= results.runs["generated"][0]


@pytest.mark.parametrize(
    ("chip", "mhz", "current_ma"), [("cc2538", 32, 3.9), ("nrf52840", 64, 3.3)]
)
def test_the_arithmetic_is_charged_at_the_processors_current(simulate, chip, mhz, current_ma):
    scenario = LINK | sparse(0.5) | {"selector": "aff-ots", "radio": "collision", "slots": "200 s"}
    results = simulate(scenario | {"energy": chip}, sweep={"energy.cycles_per_instruction": [0, 2]})
    energy = results.nodes.pivot(index="node", columns="energy.cycles_per_instruction")["energy_mj"]
    instructions = (energy[2] - energy[0]) / 3 / current_ma * mhz * 1e6 / 2
    assert list(instructions / results.runs["tx_attempts"][0]) == pytest.approx(
        [410_000, 590 + 770]
    )


@pytest.mark.parametrize(
    ("change", "need"),
    [
        (
            {"mac": LINK["mac"] | {"probes": 1}, "selector": {"kind": "hybrid", "energy": False}},
            "energy: true",
        ),
        ({"mac": {"probes": 1}}, "feedback: in-band"),
        ({"mac": LINK["mac"] | {"probes": 1}, "selector": "blind"}, "a selector that learns"),
        (
            {"mac": LINK["mac"] | {"probes": 1}, "selector": {"kind": "hybrid", "probes": 3}},
            "mac.probes",
        ),
    ],
)
def test_probes_without_effect_are_warned_of(change, need):
    assert f"probes has no effect: it needs {need}" in " ".join(
        load_campaign({"scenario": LINK | change}).warnings
    )


@pytest.mark.parametrize(
    ("interference", "rate", "target"),
    [("stationary", 0.1, 0.85), (SLOW, 1, 0.78), (SLOW, 0.1, 0.65), (FAST, 1, 0.5)],
)
def test_hybrid_meets_its_targets_for_little_more_energy(simulate, interference, rate, target):
    scenario = LINK | sparse(rate) | {"interference": interference}
    means = simulate(scenario, 10, sweep={"selector": ["blind", "hybrid"]}).runs.groupby("selector")
    energy = means["energy_per_packet_mj"].mean()
    assert means["link_pdr"].mean()["hybrid"] > target
    assert energy["hybrid"] < 1.15 * energy["blind"]


def test_probes_follow_the_change_of_the_air_and_are_no_data(simulate):
    results = simulate(LINK | sparse(0.2), sweep={"interference": ["stationary", SLOW, FAST]})
    still, slow, fast = probes(results)
    assert 0 < 2 * still < slow < fast
    assert list(results.runs["control_frames"]) == [still, slow, fast]
    assert (results.runs["tx_attempts"] <= 4 * results.runs["generated"]).all()


def test_every_probe_and_measurement_is_charged_but_not_the_idle_listens_sample(simulate):
    scenario = LINK | sparse(0.2) | {"radio": "collision"}
    variants = {
        "blind": {"selector": "blind"},
        "listening": {"selector.samples": 0, "selector.probes": 0},
        "probing": {"selector": "aff-ots", "mac.probes": 2},
        "measuring": {"selector.samples": 1, "selector.probes": 0},
    }
    results = simulate(scenario, variants=variants)
    energy = results.nodes.groupby("variant")["energy_mj"].sum()
    extra_uc = (energy - energy["blind"]) / 3e-3
    assert extra_uc["listening"] == pytest.approx(0, abs=1e-3)
    assert probes(results).sum() > 500
    assert extra_uc["probing"] == pytest.approx(probes(results).sum() * (92.6 - 4.9 + 96.3 - 47.9))
    samples = extra_uc["measuring"] / ((47.9 - 4.9) * 320 / 2200)
    assert samples == pytest.approx(round(samples))
    assert 0 < samples < 0.2 * results.runs["generated"][0]  # the air is clean


def test_it_sees_a_jammer_without_a_measurement_or_a_lost_frame(simulate):
    """With ideal feedback an idle receiver listens on each channel in turn."""
    scenario = LINK | sparse(0.05) | jamming(*range(11, 26), loss=1)
    scenario |= {"mac": {}, "selector": {"kind": "hybrid", "samples": 0}, "warmup": "1 min"}
    assert simulate(scenario, 3).runs["link_pdr"].min() == 1


def test_a_dead_link_is_probed_ever_more_rarely(simulate):
    events = [{"at": "100 s", "node": 0, "action": "fail"}]
    scenario = LINK | sparse(0.01) | {"warmup": "100 s", "events": events}
    scenario |= {"selector": "aff-ots", "mac": LINK["mac"] | {"probes": 4}}
    scenario["traffic"] = {"kind": "periodic", "period": 10, "phase": 1, "stop": 100}
    assert 48 <= probes(simulate(scenario)).iloc[0] < 150


def test_it_leaves_a_quiet_channel_that_fades(simulate):
    """All channels are quiet, so only frames can tell them apart."""
    scenario = LINK | sparse(1) | {"slots": "300 s"}
    scenario |= {
        "topology": {"kind": "line", "spacing": 55},
        "radio": {"kind": "distance", "multipath": True},
    }
    pdr = (
        simulate(scenario, 20, sweep={"selector": ["sensing", "hybrid", "oracle"]})
        .runs.groupby("selector")["link_pdr"]
        .mean()
    )
    assert pdr["hybrid"] > pdr["oracle"] - 0.03
    assert pdr["hybrid"] > pdr["sensing"] + 0.1


@pytest.mark.parametrize("feedback", ["ideal", "in-band"])
@pytest.mark.parametrize("selector", ["tracker", "hybrid"])
def test_in_clean_air_a_learner_keeps_hopping(simulate, selector, feedback):
    scenario = {"topology": "line", "selector": selector, "mac": {"feedback": feedback}}
    frames = simulate(scenario).channels["tx_attempts"]
    assert frames.max() < 2 * 20000 / 16 and frames.min() > 0


def test_tsch_cs_swaps_one_busy_channel_a_minute_and_all_nodes_follow(simulate):
    scenario = CS | jamming(15, 20)
    early = simulate(scenario | {"slots": "29 s"})
    between = simulate(
        scenario
        | {
            "warmup": "31 s",
            "slots": "58 s",
            "traffic": {"kind": "periodic", "rate": 4, "sources": [1]},
        }
    )
    late = simulate(scenario | {"warmup": "10 min", "slots": "5 min"})
    assert used(early) == set(FOUR)
    assert len(used(between) - set(FOUR)) == 1
    assert len(used(late)) == 4 and used(late) & set(FOUR) == {25, 26}
    assert late.runs["delivered_share"][0] > 0.98


def test_tsch_cs_keeps_one_first_channel_on_which_nodes_can_join(simulate):
    events = [{"at": "10 min", "node": 3, "action": "restart"}]
    scenario = (
        CS | jamming(*FOUR, loss=0.5) | {"warmup": "40 min", "slots": "5 min", "events": events}
    )
    results = simulate(scenario)
    assert len(used(results) & set(FOUR)) == 1
    assert results.timeline["joined_share"].min() == 1


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"sync": "ideal"}, "set sync: beacons"),
        ({"schedule": "orchestra"}, "needs a short sequence"),
    ],
)
def test_tsch_cs_is_refused_where_it_could_do_nothing(tmp_path, change, cause):
    assert cause in problems_of(write_campaign(tmp_path / "a.yaml", scenario=CS | change))
