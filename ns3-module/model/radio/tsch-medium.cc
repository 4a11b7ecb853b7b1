// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-medium.h"

#include "ns3/fatal-error.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-link-budget.h"

namespace ns3::tsch
{

NS_OBJECT_ENSURE_REGISTERED(Medium);

TypeId
Medium::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::Medium")
            .SetParent<Channel>()
            .SetGroupName("Tsch")
            .AddTraceSource(
                "Transmit",
                "A data frame or ACK goes on the air, with its channel and start in microseconds",
                MakeTraceSourceAccessor(&Medium::m_transmitTrace),
                "ns3::tsch::Medium::TransmitTracedCallback");
    return tid;
}

void
Medium::AssignLayoutStream(int64_t)
{
}

void
Medium::ChangeTree(const std::vector<uint32_t>&)
{
}

const LinkBudget*
Medium::GetLinkBudget() const
{
    return dynamic_cast<const LinkBudget*>(this);
}

void
Medium::CheckDuration(uint64_t) const
{
}

std::vector<std::string>
Medium::GetWarnings(const Network&) const
{
    return {};
}

void
Medium::Attach(uint32_t node, Ptr<NetDevice> device, RadioUser*)
{
    NS_ABORT_MSG_IF(node != m_devices.size(), "Nodes must be attached in the order of their index");
    m_devices.push_back(device);
}

bool
Medium::KnowsOdds() const
{
    return false;
}

const PerChannel<double>&
Medium::GetOdds(uint32_t)
{
    NS_FATAL_ERROR("This medium does not know the chance of delivery");
}

const PerChannel<double>&
Medium::GetLinkOdds(uint32_t sender, uint32_t)
{
    return GetOdds(sender);
}

void
Medium::TransmitIfClear(uint32_t, uint8_t, const Frame&)
{
    NS_FATAL_ERROR("This medium has no clear-channel assessment");
}

const Adjacency*
Medium::GetAudience() const
{
    return nullptr;
}

bool
Medium::ResolvesAnyMix() const
{
    return GetAudience() != nullptr;
}

bool
Medium::NeedsEveryListen() const
{
    return true;
}

void
Medium::SetTemplate(const SlotTemplate& times)
{
    m_times = times;
}

const SlotTemplate&
Medium::GetTemplate() const
{
    return m_times;
}

void
Medium::SetLinkPdr(uint32_t a, uint32_t b, double pdr)
{
    SetOneWayPdr(a, b, pdr);
    SetOneWayPdr(b, a, pdr);
}

std::optional<double>
Medium::FindDistance(double) const
{
    return std::nullopt;
}

void
Medium::SetOneWayPdr(uint32_t sender, uint32_t receiver, double pdr)
{
    m_linkPdrs[sender << 16 | receiver] = pdr;
}

void
Medium::SetMoving(const std::vector<uint32_t>&)
{
    throw ConfigError("mobility",
                      "on this radio the links are fixed as a run starts, so moving the nodes "
                      "would change nothing; use radio: distance or spectrum");
}

ChannelSet
Medium::GetUsableChannels() const
{
    return ChannelSet::All();
}

bool
Medium::ShowsEnergy() const
{
    return true;
}

std::size_t
Medium::GetNDevices() const
{
    return m_devices.size();
}

Ptr<NetDevice>
Medium::GetDevice(std::size_t node) const
{
    return m_devices.at(node);
}

void
Medium::DoDispose()
{
    m_devices.clear();
    Channel::DoDispose();
}

} // namespace ns3::tsch
