// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-placed-topology.h"

#include "ns3/mobility-model.h"
#include "ns3/tsch-config-error.h"

namespace ns3::tsch
{

namespace detail
{

PlacedTopology::PlacedTopology(NodeContainer nodes,
                               double range,
                               Ptr<Topology> shape,
                               uint32_t gateways)
    : m_nodes(nodes),
      m_range(range),
      m_shape(shape),
      m_gatewayCount(gateways)
{
}

Network
PlacedTopology::Build(uint32_t maxDegree)
{
    const uint32_t count = m_nodes.GetN();
    if (count < 2 || count > MAX_NODES)
    {
        throw ConfigError("topology", "a network has 2 to ", MAX_NODES, " nodes, not ", count);
    }
    Network network;
    network.names = NumberNodes(count);
    network.positions.resize(count);
    if (m_shape)
    {
        m_shape->AssignStreams(m_stream);
        m_shape->SetRouted(m_isRouted);
        m_shape->SetProfiler(m_profiler);
        network = m_shape->Build(maxDegree);
        if (network.GetSize() != count)
        {
            throw ConfigError("topology",
                              "it has ",
                              network.GetSize(),
                              " nodes, and the container ",
                              count);
        }
    }
    else
    {
        network.SetGateways(network.FindAll(NumberNodes(m_gatewayCount), "topology.gateway"));
        AssignProfiles(network);
    }
    bool isPlaced = false;
    for (uint32_t node = 0; node < count; ++node)
    {
        if (const auto mobility = m_nodes.Get(node)->GetObject<MobilityModel>())
        {
            network.positions[node] = mobility->GetPosition();
            isPlaced = true;
        }
        else if (!m_shape)
        {
            throw ConfigError("topology",
                              "node ",
                              node,
                              " has no mobility model; give it one, or call SetTopology()");
        }
    }
    if (isPlaced)
    {
        CheckDensity(network.positions, m_range, "topology", "see SetRange()");
        network.neighbors = FindNeighbors(network.positions, m_range);
        if (!m_shape)
        {
            ChooseTree(network,
                       maxDegree,
                       Concat("no chain of nodes within ",
                              m_range,
                              " m of each other leads there; see SetRange()"));
        }
        CoverLinks(network, m_range);
    }
    return network;
}

} // namespace detail

} // namespace ns3::tsch
