// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_RPL_NEIGHBORS_H
#define TSCH_RPL_NEIGHBORS_H

#include "ns3/tsch-fast-random.h"
#include "ns3/tsch-rpl-settings.h"

#include <set>

namespace ns3::tsch
{

namespace detail
{

/// What a node has heard and measured of its neighbours, and which of them is the best parent.
class RplNeighbors
{
  public:
    /// One neighbour.
    struct Entry
    {
        uint16_t address;              ///< short address
        uint16_t rank;                 ///< that it last advertised
        double etx;                    ///< attempts for each frame, as a moving average
        uint8_t daoTrigger{0};         ///< that it last advertised
        uint32_t attempts{0};          ///< lately, halved every 15 min
        double triedS{0};              ///< the last of them
        double betterSinceS{HUGE_VAL}; ///< than the parent
        double belowUntilS{0};         ///< until when it is taken to send up through this node
    };

    /// What Choose() finds.
    struct Choice
    {
        uint16_t parent;  ///< or NO_ADDRESS
        uint16_t toProbe; ///< a better one that has not been measured lately, or NO_ADDRESS
    };

    /// @param settings must outlive it
    explicit RplNeighbors(const RplSettings& settings);

    /// Makes room for the sender of a DIO, if need be in the place of one with a higher rank.
    /// @return whether the table has it or can take it
    bool Admit(uint16_t address,
               uint16_t rank,
               uint16_t parent,
               const std::set<uint16_t>& children);
    double GetEtx(uint16_t address) const;

    /// @return a neighbour, which is added if need be
    Entry& Get(uint16_t address);
    void NoteResult(uint16_t address, uint32_t attempts, bool acked, double nowS);

    /// Keeps a neighbour from becoming the parent for a time, unless its rank shows that it has
    /// moved.
    void NoteBelow(uint16_t address, double untilS);

    /// @return whether a neighbour offers a way, over a link that is beyond the limit
    bool HasBadLink() const;

    /// @return the rank that a link adds
    uint32_t GetRankIncrease(double etx) const;

    /// @return the node's rank under a parent
    uint16_t GetRankVia(const Entry& entry) const;

    /// @param lowestRank the node's, since it last had no parent
    Choice Choose(uint16_t parent, uint16_t lowestRank, double nowS);

    /// @return the neighbour that is most worth a routine probe, or NO_ADDRESS
    uint16_t PickToProbe(uint16_t parent, FastRandom& random, double nowS) const;

    /// @return the neighbour with the cheapest path, however bad its link, or NO_ADDRESS
    uint16_t PickCheapest() const;

    /// Forgets the ranks of those that may lie below a node of this rank.
    void ForgetFrom(uint32_t rank);
    void Clear();

  private:
    static bool IsFresh(const Entry& entry, double nowS);
    uint32_t GetCost(const Entry& entry) const;
    bool IsUsable(const Entry& entry, uint32_t lowestRank, double nowS) const;

    /// @return the best of the usable ones, with the present parent's head start
    const Entry* FindBest(uint16_t parent, uint16_t lowestRank, double nowS, bool onlyFresh) const;

    const RplSettings& m_settings; ///< the node's
    uint32_t m_rankStep;           ///< MinHopRankIncrease
    std::vector<Entry> m_entries;  ///< in the order of their coming
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_RPL_NEIGHBORS_H
