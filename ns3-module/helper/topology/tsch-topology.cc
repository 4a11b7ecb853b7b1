// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-topology.h"

#include "ns3/tsch-config-error.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <numeric>
#include <queue>

namespace ns3::tsch
{

namespace
{

/// @return the cost of a link: its expected transmissions, and then its length
std::function<double(uint32_t, uint32_t)>
MakeLinkCost(const Network& network)
{
    std::map<std::pair<uint32_t, uint32_t>, double> pdrs;
    for (const auto& [a, b, pdr] : network.lossyLinks)
    {
        pdrs[std::minmax(a, b)] = std::max(pdr, 1e-4);
    }
    return [&network, pdrs](uint32_t node, uint32_t parent) {
        const auto lossy = pdrs.find(std::minmax(node, parent));
        const double metres =
            network.positions.empty()
                ? 0
                : CalculateDistance(network.positions[node], network.positions[parent]);
        // Each term is far smaller than the last, so that it only breaks ties.
        return (lossy == pdrs.end() ? 1 : std::pow(lossy->second, -2)) +
               1e-5 * std::pow(metres / (metres + Topology::DEFAULT_RANGE_M), 2) +
               (network.precedence.empty()
                    ? 0
                    : 1e-9 * network.precedence[parent] / network.precedence.size());
    };
}

} // namespace

NS_OBJECT_ENSURE_REGISTERED(Topology);

TypeId
Topology::GetTypeId()
{
    static TypeId tid = TypeId("ns3::tsch::Topology").SetParent<Object>().SetGroupName("Tsch");
    return tid;
}

int64_t
Topology::AssignStreams(int64_t stream)
{
    m_stream = stream;
    return 1;
}

void
Topology::SetRouted(bool isRouted)
{
    m_isRouted = isRouted;
}

std::vector<std::string>
Topology::NumberNodes(uint32_t count)
{
    std::vector<std::string> names;
    for (uint32_t node = 0; node < count; ++node)
    {
        names.push_back(std::to_string(node));
    }
    return names;
}

std::vector<uint32_t>
Topology::GrowTree(const Adjacency& links,
                   const std::function<double(uint32_t, uint32_t)>& cost,
                   uint32_t maxDegree)
{
    std::vector<uint32_t> parents(links.size(), NO_NODE);
    std::vector<uint32_t> degrees(links.size());
    using Offer = std::tuple<double, uint32_t, uint32_t>; // path cost, node, parent
    std::priority_queue<Offer, std::vector<Offer>, std::greater<>> offers;
    // The best offer to each node from a parent that cannot fill up. No dearer one can win.
    std::vector<double> safeCosts(links.size(), HUGE_VAL);
    auto makeOffers = [&](uint32_t parent, double pathCost) {
        const bool hasRoomForAll = links[parent].size() + degrees[parent] <= maxDegree;
        for (uint32_t node : links[parent])
        {
            if (node == GATEWAY || parents[node] != NO_NODE || pathCost > safeCosts[node])
            {
                continue;
            }
            if (const double total = pathCost + cost(node, parent); total <= safeCosts[node])
            {
                offers.emplace(total, node, parent);
                safeCosts[node] = hasRoomForAll ? total : safeCosts[node];
            }
        }
    };
    makeOffers(GATEWAY, 0);
    for (size_t left = links.size() - 1; left > 0 && !offers.empty();)
    {
        const auto [pathCost, node, parent] = offers.top();
        offers.pop();
        if (parents[node] == NO_NODE && degrees[parent] < maxDegree)
        {
            parents[node] = parent;
            ++degrees[parent];
            ++degrees[node];
            --left;
            makeOffers(node, pathCost);
        }
    }
    return parents;
}

void
Topology::ChooseTree(Network& network, uint32_t maxDegree, const std::string& advice) const
{
    if (m_isRouted)
    {
        network.parents = GrowTree(network.neighbors, MakeLinkCost(network), maxDegree);
        network.followsRadio = true;
    }
    else
    {
        DeriveTree(network, maxDegree, advice);
    }
}

void
Topology::DeriveTree(Network& network, uint32_t maxDegree, const std::string& advice)
{
    const auto cost = MakeLinkCost(network);
    network.parents = GrowTree(network.neighbors, cost, maxDegree);
    const auto stranded = std::find(network.parents.begin() + 1, network.parents.end(), NO_NODE);
    if (stranded == network.parents.end())
    {
        return;
    }
    const uint32_t node = stranded - network.parents.begin();
    if (GrowTree(network.neighbors, cost, MAX_NODES)[node] != NO_NODE)
    {
        throw ConfigError(
            "schedule.slotframe",
            "the way from node ",
            network.names[node],
            " leads through a node with more links than the slotframe has room for; lengthen it");
    }
    throw ConfigError("topology",
                      "node ",
                      network.names[node],
                      " has no path to the gateway; ",
                      advice);
}

void
Topology::SetPrecedence(Network& network,
                        const std::function<std::pair<double, double>(uint32_t)>& key)
{
    std::vector<uint32_t> nodes(network.GetSize());
    std::iota(nodes.begin(), nodes.end(), 0);
    std::ranges::sort(nodes, {}, [&](uint32_t node) {
        const std::string& name = network.names[node];
        return std::tuple(key(node), name.size(), std::string_view(name));
    });
    network.precedence.resize(nodes.size());
    for (uint32_t place = 0; place < nodes.size(); ++place)
    {
        network.precedence[nodes[place]] = place;
    }
}

void
Topology::FanOut(Network& network, double spacing)
{
    const std::vector<uint32_t> order = network.GetTopDownOrder(network.Rank({}));
    std::vector<double> leaves(network.GetSize());
    for (size_t i = order.size() - 1; i > 0; --i)
    {
        leaves[order[i]] = std::max(leaves[order[i]], 1.0);
        leaves[network.parents[order[i]]] += leaves[order[i]];
    }

    // Each subtree gets a sector as wide as its share of the leaves.
    std::vector<double> sectorStart(network.GetSize());
    network.positions.assign(network.GetSize(), {});
    for (size_t i = 1; i < order.size(); ++i)
    {
        const uint32_t node = order[i];
        const uint32_t parent = network.parents[node];
        sectorStart[node] = sectorStart[parent];
        sectorStart[parent] += leaves[node];
        const double angle =
            2 * std::numbers::pi * (sectorStart[node] + (leaves[node] - 1) / 2) / leaves[GATEWAY];
        network.positions[node] = network.positions[parent] +
                                  Vector(spacing * std::cos(angle), spacing * std::sin(angle), 0);
    }

    // Nodes that the tree lacks stand in a row below it.
    Vector place(0, std::ranges::min(network.positions, {}, &Vector::y).y - spacing, 0);
    for (uint32_t node = 1; node < network.GetSize(); ++node)
    {
        if (network.parents[node] == NO_NODE)
        {
            network.positions[node] = place;
            place.x += spacing;
        }
    }
}

void
Topology::CoverLinks(Network& network, double range)
{
    network.AddTreeLinks(network.neighbors);
    network.range = range;
    for (uint32_t node = 1; node < network.GetSize(); ++node)
    {
        if (const uint32_t parent = network.parents[node]; parent != NO_NODE)
        {
            network.range =
                std::max(network.range,
                         CalculateDistance(network.positions[node], network.positions[parent]));
        }
    }
}

} // namespace ns3::tsch
