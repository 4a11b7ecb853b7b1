// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_FORMATION_LOG_H
#define TSCH_FORMATION_LOG_H

#include "ns3/tsch-installation.h"
#include "ns3/tsch-periods.h"
#include "ns3/tsch-result-tables.h"

namespace ns3::tsch
{

namespace detail
{

/// When nodes join and change parents, and the frames that the network sends for itself.
class FormationLog
{
  public:
    /// One node's history.
    struct Entry
    {
        Measure joinS;                   ///< when it first had time and a route
        Measure syncS;                   ///< when it first had time
        uint64_t parentChanges{0};       ///< within the measured slots
        uint16_t lastParent{NO_ADDRESS}; ///< that it had
        bool isJoined{false};            ///< now
    };

    /// @param installation the network, just installed
    /// @param periods the run's parts
    /// @param windows the timeline's steps, which start after the warm-up
    FormationLog(const Installation& installation, Periods periods, Windows windows);
    FormationLog(const FormationLog&) = delete;
    FormationLog& operator=(const FormationLog&) = delete;

    /// @return when the last node reached a stage; nothing if one never did
    Measure GetLast(Measure Entry::* stage) const;

    /// Where a node's parents lead.
    struct Way
    {
        uint32_t gateway; ///< at its end
        uint32_t hops;    ///< to that
    };

    /// @return each node's way along the parents of now, if that leads to a gateway
    std::vector<std::optional<Way>> GetWays() const;

    /// @return the hops of those ways
    std::vector<Measure> GetDepths() const;

    /// Adds the table control.
    void ReportControl(ResultTables& tables) const;

    std::vector<Entry> entries;        ///< by node
    std::vector<Measure> joinedShares; ///< of the nodes but the gateways, as each window ends
    std::array<uint64_t, static_cast<size_t>(Content::COUNT)>
        controlFrames{}; ///< in the measured slots

  private:
    void NoteChange(const Mote& mote);
    bool IsMeasured(uint64_t asn) const;

    std::vector<Ptr<Mote>> m_motes; ///< by node
    Periods m_periods;              ///< of the run
    uint32_t m_gateways;            ///< how many of the first nodes are
    int64_t m_slotNs;               ///< length of a slot
    int64_t m_joined{0};            ///< nodes but the gateways, now
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_FORMATION_LOG_H
