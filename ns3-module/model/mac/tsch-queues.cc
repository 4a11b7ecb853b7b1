// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-queues.h"

#include <algorithm>

namespace ns3::tsch
{
namespace detail
{

Queues::Queues(const MacSettings& settings, const MacWiring& wiring)
    : m_settings(settings),
      m_wiring(wiring)
{
}

void
Queues::Seed(uint64_t seed)
{
    m_random = FastRandom(seed);
    m_neighbors.SetFirstSequence(Scramble(~seed));
}

NeighborTable
Queues::Clear()
{
    NeighborTable lost = std::exchange(m_neighbors, {});
    m_neighbors.SetFirstSequence(m_random.GetBits());
    m_saturated = m_backingOff = m_openCells = 0;
    m_beaconWaits = m_expectsProbes = false;
    return lost;
}

uint32_t
Queues::Push(uint16_t neighbor, Datagram&& datagram)
{
    if (m_wiring.cellUser)
    {
        m_wiring.cellUser->NoteOffer(neighbor);
    }
    Neighbor& next = m_neighbors[m_neighbors.Enter(neighbor)];
    const uint32_t reserve = datagram.content == Content::USER ? 0 : m_settings.controlCapacity;
    if (datagram.content == Content::SIX_P) // or a full queue could never ask for more cells
    {
        m_neighbors.PushAhead(next, std::move(datagram), m_wiring.GetNowNs());
    }
    else if (m_neighbors.GetQueued() >= m_settings.capacity + reserve ||
             (m_settings.neighborCapacity && next.length >= *m_settings.neighborCapacity + reserve))
    {
        if (m_wiring.cellUser)
        {
            m_wiring.cellUser->NoteVoidOffer(neighbor);
        }
        return 0;
    }
    else
    {
        m_neighbors.Push(next, std::move(datagram), m_wiring.GetNowNs());
    }
    return next.length;
}

std::vector<Datagram>
Queues::Recall(uint16_t neighbor, uint16_t onAir, const std::function<bool(const Datagram&)>& which)
{
    const uint16_t entry = m_neighbors.Find(neighbor);
    if (entry == NeighborTable::NO_ENTRY)
    {
        return {};
    }
    std::vector<Datagram> recalled = m_neighbors.Remove(m_neighbors[entry], entry == onAir, which);
    for (size_t i = 0; m_wiring.cellUser && i < recalled.size(); ++i)
    {
        m_wiring.cellUser->NoteDeparture(recalled[i], neighbor, false);
    }
    return recalled;
}

void
Queues::SetSaturated(const std::vector<uint16_t>& neighbors)
{
    for (uint16_t entry = 0; entry < m_neighbors.GetSize(); ++entry)
    {
        if (std::exchange(m_neighbors[entry].isSaturated, false) && m_wiring.cellUser)
        {
            m_wiring.cellUser->NoteVoidOffer(m_neighbors[entry].address);
        }
    }
    for (uint16_t neighbor : neighbors)
    {
        m_neighbors[m_neighbors.Enter(neighbor)].isSaturated = true;
        if (m_wiring.cellUser)
        {
            m_wiring.cellUser->NoteOffer(neighbor);
        }
    }
    m_saturated = neighbors.size();
}

void
Queues::CountTxCell(const NodeCell& cell, int change)
{
    if (cell.entry == NeighborTable::BROADCAST_ENTRY)
    {
        m_openCells += change * !cell.Has(NodeCell::BEACONS_ONLY);
        return;
    }
    m_neighbors[cell.entry].txCells += change;
    m_neighbors[cell.entry].ownCells += change * !cell.Has(NodeCell::POOLED);
}

bool
Queues::HasCellFor(uint16_t neighbor) const
{
    if (m_openCells > 0)
    {
        return true;
    }
    const uint16_t entry = m_neighbors.Find(neighbor);
    return entry != NeighborTable::NO_ENTRY && m_neighbors[entry].txCells > 0;
}

bool
Queues::HasWorkFor(const NodeCell& cell) const
{
    if ((m_backingOff > 0 && cell.Has(NodeCell::SHARED)) ||
        (m_beaconWaits && cell.Has(NodeCell::ADVERTISING)))
    {
        return true;
    }
    if (cell.entry != NeighborTable::BROADCAST_ENTRY)
    {
        return cell.entry != NeighborTable::NO_ENTRY && m_neighbors[cell.entry].HasFrames();
    }
    for (uint16_t entry = 0; entry < m_neighbors.GetSize() && !cell.Has(NodeCell::BEACONS_ONLY);
         ++entry)
    {
        if (m_neighbors[entry].txCells == 0 && m_neighbors[entry].HasFrames())
        {
            return true;
        }
    }
    return false;
}

uint32_t
Queues::GetUrgency(const NodeCell& cell, uint64_t asn) const
{
    if (cell.entry == NeighborTable::NO_ENTRY)
    {
        return 0;
    }
    const Neighbor& neighbor = m_neighbors[cell.entry];
    if (cell.Has(NodeCell::POOLED) && neighbor.window > 0)
    {
        return 0;
    }
    return 2 * (neighbor.length + neighbor.isSaturated) + IsProbeDue(cell, asn);
}

uint16_t
Queues::Pick(const NodeCell& cell, uint64_t asn)
{
    if (!cell.Has(NodeCell::TX) || cell.entry == NeighborTable::NO_ENTRY)
    {
        return NOTHING;
    }
    if (m_beaconWaits && cell.Has(NodeCell::ADVERTISING))
    {
        return BEACON;
    }
    if (cell.Has(NodeCell::BEACONS_ONLY))
    {
        return NOTHING;
    }
    if (IsReady(cell.entry, cell))
    {
        const bool probesFirst = m_expectsProbes && cell.CarriesReports() &&
                                 m_neighbors[cell.entry].uplink->ProbesFirst();
        return probesFirst ? PROBE : cell.entry;
    }
    if (IsProbeDue(cell, asn))
    {
        return PROBE;
    }
    // A broadcast cell also serves the neighbours without cells, the longest waiting first.
    uint16_t oldest = NOTHING;
    for (uint16_t entry = 1;
         cell.entry == NeighborTable::BROADCAST_ENTRY && entry < m_neighbors.GetSize();
         ++entry)
    {
        if (m_neighbors[entry].txCells == 0 && IsReady(entry, cell) &&
            (oldest == NOTHING || m_neighbors.GetHead(m_neighbors[entry]).queuedNs <
                                      m_neighbors.GetHead(m_neighbors[oldest]).queuedNs))
        {
            oldest = entry;
        }
    }
    return oldest;
}

bool
Queues::IsReady(uint16_t entry, const NodeCell& cell)
{
    if (cell.Has(NodeCell::SHARED) && m_neighbors[entry].window > 0)
    {
        return false;
    }
    if (m_neighbors[entry].length == 0 && m_neighbors[entry].isSaturated)
    {
        m_wiring.user->Refill(m_neighbors[entry].address);
    }
    return m_neighbors[entry].length > 0;
}

bool
Queues::IsProbeDue(const NodeCell& cell, uint64_t asn) const
{
    if (!m_expectsProbes || !cell.CarriesReports())
    {
        return false;
    }
    const Neighbor& neighbor = m_neighbors[cell.entry];
    return neighbor.uplink->GetProbeAsn() <= asn && neighbor.length == 0 &&
           (neighbor.window == 0 || !cell.Has(NodeCell::SHARED));
}

void
Queues::SetWindow(Neighbor& neighbor, uint16_t window)
{
    m_backingOff += (window > 0) - (neighbor.window > 0);
    neighbor.window = window;
}

void
Queues::CountDownBackoffs(const NodeCell& cell, bool mayCount)
{
    if (m_backingOff == 0 || !cell.Has(NodeCell::TX) || !cell.Has(NodeCell::SHARED))
    {
        return;
    }
    const bool isForAll =
        cell.entry == NeighborTable::BROADCAST_ENTRY || cell.Has(NodeCell::POOLED);
    for (uint16_t entry = 1; entry < m_neighbors.GetSize(); ++entry)
    {
        Neighbor& neighbor = m_neighbors[entry];
        if (neighbor.window > 0 && (isForAll ? neighbor.ownCells == 0 : entry == cell.entry))
        {
            // Never twice in a row, or a cell that always gives way would back off for ever.
            neighbor.wasSpared = !mayCount && !neighbor.wasSpared;
            SetWindow(neighbor, neighbor.window - !neighbor.wasSpared);
        }
    }
}

void
Queues::UpdateBackoff(Neighbor& neighbor, const NodeCell& cell, bool acked)
{
    if (acked && (cell.Has(NodeCell::SHARED) || neighbor.length == 1))
    {
        neighbor.exponent = 0;
        SetWindow(neighbor, 0);
    }
    else if (!acked && cell.Has(NodeCell::SHARED))
    {
        neighbor.exponent =
            std::min<uint8_t>(std::max(neighbor.exponent, m_settings.minBe) + 1, m_settings.maxBe);
        SetWindow(neighbor, m_random.GetBelow(1U << neighbor.exponent));
    }
}

Datagram
Queues::Pop(Neighbor& neighbor)
{
    neighbor.attempts = 0;
    ++neighbor.sequence;
    return m_neighbors.Pop(neighbor);
}

bool
Queues::IsDuplicate(const Frame& data, Neighbor& sender)
{
    constexpr int64_t MEMORY_NS = 20'000'000'000; // as a number comes again after a restart
    const int64_t nowNs = m_wiring.GetNowNs();
    if (data.sequence == sender.lastSequence && sender.lastHeardNs >= nowNs - MEMORY_NS)
    {
        return true;
    }
    sender.lastSequence = data.sequence;
    sender.lastHeardNs = nowNs;
    return false;
}

} // namespace detail
} // namespace ns3::tsch
