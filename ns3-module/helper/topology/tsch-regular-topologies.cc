// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/double.h"
#include "ns3/tsch-numbers.h"
#include "ns3/tsch-topology.h"
#include "ns3/uinteger.h"

namespace ns3::tsch
{

/// A full tree filled level by level, whose nodes hear only their parent and children.
class RegularTopology : public Topology
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid =
            AddGateway(
                TypeId("ns3::tsch::RegularTopology").SetParent<Topology>().SetGroupName("Tsch"),
                "The gateways; by default node 0")
                .AddAttribute("Spacing",
                              "From a node to its parent [m]",
                              DoubleValue(DEFAULT_SPACING_M),
                              MakeDoubleAccessor(&RegularTopology::m_spacing),
                              MakeDoubleChecker<double>(0.01, 1e5));
        return tid;
    }

    Network Build(uint32_t) override
    {
        Network network;
        network.names = NumberNodes(m_nodes);
        network.parents = {NO_NODE};
        for (uint32_t node = 1; node < m_nodes; ++node)
        {
            network.parents.push_back((node - 1) / GetFanout());
        }
        FanOut(network, m_spacing);
        AssignRoles(network);
        if (!m_gateways.empty())
        {
            LeadToGateways(network);
        }
        CoverLinks(network, DEFAULT_RANGE_M);
        return network;
    }

  protected:
    /// @return the TypeId with the attribute Nodes, whose default differs by shape
    static TypeId AddNodes(TypeId tid, uint32_t nodes)
    {
        return tid.AddAttribute("Nodes",
                                "Nodes, the gateway included",
                                UintegerValue(nodes),
                                MakeUintegerAccessor(&RegularTopology::m_nodes),
                                MakeUintegerChecker<uint32_t>(2, MAX_NODES));
    }

    /// @return how many children a node has
    virtual uint32_t GetFanout() const = 0;

  private:
    /// Keeps the shape's links, and has each node take the nearest gateway along them.
    void LeadToGateways(Network& network) const
    {
        const std::vector<uint32_t> indices = network.FindAll(NumberNodes(m_nodes), "topology");
        network.neighbors.assign(m_nodes, {});
        for (uint32_t id = 1; id < m_nodes; ++id)
        {
            const uint32_t above = indices[(id - 1) / GetFanout()];
            network.neighbors[indices[id]].push_back(above);
            network.neighbors[above].push_back(indices[id]);
        }
        ChooseTree(network, MAX_NODES, "");
    }

    uint32_t m_nodes; ///< the gateways included
    double m_spacing; ///< in metres
};

/// A chain along the x axis, from the gateway at the origin.
class LineTopology : public RegularTopology
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = AddNodes(TypeId("ns3::tsch::LineTopology")
                                         .SetParent<RegularTopology>()
                                         .SetGroupName("Tsch")
                                         .AddConstructor<LineTopology>(),
                                     2);
        return tid;
    }

  private:
    uint32_t GetFanout() const override
    {
        return 1;
    }
};

/// A circle round the gateway.
class StarTopology : public RegularTopology
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = AddNodes(TypeId("ns3::tsch::StarTopology")
                                         .SetParent<RegularTopology>()
                                         .SetGroupName("Tsch")
                                         .AddConstructor<StarTopology>(),
                                     6);
        return tid;
    }

  private:
    uint32_t GetFanout() const override
    {
        return MAX_NODES;
    }
};

/// A tree of any fanout.
class TreeTopology : public RegularTopology
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = AddNodes(TypeId("ns3::tsch::TreeTopology")
                                         .SetParent<RegularTopology>()
                                         .SetGroupName("Tsch")
                                         .AddConstructor<TreeTopology>(),
                                     30)
                                .AddAttribute("Fanout",
                                              "Children of a node",
                                              UintegerValue(3),
                                              MakeUintegerAccessor(&TreeTopology::m_fanout),
                                              MakeUintegerChecker<uint32_t>(1, MAX_NODES));
        return tid;
    }

  private:
    uint32_t GetFanout() const override
    {
        return m_fanout;
    }

    uint32_t m_fanout; ///< children of a node
};

NS_OBJECT_ENSURE_REGISTERED(LineTopology);
NS_OBJECT_ENSURE_REGISTERED(StarTopology);
NS_OBJECT_ENSURE_REGISTERED(TreeTopology);

} // namespace ns3::tsch
