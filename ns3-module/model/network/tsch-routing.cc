// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-routing.h"

#include "ns3/tsch-mote.h"

#include <algorithm>

namespace ns3::tsch
{

NS_OBJECT_ENSURE_REGISTERED(Routing);

RoutingTree::RoutingTree(const Network& network)
    : parents(network.parents),
      children(network.GetChildren()),
      depths(network.GetDepths()),
      first(network.GetSize()),
      sizes(network.GetSize(), 1)
{
    const std::vector<uint32_t> order = network.GetTopDownOrder();
    for (size_t i = order.size() - 1; i >= network.gateways; --i)
    {
        sizes[parents[order[i]]] += sizes[order[i]];
    }
    for (uint32_t gateway = 1; gateway < network.gateways; ++gateway)
    {
        first[gateway] = first[gateway - 1] + sizes[gateway - 1];
    }
    for (uint32_t node : order)
    {
        uint32_t next = first[node] + 1;
        for (uint32_t child : children[node])
        {
            first[child] = std::exchange(next, next + sizes[child]);
        }
    }
}

uint16_t
RoutingTree::FindChildTowards(uint32_t node, uint32_t target) const
{
    if (first[target] <= first[node] || first[target] >= first[node] + sizes[node])
    {
        return NO_ADDRESS;
    }
    return *(std::ranges::upper_bound(children[node],
                                      first[target],
                                      {},
                                      [this](uint32_t child) { return first[child]; }) -
             1);
}

TypeId
Routing::GetTypeId()
{
    static TypeId tid = TypeId("ns3::tsch::Routing").SetParent<Object>().SetGroupName("Tsch");
    return tid;
}

bool
Routing::IsPassive() const
{
    return false;
}

bool
Routing::HasRoutesDown() const
{
    return true;
}

bool
Routing::NeedsBeacons() const
{
    return false;
}

std::vector<std::string>
Routing::GetWarnings(uint32_t) const
{
    return {};
}

void
Routing::NoteTimeSource(uint16_t)
{
}

bool
Routing::KnowsChildren() const
{
    return true;
}

uint32_t
Routing::GetHeaderBytes(uint32_t) const
{
    return 0;
}

double
Routing::GetJoinMetricStep(double) const
{
    return 1;
}

Routing::Obstacle
Routing::GetObstacle() const
{
    return Obstacle::NO_OFFER;
}

void
Routing::Bind(const Context& context)
{
    m_mote = context.mote;
    m_mac = &m_mote->GetMac();
    m_self = m_mac->GetAddress();
    m_tree = context.tree;
    m_random = FastRandom(context.seed);
}

void
Routing::Receive(const Datagram&, uint16_t)
{
}

void
Routing::NoteResult(const Datagram&, uint16_t, uint32_t, bool)
{
}

/// The topology's trees, up and down, whatever happens to them.
class StaticRouting : public Routing
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::tsch::StaticRouting")
                                .SetParent<Routing>()
                                .SetGroupName("Tsch")
                                .AddConstructor<StaticRouting>();
        return tid;
    }

    bool IsStatic() const override
    {
        return true;
    }

    bool IsPassive() const override
    {
        return true;
    }

    void Start() override
    {
        if (!IsRoot())
        {
            m_mote->SetParent(m_parent = m_tree->parents[m_self]);
            m_mote->ConfirmParent();
        }
        if (m_tree->depths[m_self] == 1)
        {
            m_mote->NoteGateway(m_parent);
        }
        for (uint32_t child : m_tree->children[m_self])
        {
            m_mote->AddChild(child);
        }
    }

    uint16_t Route(Datagram& datagram, uint16_t) override
    {
        const uint16_t child = datagram.destination == ANY_GATEWAY
                                   ? NO_ADDRESS
                                   : m_tree->FindChildTowards(m_self, datagram.destination);
        return child == NO_ADDRESS ? m_parent : child;
    }

  private:
    uint16_t m_parent{NO_ADDRESS}; ///< next hop up
};

NS_OBJECT_ENSURE_REGISTERED(StaticRouting);

} // namespace ns3::tsch
