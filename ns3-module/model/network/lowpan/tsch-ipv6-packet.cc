// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-ipv6-packet.h"

#include "ns3/tsch-byte-sinks.h"
#include "ns3/tsch-rpl-encoding.h"

#include <algorithm>
#include <bit>

namespace ns3::tsch
{

namespace detail
{

namespace
{

constexpr uint8_t UDP = 17;                  ///< next header
constexpr uint8_t ICMPV6 = 58;               ///< next header
constexpr uint8_t FIRST_HOP_LIMIT = 64;      ///< which IPHC need not send
constexpr uint8_t ALL_RPL_NODES = 0x1A;      ///< the group ff02::1a
constexpr uint32_t SHORT_PORTS = 0xF0B0F0B1; ///< of which IPHC sends 4 bits each
constexpr uint32_t IPV6_HEADER_BYTES = 40;   ///< uncompressed
constexpr uint32_t UDP_HEADER_BYTES = 8;     ///< uncompressed

} // namespace

Ipv6Packet::Ipv6Packet(const Datagram& datagram,
                       Hop hop,
                       const FrameFormat& format,
                       const LowpanSettings& settings,
                       Form form)
    : m_datagram(datagram),
      m_hop(hop),
      m_format(format),
      m_settings(settings),
      m_form(form),
      m_message(datagram.payload ? nullptr : PeekPointer(datagram.body)),
      m_isMulticast(datagram.destination == BROADCAST_ADDRESS)
{
    // The messages of a user's own routing protocol are not RPL's, and travel as UDP.
    const FrameBody* body = PeekPointer(datagram.body);
    const bool mayHaveRoute = datagram.goesDown || datagram.content == Content::DAO_ACK;
    const auto* route = mayHaveRoute ? dynamic_cast<const SourceRoute*>(body) : nullptr;
    m_isRplMessage = datagram.content == Content::DIS ||
                     (datagram.content == Content::DIO && dynamic_cast<const Dio*>(body)) ||
                     (datagram.content == Content::DAO && dynamic_cast<const Dao*>(body)) ||
                     (datagram.content == Content::DAO_ACK && route);
    m_path = route && !route->path.empty() ? &route->path : nullptr;
    m_message = route && route->message ? PeekPointer(route->message) : m_message;
    m_isGlobal = datagram.payload || datagram.routingBytes > 0 || datagram.origin != hop.sender ||
                 datagram.destination != hop.receiver;
    m_hasRplOption = datagram.routingBytes > 0 && !m_path;
    m_compressesRouting = form == WHOLE && settings.rplHeaders == LowpanSettings::COMPRESSED;
}

uint8_t
Ipv6Packet::GetHopLimit() const
{
    // An answer's hops include those of its request, so its origin is told by the address.
    const bool isForwarded = m_datagram.hops > 0 && m_datagram.origin != m_hop.sender;
    return isForwarded ? std::max(FIRST_HOP_LIMIT - m_datagram.hops, 1) : FIRST_HOP_LIMIT;
}

uint32_t
Ipv6Packet::GetPorts() const
{
    constexpr uint32_t COAP_PORTS = 5683 << 16 | 5683;
    constexpr uint32_t OTHER_PORTS = 8765 << 16 | 5688;
    return m_datagram.content == Content::JOIN ? COAP_PORTS
           : m_settings.hasShortPorts          ? SHORT_PORTS
                                               : OTHER_PORTS;
}

uint32_t
Ipv6Packet::GetHopBytes() const
{
    uint64_t differences = 1;
    for (uint16_t node : *m_path)
    {
        differences |= GetInterfaceId(node, m_format) ^ GetInterfaceId(m_path->back(), m_format);
    }
    return (std::bit_width(differences) + 7) / 8;
}

uint32_t
Ipv6Packet::GetExtensionBytes() const
{
    if (m_compressesRouting || (!m_path && !m_hasRplOption))
    {
        return 0;
    }
    return 8 + (m_path ? ((m_path->size() - 1) * GetHopBytes() + 7) / 8 * 8 : 0);
}

template <typename Sink>
void
Ipv6Packet::PutCompressedRouting(Sink& sink) const
{
    constexpr uint8_t PAGE_1 = 0xF1;
    constexpr size_t MOST_HOPS = 32; // in one header
    if (m_hasRplOption)
    {
        sink.Put(PAGE_1);
        sink.Put(0x82 | m_datagram.goesDown << 4 | m_datagram.hasRankError << 3); // instance 0
        sink.Put(5);
        sink.Put(m_datagram.senderRank, 2);
    }
    if (!m_path || m_hop.receiver == m_path->back())
    {
        return;
    }
    // Each relay takes itself off the list, and the last hop is the packet's destination.
    const uint32_t hopBytes = std::bit_ceil(GetHopBytes());
    const auto first = std::ranges::find(*m_path, m_hop.receiver);
    const size_t count = first == m_path->end() ? 0 : m_path->end() - 1 - first;
    sink.Put(PAGE_1);
    for (size_t place = 0; place < count; ++place)
    {
        if (place % MOST_HOPS == 0)
        {
            sink.Put(0x80 | (std::min(count - place, MOST_HOPS) - 1));
            sink.Put(std::countr_zero(hopBytes));
        }
        sink.Put(GetInterfaceId(first[place], m_format), hopBytes);
    }
    if (m_datagram.payload && m_datagram.origin != ANY_GATEWAY)
    {
        sink.Put(0xA106, 2); // IP in IP, as the root has added the route to another node's packet
        sink.Put(FIRST_HOP_LIMIT);
    }
}

template <typename Sink>
void
Ipv6Packet::PutIphc(Sink& sink) const
{
    constexpr uint8_t ELIDED = 3;
    const uint32_t idBytes = m_format.hasLongAddresses ? 8 : 2;
    const bool isAnyHop = m_form == ANY_HOP;
    auto getMode = [&](uint16_t node, uint16_t inMacHeader) -> uint8_t {
        return node == inMacHeader && !isAnyHop ? ELIDED : m_format.hasLongAddresses ? 1 : 2;
    };
    // Under RFC 6554 the destination is the next node of the route.
    const uint16_t destination =
        m_path && !m_compressesRouting ? m_hop.receiver : m_datagram.destination;
    const uint8_t sourceMode = getMode(m_datagram.origin, m_hop.sender);
    const uint8_t destinationMode = m_isMulticast || (m_path && !m_compressesRouting)
                                        ? ELIDED
                                        : getMode(destination, m_hop.receiver);
    const bool sendsHopLimit = isAnyHop || GetHopLimit() != FIRST_HOP_LIMIT;
    const bool sendsContext = m_isGlobal && m_settings.sendsContext;
    const bool compressesNext = !m_isRplMessage || GetExtensionBytes() > 0;

    sink.Put(0x78 | compressesNext << 2 | (sendsHopLimit ? 0 : 2)); // no traffic class or flow
    sink.Put(sendsContext << 7 | m_isGlobal << 6 | sourceMode << 4 | m_isMulticast << 3 |
             (m_isGlobal && !m_isMulticast) << 2 | destinationMode);
    sink.Put(0, sendsContext);
    sink.Put(ICMPV6, !compressesNext);
    sink.Put(GetHopLimit(), sendsHopLimit);
    if (sourceMode != ELIDED)
    {
        sink.Put(GetInterfaceId(m_datagram.origin, m_format), idBytes);
    }
    if (destinationMode != ELIDED)
    {
        sink.Put(GetInterfaceId(destination, m_format), idBytes);
    }
    sink.Put(ALL_RPL_NODES, m_isMulticast);
}

template <typename Sink>
void
Ipv6Packet::PutExtension(Sink& sink) const
{
    const uint32_t size = GetExtensionBytes();
    if (size == 0)
    {
        return;
    }
    sink.Put(0xE0 | (m_path ? 1 : 0) << 1 | !m_isRplMessage);
    sink.Put(ICMPV6, m_isRplMessage);
    sink.Put(size - 2);
    if (!m_path)
    {
        sink.Put(0x6304, 2); // RPL's option, by RFC 6553
        sink.Put(m_datagram.goesDown << 7 | m_datagram.hasRankError << 6);
        sink.Put(RPL_INSTANCE);
        sink.Put(m_datagram.senderRank, 2);
        return;
    }
    // Each relay has swapped the destination with the next address, by RFC 6554.
    const uint32_t hopBytes = GetHopBytes();
    const uint32_t padding = size - 8 - (m_path->size() - 1) * hopBytes;
    const size_t next =
        std::min<size_t>(std::ranges::find(*m_path, m_hop.receiver) - m_path->begin(),
                         m_path->size() - 1);
    sink.Put(3);
    sink.Put(m_path->size() - 1 - next);
    sink.Put((16 - hopBytes) * 0x11);
    sink.Put(padding << 20, 3);
    for (size_t place = 0; place < m_path->size(); ++place)
    {
        sink.Put(GetInterfaceId((*m_path)[place], m_format), place == next ? 0 : hopBytes);
    }
    sink.Put(0, padding);
}

template <typename Sink>
void
Ipv6Packet::PutHeaders(Sink& sink, uint16_t udpChecksum) const
{
    if (m_compressesRouting)
    {
        PutCompressedRouting(sink);
    }
    PutIphc(sink);
    PutExtension(sink);
    if (!m_isRplMessage)
    {
        const bool areShort = GetPorts() == SHORT_PORTS;
        sink.Put(areShort ? 0xF3 : 0xF0);
        sink.Put(areShort ? 0x01 : GetPorts(), areShort ? 1 : 4);
        sink.Put(udpChecksum, 2);
    }
}

template <typename Sink>
void
Ipv6Packet::PutRplMessage(Sink& sink) const
{
    switch (m_datagram.content)
    {
    case Content::DIO:
        return PutDio(sink, static_cast<const Dio&>(*m_message), m_format);
    case Content::DAO:
        return PutDao(sink, static_cast<const Dao&>(*m_message), m_format);
    case Content::DAO_ACK:
        return PutDaoAck(sink, static_cast<const DaoAck&>(*m_message));
    default:
        return PutRplHeader(sink, Content::DIS);
    }
}

uint32_t
Ipv6Packet::GetHeaderBytes() const
{
    ByteCounter counter;
    PutHeaders(counter, 0);
    return counter.size;
}

uint32_t
Ipv6Packet::GetPlainHeaderBytes() const
{
    return IPV6_HEADER_BYTES + GetExtensionBytes() + (m_isRplMessage ? 0 : UDP_HEADER_BYTES);
}

uint32_t
Ipv6Packet::GetUpperBytes() const
{
    if (m_isRplMessage)
    {
        ByteCounter counter;
        PutRplMessage(counter);
        return counter.size;
    }
    return m_datagram.payload ? m_datagram.payload->GetSize() : m_message ? m_message->size : 0;
}

std::vector<uint8_t>
Ipv6Packet::MakeUpper() const
{
    std::vector<uint8_t> upper;
    if (m_isRplMessage)
    {
        ByteWriter writer{upper};
        PutRplMessage(writer);
        const uint16_t checksum = GetChecksum(upper);
        upper[2] = checksum >> 8;
        upper[3] = checksum;
    }
    else if (m_datagram.payload)
    {
        upper.resize(m_datagram.payload->GetSize());
        m_datagram.payload->CopyData(upper.data(), upper.size());
    }
    else if (m_message)
    {
        m_message->Write(upper);
    }
    return upper;
}

uint16_t
Ipv6Packet::GetChecksum(const std::vector<uint8_t>& upper) const
{
    uint64_t sum = 0;
    auto add = [&](uint64_t words) {
        for (; words > 0; words >>= 16)
        {
            sum += words & 0xFFFF;
        }
    };
    const uint64_t prefix = m_isGlobal ? GLOBAL_PREFIX : LINK_LOCAL_PREFIX;
    const uint32_t length = upper.size() + (m_isRplMessage ? 0 : UDP_HEADER_BYTES);
    add(prefix);
    add(GetInterfaceId(m_datagram.origin, m_format));
    add(m_isMulticast ? MULTICAST_PREFIX : prefix);
    add(m_isMulticast ? ALL_RPL_NODES : GetInterfaceId(m_datagram.destination, m_format));
    add(length);
    add(m_isRplMessage ? ICMPV6 : UDP);
    if (!m_isRplMessage)
    {
        add(GetPorts());
        add(length);
    }
    for (size_t place = 0; place < upper.size(); ++place)
    {
        sum += upper[place] << (place % 2 == 0 ? 8 : 0);
    }
    while (sum > 0xFFFF)
    {
        sum = (sum & 0xFFFF) + (sum >> 16);
    }
    return sum == 0xFFFF && !m_isRplMessage ? 0xFFFF : ~sum; // to UDP, 0 means that there is none
}

void
Ipv6Packet::WriteHeaders(const std::vector<uint8_t>& upper, std::vector<uint8_t>& bytes) const
{
    ByteWriter writer{bytes};
    PutHeaders(writer, m_isRplMessage ? 0 : GetChecksum(upper));
}

} // namespace detail

} // namespace ns3::tsch
