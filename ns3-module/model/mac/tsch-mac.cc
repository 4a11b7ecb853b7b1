// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-mac.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/enum.h"
#include "ns3/log.h"
#include "ns3/tsch-channel-plan.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-fragment.h"
#include "ns3/tsch-numbers.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3::tsch
{

NS_LOG_COMPONENT_DEFINE("TschSchedule");
NS_OBJECT_ENSURE_REGISTERED(Mac);

/// Other headers may cut a sender's report short, down to one byte of its history.
constexpr uint32_t SHORTEST_REPORT_BYTES = 2;

TypeId
Mac::GetTypeId()
{
    const std::string signature = "ns3::tsch::Mac::DatagramTracedCallback";
    static TypeId tid =
        TypeId("ns3::tsch::Mac")
            .SetParent<Object>()
            .SetGroupName("Tsch")
            .AddConstructor<Mac>()
            .AddAttribute("Retries",
                          "Attempts after the first",
                          UintegerValue(3),
                          MakeUintegerAccessor(&Mac::maxFrameRetries),
                          MakeUintegerChecker<uint32_t>(0, 255))
            .AddAttribute("Queue",
                          "Room in all queues of a node, the packet being sent included [packets]",
                          UintegerValue(16),
                          MakeUintegerAccessor(&Mac::capacity),
                          MakeUintegerChecker<uint32_t>(1, 100000))
            .AddAttribute("NeighborQueue",
                          "Room for one neighbour; by default all of queue [packets]",
                          NumbersValue(),
                          MakeNumbersAccessor(&Mac::neighborCapacity),
                          MakeIntegersChecker(Shape::OPTIONAL, 1, 100000))
            .AddAttribute("ControlQueue",
                          "Room beyond queue and neighbor_queue that only control frames may take; "
                          "0 as in Contiki-NG [packets]",
                          UintegerValue(4),
                          MakeUintegerAccessor(&Mac::controlCapacity),
                          MakeUintegerChecker<uint8_t>(0, 255))
            .AddAttribute("MinBe",
                          "Backoff exponent in shared cells, after a success",
                          UintegerValue(1),
                          MakeUintegerAccessor(&Mac::minBe),
                          MakeUintegerChecker<uint8_t>(0, 15))
            .AddAttribute("MaxBe",
                          "Backoff exponent in shared cells, at most",
                          UintegerValue(5),
                          MakeUintegerAccessor(&Mac::maxBe),
                          MakeUintegerChecker<uint8_t>(0, 15))
            .AddAttribute("CountYielded",
                          "Whether a backoff counts a shared cell that gave way to its backup, as "
                          "in Contiki-NG; false is TSCH-Sim's rule",
                          BooleanValue(true),
                          MakeBooleanAccessor(&Mac::countsYielded),
                          MakeBooleanChecker())
            .AddAttribute("Cca",
                          "Whether a sender first checks that the channel is clear",
                          BooleanValue(false),
                          MakeBooleanAccessor(&Mac::usesCca),
                          MakeBooleanChecker())
            .AddAttribute("SlotLength",
                          "Length of a slot; from 15 on, it has the slower template [ms]",
                          DoubleValue(10),
                          MakeDoubleAccessor(&Mac::slotMs),
                          MakeDoubleChecker<double>(10, 1000))
            .AddAttribute(
                "RxWait",
                "How long a receiver waits for a frame; half of it is the guard time [us]",
                UintegerValue(RX_WAIT_US),
                MakeUintegerAccessor(&Mac::rxWaitUs),
                MakeUintegerChecker<uint32_t>(400, 3800))
            .AddAttribute("Feedback",
                          "Whether the sender knows the receiver's choice for free, or from ACKs",
                          EnumValue(IDEAL),
                          MakeEnumAccessor<Feedback>(&Mac::feedback),
                          MakeEnumChecker(IDEAL, "ideal", IN_BAND, "in-band"))
            .AddAttribute("IdleIsLoss",
                          "Whether the selector takes a cell in which nothing was sent for a loss",
                          BooleanValue(false),
                          MakeBooleanAccessor(&Mac::idleIsLoss),
                          MakeBooleanChecker())
            .AddAttribute("Probes",
                          "Most probes for each data frame, for any learner with in-band feedback; "
                          "by default hybrid's own limit, and none for the others",
                          NumbersValue(),
                          MakeNumbersAccessor(&Mac::mostProbes),
                          MakeRealsChecker(Shape::OPTIONAL, 0, 60000))
            .AddTraceSource("Generate",
                            "A packet starts at this node",
                            MakeTraceSourceAccessor(&Mac::m_generateTrace),
                            signature)
            .AddTraceSource("Deliver",
                            "A packet has reached its destination, this node",
                            MakeTraceSourceAccessor(&Mac::m_deliverTrace),
                            signature)
            .AddTraceSource("QueueDrop",
                            "A packet found the queue full",
                            MakeTraceSourceAccessor(&Mac::m_queueDropTrace),
                            signature)
            .AddTraceSource("RetryDrop",
                            "No attempt was acknowledged, though one may have arrived",
                            MakeTraceSourceAccessor(&Mac::m_retryDropTrace),
                            signature)
            .AddTraceSource("Drop",
                            "A packet is given up here, for any cause",
                            MakeTraceSourceAccessor(&Mac::m_dropTrace),
                            "ns3::tsch::Mac::DropTracedCallback");
    return tid;
}

Mac::Mac()
    : m_queues(*this, m_wiring),
      m_schedule(m_queues),
      m_hopping(*this, m_wiring, m_schedule),
      m_tally(m_wiring, m_schedule.GetCells()),
      m_operation(*this, m_wiring, m_names, m_schedule, m_queues, m_hopping, m_tally)
{
    m_wiring.mac = this;
}

void
Mac::Check(const Medium& medium) const
{
    if (minBe > maxBe)
    {
        throw ConfigError("mac.min_be", "is above max_be, which is ", +maxBe);
    }
    if (neighborCapacity > capacity)
    {
        throw ConfigError("mac.neighbor_queue",
                          "is more than the ",
                          capacity,
                          " packets that the whole node holds; raise queue too");
    }
    if (std::abs(1000 * slotMs - GetTemplate().slotUs) > 1e-6)
    {
        throw ConfigError("mac.slot_length", "must be a whole number of microseconds");
    }
    // A DIO to one neighbour and a forwarded DAO are the longest messages that are never split.
    constexpr uint32_t LONGEST_MESSAGE = 79;
    if (m_format && m_format->codec && GetCodecRoom() < LONGEST_MESSAGE)
    {
        throw ConfigError("security.mic",
                          "with the addresses and the IEs for feedback or the schedule, it leaves ",
                          GetCodecRoom(),
                          " bytes of a frame, and RPL's messages need ",
                          LONGEST_MESSAGE,
                          "; shorten it");
    }
    if (!medium.ResolvesAnyMix() &&
        (usesCca || GetTemplate().slotUs != SLOT_US || rxWaitUs != RX_WAIT_US))
    {
        throw ConfigError("mac", "this medium knows only the default slot, without cca");
    }
}

void
Mac::Join(uint16_t pan,
          std::shared_ptr<const HoppingSequence> hopping,
          std::shared_ptr<detail::LinkDirectory> links)
{
    m_wiring.pan = pan;
    m_hopping.Join(std::move(hopping), std::move(links));
}

void
Mac::SetProfiles(std::shared_ptr<const std::vector<NodeProfile>> profiles)
{
    m_names = detail::NodeNames(std::move(profiles));
}

void
Mac::SetClock(detail::SlotClock* clock)
{
    clock ? m_tally.StartAt(clock->GetNextAsn()) : m_tally.CatchUp();
    m_wiring.clock = clock;
}

void
Mac::SetCellUser(CellUser* user)
{
    m_wiring.cellUser = user;
}

void
Mac::SetSync(Sync* sync)
{
    m_wiring.sync = sync;
}

void
Mac::Seed(uint64_t seed)
{
    m_queues.Seed(seed);
}

void
Mac::Reserve(bool withFeedback, uint32_t routingBytes, uint32_t hintBytes)
{
    m_reservesFeedback = withFeedback;
    m_routingBytes = routingBytes;
    m_wiring.hintBytes = hintBytes;
}

void
Mac::SetFormat(std::shared_ptr<const FrameFormat> format)
{
    m_format = std::move(format);
    m_wiring.format = m_format.get();
}

const FrameFormat*
Mac::GetFormat() const
{
    return m_wiring.format;
}

void
Mac::SetKeys(bool hasKeys)
{
    m_wiring.hasKeys = hasKeys;
}

Frame
Mac::MakeEmptyFrame(uint32_t feedbackBytes) const
{
    Frame frame;
    frame.format = m_wiring.format;
    frame.isSecured = frame.format && frame.format->micBytes > 0;
    frame.hintSize = m_wiring.hintBytes;
    frame.feedback.size = feedback == IN_BAND && m_reservesFeedback ? feedbackBytes : 0;
    return frame;
}

uint32_t
Mac::GetMaxPayload(bool withEnvelope) const
{
    Frame empty =
        MakeEmptyFrame(std::max<int>(SenderReport::MAX_BYTES - m_routingBytes - m_wiring.hintBytes,
                                     SHORTEST_REPORT_BYTES));
    if (empty.IsEncoded())
    {
        return Frame::MAX_UDP_BYTES;
    }
    empty.datagram.payload = Create<Packet>();
    empty.datagram.routingBytes = m_routingBytes;
    if (withEnvelope)
    {
        empty.datagram.envelope = Datagram::Envelope{0, 0};
    }
    return std::max<int>(MAX_FRAME_BYTES - empty.GetSize(), 0);
}

uint32_t
Mac::GetCodecRoom() const
{
    Frame frame = MakeEmptyFrame(SHORTEST_REPORT_BYTES);
    frame.datagram.encodedBytes = 1; // as a payload makes the IEs need their termination
    return MAX_FRAME_BYTES - (frame.GetSize() - 1);
}

bool
Mac::Fits(const Datagram& datagram) const
{
    Frame frame = MakeEmptyFrame(1);
    frame.datagram = datagram;
    return frame.IsEncoded() || frame.GetSize() <= MAX_FRAME_BYTES;
}

void
Mac::SetState(State state)
{
    m_tally.CatchUp();
    if (std::exchange(m_wiring.state, state) != JOINED || state == JOINED)
    {
        return;
    }
    m_schedule.Clear();
    m_hopping.ForgetSequence();
    m_operation.CancelWake();
    m_queues.Clear().ForEachQueued([&](const Datagram& datagram) {
        if (datagram.content == Content::USER)
        {
            NoteDropped(datagram, state == DOWN ? DropCause::DOWN : DropCause::NO_ROUTE);
        }
    });
}

void
Mac::WhenIdle(std::function<void()> function)
{
    m_wiring.clock->CallBetweenSlots(std::move(function));
}

void
Mac::AddSlotframe(uint8_t handle, uint32_t length, CellTable::Mover mover)
{
    m_schedule.AddSlotframe(handle, length, std::move(mover));
}

void
Mac::RemoveSlotframe(uint8_t handle)
{
    if (GetCells().Find(handle))
    {
        RemoveCells(handle, [](const NodeCell&) { return true; });
        m_schedule.RemoveSlotframe(handle);
    }
}

void
Mac::AddCell(uint8_t handle, NodeCell cell)
{
    NS_ABORT_MSG_IF(cell.offset >= GetHopping().GetOffsetCount() ||
                        (cell.moreOffsets & ~GetHopping().GetAllOffsets()),
                    "A cell has an offset that the hopping sequence lacks");
    detail::NeighborTable& neighbors = m_queues.GetNeighbors();
    cell.handle = handle;
    cell.entry = cell.neighbor == NO_ADDRESS ? detail::NeighborTable::NO_ENTRY
                                             : neighbors.Enter(cell.neighbor);
    bool needsEveryListen =
        m_wiring.medium->NeedsEveryListen() || (GetSharedSequence() && GetProfile().IsRoot());
    if (cell.Has(NodeCell::SELECTED))
    {
        NS_ABORT_MSG_IF(cell.neighbor >= NO_ADDRESS ||
                            cell.Has(NodeCell::TX) == cell.Has(NodeCell::RX),
                        "A selector needs a cell with one neighbour and one direction");
        cell.options |= m_schedule.ReportsElsewhere(cell, GetNextAsn()) ? NodeCell::FOLLOWS : 0;
        m_hopping.Connect(cell, neighbors[cell.entry]);
        needsEveryListen |= idleIsLoss || neighbors[cell.entry].energyObserver;
    }
    if (cell.Has(NodeCell::RX))
    {
        m_tally.CatchUp();
        cell.options |= needsEveryListen ? NodeCell::EAGER : 0;
    }
    m_schedule.Add(cell);
    NoteCellChange(cell, 1);
    m_operation.ScheduleWake();
}

void
Mac::RemoveCells(uint8_t handle, const std::function<bool(const NodeCell&)>& which)
{
    m_tally.CatchUp();
    for (const NodeCell& cell : m_schedule.Remove(handle, which))
    {
        NoteCellChange(cell, -1);
    }
    m_operation.ScheduleWake();
}

void
Mac::NoteCellChange(const NodeCell& cell, int change)
{
    NS_LOG_INFO(Name(GetAddress())
                << (change > 0 ? " adds" : " removes") << " a"
                << (cell.Has(NodeCell::SHARED) ? " shared" : "")
                << (cell.Has(NodeCell::TX) ? " TX" : "") << (cell.Has(NodeCell::RX) ? " RX" : "")
                << " cell with " << Name(cell.neighbor) << " in slotframe " << +cell.handle
                << ", slot " << cell.slot << ", offset " << +cell.offset);
    if (cell.entry == detail::NeighborTable::NO_ENTRY)
    {
        return;
    }
    if (cell.Has(NodeCell::TX))
    {
        m_queues.CountTxCell(cell, change);
    }
    if (cell.CarriesReports())
    {
        const detail::Neighbor& neighbor = m_queues.GetNeighbors()[cell.entry];
        cell.Has(NodeCell::TX) ? neighbor.uplink->NoteNewCells()
                               : neighbor.downlink->NoteNewCells();
    }
}

const CellTable&
Mac::GetCells() const
{
    return m_schedule.GetCells();
}

const HoppingSequence&
Mac::GetHopping() const
{
    return m_hopping.GetSequence();
}

void
Mac::ShareSequence(bool countsFrames)
{
    m_hopping.ShareSequence(countsFrames);
}

detail::FrameCensus*
Mac::GetCensus() const
{
    return m_hopping.GetCensus();
}

std::shared_ptr<const HoppingSequence>
Mac::GetSharedSequence() const
{
    return m_hopping.GetSharedSequence();
}

void
Mac::AdoptSequence(std::shared_ptr<const HoppingSequence> hopping)
{
    m_hopping.AdoptSequence(std::move(hopping));
}

void
Mac::LeadSequence(detail::Hopping::Listener listener)
{
    m_hopping.Lead(std::move(listener));
}

[[gnu::flatten, gnu::noinline]] bool
Mac::Enqueue(uint16_t neighbor, Datagram&& datagram)
{
    if (const FrameFormat* format = m_wiring.format;
        format && format->codec && IsAboveMac(datagram.content))
    {
        datagram.encodedBytes = format->codec->Measure(datagram, {GetAddress(), neighbor}, *format);
    }
    const uint32_t length = m_queues.Push(neighbor, std::move(datagram));
    if (length == 1)
    {
        m_operation.ScheduleWake();
    }
    return length > 0;
}

bool
Mac::SendControl(Content content, Ptr<const FrameBody> body, uint16_t neighbor)
{
    Datagram datagram{nullptr, GetNowNs(), GetAddress(), std::nullopt, neighbor, content};
    datagram.body = body;
    return GetState() == JOINED && Enqueue(neighbor, std::move(datagram));
}

std::vector<Datagram>
Mac::Recall(uint16_t neighbor, const std::function<bool(const Datagram&)>& which)
{
    return m_queues.Recall(neighbor, m_operation.GetSlot().entry, which);
}

void
Mac::SendBeacon()
{
    m_queues.SetBeaconWaiting(true);
    m_operation.ScheduleWake();
}

void
Mac::SetSaturated(const std::vector<uint16_t>& neighbors)
{
    m_queues.SetSaturated(neighbors);
    m_operation.ScheduleWake();
}

bool
Mac::HasCellFor(uint16_t neighbor) const
{
    return m_queues.HasCellFor(neighbor) || !m_wiring.clock;
}

uint32_t
Mac::GetQueueLength() const
{
    return m_queues.GetNeighbors().GetQueued();
}

uint32_t
Mac::GetQueueLength(uint16_t neighbor) const
{
    const detail::Neighbor* found = m_queues.GetNeighbors().Peek(neighbor);
    return found ? found->length : 0;
}

uint32_t
Mac::GetQueueRoom(uint16_t neighbor, Content content) const
{
    const int64_t reserve = content == Content::USER ? 0 : controlCapacity;
    const int64_t ofNeighbor = neighborCapacity.value_or(capacity);
    return std::max<int64_t>(reserve + std::min(int64_t{capacity} - GetQueueLength(),
                                                ofNeighbor - GetQueueLength(neighbor)),
                             0);
}

uint32_t
Mac::GetBacklog(uint16_t neighbor) const
{
    const detail::Neighbor* found = m_queues.GetNeighbors().Peek(neighbor);
    return found ? found->length + found->isSaturated : 0;
}

void
Mac::ForEachQueued(const std::function<void(const Datagram&)>& visit) const
{
    m_queues.GetNeighbors().ForEachQueued(visit);
}

void
Mac::NoteGenerated(const Datagram& datagram)
{
    ++m_packets.generated;
    m_generateTrace(datagram);
}

void
Mac::NoteDelivered(const Datagram& datagram)
{
    m_deliverTrace(datagram);
}

void
Mac::NoteDropped(const Datagram& datagram, DropCause cause)
{
    if (const Fragment* fragment = Fragment::Of(datagram))
    {
        if (!datagram.isCopy && fragment->custody->Settle())
        {
            NoteDropped(fragment->whole, cause);
        }
        return;
    }
    if (cause == DropCause::QUEUE)
    {
        ++m_packets.droppedQueue;
        m_queueDropTrace(datagram);
    }
    else if (cause == DropCause::RETRIES)
    {
        m_retryDropTrace(datagram);
    }
    m_dropTrace(datagram, cause);
}

const NodeProfile&
Mac::GetProfile() const
{
    const NodeProfile* given = m_names.FindProfile(GetAddress());
    return given ? *given : GetProfileByHand();
}

std::string
Mac::Name(uint16_t address) const
{
    return m_names(address);
}

MacUser&
Mac::GetUser() const
{
    return *m_wiring.user;
}

int64_t
Mac::GetNowNs() const
{
    return m_wiring.GetNowNs();
}

uint16_t
Mac::GetAddress() const
{
    return m_wiring.address;
}

uint16_t
Mac::GetPan() const
{
    return m_wiring.pan;
}

Mac::State
Mac::GetState() const
{
    return m_wiring.state;
}

SlotTemplate
Mac::GetTemplate() const
{
    SlotTemplate times = SlotTemplate::ForLength(std::llround(1000 * slotMs));
    times.rxWaitUs = rxWaitUs;
    return times;
}

uint16_t
Mac::GetLastSender() const
{
    return m_operation.GetSlot().heardFrom;
}

uint64_t
Mac::GetNextAsn() const
{
    return m_tally.GetNextAsn();
}

uint32_t
Mac::GetLongestBackoff() const
{
    return std::max(((1U << maxBe) - 1) * maxFrameRetries, maxFrameRetries + 1);
}

const SlotCounts&
Mac::GetSlotCounts() const
{
    m_tally.CatchUp();
    return m_tally.counts;
}

const PacketCounts&
Mac::GetPacketCounts() const
{
    return m_packets;
}

[[gnu::flatten]] const Frame*
Mac::ReceiveData(const Frame& data)
{
    return m_operation.ReceiveData(data);
}

[[gnu::flatten]] void
Mac::ReceiveAck(const Frame& ack)
{
    m_operation.ReceiveAck(ack);
}

void
Mac::ReceiveEnergy(uint8_t channel, bool busy)
{
    m_operation.ReceiveEnergy(channel, busy);
}

void
Mac::ReceiveListenEnergy(bool busy)
{
    m_operation.ReceiveListenEnergy(busy);
}

void
Mac::NoteBusyChannel()
{
    m_operation.NoteBusyChannel();
}

int64_t
Mac::GetUnseenOnUs() const
{
    return m_tally.GetUnseenOnUs(rxWaitUs);
}

void
Mac::DoDispose()
{
    SetClock(nullptr);
    if (m_userObject)
    {
        m_userObject->Dispose();
    }
    m_wiring.medium = nullptr;
    m_queues.Clear();
    m_schedule.Clear();
    m_hopping.Dispose();
    Object::DoDispose();
}

} // namespace ns3::tsch
