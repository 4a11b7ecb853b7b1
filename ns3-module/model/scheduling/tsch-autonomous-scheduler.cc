// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-autonomous-scheduler.h"

#include "ns3/uinteger.h"

namespace ns3::tsch
{

NS_OBJECT_ENSURE_REGISTERED(AutonomousScheduler);

TypeId
AutonomousScheduler::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::AutonomousScheduler")
            .SetParent<DistributedScheduler>()
            .SetGroupName("Tsch")
            .AddAttribute("BeaconSlotframe",
                          "Length of the slotframe for beacons [slots]",
                          UintegerValue(397),
                          MakeUintegerAccessor(&AutonomousScheduler::m_beaconLength),
                          MakeUintegerChecker<uint32_t>(1, 65535));
    return tid;
}

void
AutonomousScheduler::ChangeParent(uint16_t former, uint16_t parent)
{
    m_parent = parent;
    m_isConfirmed = false;
    for (uint16_t neighbor : {former, parent})
    {
        if (neighbor != NO_ADDRESS)
        {
            Update(neighbor);
        }
    }
}

void
AutonomousScheduler::ConfirmParent(uint16_t parent)
{
    if (!std::exchange(m_isConfirmed, true))
    {
        Update(parent);
    }
}

void
AutonomousScheduler::AddChild(uint16_t child)
{
    m_children.insert(child);
    Update(child);
}

void
AutonomousScheduler::RemoveChild(uint16_t child)
{
    m_children.erase(child);
    Update(child);
}

void
AutonomousScheduler::ChangeTimeSource(uint16_t neighbor)
{
    const uint8_t offset = 1 % GetOffsetCount();
    m_mac->RemoveSlotframe(0);
    m_mac->AddSlotframe(0, m_beaconLength);
    if (!IsLeaf())
    {
        m_mac->AddCell(0,
                       {static_cast<uint16_t>(GetId(m_self) % m_beaconLength),
                        offset,
                        NodeCell::TX | NodeCell::ADVERTISING | NodeCell::BEACONS_ONLY});
    }
    if (neighbor != NO_ADDRESS)
    {
        m_mac->AddCell(
            0,
            {static_cast<uint16_t>(GetId(neighbor) % m_beaconLength), offset, NodeCell::RX});
    }
}

bool
AutonomousScheduler::DropsStrandedPackets() const
{
    return true;
}

uint32_t
AutonomousScheduler::GetOffsetOf(uint16_t receiver) const
{
    const uint32_t count = GetOffsetCount();
    return count > 2 ? 2 + GetId(receiver) % (count - 2) : 1 % count;
}

bool
AutonomousScheduler::IsRelative(uint16_t neighbor) const
{
    return neighbor == m_parent || m_children.contains(neighbor);
}

bool
AutonomousScheduler::IsKnownTo(uint16_t neighbor) const
{
    return (neighbor == m_parent && m_isConfirmed) || m_children.contains(neighbor);
}

} // namespace ns3::tsch
