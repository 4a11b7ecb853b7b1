// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-mac.h"

#include "ns3/tsch-in-band-receiver.h"
#include "ns3/tsch-in-band-sender.h"
#include "ns3/tsch-slot-engine.h"

namespace ns3::tsch
{

// The part of Mac that keeps its cells, and knows when the node must next wake.

void
Mac::AddSlotframe(uint8_t handle, uint32_t length, CellTable::Mover mover)
{
    m_cells.AddSlotframe(handle, length, std::move(mover));
}

void
Mac::RemoveSlotframe(uint8_t handle)
{
    if (m_cells.Find(handle))
    {
        RemoveCells(handle, [](const NodeCell&) { return true; });
        m_cells.RemoveSlotframe(handle);
    }
}

void
Mac::AddCell(uint8_t handle, NodeCell cell)
{
    NS_ABORT_MSG_IF(cell.offset >= m_hopping->GetOffsetCount() ||
                        (cell.moreOffsets & ~m_hopping->GetAllOffsets()),
                    "A cell has an offset that the hopping sequence lacks");
    if (cell.Has(NodeCell::RX))
    {
        Settle();
        cell.options |= m_medium->NeedsEveryListen() || (m_sharesSequence && m_address == GATEWAY)
                            ? NodeCell::EAGER
                            : 0;
    }
    cell.handle = handle;
    cell.entry = cell.neighbor == NO_ADDRESS ? NO_ENTRY : m_neighbors.Enter(cell.neighbor);
    if (cell.Has(NodeCell::SELECTED))
    {
        cell.options |= ReportsElsewhere(cell) ? NodeCell::FOLLOWS : 0;
        Connect(cell);
    }
    m_cells.Add(cell);
    CountCell(cell, 1);
    Rewake();
}

void
Mac::RemoveCells(uint8_t handle, const std::function<bool(const NodeCell&)>& which)
{
    Settle();
    for (const NodeCell& cell : m_cells.Remove(handle, which))
    {
        CountCell(cell, -1);
    }
    Rewake();
}

const CellTable&
Mac::GetCells() const
{
    return m_cells;
}

const HoppingSequence&
Mac::GetHopping() const
{
    return *m_hopping;
}

void
Mac::ShareSequence()
{
    m_sharesSequence = true;
}

std::shared_ptr<const HoppingSequence>
Mac::GetSharedSequence() const
{
    return m_sharesSequence ? m_hopping : nullptr;
}

void
Mac::AdoptSequence(std::shared_ptr<const HoppingSequence> hopping)
{
    m_hopping = hopping ? hopping : m_hopping;
}

SequenceSelector*
Mac::GetSequenceSelector() const
{
    return m_sharesSequence && m_address == GATEWAY
               ? static_cast<SequenceSelector*>(
                     PeekPointer(m_links->Get(NO_ADDRESS, GATEWAY).selector))
               : nullptr;
}

void
Mac::Connect(NodeCell& cell)
{
    const bool sends = cell.Has(NodeCell::TX);
    NS_ABORT_MSG_IF(cell.neighbor >= NO_ADDRESS || sends == cell.Has(NodeCell::RX),
                    "A selector needs a cell with one neighbour and one direction");
    detail::Neighbor& neighbor = m_neighbors[cell.entry];
    if (sends ? !neighbor.uplink : !neighbor.downlink)
    {
        auto& link =
            sends ? m_links->Get(m_address, cell.neighbor) : m_links->Get(cell.neighbor, m_address);
        neighbor.selectors[sends] = PeekPointer(link.selector);
        // Both ends can work out a fixed selector's channel from the ASN, so it needs no feedback.
        if (!link.ideal && (m_feedback == IDEAL || !link.selector->IsAdaptive()))
        {
            link.ideal = std::make_shared<IdealFeedback>(link.selector, m_idleIsLoss);
        }
        if (sends)
        {
            neighbor.uplink = link.ideal ? std::shared_ptr<SenderFeedback>(link.ideal)
                                         : std::make_shared<InBandSender>();
            return;
        }
        auto next = [this, from = cell.neighbor](const Opportunity& now) {
            return FindNextCellFrom(from, now);
        };
        neighbor.downlink = link.ideal
                                ? std::shared_ptr<ReceiverFeedback>(link.ideal)
                                : std::make_shared<InBandReceiver>(link.selector,
                                                                   next,
                                                                   m_hopping->GetAllChannels(),
                                                                   m_idleIsLoss);
        neighbor.senser = link.selector->SensesEnergy() ? link.selector : nullptr;
    }
    cell.options |= !sends && (m_idleIsLoss || neighbor.senser) ? NodeCell::EAGER : 0;
}

bool
Mac::ReportsElsewhere(const NodeCell& cell) const
{
    constexpr uint16_t ROLE = NodeCell::TX | NodeCell::SELECTED | NodeCell::FOLLOWS;
    return std::ranges::any_of(m_cells.GetSlotframes(), [&](const CellTable::Cycle& cycle) {
        return cycle.handle != cell.handle &&
               std::ranges::any_of(cycle.GetCells(GetNextAsn() / cycle.length),
                                   [&](const NodeCell& other) {
                                       return other.neighbor == cell.neighbor &&
                                              (other.options & ROLE) == (cell.options & ROLE);
                                   });
    });
}

void
Mac::CountCell(const NodeCell& cell, int change)
{
    m_wakingCells += change * cell.Has(NodeCell::WATCHED | NodeCell::EAGER);
    if (cell.entry == NO_ENTRY)
    {
        return;
    }
    detail::Neighbor& neighbor = m_neighbors[cell.entry];
    if (cell.Has(NodeCell::TX) && cell.entry == 0)
    {
        m_openCells += change * !cell.Has(NodeCell::BEACONS_ONLY);
    }
    else if (cell.Has(NodeCell::TX))
    {
        neighbor.txCells += change;
        neighbor.ownCells += change * !cell.Has(NodeCell::POOLED);
    }
    if (cell.CarriesReports())
    {
        cell.Has(NodeCell::TX) ? neighbor.uplink->NoteNewCells()
                               : neighbor.downlink->NoteNewCells();
    }
}

Opportunity
Mac::GetOpportunity(const NodeCell& cell, uint32_t length, uint64_t round) const
{
    const uint64_t asn = round * length + cell.slot;
    const uint64_t index = round * cell.turns + cell.turn;
    const uint32_t phase = m_hopping->GetPhase(asn);
    const uint8_t nominal = m_hopping->GetChannel(phase, cell.offset);
    return {asn,
            index,
            cell.moreOffsets & ~(1U << cell.offset)
                ? m_hopping->GetChannels(phase, cell.moreOffsets | 1U << cell.offset)
                : ChannelSet(1U << (nominal - FIRST_CHANNEL)),
            nominal,
            static_cast<uint16_t>(length),
            cell.turns,
            cell.Has(NodeCell::FOLLOWS) ? uint16_t{0} : cell.siblings,
            static_cast<int64_t>(round * cell.siblings + cell.place - index)};
}

Opportunity
Mac::FindNextCellFrom(uint16_t neighbor, const Opportunity& cell) const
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
    const uint32_t length = m_cells.Find(found.handle)->length;
    return GetOpportunity(found, length, asn / length);
}

bool
Mac::Matters(const NodeCell& cell) const
{
    if (!cell.Has(NodeCell::TX) || cell.Has(NodeCell::WATCHED | NodeCell::EAGER))
    {
        return cell.Has(NodeCell::WATCHED | NodeCell::EAGER);
    }
    if ((m_backingOff > 0 && cell.Has(NodeCell::SHARED)) ||
        (m_beaconWaits && cell.Has(NodeCell::ADVERTISING)))
    {
        return true;
    }
    if (cell.entry != 0)
    {
        return cell.entry != NO_ENTRY && m_neighbors[cell.entry].HasFrames();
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

[[gnu::noinline]] uint64_t
Mac::FindNextProbe() const
{
    uint64_t first = CellTable::NEVER;
    for (uint16_t entry = 1; entry < m_neighbors.GetSize(); ++entry)
    {
        const detail::Neighbor& neighbor = m_neighbors[entry];
        const uint64_t from =
            neighbor.txCells > 0 && neighbor.uplink ? neighbor.uplink->GetProbeAsn() : first;
        if (from < first)
        {
            first = std::min(
                first,
                m_cells.FindNext(std::max(from, GetNextAsn()), [entry](const NodeCell& cell) {
                    return cell.entry == entry && cell.Has(NodeCell::TX) && cell.CarriesReports();
                }));
        }
    }
    return first;
}

void
Mac::Rewake()
{
    if (m_isDue || !m_engine || !m_engine->IsRunning()) // each of these ends in a call of its own
    {
        return;
    }
    const bool hasBusiness =
        m_neighbors.GetQueued() + m_saturated + m_backingOff + m_wakingCells + m_beaconWaits > 0;
    uint64_t asn = hasBusiness
                       ? m_cells.FindNext(m_engine->GetNextAsn(),
                                          [this](const NodeCell& cell) { return Matters(cell); })
                       : CellTable::NEVER;
    asn = m_probes ? std::min(asn, FindNextProbe()) : asn;
    if (std::exchange(m_wakeAsn, asn) != asn && asn != CellTable::NEVER)
    {
        m_engine->Wake(this, asn);
    }
}

} // namespace ns3::tsch
