// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_CHANGE_FILTER_H
#define TSCH_CHANGE_FILTER_H

#include "tsch-level-priors.h"

#include <algorithm>

namespace ns3::tsch
{

/**
 * Bayesian change detection over all channels at once. The air is taken to hold still and then
 * change as a whole, each channel drawing a new level. The filter weighs a few guesses at when that
 * last happened, and learns how often it does. Priors says which levels a channel tends to draw.
 */
template <typename Priors>
class BasicChangeFilter
{
  public:
    BasicChangeFilter()
    {
        Reprice();
        m_guesses[0].indices = m_freshIndices;
        m_weights[0] = 1;
    }

    /// @return how much a try of each channel is worth, in 255ths of a delivered frame
    PerChannel<float> GetIndices() const
    {
        PerChannel<float> indices;
        for (uint32_t guess = 0; guess < GUESSES; ++guess)
        {
#pragma GCC unroll 1
            for (uint32_t i = 0; i < CHANNEL_COUNT; ++i)
            {
                indices.values[i] += m_weights[guess] * m_guesses[guess].indices.values[i];
            }
        }
        return indices;
    }

    /// Takes in a reward. @return the chance that the filter had given it
    float Observe(uint32_t asn, uint8_t channel, bool success)
    {
        if (m_rewards == 0)
        {
            m_lastAsn = asn; // the time before the first frame was not watched
        }
        // In-band feedback reports losses late, so with several links time can seem to stand still.
        const auto elapsed = static_cast<float>(std::max<int32_t>(asn - m_lastAsn, 1));
        m_lastAsn = static_cast<int32_t>(asn - m_lastAsn) > 0 ? asn : m_lastAsn;
        AddGuess(elapsed);
        return Update(channel, success);
    }

  private:
    static constexpr uint32_t GUESSES = 6; ///< at the last change
    static constexpr uint32_t YOUNG_GUESSES =
        2; ///< that are kept however unlikely, to gather evidence
    static constexpr float PRIOR_SLOTS = 300; ///< weight of the first belief in the rate of change
    static constexpr float PRIOR_CHANGES = 0.6F;  ///< within those slots
    static constexpr float MEMORY_SLOTS = 100000; ///< after which that rate's evidence is halved
    static constexpr float MAX_HORIZON = 150;     ///< frames that exploring is planned for
    static constexpr float REUSE_SHARE = 0.45F;   ///< of the horizon that profits from a finding
    static constexpr float REWARDS_TO_LEARN = 3;  ///< that it takes to tell a fresh channel's level

    /// What has been seen since one moment at which the air may have changed.
    struct Guess
    {
        PerChannel<uint8_t> successes; ///< rewards that were 1
        PerChannel<uint8_t> failures;  ///< rewards that were 0
        PerChannel<uint8_t> indices;   ///< worth of a try, in 255ths
    };

    int32_t Price(const quality::Levels& weights, float rewards) const
    {
        return static_cast<int32_t>(
            0.5F + 255 * quality::GetIndex(weights, m_reuse / (rewards + REWARDS_TO_LEARN)));
    }

    void Reprice()
    {
        for (uint8_t channel : ChannelSet::All())
        {
            m_freshIndices[channel] = Price(m_priors.Get(channel), 0);
        }
    }

    /// Has every guess take in a reward, and weighs it by the chance that it had given it.
    float Update(uint8_t channel, bool success)
    {
        constexpr uint32_t LANES = 8; // the guesses, rounded up to a vector's width
        std::array<float, LANES> successes{};
        std::array<float, LANES> failures{};
        for (uint32_t i = 0; i < GUESSES; ++i)
        {
            uint8_t& good = m_guesses[i].successes[channel];
            uint8_t& bad = m_guesses[i].failures[channel];
            if (good + bad >= static_cast<int>(quality::MAX_REWARDS))
            {
                good = (3 * good + 2) / 4;
                bad = (3 * bad + 2) / 4;
            }
            successes[i] = good += success;
            failures[i] = bad += !success;
        }

        const quality::Levels prior = m_priors.Get(channel);
        std::array<float, LANES> chances;
        std::array<int32_t, LANES> indices;
        for (uint32_t i = 0; i < LANES; ++i)
        {
            const quality::Levels weights = quality::Weigh(prior, successes[i], failures[i]);
            chances[i] = quality::GetHindChance(weights, success);
            indices[i] = Price(weights, successes[i] + failures[i]);
        }

        float chance = 0;
        for (uint32_t i = 0; i < m_count; ++i)
        {
            m_guesses[i].indices[channel] = indices[i];
            chance += m_weights[i] *= chances[i];
        }
        for (uint32_t i = 0; i < m_count; ++i)
        {
            m_weights[i] = std::max(m_weights[i] / chance, 1e-20F);
        }
        return chance;
    }

    /// Adds the guess that the air changed since the last reward.
    void AddGuess(float elapsed)
    {
        if (m_slots > MEMORY_SLOTS)
        {
            m_slots /= 2;
            m_rewards /= 2;
            for (float& changes : m_changes)
            {
                changes /= 2;
            }
        }
        m_slots += elapsed;
        m_rewards += 1;
        float changes = 0;
        for (uint32_t i = 0; i < m_count; ++i)
        {
            changes += m_weights[i] * m_changes[i];
        }
        const float changesPerSlot = (PRIOR_CHANGES + changes) / (PRIOR_SLOTS + m_slots);
        m_reuse = REUSE_SHARE * std::min(m_rewards / (m_slots * changesPerSlot), MAX_HORIZON);
        if (m_count == GUESSES)
        {
            DropGuess();
        }
        const float unchanged = 1 / (1 + changesPerSlot * elapsed);
        for (float& weight : m_weights)
        {
            weight *= unchanged;
        }
        m_guesses[m_count] = {{}, {}, m_freshIndices};
        m_weights[m_count] = changesPerSlot * elapsed * unchanged;
        m_changes[m_count++] = changes + 1;
    }

    /// Merges the least likely guess into the next younger one.
    void DropGuess()
    {
        uint32_t weakest = 0;
        for (uint32_t i = 1; i < GUESSES - YOUNG_GUESSES; ++i)
        {
            weakest = m_weights[i] < m_weights[weakest] ? i : weakest;
        }
        if (weakest == 0)
        {
            LearnStretch();
        }
        const float merged = m_weights[weakest] + m_weights[weakest + 1];
        m_changes[weakest + 1] +=
            (m_changes[weakest] - m_changes[weakest + 1]) * m_weights[weakest] / merged;
        m_weights[weakest + 1] = merged;
        for (uint32_t i = weakest; i + 1 < GUESSES; ++i)
        {
            m_guesses[i] = m_guesses[i + 1];
            m_weights[i] = m_weights[i + 1];
            m_changes[i] = m_changes[i + 1];
        }
        --m_count;
    }

    /// Losing the oldest guess confirms a change: the stretch before it shows what levels recur.
    void LearnStretch()
    {
        for (uint8_t channel : ChannelSet::All())
        {
            const int successes =
                std::max(m_guesses[0].successes[channel] - m_guesses[1].successes[channel], 0);
            const int failures =
                std::max(m_guesses[0].failures[channel] - m_guesses[1].failures[channel], 0);
            if (successes + failures > 0)
            {
                m_priors.Learn(channel, successes, failures);
            }
        }
        m_priors.Pool();
        Reprice();
    }

    std::array<Guess, GUESSES> m_guesses{};   ///< the oldest first
    std::array<float, GUESSES> m_weights{};   ///< their chances
    std::array<float, GUESSES> m_changes{};   ///< changes so far, as each has it
    uint32_t m_count{1};                      ///< guesses in use
    [[no_unique_address]] Priors m_priors;    ///< of the levels after a change
    PerChannel<uint8_t> m_freshIndices;       ///< worth of a try just after a change
    float m_reuse{REUSE_SHARE * MAX_HORIZON}; ///< frames that profit from a finding
    float m_slots{0};                         ///< time watched
    float m_rewards{0};                       ///< seen in that time
    uint32_t m_lastAsn{0};                    ///< of the latest reward
};

/// The tracker's filter.
class ChangeFilter : public BasicChangeFilter<RecurringLevels>
{
};

} // namespace ns3::tsch

#endif // TSCH_CHANGE_FILTER_H
