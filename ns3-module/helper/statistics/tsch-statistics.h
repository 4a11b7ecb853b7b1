// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_STATISTICS_H
#define TSCH_STATISTICS_H

#include "ns3/tsch-energy-model.h"
#include "ns3/tsch-flat-map.h"
#include "ns3/tsch-formation-log.h"
#include "ns3/tsch-helper.h"
#include "ns3/tsch-packet-ledger.h"
#include "ns3/tsch-trouble-log.h"

namespace ns3::tsch
{

/// Running sums over one network's run. It must live until the simulator has stopped.
class Statistics
{
  public:
    /// @param installation the network, just installed
    /// @param windows the run's length, and the timeline's steps
    Statistics(const Installation& installation, Windows windows);

    /// @param installation the network, just installed
    /// @param periods the run's parts
    /// @param windows the timeline's steps, which start after the warm-up
    Statistics(const Installation& installation, Periods periods, uint64_t windows);

    Statistics(const Statistics&) = delete;
    Statistics& operator=(const Statistics&) = delete;

    /// Ends the last slot, and adds the tables runs, channels, links, nodes, timeline, control,
    /// delay_bins, troubles if there are any, and those of the flows.
    void Report(const EnergyModel& energy, ResultTables& tables);

    const DelayHistogram& GetDelays() const;
    const detail::PacketLedger& GetLedger() const;

  private:
    /// Data frames of a channel, a link or a window.
    struct Tally
    {
        void Add(const Tally& other)
        {
            attempts += other.attempts;
            received += other.received;
            regret += other.regret;
        }

        Measure GetPdr() const
        {
            return Ratio(received, attempts);
        }

        uint64_t attempts{0}; ///< sent
        uint64_t received{0}; ///< arrived, duplicates included
        double regret{0};     ///< Eq. 6
    };

    /// One link's frames and packets.
    struct Link
    {
        Tally frames;           ///< its data frames
        uint64_t acked{0};      ///< frames
        uint64_t hops{0};       ///< packets that crossed
        double hopDelayNs{0};   ///< sum over those
        uint64_t collisions{0}; ///< frames
    };

    /// The first link on which a node has sent.
    struct FirstLink
    {
        uint32_t receiver{NO_NODE}; ///< node index
        Link link;                  ///< its frames and packets
    };

    /// What a node's radio has done.
    struct Activity
    {
        SlotCounts counts; ///< slots awake
        Time onTime;       ///< of the radio
    };

    /// What the table runs says of the nodes together.
    struct NodeTotals
    {
        double energyMj{0};      ///< the sum
        double dutyCycle{0};     ///< the mean
        Measure lifetimeDays;    ///< the shortest
        Measure arithmeticShare; ///< the highest
    };

    /// @return each node's activity so far
    std::vector<Activity> GetActivities() const;

    void CountAttempt(const Attempt& attempt);
    /// @return where a link's frames are counted
    Link& GetLink(uint32_t sender, uint32_t receiver);
    /// Adds the table nodes.
    NodeTotals ReportNodes(const EnergyModel& energy, ResultTables& tables) const;
    void ReportLink(uint32_t sender, uint32_t receiver, ResultTables& tables) const;
    double GetRegret(const Attempt& attempt) const;
    void ReportRun(const NodeTotals& nodes, ResultTables& tables) const;
    void ReportLinks(ResultTables& tables) const;
    void ReportTimeline(ResultTables& tables) const;

    /// @return the regret of an attempt, where the medium knows it
    Measure GetMeanRegret(const Tally& tally) const;

    Installation m_installation;                          ///< the network
    Periods m_periods;                                    ///< of the run
    int64_t m_slotNs;                                     ///< length of a slot
    std::vector<Activity> m_before;                       ///< by node, as the measured slots begin
    std::vector<Activity> m_after;                        ///< by node, as they end
    Windows m_windows;                                    ///< of the timeline
    bool m_knowsOdds;                                     ///< whether regret is defined
    std::vector<detail::FlatMap<uint32_t, Link>> m_links; ///< by sender and receiver
    std::vector<FirstLink> m_firstLinks; ///< by sender, until Report(); spares a search
    PerChannel<Tally> m_channels;        ///< by the sender's channel
    std::vector<Tally> m_timeline;       ///< by window
    size_t m_window{0};                  ///< of the latest attempt
    uint64_t m_windowEnd{0};             ///< first slot after it
    detail::PacketLedger m_ledger;       ///< of the packets
    detail::FormationLog m_formation;    ///< of the nodes
    detail::TroubleLog m_troubles;       ///< of the nodes
    uint64_t m_mismatches{0};            ///< frames sent on a channel that the receiver was not on
};

} // namespace ns3::tsch

#endif // TSCH_STATISTICS_H
