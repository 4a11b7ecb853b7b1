// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-topology.h"

#include "ns3/string.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-numbers.h"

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
    return [&network, pdrs = network.GetListedPdrs()](uint32_t node, uint32_t parent) {
        auto getPdr = [&](uint32_t from, uint32_t to) {
            const auto listed = pdrs.find({from, to});
            return listed == pdrs.end() ? 1 : std::max(listed->second, 1e-4);
        };
        const double there = getPdr(node, parent);
        const double back = getPdr(parent, node);
        const double metres =
            network.positions.empty()
                ? 0
                : CalculateDistance(network.positions[node], network.positions[parent]);
        // Each term is far smaller than the last, so that it only breaks ties.
        return 1 / (there * back) +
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

TypeId
Topology::AddGateway(TypeId tid, const std::string& help)
{
    return tid.AddAttribute("Gateway",
                            help,
                            StringValue(""),
                            MakeStringAccessor(&Topology::m_gateways),
                            MakeStringChecker());
}

void
Topology::SetMedium(Ptr<const Medium> medium)
{
    m_medium = medium;
}

void
Topology::SetProfiler(std::function<void(Network&)> profiler)
{
    m_profiler = std::move(profiler);
}

void
Topology::AssignRoles(Network& network) const
{
    if (!m_gateways.empty())
    {
        network.SetGateways(network.FindAll(SplitNames(m_gateways), "topology.gateway"));
    }
    AssignProfiles(network);
}

void
Topology::AssignProfiles(Network& network) const
{
    if (!network.profiles.empty())
    {
        return;
    }
    for (uint32_t node = 0; node < network.names.size(); ++node)
    {
        network.profiles.push_back(
            {network.names[node],
             network.IsGateway(node) ? NodeProfile::ROOT : NodeProfile::ROUTER});
    }
    if (m_profiler)
    {
        m_profiler(network);
    }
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
    return GrowTrees({}, links, cost, maxDegree);
}

std::vector<uint32_t>
Topology::GrowTrees(const Network& network,
                    const Adjacency& links,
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
            if (network.IsGateway(node) || parents[node] != NO_NODE || pathCost > safeCosts[node])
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
    for (uint32_t gateway = 0; gateway < network.gateways; ++gateway)
    {
        makeOffers(gateway, 0);
    }
    for (size_t left = links.size() - network.gateways; left > 0 && !offers.empty();)
    {
        const auto [pathCost, node, parent] = offers.top();
        offers.pop();
        if (parents[node] == NO_NODE && degrees[parent] < maxDegree)
        {
            parents[node] = parent;
            ++degrees[parent];
            ++degrees[node];
            --left;
            if (network.MayRelay(node))
            {
                makeOffers(node, pathCost);
            }
        }
    }
    return parents;
}

void
Topology::ChooseTree(Network& network, uint32_t maxDegree, const std::string& advice) const
{
    if (m_isRouted)
    {
        network.parents = GrowTrees(network, network.neighbors, MakeLinkCost(network), maxDegree);
        network.followsRadio = network.hasDerivedTree = true;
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
    network.parents = GrowTrees(network, network.neighbors, cost, maxDegree);
    network.hasDerivedTree = true;
    const auto stranded =
        std::find(network.parents.begin() + network.gateways, network.parents.end(), NO_NODE);
    if (stranded == network.parents.end())
    {
        return;
    }
    const uint32_t node = stranded - network.parents.begin();
    if (GrowTrees(network, network.neighbors, cost, MAX_NODES)[node] != NO_NODE)
    {
        throw ConfigError(
            "schedule.slotframe",
            "the way from node ",
            network.names[node],
            " leads through a node with more links than the slotframe has room for; lengthen it");
    }
    Network withoutLeaves;
    withoutLeaves.gateways = network.gateways;
    if (GrowTrees(withoutLeaves, network.neighbors, cost, MAX_NODES)[node] != NO_NODE)
    {
        throw ConfigError("nodes",
                          "every path from node ",
                          network.names[node],
                          " to a gateway leads through a leaf, which never relays");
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
    for (size_t i = order.size() - 1; i >= network.gateways; --i)
    {
        leaves[order[i]] = std::max(leaves[order[i]], 1.0);
        leaves[network.parents[order[i]]] += leaves[order[i]];
    }

    // Each subtree gets a sector as wide as its share of the leaves.
    std::vector<double> sectorStart(network.GetSize());
    network.positions.assign(network.GetSize(), {});
    // The gateways stand in a row, so far apart that their trees do not meet.
    const double apart = spacing * (2 * std::ranges::max(network.GetDepths()) + 1);
    std::vector<uint32_t> roots(network.GetSize());
    for (uint32_t gateway = 0; gateway < network.gateways; ++gateway)
    {
        network.positions[roots[gateway] = gateway].x = gateway * apart;
    }
    for (size_t i = network.gateways; i < order.size(); ++i)
    {
        const uint32_t node = order[i];
        const uint32_t parent = network.parents[node];
        roots[node] = roots[parent];
        sectorStart[node] = sectorStart[parent];
        sectorStart[parent] += leaves[node];
        const double angle = 2 * std::numbers::pi * (sectorStart[node] + (leaves[node] - 1) / 2) /
                             leaves[roots[node]];
        network.positions[node] = network.positions[parent] +
                                  Vector(spacing * std::cos(angle), spacing * std::sin(angle), 0);
    }

    // Nodes that the tree lacks stand in a row below it.
    Vector place(0, std::ranges::min(network.positions, {}, &Vector::y).y - spacing, 0);
    for (uint32_t node = network.gateways; node < network.GetSize(); ++node)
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
    for (uint32_t node = network.gateways; node < network.GetSize(); ++node)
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
