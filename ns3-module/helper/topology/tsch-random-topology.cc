// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/double.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-fast-random.h"
#include "ns3/tsch-streams.h"
#include "ns3/tsch-topology.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <numbers>

namespace ns3::tsch
{

/// Nodes uniform in a square with the gateway at its centre, on a tree of fewest hops.
class RandomTopology : public Topology
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    Network Build(uint32_t maxDegree) override;

  private:
    /// Whole layouts are redrawn up to this size, which keeps them exactly uniform.
    static constexpr uint32_t REDRAW_NODES = 64;
    static constexpr uint32_t REDRAWS = 5000; ///< before misfits are moved instead

    /// Finds the neighbours and the tree. @return the nodes that keep the layout from qualifying
    std::vector<uint32_t> FindMisfits(Network& network, uint32_t maxDegree, bool firstOnly) const;

    uint32_t m_nodes;        ///< the gateway included
    double m_area;           ///< side of the square, in metres
    double m_range;          ///< in metres
    uint32_t m_minNeighbors; ///< of each node
    uint32_t m_maxNeighbors; ///< of each node
};

NS_OBJECT_ENSURE_REGISTERED(RandomTopology);

TypeId
RandomTopology::GetTypeId()
{
    static TypeId tid =
        AddGateway(
            TypeId("ns3::tsch::RandomTopology").SetParent<Topology>().SetGroupName("Tsch"),
            "The gateways; by default node 0. The first stands at the centre, and others anywhere")
            .AddConstructor<RandomTopology>()
            .AddAttribute("Nodes",
                          "Nodes, the gateway included",
                          UintegerValue(30),
                          MakeUintegerAccessor(&RandomTopology::m_nodes),
                          MakeUintegerChecker<uint32_t>(2, MAX_NODES))
            .AddAttribute("Area",
                          "Side of the square [m]",
                          DoubleValue(200),
                          MakeDoubleAccessor(&RandomTopology::m_area),
                          MakeDoubleChecker<double>(0.1, 1e6))
            .AddAttribute("Range",
                          "Distance within which nodes are neighbours [m]",
                          DoubleValue(DEFAULT_RANGE_M),
                          MakeDoubleAccessor(&RandomTopology::m_range),
                          MakeDoubleChecker<double>(0.1, 1e6))
            .AddAttribute("MinNeighbors",
                          "Fewest neighbours of a node",
                          UintegerValue(2),
                          MakeUintegerAccessor(&RandomTopology::m_minNeighbors),
                          MakeUintegerChecker<uint32_t>(1, 500))
            .AddAttribute("MaxNeighbors",
                          "Most neighbours of a node",
                          UintegerValue(20),
                          MakeUintegerAccessor(&RandomTopology::m_maxNeighbors),
                          MakeUintegerChecker<uint32_t>(1, 500));
    return tid;
}

std::vector<uint32_t>
RandomTopology::FindMisfits(Network& network, uint32_t maxDegree, bool firstOnly) const
{
    network.neighbors = FindNeighbors(network.positions, m_range);
    auto hasBadDegree = [&](uint32_t node) {
        const size_t degree = network.neighbors[node].size();
        return degree < std::min(m_minNeighbors, m_nodes - 1) || degree > m_maxNeighbors;
    };
    for (uint32_t node = 0; firstOnly && node < m_nodes; ++node)
    {
        if (hasBadDegree(node))
        {
            return {node};
        }
    }
    // Distance only breaks ties between paths of equally many hops.
    auto cost = [&](uint32_t a, uint32_t b) {
        return 1 +
               CalculateDistance(network.positions[a], network.positions[b]) / m_range / m_nodes;
    };
    network.parents = GrowTrees(network, network.neighbors, cost, maxDegree);
    std::vector<uint32_t> misfits;
    for (uint32_t node = 0; node < m_nodes; ++node)
    {
        if (hasBadDegree(node) || (!network.IsGateway(node) && network.parents[node] == NO_NODE))
        {
            misfits.push_back(node);
        }
    }
    return misfits;
}

Network
RandomTopology::Build(uint32_t maxDegree)
{
    const double typicalNeighbors =
        (m_nodes - 1) * std::min(1.0, std::numbers::pi * std::pow(m_range / m_area, 2));
    const ConfigError noLayout(
        "topology",
        "found no layout of ",
        m_nodes,
        " nodes in a square of ",
        m_area,
        " m that is connected, with ",
        m_minNeighbors,
        " to ",
        m_maxNeighbors,
        " neighbours and at most ",
        maxDegree,
        " links (the slotframe) a node; a node would have about ",
        std::round(typicalNeighbors * 10) / 10,
        " neighbours, so change area, range or these bounds, or make fewer nodes leaves");
    if (typicalNeighbors > 2.0 * m_maxNeighbors)
    {
        throw noLayout;
    }

    Network network;
    network.names = NumberNodes(m_nodes);
    network.range = m_range;
    network.hasDerivedTree = true;
    AssignRoles(network);
    network.positions.assign(m_nodes, {m_area / 2, m_area / 2, 0});
    FastRandom random(DrawSeed(m_stream));
    auto move = [&](uint32_t node) {
        network.positions[node].x = m_area * random.GetUniform();
        network.positions[node].y = m_area * random.GetUniform();
    };

    for (uint32_t draws = m_nodes <= REDRAW_NODES ? REDRAWS : 1; draws > 0; --draws)
    {
        for (uint32_t node = 1; node < m_nodes; ++node)
        {
            move(node);
        }
        if (FindMisfits(network, maxDegree, true).empty())
        {
            return network;
        }
    }

    if (typicalNeighbors < 1.5 * m_minNeighbors || typicalNeighbors > 0.75 * m_maxNeighbors)
    {
        network.warnings.push_back(
            "hardly any uniform layout of this density meets the bounds on neighbours, so nodes "
            "are moved until one does, and it is not uniform");
    }
    for (uint32_t rounds = std::max(200U, 200000 / m_nodes); rounds > 0; --rounds)
    {
        const std::vector<uint32_t> misfits = FindMisfits(network, maxDegree, false);
        if (misfits.empty())
        {
            return network;
        }
        for (uint32_t node : misfits)
        {
            const bool isAtCentre = node == 0;
            move(isAtCentre ? 1 + random.GetBelow(m_nodes - 1) : node);
        }
    }
    throw noLayout;
}

} // namespace ns3::tsch
