// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/tsch-config-error.h"
#include "ns3/tsch-scheduling-function.h"
#include "ns3/uinteger.h"

#include <set>

namespace ns3::tsch
{

/// TSCH-Sim's schedule for leaves on batteries and relays on mains. A relay listens in every slot,
/// and a leaf wakes in one. Slot 0 is everybody's.
class LeafAndForwarderScheduler : public DistributedScheduler
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::tsch::LeafAndForwarderScheduler")
                .SetParent<DistributedScheduler>()
                .SetGroupName("Tsch")
                .AddConstructor<LeafAndForwarderScheduler>()
                .AddAttribute("Slotframe",
                              "Slots from one of a leaf's cells to the next [slots]",
                              UintegerValue(7),
                              MakeUintegerAccessor(&LeafAndForwarderScheduler::m_length),
                              MakeUintegerChecker<uint32_t>(2, 1000));
        return tid;
    }

    void Check(const ChannelSelector& selector) const override
    {
        DistributedScheduler::Check(selector);
        if (m_offsetsPerCell > 1)
        {
            throw ConfigError("schedule.offsets_per_cell",
                              "all of a relay's neighbours share its cells, so no link can choose "
                              "its channel; use orchestra with rule: link");
        }
    }

    void Start() override
    {
        AddCommonSlotframe(0, m_length, NodeCell::ADVERTISING);
        for (uint32_t slot = 1; slot < m_length; ++slot)
        {
            if (!IsLeaf() || slot == GetPlace(m_self))
            {
                m_mac->AddCell(0, MakeCell(slot, NodeCell::RX, m_self));
            }
        }
    }

    void NoteGateway(uint16_t neighbor) override
    {
        if (m_gateways.insert(neighbor).second && neighbor == m_parent)
        {
            ChangeParent(neighbor, neighbor);
        }
    }

    void ChangeParent(uint16_t former, uint16_t parent) override
    {
        RemoveCellsWith(0, former, NodeCell::TX);
        m_parent = parent;
        for (uint32_t slot = 1; slot < m_length && parent != NO_ADDRESS; ++slot)
        {
            if (IsLeaf() ? slot == GetPlace(m_self)
                         : m_gateways.contains(parent) || slot == GetPlace(parent))
            {
                m_mac->AddCell(0, MakeCell(slot, NodeCell::TX | NodeCell::SHARED, parent));
            }
        }
    }

  private:
    uint32_t GetMainLength() const override
    {
        return m_length;
    }

    /// @return a node's own slot, which is also the offset on which it listens
    uint32_t GetPlace(uint16_t node) const
    {
        return 1 + GetId(node) % 256 % (m_length - 1);
    }

    NodeCell MakeCell(uint32_t slot, uint16_t options, uint16_t receiver) const
    {
        return MakeReceiversCell(slot, GetPlace(receiver) % GetOffsetCount(), options, receiver);
    }

    uint32_t m_length;             ///< in slots
    uint16_t m_parent{NO_ADDRESS}; ///< next hop up
    std::set<uint16_t> m_gateways; ///< neighbours that are known to be gateways
};

NS_OBJECT_ENSURE_REGISTERED(LeafAndForwarderScheduler);

} // namespace ns3::tsch
