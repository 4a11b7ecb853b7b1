// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_TRICKLE_H
#define TSCH_TRICKLE_H

#include "ns3/tsch-alarm.h"
#include "ns3/tsch-fast-random.h"

#include <algorithm>
#include <functional>
#include <utility>

namespace ns3::tsch
{

namespace detail
{

/// The Trickle timer of RFC 6206.
class Trickle
{
  public:
    /// Its constants.
    struct Settings
    {
        double shortestS;    ///< the first interval
        uint32_t doublings;  ///< of that
        uint32_t redundancy; ///< consistent messages that suppress its own; 0 never does
    };

    /// @param send sends a message
    /// @param begin is told the length of each new interval
    Trickle(Settings settings,
            uint64_t seed,
            std::function<void()> send,
            std::function<void(double)> begin)
        : m_settings(settings),
          m_random(seed),
          m_send(std::move(send)),
          m_begin(std::move(begin))
    {
    }

    /// Starts, or goes back to the shortest interval unless it is in that.
    void Reset()
    {
        if (m_intervalS != m_settings.shortestS)
        {
            Begin(m_settings.shortestS);
        }
    }

    void NoteConsistent()
    {
        ++m_heard;
    }

    /// Has the next messages go out whatever is heard, as they tell what no neighbour's does.
    void Insist()
    {
        m_owed = 3; // as a broadcast may be lost
    }

    /// @return 0 until it has started
    double GetIntervalS() const
    {
        return m_intervalS;
    }

  private:
    void Begin(double intervalS)
    {
        m_heard = 0;
        m_begin(m_intervalS = intervalS);
        const double waitS = intervalS * m_random.GetBetween(0.5, 1);
        m_alarm.Set(waitS, [this, waitS] {
            m_alarm.Set(m_intervalS - waitS, [this] {
                Begin(std::min(2 * m_intervalS,
                               std::ldexp(m_settings.shortestS, m_settings.doublings)));
            });
            if (m_owed > 0 || m_settings.redundancy == 0 || m_heard < m_settings.redundancy)
            {
                m_owed -= m_owed > 0;
                m_send();
            }
        });
    }

    Settings m_settings;                 ///< its constants
    FastRandom m_random;                 ///< of the times to send
    std::function<void()> m_send;        ///< sends a message
    std::function<void(double)> m_begin; ///< is told of each interval
    double m_intervalS{0};               ///< the present one
    uint32_t m_heard{0};                 ///< consistent messages in it
    uint32_t m_owed{0};                  ///< messages that may not be suppressed
    Alarm m_alarm;                       ///< for the time to send, and then for the interval's end
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_TRICKLE_H
