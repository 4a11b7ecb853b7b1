// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-cache-warmer.h"

#include "ns3/tsch-prefetch.h"

namespace ns3::tsch
{
namespace detail
{

namespace
{

/**
 * Takes each of a list's items through some stages, of which each follows the pointers that the one
 * before has loaded. The first stage is furthest ahead of the item whose turn it is.
 */
template <typename... Stages>
void
Advance(size_t count, size_t turn, Stages... stages)
{
    constexpr size_t TURNS_APART = 3; // in which memory has time to arrive
    size_t lead = TURNS_APART * sizeof...(stages);
    auto run = [&](auto stage) {
        const size_t end = std::min(turn + lead + 1, count);
        for (size_t place = turn == 0 ? 0 : turn + lead; place < end; ++place)
        {
            stage(place);
        }
        lead -= TURNS_APART;
    };
    (run(stages), ...);
}

void
WarmSlotframes(const Mac& mac)
{
    PrefetchAll(std::span(mac.GetCells().GetSlotframes()));
}

/// Loads the frame that waits for a neighbour, or else the place that the next frame will take.
void
WarmQueue(const SlotOperation& node, uint16_t entry)
{
    const NeighborTable& neighbors = node.GetQueues().GetNeighbors();
    if (const uint32_t place = neighbors.GetNextPlace(neighbors[entry]);
        place < neighbors.GetPool().size())
    {
        PrefetchObject(&neighbors.GetPool()[place]);
    }
}

/// Loads this end's feedback of a link, and perhaps the link's selector.
void
WarmLink(const SlotOperation& node, uint16_t entry, bool sends, bool withSelector)
{
    const Neighbor& neighbor = node.GetQueues().GetNeighbors()[entry];
    Prefetch(sends ? static_cast<const void*>(neighbor.uplink.get()) : neighbor.downlink.get());
    Prefetch(neighbor.selectors[sends], withSelector ? neighbor.selectorBytes : 0);
}

bool
HasNeighbor(const SlotOperation& node, uint16_t entry)
{
    return entry < node.GetQueues().GetNeighbors().GetSize();
}

} // namespace

void
CacheWarmer::WarmUser(const SlotOperation& node)
{
    const MacUser* user = node.GetWiring().user;
    if (m_userBytes == 0)
    {
        m_userBytes = GetMemory(dynamic_cast<const Object*>(user)).size();
    }
    Prefetch(user, m_userBytes);
}

bool
CacheWarmer::WarmIfAwake(Mac& mac, uint64_t asn)
{
    bool mayHaveCell = false;
    for (const CellTable::Cycle& cycle : mac.GetCells().GetSlotframes())
    {
        const uint64_t round = cycle.GetRound(asn);
        if (cycle.MayHaveCell(round, asn - round * cycle.length))
        {
            mayHaveCell = true;
            PrefetchAll(cycle.PeekCells());
        }
    }
    if (mayHaveCell)
    {
        PrefetchObject(&mac);
    }
    return mayHaveCell;
}

void
CacheWarmer::WarmNeighbor(Mac& mac, uint64_t asn, Outlook& outlook)
{
    const SlotOperation& node = mac.GetSlotOperation();
    if (const Sync* sync = node.GetWiring().sync)
    {
        m_syncBytes = m_syncBytes > 0 ? m_syncBytes : GetObjectBytes(*sync);
        Prefetch(sync, m_syncBytes);
    }
    for (const CellTable::Cycle& cycle : mac.GetCells().GetSlotframes())
    {
        const uint64_t round = cycle.GetRound(asn);
        const uint32_t slot = asn - round * cycle.length;
        if (!cycle.MayHaveCell(round, slot))
        {
            continue;
        }
        const auto cells = cycle.GetCellsFrom(round, slot);
        if (!cells.empty() && HasNeighbor(node, cells[0].entry))
        {
            outlook.entry = cells[0].entry;
            outlook.options = cells[0].options;
            PrefetchObject(&node.GetQueues().GetNeighbors()[outlook.entry]);
        }
    }
    if (outlook.options & NodeCell::TX) // a saturated queue is filled as the slot starts
    {
        WarmUser(node);
    }
}

[[gnu::flatten, gnu::noinline]] void
CacheWarmer::WarmForStart(std::span<Mac* const> macs, size_t turn, uint64_t asn)
{
    if (turn == 0)
    {
        m_outlooks.assign(macs.size(), {});
    }
    Advance(
        macs.size(),
        turn,
        [&](size_t i) {
            PrefetchObject(&macs[i]->GetCells());
            PrefetchObject(&macs[i]->GetSlotOperation().GetSlot());
        },
        [&](size_t i) { WarmSlotframes(*macs[i]); },
        // Many a node that a frame reaches has no cell in its slot.
        [&](size_t i) { m_outlooks[i].mayHaveCell = WarmIfAwake(*macs[i], asn); },
        [&](size_t i) {
            if (m_outlooks[i].mayHaveCell)
            {
                WarmNeighbor(*macs[i], asn, m_outlooks[i]);
            }
        },
        [&](size_t i) {
            const SlotOperation& node = macs[i]->GetSlotOperation();
            const auto [mayHaveCell, entry, options] = m_outlooks[i];
            if (!mayHaveCell || !HasNeighbor(node, entry))
            {
                return;
            }
            const bool sends = options & NodeCell::TX;
            if (sends)
            {
                WarmQueue(node, entry);
            }
            if (options & NodeCell::SELECTED)
            {
                WarmLink(node, entry, sends, sends); // a sender's selector chooses now
            }
        });
}

[[gnu::flatten, gnu::noinline]] void
CacheWarmer::WarmForEnd(std::span<Mac* const> macs, size_t turn, const std::vector<Ptr<Mac>>& all)
{
    Advance(
        macs.size(),
        turn,
        [&](size_t i) { PrefetchObject(macs[i]); },
        [&](size_t i) {
            const SlotOperation& node = macs[i]->GetSlotOperation();
            if (const uint16_t receiver = node.GetOutgoing().destination;
                node.GetSlot().action == SlotOperation::SEND && receiver < all.size())
            {
                PrefetchObject(&all[receiver]->GetSlotOperation().GetSlot());
            }
            if (const uint16_t entry = node.GetSlot().cell.entry; HasNeighbor(node, entry))
            {
                PrefetchObject(&node.GetQueues().GetNeighbors()[entry]);
                WarmUser(node);
            }
            WarmSlotframes(*macs[i]);
        },
        [&](size_t i) {
            for (const CellTable::Cycle& cycle : macs[i]->GetCells().GetSlotframes())
            {
                PrefetchAll(cycle.PeekCells()); // to find the next slot that needs the node
            }
            const SlotOperation& node = macs[i]->GetSlotOperation();
            const NodeCell& cell = node.GetSlot().cell;
            if (!HasNeighbor(node, cell.entry))
            {
                return;
            }
            WarmQueue(node, cell.entry);
            if (cell.Has(NodeCell::SELECTED) && !cell.Has(NodeCell::TX))
            {
                WarmLink(node, cell.entry, false, true); // a listener's selector learns now
            }
        });
}

} // namespace detail
} // namespace ns3::tsch
