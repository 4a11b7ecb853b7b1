// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-mac.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/enum.h"
#include "ns3/simulator.h"
#include "ns3/tsch-channel-plan.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-numbers.h"
#include "ns3/tsch-slot-engine.h"
#include "ns3/uinteger.h"

namespace ns3::tsch
{

NS_OBJECT_ENSURE_REGISTERED(Mac);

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
                          MakeUintegerAccessor(&Mac::m_maxRetries),
                          MakeUintegerChecker<uint32_t>(0, 255))
            .AddAttribute("Queue",
                          "Room in all queues of a node, the packet being sent included [packets]",
                          UintegerValue(16),
                          MakeUintegerAccessor(&Mac::m_capacity),
                          MakeUintegerChecker<uint32_t>(1, 100000))
            .AddAttribute("NeighborQueue",
                          "Room for one neighbour; by default all of queue [packets]",
                          NumbersValue(),
                          MakeNumbersAccessor(&Mac::m_neighborCapacity),
                          MakeIntegersChecker(Shape::OPTIONAL, 1, 100000))
            .AddAttribute("ControlQueue",
                          "Room beyond queue and neighbor_queue that only control frames may take; "
                          "0 as in Contiki-NG [packets]",
                          UintegerValue(4),
                          MakeUintegerAccessor(&Mac::m_controlCapacity),
                          MakeUintegerChecker<uint8_t>(0, 255))
            .AddAttribute("MinBe",
                          "Backoff exponent in shared cells, after a success",
                          UintegerValue(1),
                          MakeUintegerAccessor(&Mac::m_minExponent),
                          MakeUintegerChecker<uint8_t>(0, 15))
            .AddAttribute("MaxBe",
                          "Backoff exponent in shared cells, at most",
                          UintegerValue(5),
                          MakeUintegerAccessor(&Mac::m_maxExponent),
                          MakeUintegerChecker<uint8_t>(0, 15))
            .AddAttribute("CountYielded",
                          "Whether a backoff counts a shared cell that gave way to its backup, as "
                          "in Contiki-NG; false is TSCH-Sim's rule",
                          BooleanValue(true),
                          MakeBooleanAccessor(&Mac::m_countsYielded),
                          MakeBooleanChecker())
            .AddAttribute("Cca",
                          "Whether a sender first checks that the channel is clear",
                          BooleanValue(false),
                          MakeBooleanAccessor(&Mac::m_assesses),
                          MakeBooleanChecker())
            .AddAttribute("SlotLength",
                          "Length of a slot; from 15 on, it has the slower template [ms]",
                          DoubleValue(10),
                          MakeDoubleAccessor(&Mac::m_slotMs),
                          MakeDoubleChecker<double>(10, 1000))
            .AddAttribute(
                "RxWait",
                "How long a receiver waits for a frame; half of it is the guard time [us]",
                UintegerValue(RX_WAIT_US),
                MakeUintegerAccessor(&Mac::m_rxWaitUs),
                MakeUintegerChecker<uint32_t>(400, 3800))
            .AddAttribute("Feedback",
                          "Whether the sender knows the receiver's choice for free, or from ACKs",
                          EnumValue(IDEAL),
                          MakeEnumAccessor<Feedback>(&Mac::m_feedback),
                          MakeEnumChecker(IDEAL, "ideal", IN_BAND, "in-band"))
            .AddAttribute("IdleIsLoss",
                          "Whether the selector takes a cell in which nothing was sent for a loss",
                          BooleanValue(false),
                          MakeBooleanAccessor(&Mac::m_idleIsLoss),
                          MakeBooleanChecker())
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

void
Mac::Check(const Medium& medium) const
{
    if (m_minExponent > m_maxExponent)
    {
        throw ConfigError("mac.min_be", "is above max_be, which is ", +m_maxExponent);
    }
    if (m_neighborCapacity > m_capacity)
    {
        throw ConfigError("mac.neighbor_queue",
                          "is more than the ",
                          m_capacity,
                          " packets that the whole node holds; raise queue too");
    }
    if (std::abs(1000 * m_slotMs - GetTemplate().slotUs) > 1e-6)
    {
        throw ConfigError("mac.slot_length", "must be a whole number of microseconds");
    }
    if (!medium.ResolvesAnyMix() &&
        (m_assesses || GetTemplate().slotUs != SLOT_US || m_rxWaitUs != RX_WAIT_US))
    {
        throw ConfigError("mac", "this medium knows only the default slot, without cca");
    }
}

void
Mac::Join(uint16_t pan,
          std::shared_ptr<const HoppingSequence> hopping,
          std::shared_ptr<detail::LinkDirectory> links)
{
    m_pan = pan;
    m_hopping = m_firstHopping = std::move(hopping);
    m_links = std::move(links);
}

void
Mac::SetCellUser(CellUser* user)
{
    m_cellUser = user;
}

void
Mac::SetSync(Sync* sync)
{
    m_sync = sync;
}

void
Mac::Seed(uint64_t seed)
{
    m_random = FastRandom(seed);
    m_neighbors.SetFirstSequence(Scramble(~seed));
}

void
Mac::Reserve(bool feedback, uint32_t routingBytes, uint32_t hintBytes)
{
    m_reservesFeedback = feedback;
    m_routingBytes = routingBytes;
    m_hintBytes = hintBytes;
}

uint32_t
Mac::GetMaxPayload(bool withEnvelope) const
{
    // Other headers may cut a sender's report short, down to one byte of its history.
    constexpr uint32_t SHORTEST_REPORT_BYTES = 2;
    Frame empty;
    empty.datagram.payload = Create<Packet>();
    empty.datagram.routingBytes = m_routingBytes;
    empty.hintSize = m_hintBytes;
    if (m_feedback == IN_BAND && m_reservesFeedback)
    {
        empty.feedback.size = std::max<int>(SenderReport::MAX_BYTES - m_routingBytes - m_hintBytes,
                                            SHORTEST_REPORT_BYTES);
    }
    if (withEnvelope)
    {
        empty.datagram.envelope = Datagram::Envelope{0, 0};
    }
    return std::max<int>(MAX_FRAME_BYTES - empty.GetSize(), 0);
}

bool
Mac::Fits(const Datagram& datagram) const
{
    Frame frame;
    frame.datagram = datagram;
    frame.hintSize = m_hintBytes;
    frame.feedback.size = m_feedback == IN_BAND && m_reservesFeedback;
    return frame.GetSize() <= MAX_FRAME_BYTES;
}

void
Mac::SetState(State state)
{
    Settle();
    if (std::exchange(m_state, state) != JOINED || state == JOINED)
    {
        return;
    }
    const detail::NeighborTable lost = std::exchange(m_neighbors, {});
    m_neighbors.SetFirstSequence(m_random.GetBits());
    m_cells = {};
    m_hopping = m_firstHopping;
    m_saturated = m_backingOff = m_wakingCells = m_openCells = 0;
    m_beaconWaits = m_probes = false;
    m_wakeAsn = CellTable::NEVER;
    lost.ForEachQueued([&](const Datagram& datagram) {
        if (datagram.content == Content::USER)
        {
            m_dropTrace(datagram, state == DOWN ? DropCause::DOWN : DropCause::NO_ROUTE);
        }
    });
}

void
Mac::WhenIdle(std::function<void()> function)
{
    m_engine->CallBetweenSlots(std::move(function));
}

[[gnu::flatten, gnu::noinline]] bool
Mac::Enqueue(uint16_t neighbor, Datagram&& datagram)
{
    if (m_cellUser)
    {
        m_cellUser->NoteOffer(neighbor);
    }
    detail::Neighbor& next = m_neighbors[m_neighbors.Enter(neighbor)];
    const uint32_t reserve = datagram.content == Content::USER ? 0 : m_controlCapacity;
    if (datagram.content == Content::SIX_P) // or a full queue could never ask for more cells
    {
        m_neighbors.PushAhead(next, std::move(datagram), GetNowNs());
    }
    else if (m_neighbors.GetQueued() >= m_capacity + reserve ||
             (m_neighborCapacity && next.length >= *m_neighborCapacity + reserve))
    {
        if (m_cellUser)
        {
            m_cellUser->NoteVoidOffer(neighbor);
        }
        return false;
    }
    else
    {
        m_neighbors.Push(next, std::move(datagram), GetNowNs());
    }
    if (next.length == 1)
    {
        Rewake();
    }
    return true;
}

bool
Mac::SendControl(Content content, Ptr<const FrameBody> body, uint16_t neighbor)
{
    Datagram datagram{nullptr, GetNowNs(), m_address, std::nullopt, neighbor, content};
    datagram.body = body;
    return m_state == JOINED && Enqueue(neighbor, std::move(datagram));
}

std::vector<Datagram>
Mac::Recall(uint16_t neighbor, const std::function<bool(const Datagram&)>& which)
{
    const uint16_t entry = m_neighbors.Find(neighbor);
    if (entry == NO_ENTRY)
    {
        return {};
    }
    std::vector<Datagram> recalled =
        m_neighbors.Remove(m_neighbors[entry], entry == m_entry, which);
    for (size_t i = 0; m_cellUser && i < recalled.size(); ++i)
    {
        m_cellUser->NoteDeparture(recalled[i], neighbor, false);
    }
    return recalled;
}

void
Mac::SendBeacon()
{
    m_beaconWaits = true;
    Rewake();
}

void
Mac::SetSaturated(const std::vector<uint16_t>& neighbors)
{
    for (uint16_t entry = 0; entry < m_neighbors.GetSize(); ++entry)
    {
        if (std::exchange(m_neighbors[entry].isSaturated, false) && m_cellUser)
        {
            m_cellUser->NoteVoidOffer(m_neighbors[entry].address);
        }
    }
    for (uint16_t neighbor : neighbors)
    {
        m_neighbors[m_neighbors.Enter(neighbor)].isSaturated = true;
        if (m_cellUser)
        {
            m_cellUser->NoteOffer(neighbor);
        }
    }
    m_saturated = neighbors.size();
    Rewake();
}

bool
Mac::HasCellFor(uint16_t neighbor) const
{
    if (m_openCells > 0 || !m_engine)
    {
        return true;
    }
    const uint16_t entry = m_neighbors.Find(neighbor);
    return entry != NO_ENTRY && m_neighbors[entry].txCells > 0;
}

uint32_t
Mac::GetQueueLength() const
{
    return m_neighbors.GetQueued();
}

uint32_t
Mac::GetQueueLength(uint16_t neighbor) const
{
    const uint16_t entry = m_neighbors.Find(neighbor);
    return entry == NO_ENTRY ? 0 : m_neighbors[entry].length;
}

uint32_t
Mac::GetBacklog(uint16_t neighbor) const
{
    const uint16_t entry = m_neighbors.Find(neighbor);
    return entry == NO_ENTRY ? 0 : m_neighbors[entry].length + m_neighbors[entry].isSaturated;
}

uint16_t
Mac::GetLastSender() const
{
    return m_heardFrom;
}

void
Mac::ForEachQueued(const std::function<void(const Datagram&)>& visit) const
{
    m_neighbors.ForEachQueued(visit);
}

uint16_t
Mac::GetAddress() const
{
    return m_address;
}

uint16_t
Mac::GetPan() const
{
    return m_pan;
}

Mac::State
Mac::GetState() const
{
    return m_state;
}

SlotTemplate
Mac::GetTemplate() const
{
    SlotTemplate times = SlotTemplate::ForLength(std::llround(1000 * m_slotMs));
    times.rxWaitUs = m_rxWaitUs;
    return times;
}

uint64_t
Mac::GetNextAsn() const
{
    return m_engine ? m_engine->GetNextAsn() : m_settledAsn;
}

int64_t
Mac::GetNowNs() const
{
    return m_engine ? m_engine->GetNowNs() : Simulator::Now().GetNanoSeconds();
}

uint32_t
Mac::GetLongestBackoff() const
{
    return std::max(((1U << m_maxExponent) - 1) * m_maxRetries, m_maxRetries + 1);
}

void
Mac::Settle() const
{
    const uint64_t from = std::exchange(m_settledAsn, std::max(m_settledAsn, GetNextAsn()));
    if (m_state != JOINED)
    {
        (m_state == DOWN ? m_counts.downUs : m_counts.scanUs) +=
            (m_settledAsn - from) * GetTemplate().slotUs;
    }
    else if (m_settledAsn > from)
    {
        m_unseenListens += m_cells.CountRxSlots(from, m_settledAsn);
    }
    m_counts.listened += m_unseenListens - std::exchange(m_unseenCounted, m_unseenListens);
}

const SlotCounts&
Mac::GetSlotCounts() const
{
    Settle();
    return m_counts;
}

int64_t
Mac::GetUnseenOnUs() const
{
    Settle();
    return m_unseenListens * m_rxWaitUs + m_counts.scanUs;
}

int64_t
Mac::GetSeenOnUs() const
{
    return (m_medium->GetRadioOnTime(m_address).GetNanoSeconds() + 999) / 1000 - GetUnseenOnUs();
}

const PacketCounts&
Mac::GetPacketCounts() const
{
    return m_packets;
}

void
Mac::DoDispose()
{
    Settle();
    if (m_forwarder)
    {
        m_forwarder->Dispose();
    }
    m_medium = nullptr;
    m_neighbors = {};
    m_cells = {};
    m_links.reset();
    Object::DoDispose();
}

} // namespace ns3::tsch
