// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-packet-ledger.h"

#include "ns3/tsch-deadline-tag.h"

namespace ns3::tsch
{

namespace detail
{

PacketLedger::PacketLedger(const Installation& installation, Periods periods, Windows windows)
    : accounts(installation.macs.size()),
      ways(accounts.size()),
      delays(accounts.size()),
      timeline(windows.count),
      queueDrops(accounts.size()),
      m_macs(installation.macs),
      m_slotNs(installation.medium->GetTemplate().GetSlotNs()),
      m_fromNs(periods.warmup * m_slotNs),
      m_endNs(periods.GetTotal() * m_slotNs),
      m_hasDeadlines(
          std::ranges::any_of(installation.deadlinesS, &std::optional<double>::has_value)),
      m_windows(windows)
{
    const Callback<void, const Datagram&> generate([this](const Datagram& datagram) {
        if (Counts(datagram))
        {
            ++accounts[datagram.GetOwner()].generated;
            ++GetWay(datagram).generated;
            ++GetWindow(datagram).generated;
            m_hasDeadlines ? CountDeadline(datagram, std::nullopt) : void();
        }
    });
    const Callback<void, const Datagram&> deliver(
        [this, engine = PeekPointer(installation.engine)](const Datagram& datagram) {
            if (Counts(datagram) && !datagram.isCopy)
            {
                Account& account = accounts[datagram.GetOwner()];
                ++account.delivered;
                account.hops += datagram.hops;
                ++GetWay(datagram).delivered;
                ++GetWindow(datagram).delivered;
                m_hasDeadlines ? CountDeadline(datagram, engine->GetNowNs()) : void();
                delays[datagram.GetOwner()].Add(engine->GetNowNs() - datagram.createdNs);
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
                    if (Counts(datagram) && !datagram.isCopy)
                    {
                        ++drops[static_cast<size_t>(cause)];
                        ++accounts[datagram.GetOwner()].drops[static_cast<size_t>(cause)];
                        ++GetWay(datagram).drops[static_cast<size_t>(cause)];
                        queueDrops[node] += cause == DropCause::QUEUE;
                    }
                }));
        if (periods.drain > 0)
        {
            Forwarder::Of(*mac).StopAt((periods.warmup + periods.measured) * m_slotNs);
        }
        // A Traffic may have sent while it was started.
        mac->ForEachQueued([&](const Datagram& datagram) {
            datagram.payload && !datagram.isCopy ? generate(datagram) : void();
        });
        const uint64_t refused = m_fromNs == 0 ? mac->GetPacketCounts().droppedQueue : 0;
        for (uint64_t* count : {&accounts[mac->GetAddress()].generated,
                                &timeline[0].generated,
                                &queueDrops[mac->GetAddress()],
                                &drops[static_cast<size_t>(DropCause::QUEUE)]})
        {
            *count += refused;
        }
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

void
PacketLedger::CountDeadline(const Datagram& datagram, std::optional<int64_t> arrivedNs)
{
    DeadlineTag tag;
    if (!datagram.payload->PeekPacketTag(tag))
    {
        return;
    }
    const int64_t dueNs = datagram.createdNs + tag.deadlineNs;
    Account& account = accounts[datagram.GetOwner()];
    if (!arrivedNs)
    {
        ++account.withDeadline;
        account.due += dueNs <= m_endNs;
    }
    else if (*arrivedNs <= dueNs)
    {
        ++account.onTime;
        account.dueOnTime += dueNs <= m_endNs;
    }
}

void
PacketLedger::Close()
{
    for (Account& account : accounts)
    {
        account.inFlight = 0;
    }
    for (auto& [up, down] : ways)
    {
        up.inFlight = down.inFlight = 0;
    }
    for (const auto& mac : m_macs)
    {
        mac->ForEachQueued([this](const Datagram& datagram) {
            if (datagram.payload && Counts(datagram) && !datagram.isCopy)
            {
                ++accounts[datagram.GetOwner()].inFlight;
                ++GetWay(datagram).inFlight;
            }
        });
    }
}

PacketLedger::Account
PacketLedger::GetTotal() const
{
    Account total;
    for (const Account& account : accounts)
    {
        total.generated += account.generated;
        total.delivered += account.delivered;
        total.inFlight += account.inFlight;
        total.hops += account.hops;
        total.withDeadline += account.withDeadline;
        total.onTime += account.onTime;
    }
    return total;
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
