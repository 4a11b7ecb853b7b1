// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-traffic.h"

#include "ns3/boolean.h"
#include "ns3/simulator.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-streams.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3::tsch
{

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
    // For a DAO. After that, a missing route is the network's fault.
    constexpr double PATIENCE_S = 60;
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
