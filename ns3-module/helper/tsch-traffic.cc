// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-traffic.h"

#include "ns3/enum.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-deadline-tag.h"
#include "ns3/tsch-streams.h"
#include "ns3/tsch-timing.h"
#include "ns3/uinteger.h"

#include <numeric>
#include <set>

namespace ns3::tsch
{

/// A node whose queue is empty at its cell makes a packet, so every cell carries a frame.
class SaturatedTraffic : public Traffic
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::tsch::SaturatedTraffic")
                                .SetParent<Traffic>()
                                .SetGroupName("Tsch")
                                .AddConstructor<SaturatedTraffic>();
        return tid;
    }

    void Start(const std::vector<Ptr<Mac>>& sources) override
    {
        const auto payload = MakePayload();
        for (const auto& mac : sources)
        {
            const auto [start, target] = GetEnds(*mac);
            start.Saturate(payload, target);
        }
    }
};

/// Packets at equal gaps.
class PeriodicTraffic : public TimedTraffic
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::tsch::PeriodicTraffic")
                .SetParent<TimedTraffic>()
                .SetGroupName("Tsch")
                .AddConstructor<PeriodicTraffic>()
                .AddAttribute("Phase",
                              "Time of every source's first packet; by default "
                              "drawn within the first period [s]",
                              NumbersValue(),
                              MakeNumbersAccessor(&PeriodicTraffic::m_phaseS),
                              MakeRealsChecker(Shape::OPTIONAL, 0, 1e7))
                .AddAttribute("Jitter",
                              "The share of each period over which its packet's time is uniform",
                              DoubleValue(0),
                              MakeDoubleAccessor(&PeriodicTraffic::m_jitter),
                              MakeDoubleChecker<double>(0, 1));
        return tid;
    }

  private:
    double DrawGap(FastRandom& random, double meanS, bool isFirst) const override
    {
        return isFirst ? m_phaseS.value_or((1 - m_jitter) * meanS * random.GetUniform()) : meanS;
    }

    double GetJitter() const override
    {
        return m_jitter;
    }

    double m_jitter;                ///< share of a period
    std::optional<double> m_phaseS; ///< of the first packet
};

/// Packets at exponential gaps.
class PoissonTraffic : public TimedTraffic
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::tsch::PoissonTraffic")
                                .SetParent<TimedTraffic>()
                                .SetGroupName("Tsch")
                                .AddConstructor<PoissonTraffic>();
        return tid;
    }

  private:
    double DrawGap(FastRandom& random, double meanS, bool) const override
    {
        return random.GetExponential(meanS);
    }
};

/// No packets, for a study of the network alone.
class NoneTraffic : public Traffic
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::tsch::NoneTraffic")
                                .SetParent<Traffic>()
                                .SetGroupName("Tsch")
                                .AddConstructor<NoneTraffic>();
        return tid;
    }

    void Start(const std::vector<Ptr<Mac>>&) override
    {
    }

    std::vector<uint32_t> GetSources(const Network&, const Mac&) const override
    {
        return {};
    }
};

NS_OBJECT_ENSURE_REGISTERED(NoneTraffic);
NS_OBJECT_ENSURE_REGISTERED(SaturatedTraffic);
NS_OBJECT_ENSURE_REGISTERED(PeriodicTraffic);
NS_OBJECT_ENSURE_REGISTERED(PoissonTraffic);

TypeId
Traffic::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::Traffic")
            .SetParent<Object>()
            .SetGroupName("Tsch")
            .AddAttribute("Payload",
                          "Payload of a packet; at most 100 beside in-band feedback [bytes]",
                          UintegerValue(100),
                          MakeUintegerAccessor(&Traffic::m_payloadBytes),
                          MakeUintegerChecker<uint32_t>(1, Frame::MAX_PAYLOAD_BYTES))
            .AddAttribute("Sources",
                          "The nodes at the far end from the gateway; by default all",
                          StringValue(""),
                          MakeStringAccessor(&Traffic::m_sources),
                          MakeStringChecker())
            .AddAttribute("Direction",
                          "To the gateway, from it, or from it and back",
                          EnumValue(UP),
                          MakeEnumAccessor<Direction>(&Traffic::m_direction),
                          MakeEnumChecker(UP, "up", DOWN, "down", ROUND_TRIP, "round-trip"))
            .AddAttribute("Deadline",
                          "Longest delay with which a packet counts for on_time_share [s]",
                          NumbersValue(),
                          MakeNumbersAccessor(&Traffic::m_deadlineS),
                          MakeRealsChecker(Shape::OPTIONAL, 1e-3, 1e7));
    return tid;
}

std::vector<uint32_t>
Traffic::GetSources(const Network& network, const Mac& mac) const
{
    if (m_payloadBytes > mac.GetMaxPayload(false))
    {
        throw ConfigError("traffic.payload",
                          "a frame of 127 bytes has room for ",
                          mac.GetMaxPayload(false),
                          " beside its headers, not ",
                          m_payloadBytes);
    }
    std::set<uint32_t> named;
    for (const std::string& name : SplitNames(m_sources))
    {
        named.insert(network.Find(name, "traffic.sources"));
    }
    if (named.contains(GATEWAY))
    {
        throw ConfigError("traffic.sources",
                          "node ",
                          network.names[GATEWAY],
                          m_direction == UP ? " is the gateway, where packets end"
                                            : " is the gateway; name the nodes that it sends to");
    }
    std::vector<uint32_t> sources(named.begin(), named.end());
    if (sources.empty())
    {
        sources.resize(network.GetSize() - 1);
        std::iota(sources.begin(), sources.end(), 1);
    }
    return sources;
}

double
Traffic::GetTotalRate(uint32_t) const
{
    return 0;
}

int64_t
Traffic::AssignStreams(int64_t stream)
{
    m_stream = stream;
    return 1;
}

Traffic::Direction
Traffic::GetDirection() const
{
    return m_direction;
}

std::optional<double>
Traffic::GetDeadlineS() const
{
    return m_deadlineS;
}

void
Traffic::SetGateway(Ptr<Mac> gateway)
{
    m_gateway = gateway;
}

std::pair<Forwarder&, Forwarder::Target>
Traffic::GetEnds(const Mac& farEnd) const
{
    if (m_direction == UP)
    {
        return {Forwarder::Of(farEnd), {}};
    }
    return {Forwarder::Of(*m_gateway),
            {farEnd.GetAddress(), m_direction == DOWN ? Datagram::ONE_WAY : Datagram::REQUEST}};
}

void
Traffic::Emit(const Mac& farEnd, Ptr<const Packet> payload) const
{
    const auto [start, target] = GetEnds(farEnd);
    start.Send(payload, target);
}

void
Traffic::DoDispose()
{
    m_gateway = nullptr;
    Object::DoDispose();
}

Ptr<const Packet>
Traffic::MakePayload() const
{
    const auto payload = Create<Packet>(m_payloadBytes);
    if (m_deadlineS)
    {
        detail::DeadlineTag tag;
        tag.deadlineNs = std::llround(1e9 * *m_deadlineS);
        payload->AddPacketTag(tag);
    }
    return payload;
}

TypeId
TimedTraffic::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::TimedTraffic")
            .SetParent<Traffic>()
            .SetGroupName("Tsch")
            .AddAttribute("Rate",
                          "At each source; 1 unless period or load is given [packets/s]",
                          NumbersValue(),
                          MakeNumbersAccessor(&TimedTraffic::m_rate),
                          MakeRealsChecker(Shape::OPTIONAL, 1e-6, 1e4))
            .AddAttribute("Period",
                          "Mean time between a source's packets, instead of rate [s]",
                          NumbersValue(),
                          MakeNumbersAccessor(&TimedTraffic::m_periodS),
                          MakeRealsChecker(Shape::OPTIONAL, 1e-4, 1e6))
            .AddAttribute("Load",
                          "Payload of all sources together, instead of rate [b/s]",
                          NumbersValue(),
                          MakeNumbersAccessor(&TimedTraffic::m_loadBps),
                          MakeRealsChecker(Shape::OPTIONAL, 10, 1e8));
    return tid;
}

std::vector<uint32_t>
TimedTraffic::GetSources(const Network& network, const Mac& mac) const
{
    if (m_rate && m_loadBps)
    {
        throw ConfigError("traffic.load", "give rate or load, not both");
    }
    if (m_periodS && (m_rate || m_loadBps))
    {
        throw ConfigError("traffic.period",
                          "give period or ",
                          m_rate ? "rate" : "load",
                          ", not both");
    }
    return Traffic::GetSources(network, mac);
}

double
TimedTraffic::GetTotalRate(uint32_t sources) const
{
    if (m_periodS)
    {
        return sources / *m_periodS;
    }
    return m_loadBps ? *m_loadBps / (8 * m_payloadBytes) : m_rate.value_or(1) * sources;
}

void
TimedTraffic::Start(const std::vector<Ptr<Mac>>& sources)
{
    m_meanGapS = sources.size() / GetTotalRate(sources.size());
    m_payload = MakePayload();
    FastRandom seeds(DrawSeed(m_stream));
    for (const auto& mac : sources)
    {
        m_active.push_back({mac, FastRandom(seeds.GetBits())});
    }
    for (Source& source : m_active)
    {
        source.arrival = detail::Recurring([this, &source] { Generate(&source); });
        ScheduleNext(&source, true);
    }
}

void
TimedTraffic::ScheduleNext(Source* source, bool isFirst)
{
    int64_t gapNs = std::llround(1e9 * DrawGap(source->random, m_meanGapS, isFirst));
    if (const double jitter = GetJitter(); jitter > 0)
    {
        const auto lateNs =
            static_cast<int64_t>(1e9 * m_meanGapS * jitter * source->random.GetUniform());
        gapNs += lateNs - std::exchange(source->lateNs, lateNs);
    }
    source->arrival.Schedule(NanoSeconds(gapNs));
}

double
TimedTraffic::GetJitter() const
{
    return 0;
}

void
TimedTraffic::Generate(Source* source)
{
    Emit(*source->mac, m_payload);
    ScheduleNext(source, false);
}

void
TimedTraffic::DoDispose()
{
    m_active.clear();
    Traffic::DoDispose();
}

} // namespace ns3::tsch
