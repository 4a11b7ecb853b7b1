// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-packet-ledger.h"

#include "ns3/tsch-fragment.h"

#include <algorithm>
#include <set>

namespace ns3::tsch
{

namespace detail
{

void
PacketLedger::Account::Add(const Account& other)
{
    generated += other.generated;
    delivered += other.delivered;
    inFlight += other.inFlight;
    hops += other.hops;
    std::ranges::transform(drops, other.drops, drops.begin(), std::plus());
    withDeadline += other.withDeadline;
    onTime += other.onTime;
    due += other.due;
    dueOnTime += other.dueOnTime;
}

PacketLedger::PacketLedger(const Installation& installation, Periods periods, Windows windows)
    : accounts(installation.macs.size()),

      delays(accounts.size()),
      timeline(windows.count),
      queueDrops(accounts.size()),
      flows(installation.farEnds.size() > 1 ? installation.farEnds.size() : 0),
      m_outward(accounts.size()),
      m_macs(installation.macs),
      m_slotNs(installation.medium->GetTemplate().GetSlotNs()),
      m_fromNs(periods.warmup * m_slotNs),
      m_endNs(periods.GetTotal() * m_slotNs),
      m_deadlinesS(installation.deadlinesS),
      m_windows(windows)
{
    for (size_t flow = 0; flow < flows.size(); ++flow)
    {
        for (uint32_t node : installation.farEnds[flow])
        {
            flows[flow].try_emplace(node);
        }
    }
    const Callback<void, const Datagram&> generate([this](const Datagram& datagram) {
        if (Counts(datagram))
        {
            CountMade(datagram, accounts[datagram.GetOwner()]);
            if (Fates* outward = FindOutward(datagram))
            {
                ++outward->generated;
            }
            ++GetWindow(datagram).generated;
            if (FlowAccount* flow = FindFlowAccount(datagram))
            {
                CountMade(datagram, *flow);
            }
        }
    });
    const Callback<void, const Datagram&> deliver(
        [this, engine = PeekPointer(installation.engine)](const Datagram& datagram) {
            if (Counts(datagram) && !datagram.isCopy)
            {
                const int64_t nowNs = engine->GetNowNs();
                CountArrived(datagram, nowNs, accounts[datagram.GetOwner()]);
                if (Fates* outward = FindOutward(datagram))
                {
                    ++outward->delivered;
                }
                ++GetWindow(datagram).delivered;
                delays[datagram.GetOwner()].Add(nowNs - datagram.createdNs);
                if (FlowAccount* flow = FindFlowAccount(datagram))
                {
                    CountArrived(datagram, nowNs, *flow);
                    flow->delays.Add(nowNs - datagram.createdNs);
                }
            }
        });
    for (const auto& mac : m_macs)
    {
        mac->TraceConnectWithoutContext("Generate", generate);
        mac->TraceConnectWithoutContext("Deliver", deliver);
        mac->TraceConnectWithoutContext(
            "Drop",
            Callback<void, const Datagram&, DropCause>(
                [this, node = mac->GetAddress()](const Datagram& datagram, DropCause cause) {
                    CountDrop(datagram, cause, node);
                }));
        if (periods.drain > 0)
        {
            Forwarder::Of(*mac).StopAt((periods.warmup + periods.measured) * m_slotNs);
        }
        const uint64_t refused = m_fromNs == 0 ? mac->GetPacketCounts().droppedQueue : 0;
        for (uint64_t* count : {&accounts[mac->GetAddress()].generated,
                                &timeline[0].generated,
                                &queueDrops[mac->GetAddress()],
                                &drops[static_cast<size_t>(DropCause::QUEUE)]})
        {
            *count += refused;
        }
    }
    ForEachWaiting(generate); // a Traffic may have sent while it was started
}

void
PacketLedger::CountDrop(const Datagram& datagram, DropCause cause, uint16_t node)
{
    if (!Counts(datagram) || datagram.isCopy)
    {
        return;
    }
    // Buffers for fragments count as queues.
    noBufferDrops += cause == DropCause::NO_BUFFER;
    timeoutDrops += cause == DropCause::TIMEOUT;
    cause = cause == DropCause::NO_BUFFER || cause == DropCause::TIMEOUT ? DropCause::QUEUE : cause;
    const auto place = static_cast<size_t>(cause);
    ++drops[place];
    ++accounts[datagram.GetOwner()].drops[place];
    queueDrops[node] += cause == DropCause::QUEUE;
    if (Fates* outward = FindOutward(datagram))
    {
        ++outward->drops[place];
    }
    if (FlowAccount* flow = FindFlowAccount(datagram))
    {
        ++flow->drops[place];
    }
}

void
PacketLedger::ForEachWaiting(const std::function<void(const Datagram&)>& visit) const
{
    std::set<const Custody*> seen;
    for (const auto& mac : m_macs)
    {
        mac->ForEachQueued([&](const Datagram& datagram) {
            const Fragment* fragment = Fragment::Of(datagram);
            const Custody* custody = fragment ? PeekPointer(fragment->custody) : nullptr;
            if (datagram.payload && !datagram.isCopy &&
                (!custody || (!custody->isSettled && seen.insert(custody).second)))
            {
                visit(datagram);
            }
        });
    }
}

PacketLedger::Account&
PacketLedger::GetWindow(const Datagram& datagram)
{
    if (datagram.createdNs < m_windowFromNs || datagram.createdNs >= m_windowUntilNs)
    {
        m_window = m_windows.Find((datagram.createdNs - m_fromNs) / m_slotNs);
        m_windowFromNs = m_fromNs + (m_window > 0 ? m_windows.GetEnd(m_window - 1) : 0) * m_slotNs;
        m_windowUntilNs = m_fromNs + m_windows.GetEnd(m_window) * m_slotNs;
    }
    return timeline[m_window];
}

std::optional<int64_t>
PacketLedger::GetDueNs(const Datagram& datagram) const
{
    // A Traffic that hands its packets to a MAC itself leaves them unmarked.
    const size_t flow = m_deadlinesS.size() == 1 && !datagram.envelope ? 0 : datagram.flow;
    return flow < m_deadlinesS.size() && m_deadlinesS[flow]
               ? std::optional<int64_t>(datagram.createdNs +
                                        std::llround(1e9 * *m_deadlinesS[flow]))
               : std::nullopt;
}

void
PacketLedger::CountMade(const Datagram& datagram, Account& account) const
{
    ++account.generated;
    if (const auto dueNs = GetDueNs(datagram))
    {
        ++account.withDeadline;
        account.due += *dueNs <= m_endNs;
    }
}

void
PacketLedger::CountArrived(const Datagram& datagram, int64_t nowNs, Account& account) const
{
    ++account.delivered;
    account.hops += datagram.hops;
    if (const auto dueNs = GetDueNs(datagram); dueNs && nowNs <= *dueNs)
    {
        ++account.onTime;
        account.dueOnTime += *dueNs <= m_endNs;
    }
}

void
PacketLedger::Close()
{
    for (Account& account : accounts)
    {
        account.inFlight = 0;
    }
    for (auto& byNode : flows)
    {
        for (auto& [node, account] : byNode)
        {
            account.inFlight = 0;
        }
    }
    for (Fates& outward : m_outward)
    {
        outward.inFlight = 0;
    }
    ForEachWaiting([this](const Datagram& datagram) {
        if (Counts(datagram))
        {
            ++accounts[datagram.GetOwner()].inFlight;
            if (Fates* outward = FindOutward(datagram))
            {
                ++outward->inFlight;
            }
            if (FlowAccount* flow = FindFlowAccount(datagram))
            {
                ++flow->inFlight;
            }
        }
    });
}

PacketLedger::Account
PacketLedger::GetTotal() const
{
    Account total;
    for (const Account& account : accounts)
    {
        total.Add(account);
    }
    return total;
}

PacketLedger::Fates
PacketLedger::GetWay(uint32_t node, bool isFromNearEnd) const
{
    const Account& all = accounts[node];
    const Fates& outward = m_outward[node];
    Fates inward{all.generated - outward.generated,
                 all.delivered - outward.delivered,
                 all.inFlight - outward.inFlight};
    std::ranges::transform(all.drops, outward.drops, inward.drops.begin(), std::minus());
    return isFromNearEnd ? outward : inward;
}

const DelayHistogram&
PacketLedger::GetAllDelays() const
{
    m_allDelays = {};
    for (const DelayHistogram& own : delays)
    {
        m_allDelays.Add(own);
    }
    return m_allDelays;
}

} // namespace detail

} // namespace ns3::tsch
