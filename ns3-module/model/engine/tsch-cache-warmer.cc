// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-cache-warmer.h"

#include "ns3/tsch-prefetch.h"

namespace ns3::tsch
{
namespace detail
{

namespace
{

/// Calls a function with each slotframe that may have a cell in a slot, its round and that slot.
template <typename Visit>
void
VisitSlotframes(const Mac& mac, uint64_t asn, Visit visit)
{
    for (const CellTable::Cycle& cycle : mac.GetCells().GetSlotframes())
    {
        const uint64_t round = cycle.GetRound(asn);
        const uint32_t slot = asn - round * cycle.length;
        if (cycle.MayHaveCell(round, slot))
        {
            visit(cycle, round, slot);
        }
    }
}

/// Loads what a cell's neighbour points to.
void
WarmLink(const SlotOperation& node, const NodeCell& cell)
{
    const NeighborTable& neighbors = node.GetQueues().GetNeighbors();
    const Neighbor& neighbor = neighbors[cell.entry];
    const bool sends = cell.Has(NodeCell::TX);
    PrefetchObject(neighbors.GetPool().data() + neighbors.GetNextPlace(neighbor));
    if (cell.Has(NodeCell::SELECTED))
    {
        Prefetch(sends ? static_cast<const void*>(neighbor.uplink.get()) : neighbor.downlink.get());
        // A sender's selector chooses as the slot starts, and a listener's learns as it ends.
        if (sends || node.GetSlot().action == SlotOperation::LISTEN)
        {
            Prefetch(neighbor.selectors[sends], neighbor.selectorBytes);
        }
    }
}

} // namespace

// In both functions, each loop asks for what the last loop's memory points to, for all nodes at
// once.

void
CacheWarmer::WarmForStart(std::span<Mac* const> macs, uint64_t asn)
{
    for (Mac* mac : macs)
    {
        PrefetchObject(&mac->GetCells());
        PrefetchObject(&mac->GetSlotOperation().GetSlot());
        Prefetch(mac);
    }
    for (const Mac* mac : macs)
    {
        PrefetchAll(std::span(mac->GetCells().GetSlotframes()));
    }
    // Many a node that a frame reaches has no cell in its slot.
    m_awake.clear();
    for (Mac* mac : macs)
    {
        bool mayHaveCell = false;
        VisitSlotframes(*mac, asn, [&](const CellTable::Cycle&, uint64_t, uint32_t) {
            mayHaveCell = true;
        });
        if (mayHaveCell)
        {
            m_awake.push_back(mac);
            PrefetchObject(mac);
            for (const CellTable::Cycle& cycle : mac->GetCells().GetSlotframes())
            {
                PrefetchAll(cycle.PeekCells());
            }
        }
    }
    m_cells.clear();
    for (Mac* mac : m_awake)
    {
        const SlotOperation& node = mac->GetSlotOperation();
        if (const Sync* sync = node.GetWiring().sync)
        {
            m_syncBytes = m_syncBytes > 0 ? m_syncBytes : GetObjectBytes(*sync);
            Prefetch(sync, m_syncBytes);
        }
        VisitSlotframes(*mac,
                        asn,
                        [&](const CellTable::Cycle& cycle, uint64_t round, uint32_t slot) {
                            const auto cells = cycle.GetCellsFrom(round, slot);
                            if (!cells.empty() && cells[0].entry != NeighborTable::NO_ENTRY)
                            {
                                m_cells.emplace_back(&node, &cells[0]);
                                PrefetchObject(&node.GetQueues().GetNeighbors()[cells[0].entry]);
                                PrefetchMemory(node.GetWiring().userMemory);
                            }
                        });
    }
    for (const auto& [node, cell] : m_cells)
    {
        WarmLink(*node, *cell);
    }
}

void
CacheWarmer::WarmForEnd(std::span<Mac* const> macs, const std::vector<Ptr<Mac>>& all)
{
    for (const Mac* mac : macs)
    {
        PrefetchObject(mac);
    }
    m_cells.clear();
    for (Mac* mac : macs)
    {
        const SlotOperation& node = mac->GetSlotOperation();
        const NeighborTable& neighbors = node.GetQueues().GetNeighbors();
        if (const uint16_t receiver = node.GetOutgoing().destination;
            node.GetSlot().action == SlotOperation::SEND && receiver < all.size())
        {
            PrefetchObject(&all[receiver]->GetSlotOperation().GetSlot());
        }
        if (const NodeCell& cell = node.GetSlot().cell; cell.entry < neighbors.GetSize())
        {
            m_cells.emplace_back(&node, &cell);
            PrefetchObject(&neighbors[cell.entry]);
            Prefetch(mac->GetCells().GetSlotframes().data());
            PrefetchMemory(node.GetWiring().userMemory);
        }
    }
    for (const auto& [node, cell] : m_cells)
    {
        WarmLink(*node, *cell);
    }
}

} // namespace detail
} // namespace ns3::tsch
