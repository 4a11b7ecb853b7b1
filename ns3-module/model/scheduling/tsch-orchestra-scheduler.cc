// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/enum.h"
#include "ns3/tsch-autonomous-scheduler.h"
#include "ns3/tsch-config-error.h"
#include "ns3/uinteger.h"

namespace ns3::tsch
{

/// Orchestra, as Contiki-NG has it: cells follow from the ids of a node, its parent and its
/// children.
class OrchestraScheduler : public AutonomousScheduler
{
  public:
    /// Whose id gives a unicast cell its slot.
    enum Rule
    {
        RECEIVER,
        SENDER,
        LINK
    };

    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::tsch::OrchestraScheduler")
                .SetParent<AutonomousScheduler>()
                .SetGroupName("Tsch")
                .AddConstructor<OrchestraScheduler>()
                .AddAttribute("Rule",
                              "Whose id gives a unicast cell its slot",
                              EnumValue(RECEIVER),
                              MakeEnumAccessor<Rule>(&OrchestraScheduler::m_rule),
                              MakeEnumChecker(RECEIVER, "receiver", SENDER, "sender", LINK, "link"))
                .AddAttribute("Slotframe",
                              "Length of the unicast slotframe [slots]",
                              UintegerValue(17),
                              MakeUintegerAccessor(&OrchestraScheduler::m_length),
                              MakeUintegerChecker<uint32_t>(1, 65535))
                .AddAttribute("CommonSlotframe",
                              "Length of the slotframe for broadcasts and for neighbours without "
                              "cells [slots]",
                              UintegerValue(31),
                              MakeUintegerAccessor(&OrchestraScheduler::m_commonLength),
                              MakeUintegerChecker<uint32_t>(1, 65535));
        return tid;
    }

    void Check(const ChannelSelector& selector) const override
    {
        DistributedScheduler::Check(selector);
        if (m_rule == RECEIVER && m_offsetsPerCell > 1 && selector.IsAdaptive())
        {
            throw ConfigError(
                "schedule.offsets_per_cell",
                "under rule: receiver all neighbours send in one cell, and an ACK could tell only "
                "one of them of a new channel; use rule: link or sender, or selector: whitelist");
        }
    }

    bool NeedsChildren() const override
    {
        return m_rule != RECEIVER;
    }

    void Start() override
    {
        ChangeTimeSource(NO_ADDRESS);
        m_mac->AddSlotframe(UNICAST, m_length);
        AddCommonSlotframe(COMMON, m_commonLength);
        if (m_rule == RECEIVER)
        {
            m_mac->AddCell(UNICAST, MakeCell(m_self, m_self, NodeCell::RX));
        }
    }

    void NoteOffer(uint16_t neighbor) override
    {
        // In non-storing mode a node knows of no children, so any neighbour gets a cell.
        if (!m_knowsChildren && neighbor != BROADCAST_ADDRESS && !IsKnownTo(neighbor))
        {
            AddChild(neighbor);
        }
    }

  private:
    static constexpr uint8_t UNICAST = 1; ///< handle
    static constexpr uint8_t COMMON = 2;  ///< handle

    uint32_t GetMainLength() const override
    {
        return m_length;
    }

    NodeCell MakeCell(uint16_t sender, uint16_t receiver, uint16_t options) const
    {
        const uint32_t offset = GetOffsetOf(receiver);
        if (m_rule == RECEIVER)
        {
            return MakeReceiversCell(GetId(receiver) % m_length, offset, options, receiver);
        }
        const uint64_t hash = GetId(sender) + (m_rule == LINK ? 264 * GetId(receiver) : 0);
        return MakeLinkCell(hash % m_length, offset, options, sender == m_self ? receiver : sender);
    }

    void Update(uint16_t neighbor) override
    {
        RemoveCellsWith(UNICAST, neighbor);
        if (m_rule != RECEIVER && IsRelative(neighbor))
        {
            m_mac->AddCell(UNICAST, MakeCell(neighbor, m_self, NodeCell::RX));
        }
        if (m_rule == RECEIVER ? IsRelative(neighbor) : IsKnownTo(neighbor))
        {
            m_mac->AddCell(UNICAST, MakeCell(m_self, neighbor, SENDS));
        }
    }

    Rule m_rule;             ///< of unicast cells
    uint32_t m_length;       ///< of the unicast slotframe
    uint32_t m_commonLength; ///< of the common slotframe
};

NS_OBJECT_ENSURE_REGISTERED(OrchestraScheduler);

} // namespace ns3::tsch
