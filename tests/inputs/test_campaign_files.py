"""Campaigns as people write them give the clean file's scenario, or a message."""

import json

import jsonschema
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

import tschlab
from support import ROOT, cli
from tschlab.campaign.catalog import BLOCKS, kinds
from tschlab.campaign.loader import load_campaign

CLEAN = """\
name: café  # été
scenario:
  slots: 20000
  traffic: {kind: poisson, load: 500000}
  mac: {feedback: in-band}
  selector: {kind: aff-ots, eta: 0.001}
sweep:
  radio.ack_loss: [0.05, 0.1]
"""


def load(tmp_path, data):
    path = tmp_path / "my résumé.yaml"
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    campaign = load_campaign(path)
    return campaign.name, [(point.values, point.scenario.text) for point in campaign.points]


def refusal(tmp_path, text):
    with pytest.raises(tschlab.InputError) as caught:
        load(tmp_path, text)
    return str(caught.value).replace(str(tmp_path / "my résumé.yaml"), "FILE")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, newline):
    assert load(tmp_path, CLEAN.replace("\n", newline).encode(encoding)) == load(tmp_path, CLEAN)


@pytest.mark.parametrize(
    ("clean", "written"),
    [
        ("20000", "20_000"),
        ("20000", "2e4"),
        ("20000", "'20000'"),
        ("20000", "200 s"),
        ("20000", "020000"),
        ("0.001", "1e-3"),
        ("0.05", "5%"),
        ("500000", "500kbps"),
        ("500000", "500 kb/s"),
        ("500000", "500 Kb/s"),
        ("500000", "0.5 Mbit/s"),
        ("aff-ots", "AFF-OTS"),
        ("aff-ots", "Aff_Ots"),
        ("poisson", "Poisson"),
        ("in-band", "In-Band"),
        ("  slots", "\xa0\xa0slots"),
        ("name:", "---\nname:"),
        ("{feedback: in-band}", "{<<: &a {feedback: in-band}, retries: ~}"),
    ],
)
def test_spellings(tmp_path, clean, written):
    assert load(tmp_path, CLEAN.replace(clean, written)) == load(tmp_path, CLEAN)


def test_a_code_page_is_refused_only_where_it_matters(tmp_path):
    assert "FILE:1: name: 'caf\ufffd' is not UTF-8" in refusal(tmp_path, CLEAN.encode("cp1252"))
    assert load(tmp_path, CLEAN.replace("café", "cafe").encode("cp1252"))[0] == "cafe"


def test_all_errors_come_at_once_with_line_key_and_advice(tmp_path):
    text = (
        "runs: many\nsead: 2\nscenario:\n  slots: 20,000\n  topology: {kind: "
        "rondom}\n  mac:\n    retries: -1\n    queue: 4\n    queue: 5\n"
        "  traffic: {kind: poisson, load: 5 kB/s}\nsweep:\n  selector:\n    - blind\n    - "
        "{kind: aff-ots, etta: 1}\nplots:\n  - {x: selector, y: pdr}\n"
    )
    expected = [
        "FILE:1: runs: expected a number, not 'many'",
        "FILE:2: sead: unknown key; did you mean seed?",
        "FILE:4: scenario.slots: '20,000' is ambiguous",
        "FILE:5: scenario.topology.kind: unknown topology 'rondom'; did you mean random?",
        "FILE:7: scenario.mac.retries: must be from 0 to 255, not -1",
        "FILE:9: scenario.mac.queue: duplicate key, first given on line 8",
        "FILE:10: scenario.traffic.load: '5 kB/s' could mean bytes or bits",
        "FILE:14: sweep.selector.1.etta: unknown key; did you mean eta?",
        "FILE:16: plots.0.y: unknown metric 'pdr'",
    ]
    lines = refusal(tmp_path, text).splitlines()
    assert [line[: len(start)] for line, start in zip(lines, expected, strict=True)] == expected


LINE = "topology: {kind: line, nodes: 4}, schedule: {kind: explicit, cells: "


@pytest.mark.parametrize(
    ("scenario", "cause"),
    [
        (
            LINE + "[{slot: 0, src: 1}, {slot: 0, src: 2}]}",
            "cells.1: node 1 has one radio but is in both cell 1 -> 0 in slot 0 and cell 2 -> 1",
        ),
        (
            LINE + "[{slot: 0, src: 1}, {slot: 0, src: 3}]}",
            "cell 3 -> 2 in slot 0 and cell 1 -> 0 in slot 0 interfere and share offset 0",
        ),
        (LINE + "[{slot: 0, src: 1}, {slot: 1, src: 3}]}", "node 2 is stranded"),
        (LINE + "[{slot: 8, src: 1}]}", "outside the slotframe"),
        (LINE + "[{slot: 0, src: 2, dst: 0}]}", "the parent of node 2 is node 1"),
        (LINE + "[{slot: 0, src: 9}]}", "has no node 9"),
        ("topology: {kind: star, nodes: 10}", "node 0 has 9 links and one radio"),
        ("topology: {kind: explicit, parents: {1: 0, 2: 3, 3: 2}}", "loop"),
        ("topology: {kind: explicit, parents: {1: 0, 2: 5}}", "nodes 0 and 5 both lack a parent"),
        ("topology: {nodes: 1000}", "found no layout"),
        ("topology: {nodes: 1000000}", "from 2 to 50_000"),
        ("topology: trace", "needs radio"),
        ("traffic: {payload: 101}, mac: {feedback: in-band}", "has room for 100"),
        ("traffic: {kind: poisson, rate: 1, load: 1kbps}", "rate or load"),
        ("traffic: {sources: [0]}", "is the gateway"),
        ("traffic: {rate: 1}", "an option of periodic and poisson, but the kind here is saturated"),
        ("interference: wifi", "needs radio: spectrum or distance"),
        ("interference: [none, ble, markov], radio: spectrum", "interference.2: a chance of loss"),
        ("selector: oracle, radio: spectrum", "oracle needs"),
        ("selector: oracle, interference: ble", "oracle needs"),
        ("selector: [blind, mabo]", "list them under sweep"),
        ("interference: {kind: wifi, load: 0.3}, radio: spectrum", "give a unit"),
        ("interference: {kind: stationary, loss: [0.1, 0.2]}", "one number or 16"),
        (
            "interference: {kind: markov, transitions: [[1, 1], [1, 0]], regimes: [{loss: 0}, "
            "{loss: 1}]}",
            "row 1 must be chances that sum to 1",
        ),
        (
            "interference: {kind: markov, regimes: [{loss: 0}, {loss: [1, 1]}]}",
            "regimes.1.loss: expected one number or 16",
        ),
        ("interference: {kind: stationary, table: nowhere.csv}", "nowhere.csv: cannot be read"),
        ("slots: .inf", "expected a number"),
        ("slots: 1e999", "too large"),
        ("slots: true", "expected a number"),
    ],
)
def test_meaningless_scenarios_are_refused(tmp_path, scenario, cause):
    message = refusal(tmp_path, f"runs: 1\nscenario: {{{scenario}}}\n")
    assert message.startswith("FILE:2: scenario.")
    assert cause in message


BOMB = "a0: &a0 [x, x]\n" + "".join(
    f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 12)
)
DEEP_ALIASES = "a0: &a0 [x]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}]\n" for n in range(1, 2000))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "expected a campaign"),
        ("- 1", "expected a campaign"),
        ("a:\n\tb: 1", "FILE:2: not valid YAML"),
        (b"PK\x03\x04\x00\x00junk" * 9, "not a text file"),
        ("name: !!python/object/apply:os.getcwd []", "tag"),
        ("name: ../up", "names a folder"),
        ("runs: 1\n---\nruns: 2", "several documents"),
        ("runs: &a [*a]", "no anchor before it"),
        (BOMB, "with aliases expanded"),
        (DEEP_ALIASES, "nested deeper"),
        ("a: " + "[" * 100, "nested deeper"),
        ("#" * 5 * 2**20, "limit of 4 MiB"),
        ("runs: 1e6\nsweep: {slots: [1, 2]}", "pass the limit"),
        ("sweep: {slots: {from: 1, to: 1e9}}", "limit of 100,000"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_files_that_are_no_campaign_or_pass_a_limit(tmp_path, text, cause):
    assert cause in refusal(tmp_path, text)


def test_bad_input_exits_2_and_writes_nothing(tmp_path):
    (tmp_path / "c.yaml").write_text("sweep: {topology: [line, {kind: star, nodes: 20}]}")
    for arguments in (
        ["run", "c.yaml"],
        ["check", "c.yaml"],
        ["run", "none.yaml"],
        ["run", "quickstart", "--jobs=0"],
        ["run", "quickstart", "--set=runs"],
        ["plot", "."],
        ["export", "none"],
    ):
        error = cli(*arguments, status=2, cwd=tmp_path).stderr
        assert "error: " in error and "Traceback" not in error
    assert [path.name for path in tmp_path.iterdir()] == ["c.yaml"]


JUNK = st.recursive(
    st.one_of(
        st.none(),
        st.booleans(),
        st.integers(-2, 30),
        st.floats(),
        st.sampled_from(["", "fast", "5 s", "a:b", "²", "x;y", "0\n1"]),
    ),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(
            st.sampled_from(["kind", "loss", "slot", "src", "from", "to", "1"]), inner, max_size=3
        )
    ),
    max_leaves=6,
)
OPTIONS = [
    (block, kind.name, option)
    for block in BLOCKS
    for kind in kinds(block).values()
    for option in [*kind.options, "kind", "label", "regimes", "class"]
]


@settings(max_examples=400)
@given(
    st.sampled_from(OPTIONS),
    JUNK,
    st.sampled_from(["scenario", "sweep", "set", "top"]),
    st.sampled_from(["plots", "until", "sweep", "variants", "scenario"]),
)
def test_any_value_is_taken_or_refused_with_a_message(place, junk, how, top):
    block, kind, option = place
    campaign = {"scenario": {block: {"kind": kind} if kind else {}}}
    if how == "scenario":
        campaign["scenario"][block][option] = junk
    elif how != "set":
        campaign |= {"sweep": {f"{block}.{option}": junk}} if how == "sweep" else {top: junk}
    try:
        assert load_campaign(campaign, [(f"{block}.{option}", junk)] * (how == "set")).points
    except tschlab.InputError as error:
        assert all(problem.key or problem.file for problem in error.problems)


def test_the_schema_takes_the_shipped_campaigns_and_refuses_slips():
    validator = jsonschema.Draft202012Validator(json.loads(cli("schema").stdout))
    validator.check_schema(validator.schema)
    for path in ROOT.glob("scenarios/**/*.yaml"):
        validator.validate(yaml.safe_load(path.read_text()))
    for scenario in (
        {"selector": "blnid"},
        {"topology": {"kind": "line", "area": 5}},
        {"mac": {"retries": -1}},
    ):
        assert not validator.is_valid({"scenario": scenario})


def test_list_shows_the_defaults_of_the_interface():
    words = " ".join(cli("list").stdout.split())
    for part in (
        "runs: 10",
        "slots: 20000",
        "nodes: 30",
        "slotframe: 8",
        "retries: 3",
        "queue: 16",
        "dwell: 500",
        "transitions: slow",
        "aff-ots (default) eta: 0.001",
        "paper/table07",
    ):
        assert part in words


def test_list_takes_a_block_a_kind_or_both():
    def headings(*names):
        lines = cli("list", *names).stdout.splitlines()
        return [line.strip() for line in lines if line and ":" not in line]

    assert headings("routing") == ["routing", "static (default)", "rpl", "time-source"]
    assert headings("Explicit") == ["topology", "explicit", "schedule", "explicit"]
    assert (
        headings("schedule", "explicit")
        == headings("schedule.explicit")
        == ["schedule", "explicit"]
    )
    assert "orchestra" in cli("list", "orchestar", status=2).stderr
    assert "one of its kinds" in cli("list", "radio", "msf", status=2).stderr
