"""Configurations of other simulators, written here after their manuals."""

import json
import random

import pytest
import yaml

import tschlab
from support import cli
from tschlab import limits
from tschlab.importing import translate

LINKS = [
    {"FROM_ID": a, "TO_ID": b, "LINK_QUALITY": 0.8} for a, b in [(1, 2), (2, 1), (2, 3), (3, 2)]
]
TSCH_SIM = {
    "SIMULATION_DURATION_SEC": 1500,
    "SIMULATION_NUM_RUNS": 2,
    "APP_WARMUP_PERIOD_SEC": 900,
    "SCHEDULING_ALGORITHM": "6tischMin",
    "TSCH_SCHEDULE_CONF_DEFAULT_LENGTH": 5,
    "MAC_HOPPING_SEQUENCE": "TSCH_HOPPING_SEQUENCE_2_2",
    "MAC_MAX_RETRIES": 5,
    "RPL_OBJECTIVE_FUNCTION": "OF0",
    "NODE_TYPES": [
        {"NAME": "hub", "START_ID": 1, "COUNT": 2},
        {
            "NAME": "meter",
            "COUNT": 1,
            "ROUTING_IS_LEAF": True,
            "APP_PACKETS": {"APP_PACKET_PERIOD_SEC": 6, "TO_ID": 1},
        },
    ],
    "CONNECTIONS": LINKS,
}
SIXTISCH = {
    "version": 0,
    "execution": {"numCPUs": 1, "numRuns": 2},
    "settings": {
        "combination": {"exec_numMotes": [3, 4]},
        "regular": {"exec_numSlotframesPerRun": 2000, "sf_class": "MSF", "app_pkPeriod": 10},
    },
}


def write(tmp_path, configuration):
    (file := tmp_path / "config.json").write_text(json.dumps(configuration))
    return file


def run(tmp_path, configuration):
    translation = translate(write(tmp_path, configuration), tmp_path)
    (campaign := tmp_path / "imported.yaml").write_text(translation.text())
    results = tschlab.run(campaign, tmp_path / "out", plots=False)
    assert not results.failures
    return translation, results


def test_tsch_sims_nodes_links_and_stack(tmp_path):
    translation, results = run(tmp_path, TSCH_SIM)
    assert not translation.differences()
    assert list(results.runs["generated"]) == [100, 100]
    assert list(results.nodes["role"][:3]) == ["gateway", "router", "leaf"]
    assert list(results.nodes["depth"][:3]) == [0, 1, 2]
    assert results.runs["link_pdr"].mean() == pytest.approx(0.8, abs=0.08)
    assert set(results.channels.query("tx_attempts > 0")["channel"]) == {20, 25}


@pytest.mark.parametrize(
    "keys",
    [
        {"POSITIONING_LAYOUT": "Mesh", "POSITIONING_NUM_DEGREES": 4},
        {"POSITIONING_LAYOUT": "Line", "SCHEDULING_ALGORITHM": "Orchestra"},
        {
            "SCHEDULING_ALGORITHM": "LeafAndForwarder",
            "ROUTING_ALGORITHM": "LeafAndForwarderRouting",
        },
    ],
)
def test_tsch_sims_layouts_and_schedules_deliver(tmp_path, keys):
    translation, results = run(tmp_path, keys | {"SIMULATION_DURATION_SEC": 1800})
    assert not translation.differences()
    assert (results.nodes["delivered"] > 0).sum() == 6
    assert results.runs["e2e_pdr"].item() > 0.95


def test_the_6tisch_simulators_combinations_become_variants(tmp_path):
    translation, results = run(tmp_path, SIXTISCH)
    assert not translation.dropped
    assert list(results.nodes.groupby("variant")["node"].nunique()) == [3, 4]
    assert results.runs["e2e_pdr"].min() > 0.95


def test_what_is_lost_is_said_and_no_script_is_run(tmp_path):
    (tmp_path / "script.js").write_text("require('fs').writeFileSync('ran', '')")
    lost = {"SIMULATION_SCRIPT_FILE": "script.js", "MAC_MAX_SUBSLOTS": 2, "NEW\nruns: 9": 1}
    file = write(tmp_path, TSCH_SIM | lost | {"APP_PACKET_SIZE": 200})
    process = cli("import", file, cwd=tmp_path)
    for said in (process.stdout, process.stderr):
        assert "dropped SIMULATION_SCRIPT_FILE" in said
        assert "dropped MAC_MAX_SUBSLOTS" in said
        assert "approximated APP_PACKET_SIZE" in said
    assert yaml.safe_load(process.stdout)["runs"] == 2
    assert sorted(each.name for each in tmp_path.iterdir()) == ["config.json", "script.js"]


@pytest.mark.parametrize(
    "settings",
    [
        {"app": "AppBurst", "app_burstTimestamp": 10, "app_burstNumPackets": 5},
        {"tsch_max_tx_retries": -1, "rpl_daoPeriod": 3600},
    ],
)
def test_the_6tisch_simulators_rarer_settings_deliver(tmp_path, settings):
    regular = SIXTISCH["settings"]["regular"] | settings | {"exec_numSlotframesPerRun": 4000}
    _, results = run(tmp_path, {"settings": {"regular": regular}})
    assert results.runs["delivered"].item() >= 15


def test_a_table_of_size_0_has_no_limit(tmp_path):
    tables = {"ROUTING_MAX_ROUTES": 0, "NET_MAX_NEIGHBORS": -1}
    assert "routing" not in translate(write(tmp_path, tables), tmp_path).scenario


def test_a_value_beyond_our_limits_is_named_at_once(tmp_path):
    process = cli("import", write(tmp_path, {"MAC_SLOT_DURATION_US": 5000, "MAC_MAX_RETRY": 1}))
    assert "needs an edit" in process.stderr and "mac.slot_length" in process.stderr
    assert "did you mean MAC_MAX_RETRIES" in process.stderr


def test_an_edited_campaign_is_not_overwritten(tmp_path):
    file, out = write(tmp_path, TSCH_SIM), tmp_path / "mine.yaml"
    cli("import", file, "--out", out)
    cli("import", file, "--out", out)
    out.write_text("runs: 3")
    assert "exists" in cli("import", file, "--out", out, status=2).stderr
    assert out.read_text() == "runs: 3"


@pytest.mark.parametrize(
    ("configuration", "cause"),
    [
        ([], "expected a configuration"),
        ({"SCHEDULING_ALGORITHM": "Orchestr"}, "Orchestra"),
        ({"MAC_MAX_RETRIES": "many"}, "MAC_MAX_RETRIES: expected a number"),
        ({"POSITIONING_NUM_NODES": 10**9}, f"limit of {limits.NODES:,}"),
        (TSCH_SIM | {"CONNECTIONS": [{"FROM_ID": 1, "TO_ID": 9}]}, "no node 9"),
        ({"settings": {"combination": {key: [1] * 10 for key in "abcd"}}}, "limit of 1,000"),
    ],
)
def test_a_fault_is_named(tmp_path, configuration, cause):
    with pytest.raises(tschlab.InputError, match=cause):
        translate(write(tmp_path, configuration), tmp_path)


def damage(value, draw):
    if isinstance(value, dict | list) and value and draw.random() < 0.85:
        key = draw.choice(list(value) if isinstance(value, dict) else range(len(value)))
        changed = value.copy()
        changed[key] = damage(value[key], draw)
        return changed
    return draw.choice([None, -1, 0, 0.5, 1e300, True, "", "x", [], [[]], {}, {"a": {}}])


@pytest.mark.parametrize("configuration", [TSCH_SIM, SIXTISCH])
def test_damage_gives_a_campaign_or_a_clear_error(tmp_path, configuration):
    draw, refused = random.Random(1), 0
    for _ in range(200):
        try:
            text = translate(write(tmp_path, damage(configuration, draw)), tmp_path).text()
            assert "scenario" in yaml.safe_load(text)
        except tschlab.InputError:
            refused += 1
    assert 50 < refused < 190
