// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-schedule.h"

#include <algorithm>

namespace ns3::tsch
{
namespace detail
{

namespace
{
constexpr uint16_t WAKING = NodeCell::WATCHED | NodeCell::EAGER;
}

Schedule::Schedule(const Queues& queues)
    : m_queues(queues)
{
}

void
Schedule::AddSlotframe(uint8_t handle, uint32_t length, CellTable::Mover mover)
{
    m_cells.AddSlotframe(handle, length, std::move(mover));
}

void
Schedule::RemoveSlotframe(uint8_t handle)
{
    m_cells.RemoveSlotframe(handle);
}

void
Schedule::Add(const NodeCell& cell)
{
    m_cells.Add(cell);
    m_wakingCells += cell.Has(WAKING);
}

std::vector<NodeCell>
Schedule::Remove(uint8_t handle, const std::function<bool(const NodeCell&)>& which)
{
    std::vector<NodeCell> removed = m_cells.Remove(handle, which);
    for (const NodeCell& cell : removed)
    {
        m_wakingCells -= cell.Has(WAKING);
    }
    return removed;
}

void
Schedule::Clear()
{
    m_cells = {};
    m_wakingCells = 0;
}

Schedule::Choice
Schedule::Choose(uint64_t asn, std::vector<NodeCell>* watched) const
{
    const NodeCell* best = nullptr;
    const NodeCell* listening = nullptr; // the first of the cells that can receive
    for (const CellTable::Cycle& cycle : m_cells.GetSlotframes())
    {
        const uint64_t round = cycle.GetRound(asn);
        const uint32_t slot = asn - round * cycle.length;
        if (!cycle.MayHaveCell(round, slot))
        {
            continue;
        }
        for (const NodeCell& cell : cycle.GetCellsFrom(round, slot))
        {
            if (cell.slot != slot)
            {
                break;
            }
            if (watched && cell.Has(NodeCell::WATCHED))
            {
                watched->push_back(cell);
            }
            best = !best || Outranks(cell, *best, round, asn) ? &cell : best;
            if (cell.Has(NodeCell::RX) &&
                (!listening || (!cell.Has(NodeCell::TX) && !listening->Has(NodeCell::TX) &&
                                Outranks(cell, *listening, round, asn))))
            {
                listening = &cell;
            }
        }
    }
    const bool hasBackup = listening && listening != best &&
                           (!best->Has(NodeCell::RX) || best->handle > listening->handle);
    return {best, hasBackup ? listening : nullptr, listening != nullptr};
}

bool
Schedule::Outranks(const NodeCell& cell, const NodeCell& best, uint64_t round, uint64_t asn) const
{
    if (cell.Has(NodeCell::TX) != best.Has(NodeCell::TX))
    {
        return cell.Has(NodeCell::TX);
    }
    if (cell.handle != best.handle)
    {
        return false;
    }
    if (cell.Has(NodeCell::TX))
    {
        return m_queues.GetUrgency(cell, asn) > m_queues.GetUrgency(best, asn);
    }
    // Links with selectors of their own are on different channels, so they must take turns.
    return cell.Has(NodeCell::SELECTED) && Scramble(round + cell.neighbor * GOLDEN_STEP) >
                                               Scramble(round + best.neighbor * GOLDEN_STEP);
}

uint64_t
Schedule::FindNextWake(uint64_t from) const
{
    auto needsNode = [this](const NodeCell& cell) {
        return cell.Has(WAKING) || (cell.Has(NodeCell::TX) && m_queues.HasWorkFor(cell));
    };
    const uint64_t asn = m_wakingCells == 0 && m_queues.IsIdle()
                             ? CellTable::NEVER
                             : m_cells.FindNext(from, needsNode);
    return m_queues.ExpectsProbes() ? std::min(asn, FindNextProbe(from)) : asn;
}

[[gnu::noinline]] uint64_t
Schedule::FindNextProbe(uint64_t from) const
{
    const NeighborTable& neighbors = m_queues.GetNeighbors();
    uint64_t first = CellTable::NEVER;
    for (uint16_t entry = 1; entry < neighbors.GetSize(); ++entry)
    {
        const Neighbor& neighbor = neighbors[entry];
        const uint64_t due =
            neighbor.txCells > 0 && neighbor.uplink ? neighbor.uplink->GetProbeAsn() : first;
        if (due < first)
        {
            first = std::min(first,
                             m_cells.FindNext(std::max(due, from), [entry](const NodeCell& cell) {
                                 return cell.entry == entry && cell.Has(NodeCell::TX) &&
                                        cell.CarriesReports();
                             }));
        }
    }
    return first;
}

Opportunity
Schedule::GetOpportunity(const NodeCell& cell, uint64_t asn, const HoppingSequence& hopping) const
{
    const CellTable::Cycle& cycle = *m_cells.Find(cell.handle);
    const uint64_t round = cycle.GetRound(asn);
    const uint64_t index = round * cell.turns + cell.turn;
    const uint32_t phase = hopping.GetPhase(asn);
    const uint8_t nominal = hopping.GetChannel(phase, cell.offset);
    return {asn,
            index,
            cell.moreOffsets & ~(1U << cell.offset)
                ? hopping.GetChannels(phase, cell.moreOffsets | 1U << cell.offset)
                : ChannelSet(1U << (nominal - FIRST_CHANNEL)),
            nominal,
            static_cast<uint16_t>(cycle.length),
            cell.turns,
            cell.Has(NodeCell::FOLLOWS) ? uint16_t{0} : cell.siblings,
            static_cast<int64_t>(round * cell.siblings + cell.place - index)};
}

Opportunity
Schedule::FindNextCellFrom(uint16_t neighbor,
                           const Opportunity& cell,
                           const HoppingSequence& hopping) const
{
    NodeCell found{};
    const uint64_t asn = m_cells.FindNext(cell.asn + 1, [&](const NodeCell& each) {
        const bool reports =
            each.neighbor == neighbor && each.Has(NodeCell::RX) && each.CarriesReports();
        found = reports ? each : found;
        return reports;
    });
    if (asn == CellTable::NEVER)
    {
        return cell;
    }
    return GetOpportunity(found,
                          asn - asn % m_cells.Find(found.handle)->length + found.slot,
                          hopping);
}

bool
Schedule::ReportsElsewhere(const NodeCell& cell, uint64_t asn) const
{
    constexpr uint16_t ROLE = NodeCell::TX | NodeCell::SELECTED | NodeCell::FOLLOWS;
    return std::ranges::any_of(m_cells.GetSlotframes(), [&](const CellTable::Cycle& cycle) {
        return cycle.handle != cell.handle &&
               std::ranges::any_of(cycle.GetCells(asn / cycle.length), [&](const NodeCell& other) {
                   return other.neighbor == cell.neighbor &&
                          (other.options & ROLE) == (cell.options & ROLE);
               });
    });
}

} // namespace detail
} // namespace ns3::tsch
