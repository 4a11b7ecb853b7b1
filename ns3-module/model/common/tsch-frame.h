// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_FRAME_H
#define TSCH_FRAME_H

#include "ns3/packet.h"
#include "ns3/tsch-feedback-ie.h"
#include "ns3/tsch-frame-format.h"

#include <array>
#include <optional>
#include <vector>

namespace ns3::tsch
{

constexpr uint16_t BROADCAST_ADDRESS = 0xFFFF; ///< all neighbours
constexpr uint16_t NO_ADDRESS = 0xFFFE;        ///< no node
constexpr uint16_t ANY_GATEWAY = 0;            ///< the first's address, for which all take packets
constexpr uint16_t NO_FLOW = 0xFFFF;           ///< of a packet that no Traffic has made
constexpr uint16_t DEFAULT_PAN_ID = 0xABCD;    ///< of a simulation's first network

/// What a frame carries.
enum class Content : uint8_t
{
    USER,
    BEACON,
    KEEP_ALIVE,
    DIS,
    DIO,
    DAO,
    DAO_ACK,
    SIX_P,
    PROBE,
    JOIN,
    COUNT ///< of the kinds above
};

/// What tables call them.
constexpr const char* CONTENT_NAMES[] =
    {"data", "beacon", "keep-alive", "dis", "dio", "dao", "dao-ack", "6p", "probe", "join"};

/// @return what tables and logs call a kind of frame
constexpr const char*
GetName(Content content)
{
    return CONTENT_NAMES[static_cast<size_t>(content)];
}

/// @return whether a kind of frame carries a packet of the layers above the MAC
constexpr bool
IsAboveMac(Content content)
{
    return content != Content::BEACON && content != Content::KEEP_ALIVE &&
           content != Content::SIX_P && content != Content::PROBE;
}

/// The body of a protocol's own frame, or the route that a user's packet carries.
struct FrameBody : SimpleRefCount<FrameBody>
{
    explicit FrameBody(uint32_t size)
        : size(size)
    {
    }

    virtual ~FrameBody() = default;

    /// Appends its bytes. By default they are filler, which starts as no protocol's frame does.
    virtual void Write(std::vector<uint8_t>& bytes) const
    {
        bytes.resize(bytes.size() + size, 0x3C);
    }

    /// @return for a body that travels in the IETF IE, the byte before it
    virtual uint8_t GetSubId() const
    {
        return 1; // 6P's, by RFC 8480
    }

    uint32_t size;             ///< in bytes
    bool isFragment{false};    ///< whether it is a Fragment
    bool isUnprotected{false}; ///< whether it goes without security, to a node that has no keys
};

/// A packet on its way, or a protocol's message.
struct Datagram
{
    /// The legs of a round trip.
    enum Trip : uint8_t
    {
        ONE_WAY,
        REQUEST,
        ANSWER
    };

    /// What a NetDevice's user gave with the packet, and gets back at its destination.
    struct Envelope
    {
        uint16_t protocol;    ///< EtherType
        uint16_t destination; ///< short address: a node's, or a group's
    };

    /// @return the size with the forwarding header, in bytes
    uint32_t GetSize() const
    {
        return (payload ? payload->GetSize() + (envelope ? 7 : 3) : 0) + routingBytes +
               (body ? body->size : 0);
    }

    /// @return whether the packet began at its flow's near end, which is mostly a gateway
    bool IsFromNearEnd() const
    {
        return startsAtNearEnd || (origin == ANY_GATEWAY) != (trip == ANSWER);
    }

    /// @return the node at its flow's far end, to whose results the packet counts
    uint16_t GetOwner() const
    {
        return IsFromNearEnd() != (trip == ANSWER) ? destination : origin;
    }

    Ptr<const Packet> payload;         ///< the user's bytes; null in a protocol's message
    int64_t createdNs{0};              ///< for statistics; not on the air
    uint16_t origin{0};                ///< short address of the first sender
    std::optional<Envelope> envelope;  ///< absent for traffic that ends at a MAC
    uint16_t destination{ANY_GATEWAY}; ///< short address of the last receiver
    Content content{Content::USER};    ///< what it is
    Trip trip{ONE_WAY};                ///< whether it asks for an answer, or is one
    uint8_t routingBytes{0};           ///< of the routing protocol's header
    bool goesDown{false};              ///< RPL's Down flag
    bool hasRankError{false};          ///< RPL's Rank-Error flag
    bool isCopy{false};          ///< for statistics: the packet has already moved on from here
    uint16_t senderRank{0};      ///< RPL's rank of the last sender
    uint16_t hops{0};            ///< links crossed so far
    uint16_t flow{NO_FLOW};      ///< for statistics: the place of its Traffic among the network's
    bool startsAtNearEnd{false}; ///< for statistics: see IsFromNearEnd()
    uint8_t encodedBytes{0};     ///< by the PayloadCodec, for the hop that it is queued for
    Ptr<const FrameBody> body{}; ///< may be null
};

/// A version-2 data frame, Enhanced ACK or Enhanced Beacon. Short addresses are node indices.
struct Frame
{
    static constexpr uint32_t DATA_BYTES = 11; ///< header with PAN ID and two addresses, and FCS
    static constexpr uint32_t ACK_BYTES = 11;  ///< header with one address, time correction and FCS
    static constexpr uint32_t TERMINATION_BYTES = 2; ///< the IE between header IEs and a payload
    static constexpr uint32_t BEACON_BYTES = 20; ///< header with a long source, IE framing and FCS
    static constexpr uint32_t SIX_P_BYTES = 5;   ///< the IE framing of a 6P message
    static constexpr uint32_t MAX_PAYLOAD_BYTES = 113; ///< beside the smallest headers
    static constexpr uint32_t MAX_UDP_BYTES = 1232;    ///< of payload, in an IPv6 packet of 1,280

    /// @return the size on the air, with FCS, in bytes
    uint32_t GetSize() const
    {
        const uint32_t content = feedback.size + hintSize;
        if (content == 0 && !format && (isAck || datagram.content == Content::USER)) // as most are
        {
            return isAck ? ACK_BYTES : DATA_BYTES + datagram.GetSize();
        }
        const uint32_t ieBytes = content > 0 ? content + FeedbackIe::OVERHEAD_BYTES : 0;
        const uint32_t moreBytes = format ? GetFormatBytes() : 0;
        if (isAck)
        {
            return ACK_BYTES + ieBytes + moreBytes;
        }
        const uint32_t bytes = GetPayloadBytes();
        if (datagram.content == Content::BEACON)
        {
            return BEACON_BYTES + bytes + moreBytes;
        }
        const uint32_t termination = ieBytes > 0 && bytes > 0 ? TERMINATION_BYTES : 0;
        return DATA_BYTES + ieBytes + bytes + moreBytes +
               (datagram.content == Content::SIX_P ? SIX_P_BYTES : termination);
    }

    /// @return whether the format's codec writes the payload
    bool IsEncoded() const
    {
        return format && format->codec && !isAck && IsAboveMac(datagram.content);
    }

    uint32_t GetPayloadBytes() const
    {
        return IsEncoded() ? datagram.encodedBytes : datagram.GetSize();
    }

    /// @return what the format's addresses and security add to a plain frame
    uint32_t GetFormatBytes() const
    {
        const uint32_t security = isSecured ? FrameFormat::AUXILIARY_BYTES + format->micBytes : 0;
        if (!format->hasLongAddresses || (!isAck && datagram.content == Content::BEACON))
        {
            return security;
        }
        // Each long address adds 6. An ACK gains a PAN ID, and a broadcast loses its sequence
        // number.
        return security + (isAck ? 6 + 2 : destination == BROADCAST_ADDRESS ? 6 - 1 : 6 + 6);
    }

    bool isAck{false};            ///< otherwise a data frame
    uint8_t sequence{0};          ///< sequence number
    uint16_t source{0};           ///< not on the air in an ACK
    uint16_t destination{0};      ///< next hop
    FeedbackIe feedback;          ///< in-band feedback
    Datagram datagram;            ///< of a data frame
    uint16_t pan{DEFAULT_PAN_ID}; ///< not on the air in an ACK
    int16_t correctionUs{0};      ///< in an ACK: how early the frame came
    uint8_t hintSize{0}; ///< bytes of the scheduling function, after the feedback in its IE
    std::array<uint8_t, 2> hint{};      ///< the scheduling function's bytes
    bool isSecured{false};              ///< whether it has the format's security
    double clockUs{0};                  ///< not on the air: how far the sender's clock is ahead
    const FrameFormat* format{nullptr}; ///< the network's; null for plain frames
};

} // namespace ns3::tsch

#endif // TSCH_FRAME_H
