// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_FRAGMENT_H
#define TSCH_FRAGMENT_H

#include "ns3/tsch-frame.h"

#include <utility>

namespace ns3::tsch
{

/// For statistics: lets only the first of a packet's fragments to meet a fate speak for the packet.
struct Custody : SimpleRefCount<Custody>
{
    /// @return whether the packet's fate was still open
    bool Settle()
    {
        return !std::exchange(isSettled, true);
    }

    bool isSettled{false}; ///< whether the packet has been lost or put together again
};

/// A part of a datagram, by RFC 4944. Its offset and sizes count the uncompressed packet.
struct Fragment : FrameBody
{
    Fragment(Datagram whole,
             Ptr<Custody> custody,
             uint16_t tag,
             uint16_t offset,
             uint16_t end,
             uint16_t total)
        : FrameBody(0),
          whole(std::move(whole)),
          custody(custody),
          tag(tag),
          offset(offset),
          end(end),
          total(total)
    {
        isFragment = true;
    }

    /// @return the fragment that a datagram carries, or null if that is whole
    static const Fragment* Of(const Datagram& datagram)
    {
        return datagram.body && datagram.body->isFragment
                   ? static_cast<const Fragment*>(PeekPointer(datagram.body))
                   : nullptr;
    }

    Datagram whole;       ///< the packet, with the headers of this hop
    Ptr<Custody> custody; ///< shared by all fragments of the packet
    uint16_t tag;         ///< tells the packet from its sender's others
    uint16_t offset;      ///< of the first byte
    uint16_t end;         ///< offset of the byte after the last
    uint16_t total;       ///< size of the packet
};

} // namespace ns3::tsch

#endif // TSCH_FRAGMENT_H
