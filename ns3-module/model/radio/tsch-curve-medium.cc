// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-curve-medium.h"

#include "ns3/double.h"
#include "ns3/tsch-decibels.h"
#include "ns3/tsch-streams.h"

#include <algorithm>

namespace ns3::tsch
{

TypeId
CurveMedium::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::CurveMedium")
            .SetParent<CollisionMedium>()
            .SetGroupName("Tsch")
            .AddAttribute("Capture",
                          "By how much a frame must outdo all others on its channel together [dB]",
                          DoubleValue(3),
                          MakeDoubleAccessor(&CurveMedium::m_captureDb),
                          MakeDoubleChecker<double>(0.1, 200));
    return tid;
}

void
CurveMedium::AssignLayoutStream(int64_t stream)
{
    m_layoutSeed = DrawSeed(stream);
}

const Adjacency&
CurveMedium::Configure(const Network& network)
{
    CollisionMedium::Configure(network);
    if (!network.hasListedLinks)
    {
        CheckDensity(m_positions, GetReachM(), "radio", "shorten the radio's reach");
        m_reach = FindNeighbors(m_positions, GetReachM());
    }
    m_links.assign(m_reach.size(), {});
    for (uint32_t listener = 0; listener < m_reach.size(); ++listener)
    {
        std::ranges::sort(m_reach[listener]);
        for (uint32_t sender : m_reach[listener])
        {
            const double metres = CalculateDistance(m_positions[sender], m_positions[listener]);
            const uint64_t pair =
                uint64_t{std::min(sender, listener)} << 32 | std::max(sender, listener);
            if (metres <= GetReachM())
            {
                const Quality quality = Judge(metres, UniformAt(m_layoutSeed, pair));
                m_links[listener].push_back({sender, FromDb(quality.dbm), quality.pdr});
            }
        }
    }
    return m_reach;
}

double
CurveMedium::GetPdr(uint32_t sender, uint32_t listener) const
{
    const auto link = std::ranges::lower_bound(m_links[listener], sender, {}, &Link::sender);
    return link != m_links[listener].end() && link->sender == sender ? link->pdr : 0;
}

const CollisionMedium::Transmission*
CurveMedium::Pick(uint32_t listener, uint8_t channel)
{
    const Transmission* strongest = nullptr;
    double most = 0;
    double sum = 0;
    for (const Link& link : m_links[listener])
    {
        const Transmission* sent = GetTransmission(link.sender);
        if (sent && sent->channel == channel && GetLinkPdr(link.sender, listener, 1) > 0)
        {
            sum += link.milliwatts;
            strongest = link.milliwatts > most ? sent : strongest;
            most = std::max(most, link.milliwatts);
        }
    }
    return sum == most || most >= FromDb(m_captureDb) * (sum - most) ? strongest : nullptr;
}

bool
CurveMedium::Reaches(const Frame& frame, uint32_t listener, uint8_t channel)
{
    return Draw(frame, 1, listener) < GetPdr(frame.source, listener) &&
           CollisionMedium::Reaches(frame, listener, channel);
}

const PerChannel<double>&
CurveMedium::GetOdds(uint32_t sender)
{
    return GetLinkOdds(sender, GetUsualReceiver(sender));
}

const PerChannel<double>&
CurveMedium::GetLinkOdds(uint32_t sender, uint32_t receiver)
{
    PerChannel<double> alike;
    alike.values.fill(GetPdr(sender, receiver));
    return ScaleOdds(alike, GetLinkPdr(sender, receiver, m_linkPdr));
}

bool
CurveMedium::NeedsEveryListen() const
{
    return false;
}

std::optional<double>
CurveMedium::FindDistance(double pdr) const
{
    constexpr uint32_t HALVINGS = 60;
    double near = 0;
    double far = GetReachM();
    for (uint32_t step = 0; step < HALVINGS; ++step)
    {
        const double middle = (near + far) / 2;
        (Judge(middle, 0.5).pdr >= pdr ? near : far) = middle;
    }
    return near * (1 - 1e-9); // so that rounding puts no link beyond the reach
}

} // namespace ns3::tsch
