// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_PACKET_LEDGER_H
#define TSCH_PACKET_LEDGER_H

#include "ns3/tsch-delay-histogram.h"
#include "ns3/tsch-installation.h"
#include "ns3/tsch-periods.h"

#include <map>

namespace ns3::tsch
{

namespace detail
{

/// The fate of each packet that is made in the measured slots. Copies of a packet do not count.
class PacketLedger
{
  public:
    /// The packets of one far end, or of a window.
    struct Account
    {
        void Add(const Account& other);

        uint64_t generated{0};           ///< made
        uint64_t delivered{0};           ///< arrived
        uint64_t inFlight{0};            ///< still queued; known after Close()
        uint64_t hops{0};                ///< of those that arrived
        std::array<uint64_t, 4> drops{}; ///< by DropCause; only for a far end
        uint64_t withDeadline{0};        ///< made, of flows that have one
        uint64_t onTime{0};              ///< arrived within it
        uint64_t due{0};                 ///< made so early that their deadline lies within the run
        uint64_t dueOnTime{0};           ///< those of them that arrived within it
    };

    /// The packets of one far end in one flow.
    struct FlowAccount : Account
    {
        DelayHistogram delays; ///< of those that arrived
    };

    /// The packets of one far end that go one way.
    struct Fates
    {
        uint64_t generated{0};           ///< made
        uint64_t delivered{0};           ///< arrived
        uint64_t inFlight{0};            ///< still queued; known after Close()
        std::array<uint64_t, 4> drops{}; ///< by DropCause
    };

    /// @param installation the network, just installed
    /// @param periods the run's parts
    /// @param windows the timeline's steps, which start after the warm-up
    PacketLedger(const Installation& installation, Periods periods, Windows windows);
    PacketLedger(const PacketLedger&) = delete;
    PacketLedger& operator=(const PacketLedger&) = delete;

    bool Counts(const Datagram& datagram) const
    {
        return datagram.createdNs >= m_fromNs;
    }

    /// Counts the packets that are still queued.
    void Close();

    Account GetTotal() const;

    /// @return a far end's packets that start at the near end, or else the others
    Fates GetWay(uint32_t node, bool isFromNearEnd) const;
    const DelayHistogram& GetAllDelays() const;

    std::vector<Account> accounts; ///< by far end

    std::vector<DelayHistogram> delays; ///< by far end
    std::vector<Account> timeline;      ///< by the window in which they were made
    std::vector<uint64_t> queueDrops;   ///< by the node whose queue was full
    uint64_t noBufferDrops{0}; ///< those of the drops at a queue that found no buffer for fragments
    uint64_t timeoutDrops{0};  ///< those of them whose fragments came too late
    std::array<uint64_t, 4> drops{}; ///< by DropCause

    /// By flow and far end; empty unless there are several flows.
    std::vector<std::map<uint16_t, FlowAccount>> flows;

  private:
    void CountDrop(const Datagram& datagram, DropCause cause, uint16_t node);

    /// Calls a function once with each packet that waits in a queue, whole or in fragments.
    void ForEachWaiting(const std::function<void(const Datagram&)>& visit) const;
    Account& GetWindow(const Datagram& datagram);

    /// @return null unless the packet starts at its flow's near end
    Fates* FindOutward(const Datagram& datagram)
    {
        return datagram.IsFromNearEnd() ? &m_outward[datagram.GetOwner()] : nullptr;
    }

    /// @return null unless the packet is of one among several flows
    FlowAccount* FindFlowAccount(const Datagram& datagram)
    {
        return datagram.flow < flows.size() ? &flows[datagram.flow][datagram.GetOwner()] : nullptr;
    }

    /// @return the time by which a packet must arrive, if it has a deadline
    std::optional<int64_t> GetDueNs(const Datagram& datagram) const;

    void CountMade(const Datagram& datagram, Account& account) const;
    void CountArrived(const Datagram& datagram, int64_t nowNs, Account& account) const;

    std::vector<Fates>
        m_outward; ///< by far end: the part of its account that starts at the near end
    std::vector<Ptr<Mac>> m_macs;                    ///< by node
    int64_t m_slotNs;                                ///< length of a slot
    int64_t m_fromNs;                                ///< the warm-up's end
    int64_t m_endNs;                                 ///< of the run
    std::vector<std::optional<double>> m_deadlinesS; ///< by flow
    Windows m_windows;                               ///< of the timeline
    size_t m_window{0};                 ///< of the latest packet, kept to spare divisions
    int64_t m_windowFromNs{0};          ///< its start
    int64_t m_windowUntilNs{0};         ///< its end
    mutable DelayHistogram m_allDelays; ///< the last answer of GetAllDelays()
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_PACKET_LEDGER_H
