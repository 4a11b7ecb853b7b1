// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-frame-codec.h"

#include "ns3/abort.h"
#include "ns3/header.h"
#include "ns3/lr-wpan-mac-trailer.h"
#include "ns3/tag.h"

#include <bit>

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

constexpr uint16_t SECURED = 0x0008; ///< the auxiliary security header follows the addresses

// With long addresses, and one PAN ID.
constexpr uint16_t LONG_DATA_CONTROL = 0xEC21;      ///< data frame that asks for an ACK
constexpr uint16_t LONG_BROADCAST_CONTROL = 0xE941; ///< no sequence number
constexpr uint16_t LONG_ACK_CONTROL = 0x2C02;       ///< ACK with only a destination

// Security control, by RFC 8180: a key index, and the ASN in place of a frame counter.
constexpr uint8_t SECURITY_CONTROL = 0x68; ///< without the level
constexpr uint8_t ENCRYPTED_LEVEL = 0x04;  ///< set in all frames but beacons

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

/// Everything before the user's bytes, and those too where a codec writes them.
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

    void Serialize(Buffer::Iterator start) const override
    {
        Buffer::Iterator i = start;
        std::vector<uint8_t> rest;
        if (frame.isAck)
        {
            WriteAck(i);
        }
        else
        {
            frame.datagram.content == Content::BEACON ? WriteBeacon(i) : WriteData(i);
        }
        if (frame.IsEncoded())
        {
            frame.format->codec->Write(frame.datagram,
                                       {frame.source, frame.destination},
                                       *frame.format,
                                       rest);
        }
        else if (!frame.isAck && frame.datagram.body)
        {
            frame.datagram.body->Write(rest);
        }
        NS_ABORT_MSG_IF(i.GetDistanceFrom(start) + rest.size() != size,
                        "A frame's length is not that of its bytes");
        i.Write(rest.data(), rest.size());
    }

    uint32_t Deserialize(Buffer::Iterator start) override
    {
        Buffer::Iterator i = start;
        const uint16_t control = i.ReadU16();
        frame.isAck = control == (ACK_CONTROL | IE_PRESENT);
        if (!frame.isAck && ((control | ACK_REQUEST) & ~IE_PRESENT) != DATA_CONTROL)
        {
            return 0;
        }
        frame.sequence = i.ReadU8();
        frame.pan = frame.isAck ? DEFAULT_PAN_ID : i.ReadU16();
        frame.destination = i.ReadU16();
        frame.source = frame.isAck ? 0 : i.ReadU16();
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
    bool HasLongAddresses() const
    {
        return frame.format && frame.format->hasLongAddresses;
    }

    void WriteControl(Buffer::Iterator& i, uint16_t control) const
    {
        i.WriteU16(control | (frame.isSecured ? SECURED : 0));
    }

    void WriteAddress(Buffer::Iterator& i, uint16_t address) const
    {
        HasLongAddresses() && address != BROADCAST_ADDRESS
            ? i.WriteU64(frame.format->eui64s->at(address))
            : i.WriteU16(address);
    }

    void WriteSecurity(Buffer::Iterator& i, bool isBeacon) const
    {
        if (frame.isSecured)
        {
            const uint8_t micLevel = std::countr_zero(frame.format->micBytes) - 1;
            i.WriteU8(SECURITY_CONTROL | micLevel | (isBeacon ? 0 : ENCRYPTED_LEVEL));
            i.WriteU8(isBeacon ? 1 : 2); // the key
        }
    }

    void WriteAck(Buffer::Iterator& i) const
    {
        WriteControl(i, (HasLongAddresses() ? LONG_ACK_CONTROL : ACK_CONTROL) | IE_PRESENT);
        i.WriteU8(frame.sequence);
        if (HasLongAddresses())
        {
            i.WriteU16(frame.pan);
        }
        WriteAddress(i, frame.destination);
        WriteSecurity(i, false);
        i.WriteU16(TIME_CORRECTION_IE | 2);
        i.WriteU16(frame.correctionUs & 0x0FFF); // bit 15 clear means ACK
        WriteVendorIe(i);
    }

    void WriteBeacon(Buffer::Iterator& i) const
    {
        WriteControl(i, BEACON_CONTROL);
        i.WriteU16(frame.pan);
        i.WriteU16(BROADCAST_ADDRESS);
        i.WriteU64(HasLongAddresses() ? frame.format->eui64s->at(frame.source)
                                      : uint64_t{0x02} << 56 | frame.source);
        WriteSecurity(i, true);
        i.WriteU16(PAYLOAD_IES_FOLLOW_IE);
        i.WriteU16(MLME_IE | frame.datagram.body->size);
    }

    void WriteData(Buffer::Iterator& i) const
    {
        const Datagram& datagram = frame.datagram;
        const bool isSixP = datagram.content == Content::SIX_P;
        const bool hasVendorIe = frame.feedback.size + frame.hintSize > 0;
        const bool isBroadcast = frame.destination == BROADCAST_ADDRESS;
        const uint16_t longControl = isBroadcast ? LONG_BROADCAST_CONTROL : LONG_DATA_CONTROL;
        const uint16_t shortControl = DATA_CONTROL ^ (isBroadcast ? ACK_REQUEST : 0);
        WriteControl(i,
                     (HasLongAddresses() ? longControl : shortControl) |
                         (hasVendorIe || isSixP ? IE_PRESENT : 0));
        if (!HasLongAddresses() || !isBroadcast)
        {
            i.WriteU8(frame.sequence);
        }
        i.WriteU16(frame.pan);
        WriteAddress(i, frame.destination);
        WriteAddress(i, frame.source);
        WriteSecurity(i, false);
        WriteVendorIe(i);
        if (isSixP)
        {
            i.WriteU16(PAYLOAD_IES_FOLLOW_IE);
            i.WriteU16(IETF_IE | (1 + datagram.body->size));
            i.WriteU8(datagram.body->GetSubId());
        }
        else if (hasVendorIe && frame.GetPayloadBytes() > 0)
        {
            i.WriteU16(PAYLOAD_FOLLOWS_IE);
        }
        if (!frame.IsEncoded())
        {
            WriteForwardingHeader(i);
        }
    }

    void WriteForwardingHeader(Buffer::Iterator& i) const
    {
        const Datagram& datagram = frame.datagram;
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
            i.WriteU16(VENDOR_IE | (COMPANY_ID.size() + bytes));
            i.Write(COMPANY_ID.data(), COMPANY_ID.size());
            i.Write(frame.feedback.bytes.data(), frame.feedback.size);
            i.Write(frame.hint.data(), frame.hintSize);
        }
    }

    void ReadIes(Buffer::Iterator& i)
    {
        while (i.GetRemainingSize() >= 2)
        {
            const uint16_t descriptor = i.ReadU16();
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
    Ptr<Packet> bytes = frame.isAck || frame.IsEncoded() || !frame.datagram.payload
                            ? Create<Packet>()
                            : frame.datagram.payload->Copy();
    if (frame.isSecured)
    {
        bytes->AddAtEnd(Create<Packet>(frame.format->micBytes)); // nothing is computed
    }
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
