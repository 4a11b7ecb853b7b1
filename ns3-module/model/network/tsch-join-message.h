// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_JOIN_MESSAGE_H
#define TSCH_JOIN_MESSAGE_H

#include "ns3/tsch-frame.h"

namespace ns3::tsch
{

namespace detail
{

/// A request to join, or its answer, by RFC 9031.
struct JoinMessage : FrameBody
{
    JoinMessage(uint16_t pledge, uint16_t proxy, bool isResponse, bool isRelayed)
        : FrameBody(isResponse  ? 42 + STATE_BYTES * isRelayed
                    : isRelayed ? 46 + STATE_BYTES
                                : 52),
          pledge(pledge),
          proxy(proxy),
          isResponse(isResponse),
          isRelayed(isRelayed)
    {
        isUnprotected = !isRelayed;
    }

    /// Appends a CoAP message under OSCORE, with filler for what would be encrypted.
    void Write(std::vector<uint8_t>& bytes) const override;

    static constexpr uint32_t STATE_BYTES = 8; ///< that a proxy keeps in the token

    uint16_t pledge; ///< the node that joins
    uint16_t proxy;  ///< its neighbour, which passes the messages on
    bool isResponse; ///< otherwise a request
    bool isRelayed;  ///< whether it travels between the proxy and a gateway
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_JOIN_MESSAGE_H
