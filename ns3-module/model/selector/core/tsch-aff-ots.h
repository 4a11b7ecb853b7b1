// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_AFF_OTS_H
#define TSCH_AFF_OTS_H

#include "tsch-beta-sampler.h"
#include "tsch-channel-set.h"

#include <algorithm>
#include <utility>

namespace ns3::tsch
{

/// A mean with an adaptive forgetting factor: Eqs. 10 to 17 of Taheri Javan, Sabaei and Hakami.
template <typename Real>
struct AffEstimator
{
    /// Takes in one reward, 0 or 1, with gradient step size eta.
    void Update(Real reward, Real eta)
    {
        Real gradient = 0;
        if (w > 0)
        {
            const Real mean = m / w;
            gradient = 2 * (mean - reward) * (mDot - wDot * mean) / w;
        }
        mDot = lambda * mDot + m;
        wDot = lambda * wDot + w;
        m = lambda * m + reward;
        w = lambda * w + 1;
        lambda = std::clamp<Real>(lambda - eta * gradient, 0, 1);
    }

    Real m{0};      ///< discounted sum of rewards
    Real w{0};      ///< discounted number of rewards
    Real mDot{0};   ///< derivative of m by lambda
    Real wDot{0};   ///< derivative of w by lambda
    Real lambda{1}; ///< forgetting factor
};

/// The tunable part of AffOts, with the paper's values.
template <typename Real>
struct AffOtsParameters
{
    Real eta{static_cast<Real>(0.001)}; ///< step size of the forgetting factor
    Real alpha{2};                      ///< successes of the Beta prior
    Real beta{2};                       ///< failures of the Beta prior
};

/// One link's AFF-OTS (DMABB-CH). It has a fixed size and needs neither ns-3 nor the heap.
template <typename Real>
class AffOts
{
  public:
    explicit AffOts(AffOtsParameters<Real> parameters = {})
        : m_parameters(parameters)
    {
    }

    /// @return the channel to use among the allowed ones, of which there is at least one
    uint8_t Choose(ChannelSet allowed, FastRandom& random) const
    {
        if (!allowed.HasSeveral())
        {
            return *allowed.begin();
        }
        if (const ChannelSet unplayed = allowed & m_unplayed; !unplayed.IsEmpty())
        {
            return random.Pick(unplayed);
        }
        const PerChannel<float> scores = Draw(GetPosteriors(), allowed, random);
        return random.PickBest(allowed, [&](uint8_t channel) { return scores[channel]; });
    }

    /// @return the optimistic score of each wanted channel, from one draw
    static PerChannel<float> Draw(const std::pair<PerChannel<float>, PerChannel<float>>& posteriors,
                                  ChannelSet wanted,
                                  FastRandom& random)
    {
        const auto& [alphas, betas] = posteriors;
        PerChannel<float> scores = SampleBetas(random, alphas, betas, wanted);
        for (uint32_t i = 0; i < CHANNEL_COUNT; ++i)
        {
            const float mean = alphas.values[i] / (alphas.values[i] + betas.values[i]);
            scores.values[i] = scores.values[i] > mean ? scores.values[i] : mean;
        }
        return scores;
    }

    /// @return the channels that are chosen before all others, as they have not been tried
    ChannelSet GetUnplayed() const
    {
        return m_unplayed;
    }

    /// Learns whether a frame on this channel arrived.
    void Observe(uint8_t channel, bool success)
    {
        AffEstimator<Real>& estimator = m_estimators[channel];
        estimator.Update(success, m_parameters.eta);
        m_successes[channel] = static_cast<float>(estimator.m);
        m_failures[channel] = static_cast<float>(estimator.w - estimator.m);
        m_logDiscounts[channel] =
            lane::Log(std::max(static_cast<float>(estimator.lambda), 1e-30F)) / CHANNEL_COUNT;
        m_lastPlayed[channel] = ++m_observations;
        m_unplayed.Remove(channel);
    }

    /// @return the alphas and betas of Eqs. 20 and 21, flattened by the time that each channel lay
    /// idle
    std::pair<PerChannel<float>, PerChannel<float>> GetPosteriors() const
    {
        PerChannel<float> alphas;
        PerChannel<float> betas;
        for (uint32_t i = 0; i < CHANNEL_COUNT; ++i)
        {
            const auto idle = static_cast<float>(
                static_cast<int32_t>((m_observations - m_lastPlayed.values[i]) & INT32_MAX));
            const float discount = lane::Exp(m_logDiscounts.values[i] * idle);
            alphas.values[i] =
                static_cast<float>(m_parameters.alpha) + discount * m_successes.values[i];
            betas.values[i] =
                static_cast<float>(m_parameters.beta) + discount * m_failures.values[i];
        }
        return {alphas, betas};
    }

  private:
    AffOtsParameters<Real> m_parameters;      ///< step size and prior
    uint32_t m_observations{0};               ///< rewards seen on all channels
    ChannelSet m_unplayed{ChannelSet::All()}; ///< channels that start-up has yet to try

    // What a choice needs of the estimators, side by side for vector code.
    PerChannel<float> m_successes;     ///< m
    PerChannel<float> m_failures;      ///< w - m
    PerChannel<float> m_logDiscounts;  ///< ln(lambda) / 16, for each idle observation
    PerChannel<uint32_t> m_lastPlayed; ///< m_observations just after the channel was last played

    PerChannel<AffEstimator<Real>> m_estimators; ///< each channel's success rate
};

} // namespace ns3::tsch

#endif // TSCH_AFF_OTS_H
