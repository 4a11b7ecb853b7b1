// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/double.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-numbers.h"
#include "ns3/tsch-topology.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3::tsch
{

/// Rows of nodes, numbered row by row from a corner, on trees of fewest hops.
class GridTopology : public Topology
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid =
            AddGateway(TypeId("ns3::tsch::GridTopology").SetParent<Topology>().SetGroupName("Tsch"),
                       "The gateways; by default node 0, in a corner")
                .AddConstructor<GridTopology>()
                .AddAttribute("Rows",
                              "Rows of nodes",
                              UintegerValue(5),
                              MakeUintegerAccessor(&GridTopology::m_rows),
                              MakeUintegerChecker<uint32_t>(1, MAX_NODES))
                .AddAttribute("Columns",
                              "Nodes in a row",
                              UintegerValue(5),
                              MakeUintegerAccessor(&GridTopology::m_columns),
                              MakeUintegerChecker<uint32_t>(1, MAX_NODES))
                .AddAttribute("Spacing",
                              "Between the nodes of a row or column [m]",
                              DoubleValue(40),
                              MakeDoubleAccessor(&GridTopology::m_spacing),
                              MakeDoubleChecker<double>(0.01, 1e5))
                .AddAttribute("Range",
                              "Distance within which nodes are neighbours; by "
                              "default 50, or the spacing if that is more [m]",
                              NumbersValue(),
                              MakeNumbersAccessor(&GridTopology::m_range),
                              MakeRealsChecker(Shape::OPTIONAL, 0.01, 1e6));
        return tid;
    }

    Network Build(uint32_t maxDegree) override
    {
        const uint64_t nodes = uint64_t{m_rows} * m_columns;
        const double range = m_range.value_or(std::max(DEFAULT_RANGE_M, m_spacing));
        if (nodes < 2 || nodes > MAX_NODES)
        {
            throw ConfigError("topology", "a grid has 2 to ", MAX_NODES, " nodes, not ", nodes);
        }
        Network network;
        network.names = NumberNodes(nodes);
        for (uint32_t node = 0; node < nodes; ++node)
        {
            const uint32_t row = node / m_columns;
            network.positions.emplace_back(node % m_columns * m_spacing, row * m_spacing, 0);
        }
        AssignRoles(network);
        CheckDensity(network.positions, range, "topology", "shorten the range");
        network.neighbors = FindNeighbors(network.positions, range * (1 + 1e-9));
        ChooseTree(network, maxDegree, "the range must be at least the spacing");
        CoverLinks(network, range);
        return network;
    }

  private:
    uint32_t m_rows;               ///< along y
    uint32_t m_columns;            ///< along x
    double m_spacing;              ///< in metres
    std::optional<double> m_range; ///< in metres
};

NS_OBJECT_ENSURE_REGISTERED(GridTopology);

} // namespace ns3::tsch
