// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_PLACED_TOPOLOGY_H
#define TSCH_PLACED_TOPOLOGY_H

#include "ns3/node-container.h"
#include "ns3/tsch-topology.h"

namespace ns3::tsch
{

namespace detail
{

/// A user's own nodes, where their mobility models put them. The gateways come first.
class PlacedTopology : public Topology
{
  public:
    /// @param nodes the user's
    /// @param range within which they are neighbours, in metres
    /// @param shape gives the tree, and places the nodes that have no model; may be null
    /// @param gateways how many there are, unless the shape says
    PlacedTopology(NodeContainer nodes, double range, Ptr<Topology> shape, uint32_t gateways = 1);

    Network Build(uint32_t maxDegree) override;

  private:
    NodeContainer m_nodes;   ///< the user's
    double m_range;          ///< in metres
    Ptr<Topology> m_shape;   ///< may be null
    uint32_t m_gatewayCount; ///< unless there is a shape
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_PLACED_TOPOLOGY_H
