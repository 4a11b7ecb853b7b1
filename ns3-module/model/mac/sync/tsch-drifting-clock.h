// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_DRIFTING_CLOCK_H
#define TSCH_DRIFTING_CLOCK_H

#include "ns3/tsch-fast-random.h"

#include <array>
#include <cmath>
#include <cstddef>

namespace ns3::tsch
{

namespace detail
{

/// A node's clock, as its lead over the simulator's. It can learn its drift from its corrections.
class DriftingClock
{
  public:
    static constexpr double TICK_US = 1e6 / 32768; ///< to which a mote measures time

    /// @return how far it is ahead
    double GetLeadUs(double nowS) const
    {
        return m_leadUs + (m_driftPpm + m_compensationPpm) * (nowS - m_sinceS);
    }

    void SetDrift(double ppm)
    {
        m_driftPpm = ppm;
    }

    /// @return how fast it gains on the simulator's
    double GetRatePpm() const
    {
        return m_driftPpm + m_compensationPpm;
    }

    /// Gives it the estimates that it would have after long following a clock of this rate.
    void LearnAtOnce(double ratePpm, FastRandom random)
    {
        constexpr double SPAN_S = 12; // of an estimate, which is good to a tick in that time
        const double errorPpm = ratePpm == m_driftPpm ? 0 : TICK_US / SPAN_S / 2;

        m_compensationPpm = 0;
        for (double& estimate : m_estimates)
        {
            estimate = ratePpm - m_driftPpm + random.GetBetween(-errorPpm, errorPpm);
            m_compensationPpm += estimate / m_estimates.size();
        }

        m_estimateCount = m_estimates.size();
    }

    /// Sets it, and forgets what it has learnt.
    void Reset(double nowS, double leadUs)
    {
        m_leadUs = leadUs;
        m_sinceS = m_learningSinceS = nowS;
        m_compensationPpm = m_correctedUs = 0;
        m_estimateCount = 0;
    }

    /// Moves it ahead by a measured error.
    void Correct(double nowS, double errorUs, bool learns)
    {
        constexpr double SHORTEST_SPAN_S = 4;
        const double stepUs = TICK_US * std::round(errorUs / TICK_US);
        m_leadUs = GetLeadUs(nowS) + stepUs;
        m_sinceS = nowS;
        m_correctedUs += stepUs;
        if (!learns || nowS - m_learningSinceS < SHORTEST_SPAN_S)
        {
            return;
        }
        m_estimates[m_estimateCount++ % m_estimates.size()] =
            m_compensationPpm + m_correctedUs / (nowS - m_learningSinceS);
        const size_t count =
            m_estimateCount < m_estimates.size() ? m_estimateCount : m_estimates.size();
        m_compensationPpm = m_correctedUs = 0;
        for (size_t i = 0; i < count; ++i)
        {
            m_compensationPpm += m_estimates[i] / count;
        }
        m_learningSinceS = nowS;
    }

    /// @return whether it has all the estimates that it averages
    bool HasLearnt() const
    {
        return m_estimateCount >= m_estimates.size();
    }

  private:
    double m_driftPpm{0};                ///< of its crystal, which the node does not know
    double m_compensationPpm{0};         ///< what the node adds
    double m_leadUs{0};                  ///< at m_sinceS
    double m_sinceS{0};                  ///< the last correction
    double m_learningSinceS{0};          ///< the last estimate
    double m_correctedUs{0};             ///< since then
    std::array<double, 8> m_estimates{}; ///< the latest, of the compensation needed
    size_t m_estimateCount{0};           ///< so far
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_DRIFTING_CLOCK_H
