// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_STALE_CHOICES_H
#define TSCH_STALE_CHOICES_H

#include "ns3/tsch-channel-set.h"

#include <algorithm>

namespace ns3::tsch
{

namespace detail
{

/// For a selector that learns without frames: notes when the channels that it led with fall behind.
class StaleChoices
{
  public:
    /**
     * @param chances of each channel, from 0 to 1
     * @param kept how many of the best channels the selector hops over
     * @return a revision for SelectorNews
     */
    uint8_t Revise(const PerChannel<double>& chances, uint32_t kept)
    {
        constexpr double OUTDATED_BY = 0.04; // as for hybrid
        auto sorted = chances.values;
        std::ranges::nth_element(sorted, sorted.begin() + kept - 1, std::greater());
        bool isStale = m_leaders.IsEmpty();
        ChannelSet leaders;
        for (uint8_t channel : ChannelSet::All())
        {
            isStale |=
                m_leaders.Contains(channel) && chances[channel] < sorted[kept - 1] - OUTDATED_BY;
            if (chances[channel] >= sorted[kept - 1])
            {
                leaders.Add(channel);
            }
        }
        m_leaders = isStale ? leaders : m_leaders;
        return m_revision += isStale;
    }

  private:
    ChannelSet m_leaders;  ///< as of the last revision
    uint8_t m_revision{0}; ///< counts them
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_STALE_CHOICES_H
