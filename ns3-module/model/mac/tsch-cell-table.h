// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_CELL_TABLE_H
#define TSCH_CELL_TABLE_H

#include "ns3/tsch-flat-map.h"
#include "ns3/tsch-node-cell.h"

#include <algorithm>
#include <bit>
#include <functional>
#include <memory>
#include <span>

namespace ns3::tsch
{

/// One node's slotframes, in the order of their handles.
class CellTable
{
  public:
    static constexpr uint64_t NEVER = UINT64_MAX; ///< the ASN of what does not happen

    /// Gives a cell its slot and offsets for one round of its slotframe.
    using Mover = std::function<void(uint64_t round, NodeCell& cell)>;

    /// Cells that repeat.
    class Cycle
    {
      public:
        /// @return asn / length without a division, which is exact for the 40 bits of an ASN
        uint64_t GetRound(uint64_t asn) const
        {
            return static_cast<__uint128_t>(asn + 1) * m_reciprocal >> 64;
        }

        /// @return the cells of a round, by slot
        const std::vector<NodeCell>& GetCells(uint64_t round) const
        {
            if (m_isDirty || (m_mover && round != m_round))
            {
                Arrange(round);
            }
            return m_cells;
        }

        /// @return the cells in no order, and without moving any
        std::span<const NodeCell> PeekCells() const
        {
            return m_cells;
        }

        /// @return those from a slot on
        std::span<const NodeCell> GetCellsFrom(uint64_t round, uint32_t slot) const
        {
            const auto& cells = GetCells(round);
            if (m_hasBitEach)
            {
                return std::span(cells).subspan(std::popcount(m_slotBits & ((1ULL << slot) - 1)));
            }
            return {detail::LowerBound(cells, slot, &NodeCell::slot), cells.end()};
        }

        /// @return false if a slot surely has no cell, which takes no look at the cells
        bool MayHaveCell(uint64_t round, uint32_t slot) const
        {
            GetCells(round);
            return m_slotBits >> slot % 64 & 1;
        }

        uint8_t handle;  ///< the lower has priority
        uint32_t length; ///< in slots

      private:
        friend class CellTable;

        void Arrange(uint64_t round) const;

        /// Sets the bits of those slots from an ASN on that have a cell for listening, and no
        /// other.
        void MarkRxSlots(uint64_t start, uint64_t slots, std::span<uint64_t> bits) const;

        mutable bool m_isDirty{false};         ///< cells have come or gone
        mutable bool m_hasBitEach{false};      ///< the nth of m_slotBits is the nth cell's slot
        mutable std::vector<NodeCell> m_cells; ///< by slot, unless m_isDirty
        mutable uint64_t m_slotBits{0};        ///< their slots modulo 64
        mutable uint64_t m_round{0};           ///< for which they are placed
        uint64_t m_reciprocal{0};              ///< 2^64 - 1 over the length
        std::unique_ptr<Mover> m_mover;        ///< null where cells stay in place
    };

    /// Adds a slotframe, which must be new.
    void AddSlotframe(uint8_t handle, uint32_t length, Mover mover);
    void RemoveSlotframe(uint8_t handle);
    void Add(NodeCell cell);

    /// @return the cells that were removed
    std::vector<NodeCell> Remove(uint8_t handle, const std::function<bool(const NodeCell&)>& which);

    const std::vector<Cycle>& GetSlotframes() const
    {
        return m_cycles;
    }

    /// @return the slotframe with a handle, or null
    const Cycle* Find(uint8_t handle) const;

    /// @return the first slot from an ASN on with a cell that passes a test
    template <typename Test>
    uint64_t FindNext(uint64_t from, Test passes) const
    {
        uint64_t first = NEVER;
        for (const Cycle& cycle : m_cycles)
        {
            const uint64_t round = cycle.GetRound(from);
            const auto rest = cycle.GetCellsFrom(round, from - round * cycle.length);
            if (const auto cell = std::ranges::find_if(rest, passes); cell != rest.end())
            {
                first = std::min(first, round * cycle.length + cell->slot);
                continue;
            }
            const std::span next = cycle.GetCells(round + 1);
            const auto untried = next.first(next.size() - (cycle.m_mover ? 0 : rest.size()));
            if (const auto cell = std::ranges::find_if(untried, passes); cell != untried.end())
            {
                first = std::min(first, (round + 1) * cycle.length + cell->slot);
            }
        }
        return first;
    }

    /// @return how many slots from one ASN up to another have a cell for listening
    uint64_t CountRxSlots(uint64_t from, uint64_t until) const;

  private:
    Cycle& Get(uint8_t handle);

    std::vector<Cycle> m_cycles; ///< by handle
    uint32_t m_serial{0};        ///< of the next cell
};

} // namespace ns3::tsch

#endif // TSCH_CELL_TABLE_H
