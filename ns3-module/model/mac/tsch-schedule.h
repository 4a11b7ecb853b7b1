// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_SCHEDULE_H
#define TSCH_SCHEDULE_H

#include "ns3/tsch-cell-table.h"
#include "ns3/tsch-queues.h"

namespace ns3::tsch
{
namespace detail
{

/// One node's slotframes and cells: which cell wins a slot, and which slot next needs the node.
class Schedule
{
  public:
    /// The cells that count in a slot. They are valid until the schedule changes.
    struct Choice
    {
        const NodeCell* winner{nullptr}; ///< null if the slot has no cell
        const NodeCell* backup{nullptr}; ///< runs if the winner has nothing to send; may be null
        bool canListen{false};           ///< whether any of the slot's cells is for listening
    };

    /// @param queues of the same node, which break ties between its cells
    explicit Schedule(const Queues& queues);

    void AddSlotframe(uint8_t handle, uint32_t length, CellTable::Mover mover);
    void RemoveSlotframe(uint8_t handle);
    void Add(const NodeCell& cell);
    /// @return the cells that were removed
    std::vector<NodeCell> Remove(uint8_t handle, const std::function<bool(const NodeCell&)>& which);
    void Clear();

    const CellTable& GetCells() const
    {
        return m_cells;
    }

    /// @param watched gets the slot's cells that have the option WATCHED; may be null
    Choice Choose(uint64_t asn, std::vector<NodeCell>* watched) const;

    /// @return the node's first slot from an ASN on that needs a wake-up, or CellTable::NEVER
    uint64_t FindNextWake(uint64_t from) const;

    /// @return a cell's occurrence in a slot, with the channels that it allows
    Opportunity GetOpportunity(const NodeCell& cell,
                               uint64_t asn,
                               const HoppingSequence& hopping) const;

    /// @return the next cell in which a neighbour's frames carry feedback; the given one if none
    Opportunity FindNextCellFrom(uint16_t neighbor,
                                 const Opportunity& cell,
                                 const HoppingSequence& hopping) const;

    /// @return whether a cell's link has its feedback in another slotframe, as they stand at an ASN
    bool ReportsElsewhere(const NodeCell& cell, uint64_t asn) const;

  private:
    /// @return whether a cell beats the best so far, of the same or an earlier slotframe
    bool Outranks(const NodeCell& cell, const NodeCell& best, uint64_t round, uint64_t asn) const;
    uint64_t FindNextProbe(uint64_t from) const;

    const Queues& m_queues;    ///< of the same node
    CellTable m_cells;         ///< the slotframes
    uint32_t m_wakingCells{0}; ///< cells that are WATCHED or EAGER, and so always wake the node
};

} // namespace detail
} // namespace ns3::tsch

#endif // TSCH_SCHEDULE_H
