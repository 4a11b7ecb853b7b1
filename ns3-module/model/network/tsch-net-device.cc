// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-net-device.h"

#include "ns3/abort.h"
#include "ns3/mac48-address.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/tsch-forwarder.h"

namespace ns3::tsch
{

NS_OBJECT_ENSURE_REGISTERED(TschNetDevice);

Address
TschNetDevice::ToAddress(uint16_t shortAddress) const
{
    if (shortAddress == BROADCAST_ADDRESS)
    {
        return Mac48Address::GetBroadcast();
    }
    const uint16_t network = m_mac ? m_mac->GetPan() - DEFAULT_PAN_ID : 0;
    const uint8_t bytes[6] = {0x02,
                              0,
                              static_cast<uint8_t>(network >> 8),
                              static_cast<uint8_t>(network),
                              static_cast<uint8_t>(shortAddress >> 8),
                              static_cast<uint8_t>(shortAddress)};
    Mac48Address address;
    address.CopyFrom(bytes);
    return address;
}

uint16_t
TschNetDevice::FindNode(const Address& address) const
{
    if (!Mac48Address::IsMatchingType(address))
    {
        return NO_ADDRESS;
    }
    if (Mac48Address::ConvertFrom(address).IsGroup())
    {
        return BROADCAST_ADDRESS;
    }
    uint8_t bytes[Address::MAX_SIZE];
    address.CopyTo(bytes);
    const uint16_t node = bytes[4] << 8 | bytes[5];
    return node < m_medium->GetNDevices() && address == ToAddress(node) ? node : NO_ADDRESS;
}

void
TschNetDevice::AllowAllDestinations()
{
    m_reachesAll = true;
}

TypeId
TschNetDevice::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::TschNetDevice")
            .SetParent<NetDevice>()
            .SetGroupName("Tsch")
            .AddConstructor<TschNetDevice>()
            .AddAttribute("Mac",
                          "The MAC",
                          TypeId::ATTR_GET,
                          PointerValue(),
                          MakePointerAccessor(&TschNetDevice::GetMac),
                          MakePointerChecker<Mac>())
            .AddTraceSource("Refuse",
                            "A packet is too large, or is for a node that cannot be reached",
                            MakeTraceSourceAccessor(&TschNetDevice::m_refuseTrace),
                            "ns3::Packet::TracedCallback");
    return tid;
}

void
TschNetDevice::Setup(Ptr<Mac> mac, Ptr<Medium> medium, uint16_t address)
{
    m_mac = mac;
    m_medium = medium;
    m_address = address;
    m_mtu = mac->GetMaxPayload(true);
    Forwarder::Attach(*mac, medium, address, this);
    mac->TraceConnectWithoutContext("Deliver", MakeCallback(&TschNetDevice::Deliver, this));
}

bool
TschNetDevice::Send(Ptr<Packet> packet, const Address& dest, uint16_t protocolNumber)
{
    const uint16_t node = FindNode(dest);
    const bool toGroup = node == BROADCAST_ADDRESS;
    const bool canReach = m_reachesAll
                              ? node != NO_ADDRESS
                              : !m_mac->GetProfile().IsRoot() && (toGroup || node == ANY_GATEWAY);
    if (!canReach || packet->GetSize() > m_mtu)
    {
        m_refuseTrace(packet);
        return false;
    }
    const Datagram::Envelope envelope{protocolNumber, node};
    Forwarder& forwarder = Forwarder::Of(*m_mac);
    if (toGroup && m_reachesAll)
    {
        return forwarder.Flood(packet->Copy(), envelope);
    }
    return forwarder.Send(packet->Copy(), {toGroup ? ANY_GATEWAY : node}, envelope);
}

void
TschNetDevice::Deliver(const Datagram& datagram)
{
    // The slot engine's event belongs to no node, and the upper layers insist on theirs.
    if (datagram.envelope)
    {
        Simulator::ScheduleWithContext(m_node->GetId(),
                                       Time(0),
                                       &TschNetDevice::PassUp,
                                       this,
                                       datagram);
    }
}

void
TschNetDevice::PassUp(const Datagram& datagram)
{
    const auto [protocol, destination] = *datagram.envelope;
    const Address from = ToAddress(datagram.origin);
    if (!m_promiscReceive.IsNull())
    {
        m_promiscReceive(this,
                         datagram.payload,
                         protocol,
                         from,
                         ToAddress(destination),
                         destination == BROADCAST_ADDRESS ? PACKET_BROADCAST : PACKET_HOST);
    }
    m_receive(this, datagram.payload, protocol, from);
}

bool
TschNetDevice::SetMtu(const uint16_t mtu)
{
    if (mtu > m_mac->GetMaxPayload(true))
    {
        return false;
    }
    m_mtu = mtu;
    return true;
}

void
TschNetDevice::SetAddress(Address)
{
    NS_ABORT_MSG("A TSCH device's address is its place in the topology");
}

void
TschNetDevice::DoDispose()
{
    if (m_mac)
    {
        m_mac->Dispose();
    }
    m_mac = nullptr;
    m_medium = nullptr;
    m_node = nullptr;
    m_receive.Nullify();
    m_promiscReceive.Nullify();
    NetDevice::DoDispose();
}

Ptr<Mac>
TschNetDevice::GetMac() const
{
    return m_mac;
}

void
TschNetDevice::SetIfIndex(const uint32_t index)
{
    m_ifIndex = index;
}

uint32_t
TschNetDevice::GetIfIndex() const
{
    return m_ifIndex;
}

Ptr<Channel>
TschNetDevice::GetChannel() const
{
    return m_medium;
}

Address
TschNetDevice::GetAddress() const
{
    return ToAddress(m_address);
}

uint16_t
TschNetDevice::GetMtu() const
{
    return m_mtu;
}

bool
TschNetDevice::IsLinkUp() const
{
    return true;
}

void
TschNetDevice::AddLinkChangeCallback(Callback<void>)
{ // The link counts as up throughout; a node without a route drops its packets.
}

bool
TschNetDevice::IsBroadcast() const
{
    return true;
}

Address
TschNetDevice::GetBroadcast() const
{
    return ToAddress(BROADCAST_ADDRESS);
}

bool
TschNetDevice::IsMulticast() const
{
    return true;
}

Address
TschNetDevice::GetMulticast(Ipv4Address) const
{
    return GetBroadcast();
}

Address
TschNetDevice::GetMulticast(Ipv6Address) const
{
    return GetBroadcast();
}

bool
TschNetDevice::IsBridge() const
{
    return false;
}

bool
TschNetDevice::IsPointToPoint() const
{
    return false;
}

bool
TschNetDevice::SendFrom(Ptr<Packet>, const Address&, const Address&, uint16_t)
{
    return false;
}

Ptr<Node>
TschNetDevice::GetNode() const
{
    return m_node;
}

void
TschNetDevice::SetNode(Ptr<Node> node)
{
    m_node = node;
}

bool
TschNetDevice::NeedsArp() const
{
    return m_reachesAll;
}

void
TschNetDevice::SetReceiveCallback(ReceiveCallback callback)
{
    m_receive = callback;
}

void
TschNetDevice::SetPromiscReceiveCallback(PromiscReceiveCallback callback)
{
    m_promiscReceive = callback;
}

bool
TschNetDevice::SupportsSendFrom() const
{
    return false;
}

} // namespace ns3::tsch
