// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-slot-operation.h"

#include "ns3/log.h"
#include "ns3/tsch-efforts.h"
#include "ns3/tsch-plan-messages.h"

namespace ns3::tsch
{
namespace detail
{

NS_LOG_COMPONENT_DEFINE("TschMac");

/*
 * One timeslot of IEEE 802.15.4 TSCH, at one node. The engine calls the steps at the slot's start
 * and end, and the medium those in between.
 *
 *   At the start  1. Begin           choose the cell and the frame, and count down backoffs
 *                 2. Transmit        a sender puts its frame on the air
 *                 3. Listen          a receiver tunes in
 *   On the air    4. ReceiveData     the receiver checks the frame, and answers with an ACK
 *                 5. ReceiveAck      the sender takes the ACK and its time correction
 *   At the end    6. FinishListen    the receiver passes the frame up
 *                 7. FinishTransmit  the sender dequeues the frame, or backs off for a retry
 *                 8. End             tell the scheduling function, and sleep until needed
 */

using Reception = MacSettings::Reception;

SlotOperation::SlotOperation(const MacSettings& settings,
                             const MacWiring& wiring,
                             const NodeNames& names,
                             Schedule& schedule,
                             Queues& queues,
                             Hopping& hopping,
                             SlotTally& tally)
    : m_settings(settings),
      m_wiring(wiring),
      m_schedule(schedule),
      m_queues(queues),
      m_hopping(hopping),
      m_tally(tally),
      m_names(names)
{
}

// 1. Choose the cell and the frame.

[[gnu::flatten, gnu::noinline]] SlotOperation::Action
SlotOperation::Begin(uint64_t asn, bool isDue)
{
    m_slot.asn = asn;
    m_slot.isDue = isDue;
    m_slot.reception = Reception::NOTHING;
    if (m_wiring.state != MacSettings::JOINED)
    {
        const bool scans = m_wiring.state == MacSettings::SCANNING;
        m_slot.cell = {0, 0, NodeCell::RX};
        m_slot.opportunity.nominal = scans ? m_wiring.sync->GetScanChannel(asn) : 0;
        return m_slot.action = scans ? WAIT : SLEEP;
    }
    const Schedule::Choice choice = m_schedule.Choose(asn, isDue ? &m_watched : nullptr);
    if (!choice.winner)
    {
        return m_slot.action = SLEEP;
    }
    const uint16_t entry = PickFrame(choice);
    if (entry == Queues::NOTHING && !m_slot.cell.Has(NodeCell::RX))
    {
        return m_slot.action = SLEEP;
    }
    m_slot.opportunity = m_schedule.GetOpportunity(m_slot.cell, asn, m_hopping.GetSequence(asn));
    if (entry == Queues::NOTHING)
    {
        return m_slot.action = WAIT;
    }
    if (choice.canListen)
    {
        m_tally.NoteAwake();
    }
    Transmit(entry);
    return m_slot.action = SEND;
}

uint16_t
SlotOperation::PickFrame(const Schedule::Choice& choice)
{
    if (!m_slot.isDue) // a node with anything to send would have woken by itself
    {
        m_slot.cell = choice.backup ? *choice.backup : *choice.winner;
        return Queues::NOTHING;
    }
    // The cells are copied, as filling a saturated queue may change the schedule.
    m_slot.cell = *choice.winner;
    const std::optional<NodeCell> backup =
        choice.backup ? std::optional(*choice.backup) : std::nullopt;
    uint16_t entry = m_queues.Pick(m_slot.cell, m_slot.asn);
    if (entry != Queues::NOTHING || !backup)
    {
        m_queues.CountDownBackoffs(m_slot.cell);
        return entry;
    }
    const NodeCell winner = std::exchange(m_slot.cell, *backup);
    entry = m_queues.Pick(m_slot.cell, m_slot.asn);
    m_queues.CountDownBackoffs(m_slot.cell);
    // To TSCH-Sim, two cells in one slot of one slotframe are a single cell.
    m_queues.CountDownBackoffs(winner, m_settings.countsYielded || backup->handle == winner.handle);
    return entry;
}

// 2. A sender puts its frame on the air.

void
SlotOperation::Transmit(uint16_t entry)
{
    m_slot.entry = entry;
    m_slot.acked = m_slot.wasChannelBusy = false;
    WriteFrame(entry);
    Frame& frame = m_outgoing;
    m_slot.channel =
        m_slot.cell.Has(NodeCell::SELECTED)
            ? m_queues.GetNeighbors()[m_slot.cell.entry].uplink->StartTransmit(m_slot.opportunity,
                                                                               frame.feedback)
            : GetCommonChannel();
    m_tally.counts.instructions += frame.feedback.size > 0 ? TRANSMIT_EFFORT : 0;
    if (FrameCensus* census = m_hopping.GetCensus())
    {
        WriteCensus(*census);
    }
    while (frame.feedback.size > 1 && frame.GetSize() > MAX_FRAME_BYTES)
    {
        --frame.feedback.size; // the oldest history goes first
    }
    NS_LOG_INFO("ASN " << m_slot.opportunity.asn << ": " << m_names(frame.source) << " sends "
                       << GetName(frame.datagram.content) << " frame " << +frame.sequence << " to "
                       << m_names(frame.destination) << " on channel " << +m_slot.channel);
    m_tally.counts.assessments += m_settings.usesCca;
    m_settings.usesCca ? m_wiring.medium->TransmitIfClear(frame.source, m_slot.channel, frame)
                       : m_wiring.medium->Transmit(frame.source, m_slot.channel, frame);
}

void
SlotOperation::WriteFrame(uint16_t entry)
{
    NeighborTable& neighbors = m_queues.GetNeighbors();
    Frame& frame = m_outgoing;
    frame.isAck = false;
    frame.source = m_wiring.address;
    frame.pan = m_wiring.pan;
    frame.format = m_wiring.format;
    frame.feedback.size = frame.hintSize = 0;
    frame.clockUs = m_wiring.sync ? m_wiring.sync->GetClockUs() : 0;
    if (entry == Queues::BEACON)
    {
        frame.destination = BROADCAST_ADDRESS;
        frame.datagram = {nullptr,
                          m_wiring.GetNowNs(),
                          frame.source,
                          std::nullopt,
                          frame.destination,
                          Content::BEACON};
        frame.datagram.body = m_wiring.sync->MakeBeacon(m_slot.asn);
    }
    else if (entry == Queues::PROBE)
    {
        frame.sequence = neighbors[m_slot.cell.entry].sequence; // which a waiting frame keeps
        frame.destination = m_slot.cell.neighbor;
        frame.datagram = {nullptr,
                          m_wiring.GetNowNs(),
                          frame.source,
                          std::nullopt,
                          frame.destination,
                          Content::PROBE};
    }
    else
    {
        const Neighbor& neighbor = neighbors[entry];
        frame.sequence = neighbor.sequence;
        frame.destination = neighbor.address;
        frame.datagram = neighbors.GetHead(neighbor).datagram;
        if (m_wiring.hintBytes > 0 && frame.destination != BROADCAST_ADDRESS)
        {
            m_wiring.cellUser->WriteHint(frame);
        }
    }
    frame.isSecured = frame.format && frame.format->micBytes > 0 && m_wiring.hasKeys &&
                      !(frame.datagram.body && frame.datagram.body->isUnprotected);
}

[[gnu::noinline]] void
SlotOperation::WriteCensus(FrameCensus& census)
{
    Frame& frame = m_outgoing;
    if (frame.destination == m_wiring.sync->GetTimeSource())
    {
        frame.feedback.size = 1;
        const int room = 1 + static_cast<int>(MAX_FRAME_BYTES - frame.GetSize());
        frame.feedback.size = 0;
        census.Write(frame.feedback,
                     std::max(room, 0),
                     m_queues.GetNeighbors()[m_slot.entry].attempts > 0,
                     m_wiring.GetNowNs());
    }
}

void
SlotOperation::NoteBusyChannel()
{
    m_slot.wasChannelBusy = true;
}

// 3. A receiver tunes in, and may measure energy for a selector.

void
SlotOperation::Listen()
{
    m_slot.action = LISTEN;
    m_slot.reception = Reception::NOTHING;
    m_slot.heardFrom = NO_ADDRESS;
    m_slot.hasOverheard = false;
    if (m_wiring.state == MacSettings::SCANNING)
    {
        m_seenOnUs = GetSeenOnUs();
    }
    else if (m_wiring.clock)
    {
        m_tally.NoteAwake();
    }
    m_energyObserver = m_hopping.GetSequenceSelector();
    if (m_slot.cell.Has(NodeCell::SELECTED))
    {
        const Neighbor& sender = m_queues.GetNeighbors()[m_slot.cell.entry];
        m_slot.channel = sender.downlink->StartListen(m_slot.opportunity);
        m_energyObserver =
            sender.energyObserver ? PeekPointer(sender.energyObserver) : m_energyObserver;
    }
    else
    {
        m_slot.channel = GetCommonChannel();
    }
    Medium& medium = *m_wiring.medium;
    medium.Listen(m_wiring.address, m_slot.channel);
    if (m_energyObserver)
    {
        m_tally.counts.instructions += m_energyObserver->GetEffort().cell;
        if (m_energyObserver->SamplesListen(m_slot.opportunity, m_slot.channel))
        {
            medium.SampleListen(m_wiring.address);
        }
        medium.Sense(m_wiring.address, m_energyObserver->GetChannelsToSense());
    }
}

void
SlotOperation::ReceiveEnergy(uint8_t channel, bool busy)
{
    ++m_tally.counts.energySamples;
    m_tally.counts.instructions += m_energyObserver->GetEffort().sample;
    m_energyObserver->ObserveEnergy(channel, busy);
}

void
SlotOperation::ReceiveListenEnergy(bool busy)
{
    m_energyObserver->ObserveEnergy(m_slot.channel, busy);
}

// 4. The receiver checks the frame, and answers with an ACK.

const Frame*
SlotOperation::ReceiveData(const Frame& data)
{
    const bool isJoined = m_wiring.state == MacSettings::JOINED;
    const double earlyUs =
        m_wiring.sync && isJoined ? data.clockUs - m_wiring.sync->GetClockUs() : 0;
    const bool missesGuardTime = 2 * std::abs(earlyUs) > m_settings.rxWaitUs;
    if (data.pan != m_wiring.pan || missesGuardTime)
    {
        return nullptr;
    }
    m_tally.counts.bytesReceived += data.GetSize();
    const bool needsAck = isJoined && data.destination == m_wiring.address;
    m_slot.hasOverheard = !needsAck;
    const bool isWanted = isJoined ? needsAck || data.destination == BROADCAST_ADDRESS
                                   : data.datagram.content == Content::BEACON;
    if (!isWanted)
    {
        return nullptr;
    }
    m_slot.reception = Reception::FRESH;
    m_slot.heardFrom = data.source;
    m_incoming = data.datagram;
    m_incomingClockUs = data.clockUs;
    if (!needsAck)
    {
        return nullptr;
    }
    NeighborTable& neighbors = m_queues.GetNeighbors();
    Neighbor& sender =
        neighbors[m_slot.cell.neighbor == data.source ? m_slot.cell.entry
                                                      : neighbors.Enter(data.source)];
    if (data.datagram.content != Content::PROBE && m_queues.IsDuplicate(data, sender))
    {
        m_slot.reception = Reception::DUPLICATE;
    }
    else if (data.feedback.size > 0 && m_hopping.GetCensus())
    {
        FrameCensus::Read(data.feedback, std::bind_front(&Hopping::Count, &m_hopping));
    }
    return &WriteAck(data, sender, earlyUs);
}

const Frame&
SlotOperation::WriteAck(const Frame& data, Neighbor& sender, double earlyUs)
{
    Frame& ack = m_outgoing;
    ack.isAck = true;
    ack.sequence = data.sequence;
    ack.source = m_wiring.address;
    ack.destination = data.source;
    ack.pan = m_wiring.pan;
    ack.format = m_wiring.format;
    ack.isSecured = data.isSecured && ack.format && m_wiring.hasKeys;
    ack.feedback.size = ack.hintSize = 0;
    ack.correctionUs = m_wiring.sync ? std::lround(earlyUs) : 0;
    if (m_slot.cell.Has(NodeCell::SELECTED) && m_slot.cell.neighbor == data.source &&
        data.feedback.size > 0)
    {
        sender.downlink->ReceiveData(data.feedback, ack.feedback);
        if (data.datagram.content != Content::PROBE)
        {
            sender.downlink->NoteTraffic(data.GetSize(), data.GetSize() - data.GetPayloadBytes());
        }
    }
    if (m_wiring.hintBytes > 0)
    {
        m_wiring.cellUser->ReadHint(data, ack);
    }
    m_tally.counts.bytesSent += ack.GetSize();
    return ack;
}

// 5. The sender takes the ACK, with its time correction and feedback.

void
SlotOperation::ReceiveAck(const Frame& ack)
{
    if (ack.destination != m_wiring.address || ack.sequence != m_outgoing.sequence)
    {
        return;
    }
    m_slot.acked = true;
    ++m_tally.counts.acked;
    m_tally.counts.bytesReceived += ack.GetSize();
    if (m_slot.cell.Has(NodeCell::SELECTED) && ack.feedback.size > 0)
    {
        m_queues.GetNeighbors()[m_slot.cell.entry].uplink->ReceiveAck(ack.feedback);
        m_tally.counts.instructions += ACK_EFFORT;
        if (ack.feedback.size > PlanUpdate::LEAST_BYTES)
        {
            m_queues.ExpectProbes();
        }
    }
    if (m_wiring.sync)
    {
        m_wiring.sync->NoteAck(m_outgoing.destination, ack.correctionUs);
    }
    if (m_wiring.hintBytes > 0)
    {
        m_wiring.cellUser->ReadAckHint(m_outgoing, ack);
    }
}

// 6. The receiver tells its selector what came, and passes the frame up.

Reception
SlotOperation::FinishListen()
{
    SlotCounts& counts = m_tally.counts;
    if (m_wiring.state == MacSettings::SCANNING)
    {
        // The radio is on for the whole slot, of which the medium has counted a part.
        const int64_t seenUs = GetSeenOnUs() - m_seenOnUs;
        counts.scanUs -= seenUs;
    }
    const bool hasFrame = m_slot.reception != Reception::NOTHING;
    const bool isOfLink = hasFrame && m_slot.heardFrom == m_slot.cell.neighbor;
    const bool isProbe = hasFrame && m_incoming.content == Content::PROBE;
    ++(m_slot.hasOverheard ? counts.heard : hasFrame ? counts.received : counts.listened);
    if (m_slot.cell.Has(NodeCell::SELECTED))
    {
        const Neighbor& sender = m_queues.GetNeighbors()[m_slot.cell.entry];
        sender.downlink->FinishListen(isOfLink);
        counts.instructions += isOfLink ? sender.frameEffort : 0;
    }
    if (m_energyObserver && isOfLink && !isProbe)
    {
        m_energyObserver->NoteTraffic();
    }
    m_hopping.ReviseSequence(m_slot.asn);
    if (hasFrame && m_wiring.sync)
    {
        m_wiring.sync->NoteFrame(m_incoming, m_slot.heardFrom, m_incomingClockUs);
    }
    if (m_slot.reception == Reception::FRESH && m_incoming.content == Content::SIX_P)
    {
        m_wiring.cellUser->ReceiveSixP(*m_incoming.body, m_slot.heardFrom);
    }
    else if (m_slot.reception == Reception::FRESH && m_wiring.state == MacSettings::JOINED &&
             !isProbe)
    {
        m_wiring.user->Receive(m_incoming, m_slot.heardFrom);
    }
    return m_slot.reception;
}

int64_t
SlotOperation::GetSeenOnUs()
{
    const int64_t onUs =
        (m_wiring.medium->GetRadioOnTime(m_wiring.address).GetNanoSeconds() + 999) / 1000;
    return onUs - m_tally.GetUnseenOnUs(m_settings.rxWaitUs);
}

// 7. The sender dequeues the frame, or keeps it for a retry.

MacSettings::TransmitResult
SlotOperation::FinishTransmit()
{
    const bool isBroadcast = m_outgoing.destination == BROADCAST_ADDRESS;
    if (!m_slot.wasChannelBusy)
    {
        ++(isBroadcast ? m_tally.counts.broadcast : m_tally.counts.sent);
        m_tally.counts.bytesSent += m_outgoing.GetSize();
    }
    if (FrameCensus* census = m_hopping.GetCensus(); census && !isBroadcast)
    {
        CountInCensus(*census);
    }
    if (m_slot.entry == Queues::BEACON)
    {
        m_queues.SetBeaconWaiting(false);
    }
    if (m_slot.entry == Queues::BEACON || m_slot.entry == Queues::PROBE) // neither is tried again
    {
        return {m_slot.acked, false, m_wiring.GetNowNs()};
    }
    NeighborTable& neighbors = m_queues.GetNeighbors();
    Neighbor& neighbor = neighbors[std::exchange(m_slot.entry, Queues::NOTHING)];
    const uint32_t attempts = ++neighbor.attempts;
    const bool wasLast = attempts > m_settings.maxFrameRetries;
    const MacSettings::TransmitResult result{m_slot.acked,
                                             !isBroadcast && !m_slot.acked && wasLast,
                                             neighbors.GetHead(neighbor).queuedNs};
    if (!isBroadcast)
    {
        NS_LOG_INFO(m_names(m_wiring.address)
                    << (m_slot.acked            ? " got an ACK"
                        : m_slot.wasChannelBusy ? " found the channel busy"
                                                : " got no ACK")
                    << " for " << GetName(m_outgoing.datagram.content) << " frame "
                    << +neighbor.sequence << (result.gaveUp ? ", and gives it up" : ""));
        m_queues.UpdateBackoff(neighbor, m_slot.cell, m_slot.acked);
    }
    if (m_slot.acked || wasLast || (isBroadcast && !m_slot.wasChannelBusy))
    {
        ReportDeparture(m_queues.Pop(neighbor), attempts);
    }
    return result;
}

[[gnu::noinline]] void
SlotOperation::CountInCensus(FrameCensus& census)
{
    if (m_slot.acked && m_outgoing.feedback.size > 0)
    {
        census.NoteReported(m_wiring.GetNowNs());
    }
    m_hopping.Count(m_slot.channel, 1, !m_slot.acked);
}

void
SlotOperation::ReportDeparture(const Datagram& datagram, uint32_t attempts)
{
    if (m_wiring.sync)
    {
        m_wiring.sync->NoteDeparture(datagram, m_slot.acked);
    }
    if (m_wiring.cellUser)
    {
        m_wiring.cellUser->NoteDeparture(datagram, m_outgoing.destination, m_slot.acked);
    }
    m_wiring.user->Finish(datagram, m_outgoing.destination, attempts, m_slot.acked);
}

void
SlotOperation::MarkCrossed()
{
    if (m_slot.entry != Queues::PROBE)
    {
        NeighborTable& neighbors = m_queues.GetNeighbors();
        neighbors.GetHead(neighbors[m_slot.entry]).datagram.isCopy = true;
    }
}

// 8. Tell the scheduling function how its cells were used, and sleep until the node is needed.

void
SlotOperation::End()
{
    for (const NodeCell& cell : m_watched)
    {
        // A probe fills a cell that nobody needed, and must not make it look needed.
        const bool hasRun = cell.serial == m_slot.cell.serial;
        CellUse use = CellUse::NONE;
        if (hasRun && m_slot.action == SEND && m_slot.entry != Queues::PROBE)
        {
            use = m_slot.acked ? CellUse::ACKED : CellUse::SENT;
        }
        else if (hasRun && m_slot.reception != Reception::NOTHING &&
                 m_incoming.content != Content::PROBE)
        {
            use = CellUse::RECEIVED;
        }
        m_wiring.cellUser->NoteCell(cell, use);
    }
    m_watched.clear();
    m_slot.isDue = false;
    ScheduleWake();
}

void
SlotOperation::ScheduleWake()
{
    // A slot under way, and a clock that starts to run, each end in a call of their own.
    SlotClock* clock = m_wiring.clock;
    if (m_slot.isDue || !clock || !clock->IsRunning())
    {
        return;
    }
    const uint64_t asn = m_schedule.FindNextWake(clock->GetNextAsn());
    if (std::exchange(m_wakeAsn, asn) != asn && asn != CellTable::NEVER)
    {
        clock->Wake(*m_wiring.mac, asn);
    }
}

} // namespace detail
} // namespace ns3::tsch
