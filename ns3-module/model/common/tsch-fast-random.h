// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_FAST_RANDOM_H
#define TSCH_FAST_RANDOM_H

#include "tsch-channel-set.h"

#include <cmath>
#include <cstdint>
#include <limits>

namespace ns3::tsch
{

/// SplitMix64's output function: scrambles a counter into 64 well-mixed bits.
constexpr uint64_t
Scramble(uint64_t x)
{
    x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9ULL;
    x = (x ^ (x >> 27)) * 0x94D049BB133111EBULL;
    return x ^ (x >> 31);
}

constexpr uint64_t GOLDEN_STEP = 0x9E3779B97F4A7C15ULL; ///< SplitMix64's counter step

/// @return the top 53 bits as a number in [0, 1)
constexpr double
ToUnitInterval(uint64_t bits)
{
    return static_cast<int64_t>(bits >> 11) * 0x1p-53;
}

/**
 * The index-th uniform number in [0, 1) of a seed's sequence. Draws can be skipped or repeated,
 * so a run meets the same interference whichever channels its selectors look at.
 */
constexpr double
UniformAt(uint64_t seed, uint64_t index)
{
    return ToUnitInterval(Scramble(seed + index * GOLDEN_STEP));
}

/// A SplitMix64 generator: eight bytes of state, no heap and no ns-3.
class FastRandom
{
  public:
    explicit FastRandom(uint64_t seed = 0)
        : m_state(seed)
    {
    }

    uint64_t GetBits()
    {
        return Scramble(m_state += GOLDEN_STEP);
    }

    /// @return a number in [0, 1)
    double GetUniform()
    {
        return ToUnitInterval(GetBits());
    }

    /// @return a number in [low, high)
    double GetBetween(double low, double high)
    {
        return low + (high - low) * GetUniform();
    }

    /// @return an integer in [0, bound)
    uint32_t GetBelow(uint32_t bound)
    {
        return ((GetBits() >> 32) * bound) >> 32;
    }

    double GetExponential(double mean)
    {
        return -mean * std::log(1 - GetUniform());
    }

    /// @return a member of a set that is not empty
    uint8_t Pick(ChannelSet channels)
    {
        return channels.GetNth(GetBelow(channels.GetSize()));
    }

    /// @return the channel with the highest score(channel); ties are broken at random
    template <typename Score>
    uint8_t PickBest(ChannelSet channels, Score score)
    {
        using Value = decltype(score(FIRST_CHANNEL));
        PerChannel<Value> values;
        Value best = std::numeric_limits<Value>::lowest();
        for (uint8_t channel : channels)
        {
            values[channel] = score(channel);
            best = values[channel] > best ? values[channel] : best;
        }
        // In two passes, since a branch on random scores would be mispredicted half of the time.
        uint32_t bits = 0;
        for (uint8_t channel : channels)
        {
            bits |= static_cast<uint32_t>(values[channel] == best) << (channel - FIRST_CHANNEL);
        }
        const ChannelSet leaders(bits);
        return leaders.HasSeveral() ? Pick(leaders) : *leaders.begin();
    }

  private:
    uint64_t m_state; ///< the counter
};

} // namespace ns3::tsch

#endif // TSCH_FAST_RANDOM_H
