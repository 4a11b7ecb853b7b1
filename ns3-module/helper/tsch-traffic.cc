// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-traffic.h"

#include "ns3/boolean.h"
#include "ns3/enum.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-streams.h"
#include "ns3/tsch-timing.h"
#include "ns3/uinteger.h"

#include <algorithm>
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
        m_payload = MakePayload();
        for (const auto& mac : sources)
        {
            const auto [start, target] = GetEnds(*mac);
            // Whichever gateway has the way makes the packets.
            std::vector<Forwarder*> starts = start.GetWired();
            starts.push_back(&start);
            for (Forwarder* each : starts)
            {
                each->Saturate(m_payload, target);
                m_starts.push_back(each);
            }
        }
    }

  private:
    void Stop() override
    {
        for (Forwarder* start : m_starts)
        {
            start->EndSaturation(m_payload);
        }
    }

    Ptr<const Packet> m_payload;      ///< shared by all packets
    std::vector<Forwarder*> m_starts; ///< where they are made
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
            .AddAttribute(
                "Payload",
                "Payload of a packet; at most 113, or under headers: 6lowpan 1232 [bytes]",
                UintegerValue(100),
                MakeUintegerAccessor(&Traffic::m_payloadBytes),
                MakeUintegerChecker<uint32_t>(1, Frame::MAX_UDP_BYTES))
            .AddAttribute(
                "Sources",
                "The nodes at the far end from the gateway, or their type; by default all",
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
                          MakeRealsChecker(Shape::OPTIONAL, 1e-3, 1e7))
            .AddAttribute("To",
                          "A node that takes the gateway's place",
                          StringValue(""),
                          MakeStringAccessor(&Traffic::m_to),
                          MakeStringChecker())
            .AddAttribute("Start",
                          "When the flow begins, from the start of the warm-up [s]",
                          DoubleValue(0),
                          MakeDoubleAccessor(&Traffic::m_startS),
                          MakeDoubleChecker<double>(0, 1e8))
            .AddAttribute("Stop",
                          "When it ends, by the same clock [s]",
                          NumbersValue(),
                          MakeNumbersAccessor(&Traffic::m_stopS),
                          MakeRealsChecker(Shape::OPTIONAL, 0, 1e8));
    return tid;
}

std::vector<uint32_t>
Traffic::FindNamed(const Network& network) const
{
    const std::string key = "traffic.sources";
    const std::vector<uint32_t> named = m_sources.starts_with('*')
                                            ? network.FindType(DecodeName(m_sources.substr(1)), key)
                                            : network.FindAll(SplitNames(m_sources), key);
    const std::set<uint32_t> sorted(named.begin(), named.end());
    return {sorted.begin(), sorted.end()};
}

void
Traffic::Resolve(const Network& network)
{
    if (m_stopS && *m_stopS <= m_startS)
    {
        throw ConfigError("traffic.stop", "is not after start, which is ", m_startS, " s");
    }
    const uint32_t to = m_to.empty() ? ANY_GATEWAY : network.Find(DecodeName(m_to), "traffic.to");
    const std::vector<uint32_t> named = FindNamed(network);
    m_isReversed = !network.IsGateway(to) && !named.empty() && network.IsGateway(named.back());
    m_nearEnd = network.IsGateway(to) || m_isReversed ? NO_NODE : to;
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
                          m_payloadBytes,
                          "; under headers: 6lowpan, fragments carry more");
    }
    if (m_isReversed)
    {
        return {network.Find(DecodeName(m_to), "traffic.to")};
    }
    std::vector<uint32_t> sources = FindNamed(network);
    if (sources.empty() || m_sources.starts_with('*'))
    {
        if (sources.empty())
        {
            sources = network.GetSensors();
            std::erase_if(sources, [&](uint32_t node) {
                return node < network.profiles.size() && !network.profiles[node].isSource;
            });
        }
        std::erase_if(sources,
                      [&](uint32_t node) { return node == m_nearEnd || network.IsGateway(node); });
    }
    if (sources.empty())
    {
        throw ConfigError("traffic.sources", "no node is left for the flow's other end");
    }
    if (network.IsGateway(sources.front()))
    {
        throw ConfigError(
            "traffic.sources",
            "node ",
            network.names[sources.front()],
            m_nearEnd != NO_NODE
                ? " is a gateway; give it a flow of its own, apart from the other sources"
            : m_direction == UP ? " is the gateway, where packets end"
                                : " is the gateway; name the nodes that it sends to");
    }
    if (std::ranges::count(sources, m_nearEnd) > 0)
    {
        throw ConfigError("traffic.to",
                          "node ",
                          network.names[m_nearEnd],
                          " is among the sources too, and cannot send to itself");
    }
    return sources;
}

uint32_t
Traffic::GetBurst() const
{
    return 1;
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
    return !m_isReversed || m_direction == ROUND_TRIP ? m_direction : m_direction == UP ? DOWN : UP;
}

uint32_t
Traffic::GetNearEnd() const
{
    return m_nearEnd;
}

bool
Traffic::MayGoDown() const
{
    return m_direction != UP || !m_to.empty();
}

std::pair<double, double>
Traffic::GetSpanS() const
{
    return {m_startS, m_stopS.value_or(HUGE_VAL)};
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

void
Traffic::Launch(uint16_t place, std::vector<Ptr<Mac>> sources)
{
    m_place = place;
    auto getDelay = [](double atS) { return std::max(Seconds(atS) - Simulator::Now(), Time(0)); };
    if (m_stopS) // scheduled first, so that no packet is made at that very moment
    {
        Simulator::Schedule(getDelay(*m_stopS), [this] {
            m_hasStopped = true;
            Stop();
        });
    }
    if (const Time delay = getDelay(m_startS); delay.IsStrictlyPositive())
    {
        Simulator::Schedule(delay, [this, sources = std::move(sources)] { Start(sources); });
    }
    else
    {
        Start(sources);
    }
}

void
Traffic::Stop()
{
}

bool
Traffic::HasStopped() const
{
    return m_hasStopped;
}

std::pair<Forwarder&, Forwarder::Target>
Traffic::GetEnds(const Mac& farEnd) const
{
    const Datagram::Trip trip = m_direction == ROUND_TRIP ? Datagram::REQUEST : Datagram::ONE_WAY;
    if ((m_direction == UP) != m_isReversed)
    {
        const uint16_t nearEnd = m_nearEnd == NO_NODE ? ANY_GATEWAY : m_nearEnd;
        return {Forwarder::Of(farEnd), {nearEnd, trip, m_place}};
    }
    return {Forwarder::Of(*m_gateway), {farEnd.GetAddress(), trip, m_place, true}};
}

const Mac&
Traffic::GetNearMac() const
{
    return *m_gateway;
}

void
Traffic::Emit(const Mac& farEnd, Ptr<const Packet> payload) const
{
    if (!m_hasStopped)
    {
        const auto [start, target] = GetEnds(farEnd);
        start.Send(payload, target);
    }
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
    return Create<Packet>(m_payloadBytes);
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
                          MakeRealsChecker(Shape::OPTIONAL, 10, 1e8))
            .AddAttribute("Burst",
                          "Packets that are made at once; rate and period then count bursts",
                          UintegerValue(1),
                          MakeUintegerAccessor(&TimedTraffic::m_burst),
                          MakeUintegerChecker<uint32_t>(1, 10000))
            .AddAttribute("WhenJoined",
                          "Whether a node without a route makes no packet, in place of losing it",
                          BooleanValue(false),
                          MakeBooleanAccessor(&TimedTraffic::m_waitsForRoute),
                          MakeBooleanChecker());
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
        return sources / *m_periodS * m_burst;
    }
    return m_loadBps ? *m_loadBps / (8 * m_payloadBytes) : m_rate.value_or(1) * sources * m_burst;
}

uint32_t
TimedTraffic::GetBurst() const
{
    return m_burst;
}

void
TimedTraffic::Start(const std::vector<Ptr<Mac>>& sources)
{
    m_meanGapS = sources.size() * m_burst / GetTotalRate(sources.size());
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

static bool
HasJoined(const Mac& mac)
{
    return mac.GetProfile().IsRoot() || Forwarder::Of(mac).parent != NO_ADDRESS;
}

bool
TimedTraffic::HaveEndsJoined(Source& source) const
{
    return source.haveEndsJoined |= HasJoined(*source.mac) && HasJoined(GetNearMac());
}

bool
TimedTraffic::MayMake(Source& source) const
{
    constexpr double PATIENCE_S =
        60; // for a DAO, after which a missing route is the network's fault
    const auto [start, target] = GetEnds(*source.mac);
    const bool hasWay = HaveEndsJoined(source) && start.KnowsWay(m_payload, target);
    const bool isUnreached = !hasWay && HasJoined(*source.mac) && HasJoined(GetNearMac());
    const double nowS = Simulator::Now().GetSeconds();
    source.unreachedSinceS = isUnreached ? std::min(source.unreachedSinceS, nowS) : HUGE_VAL;
    return hasWay || nowS - source.unreachedSinceS >= PATIENCE_S;
}

void
TimedTraffic::Generate(Source* source)
{
    if (HasStopped())
    {
        return;
    }
    const auto [start, target] = GetEnds(*source->mac);
    if (!m_waitsForRoute || MayMake(*source))
    {
        for (uint32_t packet = 0; packet < m_burst; ++packet)
        {
            start.Send(m_payload, target);
        }
    }
    ScheduleNext(source, false);
}

void
TimedTraffic::DoDispose()
{
    m_active.clear();
    Traffic::DoDispose();
}

} // namespace ns3::tsch
