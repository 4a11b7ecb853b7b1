// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_AIR_CLOCK_H
#define TSCH_AIR_CLOCK_H

#include "ns3/tsch-recurring.h"

#include <functional>
#include <vector>

namespace ns3::tsch
{

namespace detail
{

/**
 * The timers of foreign radios. Wi-Fi has far more frames than the network, so where nothing needs
 * them as they happen, they wait outside the simulator's queue until someone looks at the air.
 */
class AirClock
{
  public:
    /// Makes a clock whose timers are the simulator's events.
    AirClock() = default;

    /// Makes a clock whose timers wait. They run in the same order whether or not it is watched.
    /// @param isWatched says whether each must run at its own moment of the simulation
    explicit AirClock(std::function<bool()> isWatched);

    AirClock(const AirClock&) = delete;

    /// @return the handle of a new timer
    size_t Add(std::function<void()> function);

    /// Sets a timer that is not set.
    void Schedule(size_t timer, const Time& delay)
    {
        if (!m_isWatched)
        {
            m_events[timer].Schedule(delay);
            return;
        }
        Insert(timer, (Now() + delay).GetTimeStep());
    }

    /// @return the moment of the timer that runs; outside of one, the simulator's, after CatchUp()
    Time Now()
    {
        return m_isCatchingUp ? TimeStep(m_now) : CatchUp();
    }

    /// Runs the timers that are due. Call it before changing what they read.
    /// @return the simulator's time
    Time CatchUp();

    /// @return the simulator's time as of the last Now()
    Time GetPresent() const
    {
        return TimeStep(m_present);
    }

  private:
    /// A timer that is set.
    struct Due
    {
        int64_t time; ///< in time steps
        size_t timer; ///< its handle
    };

    void Insert(size_t timer, int64_t time);
    void SetAlarm();

    std::function<bool()> m_isWatched;              ///< empty if the timers do not wait
    std::vector<Recurring> m_events;                ///< by handle, if they do not
    std::vector<std::function<void()>> m_functions; ///< by handle, if they do
    std::vector<Due> m_due;                         ///< the earliest last
    Recurring m_alarm;                              ///< catches up for those who watch
    int64_t m_alarmAt{-1};                          ///< when it was last set to
    int64_t m_now{0};                               ///< of the timer that runs
    int64_t m_present{0};                           ///< the simulator's time
    bool m_isCatchingUp{false};                     ///< whether a timer runs
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_AIR_CLOCK_H
