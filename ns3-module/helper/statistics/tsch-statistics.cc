// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-statistics.h"

#include "ns3/simulator.h"
#include "ns3/tsch-flow-report.h"

#include <algorithm>
#include <numeric>

namespace ns3::tsch
{

Statistics::Statistics(const Installation& installation, Windows windows)
    : Statistics(installation, {0, windows.slots, 0}, windows.count)
{
}

Statistics::Statistics(const Installation& installation, Periods periods, uint64_t windows)
    : m_installation(installation),
      m_periods(periods),
      m_slotNs(installation.medium->GetTemplate().GetSlotNs()),
      m_before(installation.network.GetSize()),
      m_windows(periods.measured + periods.drain, windows),
      m_knowsOdds(installation.medium->KnowsOdds()),
      m_links(installation.network.GetSize()),
      m_firstLinks(m_links.size()),
      m_timeline(m_windows.count),
      m_ledger(installation, periods, m_windows),
      m_formation(installation, periods, m_windows),
      m_troubles(m_installation, periods)
{
    installation.engine->TraceConnectWithoutContext("Attempt",
                                                    MakeCallback(&Statistics::CountAttempt, this));
    installation.engine->CallBefore(periods.warmup, [this] { m_before = GetActivities(); });
    installation.engine->CallBefore(periods.warmup + periods.measured,
                                    [this] { m_after = GetActivities(); });
}

std::vector<Statistics::Activity>
Statistics::GetActivities() const
{
    std::vector<Activity> activities;
    for (uint32_t node = 0; node < m_links.size(); ++node)
    {
        activities.push_back({m_installation.macs[node]->GetSlotCounts(),
                              m_installation.medium->GetRadioOnTime(node)});
    }
    return activities;
}

void
Statistics::CountAttempt(const Attempt& attempt)
{
    if (!m_installation.isCentral)
    {
        m_troubles.NoteAttempt(attempt);
    }
    if (!m_ledger.Counts(attempt.frame->datagram))
    {
        return;
    }
    if (attempt.cell.asn >= m_windowEnd)
    {
        m_window = m_windows.Find(attempt.cell.asn - m_periods.warmup);
        m_windowEnd = m_periods.warmup + m_windows.GetEnd(m_window);
    }
    const Tally frame{1,
                      attempt.reception != Mac::Reception::NOTHING,
                      m_knowsOdds ? GetRegret(attempt) : 0};
    Link& link = GetLink(attempt.sender, attempt.receiver);
    link.frames.Add(frame);
    m_channels[attempt.channel].Add(frame);
    m_timeline[m_window].Add(frame);
    m_mismatches += attempt.isMismatch;
    link.collisions += attempt.hasCollided;
    link.acked += attempt.result.acked;
    if (attempt.reception == Mac::Reception::FRESH)
    {
        ++link.hops;
        link.hopDelayNs +=
            static_cast<int64_t>(attempt.cell.asn + 1) * m_slotNs - attempt.result.queuedNs;
    }
}

Statistics::Link&
Statistics::GetLink(uint32_t sender, uint32_t receiver)
{
    FirstLink& first = m_firstLinks[sender];
    if (first.receiver == NO_NODE)
    {
        first.receiver = receiver;
    }
    return first.receiver == receiver ? first.link : m_links[sender][receiver];
}

double
Statistics::GetRegret(const Attempt& attempt) const
{
    if (!attempt.cell.allowed.HasSeveral())
    {
        return 0;
    }
    const PerChannel<double>& odds =
        m_installation.medium->GetLinkOdds(attempt.sender, attempt.receiver);
    double best = 0;
    for (uint8_t channel : attempt.cell.allowed)
    {
        best = std::max(best, odds[channel]);
    }
    return best - (attempt.isMismatch ? 0 : odds[attempt.channel]);
}

Measure
Statistics::GetMeanRegret(const Tally& tally) const
{
    return m_knowsOdds ? Ratio(tally.regret, tally.attempts) : std::nullopt;
}

const DelayHistogram&
Statistics::GetDelays() const
{
    return m_ledger.GetAllDelays();
}

const detail::PacketLedger&
Statistics::GetLedger() const
{
    return m_ledger;
}

void
Statistics::Report(const EnergyModel& energy, ResultTables& tables)
{
    m_installation.engine->Flush();
    if (m_after.empty()) // the simulator was stopped early
    {
        m_after = GetActivities();
    }
    m_ledger.Close();
    for (uint32_t sender = 0; sender < m_links.size(); ++sender)
    {
        if (const FirstLink& first = m_firstLinks[sender]; first.receiver != NO_NODE)
        {
            m_links[sender][first.receiver] = first.link;
        }
    }
    for (uint8_t channel : ChannelSet::All())
    {
        tables.AddRow("channels",
                      {{"channel", channel},
                       {"tx_attempts", m_channels[channel].attempts},
                       {"link_pdr", m_channels[channel].GetPdr()}});
    }
    ReportRun(ReportNodes(energy, tables), tables);
    ReportLinks(tables);
    ReportTimeline(tables);
    m_formation.ReportControl(tables);
    detail::ReportFlows(m_installation, m_ledger, tables);
}

Statistics::NodeTotals
Statistics::ReportNodes(const EnergyModel& energy, ResultTables& tables) const
{
    const Network& network = m_installation.network;
    const Time measured = NanoSeconds(m_periods.measured * m_slotNs);
    const auto ways = m_formation.GetWays();
    std::vector<uint32_t> flows(network.GetSize());
    std::vector<Measure> deadlinesMs(network.GetSize()); // the shortest of each node's
    for (size_t flow = 0; flow < m_installation.deadlinesS.size(); ++flow)
    {
        for (uint32_t node : m_installation.farEnds[flow])
        {
            ++flows[node];
            if (const Measure deadlineS = m_installation.deadlinesS[flow])
            {
                deadlinesMs[node] =
                    std::min(1e3 * *deadlineS, deadlinesMs[node].value_or(HUGE_VAL));
            }
        }
    }
    NodeTotals totals;
    for (uint32_t node = 0; node < network.GetSize(); ++node)
    {
        const NodeProfile& profile = m_installation.macs[node]->GetProfile();
        const Time onTime = m_after[node].onTime - m_before[node].onTime;
        const SlotCounts counts = m_after[node].counts - m_before[node].counts;
        const double energyMj =
            energy.GetEnergyMj(counts, m_periods.measured, onTime, *m_installation.medium, profile);

        const Time powered = measured - MicroSeconds(counts.downUs);
        const auto death =
            m_installation.motes.empty() ? std::nullopt : m_installation.motes[node]->GetDeath();
        const Time lived = death && powered.IsStrictlyPositive() ? powered : measured;
        const double dutyCycle = onTime.ToDouble(Time::NS) / lived.GetNanoSeconds();
        const Measure days = death ? death->GetDays()
                             : powered.IsStrictlyPositive()
                                 ? energy.GetLifetimeDays(energyMj, powered, profile)
                                 : std::nullopt;
        if (!profile.IsOnMains() && days)
        {
            totals.lifetimeDays = std::min(*days, totals.lifetimeDays.value_or(*days));
        }
        const Vector place =
            m_installation.nodes.Get(node)->GetObject<MobilityModel>()->GetPosition();
        const auto& own = m_ledger.accounts[node];
        const auto alias = network.aliases.find(network.names[node]);
        const auto& history = m_formation.entries[node];
        const auto busy = energy.GetArithmeticTime(counts, *m_installation.medium, profile);
        const double workingS = (powered.IsStrictlyPositive() ? powered : measured).GetSeconds();
        const Measure arithmeticShare =
            busy ? Measure(busy->GetSeconds() / workingS) : std::nullopt;
        auto lost = [&](DropCause cause) { return own.drops[static_cast<size_t>(cause)]; };
        tables.AddRow("nodes",
                      {{"node", network.names[node]},
                       {"x", place.x},
                       {"y", place.y},
                       {"energy_mj", energyMj},
                       {"duty_cycle", dutyCycle},
                       {"lifetime_days", days},
                       {"generated", own.generated},
                       {"delivered", own.delivered},
                       {"e2e_pdr", Ratio(own.delivered, own.generated - own.inFlight)},
                       {"delay_ms", m_ledger.delays[node].GetMeanMs()},
                       {"delay_p95_ms", m_ledger.delays[node].GetQuantileMs(0.95)},
                       {"hops", Ratio(own.hops, own.delivered)},
                       {"dropped_queue", m_ledger.queueDrops[node]},
                       {"depth", ways[node] ? Measure(ways[node]->hops) : std::nullopt},
                       {"sync_s", history.syncS},
                       {"join_s", history.joinS},
                       {"parent_changes", history.parentChanges},
                       {"sync_losses", m_troubles.GetSyncLosses(node)},
                       {"unjoined_s", m_troubles.GetUnjoinedS(node)},
                       {"delivered_share", Ratio(own.delivered, own.generated)},
                       {"on_time_share", Ratio(own.onTime, own.withDeadline)},
                       {"delay_p99_ms", m_ledger.delays[node].GetQuantileMs(0.99)},
                       {"delay_max_ms", m_ledger.delays[node].GetQuantileMs(1)},
                       {"flows", flows[node]},
                       {"deadline_ms", deadlinesMs[node]},
                       {"due", own.due},
                       {"overdue", own.due - own.dueOnTime},
                       {"in_flight", own.inFlight},
                       {"lost_queue", lost(DropCause::QUEUE)},
                       {"lost_retries", lost(DropCause::RETRIES)},
                       {"lost_no_route", lost(DropCause::NO_ROUTE)},
                       {"lost_down", lost(DropCause::DOWN)},
                       {"died_s", death ? Measure(death->GetSeconds()) : std::nullopt},
                       {"role", std::string(GetName(profile.role))},
                       {"name", alias == network.aliases.end() ? "" : alias->second},
                       {"type", profile.type},
                       {"mains", profile.IsOnMains()},
                       {"gateway", ways[node] ? network.names[ways[node]->gateway] : ""},
                       {"z", place.z},
                       {"arithmetic_share", arithmeticShare}});
        if (own.delivered > 0)
        {
            tables.AddRow(
                "delay_bins",
                {{"node", network.names[node]}, {"bins", m_ledger.delays[node].DescribeBins()}});
        }
        totals.energyMj += energyMj;
        totals.dutyCycle += dutyCycle;
        totals.arithmeticShare = std::max(totals.arithmeticShare, arithmeticShare);
    }
    totals.dutyCycle /= network.GetSize();
    return totals;
}

void
Statistics::ReportRun(const NodeTotals& nodes, ResultTables& tables) const
{
    Link all;
    for (const auto& links : m_links)
    {
        for (const auto& [receiver, link] : links.GetEntries())
        {
            all.frames.Add(link.frames);
            all.acked += link.acked;
            all.hops += link.hops;
            all.hopDelayNs += link.hopDelayNs;
            all.collisions += link.collisions;
        }
    }
    uint64_t parentChanges = 0;
    for (const auto& entry : m_formation.entries)
    {
        parentChanges += entry.parentChanges;
    }
    std::vector<double> radioOnS;
    for (size_t node = 0; node < m_after.size(); ++node)
    {
        radioOnS.push_back((m_after[node].onTime - m_before[node].onTime).GetSeconds());
    }
    const size_t troubledNodes = m_troubles.Report(m_ledger, radioOnS, tables);
    const uint64_t attempts = all.frames.attempts;
    const auto packets = m_ledger.GetTotal();
    const DelayHistogram& delays = GetDelays();
    auto dropped = [this](DropCause cause) { return m_ledger.drops[static_cast<size_t>(cause)]; };
    tables.AddRow("runs",
                  {{"tx_attempts", attempts},
                   {"link_pdr", all.frames.GetPdr()},
                   {"par", Ratio(all.acked, attempts)},
                   {"generated", packets.generated},
                   {"delivered", packets.delivered},
                   {"dropped_queue", dropped(DropCause::QUEUE)},
                   {"dropped_retries", dropped(DropCause::RETRIES)},
                   {"in_flight", packets.inFlight},
                   {"e2e_pdr", Ratio(packets.delivered, packets.generated - packets.inFlight)},
                   {"delay_ms", delays.GetMeanMs()},
                   {"delay_p95_ms", delays.GetQuantileMs(0.95)},
                   {"hop_delay_ms", Ratio(all.hopDelayNs / 1e6, all.hops)},
                   {"energy_per_packet_mj", Ratio(nodes.energyMj, packets.delivered)},
                   {"duty_cycle", nodes.dutyCycle},
                   {"regret", GetMeanRegret(all.frames)},
                   {"mismatch_rate", Ratio(m_mismatches, attempts)},
                   {"delivered_share", Ratio(packets.delivered, packets.generated)},
                   {"lifetime_days", nodes.lifetimeDays},
                   {"dropped_no_route", dropped(DropCause::NO_ROUTE)},
                   {"dropped_down", dropped(DropCause::DOWN)},
                   {"collisions", all.collisions},
                   {"control_frames",
                    std::accumulate(m_formation.controlFrames.begin(),
                                    m_formation.controlFrames.end(),
                                    uint64_t{0})},
                   {"formation_s", m_formation.GetLast(&detail::FormationLog::Entry::joinS)},
                   {"parent_changes", parentChanges},
                   {"troubled_nodes", troubledNodes},
                   {"on_time_share", Ratio(packets.onTime, packets.withDeadline)},
                   {"delay_p99_ms", delays.GetQuantileMs(0.99)},
                   {"delay_max_ms", delays.GetQuantileMs(1)},
                   {"reassembly_full", m_ledger.noBufferDrops},
                   {"reassembly_timeouts", m_ledger.timeoutDrops},
                   {"arithmetic_share", nodes.arithmeticShare}});
}

void
Statistics::ReportLinks(ResultTables& tables) const
{
    // Each node's link to its parent, whether used or not, and then all other links that were.
    auto parentOf = [this](uint32_t node) -> uint32_t {
        return m_installation.isRouted ? m_installation.motes[node]->GetParent()
                                       : m_installation.network.parents[node];
    };
    for (uint32_t node = m_installation.network.gateways; node < m_links.size(); ++node)
    {
        if (parentOf(node) != NO_ADDRESS)
        {
            ReportLink(node, parentOf(node), tables);
        }
    }
    for (uint32_t node = 0; node < m_links.size(); ++node)
    {
        for (const auto& [receiver, link] : m_links[node].GetEntries())
        {
            if (receiver != parentOf(node))
            {
                ReportLink(node, receiver, tables);
            }
        }
    }
}

void
Statistics::ReportLink(uint32_t sender, uint32_t receiver, ResultTables& tables) const
{
    const Link* found = m_links[sender].Find(receiver);
    const Link link = found ? *found : Link();
    const Mac& mac = *m_installation.macs[sender];
    uint32_t cells = 0;
    double offsets = 0;
    for (const CellTable::Cycle& cycle : mac.GetCells().GetSlotframes())
    {
        for (const NodeCell& cell : cycle.GetCells(0))
        {
            if (cell.neighbor == receiver && cell.Has(NodeCell::TX))
            {
                ++cells;
                offsets += std::popcount(cell.moreOffsets | 1U << cell.offset);
            }
        }
    }
    const auto& names = m_installation.network.names;
    tables.AddRow("links",
                  {{"src", names[sender]},
                   {"dst", names[receiver]},
                   {"cells", cells},
                   {"offsets", Ratio(offsets, cells)},
                   {"tx_attempts", link.frames.attempts},
                   {"link_pdr", link.frames.GetPdr()},
                   {"par", Ratio(link.acked, link.frames.attempts)},
                   {"hop_delay_ms", Ratio(link.hopDelayNs / 1e6, link.hops)},
                   {"collisions", link.collisions},
                   {"to_parent", Forwarder::Of(mac).parent == receiver}});
}

void
Statistics::ReportTimeline(ResultTables& tables) const
{
    Tally sinceStart;
    for (size_t window = 0; window < m_timeline.size(); ++window)
    {
        const Tally& tally = m_timeline[window];
        const auto& packets = m_ledger.timeline[window];
        const uint64_t end = m_periods.warmup + m_windows.GetEnd(window);
        sinceStart.Add(tally);
        tables.AddRow("timeline",
                      {{"slot", end},
                       {"link_pdr", tally.GetPdr()},
                       {"regret", GetMeanRegret(tally)},
                       {"tx_attempts", tally.attempts},
                       {"running_regret", GetMeanRegret(sinceStart)},
                       {"delivered_share", Ratio(packets.delivered, packets.generated)},
                       {"joined_share", m_formation.joinedShares[window]},
                       {"time_s", end * m_slotNs / 1e9}});
    }
}

} // namespace ns3::tsch
