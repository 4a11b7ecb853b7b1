// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_IPV6_ADDRESSES_H
#define TSCH_IPV6_ADDRESSES_H

#include "ns3/tsch-frame.h"

namespace ns3::tsch
{

namespace detail
{

/// The network's prefix, fd00:2ff::/64. Its words add up to nothing in a checksum, so an analyser
/// finds those right even if it has not been told the prefix.
constexpr uint64_t GLOBAL_PREFIX = 0xFD0002FF00000000;
constexpr uint64_t LINK_LOCAL_PREFIX = 0xFE80000000000000; ///< fe80::/64
constexpr uint64_t MULTICAST_PREFIX = 0xFF02000000000000;  ///< ff02::/64

/// @return the lower half of a node's IPv6 addresses, by RFC 6282, 3.2.2
inline uint64_t
GetInterfaceId(uint16_t node, const FrameFormat& format)
{
    constexpr uint64_t UNIVERSAL_BIT = uint64_t{0x02} << 56;
    return format.hasLongAddresses ? (*format.eui64s)[node] ^ UNIVERSAL_BIT : 0xFFFE000000 | node;
}

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_IPV6_ADDRESSES_H
