// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-first-tree.h"

#include "ns3/tsch-config-error.h"
#include "ns3/tsch-decibels.h"
#include "ns3/tsch-link-budget.h"
#include "ns3/tsch-topology.h"

#include <algorithm>

namespace ns3::tsch
{

namespace detail
{

namespace
{

bool
IsWhole(const Network& network)
{
    return std::ranges::count(network.parents, NO_NODE) == network.gateways;
}

/// @return whether a link of a derived tree fails only because of its nodes' own radios
bool
IsBrokenByOwnRadios(const Network& network, const LinkBudget* budget)
{
    if (!network.hasDerivedTree || !budget || !budget->HasUnequalRadios() || !budget->KnowsGains())
    {
        return false;
    }
    auto isBroken = [&](uint32_t from, uint32_t to) {
        const double marginDb =
            budget->GetMarginDb(from, to, network.positions[from], network.positions[to]);
        return marginDb < 0 && marginDb >= budget->GetAdvantageDb(from, to);
    };
    return std::ranges::any_of(network.GetSensors(), [&](uint32_t node) {
        const uint32_t parent = network.parents[node];
        return parent != NO_NODE && (isBroken(node, parent) || isBroken(parent, node));
    });
}

std::vector<uint32_t>
FollowSignals(const Network& network,
              const LinkBudget& budget,
              const Adjacency& heard,
              uint32_t maxDegree)
{
    constexpr double FAINT_DB = 3;     // below the sensitivity, where hardly a frame arrives
    constexpr double WEAK_HOPS = 1000; // so that a weak link is the last resort
    auto getMarginDb = [&](uint32_t a, uint32_t b) {
        return std::min(budget.GetMarginDb(a, b, network.positions[a], network.positions[b]),
                        budget.GetMarginDb(b, a, network.positions[a], network.positions[b]));
    };
    bool holds = IsWhole(network);
    for (uint32_t node = network.gateways; holds && node < network.GetSize(); ++node)
    {
        holds = getMarginDb(node, network.parents[node]) >= 0;
    }
    if (holds)
    {
        return network.parents;
    }
    Adjacency links(heard.size());
    for (uint32_t a = 0; a < heard.size(); ++a)
    {
        for (uint32_t b : heard[a])
        {
            if (a < b && getMarginDb(a, b) >= -FAINT_DB)
            {
                links[a].push_back(b);
                links[b].push_back(a);
            }
        }
    }
    return Topology::GrowTrees(
        network,
        links,
        [&](uint32_t node, uint32_t parent) {
            const double marginDb = getMarginDb(node, parent);
            // Among paths of equally many hops, the strongest.
            return (marginDb < 0 ? WEAK_HOPS : 1) + 1e-5 * FromDb(-marginDb);
        },
        maxDegree);
}

bool
IsOnSite(const Network& network, const LinkBudget* budget)
{
    return network.hasDerivedTree && budget && budget->GetPremises();
}

/// @return the tree of fewest expected transmissions, in which a poor link is the last resort
std::vector<uint32_t>
FollowDelivery(const Network& network,
               const LinkBudget& budget,
               const Adjacency& heard,
               ChannelSet channels,
               uint32_t maxDegree)
{
    constexpr double LEAST_ROUND_TRIP =
        0.01; // the chance of a frame and its ACK, for a link to count
    Adjacency links(heard.size());
    std::unordered_map<uint32_t, double> costs; // by both ends
    for (uint32_t a = 0; a < heard.size(); ++a)
    {
        for (uint32_t b : heard[a])
        {
            const Vector& here = network.positions[a];
            const Vector& there = network.positions[b];
            const double chance = a < b ? budget.GetDelivery(a, b, here, there, channels) *
                                              budget.GetDelivery(b, a, there, here, channels)
                                        : 0;
            if (chance >= LEAST_ROUND_TRIP)
            {
                links[a].push_back(b);
                links[b].push_back(a);
                // Squared, since a link that is dead on some channels loses packets as well as
                // time.
                costs[a << 16 | b] = costs[b << 16 | a] =
                    1 / (chance * chance) +
                    1e-5 * FromDb(-std::min(budget.GetMarginDb(a, b, here, there),
                                            budget.GetMarginDb(b, a, there, here)));
            }
        }
    }
    return Topology::GrowTrees(
        network,
        links,
        [&](uint32_t a, uint32_t b) { return costs.at(a << 16 | b); },
        maxDegree);
}

void
WarnOfUnreached(Network& network)
{
    constexpr uint32_t MOST_NAMED = 10;
    std::string names;
    uint32_t count = 0;
    for (uint32_t node = network.gateways; node < network.GetSize(); ++node)
    {
        if (network.parents[node] == NO_NODE && ++count <= MOST_NAMED)
        {
            const std::string& name = network.names[node];
            const char* quote = name.find(',') == std::string::npos ? "" : "'";
            names += Concat(count > 1 ? ", " : "", quote, name, quote);
        }
    }
    if (count > 0)
    {
        network.warnings.push_back(
            Concat(count > 1 ? "nodes " : "node ",
                   names,
                   count > MOST_NAMED ? Concat(" and ", count - MOST_NAMED, " more") : "",
                   count > 1 ? " are" : " is",
                   " unreachable as run 1 starts: no chain of links leads to the gateway"));
    }
}

} // namespace

void
AvoidLeaves(Network& network, bool isRouted)
{
    const auto child = std::ranges::find_if(network.parents, [&](uint32_t parent) {
        return parent != NO_NODE && !network.MayRelay(parent);
    });
    if (child == network.parents.end())
    {
        return;
    }
    if (!isRouted)
    {
        throw ConfigError("nodes",
                          "node ",
                          network.names[*child],
                          " is the parent of node ",
                          network.names[child - network.parents.begin()],
                          ", and a leaf never relays; change the tree, or set routing: rpl");
    }
    network.parents = Topology::GrowTrees(
        network,
        network.neighbors,
        [](uint32_t, uint32_t) { return 1.0; },
        MAX_NODES);
    network.followsRadio = true;
}

void
FitFirstTree(Network& network, Medium& medium, const Adjacency& reach, ChannelSet channels)
{
    const LinkBudget* budget = medium.GetLinkBudget();
    const Adjacency* audience = medium.GetAudience();
    network.followsRadio |= IsBrokenByOwnRadios(network, budget);
    if (IsOnSite(network, budget))
    {
        network.parents = FollowDelivery(network, *budget, *audience, channels, MAX_NODES);
    }
    else if (network.followsRadio && budget && budget->KnowsGains())
    {
        network.parents = FollowSignals(network, *budget, audience ? *audience : reach, MAX_NODES);
    }
    else if (!budget && !IsWhole(network) && reach != network.neighbors)
    {
        network.parents =
            Topology::GrowTrees(network, reach, [](uint32_t, uint32_t) { return 1.0; }, MAX_NODES);
    }
    // How far a user's own loss models carry cannot be known.
    if (!budget || budget->KnowsGains())
    {
        WarnOfUnreached(network);
    }
    medium.ChangeTree(network.parents);
}

bool
FitFixedTree(Network& network, const Medium& medium, ChannelSet channels, uint32_t maxDegree)
{
    const LinkBudget* budget = medium.GetLinkBudget();
    if (IsOnSite(network, budget))
    {
        network.parents =
            FollowDelivery(network, *budget, *medium.GetAudience(), channels, maxDegree);
        const auto stranded =
            std::find(network.parents.begin() + network.gateways, network.parents.end(), NO_NODE);
        if (stranded == network.parents.end())
        {
            return true;
        }
        const uint32_t node = stranded - network.parents.begin();
        if (FollowDelivery(network, *budget, *medium.GetAudience(), channels, MAX_NODES)[node] !=
            NO_NODE)
        {
            throw ConfigError("schedule.slotframe",
                              "the way from node ",
                              network.names[node],
                              " leads through a node with more links than the slotframe has room "
                              "for; lengthen it");
        }
        throw ConfigError("site",
                          "no chain of links leads from node ",
                          network.names[node],
                          " to a gateway; add a relay or raise the power, or set routing: rpl to "
                          "run without that node");
    }
    if (!IsBrokenByOwnRadios(network, budget))
    {
        return false;
    }
    network.warnings.push_back("with some nodes' own power, gain or chip, a link of the tree by "
                               "topology.range would fail; so the whole tree follows the signals "
                               "instead, and differs from that of equal nodes");
    std::vector<uint32_t> parents =
        FollowSignals(network, *budget, *medium.GetAudience(), maxDegree);
    // A node that no link reaches keeps its place, and the medium warns of it.
    for (uint32_t node = network.gateways; node < parents.size(); ++node)
    {
        parents[node] = parents[node] == NO_NODE ? network.parents[node] : parents[node];
    }
    return std::exchange(network.parents, parents) != parents;
}

} // namespace detail

} // namespace ns3::tsch
