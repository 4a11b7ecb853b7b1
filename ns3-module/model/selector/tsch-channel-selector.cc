// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-channel-selector.h"

#include "ns3/abort.h"
#include "ns3/tsch-streams.h"

namespace ns3::tsch
{

NS_OBJECT_ENSURE_REGISTERED(ChannelSelector);

TypeId
ChannelSelector::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::ChannelSelector").SetParent<Object>().SetGroupName("Tsch");
    return tid;
}

uint8_t
ChannelSelector::Select(const Opportunity& cell)
{
    const uint8_t channel = Choose(cell);
    NS_ABORT_MSG_UNLESS(cell.allowed.Contains(channel),
                        "The selector chose channel "
                            << +channel << ", which its cell does not allow at ASN " << cell.asn);
    return channel;
}

void
ChannelSelector::Observe(uint64_t, uint8_t, bool)
{
}

bool
ChannelSelector::IsAdaptive() const
{
    return true;
}

void
ChannelSelector::Check(const Medium&) const
{
}

void
ChannelSelector::Bind(const LinkContext&)
{
}

bool
ChannelSelector::SensesEnergy() const
{
    return false;
}

ChannelSet
ChannelSelector::GetChannelsToSense()
{
    return {};
}

void
ChannelSelector::ObserveEnergy(uint8_t, bool)
{
}

bool
ChannelSelector::SamplesListen(const Opportunity&, uint8_t)
{
    return false;
}

void
ChannelSelector::NoteTraffic()
{
}

SelectorNews
ChannelSelector::GetNews()
{
    return {};
}

bool
ChannelSelector::LimitProbes(double)
{
    return false;
}

void
ChannelSelector::NoteProbeCost(double)
{
}

Effort
ChannelSelector::GetEffort() const
{
    return {};
}

void
ChannelSelector::Forget()
{
}

int64_t
ChannelSelector::AssignStreams(int64_t stream)
{
    m_random = FastRandom(DrawSeed(stream));
    return 1;
}

uint64_t
ChannelSelector::DrawBits()
{
    return m_random.GetBits();
}

} // namespace ns3::tsch
