// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-lowpan-codec.h"

#include "ns3/tsch-byte-sinks.h"
#include "ns3/tsch-ipv6-packet.h"

#include <algorithm>

namespace ns3::tsch
{

namespace detail
{

LowpanCodec::LowpanCodec(const LowpanSettings& settings)
    : settings(settings)
{
}

[[gnu::flatten]] uint32_t
LowpanCodec::Measure(const Datagram& datagram, Hop hop, const FrameFormat& format) const
{
    const Fragment* fragment = Fragment::Of(datagram);
    if (fragment && fragment->offset > 0)
    {
        return LATER_FRAGMENT_BYTES + fragment->end - fragment->offset;
    }
    const Ipv6Packet packet(fragment ? fragment->whole : datagram,
                            hop,
                            format,
                            settings,
                            fragment ? Ipv6Packet::FRAGMENTED : Ipv6Packet::WHOLE);
    return packet.GetHeaderBytes() +
           (fragment ? FIRST_FRAGMENT_BYTES + fragment->end - packet.GetPlainHeaderBytes()
                     : packet.GetUpperBytes());
}

std::vector<uint32_t>
LowpanCodec::Cut(const Datagram& datagram, Hop hop, const FrameFormat& format, uint32_t room) const
{
    constexpr uint32_t LARGEST = 2047; // that the header's 11 bits can state
    // A relay cannot split a fragment again, so the first leaves room for its headers to grow.
    const Ipv6Packet packet(datagram,
                            hop,
                            format,
                            settings,
                            settings.fragments == LowpanSettings::FORWARD ? Ipv6Packet::ANY_HOP
                                                                          : Ipv6Packet::FRAGMENTED);
    const uint32_t headerBytes = FIRST_FRAGMENT_BYTES + packet.GetHeaderBytes();
    const uint32_t total = packet.GetPlainHeaderBytes() + packet.GetUpperBytes();
    if (headerBytes > room || total > LARGEST || Measure(datagram, hop, format) <= room)
    {
        return {};
    }
    const uint32_t laterRoom = room - LATER_FRAGMENT_BYTES;
    std::vector<uint32_t> ends{
        std::min(packet.GetPlainHeaderBytes() + (room - headerBytes) / 8 * 8, (total - 1) / 8 * 8)};
    while (ends.back() < total)
    {
        ends.push_back(total - ends.back() <= laterRoom ? total : ends.back() + laterRoom / 8 * 8);
    }
    return ends;
}

void
LowpanCodec::Write(const Datagram& datagram,
                   Hop hop,
                   const FrameFormat& format,
                   std::vector<uint8_t>& bytes) const
{
    const Fragment* fragment = Fragment::Of(datagram);
    const Ipv6Packet packet(fragment ? fragment->whole : datagram,
                            hop,
                            format,
                            settings,
                            fragment ? Ipv6Packet::FRAGMENTED : Ipv6Packet::WHOLE);
    const std::vector<uint8_t> upper = packet.MakeUpper();
    const bool isFirst = !fragment || fragment->offset == 0;
    if (fragment)
    {
        ByteWriter writer{bytes};
        writer.Put((isFirst ? 0xC000 : 0xE000) | fragment->total, 2);
        writer.Put(fragment->tag, 2);
        writer.Put(fragment->offset / 8, !isFirst);
    }
    if (isFirst)
    {
        packet.WriteHeaders(upper, bytes);
    }
    const uint32_t skipped = packet.GetPlainHeaderBytes();
    bytes.insert(bytes.end(),
                 upper.begin() + (isFirst ? 0 : fragment->offset - skipped),
                 fragment ? upper.begin() + (fragment->end - skipped) : upper.end());
}

} // namespace detail

} // namespace ns3::tsch
