"""Which node is the gateway."""

from itertools import pairwise

import pytest

from support import DATA, problems_of
from tschlab.campaign.loader import load_campaign

EUI = "05-43-32-ff-03-d9-98-8"


def chain(*nodes, **more):
    links = [list(pair) for pair in pairwise(nodes)]
    return {"slots": 10, "topology": {"kind": "explicit", "links": links, **more}}


def root_of(results):
    return results.nodes.query("depth == 0")["node"].item()


def test_the_node_named_gateway_is_the_root(simulate):
    file = DATA / "sheets" / "wrong-gateway.csv"
    topology = {"kind": "explicit", "positions": file, "range": 15}
    links = simulate({"slots": 700, "topology": topology, "schedule": {"slotframe": 7}}).links
    parents = dict(zip(links["src"], links["dst"], strict=True))
    assert parents == {"Pump3": "Gateway", "Boiler": "Pump3"}


@pytest.mark.parametrize(
    ("nodes", "root", "reason"),
    [
        ([10, 9, 200], 9, "which has the lowest id"),
        ([f"{EUI}3", f"{EUI}1", f"{EUI}2"], f"{EUI}1", "which has the lowest id"),
        ([1, 2, "GW"], "GW", "going by its name"),
        (["Kitchen sink", "Main gateway", "Root cellar"], "Main gateway", "going by its name"),
        (["a", "border_router", "b"], "border_router", "going by its name"),
    ],
)
def test_the_choice_is_said(simulate, nodes, root, reason):
    notes = load_campaign({"scenario": chain(*nodes)}).notes
    assert notes == [f"the gateway is node {root}, {reason}"]
    assert root_of(simulate(chain(*nodes))) == root


@pytest.mark.parametrize(
    ("nodes", "advice"),
    [
        (["Pump 3", "Boiler"], "one of 'Boiler', 'Pump 3'"),
        ([0, 1, "Hub"], "one of '0', '1', 'Hub'"),
        (["Kitchen sink", "Boiler"], "one of 'Boiler', 'Kitchen sink'"),
        (["Gateway", "Gateway 2", "Pump"], "perhaps 'Gateway', 'Gateway 2', or a list of them"),
        (["Sensor near the gateway", "Hub"], "perhaps 'Sensor near the gateway'"),
    ],
)
def test_where_it_is_unclear_the_user_must_say(simulate, nodes, advice):
    assert problems_of({"scenario": chain(*nodes)}).endswith(
        f"topology.gateway: the nodes have names, so say which is the gateway: {advice}"
    )
    assert root_of(simulate(chain(*nodes, gateway=nodes[1]))) == str(nodes[1])


def test_parents_leave_no_doubt(simulate):
    topology = {"kind": "explicit", "parents": {"Gateway": "Hub", "Pump": "Hub"}}
    assert root_of(simulate({"slots": 10, "topology": topology})) == "Hub"


def test_numbers_keep_their_meaning_against_a_column_of_names(simulate, tmp_path):
    (tmp_path / "site.csv").write_text("node,x,y,name\n1,0,0,Pump\n2,5,5,Gateway")
    scenario = {"slots": 10, "topology": {"kind": "explicit", "positions": tmp_path / "site.csv"}}
    assert root_of(simulate(scenario)) == 1
    assert (
        "the gateway is node 1, which has the lowest id, though the sheet calls node 2 Gateway; "
        "set topology.gateway"
    ) in load_campaign({"scenario": scenario}).warnings
    scenario["topology"]["gateway"] = "Gateway"
    assert root_of(simulate(scenario)) == 2
    (tmp_path / "site.csv").write_text("node,x,y,room\n1,0,0,Pump\n2,5,5,Gateway")
    assert "that is the room of node '2', so write its id" in problems_of({"scenario": scenario})


def test_a_trace_with_names(simulate, tmp_path):
    def scenario(other):
        ends = ['"Pump 3, east"', other]
        rows = [f"2020-01-01T00:00:0{t},{a},{b},,1" for a, b in (ends, ends[::-1]) for t in (0, 9)]
        (tmp_path / "t.k7").write_text("\n".join(["datetime,src,dst,channel,pdr", *rows]))
        radio = {"kind": "trace", "file": tmp_path / "t.k7"}
        return {"slots": 100, "topology": "trace", "radio": radio}

    links = simulate(scenario("The border_router"))
    assert links.links[["src", "dst", "link_pdr"]].to_numpy().tolist() == [
        ["Pump 3, east", "The border_router", 1]
    ]
    assert "say which is the gateway" in problems_of({"scenario": scenario("Kühler")})
