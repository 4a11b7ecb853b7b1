// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/simulator-impl.h"
#include "ns3/simulator.h"
#include "ns3/tsch-prefetch.h"

#include <algorithm>
#include <deque>

namespace ns3::tsch
{

/**
 * ns-3's event loop, cut down for a program with one thread. Events run in the same order. Most are
 * due before all others when they are scheduled, or after those of the same period, and neither
 * kind enters the heap.
 */
class EventLoop : public SimulatorImpl
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::tsch::EventLoop")
                                .SetParent<SimulatorImpl>()
                                .SetGroupName("Core")
                                .AddConstructor<EventLoop>();
        return tid;
    }

    void Destroy() override
    {
        for (; !m_atDestruction.empty(); m_atDestruction.pop_front())
        {
            const EventId id = m_atDestruction.front();
            id.PeekEventImpl()->Invoke();
        }
    }

    bool IsFinished() const override
    {
        return m_isStopped || (!m_first.event && m_heap.empty() && m_inOrder.empty());
    }

    void Stop() override
    {
        m_isStopped = true;
    }

    EventId Stop(const Time& delay) override
    {
        return Simulator::Schedule(delay, [this] { Stop(); });
    }

    EventId Schedule(const Time& delay, EventImpl* event) override
    {
        ScheduleWithContext(m_context, delay, event);
        return EventId(event, m_now + delay.GetTimeStep(), m_context, m_nextUid - 1);
    }

    void ScheduleWithContext(uint32_t context, const Time& delay, EventImpl* event) override
    {
        NS_ABORT_MSG_IF(delay.IsStrictlyNegative(), "An event cannot be scheduled in the past");
        m_nextUid += static_cast<uint32_t>(m_nextUid) == 0 ? EventId::UID::VALID : 0;
        const Entry entry{m_now + delay.GetTimeStep(), m_nextUid++, event, context};
        if (entry.time < GetEarliestTime())
        {
            if (m_first.event)
            {
                Push(m_first);
            }
            m_first = entry;
        }
        else
        {
            Push(entry);
        }
    }

    EventId ScheduleNow(EventImpl* event) override
    {
        return Schedule(Time(), event);
    }

    EventId ScheduleDestroy(EventImpl* event) override
    {
        return m_atDestruction.emplace_back(Ptr<EventImpl>(event, false),
                                            m_now,
                                            Simulator::NO_CONTEXT,
                                            EventId::UID::DESTROY);
    }

    void Remove(const EventId& id) override
    {
        Cancel(id);
    }

    void Cancel(const EventId& id) override
    {
        if (!IsExpired(id))
        {
            id.PeekEventImpl()->Cancel();
        }
    }

    bool IsExpired(const EventId& id) const override
    {
        if (!id.PeekEventImpl() || id.PeekEventImpl()->IsCancelled())
        {
            return true;
        }
        if (id.GetUid() == EventId::UID::DESTROY)
        {
            return std::ranges::count(m_atDestruction, id) == 0;
        }
        // An id has only 32 bits of the count, which a long run goes round.
        return id.GetTs() < m_now ||
               (id.GetTs() == m_now && static_cast<int32_t>(id.GetUid() - m_uid) <= 0);
    }

    void Run() override
    {
        for (m_isStopped = false; !IsFinished();)
        {
            const Entry next = m_first.event ? m_first : Pop();
            m_first.event = nullptr;
            m_now = next.time;
            m_uid = next.uid;
            m_context = next.context;
            ++m_count;
            next.event->Invoke();
            next.event->Unref();
        }
    }

    Time Now() const override
    {
        return TimeStep(m_now);
    }

    Time GetDelayLeft(const EventId& id) const override
    {
        return TimeStep(IsExpired(id) ? 0 : id.GetTs() - m_now);
    }

    Time GetMaximumSimulationTime() const override
    {
        return Time::Max();
    }

    void SetScheduler(ObjectFactory) override
    {
    }

    uint32_t GetSystemId() const override
    {
        return 0;
    }

    uint32_t GetContext() const override
    {
        return m_context;
    }

    uint64_t GetEventCount() const override
    {
        return m_count;
    }

  private:
    /// An event that waits.
    struct Entry
    {
        bool operator<(const Entry& other) const
        {
            return (static_cast<__uint128_t>(time) << 64 | uid) <
                   (static_cast<__uint128_t>(other.time) << 64 | other.uid);
        }

        uint64_t time;    ///< when it is due
        uint64_t uid;     ///< orders the events of one moment
        EventImpl* event; ///< with a reference of the loop's
        uint32_t context; ///< a node's id, for logs
    };

    void DoDispose() override
    {
        m_heap.push_back(std::exchange(m_first, {}));
        std::ranges::copy(std::exchange(m_inOrder, {}), std::back_inserter(m_heap));
        for (const Entry& entry : std::exchange(m_heap, {}))
        {
            entry.event ? entry.event->Unref() : void();
        }
        SimulatorImpl::DoDispose();
    }

    uint64_t GetEarliestTime() const
    {
        return m_first.event ? m_first.time
                             : std::min(m_heap.empty() ? UINT64_MAX : m_heap.front().time,
                                        m_inOrder.empty() ? UINT64_MAX : m_inOrder.front().time);
    }

    void Push(Entry entry)
    {
        if (m_inOrder.empty() || m_inOrder.back() < entry)
        {
            m_inOrder.push_back(entry);
            return;
        }
        // A lone event in the far future must not keep all others out of the line.
        if (&m_inOrder.front() == &m_inOrder.back())
        {
            std::swap(entry, m_inOrder.back());
        }
        m_heap.emplace_back();
        Lift(m_heap.size() - 1, entry);
    }

    /// Puts an entry in a free place, or as far above it as it belongs.
    void Lift(size_t place, const Entry& entry)
    {
        for (; place > 0 && entry < m_heap[(place - 1) / 2]; place = (place - 1) / 2)
        {
            m_heap[place] = m_heap[(place - 1) / 2];
        }
        m_heap[place] = entry;
    }

    Entry Pop()
    {
        if (m_heap.empty() || (!m_inOrder.empty() && m_inOrder.front() < m_heap.front()))
        {
            const Entry next = m_inOrder.front();
            m_inOrder.pop_front();
            return next;
        }
        const Entry top = m_heap.front();
        const Entry last = m_heap.back();
        const size_t size = m_heap.size() - 1;
        constexpr size_t FIT_IN_CACHE = 1000; // entries
        size_t place = 0;
        // The gap sinks to the bottom without a branch on the keys, which would be mispredicted.
        for (size_t child = 1; child + 1 < size; place = child, child = 2 * child + 1)
        {
            if (size > FIT_IN_CACHE)
            {
                Prefetch(m_heap.data() + std::min(4 * child + 3, size), 8 * sizeof(Entry));
            }
            child += m_heap[child + 1] < m_heap[child];
            m_heap[place] = m_heap[child];
        }
        if (2 * place + 2 == size)
        {
            m_heap[place] = m_heap[size - 1];
            place = size - 1;
        }
        Lift(place, last);
        m_heap.pop_back();
        return top;
    }

    Entry m_first{};                           ///< due before all others, if it has an event
    std::deque<Entry> m_inOrder;               ///< each of which came after the one before it
    std::vector<Entry> m_heap;                 ///< the rest, the earliest first
    std::deque<EventId> m_atDestruction;       ///< in the order of their scheduling
    uint64_t m_now{0};                         ///< in time steps
    uint64_t m_nextUid{EventId::UID::VALID};   ///< of the next event to be scheduled
    uint64_t m_count{0};                       ///< events run
    uint32_t m_uid{0};                         ///< of the event that runs
    uint32_t m_context{Simulator::NO_CONTEXT}; ///< of the event that runs
    bool m_isStopped{false};                   ///< until the next Run()
};

NS_OBJECT_ENSURE_REGISTERED(EventLoop);

} // namespace ns3::tsch
