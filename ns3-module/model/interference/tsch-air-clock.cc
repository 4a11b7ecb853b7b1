// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-air-clock.h"

namespace ns3::tsch
{

namespace detail
{

AirClock::AirClock(std::function<bool()> isWatched)
    : m_isWatched(std::move(isWatched)),
      m_alarm([this] { CatchUp(); })
{
    // Those who watch connect after the radios have started.
    m_alarm.Schedule(Time());
}

size_t
AirClock::Add(std::function<void()> function)
{
    if (!m_isWatched)
    {
        m_events.emplace_back(std::move(function));
        return m_events.size() - 1;
    }
    m_functions.push_back(std::move(function));
    return m_functions.size() - 1;
}

[[gnu::noinline]] Time
AirClock::CatchUp()
{
    const Time present = Simulator::Now();
    m_present = present.GetTimeStep();
    if (m_due.empty())
    {
        return present;
    }
    m_isCatchingUp = true;
    while (!m_due.empty() && m_due.back().time <= m_present)
    {
        const Due next = m_due.back();
        m_due.pop_back();
        m_now = next.time;
        m_functions[next.timer]();
    }
    m_isCatchingUp = false;
    SetAlarm();
    return present;
}

void
AirClock::Insert(size_t timer, int64_t time)
{
    // Without a branch, since no processor can foretell the place of a random arrival.
    Due carried{time, timer};
    for (Due& each : m_due)
    {
        const int64_t moves = -static_cast<int64_t>(each.time <= time);
        const int64_t times = (each.time ^ carried.time) & moves;
        const size_t timers = (each.timer ^ carried.timer) & moves;
        each.time ^= times;
        each.timer ^= timers;
        carried.time ^= times;
        carried.timer ^= timers;
    }
    Due& last = m_due.emplace_back();
    last.time = carried.time;
    last.timer = carried.timer;
    if (!m_isCatchingUp)
    {
        SetAlarm();
    }
}

[[gnu::noinline]] void
AirClock::SetAlarm()
{
    if (!m_due.empty() && m_due.back().time != m_alarmAt && m_isWatched())
    {
        m_alarmAt = m_due.back().time;
        m_alarm.Schedule(TimeStep(m_alarmAt - m_present));
    }
}

} // namespace detail

} // namespace ns3::tsch
