// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_ALARM_H
#define TSCH_ALARM_H

#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::tsch
{

namespace detail
{

/// A timer that does not outlive its owner.
class Alarm
{
  public:
    Alarm() = default;
    Alarm(const Alarm&) = delete;
    Alarm& operator=(const Alarm&) = delete;

    ~Alarm()
    {
        Cancel();
    }

    /// Has a function called in so many seconds, instead of whatever was set.
    template <typename Function>
    void Set(double seconds, Function function)
    {
        Cancel();
        const auto event = Ptr<EventImpl>(MakeEvent([this, function] {
                                              const Ptr<EventImpl> running =
                                                  std::exchange(m_event, nullptr);
                                              function();
                                          }),
                                          false);
        Simulator::Schedule(NanoSeconds(static_cast<int64_t>(1e9 * std::max(seconds, 0.0)) + 1),
                            m_event = event);
    }

    void Cancel()
    {
        if (m_event)
        {
            std::exchange(m_event, nullptr)->Cancel();
        }
    }

    bool IsSet() const
    {
        return m_event != nullptr;
    }

  private:
    Ptr<EventImpl> m_event; ///< null unless it is set
};

/// @return the simulator's time in seconds, quicker than Time's own conversion
inline double
GetNowS()
{
    return Simulator::Now().GetNanoSeconds() * 1e-9;
}

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_ALARM_H
