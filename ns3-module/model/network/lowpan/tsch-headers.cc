// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-headers.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/enum.h"
#include "ns3/uinteger.h"

namespace ns3::tsch
{

TypeId
Headers::GetTypeId()
{
    static TypeId tid = TypeId("ns3::tsch::Headers").SetParent<Object>().SetGroupName("Tsch");
    return tid;
}

std::shared_ptr<const detail::LowpanCodec>
Headers::MakeCodec() const
{
    return nullptr;
}

/// The origin or destination, and for RPL a rank: 3 to 5 bytes in all.
class NoneHeaders : public Headers
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::tsch::NoneHeaders")
                                .SetParent<Headers>()
                                .SetGroupName("Tsch")
                                .AddConstructor<NoneHeaders>();
        return tid;
    }
};

/// IPv6 and UDP, compressed and fragmented as 6LoWPAN has it.
class LowpanHeaders : public Headers, public detail::LowpanSettings
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    std::shared_ptr<const detail::LowpanCodec> MakeCodec() const override
    {
        return std::make_shared<detail::LowpanCodec>(*this);
    }
};

NS_OBJECT_ENSURE_REGISTERED(NoneHeaders);
NS_OBJECT_ENSURE_REGISTERED(LowpanHeaders);

TypeId
LowpanHeaders::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::6lowpanHeaders")
            .SetParent<Headers>()
            .SetGroupName("Tsch")
            .AddConstructor<LowpanHeaders>()
            .AddAttribute("Addresses",
                          "Whether frames name nodes in 2 bytes, or by their EUI-64s",
                          EnumValue(SHORT),
                          MakeEnumAccessor<Addresses>(&LowpanSettings::addresses),
                          MakeEnumChecker(SHORT, "short", LONG, "long"))
            .AddAttribute("RplHeaders",
                          "RPL's option and source routes as IPv6 extension headers (RFC 6553, "
                          "6554), or compressed (RFC 8138)",
                          EnumValue(EXTENSION),
                          MakeEnumAccessor<RplHeaders>(&LowpanSettings::rplHeaders),
                          MakeEnumChecker(EXTENSION, "extension", COMPRESSED, "compressed"))
            .AddAttribute("ShortPorts",
                          "Whether both UDP ports are within 61616 to 61631, which saves 3 bytes",
                          BooleanValue(false),
                          MakeBooleanAccessor(&LowpanSettings::hasShortPorts),
                          MakeBooleanChecker())
            .AddAttribute(
                "ContextByte",
                "Whether global addresses come with the number of their prefix, as in Contiki-NG",
                BooleanValue(false),
                MakeBooleanAccessor(&LowpanSettings::sendsContext),
                MakeBooleanChecker())
            .AddAttribute("CommonBytes",
                          "Leading bytes that all made-up EUI-64s share, and source routes leave "
                          "out; 4 in one batch of chips, 1 in Cooja",
                          UintegerValue(4),
                          MakeUintegerAccessor(&LowpanSettings::commonBytes),
                          MakeUintegerChecker<uint32_t>(1, 4))
            .AddAttribute("Fragments",
                          "Whether a relay puts a packet together first, or passes its fragments "
                          "on (RFC 8930)",
                          EnumValue(REASSEMBLE),
                          MakeEnumAccessor<Fragments>(&LowpanSettings::fragments),
                          MakeEnumChecker(REASSEMBLE, "reassemble", FORWARD, "forward"))
            .AddAttribute("ReassemblyBuffers",
                          "Packets that a node can put together at once",
                          UintegerValue(4),
                          MakeUintegerAccessor(&LowpanSettings::reassemblyBuffers),
                          MakeUintegerChecker<uint32_t>(1, 10000))
            .AddAttribute("GatewayBuffers",
                          "Packets that a gateway can put together at once",
                          UintegerValue(1000),
                          MakeUintegerAccessor(&LowpanSettings::gatewayBuffers),
                          MakeUintegerChecker<uint32_t>(1, 10000))
            .AddAttribute("ForwardingEntries",
                          "Packets whose fragments a relay can pass on at once",
                          UintegerValue(50),
                          MakeUintegerAccessor(&LowpanSettings::forwardingEntries),
                          MakeUintegerChecker<uint32_t>(1, 10000))
            .AddAttribute("ReassemblyTimeout",
                          "Longest wait from a packet's first fragment to its last [s]",
                          DoubleValue(60),
                          MakeDoubleAccessor(&LowpanSettings::reassemblyTimeoutS),
                          MakeDoubleChecker<double>(0.01, 1e4))
            .AddAttribute("LazyTimeout",
                          "Whether a late packet is given up only when another's first fragment "
                          "comes, as in Contiki-NG",
                          BooleanValue(false),
                          MakeBooleanAccessor(&LowpanSettings::hasLazyTimeout),
                          MakeBooleanChecker());
    return tid;
}

} // namespace ns3::tsch
