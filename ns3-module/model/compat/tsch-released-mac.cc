// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-released-mac.h"

#include "ns3/tsch-forwarder.h"
#include "ns3/tsch-in-band-receiver.h"
#include "ns3/tsch-in-band-sender.h"

namespace ns3::tsch
{

namespace compat
{

Mac&
ReleasedMac::GetMac()
{
    return static_cast<Mac&>(*this);
}

const NodeProfile&
ReleasedMac::GetProfileByHand() const
{
    static const NodeProfile ROOT{.role = NodeProfile::ROOT};
    static const NodeProfile ROUTER;
    return static_cast<const Mac&>(*this).GetAddress() == GATEWAY ? ROOT : ROUTER;
}

void
ReleasedMac::Attach(Ptr<Medium> medium, uint32_t address, Ptr<NetDevice> device)
{
    Forwarder::Attach(GetMac(), medium, address, device);
}

Forwarder&
ReleasedMac::GetForwarder() const
{
    return Forwarder::Of(static_cast<const Mac&>(*this));
}

bool
ReleasedMac::Send(Ptr<const Packet> payload, std::optional<Datagram::Envelope> envelope)
{
    return GetForwarder().Send(payload, {}, envelope);
}

void
ReleasedMac::Saturate(Ptr<const Packet> payload)
{
    GetForwarder().Saturate(nullptr, {});
    GetForwarder().Saturate(payload, {});
}

uint32_t
ReleasedMac::AddChild(Mac& child, Ptr<ChannelSelector> selector, Ptr<const Slotframe> slotframe)
{
    Mac& mac = GetMac();
    auto enter = [](Mac& owner, const Mac& other) -> detail::Neighbor& {
        detail::NeighborTable& neighbors = owner.m_queues.GetNeighbors();
        return neighbors[neighbors.Enter(other.GetAddress())];
    };
    detail::Neighbor& down = enter(mac, child);
    detail::Neighbor& up = enter(child, mac);
    if (mac.feedback == Mac::IDEAL || !selector->IsAdaptive())
    {
        const auto ideal = std::make_shared<IdealFeedback>(selector, mac.idleIsLoss);
        up.uplink = ideal;
        down.downlink = ideal;
    }
    else
    {
        up.uplink = std::make_shared<InBandSender>();
        down.downlink = std::make_shared<InBandReceiver>(selector,
                                                         slotframe,
                                                         child.GetAddress(),
                                                         mac.idleIsLoss);
    }
    down.energyObserver = selector->SensesEnergy() ? selector : nullptr;
    child.GetForwarder().parent = mac.GetAddress();
    child.GetForwarder().UpdateSaturation();
    m_wiredChildren.push_back(child.GetAddress());
    return m_wiredChildren.size() - 1;
}

uint8_t
ReleasedMac::StartTransmit(const Opportunity& cell)
{
    Mac& mac = GetMac();
    NodeCell uplink{0, 0, NodeCell::TX | NodeCell::SELECTED, GetForwarder().parent};
    uplink.entry = mac.m_queues.GetNeighbors().Enter(uplink.neighbor);
    mac.m_operation.BeginByHand(uplink, cell);
    if (mac.m_queues.Pick(uplink, cell.asn) != uplink.entry)
    {
        return 0;
    }
    mac.m_operation.Transmit(uplink.entry);
    return mac.m_operation.GetSlot().channel;
}

Mac::TransmitResult
ReleasedMac::FinishTransmit()
{
    return GetMac().m_operation.FinishTransmit();
}

uint8_t
ReleasedMac::StartListen(uint32_t child, const Opportunity& cell)
{
    Mac& mac = GetMac();
    NodeCell downlink{0, 0, NodeCell::RX | NodeCell::SELECTED, m_wiredChildren.at(child)};
    downlink.entry = mac.m_queues.GetNeighbors().Enter(downlink.neighbor);
    mac.m_operation.BeginByHand(downlink, cell);
    mac.m_operation.Listen();
    return mac.m_operation.GetSlot().channel;
}

Mac::Reception
ReleasedMac::FinishListen(int64_t)
{
    return GetMac().m_operation.FinishListen();
}

void
ReleasedMac::PrefetchQueue() const
{
}

void
ReleasedMac::PrefetchUplink() const
{
}

void
ReleasedMac::PrefetchChild(uint32_t) const
{
}

} // namespace compat

} // namespace ns3::tsch
