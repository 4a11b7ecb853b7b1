// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/enum.h"
#include "ns3/tsch-autonomous-scheduler.h"
#include "ns3/tsch-config-error.h"
#include "ns3/uinteger.h"

namespace ns3::tsch
{

/// Orchestra, as Contiki-NG has it: cells follow from the ids of a node and its relatives.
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
                              MakeUintegerChecker<uint32_t>(1, 65535))
                .AddAttribute(
                    "RootSlotframe",
                    "Turns on the rule for a root: a gateway listens in every free slot, and each "
                    "neighbour sends to it once in so many; 7 in Contiki-NG [slots]",
                    NumbersValue(),
                    MakeNumbersAccessor(&OrchestraScheduler::m_rootLength),
                    MakeIntegersChecker(Shape::OPTIONAL, 1, 65535));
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

    std::vector<std::string> GetWarnings(const ChannelSelector& selector) const override
    {
        std::vector<std::string> warnings = DistributedScheduler::GetWarnings(selector);
        if (m_rootLength && m_offsetsPerCell > 1 && selector.IsAdaptive())
        {
            warnings.push_back("under schedule.root_slotframe all neighbours of a gateway share "
                               "its cells, so links to it hop blindly, and only the others learn");
        }
        return warnings;
    }

    bool NeedsChildren() const override
    {
        return m_rule != RECEIVER;
    }

    void Start() override
    {
        ChangeTimeSource(NO_ADDRESS);
        m_mac->AddSlotframe(UNICAST, m_length);
        AddCommonSlotframe(m_rootLength ? COMMON_BESIDE_ROOT : COMMON, m_commonLength);
        if (m_rootLength && IsRoot())
        {
            m_mac->AddSlotframe(AT_ROOT, 1);
            m_mac->AddCell(AT_ROOT,
                           MakeReceiversCell(0, GetOffsetOf(m_self), NodeCell::RX, m_self));
        }
        else if (m_rootLength)
        {
            m_mac->AddSlotframe(TO_ROOT, *m_rootLength);
        }
        if (m_rule == RECEIVER)
        {
            m_mac->AddCell(UNICAST, MakeCell(m_self, m_self, NodeCell::RX));
        }
    }

    void NoteGateway(uint16_t neighbor) override
    {
        if (m_rootLength && !IsRoot() && m_gateways.insert(neighbor).second)
        {
            m_mac->AddCell(TO_ROOT,
                           MakeReceiversCell(GetId(m_self) % static_cast<uint32_t>(*m_rootLength),
                                             GetOffsetOf(neighbor),
                                             NodeCell::TX | NodeCell::SHARED,
                                             neighbor));
            Update(neighbor);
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
    // The slotframes' handles. The rule for a root puts its own before the common one.
    static constexpr uint8_t UNICAST = 1;
    static constexpr uint8_t COMMON = 2;
    static constexpr uint8_t TO_ROOT = 2;
    static constexpr uint8_t COMMON_BESIDE_ROOT = 3;
    static constexpr uint8_t AT_ROOT = 4;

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
        if (m_rule != RECEIVER && IsRelative(neighbor) && !(m_rootLength && IsRoot()))
        {
            m_mac->AddCell(UNICAST, MakeCell(neighbor, m_self, NodeCell::RX));
        }
        if ((m_rule == RECEIVER ? IsRelative(neighbor) : IsKnownTo(neighbor)) &&
            !m_gateways.contains(neighbor))
        {
            m_mac->AddCell(UNICAST, MakeCell(m_self, neighbor, SENDS));
        }
    }

    Rule m_rule;                        ///< of unicast cells
    uint32_t m_length;                  ///< of the unicast slotframe
    uint32_t m_commonLength;            ///< of the common slotframe
    std::optional<double> m_rootLength; ///< of the slotframe towards gateways, if there is one
    std::set<uint16_t> m_gateways;      ///< neighbours to which it sends in that
};

NS_OBJECT_ENSURE_REGISTERED(OrchestraScheduler);

} // namespace ns3::tsch
