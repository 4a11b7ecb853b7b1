// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-traffic.h"

#include "ns3/double.h"
#include "ns3/enum.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/tsch-config-error.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <set>

namespace ns3::tsch
{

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

} // namespace ns3::tsch
