"""The stack's purpose: on good links at light load, each node joins and is reached both ways."""

import random

import pytest

NEEDS_STORING = [
    {"kind": "orchestra", "rule": "sender"},
    {"kind": "orchestra", "rule": "link"},
    {"kind": "alice"},
    {"kind": "ost"},
]
ANY_MODE = [{"kind": "minimal"}, {"kind": "orchestra", "rule": "receiver"}, {"kind": "msf"}]
STACKS = [(schedule, "storing") for schedule in ANY_MODE + NEEDS_STORING] + [
    (schedule, "non-storing") for schedule in ANY_MODE
]
PERIOD_S = 60
MEASURED_S = 3600  # two lifetimes of a route
FLOW = {"kind": "periodic", "period": PERIOD_S, "payload": 30, "direction": "round-trip"}


def draw_network(seed, schedule, mode):
    """A random connected graph, in which up to three nodes restart in the first 20 minutes."""
    draw = random.Random(seed)
    count = draw.randint(4, 14)
    links = {(draw.randrange(max(node - 4, 0), node), node) for node in range(1, count)}
    links |= {tuple(sorted(draw.sample(range(count), 2))) for _ in range(draw.randrange(count))}
    events = []
    for node in draw.sample(range(count), draw.randint(0, 3)):
        at = draw.randint(60, 1200)
        events += [
            {"at": at, "node": node, "action": "fail"},
            {"at": at + draw.choice([1, 20, 300]), "node": node, "action": "restart"},
        ]
    beacons = {"kind": "beacons", "start": draw.choice(["joined", "scanning"])}
    return {
        "topology": {"kind": "explicit", "links": sorted(map(list, links))},
        "radio": {"link_pdr": draw.choice([1, 1, 0.95])},
        "sync": draw.choice(["ideal", *[beacons | {"drift": ppm} for ppm in (10, 30, 30)]]),
        "routing": {"kind": "rpl", "mode": mode, "objective": draw.choice(["mrhof", "of0"])}
        | {"dio_redundancy": draw.choice([0, 0, 2])},
        "schedule": schedule | {"hopping": [15, 25, 26, 20]},
    } | ({"events": events} if events else {})


def mix(network, seed):
    """Adds a second gateway, leaves that hear two routers, and a flow between two sensors."""
    draw = random.Random(seed)
    links = network["topology"]["links"]
    count = max(map(max, links)) + 1
    leaves = range(count, count + draw.randint(1, 3))
    links += [[router, leaf] for leaf in leaves for router in draw.sample(range(count), 2)]
    second, *sensors = draw.sample(range(1, count), count - 1)
    source, target = draw.sample([*sensors, *leaves], 2)
    network["topology"]["gateway"] = [0, second]
    return network | {
        "nodes": [{"ids": [*leaves], "leaf": True}, {"ids": sensors[0], "mac": {"queue": 8}}],
        "traffic": [FLOW, FLOW | {"sources": [source], "to": target}],
    }


def campaign_of(schedule, mode, seeds):
    """Every other network also runs with mixed nodes."""
    scenario = {
        "warmup": "45 min",
        "slots": f"{MEASURED_S} s",
        "drain": "2 min",
        "mac": {"retries": 7},
        "selector": "blind",
        "traffic": FLOW,
    }
    variants = {f"seed {seed}": draw_network(seed, schedule, mode) for seed in seeds}
    variants |= {
        f"mixed {seed}": mix(draw_network(seed, schedule, mode), seed) for seed in seeds[::2]
    }
    return {"scenario": scenario, "variants": variants}


@pytest.mark.parametrize(
    ("number", "schedule", "mode"),
    [
        pytest.param(number, schedule, mode, id="-".join([*schedule.values(), mode]))
        for number, (schedule, mode) in enumerate(STACKS)
    ],
)
def test_every_node_joins_and_stays_reachable(simulate, number, schedule, mode):
    """A node may lose the packets of a move to another parent, and no more."""
    results = simulate(**campaign_of(schedule, mode, range(100 * number, 100 * number + 24)))
    nodes = results.node_flows
    assert (nodes["generated"] == MEASURED_S / PERIOD_S).all()
    assert list(nodes.query("delivered < generated - 2")["variant"]) == []
    assert list(results.timeline.query("joined_share < 1")["variant"]) == []
