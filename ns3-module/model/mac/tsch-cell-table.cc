// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-cell-table.h"

#include "ns3/abort.h"

#include <algorithm>
#include <map>

namespace ns3::tsch
{

[[gnu::noinline]] void
CellTable::Cycle::Arrange(uint64_t round) const
{
    for (NodeCell& cell : m_mover ? std::span(m_cells) : std::span<NodeCell>())
    {
        (*m_mover)(round, cell);
    }
    m_round = round;
    std::ranges::sort(m_cells, {}, [](const NodeCell& cell) {
        return std::pair(cell.slot, cell.serial);
    });
    m_slotBits = 0;
    for (const NodeCell& cell : m_cells)
    {
        m_slotBits |= uint64_t{1} << cell.slot % 64;
    }
    m_hasBitEach = length <= 64 && std::popcount(m_slotBits) == std::ssize(m_cells);
    if (!std::exchange(m_isDirty, false))
    {
        return;
    }
    std::map<std::pair<uint16_t, bool>, uint16_t> counts;
    for (NodeCell& cell : m_cells)
    {
        cell.place =
            cell.Has(NodeCell::SELECTED) ? counts[{cell.neighbor, cell.Has(NodeCell::TX)}]++ : 0;
    }
    for (NodeCell& cell : m_cells)
    {
        cell.siblings =
            cell.Has(NodeCell::SELECTED) ? counts[{cell.neighbor, cell.Has(NodeCell::TX)}] : 1;
    }
}

void
CellTable::Cycle::MarkRxSlots(uint64_t start, uint64_t slots, std::span<uint64_t> bits) const
{
    std::ranges::fill(bits, 0);
    const uint64_t first = start / length;
    const uint64_t last = m_mover ? (start + slots - 1) / length : first;
    const uint64_t step = m_mover ? slots + length : length; // a cell that moves is marked once
    for (uint64_t round = first; round <= last; ++round)
    {
        for (NodeCell cell : m_cells)
        {
            if (!cell.Has(NodeCell::RX))
            {
                continue;
            }
            if (m_mover)
            {
                (*m_mover)(round, cell);
            }
            const uint64_t asn = round * length + cell.slot;
            for (uint64_t at = asn + (asn < start ? step : 0) - start; at < slots; at += step)
            {
                bits[at / 64] |= uint64_t{1} << at % 64;
            }
        }
    }
}

void
CellTable::AddSlotframe(uint8_t handle, uint32_t length, Mover mover)
{
    NS_ABORT_MSG_IF(Find(handle) || length == 0 || length > UINT16_MAX,
                    "Slotframe " << +handle << " must be new, and have 1 to 65535 slots");
    Cycle& cycle =
        *m_cycles.emplace(std::ranges::lower_bound(m_cycles, handle, {}, &Cycle::handle));
    cycle.handle = handle;
    cycle.length = length;
    cycle.m_reciprocal = UINT64_MAX / length;
    cycle.m_mover = mover ? std::make_unique<Mover>(std::move(mover)) : nullptr;
}

void
CellTable::RemoveSlotframe(uint8_t handle)
{
    std::erase_if(m_cycles, [handle](const Cycle& cycle) { return cycle.handle == handle; });
}

const CellTable::Cycle*
CellTable::Find(uint8_t handle) const
{
    const auto found = std::ranges::find(m_cycles, handle, &Cycle::handle);
    return found == m_cycles.end() ? nullptr : &*found;
}

CellTable::Cycle&
CellTable::Get(uint8_t handle)
{
    const auto found = std::ranges::find(m_cycles, handle, &Cycle::handle);
    NS_ABORT_MSG_IF(found == m_cycles.end(), "There is no slotframe " << +handle);
    return *found;
}

void
CellTable::Add(NodeCell cell)
{
    Cycle& cycle = Get(cell.handle);
    NS_ABORT_MSG_IF(cell.slot >= cycle.length,
                    "Slot " << cell.slot << " lies outside its slotframe");
    cell.serial = m_serial++;
    cycle.m_cells.push_back(cell);
    cycle.m_isDirty = true;
}

std::vector<NodeCell>
CellTable::Remove(uint8_t handle, const std::function<bool(const NodeCell&)>& which)
{
    Cycle& cycle = Get(handle);
    std::vector<NodeCell> removed;
    std::ranges::copy_if(cycle.m_cells, std::back_inserter(removed), which);
    cycle.m_isDirty |= std::erase_if(cycle.m_cells, which) > 0;
    return removed;
}

uint64_t
CellTable::CountRxSlots(uint64_t from, uint64_t until) const
{
    uint64_t count = 0;
    if (m_cycles.size() == 1 && !m_cycles[0].m_mover)
    {
        const uint64_t length = m_cycles[0].length;
        int last = -1;
        for (const NodeCell& cell : m_cycles[0].GetCells(0))
        {
            if (cell.Has(NodeCell::RX) && std::exchange(last, cell.slot) != cell.slot)
            {
                count += (until + length - 1 - cell.slot) / length -
                         (from + length - 1 - cell.slot) / length;
            }
        }
        return count;
    }

    // Cells of several slotframes can fall in one slot, so they are marked in a map of bits.
    constexpr uint64_t STRETCH = 1 << 16;
    std::array<uint64_t, STRETCH / 64> ofAll;
    std::array<uint64_t, STRETCH / 64> ofOne;
    for (uint64_t start = from; start < until && !m_cycles.empty(); start += STRETCH)
    {
        const uint64_t slots = std::min(until - start, STRETCH);
        const auto words = std::span(ofAll).first((slots + 63) / 64);
        std::ranges::fill(words, 0);
        for (const Cycle& cycle : m_cycles)
        {
            // Cells that stay in place repeat after as many words as their slotframe has slots.
            const size_t period =
                std::min<size_t>(words.size(), cycle.m_mover ? STRETCH : cycle.length);
            cycle.MarkRxSlots(start, std::min(64 * period, slots), std::span(ofOne).first(period));
            for (size_t done = 0; done < words.size(); done += period)
            {
                const auto part = words.subspan(done, std::min(period, words.size() - done));
                std::ranges::transform(part, ofOne, part.begin(), std::bit_or());
            }
        }
        words.back() &= UINT64_MAX >> (64 * words.size() - slots);
        for (uint64_t word : words)
        {
            count += std::popcount(word);
        }
    }
    return count;
}

} // namespace ns3::tsch
