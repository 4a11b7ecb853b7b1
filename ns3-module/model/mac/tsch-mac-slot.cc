// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-mac.h"

#include "ns3/log.h"
#include "ns3/tsch-plan-messages.h"
#include "ns3/tsch-sync.h"

namespace ns3::tsch
{

// The part of Mac that runs one slot.

NS_LOG_COMPONENT_DEFINE("TschMac");

bool
Mac::Outranks(const NodeCell& cell, const NodeCell& best, uint64_t round) const
{
    if (cell.Has(NodeCell::TX) != best.Has(NodeCell::TX))
    {
        return cell.Has(NodeCell::TX);
    }
    if (cell.handle != best.handle)
    {
        return false;
    }
    if (!cell.Has(NodeCell::TX))
    {
        // Links with selectors of their own are on different channels, so they must take turns.
        return cell.Has(NodeCell::SELECTED) && Scramble(round + cell.neighbor * GOLDEN_STEP) >
                                                   Scramble(round + best.neighbor * GOLDEN_STEP);
    }
    auto waiting = [this](const NodeCell& each) -> uint32_t {
        if (each.entry == NO_ENTRY ||
            (each.Has(NodeCell::POOLED) && m_neighbors[each.entry].window > 0))
        {
            return 0;
        }
        return 2 * (m_neighbors[each.entry].length + m_neighbors[each.entry].isSaturated) +
               IsProbeDue(each);
    };
    return waiting(cell) > waiting(best);
}

[[gnu::flatten, gnu::noinline]] Mac::Action
Mac::Prepare(uint64_t asn, bool isDue)
{
    m_plannedAsn = asn;
    m_isDue = isDue;
    m_reception = Reception::NOTHING;
    if (m_state != JOINED)
    {
        m_cell = {0, 0, NodeCell::RX};
        m_opportunity.nominal = m_state == SCANNING ? m_sync->GetScanChannel(asn) : 0;
        return m_action = m_state == SCANNING ? WAIT : SLEEP;
    }

    const NodeCell* best = nullptr;
    const NodeCell* listening = nullptr; // the first of those that can receive
    for (const CellTable::Cycle& cycle : m_cells.GetSlotframes())
    {
        const uint64_t round = asn / cycle.length;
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
            if (isDue && cell.Has(NodeCell::WATCHED))
            {
                m_watched.push_back(cell);
            }
            best = !best || Outranks(cell, *best, round) ? &cell : best;
            if (cell.Has(NodeCell::RX) &&
                (!listening || (!cell.Has(NodeCell::TX) && !listening->Has(NodeCell::TX) &&
                                Outranks(cell, *listening, round))))
            {
                listening = &cell;
            }
        }
    }
    if (!best)
    {
        return m_action = SLEEP;
    }

    // Copied, as filling a saturated queue may change the cells.
    const bool hasBackup = listening && listening != best &&
                           (!best->Has(NodeCell::RX) || best->handle > listening->handle);
    const NodeCell backup = hasBackup ? *listening : *best;
    const NodeCell winner = m_cell = *best;
    uint16_t entry = isDue ? PickQueue(m_cell) : NO_ENTRY;
    if (entry == NO_ENTRY && hasBackup)
    {
        m_cell = backup;
        entry = isDue ? PickQueue(m_cell) : NO_ENTRY;
    }
    if (m_backingOff > 0 && isDue)
    {
        CountDownBackoffs(m_cell);
        if (m_cell.serial != winner.serial)
        {
            // To TSCH-Sim, two cells in one slot of one slotframe are a single cell.
            CountDownBackoffs(winner, m_countsYielded || m_cell.handle == winner.handle);
        }
    }
    if (entry == NO_ENTRY && !m_cell.Has(NodeCell::RX))
    {
        return m_action = SLEEP;
    }
    const uint32_t length = m_cells.Find(m_cell.handle)->length;
    m_opportunity = GetOpportunity(m_cell, length, asn / length);
    if (entry == NO_ENTRY)
    {
        return m_action = WAIT;
    }
    m_unseenListens -= listening != nullptr;
    Transmit(entry);
    return m_action = SEND;
}

bool
Mac::IsReady(uint16_t entry, const NodeCell& cell)
{
    if (cell.Has(NodeCell::SHARED) && m_neighbors[entry].window > 0)
    {
        return false;
    }
    if (m_neighbors[entry].length == 0 && m_neighbors[entry].isSaturated)
    {
        m_user->Refill(m_neighbors[entry].address);
    }
    return m_neighbors[entry].length > 0;
}

bool
Mac::IsProbeDue(const NodeCell& cell) const
{
    if (!m_probes || !cell.CarriesReports())
    {
        return false;
    }
    const detail::Neighbor& neighbor = m_neighbors[cell.entry];
    return neighbor.uplink->GetProbeAsn() <= m_plannedAsn && neighbor.length == 0 &&
           (neighbor.window == 0 || !cell.Has(NodeCell::SHARED));
}

uint16_t
Mac::PickQueue(const NodeCell& cell)
{
    if (!cell.Has(NodeCell::TX) || cell.entry == NO_ENTRY)
    {
        return NO_ENTRY;
    }
    if (m_beaconWaits && cell.Has(NodeCell::ADVERTISING))
    {
        return BEACON_ENTRY;
    }
    if (cell.Has(NodeCell::BEACONS_ONLY))
    {
        return NO_ENTRY;
    }
    if (IsReady(cell.entry, cell))
    {
        return cell.entry;
    }
    if (IsProbeDue(cell))
    {
        return PROBE_ENTRY;
    }
    // A broadcast cell also serves the neighbours without cells, the longest waiting first.
    uint16_t oldest = NO_ENTRY;
    for (uint16_t entry = 1; cell.entry == 0 && entry < m_neighbors.GetSize(); ++entry)
    {
        if (m_neighbors[entry].txCells == 0 && IsReady(entry, cell) &&
            (oldest == NO_ENTRY || m_neighbors.GetHead(m_neighbors[entry]).queuedNs <
                                       m_neighbors.GetHead(m_neighbors[oldest]).queuedNs))
        {
            oldest = entry;
        }
    }
    return oldest;
}

void
Mac::SetWindow(detail::Neighbor& neighbor, uint16_t window)
{
    m_backingOff += (window > 0) - (neighbor.window > 0);
    neighbor.window = window;
}

void
Mac::CountDownBackoffs(const NodeCell& cell, bool mayCount)
{
    if (!cell.Has(NodeCell::TX) || !cell.Has(NodeCell::SHARED))
    {
        return;
    }
    const bool isForAll = cell.entry == 0 || cell.Has(NodeCell::POOLED);
    for (uint16_t entry = 1; entry < m_neighbors.GetSize(); ++entry)
    {
        detail::Neighbor& neighbor = m_neighbors[entry];
        if (neighbor.window > 0 && (isForAll ? neighbor.ownCells == 0 : entry == cell.entry))
        {
            // Never twice in a row, or a cell that always gives way would back off for ever.
            neighbor.wasSpared = !mayCount && !neighbor.wasSpared;
            SetWindow(neighbor, neighbor.window - !neighbor.wasSpared);
        }
    }
}

uint8_t
Mac::GetCommonChannel()
{
    if (m_cell.moreOffsets == 0)
    {
        return m_opportunity.nominal;
    }
    // Several senders meet here, and only a rule that follows from the ASN lets them all agree.
    ChannelSelector& selector = *m_links->Get(NO_ADDRESS, GATEWAY).selector;
    return selector.IsAdaptive() ? m_opportunity.nominal : selector.Select(m_opportunity);
}

void
Mac::Transmit(uint16_t entry)
{
    m_entry = entry;
    m_acked = m_wasBlocked = false;
    Frame& frame = m_outgoing;
    frame.isAck = false;
    frame.source = m_address;
    frame.pan = m_pan;
    frame.feedback.size = frame.hintSize = 0;
    frame.clockUs = m_sync ? m_sync->GetClockUs() : 0;
    if (entry == BEACON_ENTRY)
    {
        frame.destination = BROADCAST_ADDRESS;
        frame.datagram =
            {nullptr, GetNowNs(), m_address, std::nullopt, BROADCAST_ADDRESS, Content::BEACON};
        frame.datagram.body = m_sync->MakeBeacon(m_plannedAsn);
    }
    else if (entry == PROBE_ENTRY)
    {
        frame.sequence = m_neighbors[m_cell.entry].sequence++;
        frame.destination = m_cell.neighbor;
        frame.datagram =
            {nullptr, GetNowNs(), m_address, std::nullopt, m_cell.neighbor, Content::PROBE};
    }
    else
    {
        const detail::Neighbor& neighbor = m_neighbors[entry];
        frame.sequence = neighbor.sequence;
        frame.destination = neighbor.address;
        frame.datagram = m_neighbors.GetHead(neighbor).datagram;
    }
    if (m_hintBytes > 0 && frame.destination != BROADCAST_ADDRESS && entry != PROBE_ENTRY)
    {
        m_cellUser->WriteHint(frame);
    }
    m_channel = m_cell.Has(NodeCell::SELECTED)
                    ? m_neighbors[m_cell.entry].uplink->StartTransmit(m_opportunity, frame.feedback)
                    : GetCommonChannel();
    while (frame.feedback.size > 1 && frame.GetSize() > MAX_FRAME_BYTES)
    {
        --frame.feedback.size; // the oldest history goes first
    }
    NS_LOG_INFO("ASN " << m_opportunity.asn << ": node " << m_address << " sends frame "
                       << +frame.sequence << " to node " << frame.destination << " on channel "
                       << +m_channel << ": "
                       << CONTENT_NAMES[static_cast<size_t>(frame.datagram.content)]);
    m_counts.assessments += m_assesses;
    m_assesses ? m_medium->TransmitIfClear(m_address, m_channel, frame)
               : m_medium->Transmit(m_address, m_channel, frame);
}

void
Mac::NoteBusyChannel()
{
    m_wasBlocked = true;
}

[[gnu::flatten]] void
Mac::ReceiveAck(const Frame& ack)
{
    if (ack.destination != m_address || ack.sequence != m_outgoing.sequence)
    {
        return;
    }
    m_acked = true;
    ++m_counts.acked;
    m_counts.bytesReceived += ack.GetSize();
    if (m_cell.Has(NodeCell::SELECTED) && ack.feedback.size > 0)
    {
        m_neighbors[m_cell.entry].uplink->ReceiveAck(ack.feedback);
        m_probes |= ack.feedback.size > PlanUpdate::LEAST_BYTES;
    }
    if (m_sync)
    {
        m_sync->NoteAck(m_outgoing.destination, ack.correctionUs);
    }
    if (m_hintBytes > 0)
    {
        m_cellUser->ReadAckHint(m_outgoing, ack);
    }
}

void
Mac::MarkCrossed()
{
    if (m_entry != PROBE_ENTRY)
    {
        m_neighbors.GetHead(m_neighbors[m_entry]).datagram.isCopy = true;
    }
}

Mac::TransmitResult
Mac::FinishTransmit()
{
    const bool isBroadcast = m_outgoing.destination == BROADCAST_ADDRESS;
    if (!m_wasBlocked)
    {
        ++(isBroadcast ? m_counts.broadcast : m_counts.sent);
        m_counts.bytesSent += m_outgoing.GetSize();
    }
    if (m_entry == BEACON_ENTRY || m_entry == PROBE_ENTRY)
    {
        m_beaconWaits &= m_entry == PROBE_ENTRY;
        return {m_acked, false, GetNowNs()};
    }

    detail::Neighbor& neighbor = m_neighbors[std::exchange(m_entry, NO_ENTRY)];
    const uint32_t attempts = ++neighbor.attempts;
    const TransmitResult result{m_acked,
                                !isBroadcast && !m_acked && attempts > m_maxRetries,
                                m_neighbors.GetHead(neighbor).queuedNs};
    NS_LOG_INFO("node " << m_address << (m_acked ? " got an ACK" : " got no ACK") << " for frame "
                        << +neighbor.sequence);
    if (m_acked && (m_cell.Has(NodeCell::SHARED) || neighbor.length == 1))
    {
        neighbor.exponent = 0;
        SetWindow(neighbor, 0);
    }
    else if (!m_acked && !isBroadcast && m_cell.Has(NodeCell::SHARED))
    {
        neighbor.exponent =
            std::min<uint8_t>(std::max(neighbor.exponent, m_minExponent) + 1, m_maxExponent);
        SetWindow(neighbor, m_random.GetBelow(1U << neighbor.exponent));
    }
    if (m_acked || attempts > m_maxRetries || (isBroadcast && !m_wasBlocked))
    {
        neighbor.attempts = 0;
        ++neighbor.sequence;
        const Datagram datagram = m_neighbors.Pop(neighbor);
        if (m_sync)
        {
            m_sync->NoteDeparture(datagram, m_acked);
        }
        if (m_cellUser)
        {
            m_cellUser->NoteDeparture(datagram, m_outgoing.destination, m_acked);
        }
        m_user->Finish(datagram, m_outgoing.destination, attempts, m_acked);
    }
    return result;
}

void
Mac::Listen()
{
    m_action = LISTEN;
    m_reception = Reception::NOTHING;
    m_heardFrom = NO_ADDRESS;
    m_hasHeard = false;
    if (m_state == SCANNING)
    {
        m_seenOnUs = GetSeenOnUs();
    }
    else
    {
        m_unseenListens -= m_engine != nullptr;
    }
    m_senser = GetSequenceSelector();
    if (!m_cell.Has(NodeCell::SELECTED))
    {
        m_medium->Listen(m_address, m_channel = GetCommonChannel());
    }
    else
    {
        const detail::Neighbor& neighbor = m_neighbors[m_cell.entry];
        m_medium->Listen(m_address, m_channel = neighbor.downlink->StartListen(m_opportunity));
        m_senser = neighbor.senser ? PeekPointer(neighbor.senser) : m_senser;
    }
    if (m_senser)
    {
        if (m_senser->SamplesListen(m_opportunity, m_channel))
        {
            m_medium->SampleListen(m_address);
        }
        m_medium->Sense(m_address, m_senser->GetChannelsToSense());
    }
}

bool
Mac::IsDuplicate(const Frame& data, detail::Neighbor& sender)
{
    constexpr int64_t MEMORY_NS = 20'000'000'000; // as a number comes again after a restart
    const int64_t nowNs = GetNowNs();
    if (data.sequence == sender.lastSequence && sender.lastHeardNs >= nowNs - MEMORY_NS)
    {
        return true;
    }
    sender.lastSequence = data.sequence;
    sender.lastHeardNs = nowNs;
    return false;
}

[[gnu::flatten]] const Frame*
Mac::ReceiveData(const Frame& data)
{
    const double earlyUs = m_sync && m_state == JOINED ? data.clockUs - m_sync->GetClockUs() : 0;
    if (data.pan != m_pan || 2 * std::abs(earlyUs) > m_rxWaitUs)
    {
        return nullptr;
    }
    m_counts.bytesReceived += data.GetSize();
    m_hasHeard = data.destination != m_address || m_state != JOINED;
    const bool isWanted = m_state == JOINED ? !m_hasHeard || data.destination == BROADCAST_ADDRESS
                                            : data.datagram.content == Content::BEACON;
    if (!isWanted)
    {
        return nullptr;
    }
    m_reception = Reception::FRESH;
    m_heardFrom = data.source;
    m_incoming = data.datagram;
    m_incomingClockUs = data.clockUs;
    if (m_hasHeard)
    {
        return nullptr;
    }

    detail::Neighbor& sender =
        m_neighbors[m_cell.neighbor == data.source ? m_cell.entry : m_neighbors.Enter(data.source)];
    m_reception = IsDuplicate(data, sender) ? Reception::DUPLICATE : Reception::FRESH;

    Frame& ack = m_outgoing;
    ack.isAck = true;
    ack.sequence = data.sequence;
    ack.source = m_address;
    ack.destination = data.source;
    ack.pan = m_pan;
    ack.feedback.size = ack.hintSize = 0;
    ack.correctionUs = std::lround(earlyUs);
    if (m_cell.Has(NodeCell::SELECTED) && m_cell.neighbor == data.source && data.feedback.size > 0)
    {
        sender.downlink->ReceiveData(data.feedback, ack.feedback);
    }
    if (m_hintBytes > 0)
    {
        m_cellUser->ReadHint(data, ack);
    }
    m_counts.bytesSent += ack.GetSize();
    return &ack;
}

void
Mac::ReceiveEnergy(uint8_t channel, bool busy)
{
    ++m_counts.energySamples;
    m_senser->ObserveEnergy(channel, busy);
}

void
Mac::ReceiveListenEnergy(bool busy)
{
    m_senser->ObserveEnergy(m_channel, busy);
}

Mac::Reception
Mac::FinishListen(int64_t)
{
    if (m_state ==
        SCANNING) // its radio is on for the whole slot, of which the medium counts a part
    {
        const int64_t seenUs = GetSeenOnUs() - m_seenOnUs;
        m_counts.scanUs -= seenUs;
    }
    const bool hasFrame = m_reception != Reception::NOTHING;
    ++(m_hasHeard ? m_counts.heard : hasFrame ? m_counts.received : m_counts.listened);
    if (m_cell.Has(NodeCell::SELECTED))
    {
        m_neighbors[m_cell.entry].downlink->FinishListen(hasFrame &&
                                                         m_heardFrom == m_cell.neighbor);
    }
    const bool isProbe = hasFrame && m_incoming.content == Content::PROBE;
    if (m_senser && hasFrame && !isProbe && m_heardFrom == m_cell.neighbor)
    {
        m_senser->NoteTraffic();
    }
    if (SequenceSelector* selector = GetSequenceSelector())
    {
        if (const auto revised = selector->Revise(*m_hopping, 1e-9 * GetNowNs()))
        {
            m_hopping = std::make_shared<HoppingSequence>(*revised);
        }
    }
    if (hasFrame && m_sync)
    {
        m_sync->NoteFrame(m_incoming, m_heardFrom, m_incomingClockUs);
    }
    if (m_reception == Reception::FRESH && m_incoming.content == Content::SIX_P)
    {
        m_cellUser->ReceiveSixP(*m_incoming.body, m_heardFrom);
    }
    else if (m_reception == Reception::FRESH && m_state == JOINED && !isProbe)
    {
        m_user->Receive(m_incoming, m_heardFrom);
    }
    return m_reception;
}

void
Mac::EndSlot()
{
    for (const NodeCell& cell : m_watched)
    {
        // A probe fills a cell that nobody needed, and must not make it look needed.
        CellUse use = CellUse::NONE;
        if (cell.serial == m_cell.serial && m_action == SEND && m_entry != PROBE_ENTRY)
        {
            use = m_acked ? CellUse::ACKED : CellUse::SENT;
        }
        else if (cell.serial == m_cell.serial && m_reception != Reception::NOTHING &&
                 m_incoming.content != Content::PROBE)
        {
            use = CellUse::RECEIVED;
        }
        m_cellUser->NoteCell(cell, use);
    }
    m_watched.clear();
    m_isDue = false;
    Rewake();
}

} // namespace ns3::tsch
