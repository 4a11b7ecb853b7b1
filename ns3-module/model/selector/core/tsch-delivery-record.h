// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_DELIVERY_RECORD_H
#define TSCH_DELIVERY_RECORD_H

#include "tsch-channel-set.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3::tsch
{

/**
 * What a link's frames say of each channel, over a long, a middle and a short memory. Each memory's
 * estimate leans on that of the next longer one. How much is learnt from how well the estimates
 * foretell later frames, so still air and short bursts both leave the long memory in charge.
 */
class DeliveryRecord
{
  public:
    /// Notes a frame, or a share of a lost one. It counts from the next Settle().
    void Observe(uint8_t channel, bool success, float share)
    {
        uint8_t& pending = (success ? m_arrived : m_lost)[channel];
        pending = std::min<int>(pending + static_cast<int>(share * UNIT + 0.5F), UINT8_MAX);
    }

    /// Takes in the frames that came since the last call. @return whether there were any
    bool Settle()
    {
        uint32_t units = 0;
        for (uint8_t channel : ChannelSet::All())
        {
            if (const uint32_t own = m_arrived[channel] + m_lost[channel]; own > 0)
            {
                units += own;
                Learn(channel,
                      std::exchange(m_arrived[channel], 0),
                      std::exchange(m_lost[channel], 0));
            }
        }
        if (units > 0)
        {
            Fade(units);
            Pool();
        }
        return units > 0;
    }

    /// @return the chance that a frame arrives
    float GetChance(uint8_t channel) const
    {
        return Estimate(channel).chances.back();
    }

    /// @return that chance and what a try may teach, in 255ths
    uint8_t GetWorth(uint8_t channel) const
    {
        const Estimates estimates = Estimate(channel);
        float doubt = DOUBTS[0] * m_horizon * estimates.inverses[0];
        doubt = doubt * estimates.GetLeaning(1, m_leanings[1]) + DOUBTS[1] * estimates.inverses[1];
        doubt = doubt * estimates.GetLeaning(2, m_leanings[2]) + DOUBTS[2] * estimates.inverses[2];
        // The upper end of Wilson's interval.
        const float chance = estimates.chances.back();
        const float spread = std::sqrt(doubt * (chance * (1 - chance) + doubt / 4));
        return static_cast<uint8_t>(255 * (chance + doubt / 2 + spread) / (1 + doubt));
    }

  private:
    static constexpr uint32_t MEMORIES = 3; ///< long, middle and short
    static constexpr uint32_t UNIT = 16;    ///< one frame, in the counts

    static constexpr std::array<uint32_t, MEMORIES> FRAMES{2000,
                                                           124,
                                                           9}; ///< that each memory holds
    static constexpr std::array<float, MEMORIES> DOUBTS{0.19F,
                                                        0.15F,
                                                        0.077F}; ///< how far each explores
    static constexpr float POOL_START = 0.8F;      ///< the chance of an untried channel, at first
    static constexpr float POOL_START_WEIGHT = 20; ///< the tried channels that this is worth
    static constexpr float STEP = 0.42F;           ///< of a leaning's logarithm
    static constexpr float LEAST_LEANING = 0.5F;   ///< in frames
    static constexpr float MOST_LEANING = 200;     ///< in frames
    static constexpr float HORIZON_STEP = 0.24F;   ///< for each doubling of the frames so far
    static constexpr float MOST_BURST = 11.5F;     ///< further losses that one report can count for

    /// One memory's frames, in UNITs.
    struct Counts
    {
        PerChannel<uint16_t> arrived; ///< that arrived
        PerChannel<uint16_t> all;     ///< that were sent
    };

    /// One channel's, by memory.
    struct Estimates
    {
        /// @return the square of the share that a memory takes from the next longer one
        float GetLeaning(uint32_t memory, float weight) const
        {
            return weight * inverses[memory] * weight * inverses[memory];
        }

        std::array<float, MEMORIES> chances;  ///< that a frame arrives
        std::array<float, MEMORIES> inverses; ///< of the frames behind that, with the borrowed ones
    };

    Estimates Estimate(uint8_t channel) const
    {
        Estimates estimates;
        float chance = m_pooled;
        for (uint32_t memory = 0; memory < MEMORIES; ++memory)
        {
            const Counts& counts = m_counts[memory];
            const float inverse = 1 / (counts.all[channel] * (1.0F / UNIT) + m_leanings[memory]);
            chance =
                (counts.arrived[channel] * (1.0F / UNIT) + m_leanings[memory] * chance) * inverse;
            estimates.chances[memory] = chance;
            estimates.inverses[memory] = inverse;
        }
        return estimates;
    }

    void Learn(uint8_t channel, uint32_t arrived, uint32_t lost)
    {
        // Losses that come together may all be one burst's, so they count for less than their
        // number.
        const float most = MOST_BURST * UNIT;
        lost = lost <= UNIT
                   ? lost
                   : UNIT + static_cast<uint32_t>(most * (lost - UNIT) / (most + (lost - UNIT)));
        // A step up the gradient of these frames' likelihood, in the logarithm of each leaning.
        const Estimates before = Estimate(channel);
        const float chance = std::clamp(before.chances.back(), 0.03F, 0.97F);
        float slope = STEP / UNIT * (arrived / chance - lost / (1 - chance));
        for (uint32_t memory = MEMORIES - 1; memory > 0; --memory)
        {
            slope *= m_leanings[memory] * before.inverses[memory];
            const float step =
                std::clamp(slope * (before.chances[memory - 1] - before.chances[memory]),
                           -1.0F,
                           1.0F);
            m_leanings[memory] = std::clamp(m_leanings[memory] * (2 + step) / (2 - step),
                                            LEAST_LEANING,
                                            MOST_LEANING);
        }
        for (Counts& counts : m_counts)
        {
            counts.arrived[channel] += arrived;
            counts.all[channel] += arrived + lost;
        }
    }

    /// Takes a quarter off each memory whenever a quarter of its length has passed.
    void Fade(uint32_t units)
    {
        for (uint32_t memory = 0; memory < MEMORIES; ++memory)
        {
            if ((m_ages[memory] += units) < FRAMES[memory] * UNIT / 4)
            {
                continue;
            }
            m_ages[memory] = 0;
            Counts& counts = m_counts[memory];
            for (uint8_t channel : ChannelSet::All())
            {
                const uint32_t lost = counts.all[channel] - counts.arrived[channel];
                counts.arrived[channel] = 3 * counts.arrived[channel] / 4;
                counts.all[channel] = counts.arrived[channel] + 3 * lost / 4;
            }
        }
    }

    /// Works out what an untried channel is taken to be like, and how far it pays to explore.
    void Pool()
    {
        const Counts& counts = m_counts[0];
        uint32_t frames = 0;
        uint32_t sum = 0;
        uint32_t weight = 0;
        for (uint8_t channel : ChannelSet::All())
        {
            frames += counts.all[channel];
            sum += 256 * counts.arrived[channel] / (counts.all[channel] + UNIT);
            weight += 256 * counts.all[channel] / (counts.all[channel] + UNIT);
        }
        m_pooled =
            (sum + 256 * POOL_START_WEIGHT * POOL_START) / (weight + 256 * POOL_START_WEIGHT);
        m_horizon = 1 + HORIZON_STEP * std::bit_width(frames / (16 * UNIT));
    }

    std::array<Counts, MEMORIES> m_counts{}; ///< the longest memory first
    /// By memory: the frames that the estimate of the next longer one, or of all channels, is
    /// worth.
    std::array<float, MEMORIES> m_leanings{11, 10, 120};
    float m_pooled{POOL_START};              ///< the tried channels' mean chance
    float m_horizon{1};                      ///< grows with the logarithm of the frames so far
    std::array<uint16_t, MEMORIES> m_ages{}; ///< UNITs since each memory last faded
    PerChannel<uint8_t> m_arrived;           ///< UNITs since the last Settle()
    PerChannel<uint8_t> m_lost;              ///< likewise
};

} // namespace ns3::tsch

#endif // TSCH_DELIVERY_RECORD_H
