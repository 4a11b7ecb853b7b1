// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-network.h"

#include "ns3/tsch-config-error.h"
#include "ns3/tsch-fast-random.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <map>
#include <numeric>
#include <ranges>
#include <set>
#include <unordered_map>

namespace ns3::tsch
{

uint32_t
Network::Find(const std::string& name, const std::string& key) const
{
    const auto found = std::ranges::find(names, name);
    if (found != names.end())
    {
        return found - names.begin();
    }
    std::vector<std::string> meant;
    for (const auto& [own, alias] : aliases)
    {
        if (alias == name)
        {
            meant.push_back(own);
        }
    }
    if (meant.size() > 1)
    {
        throw ConfigError(key,
                          "nodes ",
                          meant[0],
                          " and ",
                          meant[1],
                          " are both called ",
                          name,
                          "; write an id");
    }
    if (meant.empty())
    {
        throw ConfigError(key, "the topology has no node ", name);
    }
    return std::ranges::find(names, meant[0]) - names.begin();
}

std::vector<uint32_t>
Network::FindAll(const std::vector<std::string>& wanted, const std::string& key) const
{
    constexpr size_t FEW = 16; // for which a search is quicker than an index
    std::unordered_map<std::string_view, uint32_t> indices;
    for (uint32_t node = 0; wanted.size() > FEW && node < names.size(); ++node)
    {
        indices.emplace(names[node], node);
    }
    std::vector<uint32_t> nodes;
    for (const std::string& name : wanted)
    {
        const auto found = indices.find(name);
        nodes.push_back(found != indices.end() ? found->second : Find(name, key));
    }
    return nodes;
}

std::vector<uint32_t>
Network::FindType(const std::string& type, const std::string& key) const
{
    std::vector<uint32_t> nodes;
    std::set<std::string_view> others;
    for (uint32_t node = 0; node < profiles.size(); ++node)
    {
        if (profiles[node].type == type)
        {
            nodes.push_back(node);
        }
        else
        {
            others.insert(profiles[node].type);
        }
    }
    if (!nodes.empty())
    {
        return nodes;
    }
    others.erase("");
    std::string known;
    for (std::string_view other : others | std::views::take(10))
    {
        known += Concat(known.empty() ? "the types are " : ", ", other);
    }
    throw ConfigError(key,
                      "no node has the type ",
                      type,
                      "; ",
                      known.empty() ? "give nodes one in a column type of the positions, or in a "
                                      "group of nodes with ids and type"
                                    : known);
}

std::vector<uint32_t>
Network::GetSensors() const
{
    std::vector<uint32_t> sensors(std::max(names.size(), parents.size()) - gateways);
    std::iota(sensors.begin(), sensors.end(), gateways);
    return sensors;
}

void
Network::SetGateways(const std::vector<uint32_t>& nodes)
{
    const std::set<uint32_t> chosen(nodes.begin(), nodes.end());
    if (chosen.size() < nodes.size())
    {
        throw ConfigError("topology.gateway", "a node is named twice");
    }
    if (nodes.size() > MAX_GATEWAYS)
    {
        throw ConfigError("topology.gateway", "more than the limit of ", MAX_GATEWAYS, " gateways");
    }
    if (nodes.size() == names.size())
    {
        throw ConfigError("topology.gateway", "every node is a gateway, so none is left to send");
    }
    std::vector<uint32_t> order = nodes;
    for (uint32_t node = 0; node < names.size(); ++node)
    {
        if (!chosen.contains(node))
        {
            order.push_back(node);
        }
    }
    auto reorder = [&]<typename T>(std::vector<T>& byNode) {
        const std::vector<T> before = byNode;
        for (size_t place = 0; place < before.size(); ++place)
        {
            byNode[place] = before[order[place]];
        }
    };
    reorder(names);
    reorder(positions);
    gateways = nodes.size();
}

std::map<std::pair<uint32_t, uint32_t>, double>
Network::GetListedPdrs() const
{
    std::map<std::pair<uint32_t, uint32_t>, double> pdrs;
    for (const auto& [a, b, pdr] : lossyLinks)
    {
        pdrs[{a, b}] = pdrs[{b, a}] = pdr;
    }
    for (const auto& [from, to, pdr] : oneWayLinks)
    {
        pdrs[{from, to}] = pdr;
    }
    return pdrs;
}

Adjacency
Network::GetChildren() const
{
    Adjacency children(GetSize());
    for (uint32_t node = 0; node < GetSize(); ++node)
    {
        if (parents[node] != NO_NODE)
        {
            children[parents[node]].push_back(node);
        }
    }
    return children;
}

namespace
{

std::vector<uint32_t>
WalkLevels(const Adjacency& children, uint32_t gateways)
{
    std::vector<uint32_t> order(gateways);
    std::iota(order.begin(), order.end(), 0);
    for (size_t next = 0; next < order.size(); ++next)
    {
        const auto& below = children[order[next]];
        order.insert(order.end(), below.begin(), below.end());
    }
    return order;
}

/// Calls visit with each two places that lie within a distance.
template <typename Visit>
void
VisitPairs(const std::vector<Vector>& positions, double distance, Visit visit)
{
    // A sweep along x, in each place's band of y and the two beside it.
    std::vector<uint32_t> byX(positions.size());
    std::iota(byX.begin(), byX.end(), 0);
    std::ranges::stable_sort(byX, {}, [&](uint32_t node) { return positions[node].x; });
    const double height = std::max(1.001 * distance, 1e-3);
    auto getBand = [&](const Vector& place) { return std::floor(place.y / height); };
    std::map<double, std::deque<std::pair<uint32_t, Vector>>> bands; // of those still ahead
    for (uint32_t rank = 0; rank < byX.size(); ++rank)
    {
        bands[getBand(positions[byX[rank]])].emplace_back(rank, positions[byX[rank]]);
    }
    std::vector<uint32_t> ranks;
    for (uint32_t node : byX)
    {
        const Vector& here = positions[node];
        const double own = getBand(here);
        bands[own].pop_front();
        ranks.clear();
        for (auto band = bands.lower_bound(own - 1); band != bands.end() && band->first <= own + 1;
             ++band)
        {
            const size_t earlier = ranks.size();
            for (const auto& [rank, there] : band->second)
            {
                const double dx = there.x - here.x;
                const double dy = there.y - here.y;
                if (dx > distance)
                {
                    break;
                }
                if (dx * dx + dy * dy <= distance * distance)
                {
                    ranks.push_back(rank);
                }
            }
            // Ties follow the order of neighbours, which thus must not depend on the bands.
            std::inplace_merge(ranks.begin(), ranks.begin() + earlier, ranks.end());
        }
        for (uint32_t rank : ranks)
        {
            visit(node, byX[rank]);
        }
    }
}

} // namespace

std::vector<uint32_t>
Network::GetTopDownOrder() const
{
    return WalkLevels(GetChildren(), gateways);
}

std::vector<uint32_t>
Network::GetTopDownOrder(const std::vector<uint32_t>& ranks) const
{
    Adjacency children = GetChildren();
    for (auto& siblings : children)
    {
        std::ranges::sort(siblings, {}, [&](uint32_t node) { return ranks[node]; });
    }
    return WalkLevels(children, gateways);
}

std::vector<uint32_t>
Network::GetDepths() const
{
    std::vector<uint32_t> depths(GetSize());
    for (uint32_t node : GetTopDownOrder())
    {
        depths[node] = IsGateway(node) ? 0 : depths[parents[node]] + 1;
    }
    return depths;
}

std::vector<uint32_t>
Network::Rank(const std::vector<uint32_t>& marked) const
{
    std::vector<uint32_t> ranks(GetSize());
    std::iota(ranks.begin(), ranks.end(), 0);
    if (precedence.empty())
    {
        return ranks;
    }

    // A shape is a hash of a subtree, in which the order of children does not count.
    std::vector<int64_t> sizes(GetSize(), 1);
    std::vector<uint64_t> shapes(GetSize());
    for (uint32_t node : marked)
    {
        shapes[node] = 1;
    }
    Adjacency children = GetChildren();
    const std::vector<uint32_t> topDown = WalkLevels(children, gateways);
    for (size_t i = topDown.size() - 1; i >= gateways; --i)
    {
        const uint32_t node = topDown[i];
        sizes[parents[node]] += sizes[node];
        shapes[parents[node]] += Scramble(shapes[node] + GOLDEN_STEP);
    }
    for (auto& siblings : children)
    {
        std::ranges::sort(siblings, {}, [&](uint32_t node) {
            return std::tuple(-sizes[node], shapes[node], precedence[node]);
        });
    }
    uint32_t rank = 0;
    for (uint32_t node : WalkLevels(children, gateways))
    {
        ranks[node] = rank++;
    }
    return ranks;
}

void
Network::AddTreeLinks(Adjacency& adjacency) const
{
    adjacency.resize(GetSize());
    auto add = [&](uint32_t from, uint32_t to) {
        if (std::ranges::count(adjacency[from], to) == 0)
        {
            adjacency[from].push_back(to);
        }
    };
    for (uint32_t node = gateways; node < GetSize(); ++node)
    {
        if (parents[node] != NO_NODE)
        {
            add(node, parents[node]);
            add(parents[node], node);
        }
    }
}

void
CheckDensity(const std::vector<Vector>& positions,
             double distance,
             const std::string& key,
             const std::string& advice,
             uint64_t mostPairs)
{
    if (positions.size() * (positions.size() - 1) / 2 <= mostPairs)
    {
        return;
    }
    uint64_t pairs = 0;
    VisitPairs(positions, distance, [&](uint32_t, uint32_t) {
        if (++pairs > mostPairs)
        {
            throw ConfigError(key,
                              "more than the limit of ",
                              mostPairs / 1000000,
                              " million pairs of nodes lie within ",
                              std::round(distance * 10) / 10,
                              " m of each other; ",
                              advice,
                              ", or spread the nodes, whose positions are in metres");
        }
    });
}

Adjacency
FindNeighbors(const std::vector<Vector>& positions, double distance)
{
    return FindNeighbors(positions, distance, nullptr);
}

Adjacency
FindNeighbors(const std::vector<Vector>& positions,
              double distance,
              const std::function<bool(const Vector&, const Vector&)>& passes)
{
    Adjacency neighbors(positions.size());
    VisitPairs(positions, distance, [&](uint32_t a, uint32_t b) {
        if (!passes || passes(positions[a], positions[b]))
        {
            neighbors[a].push_back(b);
            neighbors[b].push_back(a);
        }
    });
    return neighbors;
}

} // namespace ns3::tsch
