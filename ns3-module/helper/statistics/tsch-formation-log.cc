// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-formation-log.h"

#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::tsch
{

namespace detail
{

FormationLog::FormationLog(const Installation& installation, Periods periods, Windows windows)
    : entries(installation.macs.size()),
      joinedShares(windows.count),
      m_motes(installation.motes),
      m_periods(periods),
      m_gateways(installation.network.gateways),
      m_slotNs(installation.medium->GetTemplate().GetSlotNs())
{
    for (const auto& mote : m_motes)
    {
        mote->TraceConnectWithoutContext("Change", MakeCallback(&FormationLog::NoteChange, this));
        NoteChange(*mote);
    }
    installation.engine->TraceConnectWithoutContext(
        "Control",
        Callback<void, const Attempt&>([this](const Attempt& attempt) {
            const Content content = attempt.frame->datagram.content;
            if (content != Content::USER && IsMeasured(attempt.cell.asn))
            {
                ++controlFrames[static_cast<size_t>(content)];
            }
        }));
    for (size_t window = 0; window < windows.count; ++window)
    {
        installation.engine->CallBefore(periods.warmup + windows.GetEnd(window), [this, window] {
            joinedShares[window] = Ratio(m_joined, entries.size() - m_gateways);
        });
    }
}

bool
FormationLog::IsMeasured(uint64_t asn) const
{
    return asn >= m_periods.warmup && asn < m_periods.warmup + m_periods.measured;
}

void
FormationLog::NoteChange(const Mote& mote)
{
    const uint16_t node = mote.GetMac().GetAddress();
    const Time now = Simulator::Now();
    Entry& entry = entries[node];
    m_joined +=
        node < m_gateways ? 0 : mote.IsJoined() - std::exchange(entry.isJoined, mote.IsJoined());
    if (!entry.syncS && mote.GetMac().GetState() == Mac::JOINED)
    {
        entry.syncS = now.GetNanoSeconds() / 1e9;
    }
    if (!entry.joinS && mote.IsJoined())
    {
        entry.joinS = now.GetNanoSeconds() / 1e9;
    }
    if (const uint16_t parent = mote.GetParent(); parent != NO_ADDRESS)
    {
        const uint16_t last = std::exchange(entry.lastParent, parent);
        entry.parentChanges +=
            last != NO_ADDRESS && last != parent && IsMeasured(now.GetNanoSeconds() / m_slotNs);
    }
}

Measure
FormationLog::GetLast(Measure Entry::* stage) const
{
    double last = 0;
    for (const Entry& entry : entries)
    {
        if (!(entry.*stage))
        {
            return std::nullopt;
        }
        last = std::max(last, *(entry.*stage));
    }
    return last;
}

std::vector<Measure>
FormationLog::GetDepths() const
{
    std::vector<Measure> depths;
    for (const auto& way : GetWays())
    {
        depths.push_back(way ? Measure(way->hops) : std::nullopt);
    }
    return depths;
}

std::vector<std::optional<FormationLog::Way>>
FormationLog::GetWays() const
{
    Adjacency children(entries.size());
    for (const auto& mote : m_motes)
    {
        if (mote->GetParent() != NO_ADDRESS)
        {
            children[mote->GetParent()].push_back(mote->GetMac().GetAddress());
        }
    }
    std::vector<std::optional<Way>> ways(entries.size());
    std::vector<uint32_t> open;
    for (uint32_t gateway = 0; gateway < m_gateways; ++gateway)
    {
        ways[gateway] = {gateway, 0};
        open.push_back(gateway);
    }
    while (!open.empty())
    {
        const uint32_t node = open.back();
        open.pop_back();
        for (uint32_t child : children[node])
        {
            ways[child] = {ways[node]->gateway, ways[node]->hops + 1};
            open.push_back(child);
        }
    }
    return ways;
}

void
FormationLog::ReportControl(ResultTables& tables) const
{
    for (size_t content = 1; content < controlFrames.size(); ++content)
    {
        tables.AddRow(
            "control",
            {{"kind", std::string(CONTENT_NAMES[content])}, {"frames", controlFrames[content]}});
    }
}

} // namespace detail

} // namespace ns3::tsch
