"""The sets of added nodes that are worth a run."""

import logging

import numpy as np

from tschlab.campaign.space import Space, Spot
from tschlab.planning.link_graph import read_link_graph
from tschlab_analysis.wording import list_text

Placement = tuple[Spot, ...]

KEPT = 5  # sets of each size
_MOST_TRIED = 40  # spots of each kind that are added to a set: those that help most by themselves
_log = logging.getLogger("tschlab")


def shortlist(space: Space, seed: int) -> list[list[Placement]]:
    """For each count of relays and gateways, the fewest first, the sets with the best paths."""
    if not space.spots:
        return [[()]]
    graph = read_link_graph(space, space.write(None, space.spots), seed)
    names = {spot.name for spot in space.spots}
    if apart := sorted(names - {graph.names[node] for node in graph.near}):
        _log.warning("no node or spot can hear %s; check the places", list_text(apart))
    if beyond := sorted(graph.find_unreached()):
        _log.warning("even with a node at every spot, nothing reaches %s", list_text(beyond))
    costs: dict[Placement, float] = {}

    def cost_of(added: Placement) -> float:
        if added not in costs:
            paths = graph.find_costs(names - {spot.name for spot in added})[graph.sends]
            # By the root, so that one node out of reach does not hide all that others gain.
            costs[added] = round(float(np.sqrt(paths).sum()), 6)
        return costs[added]

    def extend(sets: list[Placement], is_gateway: bool) -> set[Placement]:
        spots = [spot for spot in space.spots if spot.is_gateway == is_gateway]

        def grow(added: Placement, among: list[Spot]) -> list[Placement]:
            taken = {spot.place for spot in added}
            grown = [(*added, spot) for spot in among if spot.place not in taken]
            return [tuple(sorted(each, key=lambda spot: spot.name)) for each in grown]

        if len(spots) > _MOST_TRIED and sets:
            best = sorted(grow(sets[0], spots), key=cost_of)[:_MOST_TRIED]
            spots = [spot for spot in spots if any(spot in added for added in best)]
        return {grown for added in sets for grown in grow(added, spots)}

    counts = [(r, g) for r in range(space.most(False) + 1) for g in range(space.most(True) + 1)]
    kept: dict[tuple[int, int], list[Placement]] = {(0, 0): [()]}
    for relays, gateways in sorted(counts[1:], key=lambda count: (sum(count), count[1])):
        sets = extend(kept.get((relays - 1, gateways), []), False)
        sets |= extend(kept.get((relays, gateways - 1), []), True)
        if ranked := sorted(sets, key=lambda each: (cost_of(each), [spot.name for spot in each])):
            kept[relays, gateways] = ranked[:KEPT]
    return list(kept.values())
