// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_REWARD_COUNTS_H
#define TSCH_REWARD_COUNTS_H

#include "ns3/tsch-channel-selector.h"

#include <algorithm>

namespace ns3::tsch
{

/// Rewards counted by channel, with the choice of the highest upper confidence bound.
struct RewardCounts
{
    void Add(uint8_t channel, bool success)
    {
        ++total;
        ++plays[channel];
        successes[channel] += success;
    }

    void Remove(uint8_t channel, bool success)
    {
        --total;
        --plays[channel];
        successes[channel] -= success;
    }

    /// @return the channel with the highest mean + sqrt(weight ln(total) / plays), unplayed first
    uint8_t PickByBound(ChannelSet allowed, double weight, FastRandom& random) const
    {
        const double spread = weight * std::log(std::max(total, 1U));
        return random.PickBest(allowed, [&](uint8_t channel) {
            const double n = plays[channel];
            return n == 0 ? HUGE_VAL : successes[channel] / n + std::sqrt(spread / n);
        });
    }

    uint32_t total{0};              ///< on all channels
    PerChannel<uint32_t> plays;     ///< rewards seen
    PerChannel<uint32_t> successes; ///< rewards that were 1
};

} // namespace ns3::tsch

#endif // TSCH_REWARD_COUNTS_H
