"""Who can reach whom in clean air, by the simulator's link budget and without a run."""

import json
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from tschlab.campaign.paths import as_mapping
from tschlab.campaign.space import Space
from tschlab.errors import InputError
from tschlab.native import native_file, simulator_environment, write_files
from tschlab_analysis.scenarios import as_list

_DRAWS = 8  # of shadowing and multipath
_GRADES = (0.5, 0.1, 0.01)  # of a path, by the share of frames that its weakest link carries
_UNREACHED = 1e4  # as the cost of a path
_BATTERY_RELAY = 1  # the further cost of a hop through a node that pays for it


@dataclass(frozen=True)
class LinkGraph:
    names: list[str]
    is_gateway: NDArray[np.bool_]
    is_leaf: NDArray[np.bool_]
    is_on_mains: NDArray[np.bool_]
    sends: NDArray[np.bool_]  # or gets packets
    near: NDArray[np.int64]  # of each link, in both directions
    far: NDArray[np.int64]
    chance: NDArray[np.float64]  # of a frame and its ACK, as a mean over the draws

    def find_costs(
        self, absent: Collection[str] = (), least_chance: float = 0.01
    ) -> NDArray[np.float64]:
        """Each node's way to a gateway: a hop costs 1 if it is sure, and far more if it is weak."""
        gone = set(absent)
        is_there = np.array([name not in gone for name in self.names])
        usable = is_there[self.near] & is_there[self.far] & ~self.is_leaf[self.near]
        usable &= self.chance >= least_chance
        costs = self.chance[usable] ** -3 + _BATTERY_RELAY * ~self.is_on_mains[self.near[usable]]
        links = csr_array((costs, (self.near[usable], self.far[usable])), [len(self.names)] * 2)
        gateways = np.flatnonzero(self.is_gateway & is_there)
        if not gateways.size:
            return np.full(len(self.names), _UNREACHED)
        paths: NDArray[np.float64] = dijkstra(links, indices=gateways, min_only=True)
        return np.minimum(paths, _UNREACHED)

    def find_unreached(self, absent: Collection[str] = (), least_chance: float = 0.01) -> set[str]:
        """The flows' ends that have no path of links which carry that share of their frames."""
        is_cut = (self.find_costs(absent, least_chance) >= _UNREACHED) & self.sends
        return {self.names[node] for node in np.flatnonzero(is_cut)} - set(absent)

    def find_dependants(self) -> dict[str, list[str]]:
        """By relay or gateway: who has no way round it that is about as sound as the best."""
        relays = [
            name for name, is_leaf in zip(self.names, self.is_leaf, strict=True) if not is_leaf
        ]
        found: dict[str, set[str]] = defaultdict(set)
        waiting = {self.names[node] for node in np.flatnonzero(self.sends)}
        for least_chance in _GRADES:
            reached = waiting - self.find_unreached((), least_chance)
            waiting -= reached
            for relay in relays if reached else ():
                found[relay] |= reached & self.find_unreached([relay], least_chance)
        return {relay: sorted(found[relay]) for relay in relays if found[relay]}


def _keep_ends(traffic: Any) -> list[dict[str, Any]]:
    """Flows between the same nodes, which fit any frame."""
    flows = [as_mapping(flow) or {} for flow in as_list(traffic)]
    return [
        {"kind": "periodic", "payload": "1"} | {k: flow[k] for k in ("sources", "to") if k in flow}
        for flow in [each for each in flows if each.get("kind") != "none"] or [{}]
    ]


def _ask_simulator(space: Space, written: dict[str, Any], seed: int) -> list[Any]:
    hopping = space.resolve(written).resolved["schedule"]["hopping"]
    # Under RPL a node may be out of reach, which is just what is to be found.
    bare: dict[str, Any] = {
        key: written[key] for key in ("topology", "nodes", "radio", "site") if key in written
    }
    bare |= {"routing": "rpl", "sync": "beacons", "selector": "blind"}
    bare["traffic"] = _keep_ends(written.get("traffic"))
    scenario = space.resolve(
        bare | {"schedule": {"kind": "minimal", "hopping": list(map(str, hopping))}}
    )
    answers = []
    with tempfile.TemporaryDirectory(prefix="tschlab-") as folder:
        write_files(Path(folder), {name: space.files.contents[name] for name in scenario.files})
        for draw in range(1, _DRAWS + 1):
            process = subprocess.run(
                [native_file("tsch-sim"), "--links", f"--RngSeed={seed}", f"--RngRun={draw}"],
                input=scenario.text,
                cwd=folder,
                env=simulator_environment(),
                capture_output=True,
                encoding="utf-8",
                check=False,
            )
            if process.returncode != 0:
                raise InputError(f"the links among the nodes are unknown: {process.stderr.strip()}")
            answers.append(json.loads(process.stdout))
    return answers


def read_link_graph(space: Space, written: dict[str, Any], seed: int) -> LinkGraph:
    answers = _ask_simulator(space, written, seed)
    nodes = answers[0]["nodes"]
    places = {name: place for place, name in enumerate(nodes["node"])}
    chances: dict[tuple[int, int], float] = defaultdict(float)
    for answer in answers:
        own = [places[name] for name in answer["nodes"]["node"]]
        for a, b, chance in zip(*answer.get("links", {}).values(), strict=True):
            chances[own[a], own[b]] += chance / _DRAWS
            chances[own[b], own[a]] += chance / _DRAWS
    roles = np.array(nodes["role"])
    near, far = np.array(list(chances), np.int64).reshape(-1, 2).T
    return LinkGraph(
        nodes["node"],
        roles == "gateway",
        roles == "leaf",
        np.array(nodes["mains"], bool),
        np.array(nodes["sends"], bool) & (roles != "gateway"),
        near,
        far,
        np.array(list(chances.values())),
    )
