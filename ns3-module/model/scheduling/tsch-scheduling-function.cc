// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-scheduling-function.h"

#include "ns3/tsch-config-error.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <numeric>

namespace ns3::tsch
{

NS_OBJECT_ENSURE_REGISTERED(SchedulingFunction);
NS_OBJECT_ENSURE_REGISTERED(DistributedScheduler);

TypeId
SchedulingFunction::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::SchedulingFunction").SetParent<Object>().SetGroupName("Tsch");
    return tid;
}

void
SchedulingFunction::Check(const ChannelSelector&) const
{
}

std::vector<std::string>
SchedulingFunction::GetWarnings(const ChannelSelector&) const
{
    return {};
}

bool
SchedulingFunction::NeedsChildren() const
{
    return false;
}

uint32_t
SchedulingFunction::GetHintBytes() const
{
    return 0;
}

void
SchedulingFunction::Bind(const Context& context)
{
    m_mac = context.mac;
    m_self = m_mac->GetAddress();
    m_ids = context.ids;
    m_eui64s = context.eui64s ? context.eui64s : context.ids;
    m_knowsChildren = context.knowsChildren;
    m_random = FastRandom(context.seed);
}

void
SchedulingFunction::Start()
{
}

void
SchedulingFunction::ChangeParent(uint16_t, uint16_t)
{
}

void
SchedulingFunction::ConfirmParent(uint16_t)
{
}

void
SchedulingFunction::AddChild(uint16_t)
{
}

void
SchedulingFunction::RemoveChild(uint16_t)
{
}

void
SchedulingFunction::ChangeTimeSource(uint16_t)
{
}

void
SchedulingFunction::NoteGateway(uint16_t)
{
}

bool
SchedulingFunction::DropsStrandedPackets() const
{
    return false;
}

double
SchedulingFunction::PlanBeaconSpacingS(const SlotTemplate&) const
{
    return 0;
}

double
SchedulingFunction::GetBeaconSpacingS() const
{
    return 0;
}

uint64_t
SchedulingFunction::GetEui64(uint16_t address) const
{
    return m_eui64s->at(address);
}

uint64_t
SchedulingFunction::GetId(uint16_t address) const
{
    return m_ids->at(address);
}

const std::vector<uint64_t>&
SchedulingFunction::GetIds() const
{
    return *m_ids;
}

TypeId
DistributedScheduler::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::DistributedScheduler")
            .SetParent<SchedulingFunction>()
            .SetGroupName("Tsch")
            .AddAttribute("Hopping",
                          "The hopping sequence, in which channels may repeat; its length is the "
                          "number of offsets, up to 16",
                          GetDefaultHopping(),
                          MakeNumbersAccessor(&DistributedScheduler::m_hopping),
                          MakeIntegersChecker(Shape::LIST, FIRST_CHANNEL, LAST_CHANNEL))
            .AddAttribute(
                "OffsetsPerCell",
                "Offsets that a unicast cell offers its selector, as far as there are any",
                UintegerValue(1),
                MakeUintegerAccessor(&DistributedScheduler::m_offsetsPerCell),
                MakeUintegerChecker<uint32_t>(1, CHANNEL_COUNT));
    return tid;
}

HoppingSequence
DistributedScheduler::GetHopping() const
{
    return HoppingSequence({m_hopping.begin(), m_hopping.end()});
}

void
DistributedScheduler::Check(const ChannelSelector&) const
{
    GetHopping();
}

std::vector<std::string>
DistributedScheduler::GetWarnings(const ChannelSelector& selector) const
{
    std::vector<std::string> warnings = WarnOfCommonFactor(GetHopping(), GetMainLength());
    if (m_offsetsPerCell == 1 && !dynamic_cast<const SequenceSelector*>(&selector) &&
        selector.GetInstanceTypeId().GetName() != "ns3::tsch::BlindSelector")
    {
        warnings.push_back(
            "selector: every cell has one offset, so the selector has no choice and "
            "hops blindly; set schedule.offsets_per_cell where links have cells of their own, as "
            "under orchestra with rule: link and storing routes, or else selector: census or "
            "blind");
    }
    return warnings;
}

uint32_t
DistributedScheduler::GetOffsetCount() const
{
    return std::min<uint32_t>(m_hopping.size(), CHANNEL_COUNT);
}

OffsetSet
DistributedScheduler::GetOffsetsFrom(uint32_t offset) const
{
    const uint32_t count = GetOffsetCount();
    const uint32_t run = ((1U << std::min(m_offsetsPerCell, count)) - 1) << offset;
    return m_offsetsPerCell == 1 ? 0 : (run | run >> count) & ((1U << count) - 1);
}

NodeCell
DistributedScheduler::MakeLinkCell(uint32_t slot,
                                   uint32_t offset,
                                   uint16_t options,
                                   uint16_t neighbor) const
{
    options |= m_offsetsPerCell > 1 ? NodeCell::SELECTED : 0;
    return {static_cast<uint16_t>(slot),
            static_cast<uint8_t>(offset),
            options,
            neighbor,
            GetOffsetsFrom(offset),
            1,
            static_cast<uint16_t>(slot)};
}

NodeCell
DistributedScheduler::MakeReceiversCell(uint32_t slot,
                                        uint32_t offset,
                                        uint16_t options,
                                        uint16_t receiver) const
{
    return {static_cast<uint16_t>(slot),
            static_cast<uint8_t>(offset),
            options,
            receiver == m_self ? BROADCAST_ADDRESS : receiver,
            GetOffsetsFrom(offset)};
}

void
DistributedScheduler::RemoveCellsWith(uint8_t handle, uint16_t neighbor, uint16_t options)
{
    m_mac->RemoveCells(handle, [=](const NodeCell& cell) {
        return cell.neighbor == neighbor && cell.Has(options);
    });
}

void
DistributedScheduler::AddCommonSlotframe(uint8_t handle, uint32_t length, uint16_t moreOptions)
{
    m_mac->AddSlotframe(handle, length);
    m_mac->AddCell(
        handle,
        {0,
         0,
         static_cast<uint16_t>(NodeCell::TX | NodeCell::RX | NodeCell::SHARED | moreOptions)});
}

NumbersValue
GetDefaultHopping()
{
    return NumbersValue({16, 17, 23, 18, 26, 15, 25, 22, 19, 11, 12, 13, 24, 14, 20, 21});
}

std::vector<std::string>
WarnOfCommonFactor(const HoppingSequence& hopping, uint32_t length)
{
    std::vector<std::string> warnings;
    const ChannelSet channels = hopping.GetAllChannels();
    uint32_t fewest = channels.GetSize();
    for (uint32_t slot = 0; slot < std::gcd(length, hopping.GetLength()); ++slot)
    {
        fewest = std::min(fewest, hopping.GetVisited(slot, length, 0).GetSize());
    }
    if (fewest < channels.GetSize())
    {
        uint32_t coprime = 7;
        while (std::gcd(coprime, hopping.GetLength()) > 1)
        {
            coprime += 4;
        }
        warnings.push_back(Concat("schedule: a slotframe of ",
                                  length,
                                  " shares a factor with the ",
                                  hopping.GetLength(),
                                  " channels, so a cell's offset visits only ",
                                  fewest,
                                  " of them; a length such as ",
                                  coprime,
                                  " visits all"));
    }
    return warnings;
}

uint16_t
MixBits(uint32_t bits)
{
    bits = (bits ^ 61 ^ bits >> 16) * 9;
    bits = (bits ^ bits >> 4) * 0x27D4EB2D;
    return bits ^ bits >> 15;
}

} // namespace ns3::tsch
