// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-slot-engine.h"

#include "ns3/simulator.h"
#include "ns3/tsch-prefetch.h"

#include <bit>

namespace ns3::tsch
{

NS_OBJECT_ENSURE_REGISTERED(SlotEngine);

TypeId
SlotEngine::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::SlotEngine")
            .SetParent<Object>()
            .SetGroupName("Tsch")
            .AddConstructor<SlotEngine>()
            .AddTraceSource("Attempt",
                            "A cell that carried a user's packet to one neighbour has ended",
                            MakeTraceSourceAccessor(&SlotEngine::m_attemptTrace),
                            "ns3::tsch::SlotEngine::AttemptTracedCallback")
            .AddTraceSource("Control",
                            "A cell that carried a broadcast or a protocol's message has ended",
                            MakeTraceSourceAccessor(&SlotEngine::m_controlTrace),
                            "ns3::tsch::SlotEngine::AttemptTracedCallback");
    return tid;
}

void
SlotEngine::Adopt(Ptr<Medium> medium, std::vector<Ptr<Mac>> macs)
{
    m_medium = medium;
    m_macs = std::move(macs);
    m_audience = medium->GetAudience();
    m_slotNs = medium->GetTemplate().GetSlotNs();
    m_calendar.resize(CALENDAR_SLOTS);
    m_event = detail::Recurring([this] { CrossBoundary(); });
    m_farEvent = detail::Recurring([this] { LetOthersGoFirst(); });
    for (const auto& mac : m_macs)
    {
        mac->m_engine = this;
        mac->m_settledAsn = GetNextAsn();
    }
}

void
SlotEngine::Run()
{
    // In two steps, so that what users schedule for the same moment is in time for the first slot.
    Simulator::ScheduleNow([self = Ptr(this)] {
        self->m_isRunning = true;
        for (const auto& mac : self->m_macs)
        {
            mac->Rewake();
        }
        self->ScheduleBoundary(self->FindNextBoundary());
    });
}

int64_t
SlotEngine::GetNowNs() const
{
    return m_isAtBoundary ? m_boundaryNs : Simulator::Now().GetNanoSeconds();
}

void
SlotEngine::Wake(Mac* mac, uint64_t asn)
{
    const uint64_t bucket = asn % CALENDAR_SLOTS;
    if (m_calendar[bucket].empty() && !m_spare.empty())
    {
        m_calendar[bucket].swap(m_spare.back());
        m_spare.pop_back();
    }
    m_calendar[bucket].push_back(mac);
    m_filled[bucket / 64] |= uint64_t{1} << bucket % 64;
    ScheduleBoundary(asn);
}

void
SlotEngine::ScheduleBoundary(uint64_t asn)
{
    if (asn < m_eventAsn && !m_isAtBoundary && m_isRunning)
    {
        m_eventAsn = asn;
        ScheduleEvent(Simulator::Now().GetNanoSeconds());
    }
}

void
SlotEngine::ScheduleEvent(int64_t nowNs)
{
    // Events of one moment run in the order of their scheduling. A packet that is made as a slot
    // starts must be in time for it, though its event is the younger.
    constexpr int64_t FAR_SLOTS = 8;
    const int64_t waitNs = m_eventAsn * m_slotNs - nowNs;
    (waitNs > FAR_SLOTS * m_slotNs ? m_farEvent : m_event).Schedule(NanoSeconds(waitNs));
}

void
SlotEngine::LetOthersGoFirst()
{
    if (m_eventAsn != CellTable::NEVER && GetNowNs() == static_cast<int64_t>(m_eventAsn) * m_slotNs)
    {
        m_event.Schedule(Time());
    }
}

uint64_t
SlotEngine::FindNextBoundary() const
{
    const uint64_t from = GetNextAsn();
    if (!m_due.empty())
    {
        return from;
    }
    const uint64_t call =
        m_calls.empty() ? CellTable::NEVER : std::max(m_calls.begin()->first, from);
    for (uint64_t asn = from; asn < std::min(from + CALENDAR_SLOTS, call); asn += 64 - asn % 64)
    {
        if (const uint64_t bits = m_filled[asn % CALENDAR_SLOTS / 64] >> asn % 64)
        {
            return std::min(asn + std::countr_zero(bits), call);
        }
    }
    return call;
}

void
SlotEngine::Flush()
{
    const int64_t nowNs = GetNowNs();
    if (nowNs >= static_cast<int64_t>(m_nextAsn) * m_slotNs)
    {
        FinishSlot();
    }
    MakeCallsDue(nowNs / m_slotNs);
}

void
SlotEngine::CallBefore(uint64_t asn, std::function<void()> function)
{
    m_calls.emplace(asn, std::move(function));
    ScheduleBoundary(std::max(asn, GetNextAsn()));
}

void
SlotEngine::CallBetweenSlots(std::function<void()> function)
{
    m_due.empty() ? function() : CallBefore(m_nextAsn, std::move(function));
}

void
SlotEngine::MakeCallsDue(uint64_t asn)
{
    while (!m_calls.empty() && m_calls.begin()->first <= asn)
    {
        m_calls.extract(m_calls.begin()).mapped()();
    }
}

// Flattened, as are the other entries of a frame's path: GCC alone inlines too little of it.
// What is rare, or called from many places, is noinline, which keeps the code and its build small.
[[gnu::flatten]] void
SlotEngine::CrossBoundary()
{
    const uint64_t asn = m_eventAsn;
    m_boundaryNs = Simulator::Now().GetNanoSeconds();
    if (asn == CellTable::NEVER || m_boundaryNs != static_cast<int64_t>(asn) * m_slotNs)
    {
        return;
    }
    m_isAtBoundary = true;
    m_nextAsn = asn;
    FinishSlot();
    MakeCallsDue(asn);
    m_nextAsn = asn + 1;
    StartSlot(asn);
    m_eventAsn = FindNextBoundary();
    m_isAtBoundary = false;
    if (m_eventAsn != CellTable::NEVER)
    {
        ScheduleEvent(m_boundaryNs);
    }
}

template <typename Function>
void
SlotEngine::VisitWarm(const std::vector<Mac*>& macs, bool isCold, Function visit) const
{
    // Each pass asks for what the last one's memory points to, for many nodes at once.
    constexpr size_t BATCH = 32;
    for (size_t i = 0; i < macs.size(); ++i)
    {
        if (i % BATCH == 0 && (isCold ? m_macs.size() : macs.size()) > FIT_IN_CACHE)
        {
            const auto batch = std::span(macs).subspan(i, std::min(BATCH, macs.size() - i));
            for (uint32_t depth = 0; depth < Mac::PREFETCH_DEPTHS; ++depth)
            {
                for (const Mac* mac : batch)
                {
                    isCold ? mac->PrefetchForStart(depth, m_nextAsn - 1)
                           : mac->PrefetchForEnd(depth);
                }
            }
        }
        visit(i);
    }
}

void
SlotEngine::StartSlot(uint64_t asn)
{
    const uint64_t bucket = asn % CALENDAR_SLOTS;
    if (m_calendar[bucket].empty())
    {
        return;
    }
    for (const Mac* mac : m_calendar[bucket])
    {
        Prefetch(&mac->m_wakeAsn);
    }
    std::erase_if(m_calendar[bucket], [&](Mac* mac) {
        if (mac->m_wakeAsn == asn)
        {
            mac->m_wakeAsn = CellTable::NEVER;
            m_due.push_back(mac);
        }
        return mac->m_wakeAsn == CellTable::NEVER || mac->m_wakeAsn % CALENDAR_SLOTS != bucket;
    });
    if (m_calendar[bucket].empty())
    {
        m_filled[bucket / 64] &= ~(uint64_t{1} << bucket % 64);
        m_spare.push_back(std::move(m_calendar[bucket]));
    }
    if (m_due.empty())
    {
        return;
    }

    m_medium->StartSlot(asn);
    VisitWarm(m_due, true, [&](size_t i) {
        if (m_due[i]->Prepare(asn, true) == Mac::SEND)
        {
            m_senders.push_back(m_due[i]);
        }
    });
    for (Mac* mac : m_due)
    {
        if (mac->m_action == Mac::WAIT && mac->m_cell.Has(NodeCell::EAGER))
        {
            Rouse(*mac, asn, 0);
        }
    }
    auto reach = [&](uint32_t node, uint8_t channel) {
        if (m_macs.size() <= FIT_IN_CACHE)
        {
            Rouse(*m_macs.at(node), asn, channel);
            return;
        }
        m_reached.push_back(PeekPointer(m_macs.at(node)));
        m_reachedOn.push_back(channel);
    };
    for (const Mac* sender : m_senders)
    {
        const uint16_t destination = sender->m_outgoing.destination;
        if (destination != BROADCAST_ADDRESS)
        {
            reach(destination, 0);
        }
        if (m_audience &&
            (destination == BROADCAST_ADDRESS || sender->m_cell.Has(NodeCell::SHARED)))
        {
            for (uint32_t node : (*m_audience)[sender->m_address])
            {
                reach(node, sender->m_channel);
            }
        }
    }
    VisitWarm(m_reached, true, [&](size_t i) { Rouse(*m_reached[i], asn, m_reachedOn[i]); });
    m_reached.clear();
    m_reachedOn.clear();
}

[[gnu::flatten, gnu::noinline]] void
SlotEngine::Rouse(Mac& mac, uint64_t asn, uint8_t channel)
{
    const Mac::Action action = mac.m_plannedAsn == asn ? mac.m_action : mac.Prepare(asn, false);
    if (action == Mac::WAIT && (channel == 0 || (!mac.m_cell.Has(NodeCell::SELECTED) &&
                                                 mac.GetCommonChannel() == channel)))
    {
        mac.Listen();
        m_listeners.push_back(&mac);
    }
}

void
SlotEngine::FinishSlot()
{
    if (m_due.empty())
    {
        return;
    }
    m_medium->FinishSlot();
    VisitWarm(m_listeners, false, [this](size_t i) { m_listeners[i]->FinishListen(0); });
    VisitWarm(m_due, false, [this](size_t i) {
        if (m_due[i]->m_action == Mac::SEND)
        {
            FinishTransmit(*m_due[i]);
        }
        m_due[i]->EndSlot();
    });
    m_due.clear();
    m_senders.clear();
    m_listeners.clear();
}

void
SlotEngine::FinishTransmit(Mac& sender)
{
    const Frame& frame = sender.m_outgoing;
    Attempt attempt{sender.m_opportunity,
                    frame.source,
                    frame.destination,
                    sender.m_channel,
                    0,
                    Mac::Reception::NOTHING,
                    {},
                    &frame};
    const bool isUnicast = frame.destination != BROADCAST_ADDRESS;
    if (const Mac* receiver = isUnicast ? PeekPointer(m_macs[frame.destination]) : nullptr;
        receiver && receiver->m_action == Mac::LISTEN)
    {
        attempt.listenChannel = receiver->m_channel;
        if (receiver->m_heardFrom == frame.source)
        {
            attempt.reception = receiver->m_reception;
            if (attempt.reception == Mac::Reception::DUPLICATE && frame.datagram.payload &&
                !frame.datagram.isCopy)
            {
                // A new packet was taken for the last one, whose sequence number has come again.
                receiver->m_dropTrace(frame.datagram, DropCause::RETRIES);
            }
            sender.MarkCrossed();
        }
        else if (receiver->m_channel == sender.m_channel)
        {
            attempt.hasCollided = HasRival(sender, frame.destination);
        }
        else
        {
            attempt.isMismatch = receiver->m_cell.Has(NodeCell::SELECTED) &&
                                 receiver->m_cell.neighbor == frame.source;
        }
    }
    attempt.result = sender.FinishTransmit();
    if (!sender.m_wasBlocked)
    {
        (isUnicast && frame.datagram.content == Content::USER ? m_attemptTrace
                                                              : m_controlTrace)(attempt);
    }
}

bool
SlotEngine::HasRival(const Mac& sender, uint32_t receiver) const
{
    return m_audience && m_senders.size() > 1 &&
           std::ranges::any_of((*m_audience)[receiver], [&](uint32_t node) {
               const Mac& other = *m_macs[node];
               return other.m_plannedAsn == sender.m_plannedAsn && other.m_action == Mac::SEND &&
                      other.m_channel == sender.m_channel && !other.m_wasBlocked &&
                      &other != &sender;
           });
}

void
SlotEngine::DoDispose()
{
    m_event = {};
    m_farEvent = {};
    for (const auto& mac : m_macs)
    {
        mac->Settle();
        mac->m_engine = nullptr;
    }
    m_medium = nullptr;
    m_macs.clear();
    m_calls.clear();
    Object::DoDispose();
}

} // namespace ns3::tsch
