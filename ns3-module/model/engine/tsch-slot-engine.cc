// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-slot-engine.h"

#include "ns3/simulator.h"
#include "ns3/tsch-prefetch.h"

#include <algorithm>
#include <bit>

namespace ns3::tsch
{

NS_OBJECT_ENSURE_REGISTERED(SlotEngine);

using detail::SlotOperation;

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
    m_isLarge = m_macs.size() > detail::CacheWarmer::FIT_IN_CACHE;
    m_audience = medium->GetAudience();
    m_slotNs = medium->GetTemplate().GetSlotNs();
    m_calendar.resize(CALENDAR_SLOTS);
    m_event = detail::Recurring([this] { CrossBoundary(); });
    m_farEvent = detail::Recurring([this] { LetOthersGoFirst(); });
    for (const auto& mac : m_macs)
    {
        mac->SetClock(this);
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
            mac->GetSlotOperation().ScheduleWake();
        }
        self->ScheduleBoundary(self->FindNextBoundary());
    });
}

void
SlotEngine::Wake(Mac& mac, uint64_t asn)
{
    const uint64_t bucket = asn % CALENDAR_SLOTS;
    if (m_calendar[bucket].empty() && !m_spare.empty())
    {
        m_calendar[bucket].swap(m_spare.back());
        m_spare.pop_back();
    }
    m_calendar[bucket].push_back(&mac);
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
SlotEngine::VisitWarm(const std::vector<Mac*>& macs, bool isCold, Function visit)
{
    using detail::CacheWarmer;
    const bool needsWarming = m_isLarge && (isCold || macs.size() > CacheWarmer::STAY_WARM);
    for (size_t i = 0, count = macs.size(); i < count; ++i)
    {
        if (needsWarming)
        {
            isCold ? m_warmer.WarmForStart(macs, i, m_nextAsn - 1)
                   : m_warmer.WarmForEnd(macs, i, m_macs);
        }
        visit(i);
    }
}

void
SlotEngine::CollectDue(uint64_t asn)
{
    const uint64_t bucket = asn % CALENDAR_SLOTS;
    if (m_calendar[bucket].empty())
    {
        return;
    }
    for (Mac* mac : m_calendar[bucket])
    {
        Prefetch(&mac->GetSlotOperation());
    }
    std::erase_if(m_calendar[bucket], [&](Mac* mac) {
        SlotOperation& node = mac->GetSlotOperation();
        if (node.GetWakeAsn() == asn)
        {
            node.CancelWake();
            m_due.push_back(mac);
        }
        return node.GetWakeAsn() == CellTable::NEVER ||
               node.GetWakeAsn() % CALENDAR_SLOTS != bucket;
    });
    if (m_calendar[bucket].empty())
    {
        m_filled[bucket / 64] &= ~(uint64_t{1} << bucket % 64);
        m_spare.push_back(std::move(m_calendar[bucket]));
    }
}

void
SlotEngine::StartSlot(uint64_t asn)
{
    CollectDue(asn);
    if (m_due.empty())
    {
        return;
    }
    m_medium->StartSlot(asn);
    VisitWarm(m_due, true, [&](size_t i) {
        if (m_due[i]->GetSlotOperation().Begin(asn, true) == SlotOperation::SEND)
        {
            m_senders.push_back(m_due[i]);
        }
    });
    for (Mac* mac : m_due)
    {
        const SlotOperation::Slot& slot = mac->GetSlotOperation().GetSlot();
        if (slot.action == SlotOperation::WAIT && slot.cell.Has(NodeCell::EAGER))
        {
            Rouse(*mac, asn, ANY_CHANNEL);
        }
    }
    auto reach = [&](uint32_t node, uint8_t channel) {
        if (!m_isLarge)
        {
            Rouse(*m_macs.at(node), asn, channel);
            return;
        }
        m_reached.push_back(PeekPointer(m_macs.at(node)));
        m_reachedOn.push_back(channel);
    };
    for (Mac* mac : m_senders)
    {
        const SlotOperation& sender = mac->GetSlotOperation();
        const Frame& frame = sender.GetOutgoing();
        if (frame.destination != BROADCAST_ADDRESS)
        {
            reach(frame.destination, ANY_CHANNEL);
        }
        if (m_audience &&
            (frame.destination == BROADCAST_ADDRESS || sender.GetSlot().cell.Has(NodeCell::SHARED)))
        {
            for (uint32_t node : (*m_audience)[frame.source])
            {
                reach(node, sender.GetSlot().channel);
            }
        }
    }
    if (m_isLarge)
    {
        VisitWarm(m_reached, true, [&](size_t i) { Rouse(*m_reached[i], asn, m_reachedOn[i]); });
        m_reached.clear();
        m_reachedOn.clear();
    }
}

[[gnu::flatten, gnu::noinline]] void
SlotEngine::Rouse(Mac& mac, uint64_t asn, uint8_t channel)
{
    SlotOperation& node = mac.GetSlotOperation();
    const SlotOperation::Slot& slot = node.GetSlot();
    const SlotOperation::Action action = slot.asn == asn ? slot.action : node.Begin(asn, false);
    if (action == SlotOperation::WAIT &&
        (channel == ANY_CHANNEL ||
         (!slot.cell.Has(NodeCell::SELECTED) && node.GetCommonChannel() == channel)))
    {
        node.Listen();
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
    VisitWarm(m_listeners, false, [this](size_t i) {
        m_listeners[i]->GetSlotOperation().FinishListen();
    });
    VisitWarm(m_due, false, [this](size_t i) {
        SlotOperation& node = m_due[i]->GetSlotOperation();
        if (node.GetSlot().action == SlotOperation::SEND)
        {
            FinishTransmit(node);
        }
        node.End();
    });
    m_due.clear();
    m_senders.clear();
    m_listeners.clear();
}

void
SlotEngine::FinishTransmit(SlotOperation& sender)
{
    const Frame& frame = sender.GetOutgoing();
    const SlotOperation::Slot& sent = sender.GetSlot();
    Attempt attempt{sent.opportunity,
                    frame.source,
                    frame.destination,
                    sent.channel,
                    0,
                    Mac::Reception::NOTHING,
                    {},
                    &frame};
    const bool isUnicast = frame.destination != BROADCAST_ADDRESS;
    Mac* receiver = isUnicast ? PeekPointer(m_macs[frame.destination]) : nullptr;
    if (receiver && receiver->GetSlotOperation().GetSlot().action == SlotOperation::LISTEN)
    {
        const SlotOperation::Slot& heard = receiver->GetSlotOperation().GetSlot();
        attempt.listenChannel = heard.channel;
        if (heard.heardFrom == frame.source)
        {
            attempt.reception = heard.reception;
            if (attempt.reception == Mac::Reception::DUPLICATE && frame.datagram.payload &&
                !frame.datagram.isCopy)
            {
                // A new packet was taken for the last one, whose sequence number has come again.
                receiver->NoteDropped(frame.datagram, DropCause::RETRIES);
            }
            sender.MarkCrossed();
        }
        else if (heard.channel == sent.channel)
        {
            attempt.hasCollided = HasRival(sent, frame.destination);
        }
        else
        {
            attempt.isMismatch =
                heard.cell.Has(NodeCell::SELECTED) && heard.cell.neighbor == frame.source;
        }
    }
    attempt.result = sender.FinishTransmit();
    if (!sent.wasChannelBusy)
    {
        (isUnicast && frame.datagram.content == Content::USER ? m_attemptTrace
                                                              : m_controlTrace)(attempt);
    }
}

bool
SlotEngine::HasRival(const SlotOperation::Slot& sent, uint32_t receiver) const
{
    return m_audience && m_senders.size() > 1 &&
           std::ranges::any_of((*m_audience)[receiver], [&](uint32_t node) {
               const SlotOperation::Slot& other = m_macs[node]->GetSlotOperation().GetSlot();
               return other.asn == sent.asn && other.action == SlotOperation::SEND &&
                      other.channel == sent.channel && !other.wasChannelBusy && &other != &sent;
           });
}

void
SlotEngine::DoDispose()
{
    m_event = {};
    m_farEvent = {};
    for (const auto& mac : m_macs)
    {
        mac->SetClock(nullptr);
    }
    m_medium = nullptr;
    m_macs.clear();
    m_calls.clear();
    Object::DoDispose();
}

} // namespace ns3::tsch
