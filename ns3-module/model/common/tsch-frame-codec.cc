// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-frame-codec.h"

#include "ns3/header.h"
#include "ns3/lr-wpan-mac-trailer.h"
#include "ns3/tag.h"

namespace ns3::tsch
{

namespace
{

// Frame control: version 2, PAN ID compression and short addresses.
constexpr uint16_t DATA_CONTROL = 0xA861;   ///< data frame that asks for an ACK
constexpr uint16_t ACK_REQUEST = 0x0020;    ///< clear in a broadcast
constexpr uint16_t BEACON_CONTROL = 0xEB40; ///< long source, IEs and no sequence number
constexpr uint16_t ACK_CONTROL = 0x2842;    ///< ACK with only a destination
constexpr uint16_t IE_PRESENT = 0x0200;     ///< header IEs follow the addresses

constexpr uint16_t PAYLOAD_IES_FOLLOW_IE = 0x7E << 7; ///< header termination 1
constexpr uint16_t MLME_IE = 0x8800;                  ///< payload IE descriptor, without the length
constexpr uint16_t IETF_IE = 0xA800;                  ///< payload IE descriptor, without the length
constexpr uint16_t VENDOR_IE = 0x00 << 7;             ///< header IE descriptor, without the length
constexpr uint16_t TIME_CORRECTION_IE = 0x1E << 7;    ///< header IE descriptor, without the length
constexpr uint16_t PAYLOAD_FOLLOWS_IE = 0x7F << 7;    ///< header termination 2
constexpr std::array<uint8_t, 3> COMPANY_ID{0x53, 0x54, 0x02}; ///< locally administered 02:54:53

// From RFC 4944's "not a LoWPAN frame" range, so that analysers leave the payload alone.
constexpr uint8_t PLAIN_DISPATCH = 0x3E;    ///< the origin follows
constexpr uint8_t DOWN_DISPATCH = 0x3D;     ///< from the gateway; the destination follows
constexpr uint8_t ENVELOPE_DISPATCH = 0x3F; ///< origin, destination and protocol follow

/// Everything before a frame's payload.
class FrameHeader : public Header
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::tsch::FrameHeader")
                                .SetParent<Header>()
                                .SetGroupName("Tsch")
                                .AddConstructor<FrameHeader>();
        return tid;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return size;
    }

    void Print(std::ostream& os) const override
    {
        os << (frame.isAck ? "ack " : "data ") << +frame.sequence << " to " << frame.destination;
    }

    void Serialize(Buffer::Iterator i) const override
    {
        if (frame.isAck)
        {
            WriteAck(i);
            return;
        }
        frame.datagram.content == Content::BEACON ? WriteBeacon(i) : WriteData(i);
        if (frame.datagram.body)
        {
            std::vector<uint8_t> bytes;
            frame.datagram.body->Write(bytes);
            i.Write(bytes.data(), bytes.size());
        }
    }

    uint32_t Deserialize(Buffer::Iterator start) override
    {
        Buffer::Iterator i = start;
        const uint16_t control = i.ReadLsbtohU16();
        frame.isAck = control == (ACK_CONTROL | IE_PRESENT);
        if (!frame.isAck && ((control | ACK_REQUEST) & ~IE_PRESENT) != DATA_CONTROL)
        {
            return 0;
        }
        frame.sequence = i.ReadU8();
        frame.pan = frame.isAck ? DEFAULT_PAN_ID : i.ReadLsbtohU16();
        frame.destination = i.ReadLsbtohU16();
        frame.source = frame.isAck ? 0 : i.ReadLsbtohU16();
        if (control & IE_PRESENT)
        {
            ReadIes(i);
        }
        if (!frame.isAck && !ReadForwardingHeader(i))
        {
            return 0;
        }
        return size = i.GetDistanceFrom(start);
    }

    Frame frame;      ///< all but the payload
    uint32_t size{0}; ///< in bytes

  private:
    void WriteAck(Buffer::Iterator& i) const
    {
        i.WriteHtolsbU16(ACK_CONTROL | IE_PRESENT);
        i.WriteU8(frame.sequence);
        i.WriteHtolsbU16(frame.destination);
        i.WriteHtolsbU16(TIME_CORRECTION_IE | 2);
        i.WriteHtolsbU16(frame.correctionUs & 0x0FFF); // bit 15 clear means ACK
        WriteVendorIe(i);
    }

    void WriteBeacon(Buffer::Iterator& i) const
    {
        i.WriteHtolsbU16(BEACON_CONTROL);
        i.WriteHtolsbU16(frame.pan);
        i.WriteHtolsbU16(BROADCAST_ADDRESS);
        i.WriteHtolsbU64(uint64_t{0x02} << 56 | frame.source);
        i.WriteHtolsbU16(PAYLOAD_IES_FOLLOW_IE);
        i.WriteHtolsbU16(MLME_IE | frame.datagram.body->size);
    }

    void WriteData(Buffer::Iterator& i) const
    {
        const Datagram& datagram = frame.datagram;
        const bool isSixP = datagram.content == Content::SIX_P;
        const bool hasVendorIe = frame.feedback.size + frame.hintSize > 0;
        i.WriteHtolsbU16(
            (DATA_CONTROL ^ (frame.destination == BROADCAST_ADDRESS ? ACK_REQUEST : 0)) |
            (hasVendorIe || isSixP ? IE_PRESENT : 0));
        i.WriteU8(frame.sequence);
        i.WriteHtolsbU16(frame.pan);
        i.WriteHtolsbU16(frame.destination);
        i.WriteHtolsbU16(frame.source);
        WriteVendorIe(i);
        if (isSixP)
        {
            i.WriteHtolsbU16(PAYLOAD_IES_FOLLOW_IE);
            i.WriteHtolsbU16(IETF_IE | (1 + datagram.body->size));
            i.WriteU8(datagram.body->GetSubId());
        }
        else if (hasVendorIe && datagram.GetSize() > 0)
        {
            i.WriteHtolsbU16(PAYLOAD_FOLLOWS_IE);
        }
        if (datagram.envelope)
        {
            i.WriteU8(ENVELOPE_DISPATCH);
            i.WriteHtonU16(datagram.origin);
            i.WriteHtonU16(datagram.envelope->destination);
            i.WriteHtonU16(datagram.envelope->protocol);
        }
        else if (datagram.payload)
        {
            i.WriteU8(datagram.destination == 0 ? PLAIN_DISPATCH : DOWN_DISPATCH);
            i.WriteHtonU16(datagram.GetOwner());
        }
        i.WriteU8(0, datagram.routingBytes);
    }

    void WriteVendorIe(Buffer::Iterator& i) const
    {
        if (const uint32_t bytes = frame.feedback.size + frame.hintSize; bytes > 0)
        {
            i.WriteHtolsbU16(VENDOR_IE | (COMPANY_ID.size() + bytes));
            i.Write(COMPANY_ID.data(), COMPANY_ID.size());
            i.Write(frame.feedback.bytes.data(), frame.feedback.size);
            i.Write(frame.hint.data(), frame.hintSize);
        }
    }

    void ReadIes(Buffer::Iterator& i)
    {
        while (i.GetRemainingSize() >= 2)
        {
            const uint16_t descriptor = i.ReadLsbtohU16();
            const uint32_t length = std::min<uint32_t>(descriptor & 0x7F, i.GetRemainingSize());
            if (descriptor == PAYLOAD_FOLLOWS_IE)
            {
                return;
            }
            if ((descriptor & ~0x7F) == VENDOR_IE &&
                length - COMPANY_ID.size() <= frame.feedback.bytes.size())
            {
                i.Next(COMPANY_ID.size());
                frame.feedback.size = length - COMPANY_ID.size();
                i.Read(frame.feedback.bytes.data(), frame.feedback.size);
            }
            else
            {
                i.Next(length);
            }
        }
    }

    bool ReadForwardingHeader(Buffer::Iterator& i)
    {
        const uint8_t dispatch = i.GetRemainingSize() >= 3 ? i.ReadU8() : 0;
        if (dispatch != PLAIN_DISPATCH && dispatch != DOWN_DISPATCH &&
            (dispatch != ENVELOPE_DISPATCH || i.GetRemainingSize() < 6))
        {
            return false;
        }
        (dispatch == DOWN_DISPATCH ? frame.datagram.destination : frame.datagram.origin) =
            i.ReadNtohU16();
        if (dispatch == ENVELOPE_DISPATCH)
        {
            const uint16_t destination = i.ReadNtohU16();
            frame.datagram.envelope = {i.ReadNtohU16(), destination};
        }
        return true;
    }
};

/// Carries a datagram's time of creation beside its bytes.
class CreationTag : public Tag
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::tsch::CreationTag")
                                .SetParent<Tag>()
                                .SetGroupName("Tsch")
                                .AddConstructor<CreationTag>();
        return tid;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return sizeof(createdNs);
    }

    void Serialize(TagBuffer buffer) const override
    {
        buffer.WriteU64(createdNs);
    }

    void Deserialize(TagBuffer buffer) override
    {
        createdNs = buffer.ReadU64();
    }

    void Print(std::ostream& os) const override
    {
        os << createdNs << " ns";
    }

    int64_t createdNs{0}; ///< simulation time
};

} // namespace

Ptr<Packet>
Encode(const Frame& frame)
{
    Ptr<Packet> bytes =
        frame.isAck || !frame.datagram.payload ? Create<Packet>() : frame.datagram.payload->Copy();
    lrwpan::LrWpanMacTrailer fcs;
    FrameHeader header;
    header.frame = frame;
    header.size = frame.GetSize() - bytes->GetSize() - fcs.GetSerializedSize();
    bytes->AddHeader(header);
    fcs.EnableFcs(true);
    fcs.SetFcs(bytes);
    bytes->AddTrailer(fcs);
    if (!frame.isAck)
    {
        CreationTag tag;
        tag.createdNs = frame.datagram.createdNs;
        bytes->AddPacketTag(tag);
    }
    return bytes;
}

std::optional<Frame>
Decode(Ptr<const Packet> bytes)
{
    if (bytes->GetSize() < Frame::ACK_BYTES)
    {
        return std::nullopt;
    }
    Ptr<Packet> rest = bytes->Copy();
    lrwpan::LrWpanMacTrailer fcs;
    rest->RemoveTrailer(fcs);
    fcs.EnableFcs(true);
    FrameHeader header;
    if (!fcs.CheckFcs(rest) || rest->RemoveHeader(header) == 0)
    {
        return std::nullopt;
    }
    CreationTag tag;
    rest->RemovePacketTag(tag);
    header.frame.datagram.createdNs = tag.createdNs;
    header.frame.datagram.payload = rest;
    return header.frame;
}

} // namespace ns3::tsch
