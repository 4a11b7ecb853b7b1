// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_SIGNAL_LOG_H
#define TSCH_SIGNAL_LOG_H

#include "ns3/nstime.h"

#include <algorithm>
#include <utility>
#include <vector>

namespace ns3::tsch::detail
{

/// The signals that have reached one receiver, as their power behind its filter.
class SignalLog
{
  public:
    /// A signal is on the air from its start until just before its end.
    struct Signal
    {
        Time start;   ///< at the receiver
        Time end;     ///< at the receiver
        double watts; ///< behind the filter
    };

    /// @return the signal's place in the log, which holds until something is forgotten
    size_t Add(const Signal& signal)
    {
        m_signals.push_back(signal);
        return m_signals.size() - 1;
    }

    /// @return the signal at a place that Add() gave
    const Signal& Get(size_t place) const
    {
        return m_signals[place];
    }

    /// Forgets the signals that have ended by then.
    void ForgetUntil(Time moment)
    {
        std::erase_if(m_signals, [&](const Signal& signal) { return signal.end <= moment; });
    }

    /// @return the power of all signals at a moment
    double GetWatts(Time moment) const
    {
        double watts = 0;
        for (const Signal& signal : m_signals)
        {
            watts += signal.start <= moment && moment < signal.end ? signal.watts : 0;
        }
        return watts;
    }

    /// @return the mean power of all signals between two moments
    double GetMeanWatts(Time from, Time to) const
    {
        double energy = 0;
        for (const Signal& signal : m_signals)
        {
            const Time overlap = std::min(signal.end, to) - std::max(signal.start, from);
            energy += signal.watts * std::max<int64_t>(overlap.GetTimeStep(), 0);
        }
        return energy / (to - from).GetTimeStep();
    }

    /// Cuts a signal wherever another starts or ends, and gives visit(length, watts of the others).
    void VisitStretches(size_t place, auto visit) const
    {
        const Signal& own = m_signals[place];
        std::vector<std::pair<Time, double>> steps;
        double watts = 0;
        for (const Signal& other : m_signals)
        {
            if (&other == &own || other.end <= own.start || other.start >= own.end)
            {
                continue;
            }
            if (other.start < own.start)
            {
                watts += other.watts;
            }
            else
            {
                steps.emplace_back(other.start, other.watts);
            }
            if (other.end < own.end)
            {
                steps.emplace_back(other.end, -other.watts);
            }
        }
        std::sort(steps.begin(), steps.end());
        Time since = own.start;
        for (const auto& [moment, change] : steps)
        {
            visit(moment - std::exchange(since, moment), watts);
            watts = std::max(watts + change, 0.0);
        }
        visit(own.end - since, watts);
    }

  private:
    std::vector<Signal> m_signals; ///< in order of arrival
};

} // namespace ns3::tsch::detail

#endif // TSCH_SIGNAL_LOG_H
